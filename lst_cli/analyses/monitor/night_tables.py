"""The tables and the chart that a night and the history have in common."""

from collections.abc import Sequence
from typing import Any

from lst_cli.analyses.decide.results import metric_unit
from lst_cli.nightly.outcome import SEVERITY, Check, Row, gravest
from lst_cli.result import Chart, Column, Table, Unit

EVERY_ROW = 1_000_000
ROW_UNITS = dict.fromkeys(Row._fields, Unit.TEXT) | {
    "rcr": Unit.RATIO,
    "shortfall": Unit.SHARE,
    "time_to_liquidity": Unit.DAYS,
    "no_data_weight": Unit.SHARE,
    "redemption": Unit.SHARE,
    "horizon": Unit.DAYS,
    "assumed_weight": Unit.SHARE,
}
# A table's columns, each with the field of `Check` that it shows.
BREACH_COLUMNS = {
    name: name
    for name in (
        *("fund", "scenario", "metric", "value", "limit", "status", "previous", "since", "state", "bottleneck"),
        *("policy", "horizon", "held", "cause"),
    )
}
CHECK_COLUMNS = {
    **{name: name for name in ("fund", "scenario", "metric", "policy", "horizon", "value", "warn", "breach")},
    "status": "measured",
}
_IN_THE_METRICS_UNIT = ("value", "limit", "previous", "warn", "breach", "worst")


def check_column(name: str, values: Sequence[Any], units: Sequence[Unit]) -> Column:
    """A column about limits. A figure or a level is in its row's own unit."""
    if name in _IN_THE_METRICS_UNIT:
        return Column(name, Unit.NUMBER, values, units)
    return Column(name, Unit.DAYS if name == "horizon" else Unit.TEXT, values)


def check_table(name: str, title: str, columns: dict[str, str], checks: Sequence[Check]) -> Table:
    """Checks, with some of their fields."""

    def build() -> list[Column]:
        cells = dict(zip(Check._fields, zip(*checks)))
        units = list(map(metric_unit, cells.get("metric", ())))
        return [check_column(column, cells.get(field, ()), units) for column, field in columns.items()]

    return Table(name, title, build)


def grid(rows: Sequence[Row], title: str) -> Table:
    """Coverage with a row for each fund, worst status first, and a column for each scenario."""
    cells = {(row.fund, row.scenario): row for row in rows}
    worst: dict[str, str] = {}
    for row in rows:
        if worst.setdefault(row.fund, row.status) != row.status:
            worst[row.fund] = gravest(worst[row.fund], row.status)
    funds = sorted(worst, key=lambda fund: -SEVERITY[worst[fund]])
    columns = [Column("fund", Unit.TEXT, funds), Column("status", Unit.TEXT, [worst[fund] for fund in funds])]
    for number, scenario in enumerate(dict.fromkeys(row.scenario for row in rows)):
        found = [cells.get((fund, scenario)) for fund in funds]
        values, tones = [row and row.rcr for row in found], [row and row.status for row in found]
        columns.append(Column(f"#{number}", Unit.RATIO, values, title=scenario, tones=tones))
    return Table("results", title, lambda: columns)


def trend_chart(points: Sequence[tuple[str, str, float]]) -> list[Chart]:
    """Coverage by night and fund, from (date, fund, RCR)."""
    if not points:
        return []
    table = Table.of("results", "", {"date": Unit.TEXT, "fund": Unit.TEXT, "rcr": Unit.RATIO}, points)
    title = "Coverage in the worst scenario, for the weakest funds"
    return [Chart(table.pivot("date", "fund", "rcr", title), "line", "RCR", 1.0)]


def without_blanks(table: Table, *names: str) -> list[str]:
    """Those of a table's columns that have something in them."""
    return [name for name in names if any(table.columns[name].values)]
