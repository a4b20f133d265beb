"""Limits, breaches and funds in words, and the places on the page that they lead to."""

import re
from collections.abc import Sequence

from lst_cli.core.formatting import count, listing, percent
from lst_cli.histories.limit_trends import LimitTrend
from lst_cli.limits.metrics import SOLVENCY, metric_of
from lst_cli.nightly.limit_text import figure_text
from lst_cli.nightly.outcome import DATA_METRICS, METRICS_WITHOUT_TERMS, Check, limit_key
from lst_cli.reports.range.standing import DOUBTS, Alert, FundStanding, is_known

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
    "rerun": "the date was run again",
}
_ENDINGS = {
    "cleared": "Cleared",
    "waived": "Waived: its limit was loosened or removed",
    "gone": "Never cleared: the fund left the batch",
    "now warn": "Eased to a warning",
    "now breach": "Became a breach",
}
RESULTS = {"ok": "passes", "warn": "warning", "breach": "breach"}


def fund_anchor(fund: str) -> str:
    """Where a fund's detail is."""
    return f"fund {fund}"


def chart_anchor(fund: str, metric: str, policy: str, horizon: int) -> str:
    """Where the trend of one of a fund's limits is."""
    return f"trend {limit_key(metric, policy, horizon)} of {fund}"


def chart_of(alert: Alert) -> str:
    """Where an alert's trend is."""
    return chart_anchor(alert.fund, alert.check.metric, alert.check.policy, alert.check.horizon)


def capital(text: str) -> str:
    """The text as the start of a sentence."""
    return text[:1].upper() + text[1:]


def paragraph(*parts: str | None) -> str:
    """Those of some sentences that are there."""
    return " ".join(filter(None, parts))


def names(funds: Sequence[FundStanding]) -> str:
    """The first few funds, and how many more there are."""
    return listing([fund.name for fund in funds[:5]], len(funds))


def _in_words(metric: str, policy: str, horizon: int) -> str:
    name = metric_of(metric).name
    return name if metric in METRICS_WITHOUT_TERMS else f"{name} ({policy}, {count(horizon, 'day')})"


def measure(limit: Check | LimitTrend) -> str:
    """Such as "Coverage (waterfall, 5 days)"."""
    return capital(_in_words(limit.metric, limit.policy, limit.horizon).removeprefix("the "))


def change_text(message: str) -> str:
    """A stored change names a metric by its key in the batch file, which a committee doesn't know."""
    message = re.sub(r"(?<=^The limit on )\w+", lambda key: metric_of(key[0]).name, message)
    return re.sub(rf" \((?:{'|'.join(DATA_METRICS)})\)", "", message)


def subject(alert: Alert) -> str:
    """Such as "Coverage (waterfall, 5 days) under severe"."""
    return f"{measure(alert.check)} under {_scenarios(alert)}"


def _scenarios(alert: Alert) -> str:
    return listing(alert.scenarios) if len(alert.scenarios) <= 2 else count(len(alert.scenarios), "scenario")


def value_text(check: Check, value: float | None, wiped_out: bool = False) -> str:
    """A figure with its unit. One that fails never reads the same as its limit."""
    if check.metric == SOLVENCY.key or (wiped_out and not is_known(value)):
        return "wiped out"
    shown = figure_text(check, value)
    if check.measured in ("warn", "breach") and shown == figure_text(check, check.limit):
        return f"just {'under' if metric_of(check.metric).is_floor else 'over'} {shown}"
    return shown


def bound(check: Check, level: float | None) -> str:
    """Such as "at least 1.00"."""
    if check.metric == SOLVENCY.key:
        return "above zero"
    return f"{'at least' if metric_of(check.metric).is_floor else 'at most'} {figure_text(check, level)}"


def limit_text(alert: Alert) -> str:
    """The level that was crossed."""
    return bound(alert.check, alert.check.limit) + (" (warning level)" if alert.status == "warn" else "")


def ending(alert: Alert) -> str:
    """How an alert ended."""
    return _ENDINGS[alert.state]


def since_text(alert: Alert) -> str:
    """Such as "New breach" or "Warning since 2026-06-30"."""
    noun = "breach" if alert.status == "breach" else "warning"
    if alert.state == "new":
        return f"New {noun}"
    return capital(noun) + (f" since {alert.since}" if alert.since else "")


def remarks(alert: Alert) -> str:
    """Sentences on its cause, and on why it is open without a failing figure."""
    return paragraph(
        alert.cause and f"Largest cause: {CAUSES[alert.cause]}.",
        alert.held and f"It stays open, since {_HELD[alert.held]}.",
    )


def finding(alert: Alert) -> str:
    """A sentence, such as "Under severe, coverage (waterfall, 5 days) is 0.90, against a floor of 1.00."."""
    check = alert.check
    where = "" if check.metric in DATA_METRICS and not alert.wiped_out else f"under {_scenarios(alert)}, "
    if check.metric == SOLVENCY.key:
        fate = "was wiped out when last tested" if check.measured == "none" else "is wiped out: no net assets are left"
        return capital(f"{where}the fund {fate}.")
    name = _in_words(check.metric, check.policy, check.horizon)
    kind = "warning level" if alert.status == "warn" else "floor" if metric_of(check.metric).is_floor else "ceiling"
    if check.measured == "none":
        found = "has no figure"
    elif not is_known(check.value):
        found = "has no figure, as the fund is wiped out" if alert.wiped_out else "can't be computed"
    else:
        found = f"is {value_text(check, check.value)}"
    return capital(f"{where}{name} {found}, against a {kind} of {figure_text(check, check.limit)}.")


def reason(code: str, message: str) -> str:
    """A warning's message without the word that only repeats its kind."""
    return capital(message.removeprefix(f"{code.title()}: "))


def data_text(fund: FundStanding) -> str:
    """How much of a fund's figures rests on missing or estimated data, if that is much."""
    blind, assumed = map(fund.thin_data.get, ("no_data_weight", "assumed_weight"))
    return paragraph(
        f"There is no liquidity data for {percent(blind)} of the fund, which counts as unsellable." if blind else None,
        f"For {percent(assumed)} of the fund, the speed of sale is an estimate." if assumed else None,
    )


def status_text(fund: FundStanding) -> tuple[str, str | None]:
    """All that is wrong with a fund, so that nothing hides a breach; and the tone of the gravest."""
    found: list[tuple[str, str | None]] = []
    if fund.breaches:
        found.append((count(len(fund.breaches), "breach", "breaches"), "breach"))
    if fund.outage or fund.gone or not fund.rows:
        found.append(("left the batch" if fund.gone else "failed" if fund.outage else "not run", "missing"))
    found += [(DOUBTS[code].name, DOUBTS[code].tone) for code in fund.doubts]
    if fund.warnings:
        found.append((count(len(fund.warnings), "warning"), "warn"))
    if fund.figures_of:
        found.append((f"figures of {fund.figures_of}", "missing"))
    found = found or [("within limits", "ok") if fund.has_limits else ("no limits", None)]
    if fund.thin_data:
        found.append(("thin data", None))
    return "; ".join(text for text, _ in found), found[0][1]
