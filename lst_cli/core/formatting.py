"""Figures as people read them, in sentences and in tables."""

import math
from collections.abc import Sequence


def percent(share: float) -> str:
    """A share in a sentence, such as 20% or 0.053%. Nothing short of 0 or 100% is rounded to it."""
    value = share * 100
    decimals = 3 if abs(value) < 0.1 else 2 if abs(value) < 10 else 1
    while decimals < 10 and value not in (0, 100) and round(value, decimals) in (0, 100):
        decimals += 1
    text = f"{value:,.{decimals}f}".rstrip("0").rstrip(".")
    return f"{'0' if text == '-0' else text}%"


def basis_points(share: float) -> str:
    """A small share in a sentence, such as 22.4 bp."""
    return f"{round(share * 1e4, 1) + 0.0:,.1f} bp"


def ratio(value: float) -> str:
    """A coverage ratio, such as 2.63, or "unlimited". One that falls short of 1 never reads 1.00."""
    if value == math.inf:
        return "unlimited"
    if 0.995 <= value < 1:
        return f"{math.floor(value * 1e4) / 1e4:.4f}"
    return f"{value:,.2f}"


def amount(value: float) -> str:
    """A sum of money or a number of units in full, with cents only where it is small."""
    return f"{round(value, 2) + 0.0:,.2f}" if abs(value) < 1000 else f"{value:,.0f}"


def money(value: float, currency: str, decimals: int = 1) -> str:
    """A sum in a sentence, such as USD 141.7 m."""
    for size, suffix in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return f"{currency} {value / size:,.{decimals}f} {suffix}"
    return f"{currency} {amount(value)}"


def count(number: float, noun: str, plural: str | None = None) -> str:
    """A number with its noun, such as 1 day or 1,200 positions."""
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def listing(names: Sequence[str], total: int | None = None, most: int = 5) -> str:
    """The first few names in a sentence, and how many more of `total` there are."""
    shown = list(names[:most])
    rest = (len(names) if total is None else total) - len(shown)
    if rest:
        shown.append(f"{rest:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def sentence(text: str) -> str:
    """Text with a capital at its start."""
    return text[:1].upper() + text[1:]


def clause(text: str) -> str:
    """A sentence as it goes on after a comma."""
    return text[:1].lower() + text[1:]


def sentences(*parts: str | None) -> str:
    """Those that are there, as a paragraph."""
    return " ".join(filter(None, parts))


def flag_of(option: str) -> str:
    """An option's name as it is typed in the shell."""
    return f"--{option.replace('_', '-')}"


def quoted(text: object) -> str:
    """A user's text in a message, cut to a readable length."""
    whole = str(text)
    return f"'{whole}'" if len(whole) <= 60 else f"'{whole[:57]}...'"
