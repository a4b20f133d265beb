"""The sections on selling: what holds the fund back, the four policies with their cost, and swing pricing."""

import math
from dataclasses import replace
from typing import NamedTuple

from lst_cli.core.arrays import largest
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, count, money, percent, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.engine.policies import POLICIES, Policy
from lst_cli.funds.figures.swing_costs import SwingCosts, calibrate
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.limits.checks import Check
from lst_cli.limits.judge import Trial
from lst_cli.limits.metrics import MISSED_PAYMENTS, RCR, losses_called_for
from lst_cli.reports.fund.findings import Chapter, Findings, left_out, require_volumes
from lst_cli.result import Column, Table, Unit, View
from lst_cli.views.selling import MANNER, tiers_table

_FEW_HOLDINGS, _MOST_HOLDINGS = 5, 10
_SAME_AMOUNT = 0.01  # a sale within this share of the outflow raises just that
_SWING_TIERS = (0.01, 0.02, 0.05, 0.1, 0.2)


def holdings_chapter(findings: Findings) -> Chapter:
    """The one list of holdings. It is ranked as the verdict's causes are chosen, and has any that they name."""
    case, title = findings.case, "Holdings that hold it back"
    portfolio, day = case.portfolio, case.coverage().binding_day
    unsold = portfolio.unsold_on(day)
    by_value = case.policy == "waterfall" or day > case.horizon
    ranked = largest(unsold, _MOST_HOLDINGS) if by_value else portfolio.slowest(case.outflow, _MOST_HOLDINGS)
    rows = list(dict.fromkeys([*_blamed(findings), *ranked.tolist()]))[:_MOST_HOLDINGS]
    days = portfolio.days_to_settle(portfolio.slice_for(case.outflow))[rows]
    columns = [
        *_naming(case, rows),
        Column("value", Unit.MONEY, portfolio.value[rows]),
        Column("unsold", Unit.MONEY, unsold[rows], title=f"not yet cash on day {day:,}"),
        Column("days", Unit.DAYS, days, title="trading days for its slice"),
    ]
    table = Table("holdings", f"Under {case.scenario.name}", columns)
    shown = [column for column in columns if column.name != ("days" if by_value else "unsold")]
    if by_value:
        text = f"These leave the most value unsold on day {day:,}, even at the fastest sale."
        tied = portfolio.value * (1 - portfolio.timetable.free_on(day)) if portfolio.timetable else 0 * unsold
        shown += [Column("tied", Unit.MONEY, tied[rows], title="pledged or posted")] if tied[rows].any() else []
    else:
        text = "A slice of the fund waits for its slowest position, and these are the slowest."
    views = [_holdings_view(table.title, shown)] if rows else []
    losses = losses_called_for(case)
    if callers := largest(losses, _FEW_HOLDINGS).tolist():
        calls = [*_naming(case, callers), Column("loss", Unit.MONEY, losses[callers], title="loss that is called for")]
        if findings.worst and not any(check.status in ("warn", "breach") for check in _on_sales(findings.worst)):
            views, text = [], ""
        views.insert(0, _holdings_view(f"Behind the missed payment under {case.scenario.name}", calls))
        text = sentences("Losses on what is margined or pledged are called for before sales can meet them.", text)
    return Chapter(title, text if views else "", views, tables=[table], in_full=True)


def _holdings_view(title: str, columns: list[Column]) -> View:
    """A name that only repeats the id is left out."""
    ids = columns[0].raw()
    shown = [column for column in columns if column.name != "name" or column.raw() != ids]
    return View(Table("holdings", title, shown), _FEW_HOLDINGS, on_page=_MOST_HOLDINGS)


def _on_sales(trial: Trial) -> list[Check]:
    return [check for check in trial.checks if check.on is not MISSED_PAYMENTS and not check.fault]


def _naming(case: Case, rows: list[int]) -> list[Column]:
    entries = case.fund.entries
    names = [Column("name", Unit.TEXT, entries.name[rows])] if "name" in case.fund.positions else []
    return [Column("id", Unit.TEXT, entries.id[rows], title="position"), *names]


def _blamed(findings: Findings) -> list[int]:
    """The long positions that weigh most on the worst scenario's breaches and warnings, and then on its coverage."""
    trial = findings.worst
    if trial is None or trial.gauge is None:
        return []
    examiner = findings.verdict_with(trial).examiner
    failing = [check for check in _on_sales(trial) if check.status in ("warn", "breach")]
    rows = [check.on.bottleneck(examiner.gauge(check) or trial.gauge) for check in failing]
    rows.append(RCR.bottleneck(trial.gauge))
    return [row for row in rows if row is not None and trial.gauge.case.portfolio.value[row] > 0]


class PolicyRow(NamedTuple):
    """One way of selling. `met` is the share of the outflow that its whole sale raises, however long that takes."""

    policy: Policy
    rcr: float
    time_to_liquidity: float
    met: float
    cost: float
    cost_amount: float

    @property
    def is_comparable(self) -> bool:
        """Whether its sale raises all of the outflow in the end, and no more, at a cost that is known."""
        return math.isfinite(self.time_to_liquidity + self.cost) and abs(self.met - 1) <= _SAME_AMOUNT


_UNITS = dict(zip(PolicyRow._fields, (Unit.TEXT, Unit.RATIO, Unit.DAYS, Unit.SHARE, Unit.BP, Unit.MONEY)))


def policies_chapter(findings: Findings) -> Chapter:
    """How fast and how dear each way of selling is. A cost is shown only for a sale that raises what is owed."""
    case, rows = findings.case, [_policy_row(findings.case, policy) for policy in POLICIES]
    title = f"Each policy under {case.scenario.name}"
    names = [f"{row.policy}{' (its own)' if row.policy == case.policy else ''}: {MANNER[row.policy]}" for row in rows]
    columns = [
        Column("policy", Unit.TEXT, names),
        Column("rcr", Unit.RATIO, [row.rcr for row in rows], title="coverage"),
        Column("days", Unit.DAYS, [row.time_to_liquidity for row in rows], title="trading days to raise it all"),
    ]
    text = f"The fund is judged on its own policy, {case.policy}."
    text += " Whichever it follows, a payment is missed." if case.missed_payments else ""
    comparable = [row for row in rows if row.is_comparable]
    if comparable:
        best = min(comparable, key=lambda row: row.cost_amount)
        text += (
            f" {'The cheapest' if len(comparable) > 1 else 'One'} way to raise just what is owed is {best.policy}: it "
            f"costs {money(best.cost_amount, case.fund.currency)} in spreads and market impact, and takes "
            f"{count(best.time_to_liquidity, 'trading day')}."
        )
        costs = [row.cost_amount if row.is_comparable else math.nan for row in rows]
        columns.append(Column("cost", Unit.MONEY, costs))
    return Chapter(
        "Ways of selling, and their cost" if comparable else "Ways of selling",
        text,
        [View(Table("worst_policies", title, columns))],
        tables=[Table.of("worst_policies", title, _UNITS, rows)],
        provenance=costing(case).provenance if comparable else Provenance(),
        appendix=True,
    )


def _policy_row(case: Case, policy: Policy) -> PolicyRow:
    coverage, sale = case.coverage(policy), case.sale(policy)
    cost = costing(case).unit_cost_if_known(sale)
    amount = cost * float(sale.attainable.sum())
    return PolicyRow(policy, coverage.rcr, coverage.time_to_liquidity(), case.met_by(sale, policy), cost, amount)


def swing_chapter(findings: Findings) -> Chapter:
    """For a fund that swings its price or charges a levy: the factor that would charge leavers their own costs."""
    case, tools, title = findings.case, findings.fund.tools, "Swing pricing"
    if not (tools.swing or tools.levy):
        return Chapter(title)
    costs = SwingCosts.of(replace(case, policy="pro-rata"))
    try:
        require_volumes(case)
        factor = costs.factor(case.redemption)
        if math.isnan(factor):
            raise InputError("a pro-rata slice can sell nothing")
    except InputError as error:
        return Chapter(title, provenance=left_out(title, error))
    table = tiers_table(calibrate(costs, [*_SWING_TIERS, case.redemption]))
    text = (
        f"Under {case.scenario.name}, a factor of {basis_points(factor)} would charge those who redeem "
        f"{percent(case.redemption)} the cost of a pro-rata sale."
    )
    if tools.max_factor is not None and factor > tools.max_factor:
        text += f" The fund's cap is {basis_points(tools.max_factor)}: those who stay bear the rest."
    by_scenario = table.pivot("redemption", "scenario", "swing_factor", table.title)
    return Chapter(title, text, [View(by_scenario)], tables=[table], provenance=costs.prices.provenance, appendix=True)
