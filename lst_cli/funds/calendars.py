"""A fund's calendar: the one place where dates become business days. Dates in arrays are in days since 1970.

The `holidays` package is slow to import, so that waits until a date has to be counted, or a name checked.
"""

import warnings
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.word_lists import config
from lst_cli.models.columns import day_number, to_date
from lst_cli.models.currencies import major
from lst_cli.models.fund import FundFile
from lst_cli.readers.documents import CheckedFile

_NO_HOLIDAYS = "WEEKDAYS"
_FEWEST_OPEN_DAYS = 200  # in a year
_MOST_YEARS = 40  # for which holidays are looked up: nothing is followed beyond 10,000 business days


@dataclass(frozen=True)
class Calendar:
    """The days on which a fund does business. By default, every weekday."""

    names: tuple[str, ...] = ()  # of markets or countries; a holiday of any one counts
    added: tuple[date, ...] = ()  # the fund's own holidays
    currency: str = ""  # if the names are still to be found from it

    def day_of(self, dates: Floats, start: date | None) -> Floats:
        """Each date's business day, where day 1 is the first after `start`; NaN if either is missing.

        A closed day rolls forward, and `start` or before is day 1.
        """
        if start is None:
            return np.full(dates.shape, np.nan)
        first = day_number(start) + 1
        days = np.where(np.isnan(dates), np.nan, 1.0)
        later = dates > first
        if later.any():
            days[later] += self._count(first, dates[later])
        return days

    def date_of(self, days: Floats, start: date) -> Floats:
        """The date of each business day after `start`, which is day 0 itself; NaN where there is no day."""
        dates, later = np.where(np.isnan(days), np.nan, day_number(start)), days > 0
        if later.any():
            years = min(int(days[later].max()) // _FEWEST_OPEN_DAYS + 1, _MOST_YEARS)
            open_days = _open_days(self, start.year, min(start.year + years, date.max.year))
            counted = np.busday_offset([start], days[later].astype(int), roll="backward", busdaycal=open_days)
            dates[later] = counted.astype(float)
        return dates

    def age_over(self, most: int, day: date, today: date) -> int | None:
        """The business days from a day to today, if they are more than `most`."""
        if (today - day).days <= most:
            return None
        age = int(self._count(day_number(day), np.array([day_number(today)]))[0])
        return age if age > most else None

    def is_open(self, day: date) -> bool:
        """Whether it is a business day."""
        return bool(np.is_busday(day, busdaycal=_open_days(self, day.year, day.year)))

    def _count(self, first: float, dates: Floats) -> Floats:
        """The business days from `first` up to each later date, which is not counted itself."""
        first_year = to_date(first).year
        last_year = min(to_date(dates.max()).year, first_year + _MOST_YEARS)
        open_days = _open_days(self, first_year, last_year)
        return np.asarray(np.busday_count(to_date(first), dates.astype("datetime64[D]"), busdaycal=open_days), float)


WEEKDAYS = Calendar()


def calendar_of(file: CheckedFile[FundFile] | None, currency: str) -> Calendar:
    """The calendar that a fund file names, else that of the currency that the fund states, which may be blank."""
    if file is None:
        return Calendar(currency=major(currency))
    added = tuple(sorted(set(file.content.holidays)))
    if not file.content.calendar:
        return Calendar(added=added, currency=major(currency))
    named = [name for name in file.content.calendar if name.upper() != _NO_HOLIDAYS]
    hint = "Give a market's code, such as XNYS, XECB or XLON; a country's, such as LU; or `weekdays`."
    raise_problems(
        [
            Problem(f"{name} is not a known calendar", file.source.name, file.line("calendar"), "calendar", hint)
            for name in named
            if name.upper() not in _known_names()
        ]
    )
    return Calendar(tuple(name.upper() for name in named), added)


@cache
def _known_names() -> frozenset[str]:
    from holidays.registry import EntityLoader

    return frozenset((*EntityLoader.get_financial_codes(), *EntityLoader.get_country_codes()))


@lru_cache(maxsize=1024)
def _open_days(calendar: Calendar, first_year: int, last_year: int) -> np.busdaycalendar:
    closed, weekend = list(calendar.added), set[int]()
    for year in range(first_year, last_year + 1):
        for name in calendar.names or _names_for(calendar.currency, year):
            holidays, days_off = _closed_in(name, year)
            closed += holidays
            weekend |= days_off if year == first_year else set()
    week = [weekday not in (weekend or {5, 6}) for weekday in range(7)]
    return np.busdaycalendar(week, closed)


def _names_for(currency: str, year: int) -> list[str]:
    """A currency's main markets; where the package has none for that year, its country, with whose code it starts."""
    if not currency:
        return []
    markets = [name for name in config("markets")["calendars"].get(currency, []) if _closed_in(name, year)[0]]
    country = currency[:2]
    return markets or ([country] if country in _known_names() else [])


@cache
def _closed_in(name: str, year: int) -> tuple[tuple[date, ...], frozenset[int]]:
    """The holidays of one market or country in a year, and the days of its weekend, with Monday as 0."""
    import holidays

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that lunar holidays of far years are not yet known
        closed = getattr(holidays, name)(years=year)
    return tuple(closed), frozenset(closed.weekend)
