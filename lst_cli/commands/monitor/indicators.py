"""The market-wide half of `lst monitor`: a user's own series, against their history and thresholds."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lst_cli.core.errors import suggest
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import Provenance
from lst_cli.engine.statistics import monitoring
from lst_cli.models.columns import day_number, to_date
from lst_cli.models.indicators import IndicatorsFile, Thresholds
from lst_cli.readers.documents import YAML_SUFFIXES, read_document
from lst_cli.readers.input_files import read_input
from lst_cli.readers.paths import resolve
from lst_cli.readers.series import INDICATORS, read_dated
from lst_cli.result import Chart, Figure, Result, Table, Unit, View


class Indicator(NamedTuple):
    """A series' latest figure."""

    name: str
    value: float
    percentile: float  # the share of its history at or under that
    status: str | None  # None without thresholds
    day: date


def indicator_table(rows: list[Indicator]) -> Table:
    """One row for each series."""
    units = {"name": Unit.TEXT, "value": Unit.NUMBER, "percentile": Unit.SHARE, "status": Unit.TEXT, "date": Unit.TEXT}
    return Table.of("indicators", "Market-wide indicators", units, rows)


def _status(value: float, levels: Thresholds | None) -> str | None:
    if levels is None or (levels.warn is None and levels.breach is None):
        return None
    return monitoring.standing(value, levels.warn, levels.breach, floor=levels.worse != "high")[0]


def indicators_result(path: Path, until: date) -> Result:
    """The series in a table, or in the one that a YAML file names, as of a date."""
    return _present(*_read_indicators(path, until))


def _read_indicators(path: Path, until: date) -> tuple[list[Indicator], Provenance]:
    file = read_document(path, IndicatorsFile) if path.suffix.lower() in YAML_SUFFIXES else None
    source = read_input(resolve(file.content.file.file, path.parent, until) if file else path)
    table = read_dated(source, INDICATORS, file.content.file if file else None)
    days = table.rows.numbers("date")
    known = {
        name: ~np.isnan(column) & (days <= day_number(until))
        for name, column in table.rows.data.items()
        if name not in ("date", "line", "heading")
    }
    if not any(rows.any() for rows in known.values()):
        raise source.error(f"has no figure dated {until} or earlier")
    levels = file.content.series if file else {}
    for name in levels:
        if file and name not in known:
            raise file.source.error(
                f"{source.name} has no column '{name}'", file.line("series", name), suggest(name, known)
            )
    found = []
    for name, rows in known.items():
        series = table.rows.numbers(name)[rows]
        if series.size:
            latest, day = float(series[-1]), to_date(days[rows][-1])
            found.append(Indicator(name, latest, monitoring.percentile(series), _status(latest, levels.get(name)), day))
    return found, Provenance.of(table.notices, file.source.record if file else None, source.record)


def _present(found: list[Indicator], provenance: Provenance) -> Result:
    alarms = [f"{indicator.name} ({indicator.status})" for indicator in found if indicator.status in ("warn", "breach")]
    name, value, share, *_ = max(found, key=lambda indicator: abs(indicator.percentile - 0.5))
    answer = (
        f"Past their thresholds: {listing(alarms)}."
        if alarms
        else f"{name} is at {value:,.6g}: {percent(share)} of its history is at or under that."
    )
    shown = indicator_table(found)
    return Result(
        "monitor",
        "Liquidity monitoring",
        answer,
        [Figure("alarms", len(alarms), Unit.COUNT)],
        [shown],
        provenance=provenance,
        exhibits=lambda: [
            View(shown, 30, "percentile"),
            Chart(shown.select("name", "percentile"), "bar", "percentile"),
        ],
    )
