"""When no sale meets the limits: which of them binds, and the nearest value of it that would work (ours)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.problem import LIMIT_NAMES, LimitName, Limits, SaleProblem, Trades
from lst_cli.engine.optimal.relaxation import Relaxation
from lst_cli.engine.optimal.rules import DeskRules
from lst_cli.engine.optimal.trade_list import fewest_trades, trade_list

# How far inside the edge of what is possible a limit must be for the solver to meet it: as a share of it, and outright.
_INSIDE = {"tracking_risk": (2e-4, 1e-7), "shortfall": (2e-4, 2e-5), "cash": (-1e-5, -1e-8)}
_RULE_NAMES = ("max_trades", "min_ticket", "lots")
_FLOORS = ("cash", "min_ticket")  # these are loosened by lowering them
_TRIES = 6  # lists that are sought in closing in on the nearest value of one limit
_DIGITS = 3  # of a value that is tried, so that it is just what a user would type back


@dataclass(frozen=True)
class Conflict:
    """For each field of `Limits` or `DeskRules` that is to blame, a value with which there is a sale.

    Each works alone, unless they are needed `together`. None means without that limit, and NaN that no value helps.
    """

    nearest: dict[str, float | None]
    together: bool = False

    @property
    def ways(self) -> dict[str, float | None]:
        """Those that help."""
        return {name: value for name, value in self.nearest.items() if value is None or not math.isnan(value)}


def workable(problem: SaleProblem, limits: Limits, name: LimitName) -> float:
    """The tightest value of one limit that works together with the others; NaN if none does."""
    if problem.gross:
        edge = Relaxation(problem).nearest(limits, name)
    else:
        nothing = problem.measure(np.zeros(problem.most.size))
        edge = _measure_of(nothing, name, problem) if nothing.keeps(_changed(limits, name, None)) else math.nan
    share, outright = _INSIDE[name]
    return max(edge * (1 + share) + outright, 0.0)


def conflict_of(problem: SaleProblem, limits: Limits) -> Conflict:
    """For each limit, the nearest value that works with the others. If no one is to blame, they loosen in turn."""
    given = [name for name in LIMIT_NAMES if getattr(limits, name) is not None]
    alone = Conflict({name: workable(problem, limits, name) for name in given})
    if alone.ways:
        return alone
    loosened = Limits()
    for name in reversed(given):
        looser = min if name in _FLOORS else max
        loosened = _changed(loosened, name, looser(workable(problem, loosened, name), getattr(limits, name)))
    return Conflict({name: getattr(loosened, name) for name in given}, together=True)


def list_conflict(problem: SaleProblem, limits: Limits, rules: DeskRules) -> Conflict | None:
    """The limits and rules each of which stands alone in the way of a list; None if no one does.

    A list has been found with each value that is given. Like the list, the search for it is a heuristic.
    """
    search, nearest = _Loosening(problem, limits, rules), {}
    for name in (*_RULE_NAMES, *LIMIT_NAMES):
        trades = None if search.given(name) is None else search.attempt(name, None)
        if trades:
            nearest[name] = None if name == "lots" else search.nearest(name, _measure_of(trades, name, problem))
    return Conflict(nearest) if nearest else None


def rules_to_drop(problem: SaleProblem, limits: Limits, rules: DeskRules) -> Conflict:
    """For limits that some sale meets: the rules that have to go together, dropping one after another."""
    dropped: dict[str, float | None] = {}
    for name in _RULE_NAMES:
        if getattr(rules, name) is not None:
            dropped[name] = None
            rules = replace(rules, **{name: None})
            if not rules.given or trade_list(problem, limits, rules):
                break
    return Conflict(dropped, together=True)


@dataclass(frozen=True)
class _Loosening:
    problem: SaleProblem
    limits: Limits
    rules: DeskRules

    def given(self, name: str) -> float | None:
        value: float | None = getattr(self.rules if name in _RULE_NAMES else self.limits, name)
        return value

    def attempt(self, name: str, value: float | None) -> Trades | None:
        """The list that is found with another value of one limit or rule."""
        limits, rules = self.limits, self.rules
        if name in _RULE_NAMES:
            rules = replace(rules, **{name: value})  # type: ignore[arg-type]
        else:
            limits = _changed(limits, name, value)
        return trade_list(self.problem, limits, rules, persist=False)

    def nearest(self, name: str, loose: float) -> float | None:
        """Bisect between the value that was given and a `loose` one, which some list is known to meet."""
        tight = self.given(name) or 0.0
        loose = _typed(name, loose)
        works = None
        if name == "max_trades":
            fewest = fewest_trades(candidates_of(self.problem, self.limits, self.rules))
            if tight < fewest and self.attempt(name, fewest):
                return fewest
            tight = max(tight, fewest)
        for _ in range(_TRIES):
            low, high = sorted((tight, loose))
            middle = _typed(name, math.sqrt(max(low, high / 100) * high))
            if not low < middle < high:
                break
            if self.attempt(name, middle):
                loose = works = middle
            else:
                tight = middle
        return loose if works is not None or self.attempt(name, loose) else None


def _changed(limits: Limits, name: str, value: float | None) -> Limits:
    return replace(limits, **{name: value})


def _measure_of(trades: Trades, name: str, problem: SaleProblem) -> float:
    """The tightest value of a limit or a rule that a sale meets."""
    if name == "min_ticket":
        parts = trades.sold[(trades.sold > 0) & (trades.sold < problem.portfolio.value)]
        return float(parts.min(initial=trades.value))
    measures = {"max_trades": trades.count, "tracking_risk": trades.tracking_risk, "cash": trades.cash_after}
    return measures.get(name, trades.shortfall if trades.count else 0.0)


def _typed(name: str, value: float) -> float:
    """A value rounded to the loose side, and then worked out as it is from a flag in basis points or percent."""
    if name == "max_trades":
        return math.floor(value)
    if value <= 0:
        return 0.0
    unit = {"tracking_risk": 10_000, "min_ticket": 1}.get(name, 100)
    power = math.floor(math.log10(value * unit)) + 1 - _DIGITS
    digits = (math.floor if name in _FLOORS else math.ceil)(value * unit / 10.0**power)
    typed = float(f"{digits}e{power}") / unit
    return min(typed, 1.0) if name == "shortfall" else typed
