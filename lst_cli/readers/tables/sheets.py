"""Finds the sheets of a file that hold a kind of table, and says why one can't be read."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import key
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.formats.detect import sheets_of
from lst_cli.readers.formats.grid import Sheet
from lst_cli.readers.tables.header import Header
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.numbers import is_number
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.table import EmptyTable, ReadTable, column_option
from lst_cli.readers.vocabulary import mentions

_IGNORE = ("none", "ignore")
_ACCOUNT_CODE = re.compile(r"\d+[.-][\w.-]*|\d{3}\w*")
_NUMBERED_LABEL = re.compile(r"\d{3}[\w. -]*")
_CODE = re.compile(r"(?:[A-Z]{2})?[A-Z0-9]{8,9}\d")  # an ISIN or a CUSIP
_SAMPLE = 60  # rows that show a layout


class NoTable(InputError):
    """A file without the header of the kind of table that is asked for."""


def layouts(request: TableRequest) -> Iterator[Layout]:
    """The layout of each sheet that has rows of this kind, as it is asked for. There is one at least."""
    source, search = request.source, request.search
    empty: list[Layout] = []
    has_rows = False
    for sheet in _sheets(request):
        layout = Layout(source.name, request.kind.reshape(sheet) if request.kind.reshape else sheet, search).scan()
        if layout.rows:
            has_rows = True
            yield layout
            if sheet.name is None:  # the others are the same text, split at less likely delimiters
                return
        else:
            empty.append(layout)
    if not has_rows:
        raise _why_no_rows(request, empty)


def _why_no_rows(request: TableRequest, empty: list[Layout]) -> InputError:
    """The fault of the sheet that comes nearest to a table."""

    def nearness(layout: Layout) -> tuple[int, int]:
        return len(layout.sections), len(layout.nearest[1].columns) if layout.nearest else 0

    best = max(empty, key=nearness, default=None)
    if best is None or not best.sections:
        return (best and unread_layout(best, request)) or _no_header(request, best)
    check_mapped_columns(request, best)
    no_rows = EmptyTable("has a header but no rows", file=best.file, line=best.sections[0].line)
    return unread_layout(best, request) or no_rows


def _sheet_names(request: TableRequest) -> list[str]:
    return [sheet.name for sheet in sheets_of(request.source) if sheet.name is not None]


def _sheets(request: TableRequest) -> list[Sheet]:
    sheets, wanted = sheets_of(request.source), request.options.sheet
    if wanted is None:
        return sheets
    if chosen := [sheet for sheet in sheets if sheet.name and sheet.name.strip().casefold() == wanted.casefold()]:
        return chosen
    names = _sheet_names(request)
    hint = f"Choose from: {', '.join(names)}." if names else "It is not a workbook."
    raise request.source.error(f"has no sheet {quoted(wanted)}", hint=hint)


def warn_of_other_sheets(table: ReadTable, request: TableRequest, read: Sequence[Sheet]) -> None:
    """Name the sheets that hold anything and were not read."""
    names = [sheet.name for sheet in read]
    others = [
        sheet.name for sheet in _sheets(request) if sheet.name not in (None, *names) and next(sheet.blocks(), None)
    ]
    if others or len(read) > 1:
        said = f"read the sheet{'s' if len(read) > 1 else ''} {listing(list(map(quoted, names)))}"
        unread = f", not {listing(list(map(quoted, others)), most=10)}" if others else ""
        table.warn("other-sheets", f"{said}{unread}.", "Choose another with `sheet`.")


def _no_header(request: TableRequest, layout: Layout | None) -> InputError:
    kind = request.kind
    line, header = layout.nearest if layout and layout.nearest else (None, Header(()))
    lacking = list({need[0]: need for need in header.lacks(kind) or kind.needs}.values())
    choices = [" or ".join(list(dict.fromkeys(need))[:4]) for need in lacking]
    message = f"has no {kind.what} table: found no column for {', nor for '.join(choices)}"
    if header.cells:
        message += f", among {listing([quoted(cell) for cell in header.cells if cell], most=12)}"
    if sheets := _sheet_names(request):
        message += f". Its sheets are {listing(list(map(quoted, sheets)), most=20)}"
    example = ", ".join(f"{need[0]}: HEADER" for need in lacking)
    hint = f"Rename the columns, or add `columns: {{{example}}}` {request.where}."
    return NoTable(message, file=request.source.name, line=line, hint=hint)


def unread_layout(layout: Layout, request: TableRequest) -> InputError | None:
    """The refusal of holdings in a layout that is not read: a ledger, or records over two lines."""
    block = layout.opening
    if block is None or not request.kind.is_holdings:
        return None
    nearest_line = layout.nearest[0] if layout.nearest else 0
    line = layout.sections[0].line if layout.sections else nearest_line
    start = int(block.lines.searchsorted(line))
    rows = [row for row in map(block.row, range(start, min(start + _SAMPLE, block.lines.size))) if any(row)]
    if len(rows) > 2 and _is_ledger(rows, request.search.read(rows[0])):
        cause = "is a ledger by account code, in which accounts and holdings can't be told apart"
    elif len(rows) > 2 and _has_two_lines(rows, request):
        cause = "has each record over two lines, a layout that is not read"
    else:
        return None
    return request.source.error(cause, line or None, "Export the positions as a list, with one holding on each line.")


def _is_ledger(rows: list[list[str]], header: Header) -> bool:
    """Whether a table has debits and credits, accounts and no securities, or codes that often extend earlier ones."""
    debits, credits = ({cell for cell in rows[0] if mentions(cell, side)} for side in ("debits", "credits"))
    lists_securities = not header.columns.keys().isdisjoint((*SECURITY_CODES, "ticker", "quantity", "units_or_face"))
    accounts, titles = header.columns.get("account"), " ".join(rows[0])
    has_balances = accounts is not None and accounts.index == 0 and mentions(titles, "balances")
    has_balances = has_balances and len({row[0] for row in rows if row[0][:1].isdigit()}) > 0.75 * (len(rows) - 1)
    lists_accounts = (has_balances or mentions(titles, "ledgers")) and not lists_securities
    if lists_accounts or (debits - credits and credits - debits):
        return True
    for index, column in enumerate(list(zip(*rows))[:3]):
        pattern = _ACCOUNT_CODE if accounts and accounts.index == index else _NUMBERED_LABEL
        codes = list(filter(pattern.fullmatch, dict.fromkeys(column)))
        parents = {code for code, following in pairwise(codes) if following.startswith(code)}
        if len(parents) > 1 and 2 * sum(code.startswith(tuple(parents)) for code in codes) > len(rows):
            return True
    return False


def _has_two_lines(rows: list[list[str]], request: TableRequest) -> bool:
    """Whether columns have two headers, one under the other, or the rows under them take turns in two shapes."""

    def field_of(cell: str) -> str | None:
        return next(iter(request.search.read([cell]).columns), None)

    top, second, *data = rows
    has_two_headers = False
    if not any(map(is_number, second)) and sum(map(bool, second)) > 1:
        fields = [(field_of(upper), field_of(lower), field_of(f"{upper} {lower}")) for upper, lower in zip(top, second)]
        if sum(bool(upper and lower and upper != lower and not both) for upper, lower, both in fields) > 1:
            return True
        pairs = list(zip(data[::2], data[1::2]))
        shapes = [{tuple(map(bool, pair[side])) for pair in pairs[: max(len(pairs) - 1, 2)]} for side in (0, 1)]
        follows_headers = shapes == [{tuple(map(bool, top))}, {tuple(map(bool, second))}] and shapes[0] != shapes[1]
        has_two_headers = any(lower for _, lower, _ in fields)
        if follows_headers and has_two_headers:
            return True
    body = data if has_two_headers else rows[1:]
    pairs = list(zip(body[::2], body[1::2]))
    split = sum(_is_one_record(upper, lower) for upper, lower in pairs)
    return split > 1 and 2 * split > len(pairs)


def _is_one_record(upper: list[str], lower: list[str]) -> bool:
    """Names over bare figures; or a name and figures, over its security's code and more figures."""
    if not any(map(is_number, upper)):
        return all(is_number(cell) for cell in lower if cell)
    has_code_under_name = " " in upper[0] and _CODE.fullmatch(lower[0]) is not None
    return has_code_under_name and all(is_number(cell) for cell in lower[1:] if cell)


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
    choice = f"#{first.index + 1}" if key(first.header) == key(second.header) else first.header
    message = f"both {quoted(first.header)} and {quoted(second.header)} could be {first.field}"
    hint = f"Choose with {column_option(first.field, choice)} {request.where}."
    return request.source.error(message, section.line, hint)
