"""A file of proposed trades: ids, signed values, and any position fields for a security that is new."""

import numpy as np

from lst_cli.core.errors import MAX_PROBLEMS, InputError, Problem, raise_problems
from lst_cli.core.formatting import count, listing, quoted
from lst_cli.core.provenance import Notice
from lst_cli.core.word_lists import key
from lst_cli.models.columns import map_distinct
from lst_cli.models.position import IDENTIFIERS, MAX_POSITIONS, SIZE_FIELDS
from lst_cli.models.scalars import TEXT
from lst_cli.models.tables import TableFile
from lst_cli.readers.positions.classes import classify
from lst_cli.readers.positions.instruments import INSTRUMENT_FIELDS, read_instrument_columns, settle_instruments
from lst_cli.readers.positions.labels import TABLE_FIELDS, clean_labels
from lst_cli.readers.source import Source
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.reader import read_table
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import vocabulary

# Sparse, so that no trade is dropped as a total for being the sum of those above it.
PROPOSED_TRADES = TableKind(
    "trades",
    TABLE_FIELDS | INSTRUMENT_FIELDS | dict.fromkeys(("side", "security_type", "value_currency"), TEXT),
    needs=(IDENTIFIERS, ("market_value",)),
    labels=IDENTIFIERS,
    amounts=("market_value", "notional", "quantity", "face_value"),
    sparse=True,
    optional=frozenset(INSTRUMENT_FIELDS),
    most_rows=MAX_POSITIONS,
)
_SIGNS = dict.fromkeys(("buy", "b", "bought", "purchase", "kauf", "achat"), 1.0)
_SIGNS |= dict.fromkeys(("sell", "s", "sold", "sale", "verkauf", "vente"), -1.0)
_SIDE_HEADERS = frozenset(
    map(key, ("Action", "Buy/Sell", "Buy or Sell", "B/S", "Trade Type", "Trade Side", "Order Side", "Transaction Type"))
)
_WHERE = "by renaming the file's columns"


def read_trades(source: Source, currency: str) -> ReadTable:
    """The rows, with sizes that are positive for a purchase and negative for a sale. `currency` is the fund's."""
    table = _read(source, currency, {})
    if "side" not in table.rows:
        for header in [reading.header for reading in table.readings if key(reading.header) in _SIDE_HEADERS][:1]:
            table = _read(source, currency, {"side": header})
    if table.skipped:
        lines = [f"line {row.line} ({row.text[:30].strip()}: {row.reason})" for row in table.skipped]
        message = f"{table.file}: these rows are not among the trades: {listing(lines, most=3)}."
        closes = f"The list leaves out {count(len(lines), 'row')} of its file."
        table.notices.append(Notice("skipped-rows", message, closes=closes))
    if unused := [quoted(reading.header) for reading in table.readings if reading.field is None]:
        table.warn(
            "unused-columns", f"did not use {listing(unused)}.", "Sales need a minus sign, or `sell` under `side`."
        )
    clean_labels(table)
    _refuse_incomplete(table)
    _refuse_unsigned_sales(table)
    _apply_sides(table)
    read_instrument_columns(table)
    classify(table, vocabulary())
    settle_instruments(table)
    for name in ("class_label", "security_type", "weight", "expiry"):
        table.rows.data.pop(name, None)
    return table


def _read(source: Source, currency: str, columns: dict[str, str]) -> ReadTable:
    options = TableFile(file=source.name, columns=columns)
    return read_table(source, PROPOSED_TRADES, options, currency=currency, where=_WHERE, dated=True)


def _refuse_incomplete(table: ReadTable) -> None:
    """No trade is left out, as a row of holdings might be: the answer would be for another list."""
    rows = table.rows
    faults = (
        (~rows.has("market_value"), "the trade has no value", "Give it in money; for a future, 0 and its notional."),
        (~rows.has(*IDENTIFIERS), "the trade has no id", "Give an id, a ticker or an ISIN."),
    )
    raise_problems(
        [
            Problem(message, table.file, int(line), None, hint)
            for faulty, message, hint in faults
            for line in rows.data["line"][faulty][:MAX_PROBLEMS]
        ]
    )


def _refuse_unsigned_sales(table: ReadTable) -> None:
    """A list of sales, as `cost --sell` takes it, has positive sizes. Read as signed, it would be of purchases."""
    headers = {key(reading.header) for reading in table.readings} - {"name"}
    if headers == {"id", "quantity", "value"} and (table.rows.numbers("market_value") >= 0).all():
        message = "has the columns of a list of sales, but its positive values would be read as purchases"
        raise InputError(message, file=table.file, hint="To say which they are, add a column `side` with buy or sell.")


def _apply_sides(table: ReadTable) -> None:
    """A side sets the sign. A negative value beside `buy` could mean either."""
    rows = table.rows
    if "side" not in rows:
        return
    sides = rows.data.pop("side")
    sign = map_distinct(sides, lambda text: _SIGNS.get(key(text), np.nan))
    for row in np.flatnonzero(np.isnan(sign) & ((sides != "") | (rows.numbers("market_value") > 0)))[:1]:
        fault = f"{quoted(sides[row])} is neither buy nor sell" if sides[row] else "is blank"
        raise table.error(fault, int(row), "side", "Write buy or sell.")
    for row in np.flatnonzero((sign > 0) & (rows.numbers("market_value") < 0))[:1]:
        raise table.error("a purchase has a negative value", int(row), "side", "Drop the sign, or write sell.")
    for field in SIZE_FIELDS:
        if field in rows:
            rows.put(field, sign < 0, -np.abs(rows.numbers(field)))
