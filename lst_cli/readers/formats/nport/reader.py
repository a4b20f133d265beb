"""A filing as a table of holdings, with the fund's size, its date and its own sensitivities."""

import math
from collections import ChainMap
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from lst_cli.core.errors import raise_problems
from lst_cli.core.formatting import amount, listing, percent
from lst_cli.core.provenance import Notice
from lst_cli.core.word_lists import config
from lst_cli.models.columns import Columns, encode
from lst_cli.models.scalars import DATE, NUMBER, Scalar
from lst_cli.readers.formats.edgar import FilingRows, Values, stream_parts, text
from lst_cli.readers.formats.nport import securities
from lst_cli.readers.formats.nport.derivatives import DOLLAR, Exposure, forward_rate, read_contract
from lst_cli.readers.formats.nport.securities import Fields
from lst_cli.readers.positions.contracts import (
    Incomplete,
    is_collateral,
    keep_apart,
    set_unvalued,
    warn_of_blanked,
    warn_of_incomplete,
)
from lst_cli.readers.positions.labels import clean_labels
from lst_cli.readers.positions.stated_terms import instrument_words
from lst_cli.readers.source import Source
from lst_cli.readers.tables.table import Reading, ReadTable, Skipped, StatedSensitivity

_HOLDING = "invstOrSec"
_FUND_PARTS = (
    "seriesName",
    "repPdDate",
    "netAssets",
    "cshNotRptdInCorD",
    "standByCommit",
    "curMetric",
    "creditSprdRiskInvstGrade",
    "creditSprdRiskNonInvstGrade",
)
_TINY_PERCENT = 0.01
_NEAR_PARITY = 1.05  # the euro and the franc have been this far on either side of the dollar
_TENORS = ("period3Mon", "period1Yr", "period5Yr", "period10Yr", "period30Yr")
_ALWAYS_READ = {
    "name": "title",
    "issuer": "name",
    "cusip": "cusip",
    "isin": "isin",
    "ticker": "ticker",
    "country": "invCountry",
    "currency": "curCd",
    "market_value": "valUSD",
    "quantity": "balance",
    "face_value": "balance",
    "notional": "notionalAmt",
    "maturity": "maturityDt",
    "asset_class": "assetCat",
}
_READ_IF_GIVEN = {
    "segment": "issuerCat",
    "coupon": "annualizedRt, fixedRt",
    "floating": "couponKind",
    "underlying": "assetCat",
    "against": "curPur, curSold",
    "delta": "delta",
    "option_type": "putOrCall",
    "strike": "exercisePrice",
    "counterparty": "counterpartyName",
    "restricted": "isRestrictedSec, isDefault, fundCat",
    "pledged": "cashCollateralVal, nonCashCollateralVal",
    "loan": "transCat",
}


def read_nport(source: Source) -> ReadTable:
    """The filing's holdings, and the cash that it reports outside them."""
    filing = _Filing(source)
    stream_parts(source, _HOLDING, _FUND_PARTS, filing.add)
    return filing.table()


class _Filing:
    """What has been read of a filing so far."""

    def __init__(self, source: Source) -> None:
        self._source, self._values, self._rows = source, Values(source.name), FilingRows()
        self._facts: dict[str, tuple[str, int]] = {}
        self._stated: dict[tuple[str, str], float] = {}
        self._skipped: list[Skipped] = []
        self._sized: list[Skipped] = []  # those of them that have a balance, and no weight to show that it is tiny
        self._per_dollar = {DOLLAR: 1.0}
        self._turned: set[str] = set()  # the currencies with a rate that is filed in dollars per unit
        self._forward_rates: dict[str, float] = {}  # for a currency that has no spot rate anywhere in the filing
        self._exposures: list[tuple[int, Exposure, dict[str, float]]] = []  # with the row, and the holding's own rate

    def add(self, part: Element, line: int) -> None:
        self._values.line = line
        if part.tag == _HOLDING:
            self._add_holding(part, line)
        elif part.tag == "curMetric":
            self._add_sensitivity("rates", text(part, "curCd"), part.find("intrstRtRiskdv01"))
        elif part.tag.startswith("creditSprdRisk"):
            self._add_sensitivity("credit", "", part)
        else:
            self._facts[part.tag] = "" if part.text == "N/A" else part.text or "", line

    def _add_sensitivity(self, factor: str, currency: str, tenors: Element | None) -> None:
        amounts = [self._values.number(tenors, tenor) for tenor in _TENORS]
        given = [figure for figure in amounts if not math.isnan(figure)]
        if given:
            self._stated[factor, currency] = self._stated.get((factor, currency), 0.0) + sum(given)

    def _add_holding(self, holding: Element, line: int) -> None:
        values, fields = self._values, securities.identity(holding)
        currency = fields["currency"]
        rate = self._units_per_dollar(holding, currency)
        own_rate = {currency: rate} if rate > 0 and currency != DOLLAR else {}
        if own_rate:
            self._per_dollar.setdefault(currency, rate)
        if holding.findtext("valUSD") == "N/A":
            self._skipped.append(Skipped(line, fields["name"] or fields["issuer"], "its value is N/A", True))
            if abs(values.number(holding, "balance")) > 0 and not abs(values.number(holding, "pctVal")) < _TINY_PERCENT:
                self._sized.append(self._skipped[-1])
            return
        values.require("valUSD", text(holding, "valUSD"))
        fields["asset_class"], fields["segment"] = securities.class_and_segment(holding, fields, values)
        is_derivative = fields["asset_class"] == "derivative"
        fields |= securities.size(holding, is_derivative, values)
        fields |= securities.encumbrances(holding, fields["market_value"], values)
        if is_derivative:
            fields |= self._contract_fields(holding, fields["name"], own_rate)
        else:
            fields |= securities.debt_terms(holding, fields, 1.0 if currency in ("", DOLLAR) else rate, values)
            fields |= securities.repo_terms(holding, values)
        is_plain_cash = fields["asset_class"] == "cash" and "loan" not in fields and "pledged" not in fields
        if is_plain_cash and is_collateral(fields["name"]):
            fields["asset_class"] = "other"
        self._rows.add(fields | {"line": line, "asset_class": encode("asset_class", fields["asset_class"])})

    def _units_per_dollar(self, holding: Element, currency: str) -> float:
        """The holding's exchange rate, which the form lets a filer quote either way.

        A forward's own legs show which. A bond's price doesn't: 77 in euros is 90 if the rate is turned round.
        """
        rate = self._values.number(holding.find("currencyConditional"), "exchangeRt")
        if not rate > 0 or currency in ("", DOLLAR):
            return rate
        own_rate = forward_rate(holding, currency, self._values)
        if own_rate > 0:
            is_turned = abs(math.log(own_rate * rate)) < abs(math.log(own_rate / rate))
        elif currency in config("instruments")["worth_more_than_a_dollar"]:
            is_turned = rate > _NEAR_PARITY
        else:
            is_turned = rate < 1 / _NEAR_PARITY
        if is_turned:
            self._turned.add(currency)
        return 1 / rate if is_turned else rate

    def _contract_fields(self, holding: Element, title: str, own_rate: dict[str, float]) -> Fields:
        contract = read_contract(holding, self._values)
        exposure = contract.exposure
        self._exposures.append((self._rows.size, exposure, own_rate))
        if exposure.other_leg.currency == DOLLAR and not math.isnan(exposure.other_leg.amount):
            self._forward_rates.setdefault(exposure.currency, abs(exposure.size.amount / exposure.other_leg.amount))
        return {
            "name": _with_reference(title, contract.reference),
            "underlying": contract.underlying,
            "counterparty": contract.counterparty,
            "maturity": contract.maturity,
            "option": 1.0 if contract.is_option else math.nan,
            "future": float(holding.find("derivativeInfo/futrDeriv") is not None),
            "against": exposure.against,
            "coupon": exposure.coupon,
            "delta": exposure.delta,
            "option_type": exposure.option_type,
            "strike": exposure.strike,
            "duration": exposure.duration,
            "cleared": 1.0 if contract.is_listed else math.nan,
        } | ({"currency": exposure.currency} if exposure.currency else {})

    def _fact(self, kind: Scalar, tag: str, required: bool = True) -> Any:
        written, self._values.line = self._facts.get(tag, ("", 1))
        if required:
            self._values.require(tag, written)
        return self._values.parse(kind, tag, written, strict=True)

    def table(self) -> ReadTable:
        net_assets, as_of = self._fact(NUMBER, "netAssets"), self._fact(DATE, "repPdDate")
        if cash := self._fact(NUMBER, "cshNotRptdInCorD", required=False):
            names = {"id": "CASH", "name": "Cash outside the holdings", "line": self._values.line}
            self._rows.add(names | {"market_value": cash, "asset_class": encode("asset_class", "cash")})
        commitments = self._fact(NUMBER, "standByCommit", required=False)
        raise_problems(self._values.problems)
        if not self._rows.size:
            raise self._source.error("is a filing with no holdings" + (" that have a value" if self._skipped else ""))
        file, rows = self._source.name, self._rows.columns()
        table = ReadTable(file, rows, skipped=self._skipped, as_of=as_of, currency=DOLLAR, net_assets=net_assets)
        table.certain_size, table.name = True, self._facts.get("seriesName", ("",))[0] or None
        tags = _ALWAYS_READ | {field: tag for field, tag in _READ_IF_GIVEN.items() if field in rows}
        table.readings = [Reading(file, tag, field) for field, tag in tags.items()]
        table.rows_are_partial = table.pledges_are_lending = True
        table.sensitivities = [StatedSensitivity(*key, loss) for key, loss in self._stated.items()]
        table.notes += _sign_note(file, self._stated, rows)
        if self._turned:
            table.notes.append(f"{file}: exchange rates of {listing(sorted(self._turned))} are read as dollars a unit.")
        clean_labels(table)
        self._set_notionals(table)
        keep_apart(rows, rows.is_class("derivative") | rows.has("loan"))
        set_unvalued(table, self._sized, net_assets)
        table.notices += table.skip_warnings()
        warn_of_blanked(table, self._values.unreadable)
        if commitments and net_assets > 0:
            table.notices.append(_unfunded(file, commitments, commitments / net_assets))
        return table

    def _set_notionals(self, table: ReadTable) -> None:
        rows, incomplete = table.rows, []
        notionals = rows.numbers("notional")
        for row, exposure, own_rate in self._exposures:
            value = rows.data["market_value"][row]
            notionals[row], lacks = exposure.in_dollars(ChainMap(own_rate, self._per_dollar), value)
            if lacks:
                notionals[row], lacks = exposure.in_dollars(self._forward_rates, value)
            if lacks:
                name = table.label(row, ("name", "id", "issuer"))
                incomplete.append(Incomplete(lacks, name, int(rows.data["line"][row])))
        rows.data["notional"] = notionals
        warn_of_incomplete(table, incomplete)


def _with_reference(title: str, reference: str) -> str:
    """A title is often a mere code. Where only the name of what it is on shows how it moves, that is added."""
    telling = map(instrument_words, ("high_yield", "on_volatility"))
    is_needed = any(words.within(reference) and not words.within(title) for words in telling)
    return f"{reference} {title}".strip() if is_needed else title


def _unfunded(file: str, commitments: float, share: float) -> Notice:
    fact = (
        f"{file}: the fund has unfunded commitments of USD {amount(commitments)}, or {percent(share)} of net assets. "
        "They can be called in a crisis, and the filing doesn't say when, so they are no outflow here."
    )
    advice = f"List what may be called in a fund file, as in `payments: [{{day: 5, amount: {commitments:.0f}}}]`."
    return Notice("unfunded-commitments", fact, advice, weight=share)


def _sign_note(file: str, stated: dict[tuple[str, str], float], rows: Columns) -> list[str]:
    """The form leaves the sign open. A fund that only owns bonds can't gain from a rise, which shows what it means."""
    is_short = rows.is_bond & (rows.numbers("market_value") < 0)
    hedged = is_short | np.isin(rows.texts("underlying"), ("rates", "credit"))
    if sum(stated.values()) >= 0 or hedged.any():
        return []
    return [f"{file} states negative sensitivities, though it has no short bond: its filer seems to sign losses so."]
