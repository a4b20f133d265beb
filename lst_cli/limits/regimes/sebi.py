"""SEBI's stress test of Indian mid-cap and small-cap funds. It asks for two figures, and sets no limit on them.

They are the days to sell a quarter and a half, without the slowest fifth. `_METHOD` says how far the reading is ours.
"""

import calendar
import math
from datetime import date, timedelta
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, ceil, divide
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Notice, Part
from lst_cli.funds.assembly.capacity import METHODS, find_capacity, unit_values
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.limits.gauge import Metric
from lst_cli.limits.regimes import NOT_A_FILING, Regime, RegimeSection
from lst_cli.models.columns import day_number, factorize, to_date
from lst_cli.models.scalars import AMOUNT
from lst_cli.result import Figure, Table, Unit, View

if TYPE_CHECKING:
    from lst_cli.funds.assembly.market.quotes import Quotes

_PARTICIPATION = 0.3  # a tenth of three times the usual volume
_LEFT_OUT = 0.2  # of net assets, at least
_MONTHS = 3
_HOLIDAYS = 10  # calendar days: a history may start or end this far within the months, and still cover them
_TITLE = "SEBI's stress test"
_PARTS = {"days_25": 0.25, "days_50": 0.5}
_SHOWN = 8
_METHOD = (
    f"SEBI's test sells {percent(_PARTICIPATION)} of each share's mean volume over three months, whatever the fund's "
    "participation, window and settlement. This reading was chosen from ten by its fit to what funds published; the "
    "regulator's worked method was not seen."
)


class SebiTest(NamedTuple):
    """The test on one case."""

    days: Floats  # to sell each entry whole
    slowest_first: Ints  # the entries that are shares
    left_out: int  # how many of those
    left_out_weight: float

    @property
    def deciding(self) -> int:
        """The entry of the slowest share that is left."""
        return int(self.slowest_first[self.left_out])

    def days_for(self, part: float) -> float:
        """The trading days to sell that part of each share that is left."""
        return float(ceil(part * self.days[[self.deciding]])[0])


def _sebi_test(case: Case) -> SebiTest:
    """A scenario's cut in volume counts, and so do its prices in the weights. Settlement doesn't."""
    fund = case.fund
    entries = fund.entries
    volume = fund.once("volumes for SEBI", lambda: _market_volumes(fund)) * case.shock("volume_multiplier")
    days = divide(np.abs(entries.market_value), _PARTICIPATION * volume, np.inf)
    rows = np.flatnonzero(_shares(fund))
    security, _ = factorize([pool or row for pool, row in zip(entries.pool[rows], rows.tolist())])
    weights = np.bincount(security, case.weights[rows])
    slowest = np.zeros(weights.size)
    np.maximum.at(slowest, security, days[rows])
    order = np.lexsort((-weights, -slowest))  # of shares that are equally slow, the largest goes first
    gone = np.cumsum(weights[order])
    left_out = int(gone.searchsorted(_LEFT_OUT - TOLERANCE)) + 1
    if left_out >= order.size:
        raise InputError(
            f"no share is left for SEBI's test once the slowest {percent(_LEFT_OUT)} of net assets is taken out",
            hint="The test is for funds of shares: give each the `asset_class` equity.",
        )
    place = np.argsort(order)[security]
    days[rows] = slowest[security]
    return SebiTest(days, rows[np.argsort(place, kind="stable")], int((place < left_out).sum()), gone[left_out - 1])


def _shares(fund: Fund) -> Mask:
    """What is held long and is equity, or has no class to say otherwise."""
    entries = fund.entries
    unclassed = ~(entries.has("asset_class") | entries.is_bond)
    return np.asarray((entries.is_class("equity") | unclassed) & (entries.market_value > 0))


def _market_volumes(fund: Fund) -> Floats:
    """What the whole market trades of each entry in a day, valued at the fund's own price; 0 without a volume."""
    entries, capacity = fund.entries, fund.capacity
    own_limits = {method.field: np.full(entries.size, np.nan) for method in METHODS if not method.is_market}
    by_volume = find_capacity(entries.with_columns(**own_limits), fund.origins, fund.terms.participation)
    # The fund's own capacities come first, since they know of its doubts and of its share in a master.
    is_known = capacity.from_market | capacity.no_data
    daily = np.select([is_known, by_volume.from_market], [capacity.daily, by_volume.daily])
    volume: Floats = daily / capacity.participation
    unit_value = unit_values(entries)
    in_units = by_volume.comes_from("daily_volume")
    as_filled = np.where(in_units, entries.daily_volume * unit_value, entries.daily_traded_value)
    sources = np.array([origin.label for origin in fund.origins.known], object)[by_volume.origin]
    for match in fund.matches:
        quotes = match.quotes
        if quotes.data.is_history and ("daily_volume" in quotes.data.rows or "price" in quotes.data.rows):
            rows = np.flatnonzero((match.security >= 0) & (sources[fund.held] == quotes.data.name))
            rows = rows[~np.isnan(unit_value[rows])]
            units = quotes.mean_volumes(day_number(_three_months(fund, quotes)[0]))[match.security[rows]]
            volume[rows] *= divide(units * unit_value[rows], as_filled[rows], 0.0)
    return volume


def _three_months(fund: Fund, quotes: "Quotes") -> tuple[date, date]:
    """Their first day and their last, which is the fund's date, or else the history's last."""
    last = fund.start_date or to_date(np.nanmax(quotes.data.rows.numbers("date")[quotes.seen], initial=0))
    following = last + timedelta(1)
    year, month = divmod(12 * following.year + following.month - 1 - _MONTHS, 12)
    length = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, 1) + timedelta(min(following.day - 1, length)), last


def _short_histories(fund: Fund) -> list[Notice]:
    """A warning for each history in use that doesn't cover the three months."""
    notices = []
    for match in fund.matches:
        quotes = match.quotes
        if not quotes.data.is_history or not (match.security >= 0).any():
            continue
        first, last = _three_months(fund, quotes)
        days = np.unique(quotes.data.rows.numbers("date")[quotes.seen])
        days = days[days >= day_number(first)]
        if not days.size or days[0] - day_number(first) > _HOLIDAYS or day_number(last) - days[-1] > _HOLIDAYS:
            fact = f"{quotes.data.name}: has only {count(days.size, 'day')} of the three months of SEBI's test."
            notices.append(Notice("short-history", fact, f"Give the volumes from {first} to {last}."))
    return notices


def _caveats(fund: Fund) -> Part:
    return [_short_histories(fund), _METHOD]


def _metric(key: str, part: float) -> Metric:
    return Metric(
        key=key,
        name=f"SEBI's time to sell {percent(part)}",
        meaning=f"the trading days to sell {percent(part)} of each share, without the slowest fifth of the fund",
        measure=lambda gauge: _sebi_test(gauge.case).days_for(part),
        unit=Unit.DAYS,
        level=AMOUNT,
        bottleneck=lambda gauge: _sebi_test(gauge.case).deciding,
        note=_caveats,
    )


def _finding(case: Case, test: SebiTest) -> str:
    deciding = case.fund.label(test.deciding)
    left_out = f"the slowest {count(test.left_out, 'position')} ({percent(test.left_out_weight)} of net assets)"
    if math.isinf(test.days_for(1)):
        return f"By {_TITLE}, a sale never ends: even without {left_out}, {deciding} has no volume."
    return (
        f"By {_TITLE}, selling 25% of the fund takes {count(test.days_for(0.25), 'trading day')}, and 50% takes "
        f"{test.days_for(0.5):,.0f}. That leaves out {left_out}, after which the slowest is {deciding}."
    )


def _section(case: Case) -> RegimeSection:
    test, entries = _sebi_test(case), case.fund.entries
    rows = test.slowest_first
    units = {"id": Unit.TEXT, "name": Unit.TEXT, "weight": Unit.SHARE, "days": Unit.NUMBER, "left_out": Unit.FLAG}
    is_left_out = [place < test.left_out for place in range(rows.size)]
    cells = list(zip(entries.id[rows], entries.name[rows], case.weights[rows], test.days[rows], is_left_out))
    shares = Table.of("shares", "The days to sell each share whole, the slowest first", units, cells)
    slowest_left = shares.select(
        *("id", "name", "weight", "days"),
        rows=list(range(test.left_out, rows.size))[:_SHOWN],
        title="The slowest shares that are left, and the days to sell each whole",
    )
    return RegimeSection(
        title=_TITLE,
        finding=_finding(case, test),
        figures=[
            *(Figure(key, test.days_for(part), Unit.DAYS) for key, part in _PARTS.items()),
            Figure("left_out_weight", test.left_out_weight, Unit.SHARE),
        ],
        tables=[shares],
        exhibits=[View(slowest_left, of=rows.size)],
        provenance=[_caveats(case.fund), NOT_A_FILING],
    )


_METRICS = tuple(_metric(key, part) for key, part in _PARTS.items())
REGIMES = (Regime(key="sebi", title=_TITLE, metrics=_METRICS, section=_section, table_prefix="sebi_"),)
