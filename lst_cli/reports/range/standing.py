"""How each fund of a range stands: on one night, or at the end of a period."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from lst_cli.core.arrays import at_least
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.limits.metrics import SOLVENCY, metric_of
from lst_cli.nightly.outcome import DATA_METRICS, Check, Row


class Reservation(NamedTuple):
    """A kind of warning that keeps a fund's passing figures from being relied on."""

    name: str
    tone: str
    opening: str  # of a sentence that ends with the funds


# By the warning's code.
DOUBTS = {
    "suspect": Reservation("suspect data", "suspect", "The holdings may be wrong for"),
    "stale": Reservation("stale data", "stale", "The figures rest on old data for"),
    "unshocked": Reservation(
        "partly stressed", "suspect", "For want of data, a scenario's shocks miss a large part of"
    ),
    "limit-not-checked": Reservation("limit not checked", "missing", "A limit names a scenario that is not run, for"),
}
OMISSIONS = ("not-run", "limit-not-checked")  # the codes of a batch's own warnings that something was passed over


@dataclass(frozen=True)
class Alert:
    """A breach or a warning, as a reader counts it: one gap in the data is one, under however many scenarios."""

    fund: str
    check: Check  # its latest figure and limit, under the worst of its scenarios
    scenarios: Sequence[str]
    status: str  # breach or warn; `ok` for one that has ended tonight, since a night doesn't keep which it was
    state: str  # new, open, cleared, waived, gone, now warn or now breach
    since: str | None  # None without a history
    cause: str | None = None
    held: str | None = None
    wiped_out: bool = False  # the scenario leaves no net assets, and so no figure
    worst: float | None = None
    ended: str | None = None

    @property
    def is_open(self) -> bool:
        """Whether it still stands."""
        return self.state in ("new", "open")


class Outage(NamedTuple):
    """Why a fund could not be run, and since when."""

    since: str | None
    message: str


class Event(NamedTuple):
    """A change to a fund or its limits."""

    as_of: str
    fund: str
    kind: str
    message: str


@dataclass(frozen=True, eq=False)
class FundStanding:
    """One fund. Its rows and checks are those of its last night with results."""

    name: str
    rows: Sequence[Row] = ()
    checks: Sequence[Check] = ()
    alerts: Sequence[Alert] = ()
    doubts: Mapping[str, str] = field(default_factory=dict)  # the message of each of its warnings among `DOUBTS`
    outage: Outage | None = None
    gone: bool = False
    figures_of: str | None = None  # the date of its rows, if the range has run since
    events: Sequence[Event] = ()
    labels: Mapping[str, str] = field(default_factory=dict)  # positions for a reader, by id

    @property
    def has_limits(self) -> bool:
        """Whether it was held to any limit that someone had set."""
        return any(one.stated and one.measured != "none" for one in self.checks)

    @cached_property
    def breaches(self) -> list[Alert]:
        """The open ones, the most pressing first."""
        return self._open("breach")

    @cached_property
    def warnings(self) -> list[Alert]:
        """The limits that are at their warning level."""
        return self._open("warn")

    def _open(self, status: str) -> list[Alert]:
        found = [one for one in self.alerts if one.is_open and one.status == status]
        return sorted(found, key=_urgency)

    @cached_property
    def coverage_limits(self) -> dict[tuple[str, str, int], Check]:
        """Its limits on coverage, by scenario, policy and horizon."""
        limits = (one for one in self.checks if one.metric == "rcr" and one.measured != "none")
        return {(one.scenario, one.policy, one.horizon): one for one in limits}

    @cached_property
    def short_without_limit(self) -> list[Row]:
        """The scenarios under which it can't pay in time, and has no limit on that figure to say so."""
        short = (row for row in self.rows if is_known(row.rcr) and row.rcr < 1 and not at_least(row.rcr, 1))
        return [row for row in short if (row.scenario, row.policy, row.horizon) not in self.coverage_limits]

    @cached_property
    def thin_data(self) -> dict[str, float]:
        """Its shares without data and on an assumed capacity, under its first scenario, where they are material."""
        first = next((row for row in self.rows if is_known(row.no_data_weight)), None)
        shares = {name: getattr(first, name) for name in DATA_METRICS} if first else {}
        return {name: share for name, share in shares.items() if share > MATERIAL}

    @cached_property
    def concerns(self) -> tuple[float, ...]:
        """What puts it ahead of other funds, the gravest first."""
        return (
            any(one.state == "new" for one in self.breaches),
            any(one.wiped_out for one in self.breaches),
            bool(self.breaches),
            max((_depth(one.check) for one in self.breaches), default=0.0),
            self.outage is not None,
            bool(self.doubts),
            bool(self.warnings),
            bool(self.alerts),
            bool(self.short_without_limit),
            self.gone,
        )


def _depth(check: Check) -> float:
    """How far a figure is past its limit, from 0 to 1, so that breaches of different measures can be ranked."""
    if check.value is None or check.limit is None or not math.isfinite(check.value):
        return 1.0
    low, high = (check.value, check.limit) if metric_of(check.metric).is_floor else (check.limit, check.value)
    return min(max(1 - low / high, 0.0), 1.0) if high > 0 else 0.0


def _urgency(alert: Alert) -> tuple[bool, bool, bool, str, str, float]:
    """What is new, a loss of everything, what bears on paying, the oldest, and of one measure the worst."""
    metric = alert.check.metric
    kind = alert.state != "new", metric != SOLVENCY.key, metric in DATA_METRICS
    return *kind, alert.since or "", metric, -badness(metric, alert.check.value)


def in_order_of_trouble(funds: Iterable[FundStanding]) -> list[FundStanding]:
    """The funds that most need attention come first. Others keep their order."""
    return sorted(funds, key=lambda fund: fund.concerns, reverse=True)


def is_known(value: float | None) -> bool:
    """A night has NaN for a figure that could not be computed, and the history has None."""
    return value is not None and not math.isnan(value)


def badness(metric: str, value: float | None) -> float:
    """A measure's value on a scale where more is worse, and no value is worst."""
    if value is None or math.isnan(value):
        return math.inf
    return -value if metric_of(metric).is_floor else value
