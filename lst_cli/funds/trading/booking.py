"""From orders to a ledger: net them by position, and refuse those that can't be done."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.core.errors import Problem, raise_problems
from lst_cli.funds.accounts import stake_in
from lst_cli.funds.assembly.loading import rebuild
from lst_cli.funds.fund import Fund
from lst_cli.funds.trading.balances import free_values, is_balance, is_plain_account, new_account, pays_for_trades
from lst_cli.funds.trading.ledger import Ledger, StakeTrade
from lst_cli.funds.trading.orders import Order, Proposal, stacked
from lst_cli.models.position import Positions

_HALF_CENT = 0.005  # by which a sale may miss the whole position, since people type amounts to the cent


def open_ledger(fund: Fund, proposal: Proposal) -> Ledger:
    """Lay a proposal over a fund."""
    widened = _widened(fund, proposal.new)
    entries, own = widened.entries, widened.accounts[-1].rows
    place_of = dict(zip(entries.id[own].tolist(), own.tolist()))
    held, is_new = _held_before(fund, widened, place_of)
    free, derivative = free_values(entries, held), entries.is_class("derivative")
    traded, notional = np.zeros(entries.size), np.full(entries.size, np.nan)
    if proposal.new:
        traded[[place_of[name] for name in proposal.new.id]] = proposal.new.market_value
    asked: dict[int, Order] = {}
    holders = {master.holder for master in fund.masters}
    for order in (order for order in proposal.orders if holders.isdisjoint(order.ids)):
        rows = np.array([place_of[name] for name in order.ids])
        shares = _shares(free[rows], held[rows])
        traded[rows] += order.value * shares
        if not np.isnan(order.notional) and derivative[rows].all():
            notional[rows] = filled(notional[rows], 0.0) + order.notional * shares
        asked |= dict.fromkeys(rows.tolist(), order)
    is_cash = is_balance(widened) & ~is_new
    raise_problems(
        [
            asked[row].place.problem(_oversold(entries.id[row], traded[row], held[row]))
            for row in np.flatnonzero(is_cash & (traded < 0)).tolist()
            if -traded[row] > held[row] + _HALF_CENT
        ]
    )
    is_paying = is_cash & pays_for_trades(widened)
    note = "Rows for cash are left out: cash moves with the other trades." if traded[is_paying].any() else None
    traded[is_paying] = 0.0
    traded = np.where((traded != 0) & (np.abs(held + traded) <= _HALF_CENT) & ~is_new, -held, traded)
    stakes = _stakes(widened, [order for order in proposal.orders if not holders.isdisjoint(order.ids)])
    ledger = Ledger(fund, widened, held, traded, notional, is_new, stakes, proposal.provenance + note)
    faults = (_fault(ledger, row, order, float(free[row]), bool(derivative[row])) for row, order in asked.items())
    raise_problems(list(dict.fromkeys(filter(None, faults))))
    return ledger


def _widened(fund: Fund, new: Positions | None) -> Fund:
    """The fund with rows for what is new. Its market data, assumptions and overrides apply to them as to the rest."""
    added = [*([new] if new else []), *([] if is_plain_account(fund).any() else [new_account()])]
    if not added:
        return fund
    widened = rebuild(fund, stacked(fund.book.positions, *added), fund.net_assets)
    fresh = [notice for notice in widened.warnings if notice.code != "net-assets-gap"]  # the rows are not yet paid for
    return replace(widened, provenance=fund.provenance + fresh)


def _held_before(fund: Fund, widened: Fund, place_of: dict[str, int]) -> tuple[Floats, Mask]:
    """The fund's values in the shape of the widened one, and the rows that only that has."""
    if widened is fund:
        return fund.entries.market_value, np.zeros(fund.entries.size, bool)
    held, is_new = widened.entries.market_value.copy(), np.zeros(widened.entries.size, bool)
    own, added = fund.accounts[-1].rows, widened.accounts[-1].rows
    held[added], is_new[added] = 0.0, True
    places = [place_of[name] for name in fund.entries.id[own].tolist()]
    held[places], is_new[places] = fund.entries.market_value[own], False
    return held, is_new


def _shares(free: Floats, held: Floats) -> Floats:
    """How a trade is spread over the lots of one security: by their free value, else by their size, else evenly."""
    sizes = next(basis for basis in (free, np.abs(held), np.ones(held.size)) if basis.any())
    return np.asarray(sizes / sizes.sum())


def _stakes(fund: Fund, orders: Sequence[Order]) -> tuple[StakeTrade, ...]:
    """The orders in funds that are looked through. One within another comes before it, so the last of a name counts."""
    stakes, places = [], {master.holder: place for place, master in enumerate(fund.masters)}
    holders = set(places)
    for name, place in places.items():
        if own := [order for order in orders if name in order.ids]:
            within, held = stake_in(fund.masters, place)
            rows = np.zeros(fund.entries.size, bool)
            rows[within] = True
            traded = sum(order.value / len(holders.intersection(order.ids)) for order in own)
            if -traded > held + _HALF_CENT:
                raise_problems([own[-1].place.problem(_oversold(name, traded, held), "What is pledged doesn't count.")])
            stakes.append(StakeTrade(name, held, max(traded, -held), rows))
    return tuple(stakes)


def _oversold(name: str, traded: float, held: float) -> str:
    return f"sells {-traded:,.2f} of {name}, but the fund holds {held:,.2f}"


def _fault(ledger: Ledger, row: int, order: Order, free: float, is_derivative: bool) -> Problem | None:
    entries, held, traded = ledger.widened.entries, float(ledger.held[row]), float(ledger.traded[row])
    name = entries.id[row]
    if traded == 0 or not np.isnan(ledger.notional_traded[row]):
        return None
    if is_derivative:
        closes = held * traded < 0 and abs(traded) <= abs(held)
        adds_to_option = min(held, traded) > 0 and entries.is_option[row]
        if not closes and not adds_to_option:
            message = f"{name} is a derivative worth {held:,.2f}, and a value alone doesn't say how much is traded"
            return order.place.problem(message, "Give the trade's `notional` beside its value, in a file of trades.")
    elif -traded > max(held, 0):
        return order.place.problem(_oversold(name, traded, held))
    if -traded > free + _HALF_CENT:
        message = f"sells {-traded:,.2f} of {name}, but only {free:,.2f} of the {held:,.2f} held is free to be sold"
        return order.place.problem(message, "The rest is pledged, or not `sellable`.")
    return None
