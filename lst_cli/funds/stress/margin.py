"""Variation margin: which changes in value are settled in cash, with whom, and what is posted in its place (ours)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, divide
from lst_cli.core.word_lists import config
from lst_cli.engine.portfolio import Portfolio
from lst_cli.funds.accounts import Account
from lst_cli.funds.filters import matches
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import Texts, factorize
from lst_cli.models.ratings import RATING
from lst_cli.models.rules import Condition
from lst_cli.pricing.pricer import is_future

NETTING, COLLATERAL = "netting", "collateral"  # the doubts
INITIAL = "(initial margin)"  # in place of a counterparty, for the calls of all the clearing houses
PLEDGED = "pledged"  # in place of a counterparty, for the fall in the value of what is pledged


class NetChange(NamedTuple):
    """The change in value with one counterparty of one account, in money. A loss is a call."""

    account: Account
    counterparty: str  # for positions that name none, what they have in common, as in `(none: futures)`
    change: float
    initial_margin: float = 0.0  # which is called for and is no loss

    @property
    def call(self) -> float:
        """What the counterparty calls for."""
        return max(0.0, -self.change) + self.initial_margin


@dataclass(frozen=True)
class MarginTerms:
    """What is margined and with whom, as far as that is known before any scenario. Masks are for each entry."""

    always: Mask
    if_losing: Mask  # currency derivatives that don't say
    never: Mask  # derivatives that say they are not
    hedges: Mask  # bought options that don't say, whose gains offset the loss on sold ones
    sold: Mask  # sold options
    rows: Ints  # those of the first four
    party: Ints  # for each of `rows`, a number for its netting set: its account and counterparty
    parties: list[tuple[int, str]]  # for each such number, the account's place and the counterparty's name

    def margined(self, change: Floats) -> Mask:
        """Currency derivatives that don't say are margined only where, with one counterparty, they lose together."""
        margined, unsaid = self.always.copy(), self.if_losing[self.rows]
        if unsaid.any():
            margined[self.rows] |= unsaid & (self.netted(change, self.if_losing) < 0)[self.party]
        return margined

    def settled(self, change: Floats, margined: Mask) -> Floats:
        """The part of each change that is settled in cash.

        With one counterparty, the gains on bought options are settled as far as they meet the net loss on sold ones.
        """
        settled = np.where(margined, change, 0.0)
        if self.hedges.any():
            gains = np.maximum(change, 0.0) * self.hedges
            offered = self.netted(gains, self.hedges)
            used = np.clip(-self.netted(settled, self.sold), 0.0, offered)
            settled[self.rows] += gains[self.rows] * divide(used, offered, 0.0)[self.party]
        return settled

    def netted(self, change: Floats, chosen: Mask) -> Floats:
        """The changes of some entries, added up for each of `parties`. Those that cancel leave 0, and no noise."""
        changes = change[self.rows] * chosen[self.rows]
        net = np.bincount(self.party, changes, len(self.parties))
        gross = np.bincount(self.party, np.abs(changes), len(self.parties))
        return np.where(np.abs(net) > TOLERANCE * gross, net, 0.0)


def margin_terms(fund: Fund) -> MarginTerms:
    """A fund's terms, worked out once."""
    return fund.once("margin terms", lambda: _margin_terms(fund))


def _margin_terms(fund: Fund) -> MarginTerms:
    entries, pricers = fund.entries, fund.pricers
    margined = pricers.where(lambda pricer: pricer.margined())
    if_losing = margined & pricers.where(lambda pricer: pricer.margined_only_if_losing())
    never = pricers.where(lambda pricer: pricer.settles_at_maturity()) & ~entries.has("inside_fund")
    option = entries.is_option & entries.has("underlying")
    hedges, sold = option & (entries.notional > 0) & ~entries.has("margined"), option & (entries.notional < 0)
    hedges &= bool(sold.any())
    rows = np.flatnonzero(margined | never | hedges)
    names = _netting_sets(fund, rows).tolist()
    party, keys = factorize(list(zip(fund.account_of[rows].tolist(), map(str.casefold, names))))
    first = np.unique(party, return_index=True)[1]
    parties = [(key[0], names[place]) for key, place in zip(keys, first.tolist())]
    return MarginTerms(margined & ~if_losing, if_losing, never, hedges, sold, rows, party, parties)


def _netting_sets(fund: Fund, rows: Ints) -> Texts:
    """The name under which each of some entries nets: its counterparty.

    Of those without one, the futures net together, and the others only within one underlying.
    """
    entries, end = fund.entries, fund.ends.get(NETTING)
    names = entries.counterparty[rows]
    nameless = names == ""
    if not nameless.any():
        return names
    if end == "cautious":
        kinds = entries.id[rows]
    else:
        kinds = np.where(is_future(entries)[rows], "futures", entries.underlying[rows])
    if end == "hopeful" or len(set(kinds[nameless])) == 1:
        names[nameless] = "(none)"
    else:
        names[nameless] = [f"(none: {kind or 'others'})" for kind in kinds[nameless]]
    return names


def post_collateral(
    fund: Fund, account: Account, portfolio: Portfolio, free: Floats, calls: float, net_assets: float
) -> float:
    """Meet an account's calls by posting, and return how much of them that meets, after haircuts.

    Each rule in turn takes the same share of its positions' free value, which comes off `free`. `net_assets` are the
    account's after the move.
    """
    stated, end = account.terms.margin.collateral, fund.ends.get(COLLATERAL)
    if stated is not None:
        rules = [(_postable(fund, rule.where), rule.haircut) for rule in stated]
    else:
        rules = [] if end == "cautious" else _default_rules(fund)
        if rules and end != "hopeful":
            calls = min(calls, float(config("instruments")["default_collateral"]["limit"]) * max(net_assets, 0.0))
    owed = calls
    for eligible, haircut in rules:
        rows = account.rows[eligible[account.rows]]
        worth = float((free[rows] * portfolio.value[rows]).sum()) * (1 - haircut)
        if owed > 0 and worth > 0:
            free[rows] *= 1 - min(owed / worth, 1.0)
            owed = max(owed - worth, 0.0)
    return calls - owed


def postable_by_default(fund: Fund) -> Mask:
    """The entries that are taken to be postable, in the accounts that don't say what is."""
    postable = np.zeros(fund.entries.size, bool)
    for eligible, _ in _default_rules(fund):
        postable |= eligible
    for account in fund.accounts:
        if account.terms.margin.collateral is not None:
            postable[account.rows] = False
    return postable


def _default_rules(fund: Fund) -> list[tuple[Mask, float]]:
    """The best government bonds, and then the best covered and agency mortgage bonds, each with its haircut."""

    def find() -> list[tuple[Mask, float]]:
        entries, terms = fund.entries, config("instruments")["default_collateral"]
        good = _postable(fund, ()) & entries.is_bond & (entries.market_value > 0)
        good &= entries.rating <= RATING.parse(terms["rating"])
        sovereign = good & entries.is_class("sovereign") & ~entries.says("segment", "municipal")
        covered = good & entries.says("segment", "covered", "agency_mbs") & ~sovereign
        return [(sovereign, float(terms["sovereign_haircut"])), (covered, float(terms["covered_haircut"]))]

    return fund.once("default collateral", find) if "rating" in fund.entries else []


def _postable(fund: Fund, where: tuple[Condition, ...]) -> Mask:
    def find() -> Mask:
        entries = fund.entries
        own = (entries.restricted != 1) & ~entries.is_class("derivative") & ~entries.has("inside_fund")
        return np.asarray(matches(entries, where) & own)

    return fund.once(("postable", where), find)
