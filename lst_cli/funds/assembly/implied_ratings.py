"""The rating that an unrated bond's yield implies (ours). docs/reference/instruments.md has the rule."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from lst_cli.core.arrays import CALENDAR_YEAR, TOLERANCE, Floats, Mask, filled
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.maturities import start_number
from lst_cli.funds.assembly.origins import OWN, Filling, Origin
from lst_cli.models.currencies import major
from lst_cli.models.position import Positions
from lst_cli.models.ratings import RATING, rating_name
from lst_cli.pricing.durations import yields_at_price

if TYPE_CHECKING:
    from lst_cli.readers.risk_free import Curve

HIGH_YIELD, _BBB = RATING.parse("BB"), RATING.parse("BBB")
# The least yield over the risk-free, for each rating.
_HIGH_YIELD_FROM, _LONG_HIGH_YIELD_FROM, _SOVEREIGN_BBB_FROM = 0.0175, 0.0225, 0.009
_LONG_FROM = 10  # years left
_DOUBT, _DOUBT_A_YEAR = 0.005, 0.01  # how far a threshold may be off, and how much more for each year of a curve's age
_OLD_AFTER = 185  # days


def imply_ratings(
    work: Filling, bonds: Positions, curves: Sequence["Curve"], currency: str, today: date | None
) -> None:
    """Fill blank yields from prices, and blank ratings from yields.

    `bonds` are the positions as the assumptions will describe them. `curves` are the user's, the first to count first.
    """
    if not bonds.is_bond.any():
        return
    from_price = yields_at_price(bonds, bonds.is_bond & ~bonds.has("yield"), today)
    work.fill("yield", ~np.isnan(from_price), from_price, OWN)
    years = _years_left(bonds, today)
    unrated = bonds.is_class("corporate", "sovereign") & ~bonds.has("rating") & (years > 1)
    if unrated.any():
        unrated &= ~bonds.says("segment", "municipal")
    if not unrated.any():
        return
    own_yield = filled(bonds.yield_, from_price)
    risk_free, doubt = _risk_free(work, bonds, unrated & ~np.isnan(own_yield), years, curves, currency, today)
    spread, sovereign = own_yield - risk_free, bonds.is_class("sovereign")
    judged = ~np.isnan(spread)
    work.positions = work.positions.with_values("credit_unknown", unrated & ~judged & ~sovereign, 1.0)
    if not judged.any():
        return
    rating = _rating(spread, years, sovereign)
    work.fill("rating", ~np.isnan(rating), rating, work.add_origin(Origin("its yield", assumed=True)))
    work.positions = work.positions.with_columns(
        judged_by_yield=np.where(judged, 1.0, np.nan),
        cautious_rating=_rating(spread + doubt, years, sovereign),
        hopeful_rating=_rating(spread - doubt, years, sovereign),
    )
    work.notes.append(_what_was_implied(bonds, judged, rating))


def _years_left(bonds: Positions, today: date | None) -> Floats:
    """Where no dates tell, as for a perpetual, a bond has at least its duration left."""
    return filled((bonds.maturity - start_number(today)) / CALENDAR_YEAR, bonds.duration)


def _rating(spread: Floats, years: Floats, sovereign: Mask) -> Floats:
    reached = spread + TOLERANCE
    high_yield = reached >= np.where(years > _LONG_FROM, _LONG_HIGH_YIELD_FROM, _HIGH_YIELD_FROM)
    return np.select([high_yield, sovereign & (reached >= _SOVEREIGN_BBB_FROM)], [HIGH_YIELD, _BBB], np.nan)


def _risk_free(
    work: Filling,
    bonds: Positions,
    among: Mask,
    years: Floats,
    curves: Sequence["Curve"],
    fund_currency: str,
    today: date | None,
) -> tuple[Floats, Floats]:
    """For some bonds: the risk-free yield in their own currency, or NaN; and how far their thresholds may be off."""
    risk_free, doubt = np.full(bonds.size, np.nan), np.full(bonds.size, _DOUBT)
    codes = bonds.currency
    for code in sorted(set(codes[among].tolist())):
        curve = _curve_for(major(code or fund_currency), curves, today)
        if curve is None:
            continue
        rows = among & (codes == code)
        risk_free[rows] = np.interp(years[rows], curve.years, curve.yields)
        age = (today - curve.day).days if today and curve.day else 0
        doubt[rows] += _DOUBT_A_YEAR * age / CALENDAR_YEAR
        if curve.day:
            work.notes.append(f"The risk-free yields in {curve.currency} are of {curve.day}, from {curve.source}.")
        if age > _OLD_AFTER:
            fact = f"Ratings are implied from risk-free yields in {curve.currency} that are old: of {curve.day}."
            advice = f"Give today's in the fund file, as in `risk_free: {{{curve.currency}: 2.4%}}`."
            weight = float(np.abs(bonds.weight[rows]).sum())
            work.notices.append(Notice("old-risk-free", fact, advice, weight=weight, about=curve.currency))
    return risk_free, doubt


def _curve_for(currency: str, own: Sequence["Curve"], today: date | None) -> "Curve | None":
    """From the first source that has one, the latest curve on or before the fund's date."""
    from lst_cli.readers.risk_free import bundled_curves

    def latest(curves: Sequence["Curve"]) -> "Curve | None":
        known = [curve for curve in curves if curve.currency == currency]
        known = [curve for curve in known if curve.day is None or (today and curve.day <= today)]
        of_first_source = [curve for curve in known if curve.source == known[0].source]
        return max(of_first_source, key=lambda curve: curve.day or date.max, default=None)

    return latest(own) or (latest(bundled_curves()) if today else None)


def _what_was_implied(bonds: Positions, judged: Mask, rating: Floats) -> str:
    parts = []
    for notch in (HIGH_YIELD, _BBB):
        rows = rating == notch
        if rows.any():
            weight = percent(float(np.abs(bonds.weight[rows]).sum()))
            parts.append(f"{int(rows.sum()):,} as {rating_name(notch)} ({weight} of net assets)")
    taken = " and ".join(parts) or "none as high yield"
    return f"Of {count(int(judged.sum()), 'unrated bond')}, the yields mark {taken}."
