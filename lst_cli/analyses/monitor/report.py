"""`lst report`: the other commands' answers in one file, for a committee."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Unpack

from lst_cli.analyses.manage.simulate import simulate
from lst_cli.analyses.manage.swing import swing
from lst_cli.analyses.measure.buckets import buckets
from lst_cli.analyses.measure.cost import cost
from lst_cli.analyses.measure.hqla import hqla
from lst_cli.analyses.measure.rcr import rcr
from lst_cli.analyses.measure.reverse_stress import reverse_stress
from lst_cli.analyses.measure.ttl import ttl
from lst_cli.analyses.monitor.history import SinceOption, history_result
from lst_cli.analyses.shared.inputs import open_case, open_fund, path_of, refuse_unused, run_date
from lst_cli.analyses.shared.options import DataOptions, File, FundLike, RedemptionOption, SaleOptions, ScenariosOption
from lst_cli.analyses.shared.signature import Option, command, parameters_of
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, percent, ratio
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.costing import costing
from lst_cli.models.base import listed
from lst_cli.nightly.plan import read_batch_file
from lst_cli.readers.documents import YAML_SUFFIXES, YamlFile
from lst_cli.readers.paths import resolve
from lst_cli.result import Chart, Result, Table, Unit, View, joined

_USUAL_SCENARIOS = ("baseline", "mild", "march-2020", "severe")
_HEADLINES = {
    "rcr": "Coverage",
    "time_to_liquidity": "Days to cover",
    "breaking_redemption": "Breaking redemption",
    "no_data_weight": "Without data",
    "assumed_weight": "On assumptions",
}


@command
def report(
    fund: Annotated[
        FundLike | None, Option("A fund or holdings file; or a batch file, for a period's pack.", "FUND|BATCH")
    ] = None,
    *,
    scenario: ScenariosOption = None,
    redemption: RedemptionOption = None,
    history: Annotated[File | None, Option("For a batch: its history. Default: the batch file's.", "FILE")] = None,
    since: SinceOption = None,
    **options: Unpack[SaleOptions],
) -> Result:
    """One page or workbook for a committee: the verdict, coverage, scenarios, costs, tools and buckets.

    The first --scenario leads the report, and all stand side by side. Given a batch file, it is the pack for a period,
    from the stored runs.

    Example: lst report fund.yaml --scenario baseline --scenario march-2020 --output report.html
    """
    if fund is not None and not isinstance(fund, Fund) and _is_batch(path := path_of(fund, options)):
        on_a_fund = {key: value for key, value in options.items() if key != "as_of"}
        refuse_unused(
            {**on_a_fund, "scenario": scenario, "redemption": redemption},
            "is for a fund's report: a batch's comes from its stored runs",
        )
        return _pack(path, history, since, options)
    refuse_unused({"history": history, "since": since}, "is for the report on a batch file")
    loaded = open_fund(fund, options)
    scenarios = listed(scenario or _USUAL_SCENARIOS)
    stress = {key: value for key, value in options.items() if key not in DataOptions.__annotations__} | {
        "redemption": redemption
    }

    def section(analysis: Callable[..., Result], **own: Any) -> Result:
        given = stress | {"scenario": scenarios[0]} | own
        return analysis(loaded, **{key: value for key, value in given.items() if key in parameters_of(analysis)})

    def if_possible(title: str, analysis: Callable[..., Result], **own: Any) -> Result:
        try:
            if analysis in (cost, simulate, swing) and (blind := coverage.summary["no_data_weight"]) > 0.5:
                raise InputError(
                    f"it needs volumes, which {percent(blind)} of net assets lacks",
                    hint="Give --market-data, or --assumptions indicative.",
                )
            return replace(section(analysis, **own), title=title)
        except InputError as error:
            return Result(
                analysis.__name__,
                title,
                f"Left out: {replace(error.problems[0], file=None)}",
                provenance=Provenance.of(Notice("section-left-out", f"{title}: left out, for want of data.")),
            )

    coverage, reverse, compared = section(rcr), section(reverse_stress), _side_by_side(loaded, scenarios, stress)
    sections = [
        coverage,
        replace(section(ttl, horizon=None, coverage=[0.99, 1.0]), title="Liquidity profile"),
        reverse,
        compared,
        if_possible("Cost of the sale", cost),
        if_possible("Tools against a run", simulate),
        if_possible("Swing pricing", swing),
        if_possible("High-quality liquid assets", hqla),
        if_possible("Regulatory buckets: AIFMD Annex IV", buckets),
        if_possible("Regulatory buckets: SEC Rule 22e-4", buckets, regime="sec-22e4"),
    ]
    whole = joined(sections, coverage.parameters | {"scenarios": compared.tables["scenarios"]["scenario"]})
    figures = [replace(figure, label=_HEADLINES.get(figure.key)) for figure in (*coverage.figures, *reverse.figures)]
    verdict = f"{coverage.finding} {compared.finding}" if len(scenarios) > 1 else coverage.finding
    return replace(
        whole,
        command="report",
        title=f"Liquidity stress test: {loaded.name}",
        finding=verdict,
        figures=figures,
        table_list=_renamed(sections),
        exhibits=tuple,
        sections=sections,
    )


def _is_batch(path: Path) -> bool:
    return path.is_dir() or (path.suffix.lower() in YAML_SUFFIXES and path.is_file() and "funds" in YamlFile(path).tree)


def _pack(path: Path, history: object, since: Any, options: Mapping[str, Any]) -> Result:
    terms, folder, inputs = read_batch_file(path)
    if history is None and terms.history is None:
        raise InputError("is needed: a batch's report comes from its stored runs", field="--history")
    store = path_of(history, options) if history else resolve(str(terms.history), folder, run_date(options))
    result = history_result("report", store, since, batch=terms.name or path.resolve().stem)
    return replace(result, provenance=Provenance.of(inputs, result.provenance))


def _renamed(sections: Sequence[Result]) -> list[Table]:
    """Every section's tables; where a name is taken, it gets its command's in front."""
    tables: dict[str, Table] = {}
    for section in sections:
        for table in section.table_list:
            prefix = section.parameters.get("regime", section.command).replace("-", "_")
            table.name = f"{prefix}_{table.name}" if table.name in tables else table.name
            tables[table.name] = table
    return list(tables.values())


def _side_by_side(fund: Fund, scenarios: Sequence[Any], stress: dict[str, Any]) -> Result:
    cases, warnings = [], []
    for scenario in scenarios:
        try:
            cases.append(open_case(fund, stress | {"scenario": scenario}))
        except InputError as error:
            if scenario not in _USUAL_SCENARIOS:
                raise
            warnings.append(Notice("scenario-left-out", str(error)))
    rows = [
        (
            case.scenario.name,
            case.redemption,
            case.horizon,
            one.rcr,
            one.shortfall,
            one.time_to_liquidity(),
            costing(case).unit_cost_if_known(case.sale()),
        )
        for case in cases
        for one in [case.coverage()]
    ]
    units = {
        "scenario": Unit.TEXT,
        "redemption": Unit.SHARE,
        "horizon": Unit.DAYS,
        "rcr": Unit.RATIO,
        "shortfall": Unit.SHARE,
        "time_to_liquidity": Unit.DAYS,
        "cost": Unit.BP,
    }
    table = Table.of("scenarios", f"Under the {cases[0].policy} policy", units, rows)
    failing = [f"{row[0]} ({ratio(row[3])})" for row in rows if row[3] < 1]
    worst = min(rows, key=lambda row: row[3])
    answer = f"Of {count(len(rows), 'scenario')}, " + (
        f"coverage falls short in {listing(failing, most=10)}."
        if failing
        else f"all are covered; the tightest is {worst[0]}, at {ratio(worst[3])}."
    )
    if len({case.redemption for case in cases}) > 1:
        answer += " Each has its own redemption."
    return Result(
        "scenarios",
        "Scenarios side by side",
        answer,
        table_list=[table],
        provenance=Provenance.of(
            warnings + [warning for case in cases for warning in case.provenance.warnings],
            [one for case in cases for one in case.provenance.inputs],
        ),
        exhibits=lambda: [
            View(table, len(rows)),
            Chart(table.select("scenario", "rcr", title="Coverage by scenario"), "bar", "RCR", 1.0),
        ],
    )
