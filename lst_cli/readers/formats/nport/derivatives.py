"""A derivative's terms: what it is on, which way, and how large.

Only the direct child of `derivativeInfo` is the fund's contract. An option nests the whole contract that it is on,
which gives the option its size and nothing else.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from lst_cli.readers.formats.nport import swaps
from lst_cli.readers.formats.nport.elements import Values, attribute, child, either, text
from lst_cli.readers.positions.contracts import NO_CURRENCY, NO_DIRECTION, NO_LEG, NO_NOTIONAL, NO_RATE

DOLLAR = "USD"
_UNDERLYINGS = {"DE": "equity", "DIR": "rates", "DCR": "credit", "DFE": "fx", "DCO": "commodity"}
_END_DATES = ("terminationDt", "settlementDt", "expDate", "expDt")
_SIDES = {"Long": 1.0, "Short": -1.0, "Purchased": 1.0, "Written": -1.0}
_OPTION = "optionSwaptionWarrantDeriv"
_SHARES_A_CONTRACT = 100


class Sum(NamedTuple):
    """An amount of one currency."""

    amount: float = math.nan
    currency: str = DOLLAR


class Exposure(NamedTuple):
    """A contract's signed size in its own currency. Its notional has to wait for all of the filing's exchange rates."""

    size: Sum = Sum()
    other_leg: Sum = Sum()  # of a currency forward, with the opposite sign
    currency: str = ""
    against: str = ""
    coupon: float = math.nan
    delta: float = math.nan
    lacks: str = ""

    def in_dollars(self, per_dollar: Mapping[str, float], value: float) -> tuple[float, str]:
        """The notional, or else what it lacks. The two legs of a forward add up to its value."""
        if self.lacks:
            return math.nan, self.lacks
        if self.size.currency in per_dollar:
            return self.size.amount / per_dollar[self.size.currency], ""
        other = self.other_leg.amount / per_dollar.get(self.other_leg.currency, math.nan)
        return value - other, NO_RATE if math.isnan(other) else ""


class Contract(NamedTuple):
    """What a holding says about its derivative."""

    underlying: str
    counterparty: str
    maturity: float
    is_option: bool
    exposure: Exposure


def read_contract(holding: Element, values: Values) -> Contract:
    """The contract of a holding that is a derivative."""
    underlying = _UNDERLYINGS.get(either(holding, "assetCat", "assetConditional"), "")
    contract = _only_child(holding.find("derivativeInfo"))
    if contract is None:
        return Contract(underlying, "", math.nan, False, Exposure(lacks=NO_NOTIONAL))
    if _exchanges_currencies(contract):
        underlying, exposure = "fx", _currency_forward(contract, values)
    elif contract.tag == _OPTION:
        exposure = _option(holding, contract, underlying, values)
    elif contract.tag == "swapDeriv":
        exposure = _swap(holding, contract, underlying, values)
    else:
        size = _stated_size(contract, values)
        exposure = _directed(size, _SIDES.get(text(contract, "payOffProf"), _side(holding, size)))
        # An "other" contract may state a delta. It goes into the size, since it doesn't make the contract an option.
        if 0 < (delta := abs(values.number(contract, "delta"))) < 1:
            exposure = exposure._replace(size=Sum(exposure.size.amount * delta, exposure.size.currency))
    if underlying == "fx" and not exposure.lacks and exposure.currency in ("", DOLLAR):
        exposure = Exposure(lacks=NO_CURRENCY)  # dollars against dollars would look like no risk at all
    end = next((tag for tag in _END_DATES if text(contract, tag)), _END_DATES[0])
    counterparty = text(contract.find("counterparties"), "counterpartyName")
    return Contract(underlying, counterparty, values.day(contract, end), contract.tag == _OPTION, exposure)


def _only_child(element: Element | None) -> Element | None:
    return None if element is None else next(iter(element), None)


def _exchanges_currencies(contract: Element) -> bool:
    return any(contract.find(tag) is not None for tag in ("curPur", "curSold", "amtCurPur", "amtCurSold"))


def _stated_size(contract: Element, values: Values) -> Sum:
    if (listed := child(contract, "notionalAmts", "notionalAmt")) is not None:
        return Sum(values.number(listed, "amt"), attribute(listed, "curCd") or DOLLAR)
    return Sum(values.number(contract, "notionalAmt", strict=True), text(contract, "curCd") or DOLLAR)


def _side(holding: Element, size: Sum) -> float:
    """The direction of a contract whose own terms give none."""
    return -1.0 if size.amount < 0 else _SIDES.get(text(holding, "payoffProfile"), math.nan)


def _directed(size: Sum, direction: float) -> Exposure:
    if not abs(size.amount) > 0:
        return Exposure(lacks=NO_NOTIONAL)
    if math.isnan(direction):
        return Exposure(lacks=NO_DIRECTION)
    return Exposure(Sum(direction * abs(size.amount), size.currency), currency=size.currency)


def _currency_forward(contract: Element, values: Values) -> Exposure:
    """It is stated in the leg that is not the dollar, and in the bought one if neither is."""
    bought = Sum(abs(values.number(contract, "amtCurPur")), text(contract, "curPur"))
    sold = Sum(-abs(values.number(contract, "amtCurSold")), text(contract, "curSold"))
    if not all(leg.currency and abs(leg.amount) > 0 for leg in (bought, sold)) or bought.currency == sold.currency:
        return Exposure(lacks=NO_LEG)
    own, other = (sold, bought) if bought.currency == DOLLAR else (bought, sold)
    return Exposure(own, other, own.currency, other.currency)


def _swap(holding: Element, swap: Element, underlying: str, values: Values) -> Exposure:
    size = _stated_size(swap, values)
    received, paid = swaps.swap_leg(swap, "Rec", values), swaps.swap_leg(swap, "Pmnt", values)
    if received is None or paid is None:
        return Exposure(lacks=NO_LEG)
    if underlying == "fx":
        if len({received.currency, paid.currency} - {""}) < 2:
            return Exposure(lacks=NO_CURRENCY)
        direction, own, other = (-1.0, paid, received) if received.currency == DOLLAR else (1.0, received, paid)
        return _directed(size, direction)._replace(currency=own.currency, against=other.currency)
    if underlying == "rates":
        terms = swaps.rates_swap(received, paid, text(holding, "title"))
    elif underlying == "credit":
        terms = swaps.credit_swap(received, paid, _reference_name(swap))
    else:
        side = _side(holding, size)
        terms = swaps.return_swap(received, paid, _reference_name(swap), side)
        if size.amount < 0:
            terms = swaps.SwapTerms(side)
    return _directed(size, terms.direction)._replace(coupon=terms.coupon)


def _reference_name(contract: Element) -> str:
    reference = _only_child(contract.find("descRefInstrmnt"))
    return text(reference, "indexName") or text(reference, "issueTitle") or text(reference, "issuerName")


def _option(holding: Element, option: Element, underlying: str, values: Values) -> Exposure:
    """Its notional is positive if it was bought, and its delta has the usual sign, whichever the filer gives it."""
    side = _SIDES.get(text(option, "writtenOrPur"), math.nan)
    delta = abs(values.number(option, "delta"))
    delta = delta if delta <= 1 else math.nan
    nested = _only_child(child(option, "descRefInstrmnt", "nestedDerivInfo"))
    if nested is not None and _exchanges_currencies(nested):
        forward = _currency_forward(nested, values)  # what the fund buys and sells if the option is exercised
        if forward.lacks:
            return forward
        delta *= math.copysign(1.0, forward.size.amount) * side
        size = forward.other_leg if forward.against == DOLLAR else forward.size
        return _directed(size, side)._replace(currency=forward.currency, against=forward.against, delta=delta)
    exposure = _directed(_option_size(holding, option, nested, underlying, values), side)
    delta *= {"Call": 1.0, "Put": -1.0}.get(text(option, "putOrCall"), math.nan)
    return exposure if exposure.lacks else exposure._replace(delta=delta)


def _option_size(holding: Element, option: Element, nested: Element | None, underlying: str, values: Values) -> Sum:
    """The principal, else the notional of what it is on, else the shares at the strike: no spot price is filed."""
    if abs(principal := values.number(option, "principalAmt")) > 0:
        return Sum(principal, text(option, "curCd") or DOLLAR)
    if nested is not None and abs(notional := values.number(nested, "notionalAmt")) > 0:
        return Sum(notional, text(nested, "curCd") or DOLLAR)
    if underlying not in ("equity", "commodity"):  # elsewhere the strike may be a rate
        return Sum()
    shares, contracts = abs(values.number(option, "shareNo")), abs(values.number(holding, "balance"))
    # Most filers give the shares of one contract, and some those of all.
    is_total = shares != _SHARES_A_CONTRACT and shares in (contracts, contracts * _SHARES_A_CONTRACT)
    strike = values.number(option, "exercisePrice")
    return Sum(shares * (1 if is_total else contracts) * strike, text(option, "exercisePriceCurCd") or DOLLAR)
