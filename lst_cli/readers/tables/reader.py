"""Any table file as typed columns: the one way in for holdings, prices, flows, registers and orders."""

from collections.abc import Sequence

import numpy as np

from lst_cli.core.errors import InputError, raise_problems, suggest
from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import key
from lst_cli.models.columns import Columns, stack
from lst_cli.models.tables import TableFile
from lst_cli.readers.formats.detect import sheets_of
from lst_cli.readers.source import Source
from lst_cli.readers.tables.cells import CellReader
from lst_cli.readers.tables.header import Header, TableKind
from lst_cli.readers.tables.header_search import HeaderSearch
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.pruning import prune
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.table import EmptyTable, HeadingRun, Reading, ReadTable
from lst_cli.readers.tables.titles import read_title, stated_scale
from lst_cli.readers.vocabulary import Vocabulary, vocabulary

_IGNORE = ("none", "ignore")
_ALIASES = {"close": "price", "volume": "daily_volume", "value": "market_value", "adj_close": "adjusted_close"}


def read_table(
    source: Source,
    kind: TableKind,
    options: TableFile | None = None,
    *,
    names: Vocabulary | None = None,
    currency: str = "",
    where: str | None = None,
    dated: bool = False,
) -> ReadTable:
    """Read the first sheet that holds a table of this kind.

    `currency` is the fund's, if known. `where` says where the user can put options, for messages. With `dated`, the
    date is known already, and the title's is not needed.
    """
    options, names = options or TableFile(file=source.name), names or vocabulary()
    where = where or f"where the {kind.what} file is named, as in {{file: {source.path.name}, ...}}"
    layout, other_sheets = _find(source, kind, options, names, currency, where)
    titles = [read_title(section.title, names) for section in layout.sections]
    table = ReadTable(source.name, Columns(0), skipped=layout.skipped, name=titles[0].name, currency=titles[0].currency)
    cells = CellReader(layout, kind, options, where, [] if dated else [title.date for title in titles if title.date])
    if len(stated := {title.currency for title in titles} - {""}) > 1:
        raise source.error(
            f"has sections in {listing(sorted(stated))}",
            hint="State the values in one currency, or put each row's in a column.",
        )
    parts, scale = (
        [],
        titles[0].scale or next(filter(None, (stated_scale(" ".join(row)) for row in layout.footer[:10])), None),
    )
    for section, title in zip(layout.sections, titles):
        if section.rows:
            parts.append(cells.read(section, title.scale or scale))
            table.readings += _readings(source.name, section, cells)
    raise_problems(layout.problems + cells.problems)
    if not parts:
        raise EmptyTable("has a header but no rows", file=source.name, line=layout.sections[0].line)
    table.rows, table.readings = stack(parts), list(dict.fromkeys(table.readings))
    table.currencies, table.has_unit, table.percent_header = cells.currencies, cells.has_unit, cells.percent_header
    table.as_of = None if dated else cells.date(next((title.date for title in titles if title.date), None))
    table.notices += cells.notices
    if titles[0].net_assets:
        scale = titles[0].net_assets_scale or options.scale or scale or 1
        table.net_assets = (cells.number(titles[0].net_assets) or 0) * scale or None
    if other_sheets:
        table.warn(
            "other-sheets",
            f"read the sheet {quoted(layout.sheet.name)}, not {listing(list(map(quoted, other_sheets)), most=10)}. "
            "Choose another with `sheet`.",
        )
    _number_headings(table, layout)
    if not kind.sparse:
        prune(table, layout, kind, names)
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

    tried = []
    for sheet in sheets:
        tried.append(Layout(source.name, sheet, HeaderSearch(kind, names, mapped, currency)).scan())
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
        " or ".join(list(dict.fromkeys(need))[:4]) for need in lacking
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
            readings.append(
                Reading(
                    file,
                    text,
                    cells.renamed.get(read[index].field, read[index].field),
                    cells.notes.get(read[index].field, ""),
                )
            )
        elif rival := header.passed_over.get(index):
            readings.append(Reading(file, text, None, f"{quoted(header.columns[rival.field].header)} is preferred"))
        elif text:
            readings.append(Reading(file, text, None, "not used"))
    return readings


def _number_headings(table: ReadTable, layout: Layout) -> None:
    runs = [(section.start, [row[0] for row in section.title], True) for section in layout.sections if section.rows]
    runs = sorted([*runs, *((row, texts, False) for row, texts in layout.headings)], key=lambda run: run[0])
    table.headings = [HeadingRun(texts, is_title) for _, texts, is_title in runs]
    starts = [start for start, _, _ in runs]
    table.rows.data["heading"] = np.repeat(np.arange(len(runs), dtype=float), np.diff([*starts, table.rows.size]))
