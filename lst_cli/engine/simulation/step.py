"""The step that takes a run from one day's state to the next (ours).

A day goes in this order: requests reach the gate; maturities and gains come in; the fund sells, for the dated amounts
and then for leavers; proceeds settle; and it pays the dated amounts, the other outflows and leavers, in that order.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lst_cli.engine.simulation.claims import Claims, Tally
from lst_cli.engine.simulation.dated import DatedRules
from lst_cli.engine.simulation.markets import DaySale, Markets
from lst_cli.engine.simulation.selling import sell
from lst_cli.engine.simulation.state import Day, State
from lst_cli.engine.simulation.terms import RunTerms
from lst_cli.engine.tools.pricing import DealingDay, swing_factor


@dataclass(frozen=True, eq=False)
class Stepper:
    """The rules of a day. `quotes` are the charges expected on units whose sales are still to come."""

    terms: RunTerms
    quotes: Tally = field(default_factory=Tally)

    @cached_property
    def _markets(self) -> Markets:
        return Markets(self.terms.portfolio, self.terms.costs, self.terms.horizon)

    @cached_property
    def _dated(self) -> DatedRules:
        return DatedRules(self.terms, self._markets)

    def step(self, before: State) -> tuple[State, Day]:
        """The next day's state, and its record."""
        terms = self.terms
        day = before.day + 1
        nav = self.nav(before)
        price = nav * (1 - terms.tools.fee) * (1 - terms.in_kind)  # the cash for a unit, before any swing
        state = self._take_requests(replace(before, day=day), nav)
        state, received = self._receive(state)
        state, for_dated = self._dated.sell(state)
        state, for_leavers = self._sell_for_leavers(state, price, for_dated)
        cost = for_dated.cost + for_leavers.cost
        purse = state.purse.settled(day, self._dated.set_aside(state))
        state = replace(state, net_assets=state.net_assets - cost, purse=purse)
        state, on_dated = self._dated.pay(state)
        held_back = self._dated.held_back(state) if state.purse.spare(0.0) else 0.0
        state = self._pay_other_outflows(state, held_back)
        state, in_cash, in_kind = self._pay_leavers(state, nav, price, held_back)
        claims, purse = state.claims, state.purse.without_crumbs(2 * terms.dust)
        state = replace(state, purse=purse, waited=state.waited + claims.leaving - claims.redeemed)
        return state, Day(
            day=day,
            requested=terms.requested_on(day) * nav,
            paid=in_cash + in_kind,
            queue=self._owed(claims, claims.leaving, self.nav(state) * (1 - terms.tools.fee)),
            sold=for_dated.securities + for_leavers.securities,
            cost=cost,
            cash=state.inventory.cash + purse.cash,
            borrowed=purse.borrowed,
            net_assets=state.net_assets,
            unsettled=purse.unsettled,
            units=1 - claims.redeemed / terms.size,
            cancelled=(claims.cancelled - before.claims.cancelled) * nav,
            in_kind=in_kind,
            received=received,
            payments=on_dated,
        )

    def nav(self, state: State) -> float:
        """A unit's price before the next day's costs. A cost that is charged to a leaver doesn't lower it."""
        claims = state.claims
        units = self.terms.size - claims.redeemed
        if units <= self.terms.dust:
            return 1.0
        to_recover = self._charges(claims).between(claims.redeemed, claims.funded)
        return max(state.net_assets + to_recover - state.fees_apart, 0.0) / units

    def _charges(self, claims: Claims) -> Tally:
        """The charges that are known, and after them those that are expected."""
        if not self.quotes.total:
            return claims.charges
        return claims.charges.followed_by(self.quotes, self.quotes.end)

    def _owed(self, claims: Claims, mark: float, price: float) -> float:
        """The money still to pay on the units up to a mark."""
        if mark - claims.redeemed <= self.terms.dust:
            return 0.0
        owed = price * (mark - claims.redeemed) - self._charges(claims).between(claims.redeemed, mark)
        return owed if owed > self.terms.dust else 0.0

    def _take_requests(self, state: State, nav: float) -> State:
        """On a dealing day, let through what the gate allows, and test that against the swing's threshold."""
        terms, tools, day = self.terms, self.terms.tools, state.day
        claims, notices, gate_left = state.claims, dict(state.notices), state.gate_left
        if tools.gate.deals_on(day):
            claims = replace(claims, waiting=claims.waiting + terms.requested_on(day))
            staying = terms.size - claims.admitted
            room = tools.gate.room(day, terms.size, staying * nav)
            units = claims.waiting if room and claims.waiting * nav <= room + terms.dust else room / (nav or 1.0)
            swings = tools.swing is not None and tools.swing.applies(DealingDay(nav, staying, 0.0, units))
            claims = claims.admitting(units, swings)
            if units:
                state = replace(state, ordered=day)
            claims = claims if tools.gate.carries else claims.cancelling()
            notices[day + tools.notice] = claims.leaving
            gate_left = tools.gate.room(day, terms.size, (terms.size - claims.redeemed) * nav)
        noticed = notices.pop(day, state.noticed)
        return replace(state, claims=claims, notices=notices, noticed=noticed, gate_left=gate_left)

    def _receive(self, state: State) -> tuple[State, float]:
        """Take in the day's maturities and gains."""
        inventory, received = state.inventory.after_receipts(state.day)
        purse = replace(state.purse, cash=state.purse.cash + state.purse.pass_through * received)
        state, drawn = self._dated.draw_maturities(replace(state, inventory=inventory, purse=purse))
        return state, received + drawn

    def _sell_for_leavers(self, state: State, price: float, earlier: DaySale) -> tuple[State, DaySale]:
        """Raise what the admitted units, the other outflows and the loan need, and charge those that swing."""
        claims, purse, swing = state.claims, state.purse, self.terms.tools.swing
        price *= self._fee_drift(claims)
        in_hand = max(purse.cash + purse.unsettled - self._dated.set_aside(state), 0.0)
        to_recover = self._charges(claims).between(claims.redeemed, claims.funded)
        need = price * (claims.admitted - claims.redeemed) - to_recover + state.other_due + purse.loan - in_hand
        need -= self._worth_waiting_for(state, need)
        # Money goes first to what stands before the unfunded units. If some is left over, it funds them at no cost.
        ahead = need - price * (claims.admitted - claims.funded)
        claims = claims.funding(-ahead, price, 0.0)

        def charged_for(sale: DaySale) -> Claims:
            if swing is None or not sale.cost < sale.raised:
                return claims
            factor = swing.capped(swing_factor(sale.cost, sale.raised / purse.pass_through, purse.pass_through))
            return claims.funding(sale.raised - sale.cost - max(ahead, 0.0), price, factor)

        def not_charged(sale: DaySale) -> float:
            return sale.cost - (charged_for(sale).charges.total - claims.charges.total)

        sold_before = state.inventory.sold - (0.0 if earlier.amounts is None else earlier.amounts)
        market = self._markets.for_order(state.ordered, state.day, sold_before)
        policy = self.terms.policy
        inventory, sale = sell(
            market, state.inventory, state.day, need, policy=policy, to_cover=not_charged, earlier=earlier
        )
        return replace(state.after_sale(inventory, sale), claims=charged_for(sale)), sale

    def _fee_drift(self, claims: Claims) -> float:
        """How far fees will lift the NAV while proceeds are on their way. Without it, a tail of cents would follow."""
        terms = self.terms
        pending, staying = claims.admitted - claims.redeemed, terms.size - claims.admitted
        if not terms.tools.fee or min(pending, staying) <= terms.dust or not terms.portfolio.settlement.any():
            return 1.0
        unswung = 1 - claims.swung.between(claims.redeemed, claims.admitted) / pending
        return float((1 + pending / staying) ** (terms.tools.fee * unswung))

    def _worth_waiting_for(self, state: State, need: float) -> float:
        """The part of a need, beyond the fund's cash, that maturities meet as soon as any sale could."""
        inventory, market = state.inventory, self._markets.on(state.day)
        if need <= 0 or not inventory.receipts.days.size or self._dated.still_to_come(state.day):
            return 0.0
        soon = float(inventory.coming_by(np.array([state.day + market.soonest]))[0])
        cash = market.cash_left(inventory)
        return min(state.purse.pass_through * soon, max(need - state.purse.pass_through * cash, 0.0))

    def _pay_other_outflows(self, state: State, held_back: float) -> State:
        if not state.other_due:
            return state
        posted = min(state.other_due, state.purse.spare(held_back))
        unpaid = state.other_due - posted
        purse = state.purse.paying(posted, held_back)
        return replace(state, purse=purse, other_due=unpaid if unpaid > self.terms.dust else 0.0)

    def _most_for_leavers(self, state: State, due: float, held_back: float) -> float:
        """The most cash that leavers can have today, by the purse, the gate, and what can go with it in kind."""
        terms, cash_share = self.terms, 1 - self.terms.in_kind
        most = min(state.purse.spare(held_back), state.gate_left * cash_share)
        if terms.in_kind:
            deliverable = float(state.inventory.deliverable(state.day, terms.last_dated_day).sum())
            most = min(most, state.purse.pass_through * deliverable * cash_share / terms.in_kind)
        cash = max(state.purse.cash - held_back, 0.0)
        if min(due, most) > cash + terms.dust:
            # The fund borrows only what it could repay once it had paid for selling all that it has left.
            market = self._markets.on(terms.last_day)
            could_repay = (state.net_assets - market.cost_of_selling(market.left(state.inventory, 0))) * cash_share
            most = min(most, max(could_repay, cash))
        return most

    def _pay_leavers(self, state: State, nav: float, price: float, held_back: float) -> tuple[State, float, float]:
        """Pay the admitted units whose notice has run; and what goes in cash, and what in kind."""
        terms, claims, inventory = self.terms, state.claims, state.inventory
        mark = max(min(claims.admitted, state.noticed), claims.redeemed)
        in_cash = self._owed(claims, mark, price)
        most = self._most_for_leavers(state, in_cash, held_back) if in_cash else 0.0
        if in_cash > most + terms.dust:
            in_cash = most if most > terms.dust else 0.0
            mark = self._charges(claims).reached_by(in_cash, claims.redeemed, mark, price)
        if terms.in_kind == 1:  # no cash is owed, so only what can be delivered holds leavers back
            deliverable = state.purse.pass_through * float(inventory.deliverable(state.day, terms.last_dated_day).sum())
            unit_worth = nav * (1 - terms.tools.fee)
            if (mark - claims.redeemed) * unit_worth > deliverable + terms.dust:
                mark = claims.redeemed + (deliverable / unit_worth if deliverable > terms.dust else 0.0)
        in_kind = (mark - claims.redeemed) * nav * (1 - terms.tools.fee) * terms.in_kind
        if in_kind:
            inventory = inventory.after_delivery(inventory.deliverable(state.day, terms.last_dated_day), in_kind)
        after = replace(
            state,
            net_assets=state.net_assets - in_cash - in_kind,
            inventory=inventory,
            purse=state.purse.paying(in_cash, held_back),
            claims=replace(claims, redeemed=mark),
            gate_left=state.gate_left - in_cash - in_kind,
            fees_apart=state.fees_apart + terms.tools.fee * nav * claims.swung.between(claims.redeemed, mark),
        )
        return after, in_cash, in_kind
