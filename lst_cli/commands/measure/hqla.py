"""`lst hqla`: coverage from cash conversion factors, with no volumes."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Unpack

import numpy as np

from lst_cli.commands.shared.inputs import open_case, open_scenario, path_of
from lst_cli.commands.shared.options import File, FundArgument, FundLike, HorizonOption, RedemptionOptions
from lst_cli.commands.shared.results import case_result, outflow_phrase
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import Floats, filled
from lst_cli.core.formatting import count, listing, percent, ratio
from lst_cli.core.provenance import Notice
from lst_cli.funds.figures.conversion import LiquidAssets, liquid_assets
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.shocks import unclassified_warning
from lst_cli.models.asset_classes import ASSET_CLASSES
from lst_cli.models.coefficients import MatrixFile
from lst_cli.models.columns import class_names
from lst_cli.models.ratings import rating_name
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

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
    found = liquid_assets(case, file.content)
    liquid, factors = found.share(case.horizon), found.factors(case.horizon)
    figures = [
        Figure("liquid_share", liquid, Unit.SHARE),
        Figure("rcr", liquid / found.needed, Unit.RATIO),
        Figure("shortfall", found.shortfall, Unit.SHARE),
        Figure("herfindahl", found.concentration, Unit.NUMBER, "Concentration (Herfindahl index)"),
        Figure("unrated_weight", _unrated_weight(case), Unit.SHARE, "Bonds without a rating"),
    ]
    tables = [Table("classes", "By class and rating", lambda: _by_class(case, factors))]
    if found.by_day:
        rows = [(day, found.share(day) / found.needed) for day in _HORIZONS]
        tables.append(Table.of("horizons", "Coverage by horizon", {"day": Unit.DAYS, "rcr": Unit.RATIO}, rows))
    return case_result(
        "hqla",
        "High-quality liquid assets",
        case,
        _answer(found, file.content.name or str(matrix), liquid),
        figures,
        tables,
        partial(_exhibits, *tables),
        parameters={"matrix": str(matrix), "horizon": case.horizon},
        provenance=[_warnings(found, factors), _notes(found), unused, file.source.record],
        uses_capacity=False,
    )


def _open(fund: FundLike | None, options: dict[str, Any]) -> tuple[Case, str | None]:
    """The case without any ceiling on cost, which could only lower volumes; and a note if costs were given."""
    given = [f"--{key.replace('_', '-')}" for key in _COST_OPTIONS if options.pop(key, None) is not None]
    scenario = options["scenario"] = open_scenario(options.get("scenario"), options)
    if scenario and scenario.terms.max_cost is not None:
        given.append("the scenario's `max_cost`")
        options["scenario"] = replace(scenario, terms=scenario.terms.model_copy(update={"max_cost": None}))
    note = f"The factors use no volumes or costs, so nothing is changed by {listing(given)}." if given else None
    return open_case(fund, options), note


def _exhibits(classes: Table, *horizons: Table) -> list[View | Chart]:
    by_day = [one for table in horizons for one in (View(table, bar="rcr"), Chart(table, "line", "RCR", 1.0))]
    return [View(classes, 20, "weight"), *by_day]


def _answer(found: LiquidAssets, name: str, liquid: float) -> str:
    within = f" within {count(found.case.horizon, 'day')}" if found.by_day else ""
    short = f", leaving a shortfall of {percent(found.shortfall)} of net assets" if found.shortfall else ""
    return (
        f"By the {name} matrix, {percent(liquid)} of net assets is liquid{within}. "
        f"That covers {outflow_phrase(found.case)} {ratio(liquid / found.needed)} times{short}."
    )


def _unrated_weight(case: Case) -> float:
    return case.weight_of(case.fund.entries.is_bond & np.isnan(case.fund.entries.rating))


def _warnings(found: LiquidAssets, factors: Floats) -> list[Notice]:
    case, portfolio = found.case, found.case.portfolio
    warnings = unclassified_warning(case.fund, "The matrix")
    if unrated := _unrated_weight(case):
        fact = f"{percent(unrated)} of net assets is bonds with no rating, which count as the worst."
        advice = "Add a rating column, or an assumption such as {where: {asset_class: corporate}, rating: BBB}."
        warnings.append(Notice("unrated", fact, advice, weight=unrated))
    if unmatched := case.weight_of(found.unmatched):
        kinds = listing(sorted(set(class_names(case.fund.entries.asset_class[found.unmatched]))))
        message = f"The matrix has no factor for {percent(unmatched)} of net assets ({kinds}), which counts as 0."
        warnings.append(Notice("no-factor", message, weight=unmatched))
    barred = (1 - portfolio.sellable) * (portfolio.matured_by(case.horizon) == 0)
    if blocked := float((case.weights * barred * factors).sum()):
        fact = (
            f"The factors take no account of what is sellable: {percent(blocked)} of net assets counts as liquid but "
            "can't be sold."
        )
        warnings.append(Notice("not-sellable", fact, weight=blocked))
    return warnings


def _notes(found: LiquidAssets) -> list[str]:
    """Where the factors that count come from."""
    used = [
        found.matrix.rules[number] for number in np.unique(found.rule[found.case.portfolio.value > 0]) if number >= 0
    ]
    sources = dict.fromkeys(filter(None, [found.matrix.source, *(rule.source for rule in used)]))
    notes = [f"Factors: {source}" for source in sources]
    if found.specific:
        notes.append(
            f"The fund's size and concentration take {percent(found.specific)} off every factor but that of cash."
        )
    return notes


def _by_class(case: Case, factors: Floats) -> list[Column]:
    held = case.portfolio.value > 0
    kind = np.where(case.fund.entries.asset_class >= 0, case.fund.entries.asset_class, ASSET_CLASSES.index("other"))
    keys, group = np.unique((100 * kind + filled(case.fund.entries.rating, 99))[held], return_inverse=True)
    weight = np.bincount(group, case.weights[held])
    return [
        Column("asset_class", Unit.TEXT, class_names(keys // 100)),
        Column("rating", Unit.TEXT, [None if notch == 99 else rating_name(notch) for notch in (keys % 100).tolist()]),
        Column("weight", Unit.SHARE, weight),
        Column("ccf", Unit.SHARE, np.bincount(group, (case.weights * factors)[held]) / weight),
    ]
