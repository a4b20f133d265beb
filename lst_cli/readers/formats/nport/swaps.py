"""The direction and the fixed rate of a swap, from the leg that the fund receives and the one that it pays."""

import math
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from lst_cli.readers.formats.nport.elements import Values, attribute, text
from lst_cli.readers.positions.contracts import INFLATION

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


class SwapLeg(NamedTuple):
    """One side of a swap."""

    kind: str  # fixed, floating or other
    words: str  # its index, or its description
    currency: str
    rate: float  # a fixed leg's, as a fraction


class SwapTerms(NamedTuple):
    """`direction` is 1 for long, -1 for short, and NaN if the legs don't say."""

    direction: float
    coupon: float = math.nan


def swap_leg(swap: Element, side: str, values: Values) -> SwapLeg | None:
    """The leg that is received (`Rec`) or paid (`Pmnt`)."""
    for kind in ("fixed", "floating", "other"):
        if (leg := swap.find(f"{kind}{side}Desc")) is not None:
            words = attribute(leg, "floatingRtIndex") or text(swap, leg.tag)
            return SwapLeg(kind, words, attribute(leg, "curCd"), values.number(leg, "fixedRt") / 100)
    return None


def rates_swap(received: SwapLeg, paid: SwapLeg, title: str) -> SwapTerms:
    """Receiving fixed is long. Only a swap of fixed for floating in one currency has a coupon, and so a duration."""
    kinds = {received.kind, paid.kind}
    if kinds == {"floating", "other"}:
        return return_swap(received, paid, "")
    if len(kinds) == 1:  # a basis swap is neither long nor short: its notional only says how much is unshocked
        return SwapTerms(math.nan if kinds == {"other"} else 1.0)
    direction, fixed = (1.0, received) if received.kind == "fixed" else (-1.0, paid)
    in_one_currency = len({received.currency, paid.currency} - {""}) <= 1
    is_plain = "floating" in kinds or bool(_FINANCING.search(f"{received.words} {paid.words}"))
    if is_plain and in_one_currency and not INFLATION.search(f"{title} {received.words} {paid.words}"):
        return SwapTerms(direction, fixed.rate)
    return SwapTerms(direction)


def credit_swap(received: SwapLeg, paid: SwapLeg, reference: str) -> SwapTerms:
    """Receiving the fixed premium is selling protection, which is long. Some filers fix the other leg at 0."""
    fixed = [(sign, leg) for sign, leg in ((1.0, received), (-1.0, paid)) if leg.kind == "fixed"]
    if len(fixed) == 2:
        fixed = [(sign, leg) for sign, leg in fixed if abs(leg.rate) > 0]
    if len(fixed) == 1:
        return SwapTerms(fixed[0][0], abs(fixed[0][1].rate))
    words = f"{received.words} {paid.words}"
    if (sells := bool(_SELLS.search(words))) != bool(_BUYS.search(words)):
        return SwapTerms(1.0 if sells else -1.0)
    if "floating" in (received.kind, paid.kind) and _RETURN.search(words):
        return return_swap(received, paid, reference)
    return SwapTerms(math.nan)


def return_swap(received: SwapLeg, paid: SwapLeg, reference: str, stated: float = math.nan) -> SwapTerms:
    """Long if the leg that looks more like the return of `reference`, and less like interest, is received.

    Where the legs' words don't tell them apart, two weaker signs count, and cancel if they disagree: the holding's
    `stated` side, and a leg that is filed as "other". That alone can mislead, since filers put the return under
    "floating" too.
    """
    ahead: float = _likeness(received, reference) - _likeness(paid, reference)
    if not ahead:
        ahead = _is_described_as_other(received, paid) - _is_described_as_other(paid, received)
        ahead += 0 if math.isnan(stated) else stated
    return SwapTerms(math.copysign(1.0, ahead) if ahead else math.nan)


def _likeness(leg: SwapLeg, reference: str) -> int:
    """From -2 for plain interest to 2 for words that name the return."""
    names_it = bool(_RETURN.search(leg.words)) or (bool(reference) and reference.casefold() in leg.words.casefold())
    is_interest = leg.kind == "fixed" or bool(_FINANCING.search(leg.words))
    if names_it:
        return 1 if is_interest else 2
    return -2 if is_interest else int(bool(_ASSET.search(leg.words)))


def _is_described_as_other(leg: SwapLeg, opposite: SwapLeg) -> bool:
    return leg.kind == "other" and (bool(leg.words) or not opposite.words)
