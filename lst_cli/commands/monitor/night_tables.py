"""The tables that a night and the history have in common."""

from collections.abc import Sequence
from typing import Any

from lst_cli.limits.metrics import metric_of
from lst_cli.nightly.outcome import Check, Row
from lst_cli.result import Column, Table, Unit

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
        units = [metric_of(key).unit for key in cells.get("metric", ())]
        return [check_column(column, cells.get(field, ()), units) for column, field in columns.items()]

    return Table(name, title, build)
