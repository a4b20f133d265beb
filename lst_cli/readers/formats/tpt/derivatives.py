"""A derivative's terms, from its one row or its legs. The sign of the exposure (field 28) is its direction."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lst_cli.readers.positions.contracts import INFLATION, NO_CURRENCY, NO_DIRECTION, NO_LEG, NO_NOTIONAL

_UNDERLYINGS = (
    dict.fromkeys(("A1", "B1", "C1", "D4"), "equity")
    | dict.fromkeys(("A2", "B2", "C2", "B6", "C6", "D1", "E1"), "rates")
    | dict.fromkeys(("A3", "B3", "C3", "D2", "E2"), "fx")
    | dict.fromkeys(("A5", "B5", "C5"), "commodity")
)
_CROSS_CURRENCY = "D3"
ONE_CURRENCY = "field 71 gives no other currency, so a positive exposure is read as long the quotation currency"
BOTH_POSITIVE = "both legs have a positive exposure, which is read as receiving the fixed rate"
_DELTAS = {"CAL": 1.0, "PUT": -1.0, "B": 1.0, "C": -1.0}


class TemplateLeg(NamedTuple):
    """One row of a derivative."""

    row: int
    category: str
    value: float
    exposure: float
    currency: str
    rate_type: str
    rate_index: str
    coupon: float
    duration: float
    call_or_put: str
    delta: float
    underlying_category: str
    underlying_currency: str
    name: str
    is_part: bool  # whether its grouping code says that there are other legs

    @property
    def floats(self) -> bool:
        """Whether it pays a floating rate."""
        return self.rate_type.startswith(("FL", "VAR")) or (not self.rate_type and bool(self.rate_index))

    @property
    def is_fixed(self) -> bool:
        """Whether it pays a fixed rate."""
        return self.rate_type.startswith("FIX")


class ContractTerms(NamedTuple):
    """A contract's position fields. Those not listed here are the `main` leg's."""

    main: TemplateLeg
    underlying: str = ""
    notional: float = math.nan
    against: str = ""
    currency: str = ""
    coupon: float = math.nan
    duration: float = math.nan
    delta: float = math.nan
    option: float = math.nan
    lacks: str = ""
    doubt: str = ""  # why its direction may be the other one


def contract_terms(legs: Sequence[TemplateLeg], home: str) -> ContractTerms:
    """The terms of the contract that these legs make up. `home` is the portfolio's currency."""
    underlying, category = _underlying(legs), legs[0].category
    is_option = category[:1] in ("B", "C")
    if underlying == "fx":
        terms = _currency_contract(legs, home, is_option)
    elif category[:1] == "D" or len(legs) > 1:
        terms = _swap(legs, underlying, is_option)
    else:
        terms = _of_leg(legs[0], underlying, is_option)
    terms = terms._replace(underlying=underlying)
    return _as_option(terms, legs) if is_option else terms


def _underlying(legs: Sequence[TemplateLeg]) -> str:
    """By the CIC. Where that doesn't say, by what the legs plainly show."""
    first = legs[0]
    if any(leg.category[:1] == "F" for leg in legs):
        return "credit"
    if any(leg.category == "D4" for leg in legs):  # its other leg may be classed as an interest-rate swap
        return "equity"
    if first.category in _UNDERLYINGS or first.category == _CROSS_CURRENCY:
        return _UNDERLYINGS.get(first.category, "")
    if any(leg.underlying_category[:1] == "3" for leg in legs):
        return "equity"
    currencies = {leg.currency for leg in legs}
    if first.category in ("A", "B", "C", "E") and len(currencies) == 2:
        return "fx"
    if first.category == "D" and any(leg.is_fixed for leg in legs) and any(leg.floats for leg in legs):
        return "rates"
    return "rates" if first.category in ("A", "B", "C") and first.underlying_category[:1] == "1" else ""


def _of_leg(leg: TemplateLeg, underlying: str, is_option: bool) -> ContractTerms:
    """An exposure or a duration of 0 is one that was not worked out, though an option's exposure can be 0."""
    duration = (abs(leg.duration) or math.nan) if underlying in ("rates", "credit") else math.nan
    coupon = abs(leg.coupon) if underlying == "credit" and not is_option else math.nan
    if math.isnan(leg.exposure) or (leg.exposure == 0 and not is_option):
        return ContractTerms(leg, coupon=coupon, duration=duration, lacks=NO_NOTIONAL)
    return ContractTerms(leg, notional=leg.exposure, coupon=coupon, duration=duration)


def _swap(legs: Sequence[TemplateLeg], underlying: str, is_option: bool) -> ContractTerms:
    """The leg that bears the risk gives the terms: the fixed one, or on a return swap the one that pays no interest."""
    first = legs[0]
    if len(legs) == 1 and (first.is_part or (underlying == "rates" and first.floats)):
        return ContractTerms(first, lacks=NO_LEG)
    in_one_currency = len({leg.currency for leg in legs} - {""}) <= 1
    on_inflation = any(INFLATION.search(f"{leg.rate_type} {leg.rate_index} {leg.name}") for leg in legs)
    is_plain = in_one_currency and not on_inflation
    main = _main_legs(legs, underlying)
    is_basis = len(legs) > 1 and all(leg.floats for leg in legs)
    if not underlying or (underlying == "rates" and (is_basis or not is_plain)):
        # No duration fits it. Its notional only says how much is unshocked.
        sized = next((leg for leg in (*main, *legs) if abs(leg.exposure) > 0), first)
        return _of_leg(sized, "", is_option)
    if not main:
        return ContractTerms(first, lacks=NO_DIRECTION if any(abs(leg.exposure) > 0 for leg in legs) else NO_NOTIONAL)
    terms = _of_leg(main[0]._replace(exposure=sum(leg.exposure for leg in main)), underlying, is_option)
    if underlying != "rates" or is_option:
        return terms
    if terms.notional > 0 and any(leg.floats and leg.exposure > 0 for leg in legs):  # the legs may not be signed
        if main[0].value < 0 and any(leg.floats and leg.value > 0 for leg in legs):
            return ContractTerms(main[0], lacks=NO_DIRECTION)
        terms = terms._replace(doubt=BOTH_POSITIVE)
    return terms._replace(coupon=main[0].coupon) if first.category[:1] == "D" else terms


def _main_legs(legs: Sequence[TemplateLeg], underlying: str) -> Sequence[TemplateLeg]:
    """The first test that picks out legs of one direction decides. A fixed leg without an exposure is still the one."""
    if underlying in ("rates", "credit"):
        tests = [[leg for leg in legs if leg.is_fixed], [leg for leg in legs if not leg.floats]]
    else:
        tests = [
            [leg for leg in legs if not leg.floats and not leg.is_fixed],
            [leg for leg in legs if leg.underlying_category[:1] in ("3", "4")],
        ]
    tests.append([leg for leg in legs if abs(leg.exposure) > 0 and not (underlying == "rates" and leg.floats)])
    return next((chosen for chosen in tests if len({leg.exposure > 0 for leg in chosen}) == 1), ())


def _currency_contract(legs: Sequence[TemplateLeg], home: str, is_option: bool) -> ContractTerms:
    """It is stated in the leg that is not the portfolio's currency, and in the bought one if neither is."""
    if len(legs) == 1:
        return _lone_currency_leg(legs[0], home, is_option)
    net: dict[str, float] = {}
    for leg in legs:
        net[leg.currency] = net.get(leg.currency, 0.0) + leg.exposure
    if len(net) != 2 or "" in net:
        return ContractTerms(legs[0], lacks=NO_CURRENCY)
    own, other = sorted(net, key=lambda currency: (currency == home, not net[currency] > 0))
    main = next(leg for leg in legs if leg.currency == own)
    if len(legs) == 2 and net[own] * net[other] > 0:
        return ContractTerms(main, against=other, lacks=NO_DIRECTION)
    if len(legs) > 2 and not math.isnan(net[own]):  # a swap's near and far legs may cancel
        return ContractTerms(main, notional=net[own], against=other)
    return _of_leg(main._replace(exposure=net[own]), "fx", is_option)._replace(against=other)


def _lone_currency_leg(leg: TemplateLeg, home: str, is_option: bool) -> ContractTerms:
    """One row will do where it shows both currencies. A future or an option is on the underlying's (field 71)."""
    terms, is_outright = _of_leg(leg, "fx", is_option), leg.category[:1] in ("D", "E")
    if leg.is_part and not is_option:
        return ContractTerms(leg, lacks=NO_LEG)
    if leg.currency and leg.underlying_currency not in ("", leg.currency):
        if is_outright:
            return terms._replace(against=leg.underlying_currency)
        return terms._replace(currency=leg.underlying_currency, against=leg.currency)
    if leg.currency in ("", home):
        return ContractTerms(leg, lacks=NO_LEG)
    return terms if is_outright else terms._replace(doubt=ONE_CURRENCY)


def _as_option(terms: ContractTerms, legs: Sequence[TemplateLeg]) -> ContractTerms:
    """The exposure has the delta in it already, and is `notional · delta`. Without field 93, the delta is 1 or -1."""
    if terms.lacks:
        return terms._replace(option=1.0)
    delta = _DELTAS.get(terms.main.call_or_put[:3]) or _DELTAS[legs[0].category[0]]
    value = sum(leg.value for leg in legs)
    if terms.underlying == "fx" and value and terms.notional:
        # A call on one currency is a put on the other, so only its value shows whether it was bought.
        delta = math.copysign(1.0, value * terms.notional)
    if 0 < abs(terms.main.delta) < 1:
        delta *= abs(terms.main.delta)
    return terms._replace(option=1.0, delta=delta, notional=terms.notional / delta)
