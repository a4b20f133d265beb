"""The file that gives market-wide series their thresholds."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from lst_cli.models.base import Document, Model
from lst_cli.models.scalars import Choice, Numeric
from lst_cli.models.tables import TableFile

_Level = Annotated[float, Numeric(bare=1e18)]


class Thresholds(Model):
    """The levels at which one series needs attention."""

    worse: Annotated[Literal["high", "low"], Choice(("high", "low"))] = "high"
    warn: _Level | None = None
    breach: _Level | None = None

    @model_validator(mode="after")
    def _levels_in_order(self) -> Self:
        sign = 1 if self.worse == "high" else -1
        if self.warn is not None and self.breach is not None and sign * self.warn > sign * self.breach:
            raise ValueError(f"`warn` must come before `breach` when {self.worse} is worse")
        return self


class IndicatorsFile(Document):
    """A table of series, and thresholds by column."""

    file: TableFile
    series: dict[str, Thresholds] = {}
