"""Which column is which field, from a row of headers."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Literal, NamedTuple

from lst_cli.core.word_lists import config, key, split_capitals, words
from lst_cli.models.position import FIELDS, SIZE_FIELDS
from lst_cli.models.scalars import DATE, Numeric, Scalar
from lst_cli.readers.formats.grid import Sheet
from lst_cli.readers.tables.units import qualifiers
from lst_cli.readers.vocabulary import Vocabulary, mentions, phrases, without

MONEY_FIELDS = frozenset(
    ("market_value", "local_value", "notional", "face_value", "face_or_notional", "daily_traded_value", "outstanding")
) | {"net_flow", "net_assets", "initial_margin", "equity_outstanding"}
UNIT_FIELDS = ("quantity", "face_value", "units_or_face", "face_or_notional")
_DESCRIPTIVE = frozenset(
    ("name", "issuer", "sector", "country", "security_type", "fund", "account", "level", "fx_rate")
)
SECTORS = ("sector", "second_sector", "third_sector")
_LABELS = ("asset_class", "security_type", "sector", "country")
_IN_PERCENT = ("price", "coupon", "yield", "pledged")
_READERS_OWN = (
    *("line", "heading", "part", "total", "row", "time", *SECTORS),
    *("weight_has_unit", "weight_bound", "class_label", "category", "by_weight", "fx"),
)
# The fields that may be said to be in the fund's currency, or in the trading one, and what they then are.
_CONVERTED = {"market_value": "market_value", "currency": "value_currency", "notional": "notional", "weight": "weight"}
_LOCAL = {"market_value": "local_value", "currency": "trading_currency", "price": "price"}
_MOST_WORDS = 8  # of a header with qualifiers
_MAPPED = -10
QUALIFIED = 50  # ranks from here on are of names among qualifiers
VAGUE = 100  # ranks from here on are of names that could well mean something else

# What a column's first cells hold: words, numbers under a thousand, or larger ones.
# `digits` are no numbers, but not words either, as dates are; `hundreds` are small ones of which some are over 100.
Content = Literal["text", "small", "hundreds", "large", "digits"] | None


@dataclass(frozen=True, eq=False)
class TableKind:
    """What a kind of table holds."""

    what: str
    fields: Mapping[str, Scalar]  # where a header could be two fields, the first wins
    needs: Sequence[Sequence[str]]  # a header must have a field from each of these
    labels: Sequence[str]  # the fields that say what a row is
    amounts: Sequence[str]  # the fields that make a row data, the most telling first
    sparse: bool = False  # rows without amounts are ordinary, and none is a total
    other_columns: Scalar | None = None  # if set, each other header is a field of this kind
    lenient: frozenset[str] = frozenset()  # fields in which a cell that can't be read is blank
    optional: frozenset[str] = frozenset()  # lenient with a warning; their columns never decide or stop anything
    most_rows: int | None = None
    is_holdings: bool = False  # its headers may have qualifiers, and its weights are left as written
    keeps_text: frozenset[str] = frozenset()  # date fields whose cells are also kept as written, in FIELD_text
    reshape: Callable[[Sheet], Sheet] | None = None  # applied to each sheet before its header is looked for

    @cached_property
    def known_columns(self) -> frozenset[str] | None:
        """Every name that may be asked of its rows: its own, a position's and the reader's. None for any."""
        if self.other_columns:
            return None
        texts = (f"{name}_text" for name in self.keeps_text)
        return frozenset((*self.fields, *texts, *FIELDS, *config("columns"), *_READERS_OWN))

    def scalar(self, name: str) -> Scalar | None:
        """The kind of value that a field holds."""
        return self.fields.get(name, self.other_columns)


class HeaderColumn(NamedTuple):
    """A column that is read, with what its header says about its cells."""

    index: int  # type: ignore[assignment]
    header: str
    field: str
    rank: float = _MAPPED
    currency: str = ""
    scale: float | None = None
    divisor: int = 1
    possible_scale: float | None = None


@dataclass
class Header:
    """A row of headers, resolved."""

    cells: Sequence[str]
    columns: dict[str, HeaderColumn] = field(default_factory=dict)
    passed_over: dict[int, HeaderColumn] = field(default_factory=dict)  # could be a field that another column is
    rivals: list[tuple[HeaderColumn, HeaderColumn]] = field(default_factory=list)  # pairs that no rule settles

    @cached_property
    def width(self) -> int:
        """Columns from here on belong to no table, or to another."""
        read = {column.index for column in self.columns.values()}
        return max(index for index, cell in enumerate(self.cells) if cell or index in read) + 1

    def lacks(self, kind: TableKind) -> list[Sequence[str]]:
        """The needs that these columns don't meet."""
        return [need for need in kind.needs if self.columns.keys().isdisjoint(need)]


def _fits(name: str, scalar: Scalar, rank: float, content: Content) -> bool:
    """Whether a column's cells could be this field. Under a field's own name, a wrong cell is an error instead."""
    if scalar is DATE:
        return content not in ("small", "hundreds") and (content != "text" or rank < 0)
    if isinstance(scalar, Numeric):
        return content != "text" or rank < 0
    if name.endswith("currency"):  # `Valuta` is a currency in Italian, and a value date in German
        return content in (None, "text") or rank < 0
    return name not in ("name", "issuer") or content not in ("small", "hundreds", "large") or rank < 0


@cache
def _vague() -> frozenset[str]:
    return frozenset(map(key, phrases("vague")))


def _readings(header: str, kind: TableKind, names: Vocabulary) -> Iterator[dict[str, float]]:
    """The fields that a header may be, each with its rank: as it stands, among qualifiers, and without its brackets."""

    def ranks(name: str, penalty: float = 0) -> dict[str, float]:
        penalty += VAGUE * (name in _vague())
        return {field: rank + penalty for field, rank in names.fields_for(name).items()}

    yield ranks(key(header))
    yield ranks(qualifiers(header).name)
    if kind.is_holdings:
        if mentions(split_capitals(header), "other_amounts"):
            return
        for core, rest in _cores(header):
            core_ranks = {} if core in _vague() else ranks(core, QUALIFIED + 2)
            if core_ranks:
                yield _qualified(core_ranks, rest)
    yield ranks(qualifiers(re.sub(r"[(\[].*?[)\]]", " ", header[:300])).name, 0.5)
    parts = " ".join(words(split_capitals(header)))
    if kind.is_holdings and parts.count(" ") < _MOST_WORDS and "pct" not in parts and mentions(parts, "market_values"):
        yield {"local_value" if mentions(parts, "local") else "market_value": VAGUE + QUALIFIED}


def _cores(header: str) -> Iterator[tuple[str, str]]:
    """Each run of a header's words, the longest first, with the other words but for units."""
    parts = words(split_capitals(header))
    for length in range(len(parts) - 1, 0, -1) if len(parts) <= _MOST_WORDS else ():
        for start in range(len(parts) - length + 1):
            others = [*parts[:start], *parts[start + length :]]
            yield "".join(parts[start : start + length]), " ".join(word for word in others if qualifiers(word).name)


def _qualified(ranks: dict[str, float], rest: str) -> dict[str, float]:
    """What some fields become beside the `rest` of their header. A word that is no qualifier makes them none."""
    for name, restated in (("local", _LOCAL), ("converted", _CONVERTED)):
        if mentions(rest, name) and not without(rest, name, "qualifiers", "currency"):
            return {restated[field]: rank for field, rank in ranks.items() if field in restated}
    if without(rest, "qualifiers"):
        is_a_label = not without(rest, "qualifiers", "label_suffixes")
        return {field: rank for field, rank in ranks.items() if is_a_label and field in _LABELS}
    return {"trading_currency" if field == "currency" else field: rank for field, rank in ranks.items()}


@lru_cache(maxsize=4096)
def _column(index: int, header: str, content: Content, kind: TableKind, names: Vocabulary) -> HeaderColumn | None:
    units = qualifiers(header)
    for ranks in _readings(header, kind, names):
        fitting = [
            name for name, scalar in kind.fields.items() if name in ranks and _fits(name, scalar, ranks[name], content)
        ]
        if content in ("hundreds", "large") or units.currency or units.scale:
            fitting = [name for name in fitting if name != "turnover"]  # on many exchanges, that is the value traded
        if fitting:
            best = min(fitting, key=lambda name: ranks[name] >= 0)
            rank, scalar = ranks[best], kind.fields[best]
            if units.divisor == 100 and best == "market_value" and "weight" in kind.fields:
                if QUALIFIED <= rank < VAGUE:
                    return None  # such as `% of Security Value`
                best, rank = "weight", VAGUE
            elif units.divisor > 1 and best not in _IN_PERCENT and not (isinstance(scalar, Numeric) and scalar.bare):
                return None  # such as `Volume %`: a rate, where the field is none
            elif best == "daily_volume" and (units.currency or "$" in header):
                best = "daily_traded_value"
            return HeaderColumn(index, header, best, rank, *units[1:]) if best in kind.fields else None
    return None


@lru_cache(maxsize=256)
def resolve(
    cells: tuple[str, ...],
    contents: tuple[Content, ...],
    kind: TableKind,
    names: Vocabulary,
    mapped: tuple[tuple[str, str], ...],
    currency: str,
) -> Header:
    """Read a row as headers. `mapped` holds the user's own (field, header) pairs, which come first.

    Of two columns for one field, the better name wins; but a value in the fund's currency comes before any other, and
    one that states a currency before one that doesn't. Of two that only describe a holding, the first wins.
    """
    header = Header(cells)
    chosen = dict(mapped)
    for index, (cell, content) in enumerate(zip(cells, contents or [None] * len(cells))):
        own = [name for name, text in mapped if text == f"#{index + 1}" or (cell and key(text) == key(cell))]
        columns = [HeaderColumn(index, cell, name, _MAPPED, *qualifiers(cell)[1:]) for name in own]
        if cell and not own:
            column = _column(index, cell, content, kind, names)
            if column is None and kind.other_columns:
                column = HeaderColumn(index, cell, cell)
            columns = [column] if column and column.field not in chosen else []
        for column in columns:
            _settle(header, column, currency)
    spare = [column for column in header.passed_over.values() if column.field == "sector"]
    spare.sort(key=lambda column: column.rank)
    for name, column in zip(SECTORS[1:], spare):
        if name in kind.fields:
            header.columns[name] = header.passed_over.pop(column.index)._replace(field=name)
    if "value_currency" in kind.fields and "value_currency" not in header.columns:
        _pair_currencies(header)
    header.rivals = [pair for pair in header.rivals if pair[0] in header.columns.values()]
    header.rivals = [pair for pair in header.rivals if pair[0].field not in kind.optional]
    return header


def _settle(header: Header, column: HeaderColumn, currency: str) -> None:
    held = header.columns.setdefault(column.field, column)
    if held is column:
        return
    winner, loser = sorted((held, column), key=lambda rival: _merit(rival, currency))
    header.columns[column.field] = winner
    header.passed_over[loser.index] = loser
    matters = column.field in SIZE_FIELDS or (column.field not in _DESCRIPTIVE and column.rank < QUALIFIED)
    if matters and _merit(winner, currency) == _merit(loser, currency):
        header.rivals.append((winner, loser))


def _merit(column: HeaderColumn, currency: str) -> tuple[bool, int, float]:
    """Its place among the columns that could be its field: the lowest wins."""
    is_value = column.field == "market_value"
    by_currency = 1
    if is_value and column.currency:
        by_currency = 0 if currency in ("", column.currency) else 2
    is_converted = is_value and mentions(split_capitals(column.header), "converted")
    return column.rank >= VAGUE, by_currency, column.rank - VAGUE * is_converted


def _pair_currencies(header: Header) -> None:
    """Of two columns called `Currency`, the one that goes with the values is theirs, and the other is the prices'."""
    value, price = header.columns.get("market_value"), header.columns.get("price")
    pairs = [pair for pair in header.rivals if pair[0].field == "currency"]
    if value is None or len(pairs) != 1:
        return
    for step in (1, -1):
        for own, other in (pairs[0], pairs[0][::-1]):
            is_elsewhere = abs(other.index - value.index) > 1 or (price and other.index == price.index + step)
            if own.index == value.index + step and is_elsewhere:
                header.columns |= {"currency": other, "value_currency": own._replace(field="value_currency")}
                header.rivals.remove(pairs[0])
                return
