"""Which positions repay, and on which day: bonds, deposits and loans; and when a held fund deals.

Day 1 is the first business day after the fund's date. Dates are in days since 1970, and `start` is NaN without one.
"""

from datetime import date
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import CALENDAR_YEAR, MAX_DAYS, Floats, Mask, filled
from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Note, Notice, Part
from lst_cli.core.word_lists import config
from lst_cli.funds.calendars import Calendar
from lst_cli.models.columns import day_number, map_distinct
from lst_cli.models.fund import FundFile
from lst_cli.models.position import DEALING_INTERVALS, LONGEST_DEPOSIT, Positions
from lst_cli.models.ratings import RATING
from lst_cli.pricing.durations import clean_prices
from lst_cli.readers.documents import CheckedFile

DEALING_TERMS = ("dealing_frequency", "notice_days", "gate", "lock_up_until")
_LEAST_PRICE = 1.5  # per 100. A lower one is a price per unit of face value


def start_number(start: date | None) -> float:
    """A fund's date as a column would hold it."""
    return day_number(start) if start else np.nan


def with_business_days(positions: Positions, start: date | None, calendar: Calendar) -> Positions:
    """The positions with `maturity_day` and `lock_up_day`. Those of a master keep them when it is looked through."""
    fields = {"maturity_day": "maturity", "lock_up_day": "lock_up_until"}
    dates = {name: positions.numbers(field) for name, field in fields.items() if field in positions}
    if "put_date" in positions and "maturity" in positions:
        dates["maturity_day"] = repayment_date(positions, start_number(start))
    return positions.with_columns(**{name: calendar.day_of(column, start) for name, column in dates.items()})


def repayment_date(positions: Positions, start: Floats | float) -> Floats:
    """Each position's maturity; or its put, if that is earlier, still to come, and the fund's to use."""
    is_put = (positions.put_date >= start) & (positions.put_date < positions.maturity) & ~(positions.market_value < 0)
    return np.where(is_put, positions.put_date, positions.maturity)


def with_short_durations(positions: Positions, start: date | None) -> Positions:
    """A bond's rate is fixed only until its reset or its put, and its spread only until its put."""
    if start is None or not positions.has("reset_date", "put_date").any():
        return positions
    today = day_number(start)
    repaid = repayment_date(positions, today)
    is_put = positions.is_bond & (repaid < positions.maturity)
    resets = positions.is_bond & (positions.reset_date >= today)
    fixed_until = np.where(resets, np.fmin(positions.reset_date, repaid), repaid)
    for field, rows, until in (("spread_duration", is_put, repaid), ("duration", is_put | resets, fixed_until)):
        years = np.maximum(until - today, 0.0) / CALENDAR_YEAR
        positions = positions.with_values(field, rows & ~positions.has(field), years)
    return positions.with_values("floating", resets & ~positions.has("floating"), 1.0)


def cash_day(positions: Positions, start: Floats | float) -> Floats:
    """The maturity day of cash that has one ahead; NaN for all else. A loan without a day can be called on day 1."""
    ahead = positions.maturity - start
    dated = positions.is_class("cash") & (ahead >= 0) & (ahead <= LONGEST_DEPOSIT)
    on_demand = positions.is_class("cash") & (positions.loan == 1) & (positions.market_value < 0)
    on_demand &= ~(ahead >= 0)
    return np.where(dated, positions.maturity_day, np.where(on_demand, 1.0, np.nan))


def is_deposit(positions: Positions, start: Floats | float) -> Mask:
    """Cash that matures after day 1."""
    if "maturity" not in positions:
        return np.zeros(positions.size, bool)
    return np.asarray((cash_day(positions, start) > 1) & (positions.market_value > 0))


def repayment_day(positions: Positions, start: Floats | float, unpaid: Mask) -> Floats:
    """m: the day on which a long bond or a deposit repays; infinite if it is past due, restricted or `unpaid`."""
    day = positions.maturity_day
    repays = (positions.is_bond & (positions.maturity >= start) & ~unpaid) | is_deposit(positions, start)
    repays &= (positions.market_value > 0) & (positions.restricted != 1) & (day <= MAX_DAYS)
    if "inside_fund" in positions:  # the held fund gets that money
        repays &= ~positions.has("inside_fund")
    return np.where(repays, day, np.inf)


def in_distress(positions: Positions, start: Floats, among: Mask) -> Mask:
    """Which of some entries are bonds that can't be counted on to repay, by their rating or by their price."""
    bonds = among & positions.is_bond
    if not bonds.any():
        return bonds
    levels = config("instruments")["distress"]
    distressed = positions.rating > RATING.parse(levels["rating"])
    due_soon = bonds & (positions.maturity - start < CALENDAR_YEAR)
    if due_soon.any():
        price = 100 * clean_prices(positions)
        distressed |= due_soon & (price > _LEAST_PRICE) & (price < float(levels["price"]))
    return np.asarray(bonds & distressed)


class HeldTerms(NamedTuple):
    """A held fund's dealing terms, for each position."""

    wait: Floats  # max(interval + notice, lock-up day) − 1: the days before it deals; 0 without terms
    pace: Floats  # gate / interval: the share that it pays a day; 1 without a gate, NaN without terms


def held_terms(positions: Positions) -> HeldTerms:
    """The terms in trading days. A lock-up that can't be placed, for want of the fund's date, pays nothing."""
    interval = map_distinct(positions.dealing_frequency, lambda name: DEALING_INTERVALS.get(name, 1))
    lock_up = positions.lock_up_day
    wait = np.maximum(interval + filled(positions.notice_days, 0.0), filled(lock_up, 1.0)) - 1
    pace = np.where(positions.has("lock_up_until") & np.isnan(lock_up), 0.0, filled(positions.gate / interval, 1.0))
    return HeldTerms(wait, np.where(positions.has(*DEALING_TERMS), pace, np.nan))


def check_payment_dates(file: CheckedFile[FundFile], start: date | None) -> None:
    """Refuse a payment whose date is before the fund's, or that is in a fund without one."""
    problems = []
    for number, payment in enumerate(file.content.payments):
        if payment.date is None or (start and payment.date >= start):
            continue
        if start:
            message = f"{payment.date} is before the fund's date, {start}"
            hint = "If it is still owed, give `day: 1`."
        else:
            message, hint = "a date needs the fund's own, and it has none", "Give `as_of` or --as-of, or use `day`."
        line = file.line("payments", number, "date")
        problems.append(Problem(message, file.source.name, line, "payments.date", hint))
    raise_problems(problems)


def date_caveats(positions: Positions, start: date | None) -> list[Part]:
    """What is left out for want of a date."""
    caveats: list[Part] = []
    if start is None:
        advice = "Give `as_of` or --as-of."
        dated, locked = int(positions.has("maturity").sum()), positions.has("lock_up_until")
        if dated:
            fact = f"The fund has no date, so the maturity of {count(dated, 'position')} is left out."
            caveats.append(Note(fact, advice))
        if locked.any():
            fact = f"The fund has no date, so the lock-up of {listing(positions.id[locked].tolist())} never ends."
            caveats.append(Notice("lock-up-undated", fact, advice))
    lapsed = positions.put_date < start_number(start)
    if lapsed.any():
        fact = f"The put of {listing(positions.id[lapsed].tolist())} is before the fund's date, and may have lapsed."
        caveats.append(Notice("old-put-date", fact, "Give the next `put_date`."))
    if "loan" in positions:
        has_no_day = np.isnan(cash_day(positions, start_number(start)))
        no_loan = (positions.loan == 1) & (has_no_day | (positions.market_value > 0))
        if no_loan.any():
            fact = f"Being marked as a loan has no effect on {listing(positions.id[no_loan].tolist())}."
            advice = "A loan is negative cash, with at most five years to its `maturity`."
            caveats.append(Notice("not-a-loan", fact, advice))
    return caveats
