"""Files of coefficients: HQLA matrices and cost models. In each, the first rule that matches a position counts."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lst_cli.models.base import Document, Model
from lst_cli.models.rules import Filtered
from lst_cli.models.scalars import Amount, Choice, Currency, Numeric, Positive, PositiveShare, Share, Text

_Exponent = Annotated[float, Numeric(positive=True, high=5)]


class Conversion(Filtered):
    """A fixed cash conversion factor, or the three parameters of a risk-sensitive one."""

    ccf: Share | None = None
    selling_speed: Share | None = Field(default=None, description="λ: the share sold a day")
    loss_intensity: Share | None = Field(default=None, description="η: the loss per root day")
    max_drawdown: Share | None = Field(default=None, description="MDD")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = sum(value is not None for value in (self.selling_speed, self.loss_intensity, self.max_drawdown))
        if given != (3 if self.ccf is None else 0):
            raise ValueError("needs either `ccf`, or all of `selling_speed`, `loss_intensity` and `max_drawdown`")
        return self


class SpecificRisk(Model):
    """The haircut for a large or concentrated fund."""

    currency: Currency = "USD"
    size_threshold: Positive
    concentration_threshold: PositiveShare
    size_coefficient: Share
    concentration_coefficient: Share
    cap: Share
    source: Text | None = None


class MatrixFile(Document):
    """Cash conversion factors."""

    name: Text | None = None
    source: Text | None = None
    conservative: bool = Field(default=False, description="Take the drawdown over the whole horizon, not half of it")
    specific_risk: SpecificRisk | None = None
    rules: list[Conversion]


class CostRule(Filtered):
    """`c(x) = fee + a·s + β·σ·x^γ₁` up to the threshold, and with the exponent γ₂ above it."""

    fee: Share = Field(default=0.0, description="Explicit costs: brokerage, taxes")
    spread: Amount = Field(default=1.0, description="a")
    impact: Amount = Field(description="β")
    exponent: _Exponent = Field(default=0.5, description="γ₁")
    threshold: PositiveShare | None = Field(default=None, description="Where the second regime starts")
    exponent_above: _Exponent | None = Field(default=None, description="γ₂")
    against: Annotated[Literal["volume", "outstanding"], Choice(("volume", "outstanding"))] = "volume"
    risk: Annotated[Literal["volatility", "dts"], Choice(("volatility", "dts"))] = "volatility"

    @model_validator(mode="after")
    def _whole_regime(self) -> Self:
        if (self.threshold is None) != (self.exponent_above is None):
            raise ValueError("a second regime needs both `threshold` and `exponent_above`")
        return self


class CostModelFile(Document):
    """Transaction cost coefficients."""

    name: Text | None = None
    source: Text | None = None
    rules: list[CostRule]
