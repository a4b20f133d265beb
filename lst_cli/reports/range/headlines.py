"""The first screen: the verdict on a range of funds, and a line for each thing that needs a decision."""

from collections import Counter
from collections.abc import Sequence

from lst_cli.core.formatting import count, listing, percent, ratio, sentences
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.standing import FLAWS, Event, FundStanding
from lst_cli.result import Banner, Point

_MOST_FUNDS = 5  # with a line of their own
_KINDS = {
    "limit-changed": "A limit changed for",
    "limit-removed": "A limit was removed for",
    "setting-changed": "A setting changed for",
    "jump": "The size or the data jumped for",
    "fund-gone": "No longer in the batch:",
}
_COVERAGE = (
    "The redemption coverage ratio: the cash that a fund can raise in time, over what it must pay. "
    "Under 1.00, it can't pay in full. The brackets give its order of selling and its days to pay."
)


def banner(funds: Sequence[FundStanding], incomplete: bool = False) -> Banner:
    """Only a range whose every fund ran, can pay, and passes firmly is green."""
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
    uncleared = sum(any(one.state in ("waived", "gone") for one in fund.alerts) for fund in funds)
    for number, what in (
        (sum(bool(fund.short_without_limit) for fund in present), "can't pay in time under some scenario"),
        (sum(bool(fund.warnings) for fund in present), "reached a warning level"),
        (uncleared, "had a breach or warning that never cleared"),
        (sum(fund.rests_on_assumptions for fund in present), "passed only on what is assumed"),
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
    points = list(map(_in_breach, breached[:_MOST_FUNDS]))
    if others := breached[_MOST_FUNDS:]:
        points.append(Point("Also in breach", f"{words.names(others)}.", "breach", layout.BREACHES))
    if failed := [(fund.name, fund.outage.since) for fund in funds if fund.outage]:
        dated = [f"{name} (since {since})" if since else name for name, since in failed]
        points.append(Point("Failed to run", f"{listing(dated)}.", "missing", layout.GAPS))
    for code, flaw in FLAWS.items():
        if doubted := [fund for fund in funds if code in fund.flaws]:
            text = f"{flaw.opening} {words.names(doubted)}."
            points.append(Point(words.capital(flaw.name), text, flaw.tone, layout.GAPS))
    if warned := [fund for fund in funds if fund.warnings]:
        points.append(Point("Near a limit", f"At a warning level: {words.names(warned)}.", "warn", layout.WARNINGS))
    assumed = [fund for fund in funds if fund.rests_on_assumptions and not (fund.breaches or fund.gone)]
    if assumed:
        text = f"A limit would fail at the cautious end of what is assumed, for {words.names(assumed)}."
        points.append(Point("Assumed pass", text, "warn", layout.COVERAGE))
    if thin := [fund for fund in funds if fund.thin_data and not (fund.breaches or fund.gone)]:
        text = f"Over {percent(MATERIAL)} of the fund has estimated liquidity data, or none, for {words.names(thin)}."
        points.append(Point("Thin data", text, "suspect", layout.COVERAGE))
    points += [*_unlimited(funds), *more, *_ended(funds), *_changed(events)]
    return [*points, Point("Coverage", _COVERAGE, link=layout.TERMS)]


def not_run(omissions: Sequence[Point]) -> list[Point]:
    """One line for all that a batch passed over."""
    text = f"The batch passed over {count(len(omissions), 'place, file or check', 'places, files or checks')}."
    return [Point("Not run", text, "missing", layout.GAPS)] if omissions else []


def _in_breach(fund: FundStanding) -> Point:
    first, *others = fund.breaches
    text = sentences(
        f"{words.since_text(first)}.",
        words.finding(first),
        words.remarks(first),
        words.data_text(fund),
        words.action(fund, first),
        f"It has {count(len(others), 'more breach', 'more breaches')}." if others else None,
    )
    return Point(fund.name, text, "breach", words.fund_anchor(fund.name))


def _unlimited(funds: Sequence[FundStanding]) -> list[Point]:
    """A fund that is in breach already has its line."""
    rows = [fund.short_without_limit for fund in funds if not (fund.gone or fund.breaches)]
    lowest = sorted((min(own, key=lambda row: row.rcr) for own in rows if own), key=lambda row: row.rcr)
    named = [f"{row.fund} ({ratio(row.rcr)} under {row.scenario})" for row in lowest[:3]]
    text = f"Coverage is under 1.00, with no limit on that figure, for {listing(named, len(lowest))}."
    return [Point("Short of cash", text, "warn", layout.COVERAGE)] if lowest else []


def _ended(funds: Sequence[FundStanding]) -> list[Point]:
    ended = [one for fund in funds for one in fund.alerts if not one.is_open and one.status != "warn"]
    parts = []
    for states, how in (
        (("waived",), "waived by a change of a limit or a setting"),
        (("gone",), "uncleared when the fund left the batch"),
        (("cleared", "now warn"), "ended by a passing figure"),
    ):
        if tally := Counter(one.fund for one in ended if one.state in states):
            parts.append(f"{tally.total():,} {how} ({listing(list(tally), most=3)})")
    tone = "warn" if any(one.state in ("waived", "gone") for one in ended) else "ok"
    return [Point("Breaches ended", f"{'; '.join(parts)}.", tone, layout.ENDED)] if parts else []


def _changed(events: Sequence[Event]) -> list[Point]:
    def funds(kind: str) -> str:
        return listing(list(dict.fromkeys(one.fund for one in events if one.kind == kind)), most=3)

    parts = [f"{opening} {named}." for kind, opening in _KINDS.items() if (named := funds(kind))]
    if days := sorted({one.as_of for one in events if one.kind == "restated"}):
        parts.append(f"Restated on other inputs: {listing(days, most=3)}, for {funds('restated')}.")
    return [Point("Changes", " ".join(parts), "warn", layout.CHANGES)] if parts else []
