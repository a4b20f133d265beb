"""The figures and tables that scripts read: the other commands' own, under the first scenario."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lst_cli.commands.manage.simulate import simulate
from lst_cli.commands.manage.swing import swing
from lst_cli.commands.measure.buckets import buckets
from lst_cli.commands.measure.cost import cost
from lst_cli.commands.measure.hqla import hqla
from lst_cli.commands.measure.rcr import rcr
from lst_cli.commands.measure.reverse_stress import reverse_stress
from lst_cli.commands.measure.ttl import ttl
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Provenance
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.reports.fund.chapter import left_out, renamed
from lst_cli.reports.fund.findings import Findings, require_volumes
from lst_cli.result import Figure, Result, Table

_WHATEVER_THE_SCENARIO = ("positions", "policy")
_OPTIONAL: tuple[tuple[str, Callable[..., Result], dict[str, Any]], ...] = (
    ("The cost of the sale", cost, {}),
    ("The comparison of tools", simulate, {}),
    ("Swing pricing", swing, {}),
    ("The share of high-quality liquid assets", hqla, {}),
    ("The profile for AIFMD", buckets, {}),
    ("The profile for Rule 22e-4", buckets, {"regime": "sec-22e4"}),
)


@dataclass(frozen=True)
class FirstScenario:
    """The summary of `rcr` and `reverse-stress`, and the tables of every measure."""

    figures: list[Figure]
    tables: list[Table]
    parameters: dict[str, Any]
    warnings: Provenance


def under_first_scenario(findings: Findings) -> FirstScenario:
    """If that scenario wipes the fund out, the keys and tables are all there, and empty."""
    trial = findings.verdict.trials[0]
    scenario = trial.scenario if trial.gauge else BASELINE
    coverage, reverse = findings.run(rcr, scenario), findings.run(reverse_stress, scenario)
    results, gaps = [coverage, findings.run(ttl, scenario, horizon=None, coverage=[0.99, 1.0]), reverse], []
    for title, analysis, own in _OPTIONAL:
        try:
            if analysis in (cost, simulate, swing):
                require_volumes(trial.gauge.case if trial.gauge else findings.calm)
            results.append(findings.run(analysis, scenario, **own))
        except InputError as error:
            gaps.append(left_out(title, error)[1])
    figures = [replace(figure, label=None) for figure in (*coverage.figures, *reverse.figures)]
    tables = _under_distinct_names(results)
    if trial.wiped_out is None:
        parameters = coverage.parameters | {"volume_test_redemption": reverse.parameters["redemption"]}
        return FirstScenario(figures, tables, parameters, Provenance.of(*(one.warnings for one in results), gaps))
    left = trial.wiped_out.net_assets
    known = {"net_assets": left, "nav_change": left / findings.fund.net_assets - 1, "horizon": trial.checks[0].horizon}
    known |= {key: coverage.summary[key] for key in _WHATEVER_THE_SCENARIO}
    terms = {"scenario": trial.scenario.name, "horizon": known["horizon"]}
    return FirstScenario(
        [replace(figure, value=known.get(figure.key)) for figure in figures],
        [table.select(rows=()) for table in tables],
        coverage.parameters | terms | {"redemption": None, "other_outflows": trial.scenario.terms.other_outflows},
        Provenance(),
    )


def _under_distinct_names(results: Sequence[Result]) -> list[Table]:
    """Every table; where a name is taken, it gets its command's or its regime's in front."""
    tables: dict[str, Table] = {}
    for result in results:
        prefix = result.parameters.get("regime", result.command).replace("-", "_")
        for table in result.table_list:
            name = f"{prefix}_{table.name}" if table.name in tables else table.name
            tables[name] = renamed(table, name)
    return list(tables.values())
