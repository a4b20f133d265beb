"""Yields and modified durations of fixed-rate bonds, for whole arrays at once (ours; textbook bond arithmetic).

A bond pays `c` per unit of face value at the end of each period, and its face value with the last. With `n` payments
left, the next one `w` of a period away, and a yield of `r` a period, its price with accrued interest is

    P = Σ c · (1 + r)^−(w + j) + (1 + r)^−(w + n − 1),   j = 0 … n − 1

Its modified duration, in years, is the mean wait for those payments, weighted by their present values, over `1 + r`.
"""

from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints

PLAUSIBLE_YIELDS = (-0.2, 3.0)  # a year; a price that implies any other is a misread, or that of a bond in default
_NEWTON_STEPS = 40
_NEARLY_FLAT = 1e-4  # of n · log(1 + r): under it, a series replaces a closed form that would divide by almost zero


class Coupons(NamedTuple):
    """The payments that bonds have left."""

    per_year: Floats
    left: Floats  # n
    to_next: Floats  # w, more than 0 and at most 1


def coupons_left(maturity: Floats, today: float, per_year: Floats) -> Coupons:
    """Step back from maturity by calendar months. Dates are in days since 1970, and each maturity is after `today`.

    A coupon that falls on `today` is already paid. A frequency that doesn't fit whole months takes the nearest.
    """
    step: Ints = np.clip(np.round(12 / per_year), 1, 12).astype(np.int64)
    month = maturity.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    this_month = int(np.datetime64(int(today), "D").astype("datetime64[M]").astype(np.int64))
    earliest = this_month - 24
    first_days = np.arange(earliest, month.max() + 14).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    day_in_month = maturity - first_days[month - earliest]

    def coupon_date(periods_back: Ints) -> Floats:
        place = month - periods_back * step - earliest
        return np.asarray(np.minimum(first_days[place] + day_in_month, first_days[place + 1] - 1))

    back: Ints = (month - this_month) // step
    back -= coupon_date(back) <= today
    following = coupon_date(back)
    return Coupons(12 / step, back + 1.0, (following - today) / (following - coupon_date(back + 1)))


def _price_and_wait(coupons: Coupons, payment: Floats, growth: Floats) -> tuple[Floats, Floats]:
    """P, and the mean wait in periods, where `growth` is `log(1 + r)`."""
    n = coupons.left
    nearly_flat = np.abs(n * growth) < _NEARLY_FLAT
    one_period = np.expm1(-np.where(nearly_flat, 1.0, growth))  # 1 / (1 + r) − 1
    last = np.exp(-(n - 1) * growth)
    after_last = last * (1 + one_period)
    annuity = (after_last - 1) / one_period  # Σ (1 + r)^−j
    weighted = ((n - 1) * after_last - annuity + 1) / one_period  # Σ j · (1 + r)^−j
    if nearly_flat.any():
        first, second = n * (n - 1) / 2, n * (n - 1) * (2 * n - 1) / 6  # Σ j and Σ j²
        annuity = np.where(nearly_flat, n - first * growth + second * growth**2 / 2, annuity)
        weighted = np.where(nearly_flat, first - second * growth, weighted)
    at_next_coupon = payment * annuity + last
    wait = coupons.to_next + (payment * weighted + (n - 1) * last) / at_next_coupon
    return at_next_coupon * np.exp(-coupons.to_next * growth), wait


def yields(coupons: Coupons, rate: Floats, clean_price: Floats) -> Floats:
    """The annual yield at a clean price per unit of face value; NaN where the price implies no plausible one.

    `log P` is convex in `log(1 + r)`, so Newton's method on it converges from any start.
    """
    payment = rate / coupons.per_year
    with np.errstate(all="ignore"):
        target = np.log(np.where(clean_price > 0, clean_price + payment * (1 - coupons.to_next), np.nan))
        growth, open_rows = np.log1p(payment), np.arange(rate.size)
        for _ in range(_NEWTON_STEPS):
            some = Coupons(*(column[open_rows] for column in coupons))
            price, wait = _price_and_wait(some, payment[open_rows], growth[open_rows])
            step = (np.log(price) - target[open_rows]) / wait
            growth[open_rows] += step
            open_rows = open_rows[step * step > TOLERANCE]  # the error after a step is about its square
            if not open_rows.size:
                break
        annual = np.expm1(growth) * coupons.per_year
    annual[open_rows] = np.nan
    return np.where((annual >= PLAUSIBLE_YIELDS[0]) & (annual <= PLAUSIBLE_YIELDS[1]), annual, np.nan)


def modified_durations(coupons: Coupons, rate: Floats, annual_yield: Floats) -> Floats:
    """In years, for bonds with an annual coupon `rate`. At par, the yield is that rate."""
    per_period = annual_yield / coupons.per_year
    with np.errstate(all="ignore"):
        _, wait = _price_and_wait(coupons, rate / coupons.per_year, np.log1p(per_period))
        return np.asarray(wait / coupons.per_year / (1 + per_period))
