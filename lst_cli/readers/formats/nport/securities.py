"""One holding of a filing as position fields: its identity, size and class, and the terms of debt and repos."""

import math
import re
from typing import Any
from xml.etree.ElementTree import Element

from lst_cli.models.asset_classes import BOND_CLASSES
from lst_cli.models.identifiers import TBA_CUSIPS
from lst_cli.readers.formats.edgar import Values, attribute, child, either, text

Fields = dict[str, Any]

_CLASSES = (
    dict.fromkeys(("STIV", "RA"), "cash")
    | dict.fromkeys(("EC", "EP"), "equity")
    | dict.fromkeys(("DBT", "SN", "LON"), "corporate")
    | dict.fromkeys(("ABS-MBS", "ABS-ABCP", "ABS-APCP", "ABS-CBDO", "ABS-O"), "securitized")
    | dict.fromkeys(("DCO", "DCR", "DE", "DFE", "DIR", "DO"), "derivative")
)
_PUBLIC_SEGMENTS = {"UST": "treasury", "USGA": "agency", "USGSE": "agency", "MUN": "municipal", "NUSS": ""}
_TBA = re.compile(r"(?i)(?<![a-z])TBA(?![a-z])")
# Fannie Mae and Freddie Mac issue these to pass their credit risk on, and don't guarantee them.
_RISK_TRANSFER = re.compile(r"(?i)\bSTACR|Structured Agency Credit Risk|Connecticut Ave")
_MONEY_FUND = re.compile(r"(?i)money|\bmm(f|kt)?\b|cash|liquid|reserve|\bprime\b|\bgov|treas|obligations|\bstif\b")
_FROM_ONE_DOLLAR = 0.005  # the most by which a money fund's share strays
_FROM_PAR = 5  # the most by which the price of a note that resets does, per 100


def identity(holding: Element) -> Fields:
    """Its names and codes. The filer's own code is the id only where there is no public one."""
    codes = holding.find("identifiers")
    isin, ticker, own_code = (attribute(child(codes, tag), "value") for tag in ("isin", "ticker", "other"))
    cusip = text(holding, "cusip")
    return {
        "id": "" if isin or ticker or cusip.strip("0") else own_code,
        "name": text(holding, "title"),
        "issuer": text(holding, "name"),
        "cusip": cusip,
        "isin": isin,
        "ticker": ticker,
        "country": text(holding, "invCountry"),
        "currency": either(holding, "curCd", "currencyConditional"),
    }


def class_and_segment(holding: Element, fields: Fields, values: Values) -> tuple[str, str]:
    """From the categories of the asset and of its issuer, and for mortgage bonds from the title and the CUSIP."""
    asset, issuer = either(holding, "assetCat", "assetConditional"), either(holding, "issuerCat", "issuerConditional")
    asset_class = _CLASSES.get(asset, "other" if holding.find("derivativeInfo") is None else "derivative")
    matures = bool(text(holding.find("debtSec"), "maturityDt"))
    if asset_class == "derivative":
        return asset_class, ""
    if asset == "RA" or holding.find("repurchaseAgrmt") is not None:
        return "cash", ""
    if (asset, issuer) == ("STIV", "RF") and (not matures or text(holding, "units") == "NS"):
        return "cash", ""  # shares of a money-market fund, whatever date they are filed with
    if asset == "LON":
        return "corporate", "loan"
    if asset == "RE" and issuer not in ("RF", "PF") and not matures and not (fields["ticker"] or fields["isin"]):
        return "other", "property"
    if issuer == "RF" and (not matures or asset == "EC") and _is_money_fund(holding, fields, values):
        return "cash", ""
    if issuer in ("RF", "PF") and not matures:
        return "fund", "private" if issuer == "PF" else ""
    is_paper = asset == "STIV" and matures
    if asset_class not in BOND_CLASSES and not is_paper:
        return asset_class, ""
    if _RISK_TRANSFER.search(f"{fields['name']} {fields['issuer']}"):
        return "securitized", ""
    if asset == "ABS-MBS" and _is_tba(fields):
        return "securitized", "tba"
    segment = _PUBLIC_SEGMENTS.get(issuer, "")
    if asset_class == "securitized":
        if segment != "agency":
            return asset_class, ""
        return asset_class, "agency_mbs" if asset == "ABS-MBS" else "agency"
    paper = "money_market" if is_paper else ""
    if issuer in _PUBLIC_SEGMENTS:
        return "sovereign", segment or paper
    return "corporate", "convertible" if _converts(holding, values) else paper


def _is_money_fund(holding: Element, fields: Fields, values: Values) -> bool:
    """Whether a fund's name says so, and its shares are worth a dollar each."""
    value, shares = values.number(holding, "valUSD"), values.number(holding, "balance")
    at_one_dollar = math.isclose(value, shares, rel_tol=_FROM_ONE_DOLLAR)
    return at_one_dollar and bool(_MONEY_FUND.search(f"{fields['name']} {fields['issuer']}"))


def _converts(holding: Element, values: Values) -> bool:
    """Whether debt has any of the terms of Item C.9.f. To answer them all with N or N/A is to give none."""
    debt = holding.find("debtSec")
    share = child(debt, "dbtSecRefInstruments", "dbtSecRefInstrument")
    return (
        "Y" in (text(debt, "isMandatoryConvrtbl"), text(debt, "isContngtConvrtbl"))
        or bool(text(share, "name") or text(share, "title"))
        or values.number(child(debt, "currencyInfos", "currencyInfo"), "convRatio") > 0
        or values.number(debt, "delta") > 0
    )


def _is_tba(fields: Fields) -> bool:
    cusip = fields["cusip"].strip("0") and fields["cusip"]
    return bool(_TBA.search(fields["name"])) or (cusip or fields["isin"][2:]).upper().startswith(TBA_CUSIPS)


def size(holding: Element, is_derivative: bool, values: Values) -> Fields:
    """Its value and its units. Shorts and borrowing are negative, however the filer signs them."""
    value, balance = values.number(holding, "valUSD", strict=True), values.number(holding, "balance", strict=True)
    if not is_derivative and (text(holding, "payoffProfile") == "Short" or _borrows(holding)):
        value, balance = -abs(value), -abs(balance)
    units = text(holding, "units")
    return {
        "market_value": value,
        "quantity": balance if units in ("NS", "NC") else math.nan,
        "face_value": balance if units == "PA" else math.nan,
    }


def debt_terms(holding: Element, fields: Fields, per_dollar: float, values: Values) -> Fields:
    """Its maturity, coupon and price per 100 of face value. `per_dollar` is the rate of its own currency."""
    debt = holding.find("debtSec")
    if debt is None:
        return {"floating": 1.0} if fields["segment"] == "loan" else {}
    if fields["asset_class"] == "cash":  # a money-market fund's average maturity is no date of repayment
        return {}
    price = 100 * fields["market_value"] * per_dollar / (fields["face_value"] or math.nan)
    coupon = values.number(debt, "annualizedRt") / 100
    delta = values.number(debt, "delta") if fields["segment"] == "convertible" else math.nan
    return {
        "maturity": values.day(debt, "maturityDt", strict=True),
        "coupon": coupon if abs(coupon) <= 1 else math.nan,
        "floating": float(_floats(text(debt, "couponKind"), fields["segment"], price)),
        "price": price if price > 0 else math.nan,
        "delta": delta if 0 < delta <= 1 else math.nan,
    }


def _floats(coupon_kind: str, segment: str, price: float) -> bool:
    """`Variable` is also filed for step-ups and for the average rate of a mortgage pool, which drift far from par."""
    if segment == "loan":
        return coupon_kind != "Fixed"
    is_far_from_par = price > 0 and abs(price - 100) > _FROM_PAR
    return coupon_kind == "Floating" or (coupon_kind == "Variable" and not is_far_from_par)


def repo_terms(holding: Element, values: Values) -> Fields:
    """A repo is cash that is lent, or borrowed, until its maturity."""
    repo = holding.find("repurchaseAgrmt")
    if repo is None:
        return {}
    dealer = child(repo, "notClearedCentCparty", "counterpartyInfos", "counterpartyInfo")
    return {
        "maturity": values.day(repo, "maturityDt", strict=True),
        "counterparty": attribute(repo.find("clearedCentCparty"), "centralCounterparty") or attribute(dealer, "name"),
        "loan": float(_borrows(holding)),
    }


def _borrows(holding: Element) -> bool:
    return text(holding.find("repurchaseAgrmt"), "transCat").lower().startswith("reverse")


def encumbrances(holding: Element, value: float, values: Values) -> Fields:
    """Whether it can be sold freely, and the share of it that is collateral for lent securities, and so owed back."""
    fields: Fields = {}
    # On its own, `isRestrictedSec` marks Rule 144A bonds, which institutions trade freely.
    unquoted = text(holding, "isRestrictedSec") == "Y" and text(holding, "fairValLevel") == "3"
    in_default = text(holding.find("debtSec"), "isDefault") == "Y"
    is_private = either(holding, "issuerCat", "issuerConditional") == "PF"
    if unquoted or in_default or is_private or _mostly_illiquid(holding, values):
        fields["restricted"] = 1.0
    lending = holding.find("securityLending")
    collateral = (
        values.number(child(lending, "cashCollateralCondition"), "cashCollateralVal"),
        values.number(child(lending, "nonCashCollateralCondition"), "nonCashCollateralVal"),
    )
    owed = sum(abs(amount) for amount in collateral if not math.isnan(amount))
    if owed > 0 and value > 0:
        fields["pledged"] = min(owed / value, 1.0)
    return fields


def _mostly_illiquid(holding: Element, values: Values) -> bool:
    """Whether the filer's own classification under Rule 22e-4 has over half of it as illiquid."""
    split = holding.find("fundCats")
    if split is None:
        return text(holding, "fundCat") == "ILI"
    parts = [(attribute(part, "category"), values.number(part, "pct")) for part in split.findall("fundCat")]
    if len(parts) == 1 and math.isnan(parts[0][1]):
        return parts[0][0] == "ILI"
    whole = 1 if round(sum(share for _, share in parts), 2) == 1 else 100
    return sum(share for category, share in parts if category == "ILI") > whole / 2
