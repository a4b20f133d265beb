"""A fund's report: the verdict, a line on each question, the sections behind them, and the caveats."""

from collections.abc import Sequence
from dataclasses import replace

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import listing, sentence
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.limits.caveats import capacity_notes, part_of_fund, stress_notes
from lst_cli.limits.judge import Verdict
from lst_cli.limits.payment_caveats import payment_caveats
from lst_cli.limits.wording import describe, evidence, headline, other_end, unshocked_phrase
from lst_cli.reports.fund import breaking, cash, investors, limits, regulation, scenarios, selling, tools
from lst_cli.reports.fund.chapter import Chapter, sentences
from lst_cli.reports.fund.findings import Findings, reason
from lst_cli.reports.fund.first_scenario import under_first_scenario
from lst_cli.reports.fund.month_before import MonthBefore, month_before_chapter
from lst_cli.result import Banner, Figure, Point, Result, Unit
from lst_cli.views.verdict import verdict_provenance, verdict_subject

_GRAVEST_FIRST = {"breach": 0, "suspect": 1, "warn": 2}


def fund_report(findings: Findings, before: MonthBefore | None) -> Result:
    """The conclusions first, and the detail after them."""
    graded, first, rule = findings.verdict, under_first_scenario(findings), regulation.illiquid_rule(findings)
    chapters = [
        scenarios.chapter(findings),
        limits.chapter(findings),
        *([month_before_chapter(findings, before)] if before else []),
        cash.chapter(findings),
        tools.chapter(findings),
        investors.chapter(findings),
        breaking.reverse_chapter(findings),
        breaking.capacity_chapter(findings),
        selling.policies_chapter(findings),
        selling.swing_chapter(findings),
        *regulation.chapters(findings, rule),
    ]
    provenance, beside = (
        _provenance(findings, chapters, first.warnings),
        [rule.breach_sentence, *_not_applied(findings)],
    )
    coverage, *others = (point for one in chapters for point in one.linked_headlines())
    others += [*_how_sure(findings, provenance), _on_the_data(findings)]
    figures = [
        Figure("status", graded.status, Unit.TEXT),
        Figure("basis", graded.basis, Unit.TEXT),
        Figure("worst_scenario", findings.hardest.case.scenario.name if findings.gauges else None, Unit.TEXT),
        Figure("regulatory_breach", rule.breached, Unit.FLAG),
    ]
    return Result(
        "report",
        f"Liquidity stress test: {findings.fund.name}",
        sentences(describe(graded), *beside),
        [*first.figures, *figures],
        [*first.tables, *(table for one in chapters for table in one.tables)],
        first.parameters | {"scenarios": [trial.scenario.name for trial in findings.verdict.trials]},
        provenance,
        subject=verdict_subject(findings.verdict),
        currency=findings.fund.currency,
        sections=[one.section() for one in chapters],
        banner=replace(
            _banner(findings, bool(rule.breached)), brief=sentences(headline(graded), evidence(graded), *beside)
        ),
        points=[coverage, *sorted(others, key=lambda one: _GRAVEST_FIRST.get(one.tone or "", len(_GRAVEST_FIRST)))],
    )


def _not_applied(findings: Findings) -> list[str]:
    return [f"Not tested: {name}, since {reason(error)}." for name, error in findings.not_applied.items()]


def _banner(findings: Findings, breaks_a_rule: bool) -> Banner:
    """The status and how sure it is. Only a firm pass with nothing against it is green."""
    graded, verdict = findings.verdict, findings.verdict
    own = any(check.stated for check in verdict.checks)
    if graded.status == "breach":
        doubt = {"firm": "", "assumed": ", on an assumption", "unknown": ", on incomplete data"}[graded.basis]
        words = "The fund is in breach of its limits" if own else "The fund fails the stress test"
        return Banner(words + doubt, "breach")
    passes = "The fund is within its limits" if own else "The fund passes"
    if breaks_a_rule:
        return Banner(f"{passes}, but breaks a regulatory limit", "breach")
    if any(one.case.missed_payments for one in findings.gauges):
        return Banner(f"{passes}, but misses a payment", "warn")
    if short := [one.case.scenario.name for one in findings.gauges if not at_least(one.coverage.rcr, 1)]:
        return Banner(f"{passes}, but can't pay in time under {listing(short, most=3)}", "warn")
    if graded.basis == "unknown":
        return Banner(f"{passes}, but on incomplete data", "suspect")
    if findings.not_applied or verdict.rulebook.not_run:
        return Banner(f"{passes}, but not everything was checked", "warn")
    if graded.basis == "assumed":
        return Banner(f"{passes}, but only on an assumption", "warn")
    return Banner(f"{passes}, with a warning", "warn") if graded.status == "warn" else Banner(passes, "ok")


def _on_the_data(findings: Findings) -> Point:
    """How far the figures can be trusted."""
    fund, calm = findings.fund, findings.calm
    blind, assumed = calm.no_data_weight, calm.assumed_weight
    missed = max(findings.gauges, key=lambda one: one.case.unshocked_weight, default=findings.hardest).case
    without, estimated = (part_of_fund(share * fund.net_assets, calm.portfolio) for share in (blind, assumed))
    gaps = [
        f"For {without}, there is no liquidity data, so it counts as unsellable." if blind else "",
        f"For {estimated}, the speed of sale is estimated, not measured." if assumed else "",
    ]
    text = sentences(
        "The holdings don't add up to the totals that their file states." if fund.reconciled is False else "",
        sentences(*gaps) or "No position's speed of sale is missing or estimated.",
        f"{sentence(unshocked_phrase(missed))}." if missed.unshocked_weight > MATERIAL else "",
        scenarios.assumed_shocks(findings),
    )
    doubtful = max(blind, assumed, missed.unshocked_weight) > MATERIAL
    return Point("Data", text, "breach" if fund.reconciled is False else "suspect" if doubtful else None)


def _how_sure(findings: Findings, provenance: Provenance) -> list[Point]:
    """What the whole answer says beyond the brief verdict. A missed payment has a line of its own."""
    grave = [text for one in provenance.warnings if one.code != "payment-missed" for text in (one.opening, one.closing)]
    text = sentences(_at_the_other_end(findings.verdict), *dict.fromkeys(grave))
    return [Point("How sure", text, "suspect")] if text else []


def _at_the_other_end(graded: Verdict) -> str:
    return other_end(graded)


def _provenance(findings: Findings, chapters: Sequence[Chapter], first: Provenance) -> Provenance:
    """The verdict's caveats, and then what the sections add. A kind of warning is told once."""
    hardest = findings.hardest.case
    found = _without_repeats(verdict_provenance(findings.verdict), findings)
    found += [Notice("scenario-left-out", str(error)) for error in findings.not_applied.values()]
    found += [f"Under {hardest.scenario.name}: {note}" for note in stress_notes(hardest)]
    told = {note for case in (hardest, findings.calm) for note in _notes_on(case)}
    places = [(one.title, one.provenance) for one in chapters]
    for place, part in [*places, (f"Under {findings.verdict.trials[0].scenario.name}", first)]:
        codes = {one.code for one in found.warnings}
        found += [Notice(one.code, f"{place}: {one.message}") for one in part.warnings if one.code not in codes]
        found += [[f"{place}: {note}" for note in part.notes if note not in told], part.inputs]
        told |= set(part.notes)
    return replace(found, notes=_told_once(found.notes, [one.scenario.name for one in findings.verdict.trials]))


def _told_once(notes: Sequence[str], scenario_names: Sequence[str]) -> tuple[str, ...]:
    """A note that is the same under several scenarios becomes one, which names them all."""
    under: dict[tuple[bool, str], list[str]] = {}
    for note in notes:
        name = next((one for one in scenario_names if note.startswith(f"Under {one}: ")), None)
        text = note if name is None else note.removeprefix(f"Under {name}: ")
        under.setdefault((name is not None, text), []).append(name or "")
    return tuple(
        f"Under {listing(names, most=len(names))}: {text}" if is_placed else text
        for (is_placed, text), names in under.items()
    )


def _without_repeats(whole: Provenance, findings: Findings) -> Provenance:
    """A gap in what the shocks reach comes again under each scenario: keep that of the one that hurts most."""
    own = findings.hardest.case.provenance.warnings
    codes, kept = {one.code for one in own}, {one.message for one in own}
    repeats = {
        one.message
        for case in (gauge.case for gauge in findings.gauges)
        for one in case.provenance.warnings
        if one.code in codes and one.message not in kept and f"'{case.scenario.name}'" not in one.message
    }
    return replace(whole, warnings=tuple(one for one in whole.warnings if one.message not in repeats))


def _notes_on(case: Case) -> tuple[str, ...]:
    """The notes that every result on a case has."""
    parts = case.fund.provenance, case.provenance, payment_caveats(case), stress_notes(case), capacity_notes(case)
    return Provenance.of(parts).notes
