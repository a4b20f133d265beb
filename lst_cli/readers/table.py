"""Any table file as typed columns: the one way in for holdings, prices, flows, registers and orders."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from lst_cli.errors import InputError, Notice, raise_problems, suggest
from lst_cli.models.columns import Columns, stack
from lst_cli.models.tables import TableFile
from lst_cli.readers.cells import CellReader
from lst_cli.readers.formats import sheets_of
from lst_cli.readers.header import Header, TableKind, resolve
from lst_cli.readers.layout import Layout, Section, Skipped
from lst_cli.readers.source import Source
from lst_cli.readers.titles import read_title
from lst_cli.readers.totals import check_totals
from lst_cli.readers.vocabulary import Vocabulary, key, vocabulary
from lst_cli.words import amount, count, listing, quoted

_IGNORE = ("none", "ignore")
_ALIASES = {"close": "price", "volume": "daily_volume", "value": "market_value", "adj_close": "adjusted_close"}


class EmptyTable(InputError):
    """A table with a header and no rows."""


@dataclass(frozen=True)
class Reading:
    """What one column of a file was read as."""

    file: str
    header: str
    field: str | None
    note: str = ""


@dataclass
class Table:
    """A file's rows. Besides its fields, `rows` has the `line` of each, and the number of its `heading`."""

    file: str
    rows: Columns
    readings: list[Reading] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    headings: list[tuple[list[str], bool]] = field(default_factory=list)  # each run, and whether it is a title
    currencies: dict[str, str] = field(default_factory=dict)  # by field, where a header or the cells state one
    has_unit: set[str] = field(default_factory=set)  # fields whose cells are written with % or bp
    percent_header: set[str] = field(default_factory=set)
    name: str | None = None
    as_of: date | None = None
    currency: str = ""
    net_assets: float | None = None
    certain_size: bool = False  # whether `net_assets` is surely this fund's, and not a figure from a title

    def error(self, message: str, row: int, field: str | None = None, hint: str | None = None) -> InputError:
        """An error about one row."""
        return InputError(message, file=self.file, line=int(self.rows.data["line"][row]), field=field, hint=hint)

    def warn(self, code: str, message: str) -> None:
        """Add a warning about this file."""
        self.notices.append(Notice(code, f"{self.file}: {message}"))

    def drop(self, rows: Sequence[int], labels: Sequence[str], reason: str, loud: bool = False) -> None:
        """Leave rows out, on the record."""
        if len(rows):
            lines = self.rows.data["line"][list(rows)].tolist()
            self.skipped += [Skipped(int(line), label, reason, loud) for line, label in zip(lines, labels)]
            self.rows = self.rows.take(np.delete(np.arange(self.rows.size), list(rows)))

    def skip_warnings(self) -> list[Notice]:
        """One warning for each reason why rows that might have been data were left out."""
        loud: dict[str, list[str]] = {}
        for row in self.skipped:
            if row.loud:
                loud.setdefault(row.reason, []).append(f"line {row.line} ({row.text[:30].strip()})")
        return [
            Notice(
                "skipped-rows", f"{self.file}: skipped {count(len(rows), 'row')}, {reason}: {listing(rows, most=3)}."
            )
            for reason, rows in loud.items()
        ]


def read_table(
    source: Source,
    kind: TableKind,
    options: TableFile | None = None,
    *,
    names: Vocabulary | None = None,
    currency: str = "",
    where: str | None = None,
    dated: bool = False,
) -> Table:
    """Read the first sheet that holds a table of this kind.

    `currency` is the fund's, if known. `where` says where the user can put options, for messages. With `dated`, the
    date is known already, and the title's is not needed.
    """
    options, names = options or TableFile(file=source.name), names or vocabulary()
    where = where or f"where the {kind.what} file is named, as in {{file: {source.path.name}, ...}}"
    layout, other_sheets = _find(source, kind, options, names, currency, where)
    titles = [read_title(section.title, names) for section in layout.sections]
    table = Table(source.name, Columns(0), skipped=layout.skipped, name=titles[0].name, currency=titles[0].currency)
    cells = CellReader(layout, kind, options, where, [] if dated else [title.date for title in titles if title.date])
    parts = []
    for section, title in zip(layout.sections, titles):
        if section.rows:
            parts.append(cells.read(section, title.scale or titles[0].scale))
            table.readings += _readings(source.name, section, cells)
    raise_problems(layout.problems + cells.problems)
    if not parts:
        raise EmptyTable("has a header but no rows", file=source.name, line=layout.sections[0].line)
    table.rows, table.readings = stack(parts), list(dict.fromkeys(table.readings))
    table.currencies, table.has_unit, table.percent_header = cells.currencies, cells.has_unit, cells.percent_header
    table.notices += cells.notices
    table.as_of = None if dated else cells.date(next((title.date for title in titles if title.date), None))
    if titles[0].net_assets:
        scale = titles[0].net_assets_scale or options.scale or titles[0].scale or 1
        table.net_assets = (cells.number(titles[0].net_assets) or 0) * scale or None
    if other_sheets:
        table.warn(
            "other-sheets",
            f"read the sheet {quoted(layout.sheet.name)}, not {listing(list(map(quoted, other_sheets)), most=10)}. "
            "Choose another with `sheet`.",
        )
    _number_headings(table, layout)
    if not kind.sparse:
        _drop_totals_and_repeats(table, layout, kind)
    return table


def _find(
    source: Source, kind: TableKind, options: TableFile, names: Vocabulary, currency: str, where: str
) -> tuple[Layout, list[str]]:
    """The layout of the right sheet, and the names of the other sheets that hold anything."""
    mapped = tuple(
        (name if name in kind.fields else _ALIASES.get(name, name), header) for name, header in options.columns.items()
    )
    for name, _ in mapped:
        if name not in kind.fields:
            raise source.error(
                f"`columns` names {name}, which is no field of {kind.what}", hint=suggest(name, kind.fields)
            )
    sheets = sheets_of(source)
    sheet_names = [sheet.name for sheet in sheets if sheet.name is not None]
    if options.sheet is not None:
        sheets = [sheet for sheet in sheets if sheet.name and sheet.name.strip().casefold() == options.sheet.casefold()]
        if not sheets:
            hint = f"Choose from: {', '.join(sheet_names)}." if sheet_names else "It is not a workbook."
            raise source.error(f"has no sheet {quoted(options.sheet)}", hint=hint)

    def read_header(cells: Sequence[str]) -> Header:
        return resolve(tuple(cells[:2000]), kind, names, mapped, currency)

    tried = []
    for sheet in sheets:
        tried.append(Layout(source.name, sheet, kind, names, read_header).scan())
        if tried[-1].rows:
            break
    layout = max(
        tried,
        key=lambda one: (one.rows, len(one.sections), len(one.nearest[1].columns) if one.nearest else 0),
        default=None,
    )
    if layout is None or not layout.sections:
        raise _no_header(source, kind, layout, sheet_names, where)
    _check_header(source, layout.sections, mapped, where)
    others = [sheet for sheet in sheets if sheet.name is not None and sheet is not layout.sheet]
    return layout, [str(sheet.name) for sheet in others if next(sheet.blocks(), None)]


def _no_header(source: Source, kind: TableKind, layout: Layout | None, sheets: list[str], where: str) -> InputError:
    line, header = layout.nearest if layout and layout.nearest else (None, Header(()))
    lacking = list({need[0]: need for need in header.lacks(kind) or kind.needs}.values())
    message = f"has no {kind.what} table: found no column for " + ", nor for ".join(
        " or ".join(need[:4]) for need in lacking
    )
    if header.cells:
        message += f", among {listing([quoted(cell) for cell in header.cells if cell], most=12)}"
    if sheets:
        message += f". Its sheets are {listing(list(map(quoted, sheets)), most=20)}"
    example = ", ".join(f"{need[0]}: HEADER" for need in lacking)
    return source.error(message, line, f"Rename the columns, or add `columns: {{{example}}}` {where}.")


def _check_header(source: Source, sections: list[Section], mapped: Sequence[tuple[str, str]], where: str) -> None:
    for name, text in mapped:
        if text.lower() not in _IGNORE and not any(name in section.header.columns for section in sections):
            headers = ", ".join(filter(None, sections[0].header.cells))
            raise source.error(f"has no column {quoted(text)} for {name}", sections[0].line, f"It has: {headers}.")
    for section in sections:
        for first, second in section.header.rivals:
            choice = f"'#{first.index + 1}'" if key(first.header) == key(second.header) else first.header
            message = f"both {quoted(first.header)} and {quoted(second.header)} could be {first.field}"
            raise source.error(message, section.line, f"Choose with `columns: {{{first.field}: {choice}}}` {where}.")


def _readings(file: str, section: Section, cells: CellReader) -> list[Reading]:
    header = section.header
    read = {column.index: column for column in header.columns.values()}
    readings = []
    for index, text in enumerate(header.cells):
        if index in read:
            readings.append(Reading(file, text, read[index].field, cells.notes.get(read[index].field, "")))
        elif rival := header.passed_over.get(index):
            readings.append(Reading(file, text, None, f"{quoted(header.columns[rival.field].header)} is preferred"))
        elif text:
            readings.append(Reading(file, text, None, "not used"))
    return readings


def _number_headings(table: Table, layout: Layout) -> None:
    runs = [(section.start, [row[0] for row in section.title], True) for section in layout.sections if section.rows]
    runs = sorted([*runs, *((row, texts, False) for row, texts in layout.headings)], key=lambda run: run[0])
    table.headings = [(texts, is_title) for _, texts, is_title in runs]
    starts = [start for start, _, _ in runs]
    table.rows.data["heading"] = np.repeat(np.arange(len(runs), dtype=float), np.diff([*starts, table.rows.size]))


def _drop_totals_and_repeats(table: Table, layout: Layout, kind: TableKind) -> None:
    rows = table.rows
    dropped: dict[int, Skipped] = {}
    for section in _repeats(table, layout, kind):
        for row in range(section.start, section.start + section.rows):
            dropped[row] = Skipped(int(rows.data["line"][row]), "", "the table again")
    if layout.totals:
        measure = next(name for name in kind.amounts if name in rows)
        values = rows.numbers(measure).copy()
        values[list(dropped)] = 0
        breaks = np.flatnonzero(np.diff(rows.data["heading"])) + 1
        for verdict in check_totals([total for total in layout.totals if total.row not in dropped], values, breaks):
            total, line = verdict.total, int(rows.data["line"][verdict.total.row])
            if verdict.is_total:
                dropped[total.row] = Skipped(line, total.label, "a total")
            if total.kind == "net_assets" and measure == "market_value" and verdict.stated > 0:
                table.net_assets, table.certain_size = verdict.stated, True
            if verdict.is_total and not verdict.agrees and measure not in ("quantity", "price"):
                table.warn(
                    "total-mismatch",
                    f"{quoted(total.label)} on line {line} is {amount(verdict.stated)}, but its rows add up to "
                    f"{amount(verdict.rows_sum)}. Check that no row is missing.",
                )
    if dropped:
        table.skipped += dropped.values()
        table.rows = rows.take(np.delete(np.arange(rows.size), list(dropped)))
        if not table.rows.size:
            raise InputError("has totals but no rows", file=table.file)


def _repeats(table: Table, layout: Layout, kind: TableKind) -> list[Section]:
    """Sections that print an earlier one again. One with other rows, under the same title, is its next page."""
    sections = [section for section in layout.sections if section.rows]
    repeats: list[Section] = []
    seen: dict[tuple[str, ...], dict[str, tuple[set[tuple[object, ...]], float]]] = {}
    for section in sections if len(sections) > 1 else ():
        title = re.sub(r"\d", "", "".join(key(" ".join(row)) for row in section.title[-1:]))
        span = slice(section.start, section.start + section.rows)
        # Without a title to go by, only rows that are the same in every figure are a repeat.
        fields = [name for name in (*kind.labels, *kind.amounts) if name in section.header.columns]
        rows = list(zip(*(map(str, table.rows.data[name][span].tolist()) for name in fields)))
        labels = sum(name in kind.labels for name in fields)
        by_title = seen.setdefault(tuple(section.header.cells), {})
        earlier, weight = by_title.get(title, (set(), 0.0))
        known = {row[:labels] for row in earlier}
        same_rows = any(other.issuperset(rows) for other, _ in by_title.values())
        complete = abs(weight - 1) < 0.02 or abs(weight - 100) < 2
        if (title and (complete or 2 * sum(row[:labels] in known for row in rows) > len(rows))) or (
            same_rows and not title
        ):
            repeats.append(section)
            table.warn("repeated-table", f"the table comes again on line {section.line}; only the first is read.")
            continue
        if same_rows:
            table.warn(
                "repeated-rows", f"the section on line {section.line} repeats earlier rows, and is added to them."
            )
        by_title[title] = earlier | set(rows), weight + float(np.nansum(table.rows.numbers("weight")[span]))
    return repeats
