"""Market data: a snapshot, a long history, or a folder with a history for each ticker."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lst_cli.core.arrays import Ints, filled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, quoted
from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.models.columns import Columns, day_number, factorize, map_distinct, present, stack, text_array, to_date
from lst_cli.models.currencies import major
from lst_cli.models.position import FIELDS, SECURITY_CODES
from lst_cli.models.scalars import AMOUNT, DATE, TEXT
from lst_cli.models.tables import MarketFile
from lst_cli.readers.classes import class_code, settle_classes
from lst_cli.readers.input_files import folder_listing, read_input
from lst_cli.readers.labels import ISIN, TABLE_FIELDS, clean_labels
from lst_cli.readers.source import Source
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.reader import read_table
from lst_cli.readers.tables.table import EmptyTable, Reading, ReadTable
from lst_cli.readers.vocabulary import Vocabulary

KEYS = (*SECURITY_CODES, "id", "ticker")
SUPPLIED = (*(name for name, spec in FIELDS.items() if spec.group in ("capacity", "risk", "class")), "issuer")
_FIGURES = tuple(name for name in SUPPLIED if TABLE_FIELDS[name] is not TEXT and name != "maturity")
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")

MARKET_DATA = TableKind(
    "market data",
    {name: TABLE_FIELDS[name] for name in (*KEYS, "currency", "price", *SUPPLIED)}
    | {"trading_currency": TEXT, "date": DATE, "trade_date": DATE}
    | dict.fromkeys(("adjusted_close", "bid", "ask"), AMOUNT),
    needs=(("ticker", "id", *SECURITY_CODES, "date", "trade_date"), ("daily_volume", *SUPPLIED, "bid")),
    labels=(*KEYS, "date", "trade_date"),
    amounts=("daily_volume", "price", *_FIGURES, "bid"),
    sparse=True,
    lenient=frozenset(["trade_date"]),
)


@dataclass(eq=False)
class MarketData:
    """One source. `rows` are in order of `security`, then of date; `securities` has the keys of each."""

    name: str
    options: MarketFile
    rows: Columns
    security: Ints
    securities: Columns
    currencies: dict[str, str]
    inputs: list[InputFile]
    readings: list[Reading]
    notices: list[Notice] = field(default_factory=list)

    @property
    def provenance(self) -> Provenance:
        """Its files, and the warnings about them."""
        return Provenance(tuple(self.notices), (), tuple(self.inputs))

    @property
    def is_history(self) -> bool:
        """Whether it has a day's trading on each dated row."""
        traded = "daily_traded_value" in self.rows or "daily_volume" in self.rows
        return "date" in self.rows and traded and ("price" in self.rows or self.rows.size > self.securities.size)


def read_market_data(path: Path, options: MarketFile, names: Vocabulary) -> MarketData:
    """Read a file, or each table in a folder."""
    listed = folder_listing(path)
    in_folder, files = listed is not None, [path]
    if listed is not None:
        files = [file for file in listed if file.suffix.lower() in _SUFFIXES and file.name[0] not in ".~"]
    tables, inputs, empty = [], [], []
    for file in files:
        source = read_input(file)
        inputs.append(source.record)
        try:
            tables.append(_read_file(source, options, names))
        except EmptyTable:
            if not in_folder:
                raise
            empty.append(file.name)
    if not tables:
        raise InputError(
            "holds no table of market data", file=str(path), hint=f"Its files end in {', '.join(_SUFFIXES)}."
        )
    notices = [notice for table in tables for notice in table.notices][:10]
    if empty:
        notices.append(Notice("empty-history", f"{path}: no rows in {listing(empty)}."))
    rows = stack([table.rows for table in tables])
    security, securities = _securities(rows)
    order = np.lexsort((rows.numbers("date"), security))
    rows, security = rows.take(order), security[order]
    name = str(path) if in_folder else tables[0].file
    data = MarketData(
        name, options, rows, security, securities, tables[0].currencies, inputs, tables[0].readings, notices
    )
    _drop_repeats(data)
    days = np.unique(data.rows.numbers("date"))
    if data.is_history and days.size > 3 and (step := float(np.nanmedian(np.diff(days)))) > 4:
        message = (
            f"{name}: its dates are about {step:g} days apart, but each row is read as one day's trading. Give a daily "
            "history."
        )
        notices.append(Notice("not-daily", message))
    return data


def _securities(rows: Columns) -> tuple[Ints, Columns]:
    """Each row's security, and their keys, which leave `rows`. A ticker is one security unless a key differs."""
    fields = [name for name in ("ticker", *SECURITY_CODES, "id", "currency") if name in rows]
    variant, distinct = factorize(list(zip(*(rows.data.pop(name).tolist() for name in fields))))
    merged: list[list[str]] = []
    by_ticker: dict[str, list[int]] = {}
    numbers = []
    for keys in distinct:
        ticker = keys[0].upper() if fields[0] == "ticker" else ""
        keys, earlier = [ticker or keys[0], *keys[1:]], by_ticker.setdefault(ticker, []) if ticker else []
        fitting = (
            one
            for one in earlier[:50]
            if all(not ours or not theirs or ours == theirs for ours, theirs in zip(keys, merged[one]))
        )
        numbers.append(next(fitting, len(merged)))
        if numbers[-1] == len(merged):
            earlier.append(len(merged))
            merged.append(keys)
        merged[numbers[-1]] = [ours or theirs for ours, theirs in zip(keys, merged[numbers[-1]])]
    return np.array(numbers)[variant], Columns(
        len(merged), {name: text_array(cells) for name, cells in zip(fields, zip(*merged))}
    )


def _read_file(source: Source, options: MarketFile, names: Vocabulary) -> ReadTable:
    where = f"under `market_data` in the fund file, as in {{file: {options.file}, ...}}"
    table = read_table(source, MARKET_DATA, options, names=names, where=where)
    clean_labels(table)
    rows = table.rows
    if "trade_date" in rows:
        rows.data.setdefault("date", rows.data.pop("trade_date"))
    if "trading_currency" in rows:
        rows.data["currency"] = rows.data.pop("trading_currency")
    if "id" in rows and "date" in rows and rows.has("ticker", *SECURITY_CODES).all():
        others = set(zip(*(map(str.upper, rows.texts(name)) for name in ("ticker", *SECURITY_CODES))))
        if len(others) < len(set(rows.texts("id"))) == rows.size:  # it numbers the rows, not the securities
            del rows.data["id"]
    if "price" in rows:
        rows.data["price"][rows.data["price"] == 0] = np.nan
    if not any(name in rows for name in KEYS):
        stem = source.path.stem
        rows.put("isin" if ISIN.fullmatch(stem) else "ticker", np.ones(rows.size, bool), stem)
    if "date" not in rows and table.as_of:
        rows.data["date"] = np.full(rows.size, day_number(table.as_of))
    stated = table.currencies.get("price") or table.currency
    if stated:  # `Close (GBp)` is more exact than a column that says GBP
        rows.data["currency"] = map_distinct(
            rows.texts("currency"), lambda own: stated if major(own) in ("", major(stated)) else own, object
        )
    if "asset_class" in rows:
        rows.data["asset_class"] = map_distinct(
            rows.texts("asset_class"), lambda label: class_code(names.class_in(label))
        )
        settle_classes(rows)
    if "adjusted_close" in rows and "price" not in rows:
        rows.data["price"] = rows.numbers("adjusted_close")
    halve_spread(rows)
    keyed = rows.has(*KEYS)
    if (
        "date" in rows
        and "price" in rows
        and (undated := np.flatnonzero(keyed & ~rows.has("date") & rows.has("price"))).size
    ):
        raise table.error("has a price but no date", int(undated[0]), hint="Give each row of a history its date.")
    table.rows = rows.take(keyed)
    if not table.rows.size:
        raise EmptyTable("has no row with an identifier", file=table.file)
    return table


def halve_spread(rows: Columns) -> None:
    """Keep a spread as `half_spread` alone, however it was given."""
    if "bid_ask_spread" in rows:
        rows.data["half_spread"] = filled(rows.numbers("half_spread"), rows.data.pop("bid_ask_spread") / 2)


def _drop_repeats(data: MarketData) -> None:
    """A security has one row a date: the last. A snapshot's rows that disagree are refused."""
    rows, days = data.rows, np.nan_to_num(data.rows.numbers("date"))
    again = np.flatnonzero((np.diff(data.security) == 0) & (np.diff(days) == 0))
    if not again.size:
        return
    differ = np.zeros(again.size, bool)
    for name, column in rows.data.items():
        if name not in ("line", "heading"):
            both = present(column[again]) & present(column[again + 1])
            differ |= both & (column[again] != column[again + 1])
            for row in again[~present(column[again + 1])]:
                column[row + 1] = column[row]
    if differ.any():
        row = int(again[differ][0])
        label = next(
            data.securities.texts(name)[data.security[row]]
            for name in reversed(KEYS)
            if data.securities.has(name)[data.security[row]]
        )
        lines = [int(line) for line in rows.data["line"][row : row + 2]]
        if not data.is_history:
            message = f"{quoted(label)} is also on line {lines[0]}, with other figures"
            raise InputError(message, file=data.name, line=lines[1], hint="Keep one row, or add a date or an ISIN.")
        message = (
            f"{data.name}: {count(int(differ.sum()), 'date')} given twice with other figures, such as {label} on "
            f"{to_date(days[row])} (lines {lines[0]} and {lines[1]}). The later row is used."
        )
        data.notices.append(Notice("repeated-date", message))
    kept = np.delete(np.arange(rows.size), again)
    data.rows, data.security = rows.take(kept), data.security[kept]
