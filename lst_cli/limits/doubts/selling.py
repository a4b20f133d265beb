"""The doubts about what can be sold or will repay: what is restricted, halted, in distress, or may be one lump."""

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.funds.assembly.sale_terms import RESTRICTION
from lst_cli.funds.cash_terms import DISTRESSED
from lst_cli.funds.fund import HALTED, Fund
from lst_cli.limits.doubts import Doubt, End, weight_of


def _blocked(fund: Fund) -> Mask:
    is_restriction = np.array([origin == RESTRICTION for origin in fund.origins.known])
    return np.asarray(is_restriction[fund.origins.of("sellable", fund.entries.size)])


def _restricted_at(fund: Fund, end: End) -> Fund:
    if end == "cautious" or "restricted" not in fund.entries:
        return fund
    return fund.with_values("sellable", _blocked(fund), np.ones(fund.entries.size))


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
    return fund.with_values("whole", _may_be_whole(fund), np.ones(fund.entries.size))


DOUBTS = (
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
