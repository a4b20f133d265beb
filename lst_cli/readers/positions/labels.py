"""Cleans the text columns that holdings and market data share: identifiers, currencies and ratings."""

import re

from lst_cli.core.formatting import count
from lst_cli.core.word_lists import key
from lst_cli.models.columns import Texts, map_distinct, text_array
from lst_cli.models.currencies import CODES, SIGNS, is_code
from lst_cli.models.identifiers import is_isin
from lst_cli.models.position import FIELDS, SECURITY_CODES
from lst_cli.models.scalars import CURRENCY, TEXT, Scalar
from lst_cli.readers.positions.rating_cells import read_ratings
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import currency_names

# The fields that holdings and market data share. In a table the last three are free text, read leniently.
TABLE_FIELDS: dict[str, Scalar] = {
    name: spec.kind for name, spec in FIELDS.items() if spec.group not in ("instrument", "holding")
} | dict.fromkeys(("asset_class", "currency", "rating"), TEXT)

_MANGLED = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d+|\d[.,]\d+[eE]-?\d+")
_PLACEHOLDER = re.compile(r"0+|[-?.*]+|9{9,}|(?i:none|unknown|not available|n\.?a\.?)")
_PIECE = 2048  # cells
_CODE_LENGTHS = {"cusip": 9, "sedol": 7}


def clean_labels(table: ReadTable) -> None:
    """Blank placeholders and mangled identifiers, and read currencies and ratings."""
    rows = table.rows
    mangled = 0
    for field in rows.which_of("id", "ticker", *SECURITY_CODES):
        text = _as_lines(rows.texts(field))
        if field not in SECURITY_CODES and "+" not in text and "\n0" not in text and not text.startswith("0"):
            continue
        cells = rows.texts(field).tolist()
        if "+" in text or (field in SECURITY_CODES and ("." in text or "," in text)):
            cleaned = ["" if _MANGLED.fullmatch(cell) else cell for cell in cells]
            mangled += cleaned.count("") - cells.count("")
            cells = cleaned
        if field in SECURITY_CODES:
            cells = ["" if _PLACEHOLDER.fullmatch(cell) else _restore(field, cell.upper()) for cell in cells]
        else:
            cells = [cell if cell.strip("0") or len(cell) == 1 else "" for cell in cells]
        rows.data[field] = text_array(cells, rows.size)
    if mangled:
        table.warn(
            "mangled-id", f"left blank {count(mangled, 'identifier')} that a spreadsheet had turned into a number."
        )
    if "isin" not in rows and "id" in rows and is_isin(rows.texts("id")[rows.size // 2]):
        rows.data["isin"] = text_array(cell if is_isin(cell) else "" for cell in rows.texts("id"))
    for field in rows.which_of("currency", "trading_currency", "value_currency"):
        rows.data[field] = map_distinct(rows.texts(field), _currency, object)
    read_ratings(table)


def _as_lines(cells: Texts) -> str:
    """A column as one text. It is joined in pieces that stay in the processor's cache."""
    return "\n".join("\n".join(cells[start : start + _PIECE].tolist()) for start in range(0, cells.size, _PIECE))


def _restore(field: str, code: str) -> str:
    """Put back the leading zeros that a spreadsheet drops from a code of digits."""
    return code.zfill(_CODE_LENGTHS[field]) if field in _CODE_LENGTHS and code.isdigit() else code


def _currency(text: str) -> str:
    """The code in a cell such as `GBp`, `£`, `Pound Sterling` or `Euro (EUR)`. Other text is kept as it is."""
    if text in SIGNS or text.title() in SIGNS:
        return SIGNS.get(text, SIGNS.get(text.title(), ""))
    if key(text) in currency_names():
        return currency_names()[key(text)]
    if is_code(text):
        return CURRENCY.parse(text)
    codes = CODES.intersection(re.findall(r"\w+", text))
    return min(codes) if len(codes) == 1 else text
