"""The sections for regulators, in today's markets: liquid assets, and whatever each of the fund's regimes shows.

Their rules are among the fund's limits, and are judged with those.
"""

from pathlib import Path

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Provenance
from lst_cli.funds.figures.conversion import liquid_assets
from lst_cli.funds.figures.eu_tools import tool_choice
from lst_cli.funds.stress.case import Case
from lst_cli.limits.regimes import Regime, regimes_of, tools_needed
from lst_cli.models.coefficients import MatrixFile
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own
from lst_cli.reports.fund.findings import Chapter, Findings, left_out
from lst_cli.result import Point, View
from lst_cli.views.liquid_assets import classes_table, liquid_finding, matrix_caveats
from lst_cli.views.regimes import eu_tools_finding

_MATRIX = "basel"


def chapters(findings: Findings) -> list[Chapter]:
    """Liquid assets, and then a section for each regime that has one."""
    regimes = [regime for regime in regimes_of(findings.fund.terms) if regime.section]
    return [_liquid_assets(findings.calm), *(_of_regime(regime, findings.calm) for regime in regimes)]


def _liquid_assets(calm: Case) -> Chapter:
    file = read_document(bundled_or_own("hqla", _MATRIX, Path(_MATRIX)), MatrixFile)
    assets = liquid_assets(calm, file.content)
    table = classes_table(assets)
    return Chapter(
        "High-quality liquid assets",
        f"This cross-check uses no trading volumes, and no scenario. {liquid_finding(assets, _MATRIX)}",
        [View(table.headed(weight="share of net assets", ccf="share that counts as cash"), 20)],
        tables=[table],
        provenance=matrix_caveats(assets) + file.source.record,
        appendix=True,
    )


def _of_regime(regime: Regime, calm: Case) -> Chapter:
    assert regime.section is not None
    try:
        section = regime.section(calm)
    except InputError as error:
        return Chapter(regime.title, provenance=left_out(f"The section on {regime.title}", error))
    choice = tool_choice(calm.fund.terms, tools_needed(calm.fund.terms))
    lacks_tools = regime.tools_needed == choice.needed and not choice.meets_rule
    return Chapter(
        section.title,
        f"This starts from today's markets. {section.finding}",
        section.exhibits,
        headlines=[Point("Tools required", eu_tools_finding(choice), "warn")] if lacks_tools else [],
        tables=[table.named(regime.table_prefix + table.name) for table in section.tables],
        provenance=Provenance.of(section.provenance),
        appendix=section.appendix,
    )
