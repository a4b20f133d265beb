"""Which currency a fund is in, which currency its file's values are in, and the rates between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled, size_ratio
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import quoted
from lst_cli.core.provenance import Notice
from lst_cli.core.word_lists import key
from lst_cli.models.columns import Columns, Texts, map_distinct
from lst_cli.models.currencies import PER_DOLLAR, exchange_rate, major, missing_rate_hint
from lst_cli.models.identifiers import read_ticker
from lst_cli.readers.reconcile.figures import sizes_stated, weights_by_value
from lst_cli.readers.tables.table import ReadTable, column_option

_SAME_RATE = 1e-4  # a rate that is this near to 1 is 1, and a share of the fund that is this small is none
_PLAINLY = np.log(1.2)  # a rate that is this far from 1 is more than accrued interest, or than a currency's drift
_ROUGHLY = np.log(3)  # how far a rate may be from its usual size
_SMALL_UNIT = 10  # units for one of the fund's, from which the size of a value can show its currency
_TICKERS_TRIED = 1000
_FITS = 0.05  # the most by which a reading may miss the figures that it is judged by


@dataclass(frozen=True)
class Money:
    """The fund's currency, and its worth per unit of others."""

    currency: str
    rates: Mapping[str, float] = field(default_factory=dict)

    def rates_of(self, currencies: Texts) -> Floats:
        """The rate for each row's currency; NaN where there is none."""
        return map_distinct(currencies, lambda code: exchange_rate(code, self.currency, self.rates) or np.nan)

    def rate(self, currency: str, what: str, file: str | None = None) -> float:
        """The rate for one currency, in which `what` is stated. A missing one is an error."""
        rate = exchange_rate(currency, self.currency, self.rates)
        if rate is None:
            message = f"{what} in {currency}, and there is no rate for it"
            raise InputError(message, file=file, hint=missing_rate_hint(currency, self.currency))
        return rate


def at_price(rows: Columns) -> Floats:
    """`quantity · price · multiplier`, or `face_value · price / 100`, in the trading currency."""
    if "price" not in rows:
        return rows.numbers("price")
    units = rows.numbers("quantity")
    if "multiplier" in rows:
        units = units * filled(rows.numbers("multiplier"), 1.0)
    if "face_value" in rows:
        units = filled(units, rows.numbers("face_value") / 100)
    return units * rows.numbers("price")


def fund_currency(holdings: ReadTable, stated: str, rates: Mapping[str, float]) -> tuple[str, Notice | None]:
    """The `stated` one; else the one that the holdings state; else an assumed one, which they must not contradict."""
    rows, currency = holdings.rows, stated or holdings.currency
    if holdings.currency or holdings.is_filing:
        return currency or "USD", None
    traded = {major(code) for code in set(rows.data.get("currency", ())) if code}
    at_one = _at_a_rate_of_one(rows, rows.numbers("fx_rate"))
    if not stated:
        choices = traded if len(traded) == 1 or "USD" in traded else at_one
        currency = min(choices) if len(choices) == 1 and choices.isdisjoint(map(major, rates)) else "USD"
    bears_out = None
    if "market_value" in rows and currency in traded:
        bears_out = _is_valued_in(rows, currency, may_infer=not stated)
    elif "currency" not in rows and not stated and {"ticker", "market_value"} <= rows.data.keys():
        listed = rows.take(np.arange(min(rows.size, _TICKERS_TRIED)))  # a ticker such as `ALD US` names its currency
        listed.data["currency"] = map_distinct(listed.texts("ticker"), lambda text: read_ticker(text).currency, object)
        bears_out = _is_valued_in(listed, currency, may_infer=True)
        at_one = _at_a_rate_of_one(listed, _implied_rates(listed))
    if bears_out is False:
        likely = f", as in `currency: {min(at_one)}`" if len(at_one) == 1 else ""
        hint = f"Give the fund's `currency` in a fund file{likely}."
        if stated:
            hint += f" If it is {stated}, add `columns: {{fx_rate: none}}` {holdings.where}."
        message = f"is not of a fund in {currency}, since none of its rows in {currency} has a rate of 1"
        raise InputError(message, file=holdings.file, hint=hint)
    if stated or (traded == {currency} and (bears_out or "market_value" not in rows)):
        return currency, None
    fact = f"{holdings.file}: states no currency for its values, and they are taken as {currency}."
    return currency, Notice("currency-assumed", fact, "If they are in another, give `currency` in a fund file.")


def _at_a_rate_of_one(rows: Columns, rates: Floats) -> set[str]:
    return {major(code) for code in set(rows.texts("currency")[_is_one(rates)]) if code}


def _is_one(rate: Floats) -> Mask:
    return np.asarray(np.abs(rate - 1) < _SAME_RATE)


def _is_valued_in(rows: Columns, currency: str, may_infer: bool) -> bool | None:
    """Whether some row that trades in a currency has a rate of 1: as stated, or as its value implies. None in doubt."""
    own = rows.texts("currency") == currency
    if rows.has("fx_rate")[own].any():
        return bool(_is_one(rows.numbers("fx_rate")[own]).any())
    if not may_infer:
        return None
    implied = size_ratio(rows.numbers("market_value"), rows.numbers("local_value"))[own]
    if (implied > 0).any():
        return bool((np.abs(implied - 1) < _FITS / 5).any())
    implied = _implied_rates(rows)[own & ~rows.is_class("derivative")]
    digits = np.log10(implied[implied > 0])
    gaps = np.abs(digits - np.round(digits)) * np.log(10)  # pence, prices per 100 and scales are powers of ten
    if (gaps < _PLAINLY).any():
        return True
    return False if gaps.size > 1 and np.ptp(gaps) < _FITS else None


def _implied_rates(rows: Columns) -> Floats:
    """Each row's stated value, for each unit of what it is worth in its trading currency."""
    priced = np.where(rows.is_class("cash"), rows.numbers("quantity"), at_price(rows))
    local = filled(rows.numbers("local_value"), priced)
    return size_ratio(rows.numbers("market_value"), local)


def file_rates(table: ReadTable, fund: Money, size: float | None) -> Floats:
    """The file's own rates, as the fund's currency per unit; NaN where nothing shows which way round they are.

    If its values prove to be in the trading currencies, they become `local_value`. `size` is the given net assets.
    """
    rows = table.rows
    rate = rows.numbers("fx_rate")
    if "fx_rate" not in rows:
        return rate
    if "market_value" in rows and not (table.is_converted or table.is_filing) and _are_local(table, fund, size):
        rows.data["local_value"] = rows.data.pop("market_value")
        table.notes.append(f"In {table.file}, the values are in each row's own currency, as its other figures show.")
        table.restate("market_value", "local_value")
    ways = [rate, 1 / rate]
    if "market_value" in rows or "local_value" not in rows:
        implied = np.where(np.abs(np.log(rate)) > 0.03, _implied_rates(rows), np.nan)
        direct, inverse = (int((np.abs(implied / way - 1) < 0.015).sum()) for way in ways)
        return rate * np.nan if direct == inverse else ways[inverse > direct]
    if _is_valued_in(rows, fund.currency, may_infer=False) is False:  # they are rates of another currency
        return rate * np.nan
    best = _clearly_least(_misses(table, [rows.numbers("local_value") * filled(way, 1.0) for way in ways], size))
    if best is not None:
        return ways[best]
    if key(table.header_of("fx_rate")).endswith("tobase"):
        return rate
    return by_usual_size(rows.texts("currency"), rate, fund)


def _are_local(table: ReadTable, fund: Money, size: float | None) -> bool:
    """Whether the values are in the trading currencies: by the weights, the total, or quantity times price."""
    rows = table.rows
    values, rate = filled(rows.numbers("market_value"), 0.0), filled(rows.numbers("fx_rate"), 1.0)
    if (np.abs(values) * (np.maximum(rate, 1 / rate) - 1)).sum() <= _SAME_RATE * np.abs(values).sum():
        return False
    local = [values * rate, values / rate, values * filled(by_usual_size(rows.texts("currency"), rate, fund), rate)]
    evidence = [[misses[0], min(misses[1:])] for misses in _misses(table, [values, *local], size)]
    implied = _implied_rates(rows)
    foreign = (implied > 0) & ~_is_one(rate)
    if foreign.any():
        for per in (1, 100):  # a bond's price is per 100
            gap = np.abs(np.log(implied[foreign] * per))
            evidence.append([float(np.median(np.abs(gap - np.abs(np.log(rate[foreign]))))), float(np.median(gap))])
    best = _clearly_least(evidence)
    if best is None:
        raise local_or_converted(table, "has exchange rates")
    return best == 1


def look_local(rows: Columns, fund: Money) -> Mask:
    """The rows in a small unit, such as the yen, whose values are about that much larger than the others."""
    local = np.zeros(rows.size, bool)
    if "currency" not in rows or "fx_rate" in rows:
        return local
    codes, size = rows.texts("currency"), np.abs(rows.numbers("market_value"))
    per_unit = map_distinct(codes, lambda code: PER_DOLLAR.get(code, np.nan) / PER_DOLLAR.get(fund.currency, np.nan))
    valued = (size > 0) & ~rows.is_class("cash", "derivative")
    like_the_funds = valued & (np.abs(np.log(per_unit)) < _ROUGHLY)
    for code in set(codes[valued & (per_unit > _SMALL_UNIT)]) if like_the_funds.any() else ():
        own = valued & (codes == code)
        local |= own & (np.median(size[own]) / np.median(size[like_the_funds]) > np.sqrt(per_unit * _SMALL_UNIT))
    return local


def local_or_converted(table: ReadTable, cause: str) -> InputError:
    """The refusal of values whose currency nothing settles."""
    header = table.header_of("market_value")
    return InputError(
        f"{cause}, and nothing shows whether {quoted(header)} is in each row's currency or in the fund's",
        file=table.file,
        hint=f"Add {column_option('local_value', header)} for each row's, or {column_option('market_value', header)} "
        f"for the fund's, {table.where}.",
    )


def _misses(table: ReadTable, readings: list[Floats], size: float | None) -> list[list[float]]:
    """By how much each reading of the values misses the weights, and then the fund's size, where the file has them."""
    weight, misses = table.rows.numbers("weight"), []
    if (weight > 0).any():
        gaps = [np.abs(weights_by_value(weight, values) - weight) - table.weight_step / 2 for values in readings]
        misses.append([float(np.nansum(np.maximum(gap, 0))) for gap in gaps])
    if sizes := sizes_stated(table) or ([size] if size else []):
        misses.append([min(abs(float(np.nansum(values)) / stated - 1) for stated in sizes) for values in readings])
    return misses


def _clearly_least(evidence: list[list[float]]) -> int | None:
    """Which of two readings fits, by the first pair of misses in which the other is much further off."""
    for misses in evidence:
        if min(misses) < _FITS and max(misses) > 2 * min(misses) + _SAME_RATE:
            return int(np.argmin(misses))
    return None


def by_usual_size(currencies: Texts, rates: Floats, fund: Money) -> Floats:
    """Each rate, the way round that its currency's usual size allows: a yen is not worth 150 dollars.

    A currency that is worth about as much as the fund's goes the way of the others, if its size agrees with that.
    """
    own = PER_DOLLAR.get(fund.currency, np.nan)
    usual = np.log(map_distinct(currencies, lambda code: own / PER_DOLLAR.get(code, np.nan)))
    rate = np.log(rates)
    way = np.sign(rate * usual)
    is_near = np.abs(way * rate - usual) < _ROUGHLY
    is_plain = is_near & (np.abs(usual) > _PLAINLY) & (np.abs(rate) > _PLAINLY)
    ways = np.unique(way[is_plain])
    settled = is_plain | (is_near & (ways.size == 1) & np.isin(way, ways))
    return np.where(_is_one(rates), 1.0, np.where(settled, rates**way, np.nan))
