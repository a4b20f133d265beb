"""A period of the history as tables."""

from collections.abc import Callable, Sequence

from lst_cli.commands.monitor.night_tables import (
    BREACH_COLUMNS,
    CHECK_COLUMNS,
    ROW_UNITS,
    check_column,
)
from lst_cli.histories.episodes import Episode
from lst_cli.histories.period import (
    FailingSpell,
    Period,
    StoredChange,
    StoredError,
    WarningCount,
)
from lst_cli.histories.stored_rows import StoredColumn, StoredRows
from lst_cli.histories.summaries import CoverageTrend, Quality
from lst_cli.limits.metrics import metric_of
from lst_cli.nightly.outcome import Check
from lst_cli.result import Column, Table, Unit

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
        Table("episodes", "The period's breaches and warnings", lambda: _episode_columns(period.episodes)),
        _table("errors", "Failures, night by night", StoredError._fields, period.errors),
        _table("quality", "Quality of the data", Quality._fields, period.quality),
        _table("data_warnings", "Warnings about the data", WarningCount._fields, period.warnings),
        _table("failures", "Funds that failed", FailingSpell._fields, period.failing_spells),
        _table("changes", "Changes", StoredChange._fields, period.changes),
        Table("checks", "Every limit, of every run", lambda: _check_columns(period.checks, CHECK_COLUMNS)),
    ]
    return {one.name: one for one in tables}


def _table(name: str, title: str, fields: Sequence[str], rows: Rows | Callable[[], Rows]) -> Table:
    return Table.of(name, title, {field: _UNITS.get(field, Unit.TEXT) for field in fields}, rows)


def _result_columns(rows: StoredRows) -> list[Column]:
    units = _RUN | ROW_UNITS | {"batch": Unit.TEXT, "restated": Unit.FLAG}
    return [
        Column(name, unit, StoredColumn(rows, place, bool if unit is Unit.FLAG else None))
        for place, (name, unit) in enumerate(units.items())
    ]


def _check_columns(rows: StoredRows, columns: dict[str, str]) -> list[Column]:
    place = {name: number for number, name in enumerate((*_RUN, *Check._fields))}
    units = StoredColumn(rows, place["metric"], lambda key: metric_of(key).unit)
    return [
        *(Column(name, unit, StoredColumn(rows, place[name])) for name, unit in _RUN.items()),
        *(check_column(name, StoredColumn(rows, place[field]), units) for name, field in columns.items()),
    ]


def _episode_columns(episodes: Sequence[Episode]) -> list[Column]:
    def of_last(*names: str) -> dict[str, list[object]]:
        return {name: [getattr(one.last, name) for one in episodes] for name in names}

    def own(*names: str) -> dict[str, list[object]]:
        return {name: [getattr(one, name) for one in episodes] for name in names}

    cells = own("fund") | of_last("scenario", "metric", "value", "limit") | own("status", "since", "until", "state")
    cells |= own("worst", "ended", "held") | of_last("policy", "horizon", "bottleneck")
    cells |= {"cause": [one.first.cause for one in episodes], "batch": [one.last_night.batch for one in episodes]}
    units = [metric_of(one.last.metric).unit for one in episodes]
    return [check_column(name, values, units) for name, values in cells.items()]
