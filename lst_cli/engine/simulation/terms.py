"""What stays the same through a run: the fund, the requests, the tools and the dated amounts (ours)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lst_cli.engine.costs import Costs
from lst_cli.engine.dues import NO_DUES, Dues
from lst_cli.engine.policies import Policy
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.tools.gates import Gate
from lst_cli.engine.tools.pricing import Swing

# A run adds and subtracts for up to thousands of days, so a balance under this share of net assets is rounding.
_DUST = 1e-10


@dataclass(frozen=True)
class Toolkit:
    """The tools in use. The default is none, in a fund that deals daily."""

    gate: Gate = field(default_factory=Gate)  # with any suspension, and the dealing interval
    notice: int = 0  # days from a request to its payment
    swing: Swing | None = None  # a levy at cost is a swing without a threshold or a cap
    fee: float = 0.0  # a share of each redemption, which stays in the fund
    borrowing: float = 0.0  # the credit line, as a share of initial net assets


@dataclass(frozen=True, eq=False)
class RunTerms:
    """One run to carry out. Days are trading days from 1."""

    portfolio: Portfolio  # whose κ leaves out the liabilities among the dues up to `last_day`
    costs: Costs
    policy: Policy
    requests: Sequence[float]  # shares of the units at the start, one for each dealing day from the first
    tools: Toolkit = field(default_factory=Toolkit)
    max_days: int = 1300
    other_outflows: float = 0.0  # money, due on day 1. It is posted, not lost, so it leaves the NAV as it is
    dues: Dues = NO_DUES  # calls, loans and payments
    masters_credit: float = 0.0  # money: the fund's share of its masters' credit lines, which serve the dues alone
    in_kind: float = 0.0  # the share of each redemption that is paid in securities
    horizon: int = 1  # within which cash-first counts on maturities

    @property
    def size(self) -> float:
        """Net assets at the start, and so also the number of units."""
        return self.portfolio.net_assets

    @property
    def dust(self) -> float:
        """Money, or units, too small to be anything but rounding."""
        return _DUST * self.size

    @property
    def last_request_day(self) -> int:
        """The dealing day of the last request."""
        return len(self.requests) * self.tools.gate.interval

    @cached_property
    def last_day(self) -> int:
        """The day after which the run is cut short. Every request is heard, whatever `max_days` says."""
        return max(self.max_days, self.last_request_day)

    @cached_property
    def last_dated_day(self) -> int:
        """The day of the last dated amount that the run can reach; 0 if there is none."""
        return max((due.day for due in self.dues.items if due.day <= self.last_day), default=0)

    def requested_on(self, day: int) -> float:
        """The units that ask to leave on a day."""
        gate = self.tools.gate
        if not gate.deals_on(day) or day > self.last_request_day:
            return 0.0
        return self.requests[day // gate.interval - 1] * self.size
