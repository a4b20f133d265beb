"""A fund at the end of one day of a run, with its purse, and that day's record (ours).

A sale of S brings `κ · S` into the purse, since the rest repays the fund's liabilities in proportion. A dated amount is
itself such a liability, and is met by a sale of its own size, so in the purse it weighs κ times that size.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lst_cli.engine.simulation.claims import Claims
from lst_cli.engine.simulation.inventory import Inventory
from lst_cli.engine.simulation.markets import DaySale
from lst_cli.engine.simulation.terms import RunTerms


@dataclass(frozen=True)
class Purse:
    """Cash in hand and on its way, and what has been borrowed."""

    limit: float  # of the credit line, in money
    pass_through: float  # κ
    masters_limit: float = 0.0  # of further lines that serve the dated amounts alone, in money
    cash: float = 0.0
    loan: float = 0.0  # borrowed for leavers and for the other outflows
    bridge: float = 0.0  # borrowed for dated amounts, at their weight in the purse
    arriving: Mapping[int, float] = field(default_factory=dict)  # proceeds, by the day on which they settle

    @property
    def unsettled(self) -> float:
        """All that is on its way."""
        return float(sum(self.arriving.values()))

    @property
    def borrowed(self) -> float:
        """What the lender is owed, in money."""
        return self.loan + self.bridge / self.pass_through

    @property
    def credit(self) -> float:
        """What is left of the fund's own credit line, in money."""
        return max(self.limit - max(self.loan, self.borrowed - self.masters_limit), 0.0)

    def arriving_by(self, day: int) -> float:
        """What will have settled by a day."""
        return float(sum(money for when, money in self.arriving.items() if when <= day))

    def expecting(self, proceeds: Mapping[int, float]) -> "Purse":
        """With more proceeds on their way, by the day on which they settle."""
        added = {day: self.arriving.get(day, 0.0) + money for day, money in proceeds.items() if money}
        return replace(self, arriving={**self.arriving, **added}) if added else self

    def settled(self, day: int, set_aside: float = 0.0) -> "Purse":
        """Once a day's proceeds have come in. Cash repays the bridge, and then the loan, but not from `set_aside`."""
        cash = self.cash + self.arriving.get(day, 0.0)
        on_bridge = min(cash, self.bridge)
        on_loan = min(max(cash - max(set_aside, on_bridge), 0.0), self.loan)
        return replace(
            self,
            cash=cash - on_bridge - on_loan,
            loan=self.loan - on_loan,
            bridge=self.bridge - on_bridge,
            arriving={when: money for when, money in self.arriving.items() if when != day},
        )

    def spare(self, held_back: float) -> float:
        """The most that can be paid out while this much is left for dated amounts, in cash or else in credit."""
        if held_back <= self.cash:
            return self.cash - held_back + self.credit
        return max(self.credit - (held_back - self.cash) / self.pass_through, 0.0)

    def paying(self, money: float, held_back: float = 0.0) -> "Purse":
        """After a payment to leavers or on the other outflows: from the cash not held back, and then from credit."""
        from_cash = min(money, max(self.cash - held_back, 0.0))
        return replace(self, cash=self.cash - from_cash, loan=self.loan + money - from_cash)

    def meeting(self, dated: float, kept: float = 0.0) -> tuple["Purse", float]:
        """After paying what it can of a dated amount in money, without the cash that is `kept`; and what is unpaid."""
        cash = max(self.cash - kept, 0.0)
        paid = min(dated, cash / self.pass_through + max(self.limit + self.masters_limit - self.borrowed, 0.0))
        weight = self.pass_through * paid
        from_cash = min(weight, cash)
        return replace(self, cash=self.cash - from_cash, bridge=self.bridge + weight - from_cash), dated - paid

    def without_crumbs(self, dust: float) -> "Purse":
        """With loans that are only rounding taken as repaid."""
        return replace(
            self, loan=self.loan if self.loan > dust else 0.0, bridge=self.bridge if self.bridge > dust else 0.0
        )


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


class Proceeds(NamedTuple):
    """What a sale for the dated amounts brings."""

    day: int  # on which it settles
    money: float
    serves_from: int  # the first due day that it counts towards: for what is pledged, the day that frees it


@dataclass(frozen=True)
class Arrears:
    """How the dated amounts stand, in money."""

    overdue: float = 0.0  # fallen due, and still unpaid
    late: float = 0.0  # all that was not paid on its day
    on_its_way: tuple[Proceeds, ...] = ()
    from_masters: float = 0.0  # what masters have raised for their own
    to_masters: tuple[Proceeds, ...] = ()  # the part of that which comes from sales


@dataclass(frozen=True, eq=False)
class State:
    """All that the next day depends on. Amounts are money; a mark is a place in the line of units (`claims`)."""

    day: int
    net_assets: float
    inventory: Inventory
    purse: Purse
    claims: Claims = field(default_factory=Claims)
    arrears: Arrears = field(default_factory=Arrears)
    other_due: float = 0.0  # what is unpaid of the other outflows
    ordered: int = 1  # the last day on which requests got through, and so on which masters were given notice
    gate_left: float = 0.0  # what the gate still lets be paid before the next dealing day
    notices: Mapping[int, float] = field(default_factory=dict)  # by day: the mark up to which notice will have run
    noticed: float = 0.0  # the mark up to which it has
    fees_apart: float = 0.0  # fees taken with a swing, which don't lift the price for later leavers
    waited: float = 0.0  # units times the days that they have waited

    @classmethod
    def at_start(cls, terms: RunTerms) -> "State":
        """Before day 1."""
        purse = Purse(terms.tools.borrowing * terms.size, terms.portfolio.pass_through, terms.masters_credit)
        return cls(0, terms.size, Inventory.of(terms.portfolio, terms.last_day), purse, other_due=terms.other_outflows)

    def after_sale(self, inventory: Inventory, sale: DaySale) -> "State":
        """With a sale's proceeds on their way."""
        proceeds: dict[int, float] = {}
        for delay, money in sale.proceeds:
            proceeds[self.day + delay] = proceeds.get(self.day + delay, 0.0) + money
        return replace(self, inventory=inventory, purse=self.purse.expecting(proceeds))
