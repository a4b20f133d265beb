"""What a fund file, or a filing, says of a money-market fund."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from lst_cli.models.base import Model
from lst_cli.models.scalars import Choice, Numeric

EU_TYPES = ("cnav", "lvnav", "short-vnav", "standard-vnav")
US_TYPES = ("us-government", "us-prime", "us-tax-exempt")
SHADOW_PRICE = Numeric(low=0.5, high=1.5, bare=1.5)


class MoneyMarket(Model):
    """A money fund's type, which is its regime, and its price."""

    type: Annotated[str, Choice((*EU_TYPES, *US_TYPES))]
    retail: bool = Field(default=False, description="True for a US fund that only natural persons may hold")
    shadow_price: Annotated[float, SHADOW_PRICE] = Field(
        default=1.0, description="The market value of a share over its stable price"
    )

    @property
    def is_us(self) -> bool:
        """Whether it is under Rule 2a-7, and not the EU's regulation."""
        return self.type in US_TYPES

    @model_validator(mode="after")
    def _retail_is_american(self) -> Self:
        if self.retail and not self.is_us:
            raise ValueError("`retail` is for US types. An EU fund's retail investors go in its register, `investors`")
        return self
