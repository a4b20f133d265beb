"""A holdings file as rows of position fields."""

from datetime import date
from itertools import compress

import numpy as np

from lst_cli.core.arrays import filled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, count, quoted
from lst_cli.core.word_lists import key, spaced, split_capitals
from lst_cli.models.asset_classes import ASSET_CLASSES
from lst_cli.models.columns import factorize, map_distinct
from lst_cli.models.currencies import is_code
from lst_cli.models.position import IDENTIFIERS, MAX_POSITIONS, SECURITY_CODES
from lst_cli.models.scalars import AMOUNT, DATE, NUMBER, POSITIVE, TEXT
from lst_cli.models.tables import HoldingsFile
from lst_cli.readers.formats.filings import read_filing
from lst_cli.readers.positions.classes import classify
from lst_cli.readers.positions.instruments import INSTRUMENT_FIELDS, read_instrument_columns, settle_instruments
from lst_cli.readers.positions.labels import TABLE_FIELDS, clean_labels
from lst_cli.readers.reconcile.attempt import Wanted
from lst_cli.readers.reconcile.choice import best_reading
from lst_cli.readers.reconcile.figures import recheck_totals
from lst_cli.readers.source import Source
from lst_cli.readers.tables.header import SECTORS, UNIT_FIELDS, TableKind
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.table import ReadTable, column_option
from lst_cli.readers.vocabulary import Vocabulary, mentions, phrases

_VALUES = ("market_value", "local_value", "weight")
_LABELS = (*IDENTIFIERS, "issuer")
_TINY = 0.001  # of net assets
_USED_UP = (
    "class_label",
    "security_type",
    *SECTORS[1:],
    "money_market_flag",
    "account",
    "level",
    "net_assets",
    "expiry",
)
_SHORT = frozenset(("short", "s", "sold", "sell", "vente", "corto"))

HOLDINGS = TableKind(
    "holdings",
    TABLE_FIELDS
    | INSTRUMENT_FIELDS
    | dict.fromkeys(("local_value", "units_or_face", "face_or_notional"), NUMBER)
    | dict.fromkeys(("trading_currency", "value_currency", "security_type", "side"), TEXT)
    | dict.fromkeys(("fund", "account", "level", "category", "money_market_flag", *SECTORS[1:]), TEXT)
    | {"fx_rate": POSITIVE, "date": DATE, "net_assets": NUMBER, "equity_outstanding": AMOUNT},
    needs=(_LABELS, (*_VALUES, "price"), (*_VALUES, *UNIT_FIELDS)),
    labels=_LABELS,
    amounts=(*_VALUES, "price", *UNIT_FIELDS, "notional"),
    lenient=frozenset(("fx_rate", "date", "net_assets")),
    optional=frozenset((*INSTRUMENT_FIELDS, "equity_outstanding")),
    most_rows=MAX_POSITIONS,
    is_holdings=True,
)


def read_holdings(
    source: Source, options: HoldingsFile, names: Vocabulary, *, currency: str, as_of: date | None, where: str
) -> ReadTable:
    """Read a table or a filing. `currency` and `as_of` are the fund file's, if it gives them."""
    if filing := read_filing(source, options, where, as_of):
        filing.is_filing = True
        return filing
    request = TableRequest(source, HOLDINGS, options, names, where, currency, dated=bool(as_of))
    table = best_reading(request, Wanted(options.fund, as_of))
    table.where = where
    _drop_rows_without_value(table)
    _refuse_vague_value(table, options)
    _refuse_vague_weights(table)
    clean_labels(table)
    read_instrument_columns(table)
    classify(table, names)
    _settle_units(table)
    _settle_currencies(table, options)
    settle_instruments(table, options.date_order)
    _number_categories(table)
    _mark_nameless(table)
    if "net_assets" in table.rows:  # some files repeat the fund's size on every row
        sizes = np.unique(table.rows.numbers("net_assets"), equal_nan=True)
        if sizes[0] > 0 and np.isnan(sizes[1:]).all():
            table.net_assets = float(sizes[0])
    for name in _USED_UP:
        table.rows.data.pop(name, None)
    table.notices += table.skip_warnings()
    return table


def _drop_rows_without_value(table: ReadTable) -> None:
    """Such a row is `unvalued` if it has a size, and no bound on its weight shows that it is tiny."""
    rows = table.rows
    empty = ~rows.has(*_VALUES, "price")
    if not empty.any():
        return
    sized = np.logical_or.reduce([np.abs(rows.numbers(name)) > 0 for name in (*UNIT_FIELDS, "notional")])
    tiny = rows.numbers("weight_bound") <= _TINY
    if gross := float(np.nansum(np.abs(rows.numbers("notional")[empty]))):
        table.omitted_gross += gross
        table.warn(
            "derivatives-omitted",
            f"left out rows with a notional but no value. They come to {amount(gross)} gross, and no shock moves them.",
            "To stress them, give each a value, which may be 0.",
        )
    table.drop(
        (row, table.label(row, _LABELS), "no value, price or weight", True) for row in np.flatnonzero(empty).tolist()
    )
    table.weight_left_out = float(np.nansum(rows.numbers("weight_bound")[empty]))
    table.unvalued = list(compress(table.skipped[-int(empty.sum()) :], (sized & ~tiny)[empty]))
    if not table.rows.size:
        raise InputError("has no row with a value, a price or a weight", file=table.file)


def _refuse_vague_weights(table: ReadTable) -> None:
    rows = table.rows
    if table.weights_in_doubt and not rows.has("market_value", "local_value", "price").all():
        total = float(np.nansum(rows.numbers("weight")))
        if any(reading.note == "in percent" for reading in table.readings):
            total *= 100
        raise InputError(
            f"the weights of its {count(rows.size, 'row')} add up to {amount(total)}, which is near neither 1 nor 100",
            file=table.file,
            hint="Check that no row is missing, or write each weight with a % sign.",
        )


def _refuse_vague_value(table: ReadTable, options: HoldingsFile) -> None:
    """Beside a price and no units, `Amount` may be either."""
    header = table.header_of("market_value")
    priced = "price" in table.rows and not table.rows.has(*UNIT_FIELDS).any()
    if priced and spaced(header) in phrases("vague") and "market_value" not in options.columns:
        hint = f"Add {column_option('quantity', header)} or {column_option('market_value', header)} {table.where}."
        raise InputError(f"{quoted(header)} could be a quantity or a value", file=table.file, hint=hint)


def _settle_units(table: ReadTable) -> None:
    """Share out the columns that mean one thing for shares and another for bonds, and sign the shorts."""
    rows = table.rows
    if "face_or_notional" in rows:
        field = "notional" if "quantity" in rows or "units_or_face" in rows else "face_value"
        rows.data[field] = filled(rows.numbers(field), rows.data.pop("face_or_notional"))
        table.restate("face_or_notional", field)
    if "units_or_face" in rows:
        bond = rows.is_bond | rows.has("maturity")
        units, header = rows.data.pop("units_or_face"), table.header_of("units_or_face")
        rows.put("face_value", bond & ~rows.has("face_value"), units)
        rows.put("quantity", ~bond & ~rows.has("quantity"), units)
        table.restate("units_or_face", "quantity", "face_value on a bond's row")
        if (~bond & ~rows.has(*_VALUES, "asset_class")).any():
            table.warn(
                "nominal-as-units",
                "rows with no class or maturity are valued as units times price.",
                f"If they are bonds priced per 100, add {column_option('face_value', header)} {table.where}.",
            )
    under_shorts = [mentions(run.last, "shorts") for run in table.headings]
    if "side" in rows or any(under_shorts):
        short = map_distinct(rows.texts("side"), lambda text: key(text) in _SHORT, bool)
        short |= np.array(under_shorts)[table.run_of_row]
        rows.data.pop("side", None)
        for field in (*_VALUES, "quantity", "face_value", "notional"):
            if field in rows:
                rows.put(field, short, -np.abs(rows.numbers(field)))
        recheck_totals(table, rows.numbers("market_value"))  # a total may be net of shorts that have no sign


def _settle_currencies(table: ReadTable, options: HoldingsFile) -> None:
    """Leave `currency` as the one in which a row trades, and `value_currency` as the one its values are stated in."""
    rows = table.rows
    for field in rows.which_of("currency", "trading_currency", "value_currency"):
        for text in dict.fromkeys(rows.texts(field)):
            if text and not is_code(text):
                hint = f"Write its code, such as USD, or add `columns: {{{field}: none}}` {table.where}."
                row = int((rows.texts(field) == text).argmax())
                raise table.error(f"{quoted(text)} is no currency that is known", row, table.header_of(field), hint)
    table.is_converted = (
        "market_value" in (*options.columns, *table.currencies)
        or "local_value" in rows
        or mentions(split_capitals(table.header_of("market_value")), "converted")
        or table.header_of("value_currency") == table.header_of("currency") != ""
    )
    if "trading_currency" in rows:
        if "currency" in rows and "value_currency" not in rows:
            rows.data["value_currency"] = rows.texts("currency")
            table.restate("currency", "value_currency")
            table.is_converted = True
        rows.data["currency"] = rows.data.pop("trading_currency")
        table.restate("trading_currency", "currency")
    if stated := table.currencies.get("market_value"):
        table.currency = stated
        rows.data.pop("value_currency", None)
    elif "value_currency" in rows:
        codes = set(rows.texts("value_currency")) - {""}
        if len(codes) <= 1:
            table.currency = min(codes, default=table.currency)
            del rows.data["value_currency"]
    if "price" in table.currencies and "currency" not in rows:
        rows.put("currency", rows.has("price"), table.currencies["price"])


def _number_categories(table: ReadTable) -> None:
    """Make `category` a number for each row's labels, and a balance's heading. Rows that differ in it never merge."""
    rows = table.rows
    fields = rows.which_of("class_label", "security_type", "category")
    if len(table.headings) == 1 and fields in ([], ["class_label"]) and table.class_labels <= {"", *ASSET_CLASSES}:
        return  # their classes tell them apart
    titles = np.array([run.last for run in table.headings], object)[table.run_of_row]
    is_balance = rows.is_class("cash", "other") & ~rows.has(*SECURITY_CODES)
    labels = [map_distinct(rows.texts(field), key, object) for field in fields]
    rows.data["category"] = factorize(list(zip(np.where(is_balance, titles, ""), *labels)))[0].astype(float)


def _mark_nameless(table: ReadTable) -> None:
    """A row that nothing names may be a total, so it is warned of, and proves nothing."""
    if table.nameless:
        lines = table.rows.numbers("line")
        table.nameless = lines[np.isin(lines, table.nameless) & ~table.rows.is_class("cash")].astype(int).tolist()
    if table.nameless:
        fact = (
            f"read {count(len(table.nameless), 'row')} with no name or code as holdings, from line {table.nameless[0]}."
        )
        table.warn("possible-total", fact, "Give each a name, or label it Total.")
