"""The section on the scenarios: each in a sentence, and its coverage as a sum that can be followed."""

import math
from typing import Any, Literal

import numpy as np

from lst_cli.commands.shared.plain_terms import POLICY_WORDS
from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import count, listing, money, percent, ratio
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.limits.checks import Check, gravest
from lst_cli.limits.judge import Trial
from lst_cli.limits.metrics import metric_of
from lst_cli.reports.fund.chapter import Chapter, sentences
from lst_cli.reports.fund.findings import Findings
from lst_cli.reports.fund.scenario_rows import ROW_UNITS, ScenarioRow, scenario_row
from lst_cli.reports.fund.shock_basis import shock_basis
from lst_cli.result import Chart, Column, LimitLine, Point, Table, Unit, View

_TERM = "Redemption coverage ratio"
_LONGEST_BAR = 4  # times the highest limit
_LINES = {
    "nav_change": "Change in net assets",
    "net_assets": "Net assets after it",
    "redemption": "Share that investors redeem",
    "horizon": "Trading days in which to pay",
    "redeemed": "Redemptions in cash",
    "other_outflows": "+ Other outflows",
    "liabilities_repaid": "+ Liabilities repaid with them",
    "margin": "+ Margin calls",
    "payments": "+ Loans and payments due",
    "owed": "= Owed",
    "raised": "Raised in time",
    "unmet": "Shortfall (owed less raised)",
    "rcr": "Coverage (raised over owed)",
    "time_to_liquidity": "Trading days to raise it all",
}
_ONLY_IF_ANY = ("other_outflows", "liabilities_repaid", "margin", "payments")


def chapter(findings: Findings) -> Chapter:
    """Can the fund pay, scenario by scenario?"""
    fund, trials, policy = findings.fund, findings.verdict.trials, findings.hardest.case.policy
    rows = [scenario_row(fund, trial) for trial in trials]
    capped = "So its coverage can't be above 1.00." if policy in ("pro-rata", "cash-first") else ""
    text = sentences(
        "A scenario moves the market, and then investors ask for their money.",
        f"The fund follows the {policy} policy: it {POLICY_WORDS[policy]}.",
        capped,
        _focus(findings),
    )
    return Chapter(
        "Scenarios",
        text,
        [_chart(trials, rows), _sums(findings, rows)],
        [
            Point(trial.scenario.name, _described(findings, trial, row), _tone(findings, trial))
            for trial, row in zip(trials, rows)
        ],
        [_headline(findings, rows)],
        [Table.of("scenarios", f"Under the {policy} policy", ROW_UNITS, rows)],
        in_full=True,
    )


def assumed_shocks(findings: Findings) -> str:
    """A sentence on the scenarios whose shocks are not all measured."""
    bases = {
        one.scenario.name: set().union(*shock_basis(findings.fund, one.scenario)) for one in findings.verdict.trials
    }
    parts = [
        f"{words} under {listing(names)}"
        for words, kinds in (("assumed", {"assumed"}), ("partly assumed", {"assumed", "measured"}))
        if (names := [name for name, found in bases.items() if found == kinds])
    ]
    return f"The shocks are {', and '.join(parts)}." if parts else ""


def _focus(findings: Findings) -> str:
    name = findings.hardest.case.scenario.name
    if not findings.gauges:
        return "No scenario leaves it any net assets, so the later sections are for today's markets (baseline)."
    if len(findings.verdict.trials) == 1:
        return ""
    among = "Of those that it survives, the" if findings.wiped_out else "The"
    return f"{among} one that hurts most is {name}, and the later sections are under it unless they say otherwise."


def _headline(findings: Findings, rows: list[ScenarioRow]) -> Point:
    text = "The cash that can be raised in time, over what is owed; 1.00 pays everyone."
    if findings.gauges:
        row = next(one for one in rows if one.scenario == findings.hardest.case.scenario.name)
        lowest = min((one for one in rows if not one.wiped_out), key=lambda one: (one.rcr, one is not row))
        currency, days = findings.fund.currency, count(lowest.horizon, "day")
        owed = f"{money(lowest.owed, currency)} owed within {days}"
        short = f": {money(lowest.unmet, currency)} short of the {owed}"
        text += " At its lowest it" if len(findings.gauges) > 1 else " It"
        text += f" is {ratio(lowest.rcr)}, under {lowest.scenario}"
        text += f"{short}." if lowest.shortfall else f", with {owed}."
    if findings.wiped_out:
        text += f" Under {listing([one.scenario.name for one in findings.wiped_out])}, the fund is wiped out."
    tone = gravest(map(_coverage_tone, findings.verdict.trials))
    if tone == "ok" and findings.doubted():
        return Point(_TERM, f"{text} That rests on incomplete data.", "suspect")
    return Point(_TERM, text, tone)


def _limits_on_coverage(trial: Trial) -> list[Check]:
    """The checks that are on the very figure that this section shows."""
    headline = trial.gauge.case if trial.gauge else trial.checks[0]
    terms = ("rcr", headline.policy, headline.horizon)
    return [one for one in trial.checks if (one.metric, one.policy, one.horizon) == terms]


def _coverage_tone(trial: Trial) -> Literal["ok", "warn", "unproven", "breach"]:
    """Coverage under 1 is never shown as fine, even where no limit forbids it."""
    if trial.gauge is None:
        return "breach"
    statuses = [one.status for one in _limits_on_coverage(trial)]
    return gravest([*statuses, "ok" if at_least(trial.gauge.coverage.rcr, 1) else "warn"])


def _tone(findings: Findings, trial: Trial) -> str:
    tone = gravest([trial.status, _coverage_tone(trial)])
    return "suspect" if tone == "ok" and findings.doubted(scenario=trial.scenario.name) else tone


def _described(findings: Findings, trial: Trial, row: ScenarioRow) -> str:
    fund, description = findings.fund, (trial.scenario.terms.description or "").strip()
    description += "." if description[-1:].isalnum() else ""
    basis = _basis_sentence(fund, trial)
    if trial.gauge is None:
        loss = f"Net assets fall by {percent(-row.nav_change)}, to {money(row.net_assets, fund.currency)}."
        return sentences(description, loss, basis, "The fund is wiped out, which is a breach.")
    case, effects = trial.gauge.case, []
    if row.nav_change:
        effects.append(f"net assets {'fall' if row.nav_change < 0 else 'rise'} by {percent(abs(row.nav_change))}")
    if not math.isclose(volume := _mean_volume(case), 1):
        effects.append(f"its holdings trade at {percent(round(volume, 2))} of their usual volume")
    is_default = trial.scenario.terms.redemption is None and "redemption" not in findings.options
    effects.append(f"investors redeem {percent(row.redemption)}{' (the standard test)' if is_default else ''}")
    amounts = {"margin calls": row.margin, "payments": row.payments, "other outflows": row.other_outflows}
    due = listing([f"{name} of {money(value, fund.currency)}" for name, value in amounts.items() if value])
    effect = listing(effects) + (f", with {due} on top." if due else ".")
    return sentences(description, effect[0].upper() + effect[1:], basis, _outcome(findings, trial, row))


def _outcome(findings: Findings, trial: Trial, row: ScenarioRow) -> str:
    coverage = f"Coverage is {ratio(row.rcr)}{', and a payment is missed' if row.missed_payments else ''}"
    if not trial.checks:
        return f"{coverage}; no limit applies."
    if trial.status == "ok":
        return f"{coverage}: it passes{', on incomplete data' if findings.doubted(scenario=row.scenario) else ''}."
    failing = dict.fromkeys(metric_of(one.metric).name for one in trial.checks if one.status == trial.status)
    what = "in breach of the limit" if trial.status == "breach" else "at the warning level"
    return f"{coverage}. It is {what} on {listing(list(failing))}."


def _mean_volume(case: Case) -> float:
    """The scenario's multiplier on volume, averaged over what is sold in a market."""
    weights = case.portfolio.value * ~(case.portfolio.off_market | case.fund.entries.is_remainder)
    return float(np.sum(weights * case.shock("volume_multiplier")) / weights.sum()) if weights.any() else 1.0


def _basis_sentence(fund: Fund, trial: Trial) -> str:
    basis = shock_basis(fund, trial.scenario)
    prices, trading = ("partly measured and partly assumed" if len(one) > 1 else "".join(one) for one in basis)
    if not (prices and trading) or prices == trading:
        return f"Its shocks are {prices or trading}." if prices or trading else ""
    return f"Its shocks to prices are {prices}; those to trading are {trading}."


def _chart(trials: tuple[Trial, ...], rows: list[ScenarioRow]) -> Chart:
    def floors(level: str) -> list[float | None]:
        levels = ([getattr(one, level) for one in _limits_on_coverage(trial)] for trial in trials)
        return [max((one for one in own if one is not None), default=None) for own in levels]

    breach, warn = floors("breach"), floors("warn")
    values = ["wiped out" if row.wiped_out else row.rcr for row in rows]
    columns = [
        Column("scenario", Unit.TEXT, [row.scenario for row in rows]),
        Column("rcr", Unit.RATIO, values, title="coverage", tones=list(map(_coverage_tone, trials))),
    ]
    return Chart(
        Table("scenarios", "Coverage under each scenario", lambda: columns),
        "bar",
        "cash raised in time, over what is owed",
        reference=None if all(one == 1 for one, row in zip(breach, rows) if not row.wiped_out) else 1.0,
        limits=[LimitLine("Limit", breach), LimitLine("Warning level", warn, "warn")],
        ceiling=_LONGEST_BAR * max(filter(None, [1.0, *breach, *warn])),
    )


def _sums(findings: Findings, rows: list[ScenarioRow]) -> View:
    """A column for each scenario, and a line for each step from its redemption to its coverage."""
    lines = [name for name in _LINES if name not in _ONLY_IF_ANY or any(getattr(row, name) > 0 for row in rows)]
    currency = findings.fund.currency
    labels = [f"{_LINES[name]}, {currency}" if ROW_UNITS[name] is Unit.MONEY else _LINES[name] for name in lines]
    large = findings.fund.net_assets >= 100_000  # and so shown without cents

    def cell(row: ScenarioRow, name: str) -> Any:
        value = getattr(row, name)
        if name == "rcr" and row.wiped_out:
            return "wiped out"
        return round(value, 0) + 0.0 if large and ROW_UNITS[name] is Unit.MONEY else value

    units = [Unit.COUNT if large and ROW_UNITS[name] is Unit.MONEY else ROW_UNITS[name] for name in lines]
    columns = [Column("line", Unit.TEXT, labels, title="scenario")]
    for number, (row, trial) in enumerate(zip(rows, findings.verdict.trials)):
        tones = [_coverage_tone(trial) if name == "rcr" else None for name in lines]
        columns.append(
            Column(f"#{number}", Unit.NUMBER, [cell(row, name) for name in lines], units, row.scenario, tones)
        )
    shared = any(one.case.portfolio.pass_through < 1 for one in findings.gauges)
    note = (
        "The fund repays its liabilities in proportion, so that those who stay are not left with more debt."
        if shared
        else ""
    )
    return View(Table("scenarios", "From what is owed to the coverage", lambda: columns), len(lines), note=note)
