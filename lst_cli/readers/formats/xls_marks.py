"""The marks of an xls sheet, which calamine leaves out. The formats are Microsoft's [MS-CFB] and [MS-XLS]."""

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from lst_cli.readers.formats.cell_marks import BUILT_IN_FORMATS, CellMarks, percent_format

_FORMULA, _EOF, _SHEET, _MULRK, _XF, _NUMBER, _BOOLERR, _ROW, _RK, _FORMAT = (
    0x06, 0x0A, 0x85, 0xBD, 0xE0, 0x203, 0x205, 0x208, 0x27E, 0x41E,
)  # fmt: skip
_ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}
_HIDDEN_ROW = 0x20
_MINI_SECTOR, _MINI_CUTOFF, _ENTRY = 64, 4096, 128  # bytes


def workbook_stream(data: bytes) -> bytes:
    """The stream of records inside the compound file."""
    size = 1 << unpack_from("<H", data, 30)[0]
    sectors = [data[start : start + size] for start in range(size, len(data), size)]
    directory, _, _, mini_table, _, more = unpack_from("<6I", data, 48)
    places = _numbers(data[76:512])
    for _ in sectors:  # bounded, for a damaged file may loop
        if more >= len(sectors):
            break
        *listed, more = _numbers(sectors[more])
        places += listed
    table = _numbers(b"".join(sectors[place] for place in places[: len(sectors)] if place < len(sectors)))
    entries = _chain(sectors, table, directory)
    for at in range(0, len(entries), _ENTRY):
        if entries[at : at + 18].decode("utf-16-le", "replace").lower() == "workbook\0":
            start, length = unpack_from("<2I", entries, at + 116)
            if length >= _MINI_CUTOFF:
                return _chain(sectors, table, start)[:length]
            mini = _chain(sectors, table, unpack_from("<I", entries, 116)[0])
            pieces = [mini[place : place + _MINI_SECTOR] for place in range(0, len(mini), _MINI_SECTOR)]
            return _chain(pieces, _numbers(_chain(sectors, table, mini_table)), start)[:length]
    return b""


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data[: len(data) // 4 * 4])]


def _chain(sectors: Sequence[bytes], table: Sequence[int], place: int) -> bytes:
    found: list[bytes] = []
    while place < min(len(sectors), len(table)) and len(found) < len(sectors):
        found.append(sectors[place])
        place = table[place]
    return b"".join(found)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, length = unpack_from("<2H", stream, at)
        if kind == _EOF:
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _string(body: bytes, length: int) -> str:
    """A string after its length: a flag for two bytes a character, then the characters."""
    return (
        body[1 : 1 + 2 * length].decode("utf-16-le", "replace")
        if body[0] & 1
        else body[1 : 1 + length].decode("latin-1")
    )


def xls_marks(stream: bytes, sheet: str) -> CellMarks:
    """The errors, the percent formats and the hidden rows of a sheet."""
    formats: dict[int, str | None] = dict(BUILT_IN_FORMATS)
    styles, start = [], len(stream)
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            number, length = unpack_from("<2H", body)
            formats[number] = percent_format(_string(body[4:], length))
        elif kind == _XF:
            styles.append(unpack_from("<H", body, 2)[0])
        elif kind == _SHEET and _string(body[7:], body[6]) == sheet:
            start = unpack_from("<I", body)[0]
    percent = {place: mark for place, number in enumerate(styles) if (mark := formats.get(number))}
    marks = CellMarks()
    for kind, body in _records(stream, start):
        if kind == _ROW and body[12] & _HIDDEN_ROW:
            marks.hidden.add(unpack_from("<H", body)[0])
        elif kind in (_FORMULA, _BOOLERR, _NUMBER, _RK, _MULRK):
            row, column = unpack_from("<2H", body)
            for offset, mark in _cell_marks(kind, body, percent):
                marks.cells[row].append((column + offset, mark))
    return marks


def _cell_marks(kind: int, body: bytes, percent: dict[int, str]) -> Iterator[tuple[int, str]]:
    if kind == _BOOLERR:
        if body[7]:
            yield 0, _ERRORS.get(body[6], "#VALUE!")
    elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
        yield 0, _ERRORS.get(body[8], "#VALUE!")
    else:
        for offset, at in enumerate(range(4, len(body) - 2, 6) if kind == _MULRK else [4]):
            if mark := percent.get(unpack_from("<H", body, at)[0]):
                yield offset, mark
