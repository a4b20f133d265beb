"""The detail on selling: the four policies, their cost, the slowest positions, and swing pricing."""

import math
from typing import NamedTuple

from lst_cli.commands.manage.swing import swing
from lst_cli.commands.measure.rcr import rcr
from lst_cli.commands.shared.inputs import policies_of
from lst_cli.commands.shared.plain_terms import POLICY_WORDS
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, money, percent
from lst_cli.core.provenance import Provenance
from lst_cli.engine.policies import Policy
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.reports.fund.chapter import Chapter, left_out, owed, sentences, under
from lst_cli.reports.fund.findings import Findings, require_volumes
from lst_cli.result import Chart, LimitLine, Point, Table, Unit, View

_SAME_AMOUNT = 0.01  # a sale within this share of the outflow raises just that


class PolicyRow(NamedTuple):
    """One way of selling. `met` is the share of the outflow that its whole sale raises, however long that takes."""

    policy: str
    rcr: float
    time_to_liquidity: float
    met: float
    cost: float
    cost_amount: float

    @property
    def raises_the_outflow(self) -> bool:
        """Whether its sale raises all of it in the end, and no more."""
        return math.isfinite(self.time_to_liquidity) and abs(self.met - 1) <= _SAME_AMOUNT


_UNITS = dict(zip(PolicyRow._fields, (Unit.TEXT, Unit.RATIO, Unit.DAYS, Unit.SHARE, Unit.BP, Unit.MONEY)))


def policies_chapter(findings: Findings) -> Chapter:
    """How fast and how dear each way of selling is, and what holds the fund back."""
    case, policies = findings.hardest.case, policies_of(findings.options)
    found, rows = findings.run(rcr, case.scenario), [_row(case, policy) for policy in policies]
    table = Table.of("worst_policies", f"Each policy under {case.scenario.name}", _UNITS, rows)
    shown = table.headed(
        rcr=f"coverage at day {case.horizon:,}",
        time_to_liquidity="trading days to raise it all",
        met="sells, of what is owed",
        cost="cost, of the value sold",
        cost_amount="cost",
    )
    note = "The cost is the bid-ask spread and the effect on prices, in basis points (bp): hundredths of a percent."
    by_day = found.tables["coverage"].pivot("day", "policy", "rcr", "Coverage, day by day").headed(day="trading day")
    return Chapter(
        "Ways of selling, and their cost",
        sentences(f"A policy is the order in which the fund sells. Its own is {case.policy}.", _on_cost(case, rows)),
        [
            Chart(by_day, "line", "coverage", limits=[LimitLine("Everyone is paid", 1.0)]),
            View(shown, note=note),
            _slowest(found.tables["bottlenecks"]),
        ],
        [Point(policy, f"The fund {POLICY_WORDS[policy]}.") for policy in policies],
        tables=[table],
        provenance=found.provenance + costing(case).provenance,
        appendix=True,
    )


def _row(case: Case, policy: Policy) -> PolicyRow:
    coverage, sale = case.coverage(policy), case.sale(policy)
    cost = costing(case).unit_cost_if_known(sale)
    amount = cost * float(sale.attainable.sum())
    return PolicyRow(policy, coverage.rcr, coverage.time_to_liquidity(), case.met_by(sale, policy), cost, amount)


def _on_cost(case: Case, rows: list[PolicyRow]) -> str:
    """The cheapest policy among those that raise the same amount, and why the others are not compared."""
    alike = [row for row in rows if row.raises_the_outflow and math.isfinite(row.cost)]
    parts = []
    if alike:
        best = min(alike, key=lambda row: row.cost_amount)
        how = "the cheapest way to raise" if len(alike) > 1 else "one way to raise"
        parts.append(
            f"{under(case)}, {how} the {money(owed(case), case.fund.currency)} that is owed is {best.policy}: it costs "
            f"{money(best.cost_amount, case.fund.currency)}, and takes {count(best.time_to_liquidity, 'trading day')}."
        )
    if other := [f"{row.policy} sells {percent(row.met)}" for row in rows if not row.raises_the_outflow]:
        parts.append(
            f"A policy can't be compared on cost unless it sells just what is owed. Of that, {listing(other)}."
        )
    if any(math.isnan(row.cost) and row.met for row in rows):
        parts.append("A cost is missing where positions lack a bid-ask spread or a volatility.")
    return sentences(*parts)


def _slowest(bottlenecks: Table) -> View:
    names = ["name"] if "name" in bottlenecks.columns else []
    table = bottlenecks.select(
        *names, "id", "weight", "days", "days_for_all", title="The positions that are slowest to sell"
    )
    headings = {
        "id": "code" if names else "position",
        "weight": "share of net assets",
        "days": "trading days for its part of the redemption",
        "days_for_all": "trading days for all of it",
    }
    return View(table.headed(**headings).select(rows=range(min(len(table), 10))), 10)


def swing_chapter(findings: Findings) -> Chapter:
    """The factor that would charge leavers their own costs."""
    case, title = findings.hardest.case, "Swing pricing"
    try:
        require_volumes(case)
        found = findings.run(swing, case.scenario)
    except InputError as error:
        text, warning = left_out(title, error)
        return Chapter(title, text, provenance=Provenance.of(warning), appendix=True)
    factor, policy = found.summary["swing_factor"], found.parameters["policy"]
    table = found.tables["calibration"].pivot(
        "redemption", "scenario", "swing_factor", "The factor that covers the cost"
    )
    text = sentences(
        "Swing pricing lowers the price at which leavers deal by a factor, so that they bear the cost of their sales.",
        f"{under(case)}, a redemption of {percent(case.redemption)} swings it by {percent(factor or 0.0)}.",
        f"That is for a {policy} sale and the redemption alone, and so can differ from the policies' costs.",
        *(one.message for one in found.warnings if one.code == "factor-capped"),
    )
    exhibits: list[View | Chart] = [Chart(table, "line", "swing factor"), View(table)]
    return Chapter(title, text, exhibits, provenance=found.provenance, appendix=True)
