"""Doubts: what the files don't say, and lst fills in (ours).

A fund as it is loaded has the central reading of each, which is the most likely. Each module here lists some doubts in
`DOUBTS`, and needs to be named nowhere else. An end changes the fund that it is given, and never builds it again from
its files: that fund may have been scaled or traded, or have other doubts at an end already.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.bundled import modules_of
from lst_cli.funds.fund import End as End
from lst_cli.funds.fund import Fund
from lst_cli.limits.gauge import Metric

ENDS: tuple[End, ...] = ("cautious", "hopeful")


@dataclass(frozen=True, kw_only=True, eq=False)
class Doubt:
    """One thing that the files leave unsaid."""

    code: str
    name: str  # in a sentence, such as "how long sales take to settle"
    supply: str | Callable[[Fund], str]  # the field or the file that would settle it
    weight: Callable[[Fund], float]  # the share of net assets that it touches
    at_end: Callable[[Fund, End], Fund]  # the fund with it at one end: the same object, if that changes nothing
    taken: Callable[[Fund, End], str]  # what is taken for granted, as against that end: "sales settle in two days"
    is_gap: bool = False  # nothing bounds it, so a status that it turns is not known at all
    may_cut_both_ways: Callable[[Metric], bool] = lambda _: False  # whether its cautious end can better that metric

    def supply_for(self, fund: Fund) -> str:
        """What would settle it in this fund."""
        return self.supply if isinstance(self.supply, str) else self.supply(fund)


@cache
def known_doubts() -> tuple[Doubt, ...]:
    """Every doubt, in the order in which they are applied."""
    return tuple(doubt for module in modules_of(__name__) for doubt in module.DOUBTS)


def with_ends(fund: Fund, ends: Mapping[Doubt, End]) -> Fund:
    """The fund with some doubts at an end. If that changes nothing, it is the same object."""
    for doubt, end in ends.items():
        fund = doubt.at_end(fund, end)
    return fund


def without_gaps(ends: Mapping[Doubt, End]) -> dict[Doubt, End]:
    """The ends of those doubts that something bounds."""
    return {doubt: end for doubt, end in ends.items() if not doubt.is_gap}


def all_at(fund: Fund, end: End) -> Fund:
    """The fund with every doubt at one end. A gap stays a gap at the hopeful end."""
    ends = dict.fromkeys(known_doubts(), end)
    return with_ends(fund, ends if end == "cautious" else without_gaps(ends))


def weight_of(fund: Fund, rows: Mask) -> float:
    """The size of some entries, long or short, as a share of net assets."""
    return float(np.abs(fund.entries.market_value[rows]).sum()) / fund.net_assets
