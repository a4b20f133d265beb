"""Alerts and funds in words, and the places on the page that they lead to."""

import math
from collections.abc import Sequence
from itertools import groupby

from lst_cli.core.formatting import clause, count, listing, percent, ratio, sentence, sentences
from lst_cli.core.provenance import Note
from lst_cli.histories.records import Row
from lst_cli.histories.summaries import CoverageTrend
from lst_cli.limits import wording
from lst_cli.limits.checks import Check
from lst_cli.limits.metrics import MISSED_PAYMENTS
from lst_cli.models.batch import LogEntry
from lst_cli.nightly.team_log import is_past_due
from lst_cli.reports.range.standing import FLAWS, Alert, FundStanding

CAUSES = {
    "size": "the fund's size",
    "holdings": "a change in its holdings",
    "market": "market liquidity",
    "terms": "a change in the test or the limit",
}
_HELD = {
    "failed": "the fund could not be run",
    "suspect": "the fund's figures are suspect",
    "jump": "the fund's size or data jumped",
    "older": "the fund ran on older holdings than those that failed",
    "unproven": "the fund is not proven to pass",
    "wiped-out": "the scenario wipes the fund out",
    "rerun": "the date was run again",
}
_ENDINGS = {
    "cleared": "Cleared",
    "waived": "Waived: its limit was loosened or removed",
    "gone": "Never cleared: the fund left the batch",
    "now warn": "Eased to a warning",
    "now breach": "Became a breach",
}
_OF_NET_ASSETS = ("missed_payments", "shortfall")


def fund_anchor(fund: str) -> str:
    """Where a fund's detail is."""
    return f"fund {fund}"


def chart_anchor(fund: str, limit: Check) -> str:
    """Where the trend of one of a fund's limits is."""
    return f"trend {' '.join(limit.counted_as)} of {fund}"


def terms(figures: Row | Check | CoverageTrend) -> str:
    """Such as "waterfall, 5 days"."""
    return f"{figures.policy}, {count(figures.horizon, 'day')}"


def names(funds: Sequence[FundStanding]) -> str:
    """The first few funds, and how many more there are."""
    return listing([fund.name for fund in funds[:5]], len(funds))


def nights(dates: Sequence[str], others: Sequence[str], most: int = 5) -> str:
    """Such as "2026-07-06 to 2026-07-09 and 2026-07-21". Any of the `others` between two dates keeps them apart."""
    chosen = set(dates)
    spells = [list(days) for is_in, days in groupby(sorted({*dates, *others}), chosen.__contains__) if is_in]
    named = [name for days in spells for name in (days if len(days) < 3 else [f"{days[0]} to {days[-1]}"])]
    return listing(named, most=most)


def figure(check: Check, value: float) -> str:
    """One of a check's figures where no sentence says what it is a share of."""
    shown = wording.value_phrase(check, value)
    return f"{shown} of net assets" if check.metric in _OF_NET_ASSETS and math.isfinite(value) else shown


def measure(limit: Check) -> str:
    """Such as "Coverage (waterfall, 5 days)"."""
    return sentence(wording.with_terms(limit.on.name.removeprefix("the "), limit))


def result(check: Check) -> tuple[str, str]:
    """A check's status in a word or two, and its tone. A pass that is only assumed is amber."""
    if check.status == "ok" and check.basis == "assumed":
        return "passes, assumed", "warn"
    return wording.STATUS_WORDS[check.status], check.status


def subject(alert: Alert) -> str:
    """Such as "Coverage (waterfall, 5 days) under severe"."""
    return f"{measure(alert.check)} under {_scenarios(alert)}"


def _scenarios(alert: Alert) -> str:
    return listing(alert.scenarios) if len(alert.scenarios) <= 2 else count(len(alert.scenarios), "scenario")


def limit_text(alert: Alert) -> str:
    """The level that was crossed."""
    return wording.bound_phrase(alert.check, alert.check.limit) + (" (warning level)" if alert.status == "warn" else "")


def ending(alert: Alert) -> str:
    """How an alert ended."""
    if alert.edits and alert.state == "waived":
        return f"Waived: it ended with a change to {listing(alert.edits, most=3)}"
    proof = f", with or without the change to {listing(alert.edits, most=3)}" if alert.edits else ""
    return _ENDINGS[alert.state] + proof


def entry_text(entry: LogEntry) -> str:
    """Such as "Risk, on 2026-07-14: Selling over two weeks (due 2026-07-28)."."""
    text = entry.text.rstrip(".") + (f" (due {entry.due})" if entry.due else "")
    return f"{entry.by or 'The team'}, on {entry.date}: {text}."


def is_overdue(fund: FundStanding, alert: Alert) -> bool:
    """Whether it is still open after the date that the team gave itself."""
    return alert.is_open and is_past_due(fund.log or (), alert.since, fund.as_of)


def action(fund: FundStanding, alert: Alert) -> str:
    """The team's latest entry on a breach. A waiver needs one from the breach's last failing night on."""
    if fund.log is None or not (alert.status == "breach" or alert.state == "waived"):
        return ""
    entries = fund.entries_on(alert)
    if not entries:
        return "No action recorded."
    is_unexplained = alert.state == "waived" and entries[-1].date.isoformat() < alert.until
    return sentences(
        "Overdue." if is_overdue(fund, alert) else None,
        "No action recorded on the waiver." if is_unexplained else None,
        entry_text(entries[-1]),
    )


def since_text(alert: Alert) -> str:
    """Such as "New breach" or "Warning since 2026-06-30"."""
    noun = "breach" if alert.status == "breach" else "warning"
    if alert.state == "new":
        return f"New {noun}"
    return sentence(noun) + (f" since {alert.since}" if alert.since else "")


def remarks(alert: Alert) -> str:
    """Sentences on its cause, and on why it is open without a failing figure."""
    return sentences(
        alert.cause and f"Largest cause{'' if alert.state == 'new' else ' at its start'}: {CAUSES[alert.cause]}.",
        alert.held and f"It stays open, since {_HELD[alert.held]}.",
    )


def finding(alert: Alert) -> str:
    """A sentence, such as "Under severe (waterfall, 5 days), coverage is 0.90, against a floor of 1.00."."""
    check = alert.check
    parts = ["when it last failed"] if alert.held else []
    if check.wiped_out or not check.on.counts_once:
        parts.append(wording.with_terms(f"under {_scenarios(alert)}", check))
    return sentence(f"{', '.join([*parts, wording.standing_phrase(check)])}.")


def breach_text(fund: FundStanding, alert: Alert) -> str:
    """The figure against its limit, the money behind it, and its causes."""
    check = alert.check
    in_money = None if alert.held else fund.brief.amounts.get(check.key)
    position = check.bottleneck_label or check.bottleneck
    says_it_all = in_money and check.on is MISSED_PAYMENTS and not (check.limit or check.wiped_out)
    return sentences(
        f"Under {check.scenario}, {clause(in_money)}" if in_money and says_it_all else finding(alert),
        None if says_it_all else in_money,
        position and f"{position} weighs on it most.",
        remarks(alert),
    )


def remedy_text(fund: FundStanding) -> str:
    """What `cure` would say."""
    is_doubtful = fund.brief.remedies and not {"stale", "suspect"}.isdisjoint(fund.flaws)
    caution = "Its data is stale or suspect: mend that before you act." if is_doubtful else ""
    return Note.joined(caution, fund.brief.remedies)


def age_text(fund: FundStanding) -> str:
    """Such as "holdings of 2026-06-30, 16 business days old"."""
    alike = groupby(fund.old_data, lambda age: f"of {age.dated}, {age.business_days:,} business days old")
    return "; ".join(f"{listing([age.what for age in ages])} {dated}" for dated, ages in alike)


def short_text(fund: FundStanding) -> str:
    """Its lowest coverage that no limit judges, and why that differs from any figure that is judged."""
    row = min(fund.short_without_limit, key=lambda row: row.rcr)
    judged = fund.judged_coverage.get(row.scenario)
    opening = f"Under {row.scenario}, {fund.name} covers only {ratio(row.rcr)}"
    if judged is None:
        return f"{opening}, and no limit is set on that."
    on_other_terms = f"Its limit is on other terms ({terms(judged)}), which give {ratio(judged.value)}."
    return f"{opening} on its own terms ({terms(row)}). {on_other_terms}"


def data_text(fund: FundStanding) -> str:
    """How much of a fund's figures rests on missing or estimated data, if that is much."""
    shares = {name: "all" if share > 1 else percent(share) for name, share in fund.thin_data.items()}
    blind, assumed = map(shares.get, ("no_data_weight", "assumed_weight"))
    return sentences(
        f"There is no liquidity data for {blind} of the fund, which counts as unsellable." if blind else None,
        f"For {assumed} of the fund, the speed of sale is an estimate." if assumed else None,
    )


def status_text(fund: FundStanding) -> tuple[str, str | None]:
    """All that is wrong with a fund, so that nothing hides a breach; and the tone of the gravest."""
    found: list[tuple[str, str | None]] = []
    if fund.breaches:
        found.append((count(len(fund.breaches), "breach", "breaches"), "breach"))
    if fund.outage or fund.gone or not fund.rows:
        found.append(("left the batch" if fund.gone else "failed" if fund.outage else "not run", "missing"))
    found += [(FLAWS[code].name, FLAWS[code].tone) for code in fund.flaws]
    if fund.warnings:
        found.append((count(len(fund.warnings), "warning"), "warn"))
    if fund.old_data:
        found.append(("old data" if found or not fund.checks else "within limits, on old data", "stale"))
    if fund.figures_of:
        found.append((f"figures of {fund.figures_of}", "missing"))
    if not found and fund.rests_on_assumptions:
        found.append(("within limits, on what is assumed", "warn"))
    if not found and fund.short_without_limit:
        found.append(("within limits, but short of cash", "warn"))
    found = found or [("within limits", "ok") if fund.checks else ("no limits", None)]
    if fund.thin_data:
        found.append(("thin data", None))
    return "; ".join(text for text, _ in found), found[0][1]
