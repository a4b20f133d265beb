"""A run on a fund as a state, and the step that takes it through one day (ours).

A day goes in this order: requests reach the gate; maturities come in; the fund sells, for the dated amounts and then
for leavers; proceeds settle; and it pays the dated amounts, the other outflows and leavers, in that order.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lst_cli.engine.simulation.claims import Claims, Tally
from lst_cli.engine.simulation.holdings import Holdings
from lst_cli.engine.simulation.purse import Purse
from lst_cli.engine.simulation.selling import NO_SALE, DaySale, Market, sell
from lst_cli.engine.simulation.terms import RunTerms
from lst_cli.engine.tools.pricing import DealingDay, swing_factor


class Day(NamedTuple):
    """One day's flows, and the balances at its end, in money."""

    day: int
    requested: float
    paid: float  # to leavers, in cash and in kind
    queue: float  # still owed to them
    sold: float  # securities
    cost: float
    cash: float
    borrowed: float
    net_assets: float
    unsettled: float
    units: float  # outstanding, as a share of those at the start
    cancelled: float
    in_kind: float  # the part of `paid` that is securities
    received: float  # maturities and margin gains
    payments: float  # on the dated amounts


@dataclass(frozen=True, eq=False)
class State:
    """The fund at the end of a day. Amounts are money, unless they are called units."""

    day: int
    net_assets: float
    holdings: Holdings
    purse: Purse
    claims: Claims = field(default_factory=Claims)
    other_due: float = 0.0  # what is unpaid of the other outflows
    overdue: float = 0.0  # what is unpaid of the dated amounts that have fallen due
    late: float = 0.0  # all that was not paid on its day
    gate_left: float = 0.0  # what the gate still lets be paid before the next dealing day
    notices: Mapping[int, float] = field(default_factory=dict)  # by day: the mark up to which notice will have run
    noticed: float = 0.0  # the mark up to which it has
    fees_apart: float = 0.0  # fees taken with a swing, which don't lift the price for later leavers
    waited: float = 0.0  # units times the days that they have waited

    @classmethod
    def at_start(cls, terms: RunTerms) -> "State":
        """Before day 1."""
        purse = Purse(terms.tools.borrowing * terms.size, terms.portfolio.pass_through)
        return cls(0, terms.size, Holdings.of(terms.portfolio), purse, other_due=terms.other_outflows)


@dataclass(frozen=True, eq=False)
class Stepper:
    """The rules of a day. `quotes` are the charges expected on units whose sales are still to come."""

    terms: RunTerms
    market: Market
    quotes: Tally = field(default_factory=Tally)

    def step(self, before: State) -> tuple[State, Day]:
        """The next day's state, and its record."""
        terms, day, nav = self.terms, before.day + 1, self.nav(before)
        price = nav * (1 - terms.tools.fee) * (1 - terms.in_kind)  # the cash for a unit, before any swing
        state = self._take_requests(replace(before, day=day), nav)
        state, received = self._receive(state)
        state, for_dated = self._sell_for_dated(state)
        state, for_leavers = self._sell_for_leavers(state, price, for_dated)
        cost = for_dated.cost + for_leavers.cost
        state = replace(state, net_assets=state.net_assets - cost, purse=state.purse.settled(day))
        state, on_dated = self._pay_dated(state)
        state = self._pay_other_outflows(state)
        state, in_cash, in_kind = self._pay_leavers(state, nav, price)
        claims, purse = state.claims, state.purse.without_crumbs(2 * terms.dust)
        state = replace(state, purse=purse, waited=state.waited + claims.leaving - claims.redeemed)
        return state, Day(
            day=day,
            requested=terms.requested_on(day) * nav,
            paid=in_cash + in_kind,
            queue=self._owed(claims, claims.leaving, self.nav(state) * (1 - terms.tools.fee)),
            sold=for_dated.securities + for_leavers.securities,
            cost=cost,
            cash=state.holdings.cash + purse.cash,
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
            claims = claims if tools.gate.carries else claims.cancelling()
            notices[day + tools.notice] = claims.leaving
            gate_left = tools.gate.room(day, terms.size, (terms.size - claims.redeemed) * nav)
        noticed = notices.pop(day, state.noticed)
        return replace(state, claims=claims, notices=notices, noticed=noticed, gate_left=gate_left)

    def _receive(self, state: State) -> tuple[State, float]:
        """Take in what matures today."""
        holdings, received = state.holdings.on_day(state.day)
        purse = state.purse.expecting({state.day: state.purse.pass_through * received})
        return replace(state, holdings=holdings, purse=purse), received

    def _set_aside(self, state: State, counting_unsettled: bool) -> float:
        """What the dated amounts need of the purse, beyond the maturities (and proceeds) that come in time."""
        pass_through = state.purse.pass_through
        due = most = state.overdue
        for day in sorted(day for day in self.terms.dated if state.day <= day <= self.terms.last_day):
            due += self.terms.dated[day]
            on_its_way = state.purse.arriving_by(day) / pass_through if counting_unsettled else 0.0
            most = max(most, due - state.holdings.maturing_by(day) - on_its_way)
        return pass_through * most

    def _sell_for_dated(self, state: State) -> tuple[State, DaySale]:
        """Raise the dated amounts as fast as can be, whatever the policy, and at the fund's own cost."""
        if not self.terms.dated:
            return state, NO_SALE
        purse = state.purse
        need = self._set_aside(state, counting_unsettled=False) + purse.bridge - purse.cash - purse.unsettled
        holdings, sale = sell(self.market, state.holdings, "waterfall", need)
        return _after_sale(state, holdings, sale), sale

    def _sell_for_leavers(self, state: State, price: float, earlier: DaySale) -> tuple[State, DaySale]:
        """Raise what the admitted units, the other outflows and the loan need, and charge those that swing."""
        claims, purse, swing = state.claims, state.purse, self.terms.tools.swing
        price *= self._fee_drift(claims)
        set_aside = self._set_aside(state, counting_unsettled=False) + purse.bridge
        in_hand = max(purse.cash + purse.unsettled - set_aside, 0.0)
        to_recover = self._charges(claims).between(claims.redeemed, claims.funded)
        need = price * (claims.admitted - claims.redeemed) - to_recover + state.other_due + purse.loan - in_hand
        need -= state.holdings.worth_waiting_for(state.day, need)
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

        holdings, sale = sell(
            self.market, state.holdings, self.terms.policy, need, to_cover=not_charged, earlier=earlier
        )
        return replace(_after_sale(state, holdings, sale), claims=charged_for(sale)), sale

    def _fee_drift(self, claims: Claims) -> float:
        """How far fees will lift the NAV while proceeds are on their way. Without it, a tail of cents would follow."""
        terms = self.terms
        pending, staying = claims.admitted - claims.redeemed, terms.size - claims.admitted
        if not terms.tools.fee or min(pending, staying) <= terms.dust or not any(self.market.delays):
            return 1.0
        unswung = 1 - claims.swung.between(claims.redeemed, claims.admitted) / pending
        return float((1 + pending / staying) ** (terms.tools.fee * unswung))

    def _pay_dated(self, state: State) -> tuple[State, float]:
        """Pay what is overdue and what falls due today. Net assets have already borne it."""
        today = self.terms.dated.get(state.day, 0.0)
        due = state.overdue + today
        if not due:
            return state, 0.0
        purse, unpaid = state.purse.meeting(due)
        unpaid = unpaid if unpaid > self.terms.dust else 0.0
        return replace(state, purse=purse, overdue=unpaid, late=state.late + min(unpaid, today)), due - unpaid

    def _means(self, state: State) -> float:
        """The cash and credit that later dated amounts leave free."""
        held_back = self._set_aside(replace(state, day=state.day + 1), True) if self.terms.dated else 0.0
        return max(state.purse.cash + state.purse.credit - held_back, 0.0)

    def _pay_other_outflows(self, state: State) -> State:
        if not state.other_due:
            return state
        posted = min(state.other_due, self._means(state))
        unpaid = state.other_due - posted
        return replace(state, purse=state.purse.paying(posted), other_due=unpaid if unpaid > self.terms.dust else 0.0)

    def _pay_leavers(self, state: State, nav: float, price: float) -> tuple[State, float, float]:
        """Pay the admitted units whose notice has run, within the gate; and what goes in cash, and in kind."""
        terms, claims, cash_share = self.terms, state.claims, 1 - self.terms.in_kind
        mark = max(min(claims.admitted, state.noticed), claims.redeemed)
        due = self._owed(claims, mark, price)
        means = min(self._means(state), state.gate_left * cash_share)
        if min(due, means) > state.purse.cash + terms.dust:
            # The fund borrows only what it could repay once it had paid for selling all that it has left.
            could_repay = (state.net_assets - state.holdings.cost_of_selling(terms.costs)) * cash_share
            means = min(means, max(could_repay, state.purse.cash))
        in_cash = due
        if due > means + terms.dust:
            in_cash = means if means > terms.dust else 0.0
            mark = self._charges(claims).reached_by(in_cash, claims.redeemed, mark, price)
        in_kind = (mark - claims.redeemed) * nav * (1 - terms.tools.fee) * terms.in_kind
        after = replace(
            state,
            net_assets=state.net_assets - in_cash - in_kind,
            holdings=state.holdings.after_delivery(in_kind),
            purse=state.purse.paying(in_cash),
            claims=replace(claims, redeemed=mark),
            gate_left=state.gate_left - in_cash - in_kind,
            fees_apart=state.fees_apart + terms.tools.fee * nav * claims.swung.between(claims.redeemed, mark),
        )
        return after, in_cash, in_kind


def _after_sale(state: State, holdings: Holdings, sale: DaySale) -> State:
    proceeds = {state.day + delay: money for delay, money in sale.proceeds}
    return replace(state, holdings=holdings, purse=state.purse.expecting(proceeds))
