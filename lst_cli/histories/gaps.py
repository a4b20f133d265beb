"""The nights that the history lacks: those on which a batch didn't run, and those on which it ran without a fund."""

from collections.abc import Callable, Collection, Iterator
from datetime import date, timedelta
from functools import cache, partial
from itertools import takewhile

from lst_cli.funds.calendars import WEEKDAYS, Calendar
from lst_cli.histories.timeline import Span, Timeline

_DAY = timedelta(days=1)
_LONGEST_CLOSURE = 14  # days


def missed_nights(timeline: Timeline, since: str, until: str | None = None) -> list[str]:
    """The business days on which a batch didn't run: from its first run, to its last or else to `until`."""
    missed: set[date] = set()
    for batch in {batch for batch, _ in timeline.spans}:
        ran = set(map(date.fromisoformat, _dates_run(timeline, batch)))
        first, last = min(ran), max(ran)
        if last.isoformat() < since:
            continue
        if since:
            first = max(first, date.fromisoformat(since))
        if until:
            last = max(last, min(date.fromisoformat(until), date.today() - _DAY))
        calendars = cache(partial(_calendars, timeline, batch, since))  # holidays are slow to look up
        days = (first + number * _DAY for number in range((last - first).days + 1))
        missed |= {day for day in days if _is_missed(day, ran, calendars)}
    return [day.isoformat() for day in sorted(missed)]


def _is_missed(day: date, ran: Collection[date], calendars: Callable[[], Collection[Calendar]]) -> bool:
    """A run on a closed day stands for the next open one, as where cron runs early from Tuesday to Saturday."""

    def is_closed(some_day: date) -> bool:
        return some_day.weekday() >= 5 or not any(calendar.is_open(some_day) for calendar in calendars())

    if day in ran or is_closed(day):
        return False
    closed_before = takewhile(is_closed, (day - number * _DAY for number in range(1, _LONGEST_CLOSURE)))
    return not any(closed in ran for closed in closed_before)


def _calendars(timeline: Timeline, batch: str, since: str) -> set[Calendar]:
    """A night that recorded no settings has the calendar of its fund's first that did, however much later."""
    query = """
    SELECT DISTINCT coalesce(n.settings, (
        SELECT f.settings FROM funds f WHERE f.fund = n.fund AND f.settings IS NOT NULL ORDER BY f.as_of LIMIT 1
    )) FROM (SELECT DISTINCT fund, settings FROM nights WHERE batch = ? AND as_of >= ? AND computed) n
    """
    recorded = (timeline.settings(digest) for (digest,) in timeline.database.execute(query, (batch, since)).fetchall())
    return {settings.calendar if settings else WEEKDAYS for settings in recorded} or {WEEKDAYS}


def _dates_run(timeline: Timeline, batch: str) -> Iterator[str]:
    query = "SELECT DISTINCT as_of FROM runs WHERE batch = ? AND as_of <= ?"
    return (day for (day,) in timeline.database.execute(query, (batch, timeline.until)))


def left_out(timeline: Timeline, span: Span, since: str) -> list[str]:
    """The dates on which a fund's batch ran without it, and after which it came back."""
    query = """
    SELECT as_of FROM runs WHERE batch = :batch AND as_of >= :since AND as_of > :first_day AND as_of < :last_day
    EXCEPT SELECT as_of FROM nights WHERE place BETWEEN :first AND :last ORDER BY 1
    """
    first, last = timeline.night(span.first), span.last
    bounds = {"first_day": first.as_of, "last_day": last.as_of, "first": first.place, "last": last.place}
    return [day for (day,) in timeline.database.execute(query, bounds | {"batch": last.batch, "since": since})]
