"""The sections on what would break the fund: a larger redemption, a thinner market, or its own growth."""

import math
from dataclasses import replace

from lst_cli.commands.decide.capacity import describe_capacity, limits_table
from lst_cli.core.formatting import count, money, percent
from lst_cli.engine.measures.reverse import Threshold
from lst_cli.engine.policies import Policy
from lst_cli.funds.figures.breaking_point import ReverseTest
from lst_cli.funds.stress.case import Case
from lst_cli.limits.growth import MOST_GROWTH, StrategyCapacity, strategy_capacity
from lst_cli.reports.fund.chapter import Chapter, renamed, sentences, under
from lst_cli.reports.fund.findings import Findings
from lst_cli.reports.fund.limits import limit_name
from lst_cli.result import Chart, Column, LimitLine, Point, Table, Unit, View


def largest_payable(case: Case, policy: Policy | None = None) -> float:
    """The largest redemption that is covered in time, as a share of net assets."""
    found = case.breaking_redemption(policy)
    return {"survives": 1.0, "already_breached": 0.0}.get(found.status, found.value)


def if_sold_fastest(case: Case) -> str:
    """A slice waits for its slowest position, so a fund may be only a little short of far more than it can pay."""
    if case.policy == "waterfall" or case.missed_payments or (own := largest_payable(case)) >= case.redemption:
        return ""
    if (fastest := largest_payable(case, "waterfall")) <= own:
        return ""
    return (
        f"That is by its {case.policy} policy, which waits for the slowest position. Selling the most liquid assets "
        f"first, it could pay {percent(fastest)}."
    )


def reverse_chapter(findings: Findings) -> Chapter:
    """Each scenario at its own redemption, as in the rest of the report."""
    hardest = findings.hardest.case
    cases = [one.case for one in findings.gauges] or [hardest]
    names, payable = [case.scenario.name for case in cases], list(map(largest_payable, cases))
    volumes = [ReverseTest(case).volume(case.policy, case.horizon, 1.0) for case in cases]
    tones = ["warn" if most < case.redemption else None for most, case in zip(payable, cases)]
    columns = [
        Column("scenario", Unit.TEXT, names),
        Column("redemption", Unit.SHARE, [case.redemption for case in cases], title="its redemption"),
        Column("breaking_redemption", Unit.SHARE, payable, title="largest that can be paid", tones=tones),
        Column("breaking_volume_multiplier", Unit.RATIO, [one.value for one in volumes]),
    ]
    table = Table("breaking_points", "The largest redemption that can be paid in time", lambda: columns)
    falls = Column("fall", Unit.TEXT, list(map(_further_fall, volumes)), title="further fall in volumes that it bears")
    line = LimitLine("The scenario's own redemption", [case.redemption for case in cases])
    place = cases.index(hardest)
    return Chapter(
        "Reverse stress test",
        sentences(
            "This asks how much more the fund could take.",
            _on_redemption(hardest, payable[place]),
            if_sold_fastest(hardest),
            _on_volume(hardest, volumes[place]),
        ),
        [
            Chart(table.select("scenario", "breaking_redemption"), "bar", "share of net assets", limits=[line]),
            View(Table(table.name, "How much room each scenario leaves", lambda: [*columns[:3], falls]), len(cases)),
        ],
        tables=[table],
    )


def _on_redemption(case: Case, payable: float) -> str:
    within = f"within {count(case.horizon, 'day')}"
    if case.missed_payments:
        return f"{under(case)}, it can take no redemption at all, since a payment is missed even without one."
    if not payable:
        return f"{under(case)}, not even the smallest redemption is covered {within}."
    if payable == 1:
        return f"{under(case)}, it could pay every investor {within}."
    amount = money(payable * case.portfolio.net_assets, case.fund.currency)
    return f"{under(case)}, it can pay a redemption of up to {percent(payable)} ({amount}) {within}."


def _on_volume(case: Case, volume: Threshold) -> str:
    if case.missed_payments:
        return ""
    at = f"At the scenario's redemption of {percent(case.redemption)},"
    if volume.status == "found":
        return f"{at} it bears a further fall in trading volumes of {_further_fall(volume)}."
    return f"{at} it {'needs no market' if volume.status == 'survives' else 'already falls short'}."


def _further_fall(volume: Threshold) -> str:
    return {"survives": "any", "already_breached": "none"}.get(volume.status) or percent(1 - volume.value)


def capacity_chapter(findings: Findings) -> Chapter:
    """How large can the fund get?"""
    found = strategy_capacity(findings.verdict)
    text = describe_capacity(found)
    method = "Capacity is the size at which a limit is first breached, if every position grows alike and markets don't."
    return Chapter(
        "Capacity",
        sentences(method, text),
        _capacity_chart(found),
        headlines=[Point("Capacity", text, "warn" if found.headroom < 1 else None)] if found.capacity else [],
        tables=[renamed(limits_table(found), "capacity")],
    )


def _capacity_chart(found: StrategyCapacity) -> list[Chart]:
    """The limits that bind at some size, tightest first."""
    binding = sorted((one for one in found.limits if math.isfinite(one.capacity)), key=lambda one: one.capacity)
    if not any(one.capacity for one in binding):
        return []
    today = found.verdict.fund.net_assets
    names = [f"{check.scenario}: {limit_name(check.metric)}" for check in (one.check for one in binding)]
    sizes = Column("capacity", Unit.MONEY, [one.capacity for one in binding])
    sizes = replace(sizes, tones=["warn" if one.capacity < today else None for one in binding])
    table = Table(
        "capacity", "The size at which each limit is breached", lambda: [Column("limit", Unit.TEXT, names), sizes]
    )
    note = (
        f"The other limits hold up to {MOST_GROWTH:,.0f} times today's size."
        if len(binding) < len(found.limits)
        else ""
    )
    line = LimitLine("Net assets today", today)
    return [Chart(table, "bar", "net assets", limits=[line], note=note, ceiling=5 * max(today, found.capacity))]
