"""The section on cash: what comes in and goes out on each day, and any payment that is missed."""

from dataclasses import replace

from lst_cli.commands.measure.ladder import ladder
from lst_cli.commands.shared.results import outflow_phrase
from lst_cli.core.formatting import listing, money, percent
from lst_cli.funds.stress.case import Case
from lst_cli.limits.payment_caveats import missed_warning, what_is_due
from lst_cli.reports.fund.chapter import Chapter, renamed, sentences, under
from lst_cli.reports.fund.findings import Findings
from lst_cli.result import Chart, LimitLine, Point, View

_HEADINGS = {
    "cash": "in: cash held",
    "sales": "in: sales",
    "maturities": "in: maturities",
    "borrowing": "in: credit line",
    "margin": "out: margin",
    "payments": "out: payments",
    "redemption": "out: redemption",
    "not_moved": "exposure not reached",
    "call": "margin called",
    "change": "gain or loss",
}
_MOVES_NOTE = "Moves in rates and credit spreads are in basis points (bp): hundredths of a percent."


def chapter(findings: Findings) -> Chapter:
    """Is there enough cash on each day?"""
    case = findings.hardest.case
    found = findings.run(ladder, case.scenario)
    days = found.tables["days"]
    views = [one for one in found.exhibits() if isinstance(one, View)]
    if not (case.dues or case.obligations.changes or case.portfolio.pass_through < 1):
        views = views[:1]  # without leverage or dated payments, no market move breaks the fund
    balance = days.select("day", "balance", title="The most cash that the fund can have, after what is due")
    chart = Chart(balance.headed(day="trading day"), "line", "balance", limits=[LimitLine("Out of cash", 0.0)])
    differs = f"That is faster than the fund's own {case.policy} policy." if case.policy != "waterfall" else ""
    method = f"{under(case)}, this ladder sells everything as fast as the market allows, from the first day."
    missed = missed_warning(case)
    finding = found.finding.replace(outflow_phrase(case), f"the redemption of {percent(case.redemption)}")
    return Chapter(
        "Cash day by day",
        f"{sentences(method, differs)}\n{sentences(missed.opens if missed else None, finding)}",
        [chart, *(replace(one, table=one.table.headed(**_HEADINGS), note=_note(one, case)) for one in views)],
        headlines=_headlines(findings),
        tables=[renamed(days, "ladder"), found.tables["margin"], found.tables["breaking_moves"]],
        provenance=replace(found.provenance, notes=()),
    )


def _note(view: View, case: Case) -> str:
    if view.table.name != "days":
        return _MOVES_NOTE if view.table.name == "breaking_moves" else ""
    parts = {"the other outflows": case.other_outflows, "the liabilities repaid": case.portfolio.pass_through < 1}
    beside = listing([name for name, is_there in parts.items() if is_there])
    return sentences(
        beside and f"The redemption includes {beside}.",
        "The balance also counts the days that are not shown." if view.of else "",
    )


def _headlines(findings: Findings) -> list[Point]:
    """A line, if anything falls due beside the redemption."""
    label, case = "Margin and payments", findings.hardest.case
    if missed := [one.case.scenario.name for one in findings.gauges if one.case.missed_payments]:
        short, day = money(case.deficit.amount, case.fund.currency), case.deficit.first_day or 1
        who = "The fund" if missed == [case.scenario.name] else f"{under(case)}, the fund"
        text = (
            f"A payment is missed under {listing(missed)}, even if nobody redeems. {who} can't meet "
            f"{what_is_due(case.dues, day)} on day {day:,}, and is up to {short} short."
        )
        return [Point(label, text, "breach")]
    if not (owing := [one.case for one in findings.gauges if one.case.dues]):
        return []
    most = max(owing, key=lambda one: one.dues.by(one.horizon))
    text = "They can be met on their days" + (", where the fund survives." if findings.wiped_out else ".")
    if due := most.dues.by(most.horizon):
        text += f" They come to at most {money(due, most.fund.currency)}, under {most.scenario.name}."
    return [Point(label, text, "suspect" if findings.wiped_out or findings.doubted("missed_payments") else "ok")]
