"""The scenario file: a redemption, and shocks on the positions that pass a filter."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, field_validator

from lst_cli.core.formatting import quoted
from lst_cli.models.base import Document
from lst_cli.models.currencies import major
from lst_cli.models.rules import Filtered
from lst_cli.models.scalars import CURRENCY, SHARE, Choice, Day, Multiplier, Numeric, Scalar, Share, Text

FROM_DATA = r"(c?var)([5-9]\d(?:\.\d+)?)|worst|top_1_direct|top_([1-9]\d{0,5})"


class Leaver(NamedTuple):
    """A notice that stands in for a rate of redemption: an amount of money, or an investor who takes all."""

    amount: float | None = None
    investor: str | None = None


RedemptionAsked = float | str | dict[str, float] | Leaver


class _RedemptionKind(Scalar):
    """A rate, a measure of the fund's own flows or investors, or a rate for each investor type."""

    def parse(self, value: Any) -> float | str | dict[str, float]:
        if isinstance(value, dict) and value:
            return {str(kind): SHARE.parse(rate) for kind, rate in value.items()}
        if isinstance(value, str) and value[:1].isalpha():
            if not re.fullmatch(FROM_DATA, value.lower()):
                raise ValueError(
                    f"{quoted(value)} is not a rate such as 20%, nor var99, cvar99, worst, top_1 or top_1_direct"
                )
            return value.lower()
        return SHARE.parse(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["number", "string", "object"]}


Redemption = Annotated[float | str | dict[str, float], _RedemptionKind()]
_Basis = Annotated[Literal["measured", "assumed"], Choice(("measured", "assumed"))]
_Factor = Annotated[float, Numeric(positive=True, high=100)]
_Rise = Annotated[float, Numeric(low=-1, high=1, bare=0.2)]


class _CurrencyOrOther(Scalar):
    def parse(self, value: Any) -> str:
        return "other" if str(value).strip().lower() == "other" else major(CURRENCY.parse(value))


class Shock(Filtered):
    """What happens to some positions. Where shocks overlap, the later one wins, field by field."""

    volume_multiplier: Multiplier | None = None
    spread_multiplier: Multiplier | None = None
    volatility_multiplier: Multiplier | None = None
    price_change: Annotated[float, Numeric(low=-1, high=100, bare=1)] | None = None
    yield_change: _Rise | None = None
    rate_change: _Rise | None = Field(default=None, description="In risk-free rates")
    credit_spread_change: _Rise | None = None
    implied_volatility_multiplier: _Factor | None = Field(default=None, description="On one-month options")
    initial_margin_multiplier: _Factor | None = Field(default=None, description="On cleared derivatives")
    sellable: Share | None = None
    basis: _Basis | None = Field(default=None, description="Whether its figures were measured, or are assumed")


class ScenarioFile(Document):
    """A stress scenario."""

    name: Text | None = None
    description: Text | None = None
    source: Text | None = Field(default=None, description="Where the redemption and other outflows come from")
    redemption: Redemption | None = Field(default=None, description="Default: 20%")
    other_outflows: Share = Field(
        default=0.0, description="Margin calls and other liabilities, as a share of net assets"
    )
    in_kind: Share = Field(default=1.0, description="The most of a redemption that dealers still take in kind")
    horizon: Day | None = Field(default=None, description="Default: from the fund's dealing terms, else 5")
    shocks: list[Shock] = []
    fx: dict[Annotated[str, _CurrencyOrOther()], Annotated[float, Numeric(low=-0.99, high=100, bare=1)]] = Field(
        default={}, description="Each currency's move against a common yardstick; `other` for those not named"
    )
    fx_basis: _Basis | None = Field(default=None, description="Whether the currency moves were measured")
    fx_source: Text | None = Field(default=None, description="Where the currency moves come from")
    max_cost: Share | None = Field(default=None, description="Sell no faster than this cost allows")
    other_outflows_day: Day | None = Field(default=None, description="When the other outflows are due")
    margin_stand_in: bool = Field(default=False, description="The other outflows only stand in for margin calls")
    margin_days: Day = Field(default=1, description="The days over which margin calls and gains are spread")
    rollover: Share = Field(default=1.0, description="The share of each loan that is renewed")

    @field_validator("fx", mode="wrap")
    @classmethod
    def _each_currency_once(cls, given: Any, handler: Callable[[Any], dict[str, float]]) -> dict[str, float]:
        moves = handler(given)
        if len(moves) < len(given):
            raise ValueError("names one currency twice. Case doesn't count, and GBP covers pence")
        return moves
