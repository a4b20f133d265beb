"""Fills a fund's blanks from one source of market data, and warns if that is old or seems to be in another unit."""

from datetime import date

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.book import Book
from lst_cli.funds.assembly.capacity import CAPACITY_FIELDS
from lst_cli.funds.assembly.market.matching import OLD_AFTER, Match, Matcher, largest_first, quote_sizes
from lst_cli.funds.assembly.market.quotes import Quotes
from lst_cli.funds.assembly.money import Money
from lst_cli.funds.assembly.origins import Filling, Origin
from lst_cli.funds.calendars import Calendar
from lst_cli.models.columns import present, text_array, to_date
from lst_cli.models.position import Positions
from lst_cli.readers.market import SUPPLIED

_STEP = 50
# A traded value may be a hundredth of close times volume, for pence and for bonds; and a contract's is a multiple.
_VALUE_OVER_VOLUME = (1 / 500, 5)
_IN_POUNDS = 0.1
_STRAGGLERS = 0.05


def add_market_data(
    work: Filling, quotes: Quotes, book: Book, holdings_date: date | None
) -> tuple[Match, list[date | None]]:
    """Fill blanks from one source. Returns the match, and the source's date unless it matches nothing."""
    matcher = Matcher(work.positions, quotes, book.money)
    match, name = matcher.match(), quotes.data.name
    work.notices += quotes.data.notices + matcher.notices + _unit_warnings(quotes, match.security, work.positions)
    work.notes += quotes.data.provenance.notes
    origin = work.add_origin(Origin(name))
    matched = match.security >= 0
    if not matched.any():
        work.notices.append(
            Notice("no-match", f"{name}: matches none of the fund's positions.", "Check its ids.", about=name)
        )
        return match, []
    rescaled = matcher.in_minor_unit & matched
    if rescaled.any():
        work.notes.append(
            f"{name}: the closes of {work.names(rescaled)} are in the minor unit, and are divided by 100."
        )
    had_capacity = work.positions.has(*CAPACITY_FIELDS)
    for field in SUPPLIED:
        if field in quotes.figures:
            values = quotes.figures.data[field][match.security]
            rows = matched & present(values)
            if field == "daily_traded_value":
                values = values * _rates(work, book.money, match, rows & ~work.positions.has(field), rescaled)
                values = values if field in quotes.data.rows else values * quote_sizes(work.positions)
            elif field == "equity_outstanding":
                stated = quotes.data.currencies.get(field)
                values = values * (book.money.rates_of(text_array([stated])) if stated else match.rate)
            work.fill(field, rows, values, origin)
    if quotes.data.is_history:
        _mark_halted(work, match, had_capacity)
    if "close" in quotes.figures:
        work.fill("close", matched, match.column("close") * match.rate, origin)
    dated = _check_dates(work, match, holdings_date, book.calendar)
    split = matched & quotes.splits[match.security]
    if split.any():
        message = (
            f"{name}: has no adjusted close, and {listing(work.positions.id[split].tolist())} moved by "
            "the ratio of a split. Those days are left out of the volatility."
        )
        work.notices.append(Notice("likely-split", message))
    return match, [dated]


def _mark_halted(work: Filling, match: Match, had_capacity: Mask) -> None:
    """Mark the shares that take their volume from this history, and have stopped trading in it.

    One that an earlier source shows as halted, and that trades here, is not.
    """
    positions, matched = work.positions, match.security >= 0
    stopped = match.quotes.stopped[match.security]
    shares = positions.is_class("equity") | ~(positions.has("asset_class") | positions.is_bond)
    halted = matched & shares & ~np.isnan(stopped) & positions.has(*CAPACITY_FIELDS) & ~had_capacity
    trades_here = matched & np.isnan(stopped) & (match.column("date") >= positions.halted)
    if (halted | trades_here).any():
        work.positions = positions.with_values("halted", halted | trades_here, stopped)


def _rates(work: Filling, money: Money, match: Match, needed: Mask, rescaled: Mask) -> Floats | float:
    data = match.quotes.data
    if stated := data.currencies.get("daily_traded_value"):
        return money.rate(stated, "the traded value is", data.name)
    for row in np.flatnonzero(needed & np.isnan(match.rate))[:1]:
        stated = data.securities.texts("currency")[match.security[row]] or data.options.currency or ""
        currency = work.positions.currency[row] if stated == "local" else stated
        money.rate(currency, f"the traded value of {work.positions.id[row]} is", data.name)
    if not rescaled.any():
        return match.rate
    # Beside closes in pence, a traded value that the file states may be in pounds already.
    in_major_unit = rescaled & (match.quotes.value_over_volume[match.security] < _IN_POUNDS)
    return np.where(in_major_unit, 100 * match.rate, match.rate)


def _check_dates(work: Filling, match: Match, holdings_date: date | None, calendar: Calendar) -> date | None:
    """Warn of an old source, or of securities whose own rows stop early. Returns its date."""
    quotes, name = match.quotes, match.quotes.data.name
    days = match.column("date")
    if not quotes.seen.all() and (holdings_date is None or not quotes.seen.any()):
        message = f"{name}: {count(int((~quotes.seen).sum()), 'row')} dated after {quotes.until}, and not used."
        work.notices.append(Notice("later-rows", message))
    if np.isnan(days).all():
        return None
    last = to_date(np.nanmax(days))
    size = np.abs(work.positions.market_value) * ~np.isnan(days)
    order = np.argsort(days)  # a few stragglers don't date a source, but a twentieth of what it covers does
    dated = to_date(days[order[np.argmax(np.cumsum(size[order]) > _STRAGGLERS * size.sum())]])
    if quotes.data.is_history:
        work.notes.append(
            f"Volumes and volatilities are from the last {quotes.data.options.window} rows of {name}, to {last}."
        )
    if calendar.age_over(OLD_AFTER, last, quotes.until):
        against = f"the holdings are of {holdings_date}" if holdings_date else "the holdings have no date"
        work.notices.append(Notice("old-market-data", f"{name}: is old. It ends on {last}, and {against}."))
    old = match.stopped_early(calendar) & ~work.positions.has("halted")
    if old.any():
        shown = [f"{id_} ({to_date(day)})" for id_, day in zip(work.positions.id[old][:5], days[old])]
        work.notices.append(Notice("old-market-data", f"{name}: is old for {listing(shown, int(old.sum()))}."))
    return dated


def _unit_warnings(quotes: Quotes, security: Ints, positions: Positions) -> list[Notice]:
    """Warnings for the positions that were matched to a history. `security` is each one's there, or -1."""
    matched = security >= 0
    if not quotes.data.is_history or not matched.any():
        return []

    notices = []
    factor, day = (column[security] for column in quotes.steps)
    times = np.maximum(factor, 1 / factor)
    stepped = matched & (times >= _STEP * (1 - TOLERANCE))
    if stepped.any():
        first, names = largest_first(positions, stepped)
        message = (
            f"{quotes.data.name}: the volume of {names} takes a lasting step of {_STEP} times or more "
            f"({positions.id[first]}: {'up' if factor[first] > 1 else 'down'} {times[first]:,.0f} times, around "
            f"{to_date(day[first])}). Its unit may have changed; nothing is rescaled."
        )
        notices.append(Notice("volume-step", message))
    if all(name in quotes.data.rows for name in ("daily_traded_value", "daily_volume", "price")):
        low, high = _VALUE_OVER_VOLUME
        ratio = quotes.value_over_volume[security]
        plain = matched & ~positions.has("multiplier") & ~positions.is_class("derivative")
        odd = plain & ((ratio > high) | ((ratio < low) & (ratio > 0)))
        if odd.any():
            first, names = largest_first(positions, odd)
            fact = (
                f"{quotes.data.name}: the traded value of {names} is far from the close times the volume "
                f"({positions.id[first]}: {ratio[first]:,.3g} times). The traded value is used."
            )
            advice = "Check its scale, or leave it out with `columns: {daily_traded_value: none}`."
            notices.append(Notice("traded-value-differs", fact, advice))
    return notices
