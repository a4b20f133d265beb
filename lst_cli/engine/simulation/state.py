"""A fund at the end of one day of a run, and that day's record (ours)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lst_cli.engine.simulation.claims import Claims
from lst_cli.engine.simulation.inventory import Inventory
from lst_cli.engine.simulation.markets import DaySale
from lst_cli.engine.simulation.purse import Purse
from lst_cli.engine.simulation.terms import RunTerms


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
        proceeds = {self.day + delay: money for delay, money in sale.proceeds}
        return replace(self, inventory=inventory, purse=self.purse.expecting(proceeds))
