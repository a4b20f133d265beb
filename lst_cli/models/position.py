"""The fields of a position. YAML, table columns, `where` filters and rules all take them from here."""

from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import Field, create_model

from lst_cli.models.base import Model
from lst_cli.models.ratings import RATING
from lst_cli.models.scalars import (
    AMOUNT,
    CURRENCY,
    DATE,
    DAYS,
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
ASSET_CLASSES = ("cash", "equity", "sovereign", "corporate", "securitized", "fund", "derivative", "other")
BOND_CLASSES = ("sovereign", "corporate", "securitized")
ASSET_CLASS = Choice(ASSET_CLASSES)
_SPREAD = Numeric(low=0, high=1, bare=0.5)


class Spec(NamedTuple):
    """One field: its group, the kind of value it holds, and what it means."""

    group: str
    kind: Scalar
    meaning: str


FIELDS = {
    "id": Spec("identity", TEXT, "The position's name in all output"),
    "name": Spec("identity", TEXT, "The security's name"),
    "ticker": Spec("identity", TEXT, "Its exchange symbol"),
    "isin": Spec("identity", TEXT, "Its ISIN"),
    "cusip": Spec("identity", TEXT, "Its CUSIP"),
    "sedol": Spec("identity", TEXT, "Its SEDOL"),
    "issuer": Spec("identity", TEXT, "Who issued it"),
    "market_value": Spec("size", NUMBER, "Value in the fund's currency; negative for a short"),
    "quantity": Spec("size", NUMBER, "Units held"),
    "price": Spec("size", AMOUNT, "Price of a unit, or per 100 of face value"),
    "multiplier": Spec("size", POSITIVE, "Contract size"),
    "face_value": Spec("size", NUMBER, "Face amount of a bond"),
    "notional": Spec("size", NUMBER, "Signed exposure of a derivative, in the fund's currency"),
    "weight": Spec("size", Numeric(low=-100, high=100, bare=3), "Share of net assets"),
    "currency": Spec("size", CURRENCY, "The currency in which it trades"),
    "daily_limit": Spec("capacity", AMOUNT, "Units that can be sold in a day"),
    "daily_volume": Spec("capacity", AMOUNT, "Units that the market trades in a day"),
    "daily_traded_value": Spec("capacity", AMOUNT, "Value that the market trades in a day"),
    "outstanding": Spec("capacity", AMOUNT, "Face amount of the whole issue"),
    "turnover": Spec("capacity", SHARE, "Share of the issue that trades in a day"),
    "days_to_liquidate": Spec("capacity", POSITIVE, "Days to sell the whole position"),
    "participation": Spec("capacity", POSITIVE_SHARE, "Share of a day's volume that the fund can take"),
    "settlement_days": Spec("capacity", DAYS, "Days from trade to cash"),
    "sellable": Spec("capacity", SHARE, "Share of the position that can be sold at all"),
    "half_spread": Spec("risk", _SPREAD, "Half the bid-ask spread"),
    "bid_ask_spread": Spec("risk", _SPREAD, "The whole bid-ask spread"),
    "volatility": Spec("risk", VOLATILITY, "Annual volatility"),
    "duration": Spec("risk", Numeric(low=-1000, high=1000), "Modified duration, in years"),
    "dts": Spec("risk", Numeric(low=-100, high=100, bare=5), "Duration times spread"),
    "maturity": Spec("risk", DATE, "Maturity date"),
    "asset_class": Spec("class", ASSET_CLASS, "Asset class"),
    "segment": Spec("class", TEXT, "Free text, such as small_cap"),
    "sector": Spec("class", TEXT, "Sector"),
    "country": Spec("class", TEXT, "Country"),
    "rating": Spec("class", RATING, "Credit rating"),
}
IDENTIFIERS = ("id", "ticker", "isin", "cusip", "sedol", "name")
SECURITY_CODES = ("isin", "cusip", "sedol")
TEXT_FIELDS = frozenset(name for name, spec in FIELDS.items() if spec.kind in (TEXT, CURRENCY))


class HasFields(Model):
    """A model with some of the position fields."""

    def given(self) -> dict[str, Any]:
        """The position fields that the file gives."""
        return {name: value for name, value in self.__dict__.items() if value is not None and name in FIELDS}


def with_fields(name: str, base: type[HasFields]) -> Any:
    """`base`, extended by every position field."""
    fields: dict[str, Any] = {
        field: (Annotated[Any, spec.kind], Field(default=None, description=spec.meaning))
        for field, spec in FIELDS.items()
    }
    return create_model(name, __base__=base, **fields)


if TYPE_CHECKING:
    Position = HasFields
else:
    Position = with_fields("Position", HasFields)
