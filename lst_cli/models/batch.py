"""The batch file."""

from typing import Annotated

from pydantic import Field

from lst_cli.models.base import Document, Model, OneOrMany
from lst_cli.models.fund import Assumptions, MarketData
from lst_cli.models.limits import Limit
from lst_cli.models.scalars import Days, Text


class MaxAge(Model):
    """How many weekdays before the run's date the data may be. Older or undated data is stale."""

    holdings: Days | None = None
    market_data: Days | None = None


class BatchFile(Document):
    """Funds, the scenarios to run them under, and their limits."""

    name: Text | None = None
    funds: Annotated[list[Text], OneOrMany] = Field(description="Files, folders or patterns")
    scenarios: Annotated[list[Text], Field(min_length=1), OneOrMany] = ["baseline"]
    market_data: MarketData = []
    assumptions: Assumptions = []
    max_age: MaxAge | None = None
    limits: list[Limit] = []
    out: Text | None = None
    history: Text | None = None
