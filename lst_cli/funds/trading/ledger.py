"""The fund after a share of some trades (ours).

Trades are paid from and into cash, at no cost, so net assets stay. They apply to the finished fund, after its
overrides, and each security's capacity stays what it is in money. What is pledged or can't be sold stays so in money.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, at_least, divide, filled
from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.provenance import Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.resizing import in_same_markets
from lst_cli.funds.trading.orders import Order, Proposal, holding_also
from lst_cli.models.columns import encode, stack, text_array
from lst_cli.models.position import Positions

NEW_ACCOUNT = "(cash for trades)"
_HALF_CENT = 0.005  # by which a sale may miss the whole position, since people type amounts to the cent


@dataclass(frozen=True, eq=False)
class Ledger:
    """A list of trades laid over a fund. Arrays are in money, in the shape of `widened.entries`."""

    fund: Fund
    widened: Fund  # the fund with a row for each new security, and one for cash if it had none to use
    held: Floats  # each value before the trades
    traded: Floats  # the change in it, cash aside
    notional_traded: Floats  # the change in a derivative's exposure; NaN where that moves with its value
    is_new: Mask
    provenance: Provenance

    @property
    def is_traded(self) -> Mask:
        """The entries whose value or exposure changes."""
        has_exposure = self.is_new & self.widened.entries.has("notional")
        return np.asarray((self.traded != 0) | ~np.isnan(self.notional_traded) | has_exposure)

    @cached_property
    def net_purchase(self) -> float:
        """What the whole list takes from cash. A TBA is not yet paid for, so it neither takes cash nor raises any."""
        return float(self.traded[~is_tba(self.widened.entries)].sum())

    @cached_property
    def usable_cash(self) -> float:
        """The cash that is free before the trades, less any overdraft."""
        balances = np.where(self.held > 0, self.free, self.held)
        return float(balances[_is_balance(self.widened)].sum())

    @property
    def overdraft(self) -> float:
        """What the whole list leaves overdrawn, if it takes more than the free cash."""
        is_short = self.net_purchase > 0 and not at_least(self.usable_cash, self.net_purchase)
        return self.net_purchase - self.usable_cash if is_short else 0.0

    @cached_property
    def free(self) -> Floats:
        """The part of each value that could be sold or spent before the trades."""
        return np.asarray(np.maximum(self.held, 0) * _free_share(self.widened.entries))

    def after(self, share: float = 1.0) -> Fund:
        """The fund after that share of every trade."""
        if share == 0:
            return self.fund
        entries = self.widened.entries
        value = self.held + share * self.traded - self._paid(share * self.net_purchase)
        factors = divide(value * np.sign(entries.market_value), np.abs(entries.market_value), 1.0)
        factors[self.is_new & (entries.market_value == 0)] = share
        by_notional = ~np.isnan(self.notional_traded)
        notional = filled(entries.notional, 0.0) + share * filled(self.notional_traded, 0.0)
        factors[by_notional] = divide(notional * np.sign(entries.notional), np.abs(entries.notional), 1.0)[by_notional]
        fund = in_same_markets(self.widened, factors, self.fund.net_assets)
        changed = fund.entries.with_columns(market_value=value, weight=value / fund.net_assets)
        if by_notional.any():
            changed = changed.with_values("notional", by_notional, notional)
        return self._with_remainder_kept(replace(fund, entries=self._still_locked(changed)))

    def _with_remainder_kept(self, fund: Fund) -> Fund:
        """The remainder is net assets less the long positions, so what is bought on an overdraft would displace it."""
        remainder = float(self.fund.portfolio.value[self.fund.entries.is_remainder].sum())
        if not remainder or not self.overdraft or at_least(float(fund.portfolio.value[-1]), remainder):
            return fund
        return replace(fund, entries=fund.entries.with_values("market_value", fund.entries.is_remainder, remainder))

    def _paid(self, amount: float) -> Floats:
        """What each balance pays: the soonest available first. The main account takes proceeds, and any overdraft."""
        paid, order = np.zeros(self.held.size), self._balances
        free = self.free[order]
        paid[order] = np.clip(amount - (np.cumsum(free) - free), 0, free)
        paid[self._main_account] += amount - paid.sum()
        return paid

    @cached_property
    def _balances(self) -> Ints:
        entries, rows = self.widened.entries, np.flatnonzero(_is_balance(self.widened))
        foreign, days = _is_foreign(self.widened)[rows], filled(entries.settlement_days[rows], 0.0)
        return np.asarray(rows[np.lexsort((-self.held[rows], foreign, days))])

    @cached_property
    def _main_account(self) -> int:
        plain = _is_plain_account(self.widened) | (self.widened.entries.id == NEW_ACCOUNT)
        return int(self._balances[plain[self._balances]][0])

    def _still_locked(self, entries: Positions) -> Positions:
        """A sale takes from the free part alone. What is bought is not pledged, but is as sellable as the rest."""
        moved = (self.held > 0) & (entries.market_value != self.held)
        growth = divide(self.held, entries.market_value, 0.0)
        if "pledged" in entries:
            entries = entries.with_values("pledged", moved, np.minimum(entries.pledged * growth, 1.0))
        if "sellable" in entries:
            sellable = np.maximum(1 - (1 - entries.sellable) * growth, 0.0)
            entries = entries.with_values("sellable", moved & (growth > 1), sellable)
        return entries


def is_tba(entries: Positions) -> Mask:
    """The mortgage pools that are bought forward."""
    return np.asarray(entries.segment == "tba")


def open_ledger(fund: Fund, proposal: Proposal) -> Ledger:
    """Net the orders by position, and refuse those that can't be done."""
    widened = _widened(fund, proposal.new)
    entries = widened.entries
    place_of = {name: place for place, name in enumerate(entries.id.tolist())}
    old = np.array([place_of[name] for name in fund.entries.id.tolist()])
    held, is_new = np.zeros(entries.size), np.ones(entries.size, bool)
    held[old], is_new[old] = fund.entries.market_value, False
    traded, notional = np.zeros(entries.size), np.full(entries.size, np.nan)
    if proposal.new:
        traded[[place_of[name] for name in proposal.new.id]] = proposal.new.market_value
    is_cash, derivative = _is_balance(widened) & ~is_new, entries.is_class("derivative")
    asked: dict[int, Order] = {}
    for order in proposal.orders:
        rows = np.array([place_of[name] for name in order.ids])
        shares = _shares(held[rows])
        traded[rows] += order.value * shares
        if not np.isnan(order.notional) and derivative[rows].all():
            notional[rows] = filled(notional[rows], 0.0) + order.notional * shares
        asked |= dict.fromkeys(rows.tolist(), order)
    notes = ["Rows for cash are left out: cash moves with the other trades."] if traded[is_cash].any() else []
    traded[is_cash] = 0.0
    whole = (traded != 0) & (np.abs(held + traded) <= _HALF_CENT) & ~is_new
    traded[whole] = -held[whole]
    ledger = Ledger(fund, widened, held, traded, notional, is_new, proposal.provenance + notes)
    free = ledger.free
    faults = (_fault(ledger, row, order, float(free[row]), bool(derivative[row])) for row, order in asked.items())
    raise_problems(list(dict.fromkeys(filter(None, faults))))
    return ledger


def _widened(fund: Fund, new: Positions | None) -> Fund:
    added = [new] if new else []
    if not _is_plain_account(fund).any():
        account = {"id": text_array([NEW_ACCOUNT]), "key": text_array([NEW_ACCOUNT]), "fx": np.ones(1)}
        account |= {"market_value": np.zeros(1), "asset_class": np.array([encode("asset_class", "cash")])}
        added.append(Positions(1, account))
    if not added:
        return fund
    rows = stack(added)
    widened = holding_also(fund, Positions(rows.size, rows.data))
    fresh = [one for one in widened.warnings if one.code != "net-assets-gap"]  # the rows are not yet paid for
    return replace(widened, provenance=fund.provenance + fresh)


def _shares(lots: Floats) -> Floats:
    """How a trade is spread over the lots of one security: by value, and over the long ones if there are any."""
    sizes = np.maximum(lots, 0) if lots.max() > 0 else np.abs(lots)
    return np.asarray(sizes / sizes.sum() if sizes.any() else np.full(lots.size, 1 / lots.size))


def _fault(ledger: Ledger, row: int, order: Order, free: float, is_derivative: bool) -> Problem | None:
    entries, held, traded = ledger.widened.entries, float(ledger.held[row]), float(ledger.traded[row])
    name = entries.id[row]
    if traded == 0 or not np.isnan(ledger.notional_traded[row]):
        return None
    if is_derivative:
        closes = held * traded < 0 and abs(traded) <= abs(held)
        adds_to_option = min(held, traded) > 0 and (entries.option[row] == 1 or not np.isnan(entries.delta[row]))
        if not closes and not adds_to_option:
            message = f"{name} is a derivative worth {held:,.2f}, and a value alone doesn't say how much is traded"
            return order.place.problem(message, "Give the trade's `notional` beside its value, in a file of trades.")
    elif traded < 0 and -traded > max(held, 0):
        return order.place.problem(f"sells {-traded:,.2f} of {name}, but the fund holds {held:,.2f}")
    if traded < 0 and -traded > free + _HALF_CENT:
        message = f"sells {-traded:,.2f} of {name}, but only {free:,.2f} of the {held:,.2f} held is free to be sold"
        return order.place.problem(message, "The rest is pledged, or not `sellable`.")
    return None


def _free_share(entries: Positions) -> Floats:
    return np.asarray(np.minimum(filled(entries.sellable, 1.0), 1 - filled(entries.pledged, 0.0)))


def _is_balance(fund: Fund) -> Mask:
    """Cash at hand and overdrafts: no deposit, and no loan."""
    entries = fund.entries
    is_loan = (entries.market_value < 0) & (entries.has("maturity") | (entries.loan == 1))
    return np.asarray(fund.portfolio.cash & ~is_loan)


def _is_foreign(fund: Fund) -> Mask:
    return np.asarray(fund.entries.has("currency") & (fund.entries.currency != fund.currency))


def _is_plain_account(fund: Fund) -> Mask:
    """The balances in the fund's own currency that are wholly free."""
    entries = fund.entries
    return np.asarray(_is_balance(fund) & ~_is_foreign(fund) & (_free_share(entries) == 1) & ~entries.has("maturity"))
