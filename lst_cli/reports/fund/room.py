"""The sections on how much more the fund could take: a larger redemption, a thinner market, or its own growth."""

import math

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, money, percent, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.engine.measures.reverse import Threshold
from lst_cli.engine.policies import Policy
from lst_cli.engine.statistics.flows import historical_tail
from lst_cli.funds.figures.breaking_point import ReverseTest
from lst_cli.funds.fund import Fund
from lst_cli.funds.liabilities import flows_of, investors_of
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.stressing import within_cap
from lst_cli.limits.growth import StrategyCapacity, strategy_capacity
from lst_cli.limits.wording import limit_name
from lst_cli.reports.fund.findings import Chapter, Findings, left_out
from lst_cli.result import Chart, Column, LimitLine, Point, Table, Unit, View
from lst_cli.views.capacity import describe_capacity, limits_table
from lst_cli.views.liabilities import history_caveats, investors_table, register_finding, tails_table, types_table

_CONFIDENCE = 0.99
_AMPLE = 2  # times its size. A fund that can grow further has its capacity in the annex
_INVESTORS = "Investors and flows"


def _largest_payable(case: Case, policy: Policy | None = None) -> float:
    threshold = case.breaking_redemption(policy)
    return {"survives": 1.0, "already_breached": 0.0}.get(threshold.status, threshold.value)


def reverse_chapter(findings: Findings) -> Chapter:
    """The largest redemption under each scenario, and the further fall in volumes at the scenario's own."""
    cases = [trial.gauge.case for trial in findings.trials if trial.gauge] or [findings.case]
    payable = list(map(_largest_payable, cases))
    volumes = [ReverseTest(case).volume(case.policy, case.horizon, 1.0) for case in cases]
    tones = ["warn" if most < case.redemption else None for most, case in zip(payable, cases)]
    columns = [
        Column("scenario", Unit.TEXT, [case.scenario.name for case in cases]),
        Column("redemption", Unit.SHARE, [case.redemption for case in cases], title="its redemption"),
        Column("breaking_redemption", Unit.SHARE, payable, title="largest that can be paid", tones=tones),
    ]
    multipliers = Column("breaking_volume_multiplier", Unit.RATIO, [volume.value for volume in volumes])
    falls = Column("fall", Unit.TEXT, list(map(_further_fall, volumes)), title="further fall in volumes that it bears")
    title = "How much room each scenario leaves"
    return Chapter(
        "Reverse stress test",
        _on_redemption(findings.case, payable[cases.index(findings.case)]),
        [View(Table("breaking_points", title, [*columns, falls]), len(cases))],
        tables=[Table("breaking_points", title, [*columns, multipliers])],
    )


def _further_fall(volume: Threshold) -> str:
    return {"survives": "any", "already_breached": "none"}.get(volume.status) or percent(1 - volume.value)


def _on_redemption(case: Case, payable: float) -> str:
    """A slice waits for its slowest position, so the fastest sale is set beside one that falls short."""
    under, within = f"Under {case.scenario.name},", f"within {count(case.horizon, 'day')}"
    if case.missed_payments:
        return f"{under} the fund can take no redemption, since a payment is missed even without one."
    if payable == 1:
        return f"{under} the fund could pay every investor {within}."
    amount = money(payable * case.portfolio.net_assets, case.fund.currency)
    most = f"a redemption of up to {percent(payable)} ({amount})" if payable else "no redemption"
    text = f"{under} the fund can pay {most} {within}."
    fastest = _largest_payable(case, "waterfall")
    if payable < case.redemption and fastest > payable:
        text += (
            f" Beyond that, its {case.policy} policy waits for the slowest position. Selling the most liquid assets "
            f"first, it could pay {percent(fastest)}."
        )
    return text


def investors_chapter(findings: Findings) -> Chapter:
    """The redemptions that the fund's own flows and register suggest, against the largest that it can pay."""
    fund, case = findings.fund, findings.case
    sizes: dict[str, float] = {}
    tables, views, provenance, holders = [], [], Provenance(), ""
    if fund.terms.flows:
        try:
            sizes, flows, provenance = _past_outflows(fund, case.horizon)
        except InputError as error:
            provenance = left_out("The history of flows", error)
        else:
            tables.append(flows)
    if fund.terms.investors:
        try:
            register = investors_of(fund)
        except InputError as error:
            provenance += left_out("The register of investors", error)
        else:
            top = register.concentration
            sizes |= {"the largest investor's stake": top.top_1, "the five largest stakes": top.top_5}
            stakes = investors_table(register).named("register")
            types = types_table(register).named("investor_types")
            tables += [stakes, types]
            views = [View(table.headed(weight="share of the fund"), 5, on_page=5) for table in (stakes, types)]
            provenance += register.provenance
            holders = register_finding(top)
    if not sizes:
        return Chapter(_INVESTORS, provenance=provenance)
    payable = _largest_payable(case)
    capped, cap_note = within_cap(fund.terms, list(sizes.values()))
    names = [f"{name}, cut to the cap" if cut < size else name for (name, size), cut in zip(sizes.items(), capped)]
    sizes = dict(zip(names, capped))
    provenance += cap_note
    named = {f"{name} ({percent(size)})": size for name, size in sizes.items()}
    too_large = listing([name for name, size in named.items() if size > payable])
    against = f"is less than {too_large}" if too_large else f"covers {max(named, key=named.__getitem__)}"
    text = f"Under {case.scenario.name}, the fund can pay {percent(payable)} in time, which {against}."
    return Chapter(
        _INVESTORS,
        sentences(text, holders),
        [_redemptions_chart(case, sizes, payable), *views],
        headlines=[Point("Investors", text, "warn")] if too_large else [],
        tables=tables,
        provenance=provenance,
        appendix=not too_large,
    )


def _past_outflows(fund: Fund, horizon: int) -> tuple[dict[str, float], Table, Provenance]:
    """The tail over the horizon, or over one day if the history is too short for that."""
    history = flows_of(fund)
    days = horizon if history.units.size > horizon else 1
    tail = historical_tail(history.windows(days), _CONFIDENCE)
    over = f"over {count(days, 'day')}"
    sizes = {f"a 1-in-100 outflow {over}": tail.var, f"its worst outflow {over}": tail.worst}
    return sizes, tails_table(history, days, _CONFIDENCE).named("flows"), history_caveats(history, days, _CONFIDENCE)


def _redemptions_chart(case: Case, sizes: dict[str, float], payable: float) -> Chart:
    sizes = sizes | {f"the redemption of {case.scenario.name}": case.redemption}
    tones = ["warn" if size > payable else None for size in sizes.values()]
    columns = [Column("redemption", Unit.TEXT, list(sizes)), Column("size", Unit.SHARE, [*sizes.values()], tones=tones)]
    table = Table("redemptions", "Possible redemptions, against what can be paid", columns)
    return Chart(table, "bar", "share of net assets", limits=[LimitLine("The most that can be paid in time", payable)])


def capacity_chapter(findings: Findings) -> Chapter:
    """How large can the fund get? It has a section only if some size passes, and some size fails."""
    growth = strategy_capacity(findings.verdict)
    tables = [limits_table(growth).named("capacity")]
    if not 0 < growth.capacity < math.inf:
        return Chapter("Capacity", tables=tables)
    several_bind = sum(limit.capacity < math.inf for limit in growth.limits) > 1
    charts = [_capacity_chart(growth)] if several_bind else []
    return Chapter("Capacity", describe_capacity(growth), charts, tables=tables, appendix=growth.headroom > _AMPLE)


def _capacity_chart(growth: StrategyCapacity) -> Chart:
    """The limits that bind at some size, tightest first."""
    binding = sorted((limit for limit in growth.limits if limit.capacity < math.inf), key=lambda limit: limit.capacity)
    today = growth.verdict.fund.net_assets
    names = [f"{limit.check.scenario}: {limit_name(limit.check, growth.verdict)}" for limit in binding]
    sizes = [limit.capacity for limit in binding]
    tones = ["warn" if size < today else None for size in sizes]
    columns = [Column("limit", Unit.TEXT, names), Column("capacity", Unit.MONEY, sizes, tones=tones)]
    return Chart(
        Table("capacity", "The size at which each limit is breached", columns),
        "bar",
        "net assets",
        limits=[LimitLine("Net assets today", today)],
        note="Every position grows alike, and markets don't.",
        ceiling=5 * max(today, growth.capacity),
    )
