"""The fields of a position, each defined once, for YAML, table columns, `where` filters and rules alike."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Generic, Self, TypeVar, overload

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, create_model

from lst_cli.core.arrays import CALENDAR_YEAR, Floats, Ints, Mask
from lst_cli.engine.bonds import PLAUSIBLE_YIELDS
from lst_cli.models.asset_classes import CLASS_OR_PROPERTY, NO_CLASS, PROPERTY_CLASSES
from lst_cli.models.base import Model
from lst_cli.models.columns import ColumnSet, Texts, factorize, overlay
from lst_cli.models.ratings import RATING
from lst_cli.models.scalars import (
    AMOUNT,
    CURRENCY,
    DATE,
    DAYS,
    FLAG,
    NUMBER,
    POSITIVE,
    POSITIVE_SHARE,
    SHARE,
    TEXT,
    VOLATILITY,
    Choice,
    Numeric,
    Scalar,
)

MAX_POSITIONS = 2_000_000
REMAINDER = "(remainder)"
UNDERLYINGS = ("equity", "rates", "credit", "fx", "commodity")
# In trading days.
DEALING_INTERVALS = {"daily": 1, "weekly": 5, "monthly": 21, "quarterly": 64, "semi-annual": 128, "annual": 260}
LONGEST_DEPOSIT = 5 * CALENDAR_YEAR  # calendar days: systems give cash a far date because the field can't be blank
_SPREAD = Numeric(low=0, high=1, bare=0.5)
_YEARS = Numeric(low=-1000, high=1000)
_IMPLIED = Numeric(positive=True, high=100, bare=3)
_YIELD = Numeric(*PLAUSIBLE_YIELDS, bare=0.5)
_WORKED_OUT = "worked out"

Array = TypeVar("Array", bound=NDArray[Any])


class Spec(Generic[Array]):
    """One field: its group, the kind of value it holds, and what it means. On a `Positions`, it reads as a column."""

    is_text: ClassVar[bool] = False

    def __init__(self, group: str, kind: Scalar, meaning: str) -> None:
        self.group, self.kind, self.meaning = group, kind, meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name.removesuffix("_")  # `yield` is a word of Python's

    @overload
    def __get__(self, positions: None, owner: type) -> Self: ...
    @overload
    def __get__(self, positions: "Positions", owner: type) -> Array: ...
    def __get__(self, positions: "Positions | None", owner: type) -> Any:
        if positions is None:
            return self
        return positions.texts(self.name) if self.is_text else positions.numbers(self.name)


class _Number(Spec[Floats]):
    """Held as floats, blank as NaN. A flag is 1 or 0, and a date is in days since 1970."""


class _Text(Spec[Texts]):
    """Held as text, blank as ''."""

    is_text = True


class Positions(ColumnSet):
    """A fund's positions, one array a field. They are never changed: each `with_` method gives new ones."""

    id = _Text("identity", TEXT, "The position's name in all output")
    name = _Text("identity", TEXT, "The security's name")
    ticker = _Text("identity", TEXT, "Its exchange symbol")
    isin = _Text("identity", TEXT, "Its ISIN")
    cusip = _Text("identity", TEXT, "Its CUSIP")
    sedol = _Text("identity", TEXT, "Its SEDOL")
    issuer = _Text("identity", TEXT, "Who issued it")

    market_value = _Number("size", NUMBER, "Value in the fund's currency; negative for a short")
    quantity = _Number("size", NUMBER, "Units held")
    price = _Number("size", AMOUNT, "Price of a unit, or per 100 of face value")
    multiplier = _Number("size", POSITIVE, "Contract size")
    face_value = _Number("size", NUMBER, "Face amount of a bond")
    notional = _Number("size", NUMBER, "Signed exposure of a derivative, in the fund's currency")
    weight = _Number("size", Numeric(low=-100, high=100, bare=3), "Share of net assets")
    currency = _Text("size", CURRENCY, "The currency in which it trades")

    daily_limit = _Number("capacity", AMOUNT, "Units that can be sold in a day")
    daily_volume = _Number("capacity", AMOUNT, "Units that the market trades in a day")
    daily_traded_value = _Number("capacity", AMOUNT, "Value that the market trades in a day")
    outstanding = _Number("capacity", AMOUNT, "Face amount of the whole issue; a share's market capitalisation")
    turnover = _Number("capacity", SHARE, "Share of the issue that trades in a day")
    days_to_liquidate = _Number("capacity", POSITIVE, "Days to sell the whole position")
    participation = _Number("capacity", POSITIVE_SHARE, "Share of a day's volume that the fund can take")
    settlement_days = _Number("capacity", DAYS, "Days from trade to cash")
    sellable = _Number("capacity", SHARE, "Share of the position that can be sold at all")

    half_spread = _Number("risk", _SPREAD, "Half the bid-ask spread")
    bid_ask_spread = _Number("risk", _SPREAD, "The whole bid-ask spread")
    volatility = _Number("risk", VOLATILITY, "Annual volatility")
    duration = _Number("risk", _YEARS, "Modified duration, in years")
    dts = _Number("risk", Numeric(low=-100, high=100, bare=5), "Duration times spread")
    maturity = _Number("risk", DATE, "Maturity date")

    asset_class = _Number("class", CLASS_OR_PROPERTY, "Asset class")
    segment = _Text("class", TEXT, "Free text, such as small_cap")
    sector = _Text("class", TEXT, "Sector")
    country = _Text("class", TEXT, "Country")
    rating = _Number("class", RATING, "Credit rating")

    coupon = _Number("instrument", Numeric(low=-1, high=1, bare=0.5), "Annual coupon rate; a swap's fixed rate")
    yield_ = _Number("instrument", _YIELD, "A bond's yield to maturity; default what its price implies")
    coupon_frequency = _Number("instrument", Numeric(low=0, high=365, whole=True), "Coupons a year; default 2")
    floating = _Number("instrument", FLAG, "True for a floating-rate note")
    issue_date = _Number("instrument", DATE, "Issue date")
    reset_date = _Number("instrument", DATE, "The next reset of its rate")
    put_date = _Number("instrument", DATE, "The first day on which it repays on demand")
    weekly_tradable = _Number("instrument", SHARE, "Share that can be sold near its value within a week")
    collateral = _Number("instrument", AMOUNT, "Value of the collateral that the fund holds against it")
    subordinated = _Number("instrument", FLAG, "True for subordinated debt")
    non_financial = _Number("instrument", FLAG, "True if its issuer is a company outside finance")
    spread_duration = _Number("instrument", _YEARS, "Sensitivity to its credit spread, in years")
    underlying = _Text("instrument", Choice(UNDERLYINGS), "What a derivative is on")
    against = _Text("instrument", CURRENCY, "A currency derivative's other currency; default the fund's")
    delta = _Number("instrument", Numeric(low=-10, high=10, bare=10), "An option's or a convertible's delta, signed")
    option = _Number("instrument", FLAG, "True for an option")
    option_type = _Text("instrument", Choice(("call", "put")), "An option's side")
    strike = _Number("instrument", POSITIVE, "An option's strike price")
    underlying_price = _Number("instrument", POSITIVE, "The price of what an option is on, in the units of its strike")
    implied_volatility = _Number("instrument", _IMPLIED, "An option's implied volatility; on rates, the normal one")
    initial_margin = _Number("instrument", AMOUNT, "The initial margin that is posted for a derivative today")
    inflation_linked = _Number("instrument", FLAG, "True for a bond whose principal follows an index")
    future = _Number("instrument", FLAG, "True for a listed future")
    restricted = _Number("instrument", FLAG, "True if it can't be sold freely")
    whole = _Number("instrument", FLAG, "True if it is sold in one piece, as a building is")
    lot_size = _Number("instrument", POSITIVE, "The units, or the face amount, in which it is traded")

    counterparty = _Text("holding", TEXT, "The other side of a derivative or a repo")
    margined = _Number("holding", FLAG, "Whether changes in its value are settled in cash each day")
    cleared = _Number("holding", FLAG, "Whether a derivative is cleared, and so owes initial margin")
    pledged = _Number("holding", SHARE, "Share of the position that is pledged")
    loan = _Number("holding", FLAG, "True for borrowed cash")
    dealing_frequency = _Text("holding", Choice(tuple(DEALING_INTERVALS)), "How often a held fund deals")
    notice_days = _Number("holding", DAYS, "The notice period of a held fund, a deposit or a repo")
    gate = _Number("holding", SHARE, "Share of the holding that a held fund pays on one dealing day")
    lock_up_until = _Number("holding", DATE, "The end of a held fund's lock-up")
    look_through = _Text("holding", TEXT, "A held fund's own file, whose positions take its place")
    inside_fund = _Text("holding", TEXT, "The held fund that owns it, and only on whose dealing terms it can be sold")

    # No file gives these.
    table = _Number(_WORKED_OUT, NUMBER, "The place of its file in `Fund.tables`")
    line = _Number(_WORKED_OUT, NUMBER, "Its line in that file")
    key = _Text(_WORKED_OUT, TEXT, "Its id as read, before it was made unique")
    own_id = _Number(_WORKED_OUT, FLAG, "Whether the file gave it an id")
    lots = _Number(_WORKED_OUT, NUMBER, "The count of rows that were added up")
    pool = _Text(_WORKED_OUT, TEXT, "Where several positions share one market's capacity, the id of one of them")
    fx = _Number(_WORKED_OUT, NUMBER, "The fund's currency per unit of the one in which it trades")
    close = _Number(_WORKED_OUT, NUMBER, "Its last price in the market data, in the fund's currency")
    past_maturity = _Number(_WORKED_OUT, FLAG, "Whether its maturity is before the fund's date")
    halted = _Number(_WORKED_OUT, DATE, "If its price history shows no trade of late, that history's last date")
    lent = _Number(_WORKED_OUT, FLAG, "Whether its `pledged` is only a filing's collateral for lent securities")
    days_to_expiry = _Number(_WORKED_OUT, NUMBER, "An option's calendar days from its fund's date to its maturity")
    uncut_duration = _Number(_WORKED_OUT, NUMBER, "Where its duration is cut for prepayments, the one without them")
    uncut_spread_duration = _Number(_WORKED_OUT, NUMBER, "The same for its spread duration")
    maturity_day = _Number(_WORKED_OUT, NUMBER, "The business day of its maturity or put, by its fund's calendar")
    lock_up_day = _Number(_WORKED_OUT, NUMBER, "The business day on which its lock-up ends")
    equity_outstanding = _Number(_WORKED_OUT, NUMBER, "A table's market capitalisation, in the fund's currency")
    judged_by_yield = _Number(_WORKED_OUT, FLAG, "Whether its rating, or its lack of one, is what its yield implies")
    cautious_rating = _Number(_WORKED_OUT, RATING, "What its yield implies with the thresholds at their lowest")
    hopeful_rating = _Number(_WORKED_OUT, RATING, "The same at their highest")
    credit_unknown = _Number(_WORKED_OUT, FLAG, "Whether it is a corporate that has neither a rating nor a spread")
    by_weight = _Number(_WORKED_OUT, FLAG, "Whether its value comes from its weight")

    @property
    def is_remainder(self) -> Mask:
        """The entry that `with_remainder` adds."""
        return np.asarray(self.asset_class == NO_CLASS)

    @property
    def is_property(self) -> Mask:
        """Buildings and infrastructure. Shares in a company that owns them are still shares."""
        return np.asarray(self.says("segment", "property") & self.is_class("other"))

    @property
    def is_whole(self) -> Mask:
        """What is sold in one piece: what says so, and else property."""
        return np.where(self.has("whole"), self.whole == 1, self.is_property)

    @property
    def is_unrated(self) -> Mask:
        """The rows without a rating, or with only the one that lst has put in its place."""
        return ~self.has("rating") | self.has("judged_by_yield", "credit_unknown")

    def says(self, field: str, *wanted: str) -> Mask:
        """The rows on which a text field is one of these, which are in lower case."""
        if field not in self:
            return np.full(self.size, "" in wanted)
        if field not in self._numbered:
            self._numbered[field] = factorize(self.texts(field).tolist())
        numbers, texts = self._numbered[field]
        among = frozenset(wanted)
        return np.asarray(np.array([text.casefold() in among for text in texts], bool)[numbers])

    @cached_property
    def _numbered(self) -> dict[str, tuple[Ints, list[str]]]:
        """For each text field that `says` has gone through: each row's place among its distinct texts, and those."""
        return {}

    def knows(self, field: str) -> bool:
        return field in _COLUMNS

    def take(self, rows: Mask | Ints | slice) -> "Positions":
        """Only these rows."""
        return Positions(*self._taken(rows))

    def with_columns(self, **columns: NDArray[Any]) -> "Positions":
        """The same positions, with these whole columns."""
        self._check(columns)
        changed = Positions(self.size, self.data | columns)
        changed._numbered.update({field: known for field, known in self._numbered.items() if field not in columns})
        return changed

    def with_values(self, field: str, rows: Mask, values: Any) -> "Positions":
        """The same positions, with a field set on some rows from one value or from a whole column."""
        return self.with_columns(**{field: overlay(self, field, rows, values)})

    def with_remainder(self) -> "Positions":
        """The positions, and after them an entry for the part of net assets that they don't explain.

        It has no class and passes no filter. Its value here is 0: a portfolio works that out.
        """
        last: dict[str, Any] = {"id": REMAINDER, "market_value": 0.0, "asset_class": NO_CLASS}
        data = {}
        for field, column in (self.data | {"asset_class": self.asset_class}).items():
            data[field] = np.empty(self.size + 1, column.dtype)
            data[field][:-1] = column
            data[field][-1] = last.get(field, "" if column.dtype == object else np.nan)
        return Positions(self.size + 1, data)

    def _check(self, fields: Iterable[str]) -> None:
        for field in fields:
            if not self.knows(field):
                raise KeyError(f"{field!r} is not a position field")


_COLUMNS = {spec.name: spec for spec in vars(Positions).values() if isinstance(spec, Spec)}
FIELDS = {name: spec for name, spec in _COLUMNS.items() if spec.group != _WORKED_OUT}
FILTER_FIELDS = FIELDS | {"past_maturity": Positions.past_maturity}  # what `where` can test
TEXT_FIELDS = frozenset(name for name, spec in FIELDS.items() if spec.is_text)
IDENTIFIERS = ("id", "ticker", "isin", "cusip", "sedol", "name")
SECURITY_CODES = ("isin", "cusip", "sedol")
# They grow with the holding.
SIZE_FIELDS = ("market_value", "quantity", "face_value", "notional", "weight", "initial_margin", "collateral")


class HasFields(Model):
    """A model with some of the position fields."""

    def given(self) -> dict[str, Any]:
        """The position fields that the file gives. A class of property takes the segment, which becomes the sector."""
        given = {name: value for name, value in self.__dict__.items() if value is not None and name in FIELDS}
        if given.get("asset_class") in PROPERTY_CLASSES:
            if given.get("segment", "property") != "property":
                given.setdefault("sector", given["segment"])
            given |= {"asset_class": "other", "segment": "property"}
        return given


def with_fields(name: str, base: type[HasFields]) -> Any:
    """`base`, extended by every position field that it doesn't define itself."""
    fields: dict[str, Any] = {
        field: (Annotated[Any, spec.kind], Field(default=None, description=spec.meaning))
        for field, spec in FIELDS.items()
        if field not in base.model_fields
    }
    return create_model(name, __base__=base, **fields)


if TYPE_CHECKING:
    Position = HasFields
else:
    Position = with_fields("Position", HasFields)
