"""Tables of risk-free yields: a row for each currency and date, and a column for each term, in percent."""

import csv
from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import NamedTuple

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import quoted
from lst_cli.models.fund import RISK_FREE
from lst_cli.models.scalars import CURRENCY, DATE, POSITIVE

_LAYOUT = "Begin with a header such as `currency,date,1,2,5,10,30`, in years to maturity, and give yields in percent."


class Curve(NamedTuple):
    """One currency's yields on one day."""

    currency: str
    day: date | None  # None for a yield that the fund file states, which holds on any day
    years: list[float]  # in rising order
    yields: list[float]
    source: str


def read_curves(lines: Iterable[str], file: str) -> list[Curve]:
    """The rows of a CSV file. A line that starts with # is a comment, and a blank yield is left out."""
    curves: dict[tuple[str, date | None], Curve] = {}
    terms: list[float] = []
    delimiter = ""
    for number, line in enumerate(lines, 1):
        if line.startswith("#") or not line.strip(",;\t \r\n"):
            continue
        try:
            delimiter = delimiter or max(",;\t", key=line.count)
            cells = [cell.strip().replace(",", ".") for cell in next(csv.reader([line], delimiter=delimiter))]
            if not terms:
                terms = _terms(cells)
                continue
            curve = _curve(cells, terms, file)
            if curves.setdefault((curve.currency, curve.day), curve) != curve:
                raise ValueError(f"{curve.currency} on {curve.day} comes twice, with other yields")
        except (ValueError, csv.Error) as error:
            raise InputError(str(error), file=file, line=number, field="risk_free", hint=_LAYOUT) from None
    if not curves:
        raise InputError("has no yields", file=file, field="risk_free", hint=_LAYOUT)
    return list(curves.values())


@cache
def bundled_curves() -> list[Curve]:
    """Dollars and euros, month by month. The file names its sources."""
    path = bundled.CONFIGS / "risk-free.csv"
    return read_curves(path.read_text(encoding="utf-8").splitlines(), bundled.display(path))


def _terms(header: list[str]) -> list[float]:
    if [cell.lower() for cell in header[:2]] != ["currency", "date"] or len(header) < 3:
        raise ValueError(f"{quoted(','.join(header))} is not the header of a table of yields")
    return [POSITIVE.parse(cell) for cell in header[2:]]


def _curve(cells: list[str], terms: list[float], file: str) -> Curve:
    if len(cells) != 2 + len(terms):
        raise ValueError(f"has {len(cells)} cells, where the header has {2 + len(terms)}")
    points = sorted(
        (term, RISK_FREE.parse(f"{cell.removesuffix('%')}%")) for term, cell in zip(terms, cells[2:]) if cell
    )
    if not points:
        raise ValueError("has no yield")
    years, yields = zip(*points)
    return Curve(CURRENCY.parse(cells[0]), DATE.parse(cells[1]), list(years), list(yields), file)
