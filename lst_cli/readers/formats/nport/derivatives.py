"""A derivative's terms: what it is on, which way, and how large.

Only the direct child of `derivativeInfo` is the fund's contract. An option nests the whole contract that it is on,
which gives the option its size, its currencies and a swaption its duration.
"""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from lst_cli.core.arrays import CALENDAR_YEAR
from lst_cli.readers.formats.edgar import Values, attribute, child, either, text
from lst_cli.readers.positions.contracts import INFLATION, NO_CURRENCY, NO_DIRECTION, NO_LEG, NO_NOTIONAL, NO_RATE

DOLLAR = "USD"
_UNDERLYINGS = {"DE": "equity", "DIR": "rates", "DCR": "credit", "DFE": "fx", "DCO": "commodity"}
_END_DATES = ("terminationDt", "settlementDt", "expDate", "expDt")
_SIDES = {"Long": 1.0, "Short": -1.0, "Purchased": 1.0, "Written": -1.0}
_OPTION = "optionSwaptionWarrantDeriv"
_SHARES_A_CONTRACT = 100
_USUAL_RATE, _HIGHEST_RATE = 0.04, 0.3  # for a swaption whose strike is no rate
_RETURN = re.compile(
    r"(?i)return|performance|appreciation|depreciation|gain|equity|underlying|reference (asset|entity)"
)
_FINANCING = re.compile(
    r"(?i)financing|funding|interest|overnight|fed(eral)?[ _-]?(funds?|l01|eff)|t-?bill|treasury bill|\brate\b"
    r"|sofr|obfr|ibor|estr|eonia|sonia|saron|tona|corra|cdor|bbsw|\bcdi\b"
    r"|fedef|effr|\bprime\b|\b(us|eur)00\d+m|spread|\bfees?\b|per annum|basis points?|\d ?(%|bps?\b)"
)
_ASSET = re.compile(r"(?i)index|basket|shares|stock|\betf\b|s&p|nasdaq|msci|russell|ftse|stoxx|dow jones|nikkei|topix")
_SELLS = re.compile(r"(?i)(sell|sold|sale of)\w* protection|protection (sold|seller)")
_BUYS = re.compile(r"(?i)(buy|bought|purchase)\w* protection|protection (bought|purchased|buyer)")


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
    option_type: str = ""
    strike: float = math.nan
    duration: float = math.nan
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
    is_listed: bool = False  # a future, or an option on one
    reference: str = ""  # the name of what it is on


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
        delta = abs(values.number(contract, "delta"))
        if 0 < delta < 1:
            exposure = exposure._replace(size=Sum(exposure.size.amount * delta, exposure.size.currency))
    if underlying == "fx" and not exposure.lacks and exposure.currency in ("", DOLLAR):
        exposure = Exposure(lacks=NO_CURRENCY)  # dollars against dollars would look like no risk at all
    end = next((tag for tag in _END_DATES if text(contract, tag)), _END_DATES[0])
    counterparty = text(contract.find("counterparties"), "counterpartyName")
    is_option, is_listed = contract.tag == _OPTION, next(contract.iter("futrDeriv"), None) is not None
    maturity, reference = values.day(contract, end), _reference_name(contract)
    return Contract(underlying, counterparty, maturity, is_option, exposure, is_listed, reference)


def forward_rate(holding: Element, currency: str, values: Values) -> float:
    """The units of `currency` that a forward exchanges for a dollar; NaN for any other holding."""
    contract = _only_child(holding.find("derivativeInfo"))
    if contract is None or {text(contract, "curPur"), text(contract, "curSold")} != {currency, DOLLAR}:
        return math.nan
    forward = _currency_forward(contract, values)
    return abs(forward.size.amount / forward.other_leg.amount)


def _only_child(element: Element | None) -> Element | None:
    return None if element is None else next(iter(element), None)


def _exchanges_currencies(contract: Element) -> bool:
    return any(contract.find(tag) is not None for tag in ("curPur", "curSold", "amtCurPur", "amtCurSold"))


def _stated_size(contract: Element, values: Values) -> Sum:
    listed = child(contract, "notionalAmts", "notionalAmt")
    if listed is not None:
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
    received, paid = _swap_leg(swap, "Rec", values), _swap_leg(swap, "Pmnt", values)
    if received is None or paid is None:
        return Exposure(lacks=NO_LEG)
    if underlying == "fx":
        if len({received.currency, paid.currency} - {""}) < 2:
            return Exposure(lacks=NO_CURRENCY)
        direction, own, other = (-1.0, paid, received) if received.currency == DOLLAR else (1.0, received, paid)
        return _directed(size, direction)._replace(currency=own.currency, against=other.currency)
    if underlying == "rates":
        terms = _rates_swap(received, paid, text(holding, "title"))
    elif underlying == "credit":
        terms = _credit_swap(received, paid, _reference_name(swap))
    else:
        side = _side(holding, size)
        terms = _return_swap(received, paid, _reference_name(swap), side)
        if size.amount < 0:
            terms = _SwapTerms(side)
    return _directed(size, terms.direction)._replace(coupon=terms.coupon)


class _SwapLeg(NamedTuple):
    """One side of a swap."""

    kind: str  # fixed, floating or other
    words: str  # its index, or its description
    currency: str
    rate: float  # a fixed leg's, as a fraction


class _SwapTerms(NamedTuple):
    """`direction` is 1 for long, -1 for short, and NaN if the legs don't say."""

    direction: float
    coupon: float = math.nan


def _swap_leg(swap: Element, side: str, values: Values) -> _SwapLeg | None:
    """The leg that is received (`Rec`) or paid (`Pmnt`)."""
    for kind in ("fixed", "floating", "other"):
        leg = swap.find(f"{kind}{side}Desc")
        if leg is not None:
            words = attribute(leg, "floatingRtIndex") or text(swap, leg.tag)
            return _SwapLeg(kind, words, attribute(leg, "curCd"), values.number(leg, "fixedRt") / 100)
    return None


def _rates_swap(received: _SwapLeg, paid: _SwapLeg, title: str) -> _SwapTerms:
    """Receiving fixed is long. Only a swap of fixed for floating in one currency has a coupon, and so a duration."""
    kinds = {received.kind, paid.kind}
    if kinds == {"floating", "other"}:
        return _return_swap(received, paid, "")
    if len(kinds) == 1:  # a basis swap is neither long nor short: its notional only says how much is unshocked
        return _SwapTerms(math.nan if kinds == {"other"} else 1.0)
    direction, fixed = (1.0, received) if received.kind == "fixed" else (-1.0, paid)
    in_one_currency = len({received.currency, paid.currency} - {""}) <= 1
    is_plain = "floating" in kinds or bool(_FINANCING.search(f"{received.words} {paid.words}"))
    if is_plain and in_one_currency and not INFLATION.search(f"{title} {received.words} {paid.words}"):
        return _SwapTerms(direction, fixed.rate)
    return _SwapTerms(direction)


def _credit_swap(received: _SwapLeg, paid: _SwapLeg, reference: str) -> _SwapTerms:
    """Receiving the fixed premium is selling protection, which is long. Some filers fix the other leg at 0."""
    fixed = [(sign, leg) for sign, leg in ((1.0, received), (-1.0, paid)) if leg.kind == "fixed"]
    if len(fixed) == 2:
        fixed = [(sign, leg) for sign, leg in fixed if abs(leg.rate) > 0]
    if len(fixed) == 1:
        return _SwapTerms(fixed[0][0], abs(fixed[0][1].rate))
    words = f"{received.words} {paid.words}"
    sells, buys = bool(_SELLS.search(words)), bool(_BUYS.search(words))
    if sells != buys:
        return _SwapTerms(1.0 if sells else -1.0)
    if "floating" in (received.kind, paid.kind) and _RETURN.search(words):
        return _return_swap(received, paid, reference)
    return _SwapTerms(math.nan)


def _return_swap(received: _SwapLeg, paid: _SwapLeg, reference: str, stated: float = math.nan) -> _SwapTerms:
    """Long if the leg that looks more like the return of `reference`, and less like interest, is received.

    Where the legs' words don't tell them apart, two weaker signs count, and cancel if they disagree: the holding's
    `stated` side, and a leg that is filed as "other". That alone can mislead, since filers put the return under
    "floating" too.
    """
    ahead: float = _likeness(received, reference) - _likeness(paid, reference)
    if not ahead:
        ahead = _is_described_as_other(received, paid) - _is_described_as_other(paid, received)
        ahead += 0 if math.isnan(stated) else stated
    return _SwapTerms(math.copysign(1.0, ahead) if ahead else math.nan)


def _likeness(leg: _SwapLeg, reference: str) -> int:
    """From -2 for plain interest to 2 for words that name the return."""
    names_it = bool(_RETURN.search(leg.words)) or (bool(reference) and reference.casefold() in leg.words.casefold())
    is_interest = leg.kind == "fixed" or bool(_FINANCING.search(leg.words))
    if names_it:
        return 1 if is_interest else 2
    return -2 if is_interest else int(bool(_ASSET.search(leg.words)))


def _is_described_as_other(leg: _SwapLeg, opposite: _SwapLeg) -> bool:
    return leg.kind == "other" and (bool(leg.words) or not opposite.words)


def _reference_name(contract: Element) -> str:
    reference = _only_child(contract.find("descRefInstrmnt"))
    return text(reference, "indexName") or text(reference, "issueTitle") or text(reference, "issuerName")


def _option(holding: Element, option: Element, underlying: str, values: Values) -> Exposure:
    """Its notional is positive if it was bought, and its delta has the usual sign, whichever the filer gives it."""
    side = _SIDES.get(text(option, "writtenOrPur"), math.nan)
    sign = {"Call": 1.0, "Put": -1.0}.get(text(option, "putOrCall"), math.nan)
    strike = values.number(option, "exercisePrice")
    nested = _only_child(child(option, "descRefInstrmnt", "nestedDerivInfo"))
    if nested is not None and _exchanges_currencies(nested):
        forward = _currency_forward(nested, values)
        if forward.lacks:
            return forward
        size = forward.other_leg if forward.against == DOLLAR else forward.size
        exposure = _directed(size, side)._replace(currency=forward.currency, against=forward.against)
        sign = _sign_on_currency(forward, strike, sign, side)
    else:
        exposure = _directed(_option_size(holding, option, nested, underlying, values), side)
    if exposure.lacks:
        return exposure
    if underlying in ("equity", "commodity") and strike > 0:
        exposure = exposure._replace(strike=strike)
    if underlying == "rates" and nested is not None and nested.tag == "swapDeriv":
        years = (values.day(nested, "terminationDt") - values.day(option, "expDt")) / CALENDAR_YEAR
        exposure = exposure._replace(duration=_par_duration(strike / 100, years))
    delta = abs(values.number(option, "delta"))
    option_type = {1.0: "call", -1.0: "put"}.get(sign, "")
    return exposure._replace(delta=sign * delta if delta <= 1 else math.nan, option_type=option_type)


def _sign_on_currency(forward: Exposure, strike: float, filed: float, side: float) -> float:
    """1 for a call on the forward's `currency`, and -1 for a put.

    What is `filed` is on the currency whose price the strike is. Without those, the legs are taken as what the fund
    buys and sells on exercise, though filers often write them the other way round.
    """
    if not strike > 0 or math.isnan(filed):
        return math.copysign(1.0, forward.size.amount) * side
    price = abs(forward.other_leg.amount / forward.size.amount)
    off, off_if_turned = abs(math.log(price / strike)), abs(math.log(price * strike))
    is_its_price = off < off_if_turned or (off == off_if_turned and forward.size.amount < 0)
    return filed if is_its_price else -filed


def _par_duration(rate: float, years: float) -> float:
    """That of a swap which pays twice a year."""
    rate = rate if 0 < rate < _HIGHEST_RATE else _USUAL_RATE
    return (1 - (1 + rate / 2) ** (-2 * years)) / rate if years > 0 else math.nan


def _option_size(holding: Element, option: Element, nested: Element | None, underlying: str, values: Values) -> Sum:
    """The principal, else the notional of what it is on, else the shares at the strike: no spot price is filed."""
    for contract, tag in ((option, "principalAmt"), (nested, "notionalAmt")):
        size = values.number(contract, tag)
        if abs(size) > 0:
            return Sum(size, text(contract, "curCd") or DOLLAR)
    if underlying not in ("equity", "commodity"):  # elsewhere the strike may be a rate
        return Sum()
    shares, contracts = abs(values.number(option, "shareNo")), abs(values.number(holding, "balance"))
    # Most filers give the shares of one contract, and some those of all.
    is_total = shares != _SHARES_A_CONTRACT and shares in (contracts, contracts * _SHARES_A_CONTRACT)
    strike = values.number(option, "exercisePrice")
    return Sum(shares * (1 if is_total else contracts) * strike, text(option, "exercisePriceCurCd") or DOLLAR)
