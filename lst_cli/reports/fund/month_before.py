"""The section that sets the figures beside those that the nightly history has of a month before."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from lst_cli.core.formatting import count, listing, percent, ratio, sentences
from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.funds.fund import Fund
from lst_cli.histories.records import Row
from lst_cli.histories.summaries import Figures, figures_on, month_before
from lst_cli.limits.gauge import Gauge
from lst_cli.limits.metrics import metric_of
from lst_cli.limits.wording import STATUS_WORDS, limit_name
from lst_cli.reports.fund.findings import Chapter, Findings
from lst_cli.result import Column, Point, Table, Unit, View

_TITLE = "A month before"


@dataclass(frozen=True)
class MonthBefore:
    """What a history has of a fund on its last night up to a day."""

    day: date
    figures: Figures | None
    record: InputFile


def read_month_before(history: Path, fund: Fund) -> MonthBefore:
    """The month counts back from the run's date if one is given, else from the date of the holdings, else today."""
    day = month_before(fund.files.additions.as_of or fund.as_of or date.today())
    names = filter(None, (fund.terms.id, fund.name))
    figures = next(filter(None, (figures_on(history, name, day) for name in names)), None)
    with history.open("rb") as stream:  # too large to hold in memory, as other inputs are
        return MonthBefore(day, figures, InputFile(str(history), hashlib.file_digest(stream, "sha256").hexdigest()))


def month_before_chapter(findings: Findings, before: MonthBefore) -> Chapter:
    """Coverage and the limits, then and now. Figures on other terms are shown, and said to be."""
    if before.figures is None:
        text = f"The history has no figures of this fund on or before {before.day}."
        return Chapter(_TITLE, text, provenance=Provenance.of(Notice("no-earlier-figures", text), before.record))
    night = before.figures.night
    stored = {row.scenario: row for row in before.figures.rows}
    pairs = [
        (stored[trial.scenario.name], trial.gauge)
        for trial in findings.trials
        if trial.gauge and trial.scenario.name in stored
    ]
    coverage = _coverage_table(night.as_of, pairs)
    checks = _checks_table(findings, before.figures)
    change = _change(night.as_of, pairs)
    unmatched = [trial.scenario.name for trial in findings.verdict.trials if trial.scenario.name not in stored]
    text = sentences(
        f"The figures before are those of the nightly run of {night.as_of}.",
        "Its data was stale." if any(row.status == "stale" for row in stored.values()) else "",
        f"That run did not have {listing(unmatched)}." if unmatched else "",
    )
    shown = [name for name in coverage.columns if name not in ("as_of", "terms_before")]
    shown += ["terms_before"] if any(coverage["terms_before"]) else []
    return Chapter(
        _TITLE,
        text,
        [View(coverage.select(*shown), len(pairs)), View(checks, len(checks))],
        headlines=[Point(_TITLE, change)],
        tables=[coverage, checks],
        provenance=Provenance.of(before.record),
        in_full=True,
    )


def _first(breach: float | None, level: float | None) -> float | None:
    """The breach level where there is one: the level that sets the status changes with the status."""
    return level if breach is None else breach


def _other_terms(then: Row, now: Gauge) -> str | None:
    """The stored run's terms, if they are not today's."""
    case, redemption = now.case, then.redemption
    if redemption is None or math.isnan(redemption):
        return "wiped out"
    if (then.policy, then.horizon) == (case.policy, case.horizon) and math.isclose(redemption, case.redemption):
        return None
    return f"{percent(redemption)} within {count(then.horizon, 'day')}, {then.policy}"


def _change(day: str, pairs: list[tuple[Row, Gauge]]) -> str:
    """The move under the scenario with the lowest coverage today, among those run on the same terms."""
    alike = [(then, now) for then, now in pairs if not _other_terms(then, now)]
    if not alike:
        return f"No scenario was run on the same terms on {day}, so coverage can't be compared."
    then, now = min(alike, key=lambda pair: (pair[1].coverage.rcr, -pair[1].time_to_liquidity))
    old, new = ratio(then.rcr), ratio(now.coverage.rcr)
    if old == new:
        return f"Coverage under {then.scenario} is {new}, as it was on {day}."
    moved = "fallen" if now.coverage.rcr < then.rcr else "risen"
    return f"Coverage under {then.scenario} has {moved} from {old} on {day} to {new}."


def _coverage_table(day: str, pairs: list[tuple[Row, Gauge]]) -> Table:
    units = {"scenario": Unit.TEXT, "as_of": Unit.TEXT, "rcr_before": Unit.RATIO, "rcr": Unit.RATIO}
    units |= {"time_to_liquidity_before": Unit.DAYS, "time_to_liquidity": Unit.DAYS}
    units |= {"no_data_weight_before": Unit.SHARE, "no_data_weight": Unit.SHARE, "terms_before": Unit.TEXT}
    rows = [
        (
            *(then.scenario, day, then.rcr, now.coverage.rcr, then.time_to_liquidity, now.time_to_liquidity),
            *(then.no_data_weight, now.case.no_data_weight, _other_terms(then, now)),
        )
        for then, now in pairs
    ]
    return Table.of("month_before", "Each scenario, then and now", units, rows).headed(
        rcr_before="coverage then",
        rcr="coverage now",
        time_to_liquidity_before="trading days to pay, then",
        time_to_liquidity="trading days to pay, now",
        no_data_weight_before="without data, then",
        no_data_weight="without data, now",
        terms_before="run then on other terms",
    )


def _in_words(statuses: Sequence[str]) -> list[str]:
    return [STATUS_WORDS.get(status, status) for status in statuses]


def _checks_table(findings: Findings, figures: Figures) -> Table:
    stored = {check.key: check for check in figures.checks}
    pairs = [(stored[now.key], now) for now in findings.verdict.checks if now.key in stored]
    units = [metric_of(now.metric).unit for _, now in pairs]
    old, new = [then.status for then, _ in pairs], [now.status for _, now in pairs]
    columns = [
        Column("scenario", Unit.TEXT, [now.scenario for _, now in pairs]),
        Column("measure", Unit.TEXT, [limit_name(now, findings.verdict) for _, now in pairs]),
        Column("value_before", Unit.NUMBER, [then.value for then, _ in pairs], units, "then", old),
        Column("value", Unit.NUMBER, [now.value for _, now in pairs], units, "now", new),
        Column(
            "limit_before", Unit.NUMBER, [_first(then.breach, then.limit) for then, _ in pairs], units, "limit then"
        ),
        Column("limit", Unit.NUMBER, [_first(now.breach, now.limit) for _, now in pairs], units, "limit now"),
        Column("result_before", Unit.TEXT, _in_words(old), None, "result then", old),
        Column("result", Unit.TEXT, _in_words(new), None, "result now", new),
    ]
    return Table("limits_month_before", "Each limit, then and now", columns)
