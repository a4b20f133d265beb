"""The batch file, and the team's log."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from lst_cli.models.base import Model, OneOrMany
from lst_cli.models.fund import Assumptions, MarketData
from lst_cli.models.limits import HasRules
from lst_cli.models.scalars import Date, Days, Numeric, Text

_MOVE = Numeric(low=0, high=100, bare=1)


class MaxAge(Model):
    """How many business days before the run's date the data may be. Older or undated data is stale."""

    holdings: Days | None = None
    market_data: Days | None = None


class MaxChange(Model):
    """How far a fund may move from its last night that was not suspect. A larger move makes it suspect."""

    net_assets: Annotated[float, _MOVE] | None = None
    positions: Annotated[float, _MOVE] | None = Field(default=None, description="The count of positions")


class LogEntry(Model):
    """What somebody has done about a fund, or will have done by the date `due`."""

    date: Date
    fund: Text
    by: Text | None = None
    text: Text
    due: Date | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not self.text:
            raise ValueError("the `text` is blank. Say what is being done")
        if self.due and self.due < self.date:
            raise ValueError(f"is `due` on {self.due}, before its own date of {self.date}")
        return self


class BatchFile(HasRules):
    """Funds, the scenarios to run them under, and their limits."""

    name: Text | None = None
    funds: Annotated[list[Text], OneOrMany] = Field(description="Files, folders or patterns")
    market_data: MarketData = []
    assumptions: Assumptions = []
    max_age: MaxAge | None = None
    max_change: MaxChange | None = None
    log: Text | None = Field(default=None, description="A file in which the team records what it does about breaches")
    out: Text | None = None
    history: Text | None = None
    archive: Text | None = Field(default=None, description="A folder that keeps every input, for `lst replay`")
