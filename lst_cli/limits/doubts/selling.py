"""The doubts about what can be sold or will repay: what is undated, restricted, halted, in distress, or one lump."""

import re

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.funds.assembly.sale_terms import RESTRICTION
from lst_cli.funds.cash_terms import DISTRESSED
from lst_cli.funds.fund import HALTED, Fund
from lst_cli.limits.doubts import Doubt, End, weight_of
from lst_cli.models.columns import day_number
from lst_cli.models.position import LONGEST_DEPOSIT
from lst_cli.readers.positions.stated_terms import titles

_TERM_DEPOSIT = re.compile(r"(?i)(?!.*overnight).*(\b(time|term|fixed)[ -]deposit|festgeld|termingeld|dépôts? à terme)")


def _blocked(fund: Fund) -> Mask:
    is_restriction = np.array([origin == RESTRICTION for origin in fund.origins.known])
    return np.asarray(is_restriction[fund.origins.of("sellable", fund.entries.size)])


def _restricted_at(fund: Fund, end: End) -> Fund:
    if end == "cautious" or "restricted" not in fund.entries:
        return fund
    return fund.with_values("sellable", _blocked(fund), 1.0)


def _distressed(fund: Fund) -> Mask:
    return fund.cash_terms.distressed if fund.cash_terms else np.zeros(fund.entries.size, bool)


def _distressed_at(fund: Fund, end: End) -> Fund:
    if end == "cautious" or "maturity" not in fund.entries or not _distressed(fund).any():
        return fund
    return fund.with_end(DISTRESSED, end)


def _halted_at(fund: Fund, end: End) -> Fund:
    return fund.with_end(HALTED, end) if end == "hopeful" and fund.halted.any() else fund


def _may_be_whole(fund: Fund) -> Mask:
    """What has no telling class, and takes days to sell."""
    entries = fund.entries
    unsaid = entries.is_class("other") & ~entries.has("whole") & ~entries.is_whole & ~entries.is_bond
    slow = fund.capacity.comes_from("days_to_liquidate") & (entries.days_to_liquidate > 1)
    return np.asarray(unsaid & slow & (entries.market_value > 0))


def _whole_at(fund: Fund, end: End) -> Fund:
    if end == "hopeful" or "days_to_liquidate" not in fund.entries:
        return fund
    return fund.with_values("whole", _may_be_whole(fund), 1.0)


def _undated_deposits(fund: Fund) -> Mask:
    """Cash that is taken as at hand for want of a date: its own, if it is named a term deposit, or else the fund's."""
    entries = fund.entries
    rows = entries.is_class("cash") & (entries.market_value > 0)
    if not rows.any():
        return rows
    rows &= ~entries.has("sellable", "notice_days", "settlement_days", "maturity_day")
    has_term = np.array([bool(_TERM_DEPOSIT.match(title)) for title in titles(entries, rows)], bool)
    ahead = entries.maturity[rows] - day_number(fund.run_date)
    rows[rows] = has_term | (ahead <= LONGEST_DEPOSIT)
    return np.asarray(rows)


def _deposits_at(fund: Fund, end: End) -> Fund:
    if end == "hopeful":
        return fund
    return fund.with_values("sellable", _undated_deposits(fund), 0.0)


DOUBTS = (
    Doubt(
        code="deposits",
        name="when the deposits repay",
        supply="their `maturity`, and the fund's `as_of`",
        weight=lambda fund: weight_of(fund, _undated_deposits(fund)),
        at_end=_deposits_at,
        taken=lambda *_: "deposits count as cash at hand, for want of a date",
        is_gap=True,
    ),
    Doubt(
        code="restricted",
        name="whether what is restricted can be sold or spent",
        supply="`sellable`",
        weight=lambda fund: weight_of(fund, _blocked(fund)),
        at_end=_restricted_at,
        taken=lambda *_: "what is restricted can't be sold or spent",
    ),
    Doubt(
        code=DISTRESSED,
        name="whether the bonds in distress repay",
        supply="a newer `rating` and `price`",
        weight=lambda fund: weight_of(fund, _distressed(fund)),
        at_end=_distressed_at,
        taken=lambda *_: "the bonds in distress don't repay",
    ),
    Doubt(
        code=HALTED,
        name="whether the shares that have stopped trading can be sold",
        supply="newer `market_data`, or their `daily_traded_value`",
        weight=lambda fund: weight_of(fund, fund.halted),
        at_end=_halted_at,
        taken=lambda *_: "the shares that have stopped trading can't be sold",
    ),
    Doubt(
        code="whole",
        name="whether the positions of class `other` can be sold in parts",
        supply="`whole`, or an `asset_class`",
        weight=lambda fund: weight_of(fund, _may_be_whole(fund)),
        at_end=_whole_at,
        taken=lambda *_: "the positions of class `other` can be sold in parts",
    ),
)
