"""The first screen: the verdict on a range of funds, and a line for each thing that needs a decision."""

from collections import defaultdict
from collections.abc import Sequence

from lst_cli.core.formatting import count, listing, percent, sentence, sentences
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.standing import FLAWS, Event, FundStanding
from lst_cli.result import Banner, Point
from lst_cli.views.remedies import WHAT_TO_DO

MOST_TOLD = 3  # funds in breach with lines of their own
_KINDS = {
    "limit-changed": "A limit changed for",
    "limit-removed": "A limit was removed for",
    "jump": "The size or the data jumped for",
    "fund-gone": "No longer in the batch:",
}


def banner(funds: Sequence[FundStanding], incomplete: bool, unchecked_nights: int, crowded_out: int = 0) -> Banner:
    """Only a range whose every fund ran on every night, can pay, and passes firmly on fresh data is green."""
    present = [fund for fund in funds if not fund.gone]
    if funds and not present:
        return Banner(f"{words.names(funds)} left the batch", "missing")
    untrusted = sum(bool(fund.outage or fund.flaws or not fund.rows) for fund in present)
    gap = f"{count(untrusted, 'fund')} could not be checked in full" if untrusted else ""
    gap = gap or ("not everything was checked" if incomplete else "")
    if breached := sum(bool(fund.breaches) for fund in present):
        verdict = f"{breached:,} of {count(len(present), 'fund')} {'is' if breached == 1 else 'are'} in breach"
        verdict = f"{present[0].name} is in breach" if len(present) == 1 else verdict
        return Banner(verdict + (f", and {gap}" if gap else ""), "breach")
    if gap:
        return Banner(f"No breach is known, but {gap}", "suspect")
    if not any(fund.checks for fund in present):
        return Banner("No limit was checked", "missing")
    if unchecked_nights:
        return Banner(
            f"No breach is open, but {count(unchecked_nights, 'night')} went unchecked, in whole or in part", "warn"
        )
    uncleared = sum(any(alert.never_cleared for alert in fund.alerts) for fund in funds)
    for number, what in (
        (sum(bool(fund.short_without_limit) for fund in present), "can't pay in time under some scenario"),
        (sum(bool(fund.warnings) for fund in present), "reached a warning level"),
        (crowded_out, "can't pay in time if all sell at once"),
        (uncleared, "had a breach or warning that never cleared"),
        (sum(fund.rests_on_assumptions for fund in present), "passed only on what is assumed"),
        (sum(bool(fund.old_data) for fund in present), "ran on old data"),
        (sum(not fund.checks for fund in present), "ran without any limit"),
        (len(funds) - len(present), "left the batch"),
    ):
        if number:
            return Banner(f"No limit is breached, but {count(number, 'fund')} {what}", "warn")
    if estimated := sum("assumed_weight" in fund.thin_data for fund in present):
        return Banner(f"Every fund is within its limits, {estimated:,} of them on estimated data", "warn")
    return Banner("Every fund is within its limits", "ok")


def headlines(funds: Sequence[FundStanding], events: Sequence[Event], more: Sequence[Point] = ()) -> list[Point]:
    """The funds in breach, and then a line for each other kind of trouble."""
    breached = [fund for fund in funds if fund.breaches]
    doubted = next(
        (fund for fund in funds if fund.brief.doubt and not fund.gone and "unproven" not in fund.flaws), None
    )
    points = [point for fund in breached[:MOST_TOLD] for point in _in_breach(fund, with_data=fund is not doubted)]
    if others := breached[MOST_TOLD:]:
        points.append(Point("Also in breach", f"{words.names(others)}.", "breach", layout.BREACHES))
    if doubted:  # an unproven pass has a line of its own
        text = f"{doubted.name}. {doubted.brief.doubt}"
        points.append(Point("Main doubt", text, link=words.fund_anchor(doubted.name)))
    if failed := [(fund.name, fund.outage.since) for fund in funds if fund.outage]:
        dated = [f"{name} (since {since})" if since else name for name, since in failed]
        points.append(Point("Failed to run", f"{listing(dated)}.", "missing", layout.GAPS))
    for code, flaw in FLAWS.items():
        if flawed := [fund for fund in funds if code in fund.flaws]:
            text = f"{flaw.opening} {words.names(flawed)}."
            points.append(Point(sentence(flaw.name), text, flaw.tone, layout.GAPS))
    aged = sorted((fund for fund in funds if fund.old_data), key=lambda fund: -fund.old_data[0].business_days)
    if aged:
        alike = [fund for fund in aged if fund.old_data == aged[0].old_data]
        rest = [fund for fund in aged if fund.old_data != aged[0].old_data]
        text = sentences(
            f"{words.names(alike)}: {words.age_text(aged[0])}.", f"Also {words.names(rest)}." if rest else ""
        )
        points.append(Point("Old data", text, "stale", layout.GAPS))
    if warned := [fund for fund in funds if fund.warnings]:
        points.append(Point("Near a limit", f"At a warning level: {words.names(warned)}.", "warn", layout.WARNINGS))
    assumed = [fund for fund in funds if fund.rests_on_assumptions and not (fund.breaches or fund.gone)]
    if assumed:
        text = f"A limit would fail at the cautious end of what is assumed, for {words.names(assumed)}."
        points.append(Point("Assumed pass", text, "warn", layout.COVERAGE))
    if thin := [fund for fund in funds if fund.thin_data and not (fund.breaches or fund.gone)]:
        text = f"Over {percent(MATERIAL)} of the fund has estimated liquidity data, or none, for {words.names(thin)}."
        points.append(Point("Thin data", text, "suspect", layout.COVERAGE))
    return [*points, *_unlimited(funds), *more, *_waived(funds), *_changed(events)]


def not_run(omissions: Sequence[Point]) -> list[Point]:
    """One line for all that a batch passed over."""
    text = f"The batch passed over {count(len(omissions), 'place, file or check', 'places, files or checks')}."
    return [Point("Not run", text, "missing", layout.GAPS)] if omissions else []


def _in_breach(fund: FundStanding, with_data: bool) -> list[Point]:
    first, *others = fund.breaches
    text = sentences(
        f"{words.since_text(first)}.",
        words.breach_text(fund, first),
        words.data_text(fund) if with_data else None,
        f"It has {count(len(others), 'more breach', 'more breaches')}." if others else None,
    )
    followed = next((alert for alert in fund.breaches if words.is_overdue(fund, alert)), first)
    action = words.action(fund, followed)
    points = [
        Point(fund.name, text, "breach", words.fund_anchor(fund.name)),
        Point(WHAT_TO_DO, words.remedy_text(fund)),
        Point("The team's log", action, "warn" if words.is_overdue(fund, followed) else None),
    ]
    return [point for point in points if point.text]


def _unlimited(funds: Sequence[FundStanding]) -> list[Point]:
    """A fund that is in breach already has its line."""
    short = [fund for fund in funds if fund.short_without_limit and not (fund.gone or fund.breaches)]
    if not short:
        return []
    worst, *others = sorted(short, key=lambda fund: min(row.rcr for row in fund.short_without_limit))
    text = sentences(words.short_text(worst), f"Also short: {words.names(others)}." if others else None)
    return [Point("Short of cash", text, "warn", words.fund_anchor(worst.name))]


def _waived(funds: Sequence[FundStanding]) -> list[Point]:
    """The breaches that ended without clearing."""
    parts = []
    for state, how in (("waived", "waived by a change of a limit or a setting"), ("gone", "left with the fund")):
        names = [
            fund.name for fund in funds for alert in fund.alerts if (alert.status, alert.state) == ("breach", state)
        ]
        if names:
            parts.append(
                f"{count(len(names), 'breach', 'breaches')} {how}: {listing(list(dict.fromkeys(names)), most=3)}."
            )
    return [Point("Never cleared", " ".join(parts), "warn", layout.ENDED)] if parts else []


def _changed(events: Sequence[Event]) -> list[Point]:
    def funds(kind: str) -> str:
        return listing(list(dict.fromkeys(event.fund for event in events if event.kind == kind)), most=3)

    parts = [f"{opening} {named}." for kind, opening in _KINDS.items() if (named := funds(kind))]
    edited = defaultdict(list)
    for key, fund in dict.fromkeys((event.key, event.fund) for event in events if event.kind == "setting-changed"):
        edited[key].append(fund)
    if edited:
        keys = [f"{key} ({listing(names, most=2)})" for key, names in edited.items()]
        parts.append(f"Settings changed: {listing(keys, most=3)}.")
    if days := sorted({event.as_of for event in events if event.kind == "restated"}):
        parts.append(f"Restated on other inputs: {listing(days, most=3)}, for {funds('restated')}.")
    return [Point("Changes", " ".join(parts), "warn", layout.CHANGES)] if parts else []
