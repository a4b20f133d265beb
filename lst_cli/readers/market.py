"""Market data: a snapshot, a long history, a folder of histories, or a list that joins identifiers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Ints
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, quoted
from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.models.columns import Columns, factorize, map_distinct, present, stack, text_array, to_date
from lst_cli.models.currencies import major
from lst_cli.models.identifiers import groups_by_label, is_isin
from lst_cli.models.position import FIELDS, SECURITY_CODES
from lst_cli.models.scalars import AMOUNT, DATE, TEXT
from lst_cli.models.tables import MarketFile
from lst_cli.readers.input_files import folder_listing, read_input
from lst_cli.readers.positions.classes import class_code, settle_classes
from lst_cli.readers.positions.instruments import INSTRUMENT_FIELDS, read_instrument_columns
from lst_cli.readers.positions.labels import TABLE_FIELDS, clean_labels
from lst_cli.readers.price_bars import TRADING, Clash, one_row_a_day, times_of_day
from lst_cli.readers.source import Source
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.reader import read_table
from lst_cli.readers.tables.sheets import NoTable
from lst_cli.readers.tables.table import EmptyTable, Reading, ReadTable
from lst_cli.readers.venues import spell_alike, venues_added
from lst_cli.readers.vocabulary import Vocabulary
from lst_cli.readers.wide_prices import as_long_table

KEYS = (*SECURITY_CODES, "id", "ticker")
_TERMS = tuple(name for name, spec in FIELDS.items() if spec.group == "instrument")
_OF_THE_MARKET = tuple(name for name, spec in FIELDS.items() if spec.group in ("capacity", "risk", "class"))
SUPPLIED = (*_OF_THE_MARKET, "issuer", *_TERMS, "equity_outstanding")
_FIGURES = tuple(name for name in _OF_THE_MARKET if TABLE_FIELDS[name] is not TEXT and name != "maturity")
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsb", ".xls", ".ods")
_DATES = ("date", "trade_date")
_IN_LOTS = re.compile(r"(?i)(?<![a-z])lot[si]?(?![a-z])|手")
_DAILY_STEP = 4  # days: the most that usually lies between two rows of a daily history, over a long weekend
_ADDED_UP = "The venues' volumes in {} are added up."

MARKET_DATA = TableKind(
    "market data",
    {name: TABLE_FIELDS[name] for name in (*KEYS, "currency", "price", *_OF_THE_MARKET, "issuer")}
    | {"trading_currency": TEXT, "series": TEXT, "date": DATE, "trade_date": DATE}
    | dict.fromkeys(("adjusted_close", "bid", "ask", "equity_outstanding"), AMOUNT)
    | {name: INSTRUMENT_FIELDS[name] for name in _TERMS},
    needs=(("ticker", "id", *SECURITY_CODES, *_DATES), ("daily_volume", *SUPPLIED, "bid")),
    labels=(*KEYS, *_DATES),
    amounts=("daily_volume", "price", *_FIGURES, "bid", "equity_outstanding"),
    sparse=True,
    lenient=frozenset(["trade_date"]),
    optional=frozenset((*_TERMS, "equity_outstanding")),
    keeps_text=frozenset(_DATES),
    reshape=as_long_table,
)
_IDENTIFIERS = replace(MARKET_DATA, needs=tuple(combinations(KEYS, len(KEYS) - 1)), reshape=None)  # any two of them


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
    notes: list[str] = field(default_factory=list)

    @property
    def provenance(self) -> Provenance:
        """Its files, and the warnings about them."""
        return Provenance(tuple(self.notices), tuple(self.notes), tuple(self.inputs))

    @property
    def is_history(self) -> bool:
        """Whether it has a day's trading on each dated row."""
        traded = "daily_traded_value" in self.rows or "daily_volume" in self.rows
        return "date" in self.rows and traded and ("price" in self.rows or self.rows.size > self.securities.size)

    @property
    def joins_identifiers(self) -> bool:
        """Whether it is a list of what securities are called, such as an exchange's symbols with their ISINs."""
        return sum(name in self.securities for name in KEYS) > 1 and not self.rows.has(*TRADING, "price").any()

    @property
    def has_figures(self) -> bool:
        """Whether it has anything to fill a position's blanks with."""
        return any(name in self.rows for name in (*SUPPLIED, "bid"))


def read_market_data(paths: Sequence[Path], options: MarketFile, names: Vocabulary) -> MarketData:
    """Read one source: files, and the tables in folders."""
    venues = [_read_venue(path, options, names) for path in dict.fromkeys(paths)]
    tables = [table for venue in venues for table in venue.tables]
    _refuse_two_currencies(tables)
    rows = stack([table.rows for table in tables])
    rows.data["file"] = np.repeat(np.arange(len(tables), dtype=float), [table.rows.size for table in tables])
    if options.combine == "add":
        spell_alike(rows)
        security, securities = _securities(rows)
        venue_of_file = np.repeat(np.arange(len(venues)), [len(venue.tables) for venue in venues])
        days, has_sums = venues_added(rows, security, venue_of_file)
    else:
        security, securities = _securities(rows)
        days, has_sums = one_row_a_day(rows, security), False
    del days.rows.data["file"]
    data = MarketData(
        name=" + ".join(venue.name for venue in venues),
        options=options,
        rows=days.rows,
        security=days.security,
        securities=securities,
        currencies=tables[0].currencies,
        inputs=[record for venue in venues for record in venue.inputs],
        readings=tables[0].readings,
        notices=[notice for table in tables for notice in table.notices][:10],
    )
    data.notices += [
        Notice("empty-history", f"{venue.name}: no rows in {listing(venue.empty)}.") for venue in venues if venue.empty
    ]
    if days.has_bars:
        data.notes.append(f"The bars of each day in {data.name} are added up.")
    if has_sums:
        data.notes.append(_ADDED_UP.format(data.name))
    elif options.combine == "add":
        fact = f"{data.name}: no security's day is in two of its files, so nothing is added up."
        data.notices.append(Notice("nothing-to-add", fact, "Give them the same ISINs or tickers, or a list of both."))
    data.notices += [*_repeats(data, days.clashes, [table.file for table in tables]), *_not_daily(data)]
    return data


def with_keys(data: MarketData, securities: Columns) -> MarketData:
    """A source with more keys for its securities. Where its venues add up, so do those that prove to be one."""
    if data.options.combine != "add":
        return replace(data, securities=securities)
    rows = data.rows.copy()
    rows.data |= securities.take(data.security).data | {"file": np.zeros(rows.size)}
    spell_alike(rows)
    security, securities = _securities(rows)
    rows.data["file"] = data.security.astype(float)  # what was apart so far is added up, unless it is a copy
    days, has_sums = venues_added(rows, security, np.zeros(data.securities.size, int))
    del days.rows.data["file"]
    joined = replace(data, rows=days.rows, security=days.security, securities=securities)
    if has_sums:
        joined.notices = [notice for notice in data.notices if notice.code != "nothing-to-add"]
        joined.notes = [*data.notes, _ADDED_UP.format(data.name)]
    return joined


class _Venue(NamedTuple):
    """One file, or one folder."""

    name: str
    tables: list[ReadTable]
    inputs: list[InputFile]
    empty: list[str]


def _read_venue(path: Path, options: MarketFile, names: Vocabulary) -> _Venue:
    listed = folder_listing(path)
    sources = [read_input(file) for file in ([path] if listed is None else filter(_is_table, listed))]
    tables, empty = [], []
    for source in sources:
        try:
            tables.append(_read_file(source, options, names))
        except EmptyTable:
            if listed is None:
                raise
            empty.append(source.path.name)
    if not tables:
        hint = f"Its files end in {', '.join(_SUFFIXES)}."
        raise InputError("holds no table of market data", file=str(path), hint=hint)
    return _Venue(tables[0].file if listed is None else str(path), tables, [source.record for source in sources], empty)


def _refuse_two_currencies(tables: Sequence[ReadTable]) -> None:
    stated = {table.currencies.get("daily_traded_value"): table.file for table in tables}
    stated.pop(None, None)
    if len(stated) > 1:
        (first, first_file), (second, second_file), *_ = stated.items()
        message = f"has traded values in {second}, and {first_file} in {first}"
        raise InputError(message, file=second_file, hint="Convert one, or name each as a source of its own.")


def _in_fund_file(options: MarketFile, option: str = "...") -> str:
    files = options.file[0] if len(options.file) == 1 else f"[{', '.join(options.file)}]"
    return f"under `market_data` in the fund file, as in {{file: {files}, {option}}}"


def _is_table(file: Path) -> bool:
    return file.suffix.lower() in _SUFFIXES and file.name[0] not in ".~"


def _securities(rows: Columns) -> tuple[Ints, Columns]:
    """Each row's security, and their keys, which leave `rows`. A ticker is one security unless a key differs."""
    fields = rows.which_of("ticker", *SECURITY_CODES, "id", "currency", "series")
    variant, variants = factorize(list(zip(*(rows.data.pop(name).tolist() for name in fields))))
    same_security = list(range(len(variants)))
    if fields[0] == "ticker":
        variants = [(ticker.upper(), *others) for ticker, *others in variants]
        same_security = groups_by_label(variants)
    group, distinct = factorize(same_security)
    securities = Columns(len(distinct), {name: np.full(len(distinct), "", object) for name in fields})
    for name, cells in zip(fields, map(text_array, zip(*variants))):
        securities.data[name][group[present(cells)]] = cells[present(cells)]
    return group[variant], securities


def _read_figures_or_list(source: Source, options: MarketFile, names: Vocabulary) -> ReadTable:
    """A table with dates or prices is no list of identifiers, but a history whose volume was not found."""
    try:
        return read_table(source, MARKET_DATA, options, names=names, where=_in_fund_file(options))
    except NoTable:
        with suppress(NoTable):
            table = read_table(source, _IDENTIFIERS, options, names=names, where=_in_fund_file(options))
            if not table.rows.has("price", *_DATES).any():
                return table
        raise


def _read_file(source: Source, options: MarketFile, names: Vocabulary) -> ReadTable:
    table = _read_figures_or_list(source, options, names)
    clean_labels(table)
    read_instrument_columns(table)
    rows = table.rows
    _settle_dates(table)
    _settle_keys(rows, source.path.stem)
    _settle_prices(table)
    if "asset_class" in rows:
        codes = map_distinct(rows.texts("asset_class"), lambda label: class_code(names.class_in(label)))
        rows.data["asset_class"] = np.where(codes == class_code("property"), np.nan, codes)  # there, it is an industry
        settle_classes(rows)
    table.halve_spread()
    for reading in table.readings:
        if reading.field == "daily_volume" and _IN_LOTS.search(reading.header):
            table.warn(
                "volume-in-lots",
                f"the volume under {quoted(reading.header)} is in lots, but is read as single units, so capacities "
                "from it are too low.",
                "Multiply it by the size of a lot, or give the traded value.",
            )
    keyed = rows.has(*KEYS)
    undated = keyed & ~rows.has("date") & rows.has("price")
    if "date" in rows and undated.any():
        raise table.error("has a price but no date", int(undated.argmax()), hint="Give each row of a history its date.")
    table.rows = rows.take(keyed)
    if not table.rows.size:
        raise EmptyTable("has no row with an identifier", file=table.file)
    return table


def _settle_dates(table: ReadTable) -> None:
    """One column `date`, from the rows or else the title, and the `time` of day wherever a column states it."""
    rows = table.rows
    for name in _DATES:
        if f"{name}_text" in rows:
            rows.data["time"] = np.fmax(rows.numbers("time"), times_of_day(rows.data.pop(f"{name}_text")))
    table.settle_date()


def _settle_keys(rows: Columns, file_name: str) -> None:
    """Drop an id that only numbers the rows. A table that names no security is of the one in its file's name."""
    if "id" in rows and "date" in rows and rows.has("ticker", *SECURITY_CODES).all():
        others = set(zip(*(map(str.upper, rows.texts(name)) for name in ("ticker", *SECURITY_CODES))))
        if len(others) < len(set(rows.texts("id"))) == rows.size:
            del rows.data["id"]
    if is_isin(file_name) and "isin" not in rows and "id" not in rows and len(set(rows.texts("ticker"))) == 1:
        rows.put("isin", rows.has(*KEYS) | ("ticker" not in rows), file_name)
    if not any(name in rows for name in KEYS):
        rows.put("ticker", np.ones(rows.size, bool), file_name)


def _settle_prices(table: ReadTable) -> None:
    """The close, of which 0 is none, and its currency."""
    rows = table.rows
    if "price" in rows:
        rows.data["price"][rows.data["price"] == 0] = np.nan
    elif "adjusted_close" in rows:
        rows.data["price"] = rows.numbers("adjusted_close")
    if "trading_currency" in rows:
        rows.data["currency"] = rows.data.pop("trading_currency")
    if stated := table.currencies.get("price") or table.currency:  # `Close (GBp)` is more exact than a column of GBP
        rows.data["currency"] = map_distinct(
            rows.texts("currency"), lambda own: stated if major(own) in ("", major(stated)) else own, object
        )


def _repeats(data: MarketData, clashes: Sequence[Clash], files: Sequence[str]) -> list[Notice]:
    """A warning for a history's dates that come twice with other figures.

    That is refused in a snapshot, and where two files give other volumes: they may be two venues, or one's correction.
    """
    if data.options.combine == "latest":
        clashes = [clash for clash in clashes if clash.files[0] == clash.files[1]]
    if not clashes:
        return []
    of_two_files = next((clash for clash in clashes if clash.in_trading and clash.files[0] != clash.files[1]), None)
    clash = of_two_files or clashes[0]
    label = next(filter(None, (data.securities.texts(name)[clash.security] for name in reversed(KEYS))))
    first, second = clash.lines
    first_file, second_file = (files[number] for number in clash.files)
    if of_two_files:
        when = f" on {to_date(clash.day)}" if clash.day else ""
        message = f"gives {quoted(label)} another volume{when} than {first_file} does, on line {first}"
        hint = (
            f"If they are different venues, add them up {_in_fund_file(data.options, 'combine: add')}. If the later "
            "file corrects the earlier, give `combine: latest` there."
        )
        raise InputError(message, file=second_file, line=second, hint=hint)
    if not data.is_history:
        elsewhere = "" if first_file == second_file else f" of {first_file}"
        message = f"{quoted(label)} is also on line {first}{elsewhere}, with other figures"
        raise InputError(message, file=second_file, line=second, hint="Keep one row, or add a date or an ISIN.")
    message = (
        f"{data.name}: {count(len(clashes), 'date')} given twice with other figures, such as {label} on "
        f"{to_date(clash.day)} (lines {first} and {second}). The later row is used."
    )
    return [Notice("repeated-date", message)]


def _not_daily(data: MarketData) -> list[Notice]:
    days = np.unique(data.rows.numbers("date"))
    if not data.is_history or days.size <= 3:
        return []
    step = float(np.nanmedian(np.diff(days)))
    if not step > _DAILY_STEP:
        return []
    fact = f"{data.name}: its dates are about {step:g} days apart, but each row is read as one day's trading."
    return [Notice("not-daily", fact, "Give a daily history.")]
