"""How each fund of a range stands: on one night, or at the end of a period."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from lst_cli.core.arrays import at_least
from lst_cli.funds.calendars import WEEKDAYS
from lst_cli.funds.settings import Settings
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.histories.episodes import Episode, as_counted
from lst_cli.histories.records import Brief, Row
from lst_cli.limits.checks import STATUSES, Check
from lst_cli.limits.metrics import RCR, SOLVENCY
from lst_cli.models.batch import LogEntry


class Flaw(NamedTuple):
    """A kind of warning that keeps a fund's passing figures from being relied on."""

    name: str
    tone: str
    opening: str  # of a sentence that ends with the funds


# By the warning's code.
FLAWS = {
    "suspect": Flaw("suspect data", "suspect", "The holdings may be wrong for"),
    "stale": Flaw("stale data", "stale", "The figures rest on old data for"),
    "unproven": Flaw("unproven", "unproven", "No limit fails, but the files don't prove a pass, for"),
    "unshocked": Flaw("partly stressed", "suspect", "For want of data, a scenario's shocks miss a large part of"),
    "limit-not-checked": Flaw("limit not checked", "missing", "A limit names a scenario that is not run, for"),
}
_USUAL_AGE = 3  # business days. Older data is told of where the batch sets no limit on its age
OMISSIONS = ("not-run", "limit-not-checked")  # the codes of a batch's own warnings that something was passed over


@dataclass(frozen=True)
class Alert:
    """A breach or a warning, as a reader counts it: one gap in the data is one, under however many scenarios."""

    fund: str
    check: Check  # its last failing figure, under the worst of its scenarios
    scenarios: Sequence[str]
    state: str  # new, open, cleared, waived, gone, now warn or now breach
    since: str | None  # None without a history
    cause: str | None
    held: str | None
    worst: float
    worst_on: str | None  # None if the period has no failing figure of it
    ended: str | None
    until: str  # its last date with a failing figure
    edits: Sequence[str]  # the keys of the settings that changed as it ended

    @property
    def status(self) -> str:
        """`breach` or `warn`."""
        return self.check.status

    @property
    def is_open(self) -> bool:
        """Whether it still stands."""
        return self.ended is None

    @property
    def never_cleared(self) -> bool:
        """Whether it ended without a passing figure."""
        return self.state in ("waived", "gone")


def alerts_of(fund: str, episodes: Iterable[Episode], new_on: str | None = None, dated: bool = True) -> list[Alert]:
    """One fund's episodes as a reader counts them. Those that start on the date `new_on` are new."""
    alerts = []
    for spell in as_counted(episodes):
        lead = spell[0]  # which gives the spell its state
        harm = lead.last.on.harm
        # Where a scenario wipes the fund out, another's figure says more about a gap in its data.
        telling = [episode for episode in spell if not episode.last.wiped_out] or spell
        current = [episode for episode in telling if episode.ended == lead.ended] or [lead]
        shown = max(current, key=lambda episode: harm(episode.last.value))
        first = min(spell, key=lambda episode: episode.since)
        worst = max(telling, key=lambda episode: (episode.worst_on is not None, harm(episode.worst)))
        scenarios = [episode.last.scenario for episode in spell if lead.ended or not episode.ended]
        is_new = first.since == new_on and not (lead.ended or shown.held)
        alerts.append(
            Alert(
                fund=fund,
                check=shown.last,
                scenarios=list(dict.fromkeys(scenarios)),
                state="new" if is_new else lead.state,
                since=first.since if dated else None,
                cause=first.cause,
                held=shown.held,
                worst=worst.worst,
                worst_on=worst.worst_on,
                ended=lead.ended,
                until=lead.until,
                edits=lead.edits,
            )
        )
    return alerts


def flaws_of(statements: Mapping[str, str]) -> dict[str, str]:
    """Those of a fund's warnings, by code, that are flaws. An unproven pass says itself what the shocks missed."""
    hidden = "unshocked" if "unproven" in statements else None
    return {code: statements[code] for code in FLAWS if code in statements and code != hidden}


class Outage(NamedTuple):
    """Why a fund could not be run, and since when."""

    since: str | None
    message: str


class Age(NamedTuple):
    """How old a fund's holdings or its market data are."""

    what: str
    dated: str
    business_days: int


class Event(NamedTuple):
    """A change to a fund or its limits."""

    as_of: str
    fund: str
    kind: str
    message: str
    key: str | None


@dataclass(frozen=True, eq=False)
class FundStanding:
    """One fund. Its rows and checks are those of its last night with results."""

    name: str
    as_of: str  # the date of the night, or the period's last
    rows: Sequence[Row] = ()
    checks: Sequence[Check] = ()
    alerts: Sequence[Alert] = ()
    flaws: Mapping[str, str] = field(default_factory=dict)
    outage: Outage | None = None
    gone: bool = False
    figures_of: str | None = None  # the date of its rows, if the range has run since
    events: Sequence[Event] = ()
    brief: Brief = field(default_factory=Brief)
    settings: Settings | None = None
    left_out: Sequence[str] = ()  # the dates on which the batch ran without it, before it came back
    log: Sequence[LogEntry] | None = None  # oldest first. None if the team's log is not at hand

    def entries_on(self, alert: Alert) -> list[LogEntry]:
        """What the team wrote from a breach's start. After its end, that stops where the fund's next breach starts."""
        starts = [other.since for other in self.alerts if other.status == "breach" and other.since]
        following = min((day for day in starts if alert.ended and day > alert.ended), default=date.max.isoformat())
        return [entry for entry in self.log or () if (alert.since or "") <= entry.date.isoformat() < following]

    @property
    def rests_on_assumptions(self) -> bool:
        """Whether it passes some limit only on what is assumed."""
        return any(check.basis == "assumed" and not check.fails for check in self.checks)

    @cached_property
    def breaches(self) -> list[Alert]:
        """The open ones, the most pressing first."""
        return self._open("breach")

    @cached_property
    def warnings(self) -> list[Alert]:
        """The limits that are at their warning level."""
        return self._open("warn")

    def _open(self, status: str) -> list[Alert]:
        found = [alert for alert in self.alerts if alert.is_open and alert.status == status]
        return sorted(found, key=_urgency)

    @cached_property
    def judged_coverage(self) -> dict[str, Check]:
        """Under each scenario, the limit on coverage that it is furthest from meeting."""
        limits = [check for check in self.checks if check.on is RCR]
        limits.sort(key=lambda check: (STATUSES.index(check.status), -check.room))
        return {check.scenario: check for check in limits}

    @cached_property
    def short_without_limit(self) -> list[Row]:
        """The scenarios under which it can't pay in time, and has no limit on that figure to say so."""
        limited = {(check.scenario, check.policy, check.horizon) for check in self.checks if check.on is RCR}
        short = (row for row in self.rows if is_known(row.rcr) and row.rcr < 1 and not at_least(row.rcr, 1))
        return [row for row in short if (row.scenario, row.policy, row.horizon) not in limited]

    @cached_property
    def old_data(self) -> list[Age]:
        """Its holdings or market data, if they are old and no limit on their age has judged that."""
        if not self.rows or self.gone or "stale" in self.flaws:
            return []
        calendar = self.settings.calendar if self.settings else WEEKDAYS
        today = self.figures_of or self.as_of
        ages = []
        for key, day in (("holdings", self.rows[0].holdings_date), ("market_data", self.rows[0].market_date)):
            if day and not (self.settings and self.settings.text(f"max_age.{key}")):
                age = calendar.age_over(_USUAL_AGE, date.fromisoformat(day), date.fromisoformat(today))
                ages += [Age(key.replace("_", " "), day, age)] if age else []
        return ages

    @cached_property
    def thin_data(self) -> dict[str, float]:
        """Its shares without data and on an assumed capacity, under its first scenario, where they are material."""
        first = next((row for row in self.rows if is_known(row.no_data_weight)), None)
        shares = {"no_data_weight": first.no_data_weight, "assumed_weight": first.assumed_weight} if first else {}
        return {name: share for name, share in shares.items() if share > MATERIAL}

    @cached_property
    def concerns(self) -> tuple[float, ...]:
        """What puts it ahead of other funds, the gravest first."""
        return (
            any(alert.state == "new" for alert in self.breaches),
            any(alert.check.wiped_out for alert in self.breaches),
            bool(self.breaches),
            max((min(-alert.check.room, 1.0) for alert in self.breaches), default=0.0),
            self.outage is not None,
            bool(self.flaws),
            bool(self.warnings),
            bool(self.alerts),
            bool(self.short_without_limit),
            self.rests_on_assumptions,
            bool(self.old_data),
            self.gone,
        )


def _urgency(alert: Alert) -> tuple[bool, bool, bool, str, str, float]:
    """What is new, a loss of everything, what bears on paying, the oldest, and of one measure the worst."""
    metric = alert.check.on
    kind = alert.state != "new", metric is not SOLVENCY, metric.is_about_data
    return *kind, alert.since or "", metric.key, -metric.harm(alert.check.value)


def in_order_of_trouble(funds: Iterable[FundStanding]) -> list[FundStanding]:
    """The funds that most need attention come first. Others keep their order."""
    return sorted(funds, key=lambda fund: fund.concerns, reverse=True)


def is_known(value: float | None) -> bool:
    """A night has NaN for a figure that could not be computed, and the history has None."""
    return value is not None and not math.isnan(value)
