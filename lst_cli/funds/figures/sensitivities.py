"""What a fund loses from a small move in each market, beside what its own file says (ours)."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, filled
from lst_cli.core.provenance import Notice
from lst_cli.funds.fund import Fund
from lst_cli.models.currencies import major

BASIS_POINT, PERCENT = 1e-4, 0.01
FACTORS = ("rates", "credit", "equity", "fx")
# Our total disagrees with the file's only if it is off by both of these.
_FAR_IN_SHARE, _FAR_IN_YEARS = 0.25, 0.5


class Sensitivity(NamedTuple):
    """The loss in money from a rise of 1 bp in rates or spreads, or from a fall of 1% in shares or a currency."""

    factor: str
    currency: str | None  # None for a figure that the file states for the whole fund
    amount: float
    stated: float  # NaN if the file has none


@dataclass(frozen=True)
class Sensitivities:
    """Durations are those of net assets, in years; NaN if no position that should have one does."""

    rows: list[Sensitivity]
    duration: float
    spread_duration: float
    stated_duration: float
    stated_spread_duration: float
    no_duration_weight: float  # bonds and rates or credit derivatives that could not be counted

    @property
    def disagreements(self) -> list[Notice]:
        """A warning for each total that is far from the file's own."""
        warnings = []
        for what, ours, theirs in (
            ("duration", self.duration, self.stated_duration),
            ("spread duration", self.spread_duration, self.stated_spread_duration),
        ):
            ours = 0.0 if math.isnan(ours) else ours
            if abs(ours - theirs) > max(_FAR_IN_SHARE * abs(theirs), _FAR_IN_YEARS):
                fact = (
                    f"The positions give a {what} of {ours:.2f} years, but the file states {theirs:.2f}. Shocks will "
                    "be off by about as much. Calls, prepayments and options are the usual causes."
                )
                advice = "Give those positions their own durations."
                warnings.append(Notice("sensitivity-mismatch", fact, advice, about=what))
        return warnings


def sensitivities(fund: Fund) -> Sensitivities:
    """By factor and currency."""
    ours, stated, pricers, entries = _amounts(fund), _stated(fund), fund.pricers, fund.entries
    keys = sorted({*ours, *stated}, key=lambda key: (FACTORS.index(key[0]), -abs(ours.get(key, 0.0)), key[1]))
    rows = [
        Sensitivity(
            factor,
            code or None,
            ours.get((factor, code), 0.0) if code else math.nan,
            stated.get((factor, code), math.nan),
        )
        for factor, code in keys
    ]

    def years(amounts: dict[tuple[str, str], float], factor: str, otherwise: float) -> float:
        of_factor = [amount for (name, _), amount in amounts.items() if name == factor]
        return sum(of_factor) / BASIS_POINT / fund.net_assets if of_factor else otherwise

    needed = np.where(pricers.targets_of("rate_change"), entries.duration, entries.spread_duration)
    should = pricers.targets_of("yield_change")
    lacking = should & np.isnan(needed * pricers.numbers(lambda pricer: pricer.amount()))
    nothing = math.nan if lacking.any() and not (should & ~lacking).any() else 0.0
    return Sensitivities(
        rows,
        years(ours, "rates", nothing),
        years(ours, "credit", nothing),
        years(stated, "rates", math.nan),
        years(stated, "credit", math.nan),
        fund.exposure_of(lacking),
    )


def _amounts(fund: Fund) -> dict[tuple[str, str], float]:
    pricers, entries = fund.pricers, fund.entries
    codes, own, against = pricers.currencies
    priced = pricers.numbers(lambda pricer: pricer.amount()) * pricers.has_price
    in_currency = pricers.numbers(lambda pricer: pricer.in_currency())

    def by_currency(amounts: Floats, places: Ints = own) -> Floats:
        return np.bincount(places, filled(amounts, 0.0), len(codes))

    foreign = by_currency(in_currency) + by_currency(entries.market_value - in_currency, against)
    foreign[0] = 0.0  # the fund's own currency can't move against itself
    totals = {
        "rates": by_currency(priced * entries.duration) * BASIS_POINT,
        "credit": by_currency(priced * entries.spread_duration) * BASIS_POINT,
        "equity": by_currency(pricers.numbers(lambda pricer: pricer.in_shares())) * PERCENT,
        "fx": foreign * PERCENT,
    }
    return {(name, code): float(loss) for name, row in totals.items() for code, loss in zip(codes, row) if loss}


def _stated(fund: Fund) -> dict[tuple[str, str], float]:
    amounts: dict[tuple[str, str], float] = defaultdict(float)
    for table in fund.book.tables:
        for stated in table.sensitivities:
            rate = fund.money.rate(table.currency, "its sensitivities are stated", table.file)
            amounts[stated.factor, major(stated.currency)] += stated.amount * rate
    return dict(amounts)
