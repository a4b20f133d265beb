"""A money-market fund's positions: what their terms imply where the files are silent."""

import numpy as np

from lst_cli.core.arrays import Mask, divide, filled
from lst_cli.funds.assembly.capacity import CAPACITY_FIELDS
from lst_cli.funds.assembly.origins import Filling, Origin
from lst_cli.models.columns import map_distinct
from lst_cli.models.money_market import MoneyMarket
from lst_cli.models.position import Positions
from lst_cli.readers.positions.stated_terms import instrument_words

WEEK = 5  # business days
_MONEY_FUND_SETTLEMENT = 2.0  # business days; an assumption
_BY_SHARE = Origin("weekly_tradable", assumed=True, rule="the pace of its weekly tradable share")
_BY_RULE = Origin("Rule 2a-7", assumed=True, rule="a Treasury sells in a day")


def is_money_fund(positions: Positions) -> Mask:
    """Units of other money funds."""
    return np.asarray(positions.is_class("cash", "fund") & positions.says("segment", "money_fund"))


def fill_blanks(work: Filling, terms: MoneyMarket) -> None:
    """Once the markets' cycles are in."""
    _spell_segments(work)
    _fill_settlement(work)
    _fill_paces(work, terms)


def _spell_segments(work: Filling) -> None:
    """Cash in a segment such as `Reverse Repo` or `MMF` is no deposit."""
    for segment in ("money_fund", "reverse_repo"):
        phrases, positions = instrument_words(segment), work.positions
        rows = positions.is_class("cash", "fund") & map_distinct(positions.segment, phrases.within, bool)
        work.positions = positions.with_columns(segment=np.where(rows, segment, positions.segment))


def _fill_settlement(work: Filling) -> None:
    """Units of another money fund are not cash at hand."""
    blank = is_money_fund(work.positions) & ~work.positions.has("settlement_days", "maturity")
    if blank.any():
        origin = work.add_origin(Origin("the usual terms of a money fund", assumed=True))
        work.fill("settlement_days", blank, _MONEY_FUND_SETTLEMENT, origin)
        work.notes.append(f"Units of {work.names(blank)} are taken to pay in {_MONEY_FUND_SETTLEMENT:g} days.")


def _fill_paces(work: Filling, terms: MoneyMarket) -> None:
    """Give a pace of sale to the bonds that have no capacity, where `weekly_tradable` or Rule 2a-7 implies one."""
    positions = work.positions
    silent = positions.is_bond & ~positions.has(*CAPACITY_FIELDS) & (positions.past_maturity != 1)
    selling_days = WEEK - filled(positions.settlement_days, 0.0)
    by_share = silent & (positions.weekly_tradable > 0) & (selling_days > 0)
    if by_share.any():
        days = divide(selling_days, positions.weekly_tradable, np.nan)
        work.fill("days_to_liquidate", by_share, days, work.add_origin(_BY_SHARE))
        work.notes.append("A bond without volumes is taken to sell at the pace of its weekly tradable share.")
    treasuries = silent & positions.says("segment", "treasury") & ~positions.has("weekly_tradable")
    treasuries &= positions.restricted != 1
    if terms.is_us and treasuries.any():
        work.fill("days_to_liquidate", treasuries, 1.0, work.add_origin(_BY_RULE))
        work.notes.append("A Treasury without volumes is taken to sell in a day, as Rule 2a-7 takes it.")


def with_notice(positions: Positions) -> Positions:
    """The positions with each term deposit or repo repaid at its notice, if that comes first."""
    on_notice = positions.is_class("cash") & (positions.market_value > 0) & ~is_money_fund(positions)
    on_notice &= positions.notice_days < positions.maturity_day
    return positions.with_values("maturity_day", on_notice, np.maximum(positions.notice_days, 1))
