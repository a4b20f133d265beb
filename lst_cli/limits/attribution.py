"""Why a fund's figure changed, in four steps that add up exactly, and which positions did most to change it (ours).

With `f` the metric, each step is the change in `f` from the fund of the step before:

    size      the earlier fund, scaled to the later net assets; capacities stay what they were, in money
    holdings  the later positions, in the earlier markets; a security that is new has its own
    market    the later capacities, settlement, sellable shares, spreads and volatilities, and held funds' dealing terms
    terms     the later settings and scenario: participation, assumptions, redemption, horizon and all the rest

Another order would split the change otherwise. A step to or from "never", or a figure that can't be computed, is NaN.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, divide, filled, largest
from lst_cli.core.errors import InputError
from lst_cli.engine.statistics.monitoring import standing
from lst_cli.funds.assembly.maturities import DEALING_TERMS
from lst_cli.funds.fund import Fund
from lst_cli.funds.identity import security_numbers
from lst_cli.funds.settings import Edit, Settings, settings_of, with_settings_of
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.limits.gauge import Gauge
from lst_cli.limits.metrics import RCR, metric_of
from lst_cli.limits.rulebook import StressTerms
from lst_cli.readers.input_files import InputFiles, recording

Cause = Literal["size", "holdings", "market", "terms"]
CAUSES: tuple[Cause, ...] = ("size", "holdings", "market", "terms")

_MARKET_FIELDS = ("settlement_days", "sellable", "halted", "half_spread", "volatility", "dts", "outstanding")
_CAPACITY_MARKS = ("no_data", "assumed", "participation", "method")


@dataclass(frozen=True)
class Side:
    """A fund on one date, with its scenario. What is read later, such as a cost model, comes from `files`."""

    fund: Fund
    scenario: Scenario
    terms: StressTerms
    files: InputFiles | None = None

    def settings(self) -> Settings:
        """Those of the fund and of this scenario."""
        with recording(self.files):
            return settings_of(self.fund, [self.scenario], self.terms.cost_terms)


class Measured(NamedTuple):
    """A metric's value, which is NaN if there is a `fault`."""

    value: float
    gauge: Gauge | None = None
    fault: str = ""


@dataclass(frozen=True)
class Attribution:
    """One metric on the earlier date, and after each step."""

    metric: str
    path: tuple[Measured, ...]
    edits: Sequence[Edit] = ()  # the settings that differ

    @property
    def before(self) -> float:
        """The earlier figure."""
        return self.path[0].value

    @property
    def after(self) -> float:
        """The later figure."""
        return self.path[-1].value

    @property
    def steps(self) -> dict[Cause, float]:
        """Each cause's part of the change."""
        return {cause: _step(start.value, end.value) for cause, (start, end) in zip(CAUSES, pairwise(self.path))}

    def largest(self, *, worse: bool) -> Cause | None:
        """The step that does most to make the figure worse, or better. One that makes or ends "never" beats any."""
        sizes = [_difference(start, end) * (1 if worse else -1) for start, end in pairwise(self._harm)]
        return CAUSES[int(np.argmax(sizes))] if max(sizes) > 0 else None

    @property
    def main_cause(self) -> Cause | None:
        """The largest step in the direction of the whole change; None if no step moves the figure."""
        start, *_, end = self._harm
        return self.largest(worse=end >= start)

    @property
    def _harm(self) -> list[float]:
        """The figures along the way, turned so that higher is worse."""
        return [metric_of(self.metric).harm(step.value) for step in self.path]

    def cause_of_breach(self, level: float | None) -> Cause | None:
        """Why a breach of this level is new. If the earlier figure was past it too, it is the limit that changed."""
        if standing(self.before, None, level, metric_of(self.metric).is_floor)[0] == "breach":
            return "terms"
        return self.largest(worse=True)


def _step(start: float, end: float) -> float:
    return _difference(start, end) if math.isfinite(start) and math.isfinite(end) else math.nan


def _difference(start: float, end: float) -> float:
    return 0.0 if math.isclose(start, end, rel_tol=TOLERANCE) else end - start


def attribute(before: Side, after: Side, metric: str) -> Attribution:
    """Split the change in a metric."""
    earlier, later = before.fund, after.fund
    if earlier.currency != later.currency:
        raise InputError(
            f"the earlier fund is in {earlier.currency} and the later in {later.currency}, so they can't be compared"
        )
    start = measure(before, metric)
    held = before
    if start.gauge:  # a redemption that is drawn from the fund's flows is one of the terms, and stays for now
        held = replace(before, terms=replace(before.terms, redemption=start.gauge.case.redemption))
    scaled = earlier.resized(later.net_assets / earlier.net_assets, later.net_assets)
    edits = after.settings().edits_since(before.settings())
    if edits:
        with suppress(InputError), recording(after.files):  # its files may be unreadable by the earlier options
            later = with_settings_of(earlier, later)
    files = replace(later.files, terms=earlier.terms, path=earlier.path)
    on_earlier_terms = replace(later, files=files, payment_scale=scaled.payment_scale, liabilities={})
    between = (scaled, _in_markets_of(earlier, on_earlier_terms), on_earlier_terms)
    steps = [measure(replace(held, fund=fund), metric) for fund in between]
    return Attribution(metric, (start, *steps, measure(after, metric)), edits)


def measure(side: Side, metric: str) -> Measured:
    """A metric on one side."""
    gauge = None
    with recording(side.files):
        try:
            gauge = Gauge(side.terms.case(side.fund, side.scenario))
            return Measured(metric_of(metric).measure(gauge), gauge)
        except InputError as error:
            return Measured(math.nan, gauge, str(error))


def _paired_securities(earlier: Fund, later: Fund) -> tuple[Ints, Ints]:
    """A number for each entry of two funds, the same where the security is. Entries that are no position go by id."""
    numbers = security_numbers([(fund.positions, fund.currency) for fund in (earlier, later)])
    first_free = 1 + max(int(held.max()) for held in numbers)
    rest: dict[str, int] = {}
    then, now = (
        np.append(held, [rest.setdefault(name, first_free + len(rest)) for name in fund.entries.id[fund.held.stop :]])
        for fund, held in zip((earlier, later), numbers)
    )
    return then, now


def _in_markets_of(earlier: Fund, later: Fund) -> Fund:
    """The later fund, with the earlier market figures of each security that both hold."""
    then, now = _paired_securities(earlier, later)
    by_lot = {key: row for row, key in enumerate(zip(then.tolist(), earlier.entries.id.tolist()))}
    by_security = {number: row for (number, _), row in by_lot.items()}
    rows = np.array(
        [by_lot.get(key, by_security.get(key[0], -1)) for key in zip(now.tolist(), later.entries.id.tolist())]
    )
    kept = (rows >= 0) & ~later.entries.is_class("cash") & ~earlier.entries.is_class("cash")[rows]

    columns = {
        name: np.where(rows >= 0, getattr(earlier.entries, name)[rows], getattr(later.entries, name))
        for name in (*_MARKET_FIELDS, *DEALING_TERMS)
        if name in earlier.entries or name in later.entries
    }
    marks: dict[str, Any] = {
        name: np.where(kept, getattr(earlier.capacity, name)[rows], getattr(later.capacity, name))
        for name in _CAPACITY_MARKS
    }
    size = 1 + max(int(then.max()), int(now.max()))
    total = np.bincount(then, _finite_capacity(earlier), size)
    daily = np.where(kept, total[now] * _share_of_security(later, now), later.capacity.daily)
    # What a held fund's terms let out goes with the size of the holding.
    pace = divide(earlier.capacity.daily, np.abs(earlier.entries.market_value), 0.0)[rows]
    on_terms = kept & earlier.capacity.on_terms[rows]
    daily[on_terms] = pace[on_terms] * np.abs(later.entries.market_value[on_terms])
    return replace(
        later, entries=later.entries.with_columns(**columns), capacity=replace(later.capacity, daily=daily, **marks)
    )


def _finite_capacity(fund: Fund) -> Floats:
    return np.where(np.isfinite(fund.capacity.daily), fund.capacity.daily, 0.0)


def _share_of_security(fund: Fund, securities: Ints) -> Floats:
    """Each lot's part of its security's capacity: as the fund has it, else by value."""

    def by(sizes: Floats) -> Floats:
        return divide(sizes, np.bincount(securities, sizes)[securities], np.nan)

    return filled(filled(by(_finite_capacity(fund)), by(np.abs(fund.entries.market_value))), 1.0)


class Mover(NamedTuple):
    """One security's part of a figure on each date, and its value and daily capacity in money, before any stress."""

    id: str
    name: str
    before: float
    after: float
    change: float
    value_before: float
    value_after: float
    capacity_before: float
    capacity_after: float


def movers(before: Side, after: Side, metric: str, most: int) -> tuple[str, list[Mover]]:
    """The metric whose parts are compared, and the securities whose part changed most.

    For a metric that is no sum over the positions, they are ranked by their part of the RCR.
    """
    summed = metric if metric_of(metric).parts else RCR.key
    parts_of = metric_of(summed).parts
    assert parts_of is not None
    numbers = _paired_securities(before.fund, after.fund)
    size = 1 + max(int(securities.max()) for securities in numbers)
    parts, values, capacities = [], [], []
    labels: dict[int, tuple[str, str]] = {}
    for side, securities in zip((before, after), numbers):
        measured, entries = measure(side, summed), side.fund.entries
        if measured.gauge is None or measured.fault:
            return summed, []
        with recording(side.files):
            parts.append(np.bincount(securities, parts_of(measured.gauge), size))
        values.append(np.bincount(securities, entries.market_value, size))
        capacities.append(np.bincount(securities, side.fund.daily_capacity, size))
        labels |= dict(zip(securities.tolist()[::-1], zip(entries.id.tolist()[::-1], entries.name.tolist()[::-1])))
    change = parts[1] - parts[0]
    moved = np.where(np.abs(change) > TOLERANCE * np.abs(parts[0]), np.abs(change), 0.0)
    columns = (*parts, change, *values, *capacities)
    return summed, [
        Mover(*labels[row], *(float(column[row]) for column in columns)) for row in largest(moved, most).tolist()
    ]
