"""A fund's report: the verdict with its cause, remedy and doubt; the sections that bear on it; and an annex."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lst_cli.core.formatting import listing, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.core.warning_codes import gravest_first
from lst_cli.limits.caveats import data_warnings, stress_notes
from lst_cli.limits.wording import describe, headline, not_covered
from lst_cli.reports.fund import cash, limits, regulation, room, scenarios, selling, tools
from lst_cli.reports.fund.findings import Chapter, Findings, left_out
from lst_cli.reports.fund.month_before import MonthBefore, month_before_chapter
from lst_cli.result import Banner, Figure, Point, Result, Unit
from lst_cli.views.fund import subject
from lst_cli.views.odds import odds_line
from lst_cli.views.remedies import what_to_do
from lst_cli.views.verdict import verdict_figures, verdict_provenance, verdict_warnings
from lst_cli.views.verdict_box import cannot_pay, cause, main_doubt, verdict_box

_GRAVITY = {"breach": 0, "unproven": 1, "warn": 2}


def fund_report(findings: Findings, before: MonthBefore | None, given: Mapping[str, Any]) -> Result:
    """The conclusions first, and the detail after them. `given` has the verdict's parameters."""
    verdict, case = findings.verdict, findings.case
    chapters = [
        *scenarios.chapters(findings),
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
    chapters.sort(key=lambda chapter: chapter.appendix)
    box = _box(findings)
    points = [replace(point, link=chapter.title) for chapter in chapters for point in chapter.headlines]
    points = [*scenarios.worst_case(findings, box.brief), *points]
    points += odds_line(findings.calm)
    points.sort(key=lambda point: _GRAVITY.get(point.tone or "", len(_GRAVITY)))
    remedy = [*what_to_do(verdict), *tools.what_would_help(findings)]
    doubt = _how_sure(findings, provenance)
    figures = [
        *verdict_figures(verdict),
        Figure("worst_scenario", case.scenario.name if findings.worst else None, Unit.TEXT),
        Figure("regulatory_breach", verdict.breaks_a_regime, Unit.FLAG),
        *scenarios.first_figures(findings),
    ]
    parameters = {
        **given,
        "scenario": findings.trials[0].scenario.name,  # that of the summary's figures
        "further_scenarios": [trial.scenario.name for trial in findings.beyond.trials] or None,
        "detail_scenario": case.scenario.name,
        "detail_redemption": case.redemption,
        "detail_horizon": case.horizon,
        "detail_policy": case.policy,
    }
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
        banner=box,
        points=[*remedy, *doubt, *points] if verdict.breaches else [*points, *remedy, *doubt],
    )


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


def _box(findings: Findings) -> Banner:
    verdict = findings.verdict
    further = {
        "but would fall short under harsher scenarios": _failed_beyond(findings),
        "but not everything was checked": _unknown_beyond(findings),
    }
    brief = sentences(headline(verdict), cause(verdict), *not_covered(verdict), _beyond(findings))
    return replace(verdict_box(verdict, further), brief=brief, in_terminal=True)


def _how_sure(findings: Findings, provenance: Provenance) -> list[Point]:
    """The one doubt that matters most, after any warning that puts the whole answer in doubt."""
    grave = [warning for warning in gravest_first(provenance.warnings) if warning.code != "payment-missed"]
    # How large the issues are is a part of the doubt on capacity, which is told as a whole.
    closings = [warning.closing for warning in grave if warning.closes and warning.code != "size-assumed"]
    text = sentences(*(warning.opening for warning in grave), main_doubt(findings.verdict), *closings[:1])
    return [Point("How sure", text, "unproven", limits.TITLE)] if text else []


def _provenance(findings: Findings, chapters: Sequence[Chapter]) -> Provenance:
    """The verdict's caveats, and what the rest of the page adds. Only the verdict's own have a place in the answer."""
    judged, case = verdict_provenance(findings.verdict), findings.case
    refused = findings.beyond.refused
    further = Provenance.of(
        [left_out(f"The scenario {name}", error, "scenario-left-out") for name, error in refused.items()],
        Provenance.of(stress_notes(case), data_warnings(case)).under(case.scenario.name),
        [trial.scenario.record for trial in findings.trials],
        [chapter.provenance for chapter in chapters],
    )
    if findings.worst and findings.is_beyond(findings.worst):
        further += verdict_warnings(replace(findings.beyond, trials=(findings.worst,))).under(case.scenario.name)
    told = {warning.code for warning in judged.warnings}
    new = [replace(warning, opens="", closes="") for warning in further.warnings if warning.code not in told]
    return judged + replace(further, warnings=tuple(new))
