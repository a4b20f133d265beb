"""Each row's value in the fund's currency, and the checks that catch pence, multipliers and wrong rates."""

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled, size_ratio
from lst_cli.core.errors import MAX_PROBLEMS, InputError, Problem, raise_problems
from lst_cli.core.formatting import amount, count, listing
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.money import Money, at_price, file_rates, local_or_converted, look_local
from lst_cli.funds.assembly.notionals import set_exposures_aside, size_forwards
from lst_cli.models.columns import map_distinct
from lst_cli.models.currencies import exchange_rate, missing_rate_hint
from lst_cli.models.scalars import LARGEST
from lst_cli.readers.positions.stated_terms import settle_terms
from lst_cli.readers.reconcile.figures import (
    AGREES_WITHIN,
    agree,
    is_off,
    recheck_totals,
    sizes_stated,
    weight_sum,
    weights_by_value,
)
from lst_cli.readers.tables.table import ReadTable, column_option

_FAR = 1.25  # accrued interest explains a tenth, and a stale price a little more


def value_rows(table: ReadTable, fund: Money, net_assets: float | None) -> ReadTable:
    """The table with `market_value` completed, and `fx`, the rate of the trading currency, where it is known."""
    table = table.copy()
    rows = table.rows
    in_file = exchange_rate(table.currency, fund.currency, fund.rates) or 1.0  # the rate of the file's own currency
    own_rates = file_rates(table, Money(table.currency or fund.currency), net_assets and net_assets / in_file)
    _convert_stated_amounts(table, fund)
    stated, priced = rows.numbers("market_value"), at_price(rows)
    fx = np.broadcast_to(1.0, rows.size)
    if "currency" in rows:
        fx = filled(fund.rates_of(rows.texts("currency")), own_rates * in_file)
    elif "fx_rate" in rows and "local_value" in rows:
        fx = np.where(rows.has("fx_rate"), own_rates, 1.0) * in_file
    if quoted_in := table.currencies.get("price"):  # its header or cells say so, as in `Price (GBp)`
        own = rows.texts("currency")
        in_own = map_distinct(own, lambda code: exchange_rate(quoted_in, code, {}) or np.nan)
        priced = priced * filled(in_own, (exchange_rate(quoted_in, fund.currency, fund.rates) or np.nan) / fx)
    in_own_currency = filled(rows.numbers("local_value"), priced) if "local_value" in rows else priced
    value = in_own_currency * fx if "currency" in rows or "fx_rate" in rows else in_own_currency
    if "market_value" in rows:
        value = filled(stated, value)
    by_weight = _valued_by_weight(table, value, in_own_currency, bool(net_assets))
    if by_weight.any():
        value = np.where(by_weight, rows.numbers("weight") * _size_for_weights(table, value, net_assets), value)
    _refuse_unvalued(table, value, in_own_currency, fund)
    rows.data |= {"market_value": value, "fx": fx}
    if by_weight.any():
        rows.data["by_weight"] = by_weight.astype(float)
    settle_terms(table)
    _check_prices(table, stated, priced, fx, fund)
    if "local_value" in rows:
        recheck_totals(table, value / in_file)
    set_exposures_aside(table, priced, in_file)
    size_forwards(table, fund)
    for name in ("local_value", "fx_rate", "heading"):
        rows.data.pop(name, None)
    table.halve_spread()
    return table


def _convert_stated_amounts(table: ReadTable, fund: Money) -> None:
    rows = table.rows
    stated_in = rows.data.pop("value_currency", None)
    if "equity_outstanding" in rows:  # it only serves an estimate, so without a rate it is blank
        own = table.currencies.get("equity_outstanding")
        codes = np.full(rows.size, own or table.currency, object) if own or stated_in is None else stated_in
        rates = np.where(codes == "", 1.0, fund.rates_of(codes))
        rows.data["equity_outstanding"] = rows.numbers("equity_outstanding") * rates
    for name in ("market_value", "notional", "initial_margin", "collateral", "daily_traded_value"):
        if name not in rows:
            continue
        if stated_in is not None and name not in table.currencies:
            for currency in sorted(set(stated_in[rows.has(name)])):
                fund.rate(currency, f"{name} is stated", table.file)
            rows.data[name] = rows.numbers(name) * fund.rates_of(stated_in)
        elif currency := table.currencies.get(name, table.currency):
            rows.data[name] = rows.numbers(name) * fund.rate(currency, f"{name} is stated", table.file)


def _valued_by_weight(table: ReadTable, value: Floats, in_own_currency: Floats, has_size: bool) -> Mask:
    """The rows that have only a weight to go by.

    In a file without values, one price that has no rate shows that none need be in the fund's currency. If its weights
    add up to 100%, they then give every value.
    """
    rows = table.rows
    if "weight" not in rows:
        return np.zeros(rows.size, bool)
    lacks_rate = np.isnan(value) & ~np.isnan(in_own_currency)
    unstated = rows.numbers("market_value")
    if lacks_rate.any() and table.readings and np.isnan(unstated).all() and weight_sum(table, unstated).agrees:
        table.notes.append(f"{table.file} has prices in currencies that have no rate, so its weights give the values.")
        return rows.has("weight")
    return np.asarray(np.isnan(value) & rows.has("weight") & (~lacks_rate | has_size))


def _size_for_weights(table: ReadTable, value: Floats, net_assets: float | None) -> float:
    if net_assets:
        return net_assets
    weight = table.rows.numbers("weight")
    known = ~np.isnan(value * weight)
    if weight[known].sum() < 0.5 or value[known].sum() <= 0:
        raise InputError(
            "gives weights, not values, and the fund's net assets are not stated",
            file=table.file,
            hint="Give --net-assets, or `net_assets` in the fund file.",
        )
    size = float(value[known].sum() / weight[known].sum())
    rows = count(int(np.isnan(value).sum()), "row")
    table.warn(
        "valued-by-weight", f"valued {rows} by weight, at the net assets of {amount(size)} that the others imply."
    )
    return size


def _refuse_unvalued(table: ReadTable, value: Floats, in_own_currency: Floats, fund: Money) -> None:
    rows, problems, named = table.rows, [], set()
    for row in np.flatnonzero(~((value <= LARGEST) & (value >= -LARGEST))):
        line = int(rows.data["line"][row])
        currency = rows.data["currency"][row] if "currency" in rows else ""
        if not np.isnan(value[row]):
            problems.append(Problem(f"the position's value is over the limit of {LARGEST:g}", table.file, line))
        elif np.isnan(in_own_currency[row]):
            hint = "Give market_value, or quantity and price, or face_value and price, or weight."
            problems.append(Problem("the position has no value", table.file, line, None, hint))
        elif not currency:
            hint = "Add a column of currencies, and give their rates with --fx."
            problems.append(Problem("nothing shows which way round its exchange rate is", table.file, line, None, hint))
        elif currency not in named:
            named.add(currency)
            message = (
                f"the {'value' if 'local_value' in rows else 'price'} is in {currency}, and there is no rate for it"
            )
            problems.append(Problem(message, table.file, line, "currency", missing_rate_hint(currency, fund.currency)))
        if len(problems) > MAX_PROBLEMS:
            break
    raise_problems(problems)


def _warn_of_lines(table: ReadTable, code: str, chosen: Mask, fact: str, advice: str) -> None:
    if chosen.any():
        lines = [str(int(line)) for line in table.rows.data["line"][chosen][:5]]
        place = f"on {'line' if len(lines) == 1 else 'lines'} {listing(lines, int(chosen.sum()))}"
        table.warn(code, f"{place}, {fact}", advice)


def _check_prices(table: ReadTable, stated: Floats, priced: Floats, fx: Floats, fund: Money) -> None:
    rows = table.rows
    if "price" not in rows and "weight" not in rows:
        if table.header_of("market_value") not in ("", "market_value"):  # that field is defined as converted
            _refuse_unconverted(table, stated, look_local(rows, fund), "has values of the size of foreign amounts")
        return
    if not np.isnan(stated).all():
        _check_stated_values(table, stated, priced, fx, fund)
    if "quantity" in rows:
        _check_prices_per_hundred(table, np.isnan(stated))


def _check_stated_values(table: ReadTable, stated: Floats, priced: Floats, fx: Floats, fund: Money) -> None:
    """Compare them with quantity times price, and with the weights."""
    rows = table.rows
    ordinary = ~rows.is_class("cash", "derivative", "other") | ~rows.has("asset_class")
    ratio = size_ratio(stated, priced)
    per_hundred = np.where(rows.is_bond | rows.has("maturity") | ~rows.has("asset_class"), 0.01, 1)
    is_sliver = (np.abs(stated) < 1) & (np.abs(priced) * fx * per_hundred < AGREES_WITHIN * np.nansum(stated))
    explained = np.isnan(ratio * fx) | (rows.numbers("price") < 0.05) | is_sliver
    for factor in (1, fx, per_hundred, per_hundred * fx):
        explained |= (ratio < factor * _FAR) & (ratio > factor / _FAR)
    fact = "quantity times price is far from the stated value."
    advice = "Check for pence, a multiplier, a scale or a wrong column; the stated value is used."
    _warn_of_lines(table, "value-mismatch", ordinary & ~explained, fact, advice)
    weight = rows.numbers("weight")
    by_value = weights_by_value(weight, stated)
    foreign = (fx != 1) & (np.abs(ratio - 1) < 0.005)
    if not np.isnan(by_value).all():
        off = ordinary & is_off(weight, by_value, table.weight_step)
        fact = "the value and the weight disagree."
        _warn_of_lines(table, "weight-mismatch", off, fact, "Check the values' currency.")
    elif foreign.any() and not (table.currency and table.is_converted):
        table.may_mix_currencies = len(set(rows.texts("currency")) - {""}) > 1
        cause = "has values that are quantity times a foreign price"
        _refuse_unconverted(table, stated, foreign & ~np.isclose(fx, 1, AGREES_WITHIN), cause)
        fact = f"the value is quantity times a foreign price, unconverted, and is taken as {fund.currency}."
        option = column_option("local_value", table.header_of("market_value"))
        advice = f"If it is in the trading currency, add {option} {table.where}, and give the rates."
        _warn_of_lines(table, "unconverted-value", foreign, fact, advice)


def _check_prices_per_hundred(table: ReadTable, unstated: Mask) -> None:
    rows, price = table.rows, table.rows.numbers("price")
    bond = unstated & (rows.is_bond | rows.has("maturity")) & rows.has("quantity") & ~rows.has("multiplier")
    fact = "a bond is valued as quantity times price."
    option = f"add {column_option('face_value', table.header_of('quantity'))} {table.where}"
    advice = f"If its price is per 100, {option if table.readings else 'give the size as face_value'}."
    _warn_of_lines(table, "price-per-100", bond & (price > 50) & (price < 150), fact, advice)
    fact = "cash is valued as quantity times a price of 100."
    advice = "If that price is per 100, give its market_value."
    _warn_of_lines(table, "price-per-100", unstated & rows.is_class("cash") & (price == 100), fact, advice)


def _refuse_unconverted(table: ReadTable, stated: Floats, foreign: Mask, cause: str) -> None:
    """Values that look local may yet be converted. A header, a title or a total may say so."""
    if not foreign.any():
        return
    total = float(np.nansum(stated))
    is_settled = table.is_converted or table.currency or any(agree(size, total) for size in sizes_stated(table))
    if table.readings and not is_settled and not agree(total, total + np.abs(stated[foreign]).sum()):
        raise local_or_converted(table, cause)


def net_assets_warning(total: float, net_assets: float, currency: str) -> list[Notice]:
    """A warning if the positions and the stated net assets are over 5% apart."""
    if abs(total - net_assets) <= 0.05 * net_assets:
        return []
    message = (
        f"The positions add up to {currency} {amount(total)}, but net assets are stated as "
        f"{currency} {amount(net_assets)}. The gap counts as "
        + ("an illiquid remainder." if total < net_assets else "liabilities, which take their share of each sale.")
    )
    return [Notice("net-assets-gap", message, weight=abs(total / net_assets - 1))]
