"""Initial margin: what clearing houses call for when they raise their rates, or an option's delta grows (ours).

    today = the group's Σ initial_margin, else r · E
    call = max(0, m · (today + r · (E′ − E)) − today)

E is a group's net exposure, E′ the same after the move, r an assumed rate, and m the shock's multiplier.
"""

import re
from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, filled
from lst_cli.core.word_lists import config
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import factorize, map_distinct
from lst_cli.models.position import Positions
from lst_cli.pricing.pricer import is_future
from lst_cli.pricing.pricers import MarketMove

INITIAL_MARGIN = "initial-margin"  # the doubt
_RATE_MULTIPLE = {None: 1.0, "cautious": 2.0, "hopeful": 0.5}


def is_cleared(entries: Positions) -> Mask:
    """The fund's own derivatives that say they are cleared, or else show it."""
    clearing_house = re.compile(config("instruments")["clearing_houses"])
    shown = entries.has("initial_margin") | is_future(entries)
    if "counterparty" in entries:
        shown |= map_distinct(entries.counterparty, lambda name: bool(clearing_house.search(name.lower())), bool)
    cleared = np.where(entries.has("cleared"), entries.cleared == 1, shown)
    return np.asarray(cleared & entries.is_class("derivative") & ~entries.has("inside_fund"))


@dataclass(frozen=True)
class ClearedGroups:
    """The cleared derivatives, in groups of one account, counterparty, underlying and currency."""

    # For each derivative
    rows: Ints
    group: Ints
    years: Floats  # the duration that its exposure is multiplied by; 1 outside rates and credit
    bought: Mask  # options that owe nothing themselves
    amount: Floats  # its exposure today
    # For each group
    account: Ints
    rate: Floats  # r
    stated: Floats  # what is posted today; NaN if none of its derivatives says

    def exposure(self, amounts: Floats) -> Floats:
        """E. Bought options count only where they lessen it."""
        sized = filled(amounts * self.years, 0.0)
        net = np.bincount(self.group, sized * ~self.bought)
        hedges = np.bincount(self.group, np.abs(sized) * (self.bought & (sized * net[self.group] < 0)))
        left = np.abs(net) - hedges
        return np.where(left > TOLERANCE * np.bincount(self.group, np.abs(sized)), left, 0.0)


def cleared_groups(fund: Fund) -> ClearedGroups | None:
    """A fund's groups, worked out once; None if it has nothing cleared."""
    return fund.once("cleared groups", lambda: _cleared_groups(fund)) if fund.pricers.has_derivatives else None


def _cleared_groups(fund: Fund) -> ClearedGroups | None:
    rows = np.flatnonzero(is_cleared(fund.entries))
    if not rows.size:
        return None
    held = fund.entries.take(rows)
    counterparties, currencies = map(str.casefold, held.counterparty), fund.pricers.currencies.own[rows].tolist()
    group, keys = factorize(list(zip(fund.account_of[rows].tolist(), counterparties, held.underlying, currencies)))
    years = np.where(held.underlying == "credit", held.spread_duration, 1.0)
    rates = config("instruments")["initial_margin"]
    is_stated = np.bincount(group, held.has("initial_margin")) > 0
    return ClearedGroups(
        rows=rows,
        group=group,
        years=np.where(held.underlying == "rates", held.duration, years),
        bought=held.is_option & (held.notional > 0),
        amount=fund.pricers.numbers(lambda pricer: pricer.amount())[rows],
        account=np.array([key[0] for key in keys]),
        rate=np.array([float(rates.get(key[2], 0)) for key in keys]) * _RATE_MULTIPLE[fund.ends.get(INITIAL_MARGIN)],
        stated=np.where(is_stated, np.bincount(group, np.abs(filled(held.initial_margin, 0.0))), np.nan),
    )


def initial_margin_calls(fund: Fund, move: MarketMove | None) -> Floats:
    """The call on each of the fund's accounts."""
    groups = cleared_groups(fund) if move else None
    if move is None or groups is None:
        return np.zeros(len(fund.accounts))
    before = after = groups.exposure(groups.amount)
    if fund.pricers.has_options:
        after = groups.exposure(fund.pricers.numbers(lambda pricer: pricer.amount_after(move.market))[groups.rows])
    multiplier = np.zeros(before.size)
    np.maximum.at(multiplier, groups.group, move.market.shocks.on(groups.rows, "initial_margin_multiplier"))
    today = filled(groups.stated, groups.rate * before)
    calls = np.maximum(multiplier * (today + groups.rate * (after - before)) - today, 0.0)
    return np.bincount(groups.account, calls, len(fund.accounts))
