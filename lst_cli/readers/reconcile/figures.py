"""The weights and totals that a file states: their units, and how well some rows agree with them."""

from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Mask, at_least, divide, filled
from lst_cli.core.word_lists import spaced
from lst_cli.models.columns import ColumnSet, factorize
from lst_cli.readers.tables.table import ReadTable, StatedTotal
from lst_cli.readers.tables.units import qualifiers
from lst_cli.readers.vocabulary import phrases

AGREES_WITHIN = 0.01  # a stated figure may be this far from its rows, as a share of itself
UNINVESTED = ("cash", "derivative", "other")  # the classes whose rows may go without a weight
_PRECISE = 50  # a weight of so many times its last digit is exact enough to tell the fund's size
_ENOUGH = 0.1  # of the fund, in such weights
_WITHIN_ROUNDING = 0.03  # how far from that size the rows may be, where the weights as written can add up to 100%
_ROW_SLACK = (0.002, 0.1)  # a row's weight may be off its value's by this much of the fund, and of itself
_BASIS_POINTS = 10_000
_UNRELATED = 0.25  # a row whose weight per unit of value is this far from the usual one doesn't go with its value


def agree(stated: float, found: float) -> bool:
    """Whether a stated figure is within 1% of its rows."""
    return at_least(AGREES_WITHIN * abs(stated), abs(found - stated))


def total_agrees(total: StatedTotal, totals: list[StatedTotal]) -> bool:
    """Whether a total agrees. Where the whole fund's does, a subtotal has to be 1% of that away, not only of itself."""
    agreeing = [whole for whole in totals if whole.of_all and agree(whole.stated, whole.found)]
    size = max((abs(whole.stated) for whole in agreeing), default=0.0)
    return agree(total.stated, total.found) or abs(total.found - total.stated) <= AGREES_WITHIN * size


def recheck_totals(table: ReadTable, values: Floats) -> None:
    """Let the totals that disagreed with the rows as written agree with their final `values`, if they do.

    A total is then the sum of all the rows, or of those since an earlier total.
    """
    lines, before = table.rows.numbers("line"), np.append(0.0, np.nancumsum(values))
    edges = before[np.searchsorted(lines, [0, *(total.line for total in table.totals)])]
    for place, total in enumerate(table.totals):
        sums = np.append(before[-1], edges[place + 1] - edges[: place + 1])
        found = float(sums[np.abs(sums - total.stated).argmin()])
        if agree(total.stated, found) and abs(found - total.stated) < abs(total.found - total.stated) / 2:
            table.totals[place] = total._replace(found=found, of_all=found == before[-1])
            stale = ("total-mismatch", f"line {total.line}")
            table.notices = [notice for notice in table.notices if (notice.code, notice.about) != stale]


def sizes_stated(table: ReadTable) -> list[float]:
    """What a file says that its rows may add up to: its net assets, and its last total."""
    sizes = [table.net_assets or 0.0, *(total.stated for total in table.totals if total.of_all)]
    return [size for size in (*sizes, *(total.stated for total in table.totals[-1:])) if size > 0]


def bare_weight_factor(rows: ColumnSet, among: Mask | None = None) -> float | None:
    """1 if the weights without a % sign are fractions, and 0.01 if in percent; None if their sum fits neither."""
    weight = rows.numbers("weight") if among is None else np.where(among, rows.numbers("weight"), np.nan)
    has_unit = rows.has("weight_has_unit")
    signed, bare = float(np.nansum(weight[has_unit])), float(np.nansum(weight[~has_unit]))
    factor = min((0.01, 1.0), key=lambda factor: abs(signed + factor * bare - 1))
    return factor if bare == 0 or 0.5 <= signed + factor * bare <= 2 else None


def as_shares(rows: ColumnSet, factor: float) -> Floats:
    """The weights as shares of net assets."""
    weight = rows.numbers("weight")
    return np.where(rows.has("weight_has_unit"), weight, weight if factor == 1 else weight / 100)


def shares_of(rows: ColumnSet, chosen: Mask, factor: float) -> Floats:
    """The shares of these rows, and 0 for the others and for blanks."""
    return np.where(chosen, filled(as_shares(rows, factor), 0.0), 0.0)


class WeightSum(NamedTuple):
    """The share of the fund that the rows are, by their weights."""

    found: float
    agrees: bool


def weight_sum(table: ReadTable, values: Floats, uninvested: Mask | None = None) -> WeightSum:
    """Whether a table's weights, rounded as they are, can add up to 100%.

    Rounding hides many small rows, and others have no weight at all. So where there are values, the large rows give the
    fund's size, `sum(value) / sum(weight)`, and all the rows are compared with that. Cash and accruals may go without a
    weight, and a short position may weigh as much as a long one. `uninvested` marks such rows while the table's classes
    are still labels.
    """
    rows, step = table.rows, table.weight_step
    weight = rows.numbers("weight")
    weighted = ~np.isnan(weight)
    total = float(weight[weighted].sum())
    gross = float(np.abs(weight[weighted]).sum())
    if not agree(1.0, total) and (values < 0).any() and agree(1.0, gross):
        total = gross
    if uninvested is None:
        uninvested = rows.is_class(*UNINVESTED) & rows.has("asset_class")
    unweighted = float(np.abs(np.nan_to_num(values[~weighted & ~uninvested & ~rows.has("weight_bound")])).sum())
    if agree(1.0, total) and unweighted <= AGREES_WITHIN * abs(float(np.nansum(values))):
        return WeightSum(total, True)
    rounding = step / 2 * int(weighted.sum())
    bounds = float(np.nansum(rows.numbers("weight_bound"))) + table.weight_left_out
    can_be_all = total - rounding <= 1 <= total + rounding + bounds
    large = (weight >= _PRECISE * step) & (values > 0)
    if weight[large].sum() < _ENOUGH or np.isnan(values[weighted & (weight != 0)]).any():
        return WeightSum(total, can_be_all or agree(1.0, total))
    reach = float(np.nansum(values) / values[large].sum())
    found, noise = reach * float(weight[large].sum()), reach * step / 2 * float(large.sum()) ** 0.5
    return WeightSum(found, abs(found - 1) <= (_WITHIN_ROUNDING if can_be_all else AGREES_WITHIN) + noise)


def weights_by_value(weight: Floats, values: Floats) -> Floats:
    """The weight that each row would have if the same weights were shared out by value."""
    known = np.abs(values * weight) > 0
    if not (weight < 0).any():  # a short position's weight may have no sign
        values = np.abs(values)
    size = float(values[known].sum())
    return values * (float(weight[known].sum()) / size if size > 0 and weight[known].sum() > 0 else np.nan)


def is_off(weight: Floats, by_value: Floats, step: float) -> Mask:
    """The rows whose weight and value disagree by more than accrued interest or a later price explains."""
    return np.asarray(np.abs(by_value - weight) > step + _ROW_SLACK[0] + _ROW_SLACK[1] * np.abs(weight))


def misplaced(weight: Floats, values: Floats, step: float) -> float:
    """The share of the fund that the values put on other rows than the weights do. Values in several currencies do."""
    by_value = weights_by_value(weight, values)
    return float(filled(np.abs(by_value - weight), 0.0)[is_off(weight, by_value, step)].sum() / 2)


def settle_weights(table: ReadTable, step: float) -> None:
    """Weights are in percent if they add up to about 100, and fractions if to about 1, whatever the header says.

    `step` is their last digit as written.
    """
    rows = table.rows
    if "weight" not in rows:
        return
    if not np.nansum(np.abs(rows.numbers("weight"))) and rows.has("market_value", "local_value", "price").any():
        del rows.data["weight"]
        table.restate("weight", None, "holds no weights")
        return
    header = table.header_of("weight")
    factor = bare_weight_factor(rows)
    if factor is None and qualifiers(header).divisor == _BASIS_POINTS:
        rows.data["weight"] = np.where(rows.has("weight_has_unit"), 1, 0.01) * rows.numbers("weight")
        factor, step = 0.01, step / 100
    if factor is None:
        table.weights_in_doubt = "weight" not in table.percent_header
        factor = 0.01 if not table.weights_in_doubt or abs(np.nansum(rows.numbers("weight"))) > 2 else 1.0
    signed = rows.has("weight_has_unit")
    if not (signed | ~rows.has("weight")).all():
        table.restate("weight", "weight", "fractions" if factor == 1 else "in percent")
    rows.data["weight"] = as_shares(rows, factor)
    table.weight_step = min(step * (0.01 if 2 * signed.sum() > rows.has("weight").sum() else factor), 0.01)
    rows.data.pop("weight_has_unit", None)
    if reason := _why_not_of_the_fund(table, header):
        del rows.data["weight"]
        table.restate("weight", None, reason)


def _why_not_of_the_fund(table: ReadTable, header: str) -> str | None:
    """Beside values, figures that miss 100% may be shares of each class, or under a bare `%` a return or a stake."""
    rows = table.rows
    weight = np.nan_to_num(rows.numbers("weight"))
    if agree(1.0, float(weight.sum())) or not rows.has("market_value").all():
        return None
    for field in rows.which_of("asset_class", "security_type"):
        sums = np.bincount(factorize(rows.texts(field).tolist())[0], weight)
        if sums.size > 1 and all(agree(1.0, float(share)) for share in sums):
            return "shares of each class"
    if spaced(header) in phrases("vague_weights") and abs(weight.sum()) < 1:
        per_value = divide(weight, rows.numbers("market_value"), np.nan)[np.abs(weight) > 4 * table.weight_step]
        usual = float(np.median(per_value)) if per_value.size else np.nan
        if 2 * (np.abs(per_value - usual) > _UNRELATED * abs(usual)).sum() > per_value.size:
            return "doesn't go with the values"
    return None
