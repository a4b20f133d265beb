"""What the results of the commands that decide have in common."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from lst_cli.core.formatting import count, listing, money, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.stress.case import Case
from lst_cli.limits.caveats import capacity_notes, data_warnings
from lst_cli.limits.judge import SOLVENCY, LimitCheck, Verdict
from lst_cli.limits.payment_caveats import payment_caveats
from lst_cli.result import Column, Table, Unit
from lst_cli.views.fund import data_parameters, subject

_UNITS = {"rcr": Unit.RATIO, "time_to_liquidity": Unit.DAYS, "cost": Unit.BP, SOLVENCY: Unit.MONEY}


def metric_unit(metric: str) -> Unit:
    """How a metric's value is shown."""
    return _UNITS.get(metric, Unit.SHARE)


def naming_columns(checks: Sequence[LimitCheck]) -> list[Column]:
    """The columns that say which check a row is."""
    return [
        Column("scenario", Unit.TEXT, [check.scenario for check in checks]),
        Column("metric", Unit.TEXT, [check.metric for check in checks]),
        Column("policy", Unit.TEXT, [check.policy for check in checks]),
        Column("horizon", Unit.DAYS, [check.horizon for check in checks]),
    ]


def value_column(name: str, checks: Sequence[LimitCheck]) -> Column:
    """The checks' values, each in its metric's unit and the colour of its status."""
    units, tones = [metric_unit(check.metric) for check in checks], [check.status for check in checks]
    return Column(name, Unit.NUMBER, [check.value for check in checks], units, tones=tones)


def level_column(checks: Sequence[LimitCheck]) -> Column:
    """The level that sets each check's status."""
    return replace(value_column("limit", checks), values=[check.level for check in checks], tones=None)


def for_reading(table: Table, checks: Sequence[LimitCheck], *left_out: str) -> Table:
    """A table of checks that fits a screen: a limit's own policy and horizon stand beside its metric."""

    def label(check: LimitCheck) -> str:
        limit = check.limit
        days = count(limit.horizon, "day") if limit.horizon else None
        return ", ".join(filter(None, [limit.metric.replace("_", " "), limit.policy, days]))

    columns = table.columns | {"metric": Column("metric", Unit.TEXT, [label(check) for check in checks])}
    shown = [column for name, column in columns.items() if name not in ("policy", "horizon", *left_out)]
    return Table(table.name, table.title, lambda: shown)


def verdict_subject(verdict: Verdict) -> str:
    """The fund and its scenarios in a line."""
    names = [trial.scenario.name for trial in verdict.trials]
    return f"{subject(verdict.fund)} {'Scenario' if len(names) == 1 else 'Scenarios'}: {listing(names, most=10)}."


def verdict_parameters(verdict: Verdict, limits_file: object) -> dict[str, Any]:
    """The fund, the scenarios, and the options that were given."""
    terms = asdict(verdict.rulebook.terms)
    given = terms.pop("cost_terms")
    terms |= {"cost_model": given.model, "explicit_cost": given.explicit_cost, "max_cost": given.max_cost}
    terms |= {"scenarios": [trial.scenario.name for trial in verdict.trials], "limits": limits_file}
    return data_parameters(verdict.fund) | {key: value for key, value in terms.items() if value is not None}


def verdict_provenance(verdict: Verdict, when: str = "") -> Provenance:
    """Everything that a verdict rests on. `when` says which state of the fund it is, if there are two."""
    fund, cases = verdict.fund, [trial.gauge.case for trial in verdict.trials if trial.gauge]
    terms = [_stress_phrase(case) for case in cases]
    notes = [f"Redemptions, met by the {case.policy} policy: {'; '.join(terms)}." for case in cases[:1]]
    if any(check.owner == "default" for check in verdict.checks):
        notes.insert(0, "No stated limit applies, so coverage is to be at least 1, and no payment missed.")
    if not fund.terms.trade_size and any(check.metric.startswith("sec_") for check in verdict.checks):
        notes.append("The fund has no `trade_size`, so the classes of Rule 22e-4 are judged at the redemption.")
    return Provenance.of(
        fund.warnings,
        fund.provenance.inputs,
        verdict.warnings,
        notes,
        _under_each(verdict, when),
        [[data_warnings(case), capacity_notes(case)] for case in cases[:1]],
        fund.provenance.notes,
    )


def _stress_phrase(case: Case) -> str:
    """Such as "severe 30% within 5 days, after net assets move by -25%"."""
    other = f" plus other outflows of {money(case.other_outflows, case.fund.currency)}" if case.other_outflows else ""
    moved = f", after net assets move by {percent(case.nav_change)}" if case.nav_change else ""
    return f"{case.scenario.name} {percent(case.redemption)}{other} within {count(case.horizon, 'day')}{moved}"


def _under_each(verdict: Verdict, when: str) -> Provenance:
    """Each scenario's own caveats, with its name if there are several.

    Of those on payments, the first of each kind keeps its sentence for the answer, from the case that misses most. The
    rest lose theirs: the verdict says itself what the shocks missed.
    """
    cases = [trial.gauge.case for trial in verdict.trials if trial.gauge]
    found, told = Provenance(), set[str]()
    for case in sorted(cases, key=lambda one: -one.missed_payments):
        place = " ".join(filter(None, [f"under {case.scenario.name}" if len(verdict.trials) > 1 else "", when]))
        on_payments = payment_caveats(case)
        quiet = [replace(one, opens="", closes="") for one in case.provenance.warnings]
        found += [replace(case.provenance, warnings=tuple(quiet)), [_placed(one, place) for one in on_payments.notes]]
        for one in on_payments.warnings:
            opens, closes = ("", "") if one.code in told else (_placed(one.opens, place), _placed(one.closes, place))
            found += Notice(one.code, _placed(one.fact, place), one.advice, opens=opens, closes=closes)
            told.add(one.code)
    return found


def _placed(sentence: str, place: str) -> str:
    return f"{place[0].upper()}{place[1:]}: {sentence}" if sentence and place else sentence
