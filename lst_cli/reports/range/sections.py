"""The sections that list what is open, what failed and what changed, and the one that explains the terms."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from lst_cli.core.formatting import listing
from lst_cli.limits.metrics import known_metrics, metric_of
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.detail import doubt_points
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import Alert, Event, FundStanding
from lst_cli.result import Column, Point, Result, Table, View
from lst_cli.views.selling import POLICY_WORDS

_TERMS = {
    "Coverage": "The redemption coverage ratio (RCR) is the cash that a fund can raise within the horizon, over the "
    "redemptions and other payments that it owes. At 1.00 or more, everyone is paid on time.",
    "Horizon": "The trading days within which those who leave must be paid.",
    "Scenario": "A redemption, with any shock to prices and to trading that comes with it.",
    "Breach": "A figure is under its floor or over its ceiling, or it can't be computed. A scenario that wipes out a "
    "fund's net assets breaches every limit. A warning level is one that is reached before the limit.",
    "Cleared, waived": "A breach is cleared by a figure that passes the same limit. It is waived if the limit was "
    "loosened or removed instead.",
    "Stale, suspect": "Data is stale if it is older than the batch allows. It is suspect if the holdings don't add up "
    "to the totals in their file, or the fund has moved by more than the batch allows.",
    "Restated": "A date was run again on other inputs. Its later figures are shown.",
}


def alerts_section(
    title: str,
    table: str,
    alerts: Sequence[Alert],
    more: Callable[[Sequence[Alert]], list[Column]],
    in_short: Callable[[Sequence[Alert]], list[Column]],
) -> list[Result]:
    """A row for each alert, which leads to its fund and to its trend. `more` gives the columns after its limit.

    `in_short` gives fewer in their place, for a terminal.
    """

    def exhibits() -> list[View]:
        shown = alerts[: layout.MOST_ROWS]
        columns = [
            words_column("fund", [one.fund for one in shown], links=[words.fund_anchor(one.fund) for one in shown]),
            words_column("measure", list(map(words.subject, shown)), links=list(map(words.chart_of, shown))),
            words_column("limit", list(map(words.limit_text, shown))),
        ]
        wide = Table(table, "", lambda: columns + more(shown))
        narrow = Table(table, "", lambda: columns + in_short(shown))
        return [View(wide, 40, of=len(alerts), on_page=layout.MOST_ROWS, narrow=narrow)]

    return [layout.section(title, exhibits=exhibits)] if alerts else []


def gap_points(funds: Sequence[FundStanding]) -> list[Point]:
    """Each fund that failed, and then each whose data is in doubt."""
    points = [
        replace(one, label=fund.name, text=f"{one.label}. {one.text}", link=words.fund_anchor(fund.name))
        for fund in funds
        for one in doubt_points(fund)
    ]
    return sorted(points, key=lambda one: one.tone != "missing")


def changes_section(events: Sequence[Event], *, dated: bool) -> list[Result]:
    """The latest first. What is said of several funds alike, such as a change to a batch's limit, is said once."""

    def exhibits() -> list[View]:
        funds = defaultdict(list)
        for one in sorted(events, key=lambda one: one.as_of, reverse=True):
            funds[one.as_of, words.change_text(one.message)].append(one.fund)
        (days, messages), named = zip(*funds), list(funds.values())
        links = [words.fund_anchor(own[0]) if len(own) == 1 else None for own in named]
        columns = [
            words_column("fund", [listing(own, most=10) for own in named], links=links),
            *([words_column("date", days)] if dated else []),
            words_column("what changed", messages),
        ]
        return [View(Table("changes", "", lambda: columns), 20, on_page=layout.MOST_ROWS)]

    return [layout.section(layout.CHANGES, exhibits=exhibits)] if events else []


def terms_section(funds: Sequence[FundStanding]) -> Result:
    """The terms that every page has, and the policies and measures of this one."""
    checks = [*(one for fund in funds for one in fund.checks), *(one.check for fund in funds for one in fund.alerts)]
    policies = {one.policy for one in checks} | {row.policy for fund in funds for row in fund.rows}
    metrics = {one.metric for one in checks}
    terms = dict(_TERMS)
    terms |= {words.capital(name): f"A policy that {how}." for name, how in POLICY_WORDS.items() if name in policies}
    if policies & {"pro-rata", "cash-first"}:
        terms["Coverage"] += " Under a policy that sells just enough to pay, it never rises above 1.00."
    for metric, meaning in ((key, one.meaning) for key, one in known_metrics().items() if key != "rcr"):
        if metric in metrics:
            terms[words.capital(metric_of(metric).name.removeprefix("the "))] = f"{words.capital(meaning)}."
    points = [Point(term, meaning) for term, meaning in terms.items()]
    return layout.section(layout.TERMS, points=points, appendix=True, in_terminal="nothing")
