"""A verdict as the parts of a result: its figures, its tables, and all that it rests on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lst_cli.core.formatting import count, listing, money, percent
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.funds.stress.case import Case
from lst_cli.limits.caveats import capacity_notes, data_warnings
from lst_cli.limits.checks import Check
from lst_cli.limits.judge import Trial, Verdict
from lst_cli.limits.metrics import MISSED_PAYMENTS, RCR
from lst_cli.limits.payment_caveats import payment_caveats
from lst_cli.limits.regimes import regimes_of
from lst_cli.limits.wording import limit_name
from lst_cli.models.scenario import Leaver
from lst_cli.result import Column, Figure, Table, Unit, View
from lst_cli.views.fund import data_parameters, subject

_UNWRITTEN = {RCR.key: "coverage has to reach 1", MISSED_PAYMENTS.key: "a missed payment is a breach"}


def verdict_subject(verdict: Verdict) -> str:
    """The fund and its scenarios in a line."""
    names = [trial.scenario.name for trial in verdict.trials]
    return f"{subject(verdict.fund)} {'Scenario' if len(names) == 1 else 'Scenarios'}: {listing(names, most=10)}."


def verdict_parameters(verdict: Verdict, limits_file: object) -> dict[str, Any]:
    """The fund, the scenarios, and the options that were given."""
    terms = dict(vars(verdict.rulebook.terms))
    costs = terms.pop("cost_terms")
    if isinstance(terms["redemption"], Leaver):
        terms |= terms.pop("redemption")._asdict()
    terms |= {"cost_model": costs.model, "explicit_cost": costs.explicit_cost, "max_cost": costs.max_cost}
    terms |= {"scenarios": [trial.scenario.name for trial in verdict.trials], "limits": limits_file}
    return data_parameters(verdict.fund) | {key: value for key, value in terms.items() if value is not None}


def verdict_figures(verdict: Verdict) -> list[Figure]:
    """The status, the basis and the count of breaches, which every command gives alike."""
    return [
        Figure("status", verdict.status, Unit.TEXT),
        Figure("basis", verdict.basis, Unit.TEXT),
        Figure("breaches", len(verdict.breaches), Unit.COUNT),
    ]


def naming_columns(checks: Sequence[Check]) -> list[Column]:
    """The columns that say which check a row is."""
    return [
        Column("scenario", Unit.TEXT, [check.scenario for check in checks]),
        Column("metric", Unit.TEXT, [check.metric for check in checks]),
        Column("policy", Unit.TEXT, [check.policy for check in checks]),
        Column("horizon", Unit.DAYS, [check.horizon for check in checks]),
    ]


def value_column(name: str, checks: Sequence[Check]) -> Column:
    """The checks' values, each in its metric's unit and the colour of its status."""
    units, tones = [check.on.unit for check in checks], [check.status for check in checks]
    return Column(name, Unit.NUMBER, [check.value for check in checks], units, tones=tones)


def level_column(checks: Sequence[Check]) -> Column:
    """The level that sets each check's status."""
    return replace(value_column("limit", checks), values=[check.limit for check in checks], tones=None)


def checks_table(verdict: Verdict) -> Table:
    """Each limit under each scenario, with its ends, its basis, and its figure behind any gate."""
    checks, bound = verdict.checks, verdict.grader.bound

    def with_gate() -> list[Column]:
        if verdict.fund.tools.gate is None:
            return []
        return [replace(value_column("with_gate", [verdict.examiner.with_gate(check) for check in checks]), tones=None)]

    return Table(
        "checks",
        "Each limit",
        lambda: [
            *naming_columns(checks),
            value_column("value", checks),
            level_column(checks),
            Column("status", Unit.TEXT, [check.status for check in checks]),
            value_column("cautious", [bound(check, "cautious") for check in checks]),
            value_column("hopeful", [bound(check, "hopeful") for check in checks]),
            Column("basis", Unit.TEXT, [check.basis for check in checks]),
            Column("bottleneck", Unit.TEXT, [check.bottleneck for check in checks]),
            *with_gate(),
        ],
    )


def doubts_table(verdict: Verdict) -> Table:
    """The deciding figure with each doubt alone at each end, and what would settle it."""
    deciding = verdict.deciding
    return Table(
        "doubts",
        f"What the files don't say, and what it does to {deciding.on.name} under {deciding.scenario}",
        lambda: [
            Column("doubt", Unit.TEXT, [sway.doubt.code for sway in verdict.doubts]),
            Column("weight", Unit.SHARE, [sway.weight for sway in verdict.doubts]),
            value_column("cautious", [sway.cautious for sway in verdict.doubts]),
            value_column("hopeful", [sway.hopeful for sway in verdict.doubts]),
            Column("supply", Unit.TEXT, [sway.supply for sway in verdict.doubts]),
        ],
    )


def doubts_view(verdict: Verdict) -> list[View]:
    """The doubts that move the deciding figure by enough to show."""
    show = verdict.deciding.on.show
    rows = [row for row, sway in enumerate(verdict.doubts) if show(sway.cautious.value) != show(sway.hopeful.value)]
    return [View(doubts_table(verdict).select(rows=rows))] if rows else []


def for_reading(table: Table, checks: Sequence[Check], verdict: Verdict, *left_out: str) -> Table:
    """A table of checks that fits a screen: a limit's own policy and horizon stand beside its metric."""
    names = Column("metric", Unit.TEXT, [limit_name(check, verdict) for check in checks])
    columns = table.columns | {"metric": names}
    shown = [column for name, column in columns.items() if name not in ("policy", "horizon", *left_out)]
    return Table(table.name, table.title, shown)


def verdict_warnings(verdict: Verdict) -> Provenance:
    """What the scenarios gave cause to warn of or to note, each cause once, and the limits that were not checked."""
    parts = [_of_trial(trial, verdict.fund.net_assets) for trial in verdict.trials]
    if len(verdict.rulebook.scenarios) > 1:
        parts = [part.under(trial.scenario.name) for part, trial in zip(parts, verdict.trials)]
    not_run = []
    for limit in verdict.rulebook.not_run:
        fact = f"Its limit on {limit.metric} names the scenario '{limit.scenario}', which is not run."
        not_run.append(Notice("limit-not-checked", fact))
    on_data = [data_warnings(case) for case in verdict.cases[:1] if verdict.rests_on_sales]
    return Provenance.of(not_run, _of_regimes(verdict).warnings, parts, on_data)


def _of_regimes(verdict: Verdict) -> Provenance:
    fund = verdict.fund
    metrics = {check.metric: check.on for check in verdict.checks}.values()
    return Provenance.of(
        [metric.note(fund) for metric in metrics], [regime.caveats(fund) for regime in regimes_of(fund.terms)]
    )


def verdict_provenance(verdict: Verdict) -> Provenance:
    """Everything that a verdict rests on."""
    fund, cases, notes = verdict.fund, verdict.cases, []
    unstated = {check.metric for check in verdict.checks if not check.stated}
    unwritten = [text for key, text in _UNWRITTEN.items() if key in unstated]
    if unwritten:
        notes.append(f"Where no breach level is stated, {', and '.join(unwritten)}.")
    if cases:
        notes.append(f"Redemptions, met by the {cases[0].policy} policy: {'; '.join(map(_stress_phrase, cases))}.")
    return Provenance.of(
        replace(fund.provenance, notes=()),  # its notes come last
        verdict.rulebook.inputs,
        notes,
        _of_regimes(verdict).notes,
        verdict_warnings(verdict),
        [capacity_notes(case) for case in cases[:1]],
        fund.provenance.notes,
    )


def _of_trial(trial: Trial, net_assets: float) -> Provenance:
    """The warnings on what the shocks missed lose their sentence for the answer: the verdict says that itself."""
    if trial.wiped_out:
        fact = f"A breach, whatever the limits: {trial.wiped_out.problems[0].message}."
        return Provenance.of(Notice("wiped-out", fact, weight=1 - trial.wiped_out.net_assets / net_assets))
    assert trial.gauge is not None
    case = trial.gauge.case
    not_computed = [
        Notice(
            "not-computed",
            f"{check.metric} can't be computed, which breaches its limit: {Note.of(check.fault).fact}",
            Note.of(check.fault).advice,
            about=check.metric,
        )
        for check in trial.checks
        if check.fault
    ]
    quiet = tuple(replace(warning, opens="", closes="") for warning in case.provenance.warnings)
    return Provenance.of(not_computed, replace(case.provenance, warnings=quiet), payment_caveats(case))


def _stress_phrase(case: Case) -> str:
    """Such as "severe 30% within 5 days, after net assets move by -25%"."""
    plus = f" plus other outflows of {money(case.other_outflows, case.fund.currency)}" if case.other_outflows else ""
    moved = f", after net assets move by {percent(case.nav_change)}" if case.nav_change else ""
    return f"{case.scenario.name} {percent(case.redemption)}{plus} within {count(case.horizon, 'day')}{moved}"
