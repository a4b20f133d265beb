"""Durations and yields for the positions whose file gives none. docs/reference/instruments.md has the rules."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np

from lst_cli.core.arrays import CALENDAR_YEAR, Floats, Mask, divide, filled
from lst_cli.core.formatting import count, listing, percent
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.core.word_lists import config
from lst_cli.engine import bonds
from lst_cli.models.columns import day_number, map_distinct
from lst_cli.models.position import Positions

MISSING_COUPON = 0.04
COUPONS_A_YEAR = 2
FLOATER_DURATION = 0.25  # until the next reset
MOST_IF_PREPAID = 5.0  # an assumption: securitized bonds repay long before their legal maturity
_RESETS_UNDER = 0.3  # a fixed-rate bond with over a year left has a longer duration
_MOST_IF_UNMARKED = 5.0  # such a bond may instead be about to be called
_UNIT_PRICES = (20, 200)  # a price per unit in this range is also one per 100 of face value
_LAST_BOND_EXPIRY = 1.25  # years: no bond future is listed further ahead
_NEAR_PAR = 0.1


def with_durations(positions: Positions, today: date | None) -> tuple[Positions, Provenance]:
    """The positions with `duration` and `spread_duration` wherever they can be had."""
    if not any(field in positions for field in ("maturity", "duration", "underlying", "segment")):
        return positions, Provenance()
    derivative = positions.is_class("derivative")
    rates, credit = (derivative & positions.says("underlying", name) for name in ("rates", "credit"))
    bond, floating = positions.is_bond, positions.floating > 0
    treasury = bond & positions.says("segment", "treasury")
    day = day_number(today) if today else np.nan
    years_left = (positions.maturity - day) / CALENDAR_YEAR
    resets = (positions.duration < _RESETS_UNDER) & (years_left > 1) & ~positions.has("spread_duration")
    unmarked = bond & ~floating & ~treasury & resets  # floaters that only their durations give away
    fixed = bond & ~floating & ~unmarked

    duration = np.where(credit, 0.0, positions.duration)
    spread = filled(positions.spread_duration, np.where(treasury, 0.0, np.nan))
    spread = np.where(rates, 0.0, filled(spread, np.where(fixed | credit, positions.duration, np.nan)))
    future, by_title = _futures(positions, rates & np.isnan(duration), day)
    duration = filled(duration, by_title)

    # An option's maturity is its expiry, which says nothing of what it is on.
    swap = ~positions.is_option & ((rates & positions.has("coupon") & ~future) | credit)
    wanted = (bond | swap) & positions.has("maturity") & (np.isnan(duration) | np.isnan(spread))
    if today:
        wanted &= positions.maturity >= day
    provenance = Provenance()
    titled = int((~np.isnan(by_title)).sum())
    if titled:
        provenance += f"For {count(titled, 'rates future')}, the duration is assumed from the contract's title."
    if wanted.any() and today is None:
        fact = f"The fund has no date, so the maturities of {count(int(wanted.sum()), 'position')} give no duration."
        provenance += Note(fact, "Give `as_of` in the fund file, or --as-of.")
    elif wanted.any():
        uncut, remarks = _as_fixed_rate(positions, wanted, fixed, day)
        cut = positions.is_class("securitized") & (uncut > MOST_IF_PREPAID)
        as_fixed = np.where(cut, MOST_IF_PREPAID, uncut)
        if cut.any():
            positions = positions.with_values("uncut_duration", cut & fixed & np.isnan(duration), uncut)
            positions = positions.with_values("uncut_spread_duration", cut & np.isnan(spread), uncut)
        as_floater = np.minimum(FLOATER_DURATION, years_left)
        duration = filled(duration, np.where(wanted & bond & floating, as_floater, as_fixed))
        spread = filled(spread, np.where(unmarked, np.minimum(as_fixed, _MOST_IF_UNMARKED), as_fixed))
        provenance += remarks
        if unmarked.any():
            floaters = count(int(unmarked.sum()), "bond")
            provenance += (
                f"For {floaters} with over a year left, a duration under {_RESETS_UNDER} marks a floating rate."
            )
    return positions.with_columns(duration=duration, spread_duration=spread), provenance


def _as_fixed_rate(positions: Positions, wanted: Mask, priced: Mask, today: float) -> tuple[Floats, Provenance]:
    """The duration of each wanted position as a fixed-rate bond: at its price if it is `priced`, else at par."""
    of_each = np.where(wanted, 0.0, np.nan)  # what is repaid today has none
    rows = np.flatnonzero(wanted & (positions.maturity > today))
    if not rows.size:
        return of_each, Provenance()
    live = positions if rows.size == positions.size else positions.take(rows)
    rate = filled(live.coupon, MISSING_COUPON)
    coupons = _coupons_left(live, today)
    price = np.where(priced[rows], clean_prices(live), np.nan)
    implied = bonds.yields(coupons, rate, price)
    durations = bonds.modified_durations(coupons, rate, filled(implied, rate))
    capped = live.is_class("securitized") & (durations > MOST_IF_PREPAID)
    of_each[rows] = durations

    remarks: list[Notice | str] = [
        f"For {count(rows.size, 'position')}, durations are worked out from the coupon and the maturity."
    ]
    if lacking := int((~live.has("coupon")).sum()):
        remarks.append(
            f"For durations, the missing coupon of {count(lacking, 'position')} is {percent(MISSING_COUPON)}."
        )
    if capped.any():
        remarks.append(
            f"The durations of {count(int(capped.sum()), 'securitized bond')} are cut to {MOST_IF_PREPAID:g} years, "
            "on the assumption that they prepay."
        )
    # Days before maturity, a few cents from par make an absurd yield, and no difference to the duration.
    about_to_repay = (durations < FLOATER_DURATION) & (np.abs(price - 1) < _NEAR_PAR)
    if (odd := ~np.isnan(price) & np.isnan(implied) & ~about_to_repay).any():
        fact = (
            f"The price of {listing(live.id[odd][:5].tolist(), int(odd.sum()))} implies no plausible yield, so the "
            "duration is taken at par."
        )
        advice = "Check the price and the face value, or give a `duration`."
        remarks.append(Notice("no-yield", fact, advice))
    return of_each, Provenance.of(remarks)


def yields_at_price(positions: Positions, among: Mask, today: date | None) -> Floats:
    """The yields that some bonds' clean prices imply; NaN without a coupon or a price, or if it is implausible."""
    yields = np.full(positions.size, np.nan)
    if today is None or "coupon" not in positions:
        return yields
    rows = np.flatnonzero(among & positions.has("coupon") & (positions.maturity > day_number(today)))
    if rows.size:
        live = positions if rows.size == positions.size else positions.take(rows)
        yields[rows] = bonds.yields(_coupons_left(live, day_number(today)), live.coupon, clean_prices(live))
    return yields


def _coupons_left(live: Positions, today: float) -> bonds.Coupons:
    per_year = np.where(live.coupon_frequency > 0, live.coupon_frequency, COUPONS_A_YEAR)
    return bonds.coupons_left(live.maturity, today, per_year)


def clean_prices(positions: Positions) -> Floats:
    """Per unit of face value: the quoted price, else what the value implies, unless that is indexed. Else NaN."""
    price = positions.price
    by_unit = positions.has("quantity") & ~positions.has("face_value")
    quoted = np.where(by_unit & ((price < _UNIT_PRICES[0]) | (price > _UNIT_PRICES[1])), np.nan, price / 100)
    implies_none = (positions.by_weight > 0) | (positions.inflation_linked > 0)
    face = np.where(implies_none, np.nan, np.abs(positions.face_value) * positions.fx)
    return filled(quoted, divide(np.abs(positions.market_value), face, np.nan))


def _futures(positions: Positions, among: Mask, today: float) -> tuple[Mask, Floats]:
    """Which of these rates derivatives are futures, and the duration of each whose contract is known by its title.

    Swaps have much the same words in their titles, so the rest of the row has to fit a future too.
    """
    future, durations = np.zeros(positions.size, bool), np.full(positions.size, np.nan)
    if not among.any():
        return future, durations
    held = positions.take(among)
    titles = map_distinct(held.first_text("name", "id"), _plain_title, object)
    denied, says_so, names_a_bond, has_years = (
        map_distinct(titles, _finder(name), bool) for name in ("not_futures", "says_future", "bond_words", "years")
    )
    contract = map_distinct(titles, _contract_duration)
    expires_late = held.maturity - today > _LAST_BOND_EXPIRY * CALENDAR_YEAR
    on_short_rate = ~held.has("coupon") & ~has_years
    on_bond = ~expires_late & (says_so | (~held.has("coupon") & (names_a_bond | ~has_years)))
    future[among] = ~denied & np.where(contract <= FLOATER_DURATION, on_short_rate, on_bond)
    durations[among] = np.where(future[among], contract, np.nan)
    return future, durations


def _plain_title(title: str) -> str:
    return " ".join(re.findall(r"[a-z]+|\d+", title[:200].lower()))


def _finder(name: str) -> Callable[[str], bool]:
    pattern = re.compile(config("instruments")[name])
    return lambda title: bool(pattern.search(title))


def _contract_duration(title: str) -> float:
    contracts = config("instruments")["futures"]
    return next((float(known["duration"]) for known in contracts if re.search(known["title"], title)), np.nan)
