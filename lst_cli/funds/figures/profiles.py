"""A case's liquidity profiles, as regulators ask for them."""

from typing import NamedTuple

from lst_cli.core.arrays import Floats, Ints, at_least
from lst_cli.engine.measures.buckets import (
    calendar_values,
    highly_liquid_pledged,
    investor_shares,
    millionths,
    sec_values,
    unencumbered_cash,
)
from lst_cli.funds.stress.case import Case
from lst_cli.models.position import DEALING_INTERVALS

SEC_ILLIQUID_LIMIT = 0.15  # of net assets


class CalendarProfile(NamedTuple):
    """For AIFMD Annex IV and Form PF. The seven buckets are in millionths, and add up exactly."""

    assets: Ints
    investors: Ints | None  # None without dealing terms
    cash: float  # unencumbered, in money


class SecProfile(NamedTuple):
    """For Rule 22e-4, at a trade of one share of each position."""

    trade_size: float
    weights: Floats  # the four classes, as shares of net assets, to a millionth
    highly_liquid: float  # of net assets
    illiquid: float  # of net assets
    pledged: float  # of what is highly liquid

    @property
    def over_limit(self) -> bool:
        """Whether more is illiquid than the rule allows."""
        return not at_least(SEC_ILLIQUID_LIMIT, self.illiquid)


def calendar_profile(case: Case) -> CalendarProfile:
    """How soon the assets turn into cash, and how soon investors can have it."""
    investors = None
    if dealing := case.fund.terms.timing:
        delay = dealing.notice_days + dealing.settlement_days
        most = case.fund.terms.most_per_dealing_day
        investors = millionths(investor_shares(DEALING_INTERVALS[dealing.frequency], delay, most))
    return CalendarProfile(millionths(calendar_values(case.portfolio)), investors, unencumbered_cash(case.portfolio))


def sec_profile(case: Case, trade_size: float) -> SecProfile:
    """The rule's four classes."""
    values = sec_values(case.portfolio, trade_size)
    highly_liquid, *_, illiquid = (values / case.portfolio.net_assets).tolist()
    weights = (values / case.portfolio.net_assets).round(6)
    return SecProfile(trade_size, weights, highly_liquid, illiquid, highly_liquid_pledged(case.portfolio, trade_size))
