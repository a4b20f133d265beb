import json
import os
import re
import subprocess
from pathlib import Path

import pytest

import lst_cli
from lst_cli.commands import COMMANDS
from lst_cli.output import FORMATS
from tests.helpers import LST, PAPER, SAMPLES, cash, fund, held, write

ON_A_FUND = [
    "rcr",
    "ttl",
    "schedule",
    "hqla",
    "reverse-stress",
    "validate",
    "cost",
    "optimize",
    "cash-buffer",
    "swing",
    "side-pocket",
    "in-kind",
    "simulate",
    "buckets",
    "monitor",
    "report",
]
OTHERS = [
    "gate --gate 2% --request 5%",
    f"redemptions {SAMPLES}/credit.yaml",
    f"money-market {SAMPLES}/money.yaml",
    "scenarios",
    f"batch {SAMPLES}/nightly.yaml",
    "history --history h.db",
]


@pytest.mark.parametrize(
    "line", [*(f"{name} fund.yaml" for name in ON_A_FUND), *OTHERS], ids=lambda line: line.split()[0]
)
def test_every_command_runs_on_the_starter_fund_in_every_format(lst, line):
    assert lst("init").code == 0
    if "history" in line:
        lst("batch . --history h.db")
    for kind in FORMATS:
        assert lst(f"{line} --format {kind} --output out.{kind}").code == 0
        assert Path(f"out.{kind}").stat().st_size
    assert max(len(text) for text in Path("out.table").read_text().splitlines() if "/" not in text) <= 80
    for name, rows in json.loads(Path("out.json").read_text())["tables"].items() if "report" not in line else ():
        assert len(lst(f"{line} --table {name} --format csv").out.splitlines()) == len(rows) + 1


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_an_example_and_a_function(lst, name):
    text = lst(f"{name} --help").out
    assert f"Example: lst {name}" in text and "<bool>" not in text
    assert name.replace("-", "_") in lst_cli.__all__


def test_help_opens_with_a_days_work_and_version_is_given(lst):
    text = lst("--help").out
    listed = re.findall(r"^[│|] ([a-z][a-z-]+)  ", text, re.MULTILINE)
    first = ["init", "validate", "check", "cure", "report", "batch", "rcr", "reverse-stress", "cash-buffer"]
    assert listed[:9] == first and sorted(listed) == sorted(COMMANDS)
    assert "<bool>" not in text and text.index("Measure") < text.index("Manage") < text.index("Monitor") < text.index(
        "Files"
    )
    assert lst("--version").out == f"lst {lst_cli.__version__}\n"


def test_which_fund(lst, monkeypatch):
    assert lst("rcr").out.startswith("EXAMPLE")
    assert [lst(line).code for line in ("rcr --format json", "rcr --fail-under 1", "cost", "rcr nowhere.yaml")] == [
        2,
        2,
        2,
        2,
    ]
    assert "lst init" in lst("rcr nowhere.yaml").err
    fund(cash(7), file="fund.yaml")
    assert lst("rcr --format json").json()["summary"]["net_assets"] == 7
    assert "stylised" in lst("cash-buffer").out
    monkeypatch.setenv("LST_FUND", fund(cash(9)))
    assert lst("rcr --format json").json()["summary"]["net_assets"] == 9


@pytest.mark.parametrize(
    ("flags", "code", "says"),
    [
        ("--horizon 1 --fail-under 1", 3, "under the limit"),
        ("--policy pro-rata --fail-under 1", 0, ""),
        ("--redemption 20", 2, "did you mean 20%?"),
        ("--redemption nan", 2, "--redemption"),
        ("--redemption 0", 2, "nothing to cover"),
        ("--horizon 10001", 2, "at most 10,000"),
        ("--policy prorata", 2, "Did you mean pro-rata?"),
        ("--scenario march-2002", 2, "Did you mean march-2020?"),
        ("--fx GBP", 2, "GBP=1.25"),
        ("--table polices", 2, "Did you mean policies?"),
        ("--format pdf", 2, "--format"),
        ("--output out.pdf", 2, "suffix"),
        ("--output missing/out.csv", 2, "can't be written"),
    ],
)
def test_exit_codes(lst, flags, code, says):
    done = lst(f"rcr {PAPER} {flags}")
    assert done.code == code and says in done.err and bool(done.out) == (code != 2)


def test_nothing_is_overwritten_by_a_failure_or_by_mistake(lst):
    write("out.csv", "id,value\nA,1\n")
    assert [
        lst(line).code
        for line in ("rcr nowhere.yaml --output out.csv", "rcr out.csv --output out.csv", "init --output out.csv")
    ] == [2, 2, 2]
    assert Path("out.csv").read_text() == "id,value\nA,1\n"


def test_init_points_at_a_file_that_needs_an_option(lst):
    write("my data/h: 1.csv", "id;value\nA;1,234\n")
    assert lst("init 'my data/h: 1.csv'").code == 0
    Path("fund.yaml").write_text(Path("fund.yaml").read_text().replace("# decimal", "decimal"))
    assert lst_cli.load_fund("fund.yaml").net_assets == 1.234


def test_overrides_are_listed_in_every_format(lst):
    path = fund(held("a", 1, 1), overrides=[{"sellable": 0, "reason": "halted"}])
    assert all("halted" in lst(f"rcr {path} --format {kind}").out for kind in ("table", "json", "html"))
    assert "halted" in lst(f"rcr {path} --format csv").err


@pytest.mark.parametrize(
    ("kind", "key"),
    [
        ("", "positions"),
        ("scenario", "shocks"),
        ("batch", "funds"),
        ("assumptions", "rules"),
        ("matrix", "rules"),
        ("cost-model", "rules"),
        ("indicators", "series"),
        ("names", "columns"),
    ],
)
def test_schemas(lst, kind, key):
    schema = lst(f"schema {kind}").json()
    assert key in schema["properties"] and schema["additionalProperties"] is False


def test_a_closed_pipe_is_no_error():
    path = write("h.csv", "id,value\n" + "".join(f"S{number},1\n" for number in range(20_000)))
    with subprocess.Popen(
        [*LST, "validate", path, "--format", "csv"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read() and process.wait() == 0


def test_an_ascii_terminal():
    done = subprocess.run(
        [*LST, "rcr", fund(held("é", 1, 1), name="Fonds é")],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == 0 and done.stdout.isascii() and b"###" in done.stdout


def test_no_switch_shows_a_type_in_the_help(lst):
    assert all("-h" in shown and "bool" not in shown.lower() for shown in (lst("--help").out, lst("rcr -h").out))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_verbose(lst, command):
    assert lst(f"{command} --verbose --help").code == 0


def test_the_terminal_shows_the_five_gravest_warnings_and_counts_the_rest(lst):
    idle_rules = [{"where": {"id": f"X{number}"}, "settlement_days": 1} for number in range(6)]
    path = fund(held("A", 60, 60), held("B", 40), assumptions=idle_rules)
    lines = lst(f"rcr {path}").err.splitlines()
    assert len(lines) == 6 and "40% of net assets has no liquidity data" in lines[0]
    assert lines[-1] == "warning: And 2 more: --verbose shows them all."
    assert len(lst(f"rcr {path} --verbose").err.splitlines()) == 7
    assert len(json.loads(lst(f"rcr {path} --format json").out)["warnings"]) == 7
