"""A fund's report: the verdict, a line on each thing that calls for attention, the sections, and the caveats."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lst_cli.core.formatting import listing, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.limits.caveats import data_warnings, stress_notes
from lst_cli.limits.wording import describe, evidence, headline, not_covered, other_end
from lst_cli.reports.fund import cash, limits, regulation, room, scenarios, selling, tools
from lst_cli.reports.fund.findings import Chapter, Findings, cannot_pay, left_out
from lst_cli.reports.fund.month_before import MonthBefore, month_before_chapter
from lst_cli.result import Banner, Figure, Point, Result, Unit
from lst_cli.views.fund import subject
from lst_cli.views.odds import odds_line
from lst_cli.views.remedies import what_to_do
from lst_cli.views.verdict import verdict_figures, verdict_provenance, verdict_warnings

_GRAVITY = {"breach": 0, "unproven": 1, "warn": 2}


def fund_report(findings: Findings, before: MonthBefore | None, given: Mapping[str, Any]) -> Result:
    """The conclusions first, and the detail after them. `given` has the verdict's parameters."""
    verdict, case = findings.verdict, findings.case
    chapters = [
        scenarios.chapter(findings),
        limits.chapter(findings),
        *([month_before_chapter(findings, before)] if before else []),
        cash.chapter(findings),
        selling.holdings_chapter(findings),
        room.reverse_chapter(findings),
        room.investors_chapter(findings),
        room.capacity_chapter(findings),
        tools.chapter(findings),
        selling.policies_chapter(findings),
        selling.swing_chapter(findings),
        *regulation.chapters(findings),
    ]
    provenance = _provenance(findings, chapters)
    points = [replace(point, link=chapter.title) for chapter in chapters for point in chapter.headlines]
    points.sort(key=_gravest_first)
    figures = [
        *verdict_figures(verdict),
        Figure("worst_scenario", case.scenario.name if findings.worst else None, Unit.TEXT),
        Figure("regulatory_breach", verdict.breaks_a_regime, Unit.FLAG),
        *scenarios.first_figures(findings),
    ]
    parameters = {
        **given,
        "further_scenarios": [trial.scenario.name for trial in findings.beyond.trials] or None,
        "detail_scenario": case.scenario.name,
        "detail_redemption": case.redemption,
        "detail_horizon": case.horizon,
        "detail_policy": case.policy,
    }
    words, tone = _standing(findings)
    brief = sentences(headline(verdict), evidence(verdict), *not_covered(verdict), _beyond(findings))
    return Result(
        "report",
        f"Liquidity stress test: {findings.fund.name}",
        sentences(describe(verdict), _beyond(findings)),
        figures,
        list({table.name: table for chapter in chapters for table in chapter.tables}.values()),
        parameters,
        provenance,
        subject=subject(findings.fund),
        currency=findings.fund.currency,
        sections=[_section(chapter) for chapter in chapters if chapter.text],
        banner=Banner(words, tone, brief),
        points=[*what_to_do(verdict), *points, *odds_line(findings.calm), *_how_sure(findings, provenance)],
    )


def _gravest_first(point: Point) -> tuple[int, bool]:
    """Among lines of one colour, a missed payment leads."""
    return _GRAVITY.get(point.tone or "", len(_GRAVITY)), point.link != cash.TITLE


def _section(chapter: Chapter) -> Result:
    return Result(
        "report",
        chapter.title,
        chapter.text,
        exhibits=lambda: chapter.exhibits,
        points=chapter.points,
        anchor=chapter.title,
        appendix=chapter.appendix,
        in_terminal="all" if chapter.in_full else "answer",
    )


def _failed_beyond(findings: Findings) -> str:
    trials = findings.beyond.trials
    return listing([trial.scenario.name for trial in trials if trial.status == "breach" or cannot_pay(trial)])


def _unknown_beyond(findings: Findings) -> str:
    unproven = [trial.scenario.name for trial in findings.beyond.trials if trial.status == "unproven"]
    return listing([*unproven, *findings.beyond.refused])


def _beyond(findings: Findings) -> str:
    """What the further scenarios add to the verdict."""
    failed, unknown = _failed_beyond(findings), _unknown_beyond(findings)
    return sentences(
        failed and f"Beyond its limits, it would fall short under {failed}.",
        unknown and f"The data can't show how it would fare under {unknown}.",
    )


def _standing(findings: Findings) -> tuple[str, str]:
    """The box's words and its colour. Only a firm pass with nothing against it is green."""
    verdict = findings.verdict
    has_limits = any(check.stated for check in verdict.checks)
    if verdict.status == "breach":
        doubt = {"firm": "", "assumed": ", on an assumption", "unknown": ", on incomplete data"}[verdict.basis]
        fails = "The fund is in breach of its limits" if has_limits else "The fund fails the stress test"
        return fails + doubt, "breach"
    if verdict.status == "unproven":
        return "The fund is not proven to pass", "unproven"
    passes = "The fund is within its limits" if has_limits else "The fund passes"
    unpaid = listing([trial.scenario.name for trial in verdict.trials if cannot_pay(trial)], most=3)
    reservations = {
        "but fails its own rulebook": verdict.own_breaches,
        f"but can't pay in time under {unpaid}": unpaid,
        "but only on an assumption": verdict.basis != "firm",
        "with a warning": verdict.status == "warn",
        "but would fall short under harsher scenarios": _failed_beyond(findings),
        "but not everything was checked": not_covered(verdict) or _unknown_beyond(findings),
    }
    for reservation, holds in reservations.items():
        if holds:
            return f"{passes}, {reservation}", "warn"
    return passes, "ok"


def _how_sure(findings: Findings, provenance: Provenance) -> list[Point]:
    """What the whole answer says beyond the box. A missed payment has a line of its own."""
    grave = [warning for warning in provenance.warnings if warning.code != "payment-missed"]
    told = dict.fromkeys(text for warning in grave for text in (warning.opening, warning.closing))
    deciding, ends = findings.verdict.deciding, other_end(findings.verdict)
    text = sentences(ends and f"On {deciding.on.name} under {deciding.scenario}: {ends}", *told)
    return [Point("How sure", text, "unproven", limits.TITLE)] if text else []


def _provenance(findings: Findings, chapters: Sequence[Chapter]) -> Provenance:
    """The verdict's caveats, and what the rest of the page adds. Only the verdict's own have a place in the answer."""
    found, case = verdict_provenance(findings.verdict), findings.case
    further = Provenance.of(
        [
            left_out(f"The scenario {name}", error, "scenario-left-out")
            for name, error in findings.beyond.refused.items()
        ],
        Provenance.of(stress_notes(case), data_warnings(case)).under(case.scenario.name),
        [trial.scenario.record for trial in findings.trials],
        [chapter.provenance for chapter in chapters],
    )
    if findings.worst and findings.is_beyond(findings.worst):
        further += verdict_warnings(replace(findings.beyond, trials=(findings.worst,))).under(case.scenario.name)
    told = {warning.code for warning in found.warnings}
    new = [replace(warning, opens="", closes="") for warning in further.warnings if warning.code not in told]
    return found + replace(further, warnings=tuple(new))
