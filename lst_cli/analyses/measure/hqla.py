"""`lst hqla`: coverage from cash conversion factors, with no volumes."""

from typing import Annotated, Unpack

import numpy as np

from lst_cli.analyses.shared.inputs import open_case, path_of
from lst_cli.analyses.shared.options import File, FundArgument, HorizonOption, RedemptionOptions
from lst_cli.analyses.shared.results import case_result, outflow_phrase
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import Floats, at_least, filled
from lst_cli.core.formatting import count, listing, percent, ratio
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.measures.hqla import herfindahl, liquid_share, risk_sensitive_factors, specific_risk
from lst_cli.funds.filters import first_match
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
    case = open_case(fund, {**options, "horizon": horizon})
    file = read_document(bundled_or_own("hqla", str(matrix), path_of(matrix, options)), MatrixFile)
    conversion, portfolio = _Conversion(case, file.content), case.portfolio
    needed = case.outflow / portfolio.net_assets
    factors = conversion.factors(case.horizon)
    liquid = liquid_share(portfolio, factors)
    shortfall = 0.0 if at_least(liquid, needed) else needed - liquid
    unrated = case.fund.entries.is_bond & np.isnan(case.fund.entries.rating)
    figures = [
        Figure("liquid_share", liquid, Unit.SHARE),
        Figure("rcr", liquid / needed, Unit.RATIO),
        Figure("shortfall", shortfall, Unit.SHARE),
        Figure("herfindahl", conversion.concentration, Unit.NUMBER, "Concentration (Herfindahl index)"),
        Figure("unrated_weight", case.weight_of(unrated), Unit.SHARE, "Bonds without a rating"),
    ]
    classes = Table("classes", "By class and rating", lambda: _by_class(case, factors))
    tables = [classes]
    if conversion.by_day:
        rows = [(day, liquid_share(portfolio, conversion.factors(day)) / needed) for day in _HORIZONS]
        tables.append(Table.of("horizons", "Coverage by horizon", {"day": Unit.DAYS, "rcr": Unit.RATIO}, rows))

    def exhibits() -> list[View | Chart]:
        return [
            View(classes, 20, "weight"),
            *(one for table in tables[1:] for one in (View(table, bar="rcr"), Chart(table, "line", "RCR", 1.0))),
        ]

    warnings = unclassified_warning(case.fund, "The matrix")
    if case.weight_of(unrated):
        message = (
            f"{percent(case.weight_of(unrated))} of net assets is bonds with no rating, which count as the worst. "
            "Add a rating column, or an assumption such as {where: {asset_class: corporate}, rating: BBB}."
        )
        warnings.append(Notice("unrated", message))
    if case.weight_of(conversion.unmatched):
        kinds = listing(sorted(set(class_names(case.fund.entries.asset_class[conversion.unmatched]))))
        message = (
            f"The matrix has no factor for {percent(case.weight_of(conversion.unmatched))} of net assets ({kinds}), "
            "which counts as 0."
        )
        warnings.append(Notice("no-factor", message))
    if (blocked := case.weights * (1 - portfolio.sellable) * factors).any():
        message = (
            f"The factors take no account of `sellable`: {percent(float(blocked.sum()))} of net assets counts as "
            "liquid but can't be sold."
        )
        warnings.append(Notice("not-sellable", message))
    name = file.content.name or str(matrix)
    within = f" within {count(case.horizon, 'day')}" if conversion.by_day else ""
    answer = (
        f"By the {name} matrix, {percent(liquid)} of net assets is "
        f"liquid{within}. "
        f"That covers {outflow_phrase(case)} {ratio(liquid / needed)} times"
        + (f", leaving a shortfall of {percent(shortfall)} of net assets." if shortfall else ".")
    )
    return case_result(
        "hqla",
        "High-quality liquid assets",
        case,
        answer,
        figures,
        tables,
        exhibits,
        parameters={"matrix": str(matrix), "horizon": case.horizon},
        provenance=Provenance.of(warnings, conversion.notes(), file.source.record),
        uses_capacity=False,
    )


class _Conversion:
    """A matrix laid over a fund."""

    def __init__(self, case: Case, matrix: MatrixFile) -> None:
        portfolio, self._case, self._matrix = case.portfolio, case, matrix
        self._rule = first_match(case.fund.entries, matrix.rules)
        self.unmatched = (self._rule < 0) & (portfolio.value > 0)
        self.by_day = any(rule.ccf is None for rule in matrix.rules)
        self.concentration = herfindahl(portfolio.value[~portfolio.cash & ~case.fund.entries.is_remainder])
        self._specific = 0.0
        if risk := matrix.specific_risk:
            threshold = risk.size_threshold * case.fund.money.rate(risk.currency, "the matrix's size threshold is")
            self._specific = specific_risk(
                portfolio.net_assets / threshold,
                self.concentration / risk.concentration_threshold,
                risk.size_coefficient,
                risk.concentration_coefficient,
                risk.cap,
            )

    def _parameter(self, name: str) -> Floats:
        return np.asarray(np.array([*(getattr(rule, name) for rule in self._matrix.rules), None], float)[self._rule])

    def factors(self, day: int) -> Floats:
        """Each position's factor at a horizon."""
        speed, loss, drawdown = map(self._parameter, ("selling_speed", "loss_intensity", "max_drawdown"))
        sensitive = risk_sensitive_factors(day, speed, loss, drawdown, self._specific, self._matrix.conservative)
        return filled(filled(self._parameter("ccf"), sensitive), 0.0)

    def notes(self) -> list[str]:
        """Where the factors that count come from."""
        used = [
            self._matrix.rules[number]
            for number in np.unique(self._rule[self._case.portfolio.value > 0])
            if number >= 0
        ]
        sources = dict.fromkeys(filter(None, [self._matrix.source, *(rule.source for rule in used)]))
        notes = [f"Factors: {source}" for source in sources]
        if self._specific:
            notes.append(
                f"The fund's size and concentration take {percent(self._specific)} off every factor but that of cash."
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
