"""What a table's column of weights holds: percentages, fractions or basis points of the fund, or something else."""

import numpy as np

from lst_cli.core.arrays import divide
from lst_cli.core.word_lists import spaced
from lst_cli.models.columns import factorize
from lst_cli.readers.reconcile.figures import agree, as_shares, bare_weight_factor
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.tables.units import qualifiers
from lst_cli.readers.vocabulary import phrases

_BASIS_POINTS = 10_000
_UNRELATED = 0.25  # a row whose weight per unit of value is this far from the usual one doesn't go with its value


def settle_weights(table: ReadTable, step: float) -> None:
    """Weights are in percent if they add up to about 100, and fractions if to about 1, whatever the header says.

    `step` is their last digit as written.
    """
    rows = table.rows
    if "weight" not in rows:
        return None
    if not np.nansum(np.abs(rows.numbers("weight"))) and rows.has("market_value", "local_value", "price").any():
        del rows.data["weight"]
        return table.restate("weight", None, "holds no weights")
    header = next((one.header for one in table.readings if one.field == "weight"), "")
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
    return None


def _why_not_of_the_fund(table: ReadTable, header: str) -> str | None:
    """Beside values, figures that miss 100% may be shares of each class, or under a bare `%` a return or a stake."""
    rows = table.rows
    weight = np.nan_to_num(rows.numbers("weight"))
    if agree(1.0, float(weight.sum())) or not rows.has("market_value").all():
        return None
    for field in filter(rows.data.__contains__, ("asset_class", "security_type")):
        sums = np.bincount(factorize(rows.texts(field).tolist())[0], weight)
        if sums.size > 1 and all(agree(1.0, float(one)) for one in sums):
            return "shares of each class"
    if spaced(header) in phrases("vague_weights") and abs(weight.sum()) < 1:
        per_value = divide(weight, rows.numbers("market_value"), np.nan)[np.abs(weight) > 4 * table.weight_step]
        usual = float(np.median(per_value)) if per_value.size else np.nan
        if 2 * (np.abs(per_value - usual) > _UNRELATED * abs(usual)).sum() > per_value.size:
            return "doesn't go with the values"
    return None
