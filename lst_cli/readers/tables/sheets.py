"""Finds the sheets of a file that hold a kind of table, and says why if none does."""

from collections.abc import Iterator, Sequence

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import key
from lst_cli.readers.formats.detect import sheets_of
from lst_cli.readers.formats.grid import Sheet
from lst_cli.readers.tables.header import Header
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.table import EmptyTable, ReadTable

_IGNORE = ("none", "ignore")


def layouts(request: TableRequest) -> Iterator[Layout]:
    """The layout of each sheet that has rows of this kind, as it is asked for. There is one at least."""
    source, search = request.source, request.search
    empty, found = [], False
    for sheet in _sheets(request):
        layout = Layout(source.name, request.kind.reshape(sheet) if request.kind.reshape else sheet, search).scan()
        if layout.rows:
            found = True
            yield layout
            if sheet.name is None:  # the others are the same text, split at less likely delimiters
                return
        else:
            empty.append(layout)
    if found:
        return
    best = max(
        empty, key=lambda one: (len(one.sections), len(one.nearest[1].columns) if one.nearest else 0), default=None
    )
    if best is None or not best.sections:
        raise _no_header(request, best)
    check_mapped_columns(request, best)
    raise EmptyTable("has a header but no rows", file=source.name, line=best.sections[0].line)


def _sheet_names(request: TableRequest) -> list[str]:
    return [sheet.name for sheet in sheets_of(request.source) if sheet.name is not None]


def _sheets(request: TableRequest) -> list[Sheet]:
    sheets, wanted = sheets_of(request.source), request.options.sheet
    if wanted is None:
        return sheets
    if chosen := [sheet for sheet in sheets if sheet.name and sheet.name.strip().casefold() == wanted.casefold()]:
        return chosen
    hint = f"Choose from: {', '.join(names)}." if (names := _sheet_names(request)) else "It is not a workbook."
    raise request.source.error(f"has no sheet {quoted(wanted)}", hint=hint)


def warn_of_other_sheets(table: ReadTable, request: TableRequest, read: Sequence[Sheet]) -> None:
    """Name the sheets that hold anything and were not read."""
    names = [sheet.name for sheet in read]
    others = [one.name for one in _sheets(request) if one.name not in (None, *names) and next(one.blocks(), None)]
    if others or len(read) > 1:
        said = f"read the sheet{'s' if len(read) > 1 else ''} {listing(list(map(quoted, names)))}"
        unread = f", not {listing(list(map(quoted, others)), most=10)}" if others else ""
        table.warn("other-sheets", f"{said}{unread}.", "Choose another with `sheet`.")


def _no_header(request: TableRequest, layout: Layout | None) -> InputError:
    kind = request.kind
    line, header = layout.nearest if layout and layout.nearest else (None, Header(()))
    lacking = list({need[0]: need for need in header.lacks(kind) or kind.needs}.values())
    message = f"has no {kind.what} table: found no column for " + ", nor for ".join(
        " or ".join(list(dict.fromkeys(need))[:4]) for need in lacking
    )
    if header.cells:
        message += f", among {listing([quoted(cell) for cell in header.cells if cell], most=12)}"
    if sheets := _sheet_names(request):
        message += f". Its sheets are {listing(list(map(quoted, sheets)), most=20)}"
    example = ", ".join(f"{need[0]}: HEADER" for need in lacking)
    return request.source.error(message, line, f"Rename the columns, or add `columns: {{{example}}}` {request.where}.")


def check_mapped_columns(request: TableRequest, layout: Layout) -> None:
    """Refuse a table that lacks a column which the user named."""
    first = layout.sections[0]
    for name, text in request.mapped:
        if text.lower() not in _IGNORE and not any(name in section.header.columns for section in layout.sections):
            headers = ", ".join(filter(None, first.header.cells))
            raise request.source.error(f"has no column {quoted(text)} for {name}", first.line, f"It has: {headers}.")


def rival_error(request: TableRequest, section: Section) -> InputError:
    """The error for two columns that could be one field, and differ."""
    first, second = section.disputes[0]
    choice = f"'#{first.index + 1}'" if key(first.header) == key(second.header) else first.header
    message = f"both {quoted(first.header)} and {quoted(second.header)} could be {first.field}"
    hint = f"Choose with `columns: {{{first.field}: {choice}}}` {request.where}."
    return request.source.error(message, section.line, hint)
