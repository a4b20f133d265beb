"""SEBI's stress test of Indian mid-cap and small-cap funds. It asks for two figures, and sets no limit on them."""

import math

from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Part
from lst_cli.funds.figures.sebi import PARTICIPATION, SebiTest, sebi_test, short_histories
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.limits.gauge import Metric
from lst_cli.limits.regimes import NOT_A_FILING, Regime, RegimeSection
from lst_cli.models.scalars import AMOUNT
from lst_cli.result import Figure, Table, Unit, View

_TITLE = "SEBI's stress test"
_PARTS = {"days_25": 0.25, "days_50": 0.5}
_SHOWN = 8
_METHOD = (
    f"SEBI's test sells {percent(PARTICIPATION)} of each share's mean volume over three months, whatever the fund's "
    "participation, window and settlement. This reading was chosen from ten by its fit to what funds published; the "
    "regulator's worked method was not seen."
)


def _caveats(fund: Fund) -> Part:
    return [short_histories(fund), _METHOD]


def _metric(key: str, part: float) -> Metric:
    return Metric(
        key=key,
        name=f"SEBI's time to sell {percent(part)}",
        meaning=f"the trading days to sell {percent(part)} of each share, without the slowest fifth of the fund",
        measure=lambda gauge: sebi_test(gauge.case).days_for(part),
        unit=Unit.DAYS,
        level=AMOUNT,
        bottleneck=lambda gauge: sebi_test(gauge.case).deciding,
        note=_caveats,
    )


def _finding(case: Case, test: SebiTest) -> str:
    deciding = case.fund.label(test.deciding)
    left_out = f"the slowest {count(test.left_out, 'position')} ({percent(test.left_out_weight)} of net assets)"
    if math.isinf(test.days_for(1)):
        return f"By {_TITLE}, a sale never ends: even without {left_out}, {deciding} has no volume."
    return (
        f"By {_TITLE}, selling 25% of the fund takes {count(test.days_for(0.25), 'trading day')}, and 50% takes "
        f"{test.days_for(0.5):,.0f}. That leaves out {left_out}, after which the slowest is {deciding}."
    )


def _section(case: Case) -> RegimeSection:
    test, entries = sebi_test(case), case.fund.entries
    rows = test.slowest_first
    units = {"id": Unit.TEXT, "name": Unit.TEXT, "weight": Unit.SHARE, "days": Unit.NUMBER, "left_out": Unit.FLAG}
    is_left_out = [place < test.left_out for place in range(rows.size)]
    cells = list(zip(entries.id[rows], entries.name[rows], case.weights[rows], test.days[rows], is_left_out))
    shares = Table.of("shares", "The days to sell each share whole, the slowest first", units, cells)
    slowest_left = shares.select(
        *("id", "name", "weight", "days"),
        rows=list(range(test.left_out, rows.size))[:_SHOWN],
        title="The slowest shares that are left, and the days to sell each whole",
    )
    return RegimeSection(
        title=_TITLE,
        finding=_finding(case, test),
        figures=[
            *(Figure(key, test.days_for(part), Unit.DAYS) for key, part in _PARTS.items()),
            Figure("left_out_weight", test.left_out_weight, Unit.SHARE),
        ],
        tables=[shares],
        exhibits=[View(slowest_left, of=rows.size)],
        provenance=[_caveats(case.fund), NOT_A_FILING],
    )


_METRICS = tuple(_metric(key, part) for key, part in _PARTS.items())
REGIMES = (Regime(key="sebi", title=_TITLE, metrics=_METRICS, section=_section, table_prefix="sebi_"),)
