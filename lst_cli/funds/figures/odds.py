"""The chance that a fund pays late or closes its gate, from its own history of flows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count
from lst_cli.engine.odds import MONTH
from lst_cli.engine.odds.means import Means, means_of
from lst_cli.engine.odds.paths import HALF_LIFE, LEAST_HISTORY, draw_paths
from lst_cli.engine.odds.run import DealingRules, PathsSoFar, deepest_falls, run_paths
from lst_cli.funds.dealing import dealing_interval
from lst_cli.funds.liabilities import FlowHistory
from lst_cli.funds.stress.case import Case
from lst_cli.models.columns import to_date
from lst_cli.models.position import DEALING_INTERVALS

USUAL_PATHS = 10_000
RARE = 0.99  # the percentile that is given of outflows and queues
NEEDED = f"The odds need units or net flows for each trading day, and at least {LEAST_HISTORY} daily changes."
_MOST_WEEKENDS = 0.2  # of the rows. With more, the history has one for every day of the calendar


@dataclass(frozen=True, eq=False)
class Odds:
    """Paths of flows, run against a stress case whose own redemption is ignored."""

    case: Case
    rules: DealingRules
    flows: Floats  # a row for each day, and a column for each path
    observations: int

    @cached_property
    def means(self) -> Means:
        """What the fund can raise."""
        case = self.case
        return means_of(case.portfolio, case.dues, case.horizon, case.other_outflows, case.in_cash)

    @cached_property
    def outcomes(self) -> dict[int, PathsSoFar]:
        """By a month and by a quarter."""
        return run_paths(self.flows, self.rules, self.means)

    @cached_property
    def falls(self) -> Floats:
        """The deepest fall in units by each day, on each path."""
        return deepest_falls(self.flows, self.rules.interval)

    def late(self, day: int) -> float:
        """The chance that some payment is late by then."""
        return 1.0 if self.case.missed_payments else float(self.outcomes[day].late.mean())

    def gated(self, day: int) -> float | None:
        """The chance that the gate has closed by then; None without a gate."""
        return None if self.rules.gate is None else float((self.outcomes[day].longest_queue > 0).mean())

    def outflow(self, day: int, level: float = RARE) -> float:
        """A percentile of the deepest fall by then."""
        return percentile(self.falls[day - 1], level)


def percentile(values: Floats, level: float = RARE) -> float:
    """Of n values in rising order, number `⌈level · n⌉`."""
    return float(np.quantile(values, level, method="inverted_cdf"))


def odds_of(case: Case, history: FlowHistory, gate: float | None, paths: int = USUAL_PATHS, seed: int = 0) -> Odds:
    """Draw the paths. They are run when a chance is first asked for."""
    dealing, interval = case.fund.terms.dealing, dealing_interval(case.fund.terms)
    if dealing and interval > DEALING_INTERVALS["monthly"]:
        raise InputError(
            f"the fund deals {dealing.how_often}, and the odds are for one that deals at least monthly",
            file=case.fund.file,
            field="dealing.frequency",
            hint="Try one dealing day's requests with `lst rcr`, or several with `lst simulate`.",
        )
    changes = daily_changes(history)
    rules = DealingRules(min(interval, MONTH), gate, dealing.cap if dealing else None)
    return Odds(case, rules, draw_paths(changes, paths, seed), changes.size)


def daily_changes(history: FlowHistory) -> Floats:
    """`ln(units / previous units)` for each trading day since the launch, oldest first."""
    dates, file = history.dates, history.record.path
    kept = np.logical_or.accumulate(history.units > 0)
    if np.mean(~np.is_busday(dates)) > _MOST_WEEKENDS:
        kept &= np.is_busday(dates)
    dates, units = dates[kept], history.units[kept]
    if (units <= 0).any():
        last = to_date(history.days[kept][units <= 0][-1])
        raise InputError(f"has no units on {last}", file=file, hint="Correct that row, or start after it with --since.")
    gaps = np.busday_count(dates[:-1], dates[1:])
    if gaps.size and (usual_gap := max(np.median(gaps), np.median(gaps[-HALF_LIFE:]))) > 1:
        raise InputError(f"isn't daily: its rows are about {usual_gap:g} weekdays apart", file=file, hint=NEEDED)
    if gaps.size < LEAST_HISTORY:
        raise InputError(f"has {count(gaps.size, 'daily change')}, from {history.period}", file=file, hint=NEEDED)
    return np.diff(np.log(units))
