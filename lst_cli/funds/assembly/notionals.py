"""The notionals that a table gives under another header: as a contract's value, or as a forward's quantity.

An exposure is no asset, and can't be sold for cash.
"""

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled, size_ratio
from lst_cli.core.formatting import amount, count
from lst_cli.funds.assembly.money import Money, by_usual_size
from lst_cli.models.columns import Columns, encode
from lst_cli.readers.reconcile.figures import agree, recheck_totals, sizes_stated
from lst_cli.readers.tables.table import ReadTable

_LARGE = 0.02  # of the fund: contracts that come to less may just be worth that
_NO_GAIN = (0.1, 0.01)  # of the fund: more than futures gain, without and with quantities whose signs agree
_NEAR = 0.25  # how far a value may be from the exposure that it stands for
_ROUND = 2e-4  # how near a contract's size has to be to a round figure


def size_forwards(table: ReadTable, fund: Money) -> None:
    """A forward that is named like `GBP/USD` in a dollar fund, and is priced at 1, buys its quantity of pounds."""
    rows = table.rows
    if not table.readings or "underlying" not in rows:
        return
    from lst_cli.readers.positions.instruments import currency_pair

    forward = (rows.texts("underlying") == "fx") & (rows.numbers("price") == 1) & ~rows.has("notional")
    forward &= ~rows.is_option & (rows.numbers("future") != 1)
    bought = rows.texts("currency").copy()
    for row in np.flatnonzero(forward).tolist():
        first, second = currency_pair(rows.texts("name")[row]) or ("", "")
        forward[row] = second == fund.currency
        bought[row] = first if forward[row] else bought[row]
    if not forward.any():
        return
    rate = filled(fund.rates_of(bought), by_usual_size(bought, rows.numbers("fx_rate"), fund))
    notional = rows.numbers("quantity") * rate
    is_rate_of_pair = rate != 1  # a rate of 1 is that of the currency in which the row is valued
    forward &= is_rate_of_pair & (np.abs(rows.numbers("market_value")) < _NEAR * np.abs(notional))
    if forward.any():
        rows.data["fx"] = np.where(forward, rate, rows.numbers("fx"))
        rows.put("notional", forward, notional)
        rows.put("currency", forward, bought)
        sized = count(int(forward.sum()), "currency forward")
        table.notes.append(
            f"In {table.file}, the quantity of {sized} is taken as the amount of currency that is bought."
        )


def set_exposures_aside(table: ReadTable, priced: Floats, rate: float) -> None:
    """Make such values notionals. `priced` is quantity times price, and `rate` turns the file's totals into values."""
    rows = table.rows
    if table.is_filing or not table.readings or not rows.is_class("derivative").any():
        return
    value, weight = rows.numbers("market_value"), filled(rows.numbers("weight"), 0.0)
    exposed = _futures_at_exposure(rows, priced)
    contract = rows.is_class("derivative") & ~rows.is_option & (weight != 0)
    rest = float(weight[~contract].sum())
    if agree(1.0, rest) and abs(weight[contract].sum()) >= _LARGE:  # the other rows are the whole fund
        by_weight = weight * float(value[~contract].sum()) / rest
        exposed |= contract & ~rows.has("notional") & (np.abs(value - by_weight) < _NEAR * np.abs(by_weight))
        rows.put("weight", contract, np.nan)
    if not exposed.any():
        return
    fact = f"read the value of {count(int(exposed.sum()), 'derivative')} as a notional, since it is the whole exposure."
    fact += _move_the_other_side(table, exposed, rate)
    sign = np.where(rows.numbers("quantity") < 0, -1.0, np.sign(value))
    rows.put("notional", exposed & ~(np.abs(rows.numbers("notional")) > 0), sign * np.abs(value))
    rows.put("market_value", exposed, 0.0)
    if "weight" in rows:
        rows.put("weight", exposed, np.nan)
    recheck_totals(table, rows.numbers("market_value") / rate)
    table.warn("exposure-as-value", fact, "If it is a value, give the exposure in a column called Notional.")


def _futures_at_exposure(rows: Columns, priced: Floats) -> Mask:
    """The futures whose value is their notional, or quantity times price times the size of a contract.

    Those without a price or its exchange rate go as the others do. If there are none, their values are exposures if
    they all have the signs of their quantities, and are too large to be gains or are priced like a share that is held.
    """
    value, quantity, notional = (rows.numbers(name) for name in ("market_value", "quantity", "notional"))
    future = (rows.numbers("future") == 1) & (value != 0)
    exposed = future & (np.abs(size_ratio(value, notional) - 1) < _NEAR)
    future &= ~(np.abs(notional) > 0)
    for fx in (1.0, rows.numbers("fx")):
        size = size_ratio(value, priced * fx)
        with np.errstate(all="ignore"):
            quarters = 4 * size / 10 ** np.floor(np.log10(size))
        is_round = (np.abs(quarters / np.round(quarters) - 1) < _ROUND) & (size > 1 - _ROUND)
        per_hundred = np.abs(size * 100 - 1) < _ROUND
        exposed |= future & (np.where(rows.has("multiplier"), np.abs(size - 1) < _NEAR, is_round) | per_hundred)
    unpriced = future & ~exposed & np.isnan(priced * rows.numbers("fx"))
    checked = future & ~unpriced
    if checked.any():
        exposed |= unpriced & exposed[checked].all()
    elif unpriced.any() and not (value * quantity < 0)[unpriced].any():
        least = _NO_GAIN[bool(rows.has("quantity")[unpriced].all())]
        is_large = np.abs(value[unpriced]).sum() >= least * abs(value[~future].sum())
        exposed |= unpriced & (is_large or _is_priced_as_a_share(rows, int(unpriced.argmax())))
    return np.asarray(exposed)


def _is_priced_as_a_share(rows: Columns, future: int) -> bool:
    """Whether a future is named after a holding, and is worth about as much for each unit."""
    per_unit = size_ratio(rows.numbers("market_value"), rows.numbers("quantity"))
    alike = (np.abs(per_unit / per_unit[future] - 1) < _NEAR / 5) & ~rows.is_class("derivative")
    own = rows.texts("name")[future].casefold().split()[:1]
    return bool(own) and any(name.casefold().split()[:1] == own for name in rows.texts("name")[alike])


def _move_the_other_side(table: ReadTable, exposed: Mask, rate: float) -> str:
    """Where the file's total or weights count the exposure, net it with its other side. Returns what to say of that."""
    rows = table.rows
    value, weight = rows.numbers("market_value"), filled(rows.numbers("weight"), 0.0)
    exposure, whole, share = float(value[exposed].sum()), float(value.sum()), float(weight[exposed].sum())
    sizes = [size * rate for size in sizes_stated(table)]
    is_weighted = share != 0 and abs(weight.sum() - 1) < abs(weight.sum() - share - 1)
    is_counted = is_weighted
    if sizes:
        is_counted = min(abs(size - whole) for size in sizes) < min(abs(size - whole + exposure) for size in sizes)
    side, is_owed = _other_side(rows, exposure) if is_counted else (None, False)
    if side is None:
        if is_weighted and share < 1:
            rows.data["weight"] = rows.numbers("weight") / (1 - share)
        table.totals = [
            total._replace(found=total.found - exposure / rate) if total.of_all and is_counted else total
            for total in table.totals
        ]
        return ""
    chosen = np.arange(rows.size) == side
    rows.put("market_value", chosen, value[side] + exposure)
    if "weight" in rows:
        rows.put("weight", chosen, weight[side] + share)
    for name in {"quantity", "price", "face_value"} & rows.data.keys():
        rows.put(name, chosen, np.nan)
    if is_owed and value[side] + exposure > 0:  # a payable that turns into a receivable is no cash
        rows.put("asset_class", chosen, encode("asset_class", "other"))
    return f" The file's total counts it, so {amount(exposure)} is netted with line {rows.data['line'][side]:.0f}."


def _other_side(rows: Columns, exposure: float) -> tuple[int | None, bool]:
    """The row of receivables or payables, or else a balance of the other sign that is large enough; and which it is."""
    from lst_cli.readers.positions.row_evidence import has_code, named

    value = rows.numbers("market_value")
    balance = rows.is_class("cash", "other") & ~has_code(rows)
    owed = named(rows, balance, "accruals") | named(rows, value != 0, "offsets")
    owed &= rows.numbers("future") != 1
    opposite = balance & (value / exposure < -0.5) if exposure else owed
    for candidates in (owed & opposite, owed, opposite):
        if candidates.any():
            return int(np.where(candidates, np.abs(value + exposure), np.inf).argmin()), bool(owed.any())
    return None, False
