"""An SEC Form N-PORT filing as holdings, read as a stream."""

import math
from array import array
from typing import Any

import numpy as np

from lst_cli.core.errors import MAX_PROBLEMS, Problem, raise_problems
from lst_cli.core.word_lists import config
from lst_cli.models.columns import Columns, day_number, text_array
from lst_cli.models.position import MAX_POSITIONS
from lst_cli.models.scalars import DATE, NUMBER, Scalar
from lst_cli.readers.classes import class_code, settle_classes
from lst_cli.readers.formats.markup import parse_xml
from lst_cli.readers.labels import clean_labels
from lst_cli.readers.source import Source
from lst_cli.readers.tables.table import Reading, ReadTable

_TOO_MANY = f"has more than the limit of {MAX_POSITIONS:,} positions"
_FUND_FACTS = ("seriesName", "repPdDate", "netAssets", "cshNotRptdInCorD")
_UNDERLYING = ("descRefInstrmnt", "repurchaseCollaterals", "dbtSecRefInstruments")
_TEXTS = {
    "name": "title",
    "issuer": "name",
    "cusip": "cusip",
    "isin": "isin",
    "ticker": "ticker",
    "country": "invCountry",
    "currency": "curCd",
}
_NUMBERS = {
    "market_value": "valUSD",
    "quantity": "balance",
    "face_value": "balance",
    "notional": "notionalAmt",
    "maturity": "maturityDt",
    "asset_class": "assetCat",
}


def read_nport(source: Source) -> ReadTable:
    """The filing's holdings, and the cash that it reports outside them."""
    with source.open() as stream:  # counting is far quicker than parsing
        if sum(chunk.count(b"invstOrSec>") for chunk in iter(lambda: stream.read(1 << 26), b"")) > 2 * MAX_POSITIONS:
            raise source.error(_TOO_MANY)
    filing = _Filing(source)
    parse_xml(source, filing.start, filing.end)
    return filing.table()


class _Filing:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._path: list[str] = []
        self._facts: dict[str, tuple[str, int]] = {}
        self._holding: dict[str, str] | None = None
        self._texts: dict[str, list[str]] = {field: [] for field in ("id", *_TEXTS)}
        self._numbers = {field: array("d") for field in ("line", *_NUMBERS)}
        self._problems: list[Problem] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._path and tag != "edgarSubmission":
            raise self._source.error(f"is XML with the root <{tag}>, not an N-PORT filing", hint="Save it as CSV.")
        self._path.append(tag)
        if tag == "invstOrSec":
            self._holding = {}
        elif attributes and self._holding is not None and self._is_own():
            if "value" in attributes:
                self._holding.setdefault(tag, attributes["value"])
            elif tag.endswith("Conditional") or tag == "otherRecDesc":
                self._holding |= {tag: "", **attributes} | self._holding

    def end(self, tag: str, text: str, line: int) -> None:
        if tag == "invstOrSec" and self._holding is not None:
            self._add(self._holding, line)
            self._holding = None
        elif self._holding is None:
            if tag in _FUND_FACTS:
                self._facts[tag] = text, line
        elif text not in ("", "N/A") and self._is_own():
            in_derivative = tag == "curCd" and "derivativeInfo" in self._path
            self._holding.setdefault("notionalCur" if in_derivative else tag, text)
        self._path.pop()

    def _is_own(self) -> bool:
        """Whether the open element describes the holding, and not something that it refers to."""
        return not any(tag in self._path for tag in _UNDERLYING)

    def _parse(self, kind: Scalar, tag: str, text: str | None, line: int, required: bool = False) -> Any:
        try:
            if text is None and required:
                raise ValueError("is missing")
            return math.nan if text is None else kind.parse(text)
        except ValueError as error:
            self._problems.append(Problem(str(error), self._source.name, line, tag))
            if len(self._problems) > MAX_PROBLEMS:
                raise_problems(self._problems)
            return math.nan

    def _add(self, holding: dict[str, str], line: int) -> None:
        if len(self._numbers["line"]) == MAX_POSITIONS:
            raise self._source.error(_TOO_MANY)
        codes = config("classes")["nport"]
        label = codes["assets"].get(holding.get("assetCat"), "other")
        label = codes["issuers"].get(holding.get("issuerCat"), label) if label == "bond" else label
        value = self._parse(NUMBER, "valUSD", holding.get("valUSD"), line, required=True)
        balance = self._parse(NUMBER, "balance", holding.get("balance"), line)
        if holding.get("payoffProfile") == "Short" and label != "derivative":
            value, balance = -abs(value), -abs(balance)
        maturity = self._parse(DATE, "maturityDt", holding.get("maturityDt"), line)
        numbers = {
            "line": line,
            "market_value": value,
            "quantity": balance if holding.get("units") in ("NS", "NC") else math.nan,
            "face_value": balance if holding.get("units") == "PA" else math.nan,
            "notional": self._notional(holding, line),
            "maturity": maturity if isinstance(maturity, float) else day_number(maturity),
            "asset_class": class_code(label),
        }
        for field, number in numbers.items():
            self._numbers[field].append(number)
        texts = {field: holding.get(tag, "").replace("N/A", "") for field, tag in _TEXTS.items()}
        has_code = texts["isin"] or texts["ticker"] or texts["cusip"].strip("0")
        texts["id"] = "" if has_code or holding.get("other") == "N/A" else holding.get("other", "")
        for field, text in texts.items():
            self._texts[field].append(text)

    def _notional(self, holding: dict[str, str], line: int) -> float:
        """In dollars and signed, where the filing gives the direction: futures, and swaps that receive equity."""
        receives_equity = holding.get("assetCat") == "DE" and "otherRecDesc" in holding
        sign = {"Long": 1, "Short": -1}.get(holding.get("payOffProf", ""), 1 if receives_equity else math.nan)
        notional = abs(self._parse(NUMBER, "notionalAmt", holding.get("notionalAmt"), line))
        currency = holding.get("notionalCur", "USD")
        if currency != "USD":
            rate = holding.get("exchangeRt", "N/A") if currency == holding.get("curCd") else "N/A"
            notional /= self._parse(NUMBER, "exchangeRt", None if rate == "N/A" else rate, line) or math.nan
        return float(sign * notional)

    def _fact(self, kind: Scalar, tag: str, required: bool = True) -> Any:
        text, line = self._facts.get(tag, (None, 1))
        return self._parse(kind, tag, text, line, required)

    def table(self) -> ReadTable:
        name = self._source.name
        net_assets, as_of = self._fact(NUMBER, "netAssets"), self._fact(DATE, "repPdDate")
        if abs(cash := self._fact(NUMBER, "cshNotRptdInCorD", required=False)) > 0:
            balance = {"valUSD": repr(cash), "assetCat": "STIV", "other": "CASH", "title": "Cash outside the holdings"}
            self._add(balance, self._facts["cshNotRptdInCorD"][1])
        raise_problems(self._problems)
        if not self._texts["id"]:
            raise self._source.error("is a filing with no holdings")
        data: dict[str, Any] = {field: np.array(values) for field, values in self._numbers.items()}
        rows = Columns(
            len(self._texts["id"]), data | {field: text_array(cells) for field, cells in self._texts.items()}
        )
        readings = [Reading(name, tag, field) for field, tag in (_TEXTS | _NUMBERS).items()]
        fund_name = self._facts.get("seriesName", ("N/A",))[0]
        table = ReadTable(name, rows, readings, as_of=as_of, currency="USD", net_assets=net_assets, certain_size=True)
        table.name = None if fund_name == "N/A" else fund_name
        clean_labels(table)
        settle_classes(rows)
        return table
