"""The sections for regulators, in today's markets: liquid assets, and the buckets of the regimes that the fund names.

Their rules are among the fund's limits, and are judged with those.
"""

from pathlib import Path

from lst_cli.core.formatting import listing, percent, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.funds.figures.conversion import liquid_assets
from lst_cli.funds.figures.eu_tools import tool_choice
from lst_cli.funds.figures.profiles import calendar_profile, sec_profile
from lst_cli.funds.stress.case import Case
from lst_cli.models.coefficients import MatrixFile
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own
from lst_cli.reports.fund.findings import Chapter, Findings
from lst_cli.result import Chart, Point, View
from lst_cli.views.liquid_assets import classes_table, liquid_finding, matrix_caveats
from lst_cli.views.regimes import (
    NOT_A_FILING,
    REGIME_NAMES,
    both_sides,
    calendar_caveats,
    calendar_finding,
    calendar_tables,
    eu_tools_finding,
    pledged_finding,
    sec_table,
)

_MATRIX = "basel"
_CALM = "These figures are for today's markets."


def chapters(findings: Findings) -> list[Chapter]:
    """Liquid assets, and then the buckets of the fund's own regimes."""
    calm, named = findings.calm, findings.fund.terms.regimes
    found = [_liquid_assets(calm)]
    by_calendar: list[str] = [regime for regime in ("aifmd", "form-pf") if regime in named]
    if by_calendar:
        found.append(_calendar_buckets(calm, by_calendar))
    if "sec-22e4" in named:
        found.append(_sec_classes(calm))
    return found


def _liquid_assets(calm: Case) -> Chapter:
    file = read_document(bundled_or_own("hqla", _MATRIX, Path(_MATRIX)), MatrixFile)
    found = liquid_assets(calm, file.content)
    table = classes_table(found)
    return Chapter(
        "High-quality liquid assets",
        f"This cross-check uses no trading volumes, and no scenario. {liquid_finding(found, _MATRIX)}",
        [View(table.headed(weight="share of net assets", ccf="share that counts as cash"), 20)],
        tables=[table],
        provenance=matrix_caveats(found) + file.source.record,
        appendix=True,
    )


def _calendar_buckets(calm: Case, regimes: list[str]) -> Chapter:
    profile, name = calendar_profile(calm), listing([REGIME_NAMES[regime] for regime in regimes])
    sides = both_sides(profile, name).headed(portfolio="assets that turn into cash", investors="what can be taken out")
    headlines = []
    if "aifmd" in regimes:
        choice = tool_choice(calm.fund.terms, money_market=False)
        headlines = [] if choice.meets_rule else [Point("Tools required", eu_tools_finding(choice), "warn")]
    return Chapter(
        f"Regulatory buckets: {name}",
        f"{_CALM} {calendar_finding(profile, name)}",
        [Chart(sides, "bar", "share")],
        headlines=headlines,
        tables=calendar_tables(profile),
        provenance=calendar_caveats(calm.fund),
        appendix=True,
    )


def _sec_classes(calm: Case) -> Chapter:
    trade_size = calm.fund.terms.trade_size
    profile = sec_profile(calm, trade_size or calm.redemption)
    table = sec_table(profile)
    text = sentences(
        _CALM,
        f"At trades of {percent(profile.trade_size)} of each position, {percent(profile.highly_liquid)} of net assets "
        f"turns into cash within three business days, and {percent(profile.illiquid)} can't be sold within seven "
        "calendar days.",
        "" if trade_size else "The fund's file gives no trade size of its own, so this is no test of the rule.",
        pledged_finding(profile),
    )
    return Chapter(
        f"Regulatory buckets: {REGIME_NAMES['sec-22e4']}",
        text,
        [Chart(table, "bar", "share")],
        tables=[table.named("sec_22e4_portfolio")],
        provenance=Provenance.of(NOT_A_FILING),
        appendix=True,
    )
