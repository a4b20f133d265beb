"""The SEC's Form N-MFP2 and N-MFP3: a money fund's holdings, its type, and the figures that it states of itself."""

import math
from collections import defaultdict
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from lst_cli.core.errors import raise_problems
from lst_cli.core.formatting import listing, quoted
from lst_cli.models.columns import encode
from lst_cli.models.money_market import SHADOW_PRICE, MoneyMarket
from lst_cli.models.scalars import DATE, FLAG, NUMBER, POSITIVE, Numeric, Scalar
from lst_cli.readers.formats.edgar import FilingRows, Values, stream_parts, text
from lst_cli.readers.positions.contracts import keep_apart, warn_of_blanked
from lst_cli.readers.positions.labels import clean_labels
from lst_cli.readers.source import Source
from lst_cli.readers.tables.table import Reading, ReadTable, StatedTotal

_FORMS = ("N-MFP2", "N-MFP3")
_HOLDING, _SERIES, _FLOW = "scheduleOfPortfolioSecuritiesInfo", "seriesLevelInfo", "dialyShareholderFlowReported"
_ONCE = ("reportDate", "nameOfSeries", _SERIES)
_NAV = "dailyNetAssetValuePerShareSeries"
_COUPON = Numeric(low=-100, high=100)  # in percent
# The first phrase that a holding's category has gives its class and segment.
_CATEGORIES = {
    "repurchase agreement": ("cash", "reverse_repo"),
    "time deposit": ("cash", ""),
    "investment company": ("cash", "money_fund"),
    "treasury debt": ("sovereign", "treasury"),
    "agency debt": ("sovereign", "agency"),
    "sovereign": ("sovereign", ""),
    "demand note": ("sovereign", "municipal"),
    "municipal": ("sovereign", "municipal"),
    "tender option": ("sovereign", "municipal"),
    "asset backed": ("securitized", ""),
    "": ("corporate", "money_market"),
}
_TAGS = {
    "name": "titleOfIssuer",
    "issuer": "nameOfIssuer",
    "cusip": "CUSIPMember",
    "isin": "ISINId",
    "market_value": "excludingValueOfAnySponsorSupport",
    "asset_class": "investmentCategory",
    "maturity": "finalLegalInvestmentMaturityDate",
    "put_date": "investmentMaturityDateWAL",
    "reset_date": "investmentMaturityDateWAM",
    "coupon": "coupon",
    "restricted": "illiquidSecurityFlag",
}


def read_nmfp(source: Source, form: str) -> ReadTable:
    """The filing's holdings, with the cash and the other assets that it reports outside them."""
    if form.removesuffix("/A") not in _FORMS:
        raise source.error(f"is a Form {quoted(form)}, and only {listing(_FORMS)} are read")
    filing = _MoneyFiling(source, has_coupons=not form.startswith("N-MFP2"))
    stream_parts(source, _HOLDING, (*_ONCE, _FLOW), filing.add)
    return filing.table()


class _MoneyFiling:
    """What has been read of a filing so far."""

    def __init__(self, source: Source, has_coupons: bool) -> None:
        self._source, self._has_coupons = source, has_coupons
        self._values, self._rows = Values(source.name), FilingRows()
        self._parts = {tag: (Element(tag), 1) for tag in _ONCE}  # each with its line
        self._flagged = {"daily": 0.0, "weekly": 0.0}  # the value that the filer calls liquid
        self._net_redemptions: dict[str, float] = defaultdict(float)  # by day, over all classes

    def add(self, part: Element, line: int) -> None:
        self._values.line = line
        if part.tag == _HOLDING:
            self._add_holding(part, line)
        elif part.tag == _FLOW:
            out, back = (self._read(part, f"dailyGross{side}") or 0.0 for side in ("Redemptions", "Subscriptions"))
            self._net_redemptions[text(part, "dailyShareHolderFlowDate")] += out - back
        else:
            self._parts[part.tag] = part, line

    def _read(self, part: Element | None, tag: str, kind: Scalar = NUMBER, required: bool = False) -> Any:
        """A child's value; None if it is blank. A fault in one that is required stops the run."""
        written = text(part, tag)
        if required:
            self._values.require(tag, written)
        return self._values.parse(kind, tag, written, strict=required)

    def _add_holding(self, holding: Element, line: int) -> None:
        category = text(holding, _TAGS["asset_class"]).casefold().replace("-", " ")
        asset_class, segment = next(kind for phrase, kind in _CATEGORIES.items() if phrase in category)
        value = self._read(holding, _TAGS["market_value"], required=True) or 0.0
        flags = {span: self._read(holding, f"{span}LiquidAssetSecurityFlag", FLAG) for span in self._flagged}
        for span, is_liquid in flags.items():
            self._flagged[span] += max(value, 0.0) if is_liquid else 0.0
        for tag in (_TAGS["asset_class"], _TAGS["maturity"]):
            self._values.require(tag, text(holding, tag))
        maturity, life, reset = (
            self._values.day(holding, _TAGS[field], strict=True) for field in ("maturity", "put_date", "reset_date")
        )
        resets = not math.isnan(reset) and reset != (maturity if math.isnan(life) else life)
        coupon = self._values.parse(_COUPON, "coupon", text(holding, "coupon").removesuffix("%"))
        if "no coupon" in category or (segment == "agency" and not self._has_coupons and flags["weekly"]):
            coupon = 0.0
        names = (text(holding, tag) for tag in ("CUSIPMember", "ISINId", "otherUniqueId", "nameOfIssuer"))
        self._rows.add(
            {field: text(holding, _TAGS[field]) for field in ("name", "issuer", "cusip", "isin")}
            | {
                "line": line,
                "id": next(filter(None, names), ""),
                "asset_class": encode("asset_class", asset_class),
                "segment": segment,
                "market_value": value,
                "maturity": maturity,
                "put_date": life if life < maturity else math.nan,
                "reset_date": reset if resets else math.nan,
                "floating": 1.0 if resets else math.nan,
                "coupon": math.nan if coupon is None else coupon / 100,
                "restricted": 1.0 if self._read(holding, _TAGS["restricted"], FLAG) else math.nan,
                "non_financial": 1.0 if "non financial" in category else math.nan,
            }
        )

    def table(self) -> ReadTable:
        file, values, securities = self._source.name, self._values, self._rows.size
        report_date, values.line = self._parts["reportDate"]
        values.require("reportDate", report_date.text)
        as_of = values.parse(DATE, "reportDate", report_date.text or "", strict=True)
        series, values.line = self._parts[_SERIES]
        net_assets = self._read(series, "netAssetOfSeries", POSITIVE, required=True)
        cash = self._add_balance(series, "cash", "CASH", "Cash", "cash")
        self._add_balance(series, "totalValueOtherAssets", "OTHER", "Other assets", "other")
        raise_problems(values.problems)
        if not self._rows.size:
            raise self._source.error("is a filing with no holdings")
        rows = self._rows.columns()
        table = ReadTable(file, rows, as_of=as_of, currency="USD", net_assets=net_assets, certain_size=True)
        table.name, table.rows_are_partial = self._parts["nameOfSeries"][0].text or None, True
        table.readings = [Reading(file, tag, field) for field, tag in _TAGS.items() if field in rows]
        table.money_market = self._terms(series)
        worth = rows.numbers("market_value")
        table.stated = self._stated(series, max(cash, 0.0), float(worth.clip(0).sum()), net_assets)
        total = self._read(series, "totalValuePortfolioSecurities")
        if total is not None:
            found = float(worth[:securities].sum())
            table.totals.append(StatedTotal("totalValuePortfolioSecurities", values.line, total, found, True))
        clean_labels(table)
        keep_apart(rows, np.ones(rows.size, bool))
        warn_of_blanked(table, values.unreadable)
        return table

    def _add_balance(self, series: Element, tag: str, position: str, name: str, asset_class: str) -> float:
        balance = self._values.parse(NUMBER, tag, text(series, tag), strict=True) or 0.0
        if balance:
            names = {"id": position, "name": name, "line": self._values.line}
            self._rows.add(names | {"market_value": balance, "asset_class": encode("asset_class", asset_class)})
        return balance

    def _terms(self, series: Element) -> MoneyMarket:
        categories = " ".join(part.text or "" for part in series.findall("moneyMarketFundCategory")).casefold()
        is_tax_exempt = "single state" in categories or "other tax exempt" in categories
        kind = "us-tax-exempt" if is_tax_exempt else "us-government"
        if "prime" in categories:
            kind = "us-prime"
        retail = any(self._read(series, tag, FLAG) for tag in ("fundRetailMoneyMarketFlag", "fundExemptRetailFlag"))
        latest = self._latest(series, _NAV, "dailyNetAssetValuePerShareDateSeries")
        market, stable = self._read(latest, _NAV) or 0.0, self._read(series, "stablePricePerShare") or 0.0
        shadow_price = self._values.parse(SHADOW_PRICE, _NAV, repr(market / stable)) if min(market, stable) > 0 else 1.0
        return MoneyMarket.model_construct(type=kind, retail=retail, shadow_price=shadow_price or 1.0)

    def _latest(self, series: Element, tag: str, date_tag: str) -> Element | None:
        """Of the days that a filing reports, the last. Among those without a date, the last in the file."""
        days = series.findall(tag)[::-1]
        return max(days, key=lambda day: np.nan_to_num(self._values.day(day, date_tag)), default=None)

    def _stated(self, series: Element, cash: float, assets: float, net_assets: float) -> dict[str, float]:
        number = self._values.number
        latest = self._latest(series, "liquidAssetsDetails", "totalLiquidAssetsNearPercentDate")
        return {
            "stated_wam": number(series, "averagePortfolioMaturity"),
            "stated_wal": number(series, "averageLifeMaturity"),
            "stated_daily": number(latest, "percentageDailyLiquidAssets"),
            "stated_weekly": number(latest, "percentageWeeklyLiquidAssets"),
            **{f"flagged_{span}": (value + cash) / (assets or math.nan) for span, value in self._flagged.items()},
            "worst_day": max(self._net_redemptions.values(), default=math.nan) / net_assets,
        }
