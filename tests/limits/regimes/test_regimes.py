"""A regime, with its own metric and section, is one file: nothing else in lst has to name it."""

import json
import os
import subprocess
import sys

from tests.helpers import ROOT, cash, fund, held, write

REGIME = """
from lst_cli.limits.gauge import Metric
from lst_cli.limits.regimes import Regime, RegimeSection
from lst_cli.models.limits import Limit
from lst_cli.result import Table, Unit

def largest(case):
    return float(case.weights.max())

def section(case):
    table = Table.of("spread_out", "The largest", {"weight": Unit.SHARE}, [(largest(case),)])
    return RegimeSection(title="How it is spread", finding="One holding leads.", tables=[table])

METRIC = Metric(
    key="largest",
    name="the largest holding",
    meaning="its share",
    measure=lambda gauge: largest(gauge.case),
    parts=lambda gauge: gauge.case.weights * (gauge.case.weights == largest(gauge.case)),
)
REGIMES = (
    Regime(
        key="spread-out",
        title="The rule on spreading",
        metrics=[METRIC],
        limits=lambda terms: [Limit.model_construct(metric="largest", breach=0.5)],
        section=section,
    ),
)
"""
SCRIPT = """
import json
import lst_cli.limits.regimes
lst_cli.limits.regimes.__path__.append("added")
import lst_cli

report, night = lst_cli.report("f.yaml"), lst_cli.batch("n.yaml", as_of="2026-06-30")
print(json.dumps({
    "check": lst_cli.check("f.yaml").answer,
    "what-if": list(lst_cli.what_if("f.yaml", sell="X=15").tables["checks"].where(metric="largest")["after"]),
    "cure": lst_cli.cure("f.yaml").summary["size"],
    "buckets": lst_cli.buckets("f.yaml").answer,
    "report": [report.summary["regulatory_breach"], list(report.tables["spread_out"]["weight"])],
    "batch": night.summary["breaches"],
}))
"""


def test_a_new_file_reaches_every_command():
    write("added/spread_out.py", REGIME)
    write("n.yaml", "funds: [f.yaml]")
    fund(cash(20), held("X", 60, 60), held("Y", 20, 1), regimes="spread-out", as_of="2026-06-30")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert "The largest holding is 60%, against a ceiling of 50%" in found.pop("check")
    assert found.pop("cure") == 10 and found.pop("what-if") == [0.45]
    assert found == {"buckets": "One holding leads.", "report": [True, [0.6]], "batch": 1}
