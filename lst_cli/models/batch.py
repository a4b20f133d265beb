"""The batch file."""

from typing import Annotated

from pydantic import Field

from lst_cli.models.base import Model, OneOrMany
from lst_cli.models.fund import Assumptions, MarketData
from lst_cli.models.limits import HasRules
from lst_cli.models.scalars import Days, Numeric, Text

_MOVE = Numeric(low=0, high=100, bare=1)


class MaxAge(Model):
    """How many business days before the run's date the data may be. Older or undated data is stale."""

    holdings: Days | None = None
    market_data: Days | None = None


class MaxChange(Model):
    """How far a fund may move from its last night that was not suspect. A larger move makes it suspect."""

    net_assets: Annotated[float, _MOVE] | None = None
    positions: Annotated[float, _MOVE] | None = Field(default=None, description="The count of positions")


class BatchFile(HasRules):
    """Funds, the scenarios to run them under, and their limits."""

    name: Text | None = None
    funds: Annotated[list[Text], OneOrMany] = Field(description="Files, folders or patterns")
    market_data: MarketData = []
    assumptions: Assumptions = []
    max_age: MaxAge | None = None
    max_change: MaxChange | None = None
    out: Text | None = None
    history: Text | None = None
    archive: Text | None = Field(default=None, description="A folder that keeps every input, for `lst replay`")
