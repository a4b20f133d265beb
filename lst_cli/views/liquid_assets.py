"""High-quality liquid assets as people are shown them: the share, its table, and what the factors leave out."""

import numpy as np

from lst_cli.core.arrays import Floats, filled
from lst_cli.core.formatting import count, listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.figures.conversion import LiquidAssets
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.shocks import unclassified_warning
from lst_cli.models.asset_classes import ASSET_CLASSES
from lst_cli.models.columns import class_names
from lst_cli.models.ratings import rating_name
from lst_cli.result import Column, Table, Unit


def liquid_finding(assets: LiquidAssets, name: str) -> str:
    """The liquid share by the matrix called `name`; and, with liabilities, how it follows from the table's."""
    case = assets.case
    liquid, pass_through = assets.share(case.horizon), case.portfolio.pass_through
    within = f" within {count(case.horizon, 'day')}" if assets.by_day else ""
    finding = f"By the {assets.matrix.name or name} matrix, {percent(liquid)} of net assets is liquid{within}"
    counted = percent(liquid / pass_through)
    if counted == percent(liquid):
        return f"{finding}."
    return f"{finding}: the classes come to {counted}, and the difference repays liabilities."


def classes_table(assets: LiquidAssets) -> Table:
    """The weight and the mean factor of each class and rating."""
    case = assets.case
    return Table("classes", "By class and rating", lambda: _by_class(case, assets.factors(case.horizon)))


def matrix_caveats(assets: LiquidAssets) -> Provenance:
    """What the matrix can't tell of this fund, and where the factors that count come from."""
    held = np.unique(assets.rule[assets.case.portfolio.value > 0])
    used = [assets.matrix.rules[number] for number in held if number >= 0]
    sources = dict.fromkeys(filter(None, [assets.matrix.source, *(rule.source for rule in used)]))
    notes = [f"Factors: {source}" for source in sources]
    if assets.specific:
        notes.append(
            f"The fund's size and concentration take {percent(assets.specific)} off every factor but that of cash."
        )
    return Provenance.of(_warnings(assets), notes)


def _warnings(assets: LiquidAssets) -> list[Notice]:
    case = assets.case
    warnings = unclassified_warning(case.fund, "The matrix")
    if assets.unrated_weight:
        fact = f"{percent(assets.unrated_weight)} of net assets is bonds with no rating, which count as the worst."
        advice = "Add a rating column, or an assumption such as {where: {asset_class: corporate}, rating: BBB}."
        warnings.append(Notice("unrated", fact, advice, weight=assets.unrated_weight))
    unmatched = case.weight_of(assets.unmatched)
    if unmatched:
        kinds = listing(sorted(set(class_names(case.fund.entries.asset_class[assets.unmatched]))))
        fact = f"The matrix has no factor for {percent(unmatched)} of net assets ({kinds}), which counts as 0."
        warnings.append(Notice("no-factor", fact, weight=unmatched))
    return warnings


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
