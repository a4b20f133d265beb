"""The tables of a period of the history, and those that a night has in common with it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lst_cli.histories.period import FailingSpell, Period, StoredChange, StoredError, WarningCount
from lst_cli.histories.records import FINDING_COLUMNS, Finding, Row
from lst_cli.histories.stored_rows import StoredColumn, StoredRows
from lst_cli.histories.summaries import CoverageTrend, Quality
from lst_cli.limits.metrics import metric_of
from lst_cli.result import Column, Table, Unit

ROW_UNITS = dict.fromkeys(Row._fields, Unit.TEXT) | {
    "rcr": Unit.RATIO,
    **dict.fromkeys(("shortfall", "no_data_weight", "redemption", "assumed_weight"), Unit.SHARE),
    **dict.fromkeys(("time_to_liquidity", "horizon"), Unit.DAYS),
}
# A table's columns, each with the one of `FINDING_COLUMNS` that it shows.
BREACH_COLUMNS = {
    name: name
    for name in (
        *("fund", "scenario", "metric", "value", "limit", "status", "previous", "since", "state", "bottleneck"),
        *("policy", "horizon", "held", "cause", "basis"),
    )
}
LIMIT_COLUMNS = {
    **{name: name for name in ("fund", "scenario", "metric", "policy", "horizon", "value", "warn", "breach")},
    "status": "measured",
    "basis": "basis",
}
_IN_THE_METRICS_UNIT = ("value", "limit", "previous", "warn", "breach", "worst")
Rows = Sequence[Sequence[object]]

_RUN = {"as_of": Unit.TEXT, "run": Unit.COUNT}
_UNITS = {
    **dict.fromkeys(("first", "latest", "lowest"), Unit.RATIO),
    **dict.fromkeys(("run", "days", "stale_days", "suspect_days", "nights"), Unit.COUNT),
    **dict.fromkeys(("most_without_data", "most_assumed"), Unit.SHARE),
    "horizon": Unit.DAYS,
}


def period_tables(period: Period) -> dict[str, Table]:
    """Every table, by name."""
    tables = [
        Table("results", "Results", lambda: _result_columns(period.results)),
        _table("trends", "Coverage over the period", CoverageTrend._fields, period.trends),
        Table(
            "breaches", "Breaches and warnings, of every run", lambda: _check_columns(period.findings, BREACH_COLUMNS)
        ),
        Table("episodes", "The period's breaches and warnings", lambda: _episode_columns(period)),
        _table("errors", "Failures, night by night", StoredError._fields, period.errors),
        _table("quality", "Quality of the data", Quality._fields, period.quality),
        _table(
            "data_warnings", "Warnings about the data", WarningCount._fields[:-1], [row[:-1] for row in period.warnings]
        ),
        _table("failures", "Funds that failed", FailingSpell._fields, period.failing_spells),
        _table("changes", "Changes", StoredChange._fields, period.changes),
        Table("checks", "Every limit, of every run", lambda: _check_columns(period.checks, LIMIT_COLUMNS)),
    ]
    return {table.name: table for table in tables}


def _table(name: str, title: str, fields: Sequence[str], rows: Rows | Callable[[], Rows]) -> Table:
    return Table.of(name, title, {field: _UNITS.get(field, Unit.TEXT) for field in fields}, rows)


def _result_columns(rows: StoredRows) -> list[Column]:
    units = _RUN | ROW_UNITS | {"batch": Unit.TEXT, "restated": Unit.FLAG}
    return [
        Column(name, unit, StoredColumn(rows, place, bool if unit is Unit.FLAG else None))
        for place, (name, unit) in enumerate(units.items())
    ]


def findings_table(name: str, title: str, columns: Mapping[str, str], findings: Sequence[Finding]) -> Table:
    """A night's findings, with some of their cells."""

    def build() -> list[Column]:
        cells = dict(zip(FINDING_COLUMNS, zip(*(finding.cells() for finding in findings))))
        units = [finding.check.on.unit for finding in findings]
        return [_check_column(column, cells.get(field, ()), units) for column, field in columns.items()]

    return Table(name, title, build)


def _check_columns(rows: StoredRows, columns: Mapping[str, str]) -> list[Column]:
    place = {name: number for number, name in enumerate((*_RUN, *FINDING_COLUMNS))}
    units = StoredColumn(rows, place["metric"], lambda key: metric_of(key).unit)
    return [
        *(Column(name, unit, StoredColumn(rows, place[name])) for name, unit in _RUN.items()),
        *(_check_column(name, StoredColumn(rows, place[field]), units) for name, field in columns.items()),
    ]


def _check_column(name: str, values: Sequence[Any], units: Sequence[Unit]) -> Column:
    """A figure or a level is in its row's own unit."""
    if name in _IN_THE_METRICS_UNIT:
        return Column(name, Unit.NUMBER, values, units)
    return Column(name, Unit.DAYS if name == "horizon" else Unit.TEXT, values)


def _episode_columns(period: Period) -> list[Column]:
    episodes = period.episodes

    def of_last(*names: str) -> dict[str, list[Any]]:
        return {name: [getattr(episode.last, name) for episode in episodes] for name in names}

    def own(*names: str) -> dict[str, list[Any]]:
        return {name: [getattr(episode, name) for episode in episodes] for name in names}

    cells = {"fund": [period.names[episode.last_night.owner] for episode in episodes]}
    cells |= of_last("scenario", "metric", "value", "limit")
    cells |= own("status", "since", "until", "state", "worst", "ended", "held")
    cells |= of_last("policy", "horizon", "bottleneck") | own("cause")
    cells["batch"] = [episode.last_night.batch for episode in episodes]
    cells |= own("worst_on")
    units = [episode.last.on.unit for episode in episodes]
    return [_check_column(name, values, units) for name, values in cells.items()]
