"""The ways of selling in words, for a reader who is no quant; their days; and the swing factors of their costs."""

from collections.abc import Sequence

from lst_cli.engine.policies import Policy
from lst_cli.funds.stress.case import Case
from lst_cli.result import Table, Unit

POLICY_WORDS: dict[Policy, str] = {
    "waterfall": "sells the most liquid assets first, as fast as the market allows",
    "pro-rata": "sells the same share of every position, just enough to pay",
    "optimal-pro-rata": "sells the largest equal share of every position that can be sold in time",
    "cash-first": "spends its cash, then sells the same share of every position, just enough to pay",
}
MANNER: dict[Policy, str] = {
    "waterfall": "selling the most liquid first",
    "pro-rata": "keeping the weights",
    "optimal-pro-rata": "selling the largest even slice",
    "cash-first": "spending cash first",
}


def mostly_lacks_volumes(case: Case) -> bool:
    """Whether too little of a fund has volumes for the cost of a sale, or the size of a remedy, to mean anything."""
    return case.no_data_weight > 0.5


def some_days(horizon: int) -> list[int]:
    """The days of a long horizon that are worth a row on a screen."""
    marks = range(1, horizon) if horizon <= 12 else (1, 2, 3, 5, 10, 20, 40, 60, 130, 260, 1000)
    return [*(day for day in marks if day < horizon), horizon]


def tiers_table(tiers: Sequence[tuple[str, float, float, int]]) -> Table:
    """The swing factor at each size of redemption, in each market."""
    units = {"scenario": Unit.TEXT, "redemption": Unit.SHARE, "swing_factor": Unit.BP, "days": Unit.DAYS}
    return Table.of("calibration", "The factor that covers the fund's own costs", units, tiers)
