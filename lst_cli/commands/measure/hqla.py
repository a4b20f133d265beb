"""`lst hqla`: coverage from cash conversion factors, with no volumes."""

from functools import partial
from typing import Annotated, Any, Unpack

from lst_cli.commands.shared.inputs import open_case, open_scenario, path_of, without_max_cost
from lst_cli.commands.shared.options import File, FundArgument, FundLike, HorizonOption, RedemptionOptions
from lst_cli.commands.shared.results import case_result, nothing_due_phrase, outflow_phrase
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.formatting import flag_of, listing, percent, ratio
from lst_cli.core.provenance import Note
from lst_cli.funds.figures.conversion import LiquidAssets, liquid_assets
from lst_cli.funds.stress.case import Case
from lst_cli.models.coefficients import MatrixFile
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.views.liquid_assets import classes_table, liquid_finding, matrix_caveats

_HORIZONS = (1, 2, 5, 10, 20, 60)
_COST_OPTIONS = ("max_cost", "cost_model", "explicit_cost")


@command
def hqla(
    fund: FundArgument = None,
    *,
    matrix: Annotated[File, Option("basel, esma, risk-sensitive, or your own file.", "NAME|FILE")] = "basel",
    horizon: HorizonOption = None,
    **options: Unpack[RedemptionOptions],
) -> Result:
    """How much of the fund is high-quality liquid assets?

    Each position counts at a cash conversion factor (CCF) for its class and rating, so no volumes are needed.

    Example: lst hqla fund.yaml --matrix esma --redemption 40%
    """
    case, unused = _open(fund, {**options, "horizon": horizon})
    file = read_document(bundled_or_own("hqla", str(matrix), path_of(matrix, options)), MatrixFile)
    assets = liquid_assets(case, file.content)
    liquid = assets.share(case.horizon)
    figures = [
        Figure("liquid_share", liquid, Unit.SHARE),
        Figure("rcr", assets.rcr(case.horizon), Unit.RATIO),
        Figure("shortfall", assets.shortfall, Unit.SHARE),
        Figure("herfindahl", assets.concentration, Unit.NUMBER, "Concentration (Herfindahl index)"),
        Figure("unrated_weight", assets.unrated_weight, Unit.SHARE, "Bonds without a rating"),
    ]
    tables = [classes_table(assets)]
    if assets.by_day:
        rows = [(day, assets.rcr(day)) for day in _HORIZONS]
        tables.append(Table.of("horizons", "Coverage by horizon", {"day": Unit.DAYS, "rcr": Unit.RATIO}, rows))
    return case_result(
        "hqla",
        "High-quality liquid assets",
        case,
        _answer(assets, str(matrix), liquid),
        figures,
        tables,
        partial(_exhibits, *tables),
        parameters={"matrix": str(matrix), "horizon": case.horizon},
        provenance=[matrix_caveats(assets), unused, file.source.record],
        uses_capacity=False,
    )


def _open(fund: FundLike | None, options: dict[str, Any]) -> tuple[Case, str | None]:
    """The case without any ceiling on cost, which could only lower volumes; and a note if costs were given."""
    given = [flag_of(key) for key in _COST_OPTIONS if options.pop(key, None) is not None]
    scenario = open_scenario(options.get("scenario"), options)
    if scenario and scenario.terms.max_cost is not None:
        given.append("the scenario's `max_cost`")
    options["scenario"] = without_max_cost(scenario)
    note = Note("The factors use no volumes or costs.", f"So nothing is changed by {listing(given)}.")
    return open_case(fund, options), note if given else None


def _exhibits(classes: Table, *horizons: Table) -> list[View | Chart]:
    exhibits: list[View | Chart] = [View(classes, 20, "weight")]
    for table in horizons:
        exhibits += [View(table, bar="rcr"), Chart(table, "line", "RCR", 1.0)]
    return exhibits


def _answer(assets: LiquidAssets, name: str, liquid: float) -> str:
    if not assets.needed:
        return f"{liquid_finding(assets, name)} {nothing_due_phrase(assets.case)}"
    short = f", leaving a shortfall of {percent(assets.shortfall)} of net assets" if assets.shortfall else ""
    return (
        f"{liquid_finding(assets, name)} "
        f"That covers {outflow_phrase(assets.case)} {ratio(liquid / assets.needed)} times{short}."
    )
