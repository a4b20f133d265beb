"""A figure as text, by its unit: the same in a sentence, in the terminal and on a page."""

import math
import re
from typing import Any

from lst_cli.core import formatting
from lst_cli.result.tables import Unit

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Users' text without control characters, which could move the cursor or reorder a line."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)


def cell(value: Any, unit: Unit) -> str:
    """One value, in full. A dash is "undefined"."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "" if unit is Unit.TEXT else "-"
    if unit is Unit.TEXT or isinstance(value, str):
        return printable(str(value))
    if unit is Unit.FLAG:
        return "yes" if value else "no"
    if math.isinf(value):
        return {Unit.DAYS: "never", Unit.MONEY: "no limit"}.get(unit, "-")
    if unit is Unit.SHARE:
        text = f"{round(value * 100, 2) + 0.0:,.2f}%"
        if text in ("0.00%", "100.00%") and 0 < value < 1 and abs(value - round(value)) > 1e-9:
            return "<0.01%" if value < 0.5 else ">99.99%"
        return text
    if unit in (Unit.DAYS, Unit.COUNT) and value == int(value):
        return f"{value:,.0f}"
    if unit is Unit.PRICE:
        return f"{value:,.4f}"
    if unit in (Unit.NUMBER, Unit.DAYS, Unit.COUNT):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return {Unit.BP: formatting.basis_points, Unit.RATIO: formatting.ratio, Unit.MONEY: formatting.amount}[unit](value)
