"""Joins the legs of one grouping code (field 16) into one position, whose value is the sum of theirs."""

import numpy as np

from lst_cli.core.arrays import filled
from lst_cli.models.columns import Columns, Texts, map_distinct, present
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.contracts import Incomplete
from lst_cli.readers.formats.tpt.derivatives import TemplateLeg, contract_terms
from lst_cli.readers.formats.tpt.portfolios import portfolio_keys
from lst_cli.readers.formats.tpt.records import Records
from lst_cli.readers.formats.tpt.securities import DERIVATIVES, among, categories, category_of, step_ratings
from lst_cli.readers.formats.tpt.template import Field

_NUMBERS = ("notional", "coupon", "duration", "delta", "option")
_TEXTS = ("underlying", "against")


def with_financing_legs(records: Records, category: Texts) -> Texts:
    """The categories, where a leg that is classed as cash, or not at all, takes that of its contract."""
    groups, is_derivative = _groups(records), among(category, DERIVATIVES)
    contracts = dict(zip(groups[is_derivative], category[is_derivative])) | {"": ""}
    own_contract = map_distinct(groups, lambda group: contracts.get(group, ""), object)
    return np.where(present(own_contract) & (among(category, ("7",)) | ~present(category)), own_contract, category)


def _groups(records: Records) -> Texts:
    """A code such as 0 groups nothing."""
    return map_distinct(records.text(Field.GROUP), lambda code: code if code.strip("0") else "", object)


def join_legs(rows: Columns, records: Records, category: Texts, home: str) -> tuple[Columns, list[Incomplete]]:
    """The rows with one for each contract, and the contracts that lack something."""
    is_derivative = rows.is_class("derivative")
    if not is_derivative.any():
        return rows, []
    # On a derivative, the issuer and its rating and country are the counterparty's.
    rows.put("counterparty", is_derivative, rows.texts("issuer"))
    rows.put("rating", is_derivative, step_ratings(records, Field.UNDERLYING_STEP))
    for field in ("issuer", "country"):
        rows.put(field, is_derivative, "")
    data = {field: rows.numbers(field).copy() for field in (*_NUMBERS, "market_value", "maturity")}
    data |= {field: rows.texts(field).copy() for field in (*_TEXTS, *SECURITY_CODES, "id", "currency")}
    groups, keep, incomplete = records.text(Field.GROUP), np.ones(rows.size, bool), []
    for legs in _contracts(rows, records, category):
        terms, places = contract_terms(legs, home), [leg.row for leg in legs]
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
        if terms.lacks:
            name = " ".join(dict.fromkeys(filter(None, (data["id"][row], terms.main.name))))
            incomplete.append(Incomplete(terms.lacks, name, int(records.lines[row])))
    rows.data |= data
    return rows.take(keep), incomplete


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
