"""Joins the legs of one grouping code (field 16) into one position, whose value is the sum of theirs."""

import numpy as np

from lst_cli.core.arrays import filled
from lst_cli.core.formatting import listing, quoted
from lst_cli.models.columns import Columns, Texts, map_distinct, present
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.formats.tpt.derivatives import TemplateLeg, contract_terms
from lst_cli.readers.formats.tpt.portfolios import portfolio_keys
from lst_cli.readers.formats.tpt.records import Records
from lst_cli.readers.formats.tpt.securities import DERIVATIVES, among, categories, category_of, step_ratings
from lst_cli.readers.formats.tpt.template import Field
from lst_cli.readers.positions.contracts import Incomplete, warn_of_incomplete
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.table import ReadTable

_NUMBERS = ("notional", "coupon", "duration", "delta", "option")
_TEXTS = ("underlying", "against")
_OFFSET = 0.5  # legs whose sum is under this share of the largest carry gross values


def with_financing_legs(records: Records, category: Texts) -> Texts:
    """The categories, where each leg of a contract has a derivative's.

    A leg that is classed as cash, or not at all, takes its contract's. So does one that is classed as a security, if
    the legs offset each other: its value is then gross, and is nothing that the fund could sell.
    """
    groups, is_derivative = _groups(records), among(category, DERIVATIVES)
    if not (present(groups) & ~is_derivative).any():
        return category
    gross = _gross_groups(records, groups, category)
    contracts = gross | dict(zip(groups[is_derivative], category[is_derivative])) | {"": ""}
    own_contract = map_distinct(groups, lambda group: contracts.get(group, ""), object)
    is_leg = among(category, ("7",)) | ~present(category) | map_distinct(groups, gross.__contains__, bool)
    return np.where(present(own_contract) & is_leg & ~is_derivative, own_contract, category)


def _gross_groups(records: Records, groups: Texts, category: Texts) -> dict[str, str]:
    """The groups whose values offset, each with the category that it takes if no leg is a derivative.

    Unlike legs without a derivative take none: they are a repo, whose bond and cash each count as what they are.
    """
    rows: dict[str, list[int]] = {}
    for row in np.flatnonzero(present(groups)).tolist():
        rows.setdefault(groups[row], []).append(row)
    values, currencies = filled(records.number(Field.VALUE), 0.0), records.upper(Field.CURRENCY)
    gross = {}
    for group, legs in rows.items():
        if len(legs) > 1 and abs(values[legs].sum()) < _OFFSET * np.abs(values[legs]).max():
            are_alike = len({code[:1] for code in category[legs]}) == 1
            contract = "E" if len(set(currencies[legs])) == 2 else "D"  # a currency forward, or else a swap
            gross[group] = contract if are_alike else ""
    return gross


def _groups(records: Records) -> Texts:
    """A code such as 0 groups nothing."""
    return map_distinct(records.text(Field.GROUP), lambda code: code if code.strip("0") else "", object)


def join_legs(table: ReadTable, records: Records, category: Texts) -> None:
    """Leave one row for each contract, and name those that lack something or whose direction is in doubt."""
    rows = table.rows
    is_derivative = rows.is_class("derivative")
    if not is_derivative.any():
        return
    # On a derivative, the issuer and its rating and country are the counterparty's.
    rows.put("counterparty", is_derivative, rows.texts("issuer"))
    rows.put("future", is_derivative, among(category, ("A",)).astype(float))
    rows.put("rating", is_derivative, step_ratings(records, Field.UNDERLYING_STEP))
    rows.put("cleared", is_derivative & among(category, ("A",)), 1.0)
    for field in ("issuer", "country"):
        rows.put(field, is_derivative, "")
    data = {field: rows.numbers(field).copy() for field in (*_NUMBERS, "market_value", "maturity")}
    data |= {field: rows.texts(field).copy() for field in (*_TEXTS, *SECURITY_CODES, "id", "currency")}
    groups, keep, incomplete = records.text(Field.GROUP), np.ones(rows.size, bool), []
    doubted: dict[str, list[str]] = {}
    for legs in _contracts(rows, records, category):
        terms, places = contract_terms(legs, table.currency), [leg.row for leg in legs]
        row = terms.main.row
        for field in (*_NUMBERS, *_TEXTS):
            data[field][row] = getattr(terms, field)
        data["currency"][row] = terms.currency or terms.main.currency
        data["market_value"][row] = sum(leg.value for leg in legs)
        if len(legs) > 1:
            keep[places], keep[row] = False, True
            data["maturity"][row] = np.fmax.reduce(data["maturity"][places])
            data["id"][row] = groups[row]
            for field in SECURITY_CODES:
                data[field][row] = ""
        name = " ".join(dict.fromkeys(filter(None, (data["id"][row], terms.main.name))))
        if terms.lacks:
            incomplete.append(Incomplete(terms.lacks, name, int(records.lines[row])))
        elif terms.doubt:
            doubted.setdefault(terms.doubt, []).append(f"{quoted(name)} (line {records.lines[row]})")
    rows.data |= data
    table.rows = rows.take(keep)
    warn_of_incomplete(table, incomplete)
    for doubt, names in doubted.items():
        table.warn("direction-assumed", f"for {listing(names)}, {doubt}.", "If that is wrong, override the `notional`.")


def _contracts(rows: Columns, records: Records, category: Texts) -> list[list[TemplateLeg]]:
    """The legs of each derivative."""
    groups, is_derivative = _groups(records), rows.is_class("derivative")
    rate_types = records.upper(Field.RATE_TYPE)
    rate_types[among(categories(records), ("7",)) & ~present(rate_types)] = "FLOATING"  # a leg of cash
    coupon = records.number(Field.COUPON) / 100
    columns = (
        np.arange(rows.size),
        category,
        filled(rows.numbers("market_value"), 0.0),
        records.number(Field.EXPOSURE),
        records.upper(Field.CURRENCY),
        rate_types,
        records.text(Field.RATE_INDEX),
        np.where(np.abs(coupon) <= 1, coupon, np.nan),
        records.number(Field.DURATION),
        records.upper(Field.CALL_OR_PUT),
        numbers.parse_rates(records.text(Field.DELTA).tolist()).values,  # producers vary, so text is no fault
        map_distinct(records.upper(Field.UNDERLYING_CIC), category_of, object),
        records.upper(Field.UNDERLYING_CURRENCY),
        records.text(Field.NAME),
        present(groups) & (groups != records.text(Field.ID)),
    )
    portfolios = portfolio_keys(records)
    contracts: dict[tuple[str, str] | int, list[TemplateLeg]] = {}
    for leg in map(TemplateLeg._make, zip(*(column[is_derivative].tolist() for column in columns))):
        key = (portfolios[leg.row], groups[leg.row]) if groups[leg.row] else leg.row
        contracts.setdefault(key, []).append(leg)
    return list(contracts.values())
