"""What a metric is, and what it is measured on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from lst_cli.core.arrays import Floats, largest
from lst_cli.core.formatting import amount, basis_points, count, percent, ratio
from lst_cli.core.provenance import Part
from lst_cli.engine.measures.coverage import Coverage
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.models.scalars import SHARE, Numeric
from lst_cli.result import Unit


class Gauge:
    """One stress case, with the work that several metrics share."""

    def __init__(self, case: Case) -> None:
        self.case = case

    @cached_property
    def coverage(self) -> Coverage:
        """Coverage under the case's own policy."""
        return self.case.coverage()

    @cached_property
    def time_to_liquidity(self) -> float:
        """The first day on which the outflow is covered."""
        return self.coverage.time_to_liquidity()


@dataclass(frozen=True, kw_only=True)
class Metric:
    """A figure on which a limit can be set. Everything that lst knows of it is here."""

    key: str  # as files and tables have it
    name: str  # in a sentence
    meaning: str  # for a reader who is no quant
    measure: Callable[[Gauge], float]  # an `InputError` says why it can't be computed
    is_floor: bool = False  # whether more is better
    unit: Unit = Unit.SHARE
    level: Numeric = SHARE  # what a limit on it may say
    bottleneck: Callable[[Gauge], int | None] = lambda _: None  # the entry that does most to make it worse
    parts: Callable[[Gauge], Floats] | None = None  # each entry's part, if it is a sum over them
    note: Callable[[Fund], Part] = lambda _: None  # what a verdict with a limit on it has to say
    has_terms: bool = False  # whether a limit on it is another limit under another policy or horizon
    is_coverage: bool = False  # whether a breach level on it takes the place of "coverage has to reach 1"
    is_about_data: bool = False  # whether it measures a gap in the data
    is_unstressed: bool = False  # whether it is measured on today's holdings, whatever the scenario

    @property
    def counts_once(self) -> bool:
        """Whether it is one breach, however many scenarios are run."""
        return self.is_about_data or self.is_unstressed

    def harm(self, value: float) -> float:
        """A value, turned so that higher is worse. "Never" is the worst, as is a figure that can't be computed."""
        if math.isnan(value):
            return math.inf
        return -value if self.is_floor else value

    def show(self, value: float) -> str:
        """A value in a sentence."""
        if not math.isfinite(value):
            return "not known" if math.isnan(value) else "unlimited" if self.is_floor else "never"
        if self.unit is Unit.DAYS:
            return count(value, "day") if value == int(value) else f"{value:.4g} days"
        return {Unit.RATIO: ratio, Unit.BP: basis_points, Unit.MONEY: amount}.get(self.unit, percent)(value)


def largest_row(amounts: Floats) -> int | None:
    """The place of the largest amount; None if none is above 0."""
    rows = largest(amounts, 1)
    return int(rows[0]) if rows.size else None
