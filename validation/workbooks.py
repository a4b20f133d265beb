"""Issuers' workbooks that have a fund's holdings on one sheet, and its NAV from launch on another."""

from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineWorkbook

import lst_cli
from lst_cli.funds.fund import Fund

_HISTORY = "Historical"


class Valuation(NamedTuple):
    """One day of a fund's history, for a unit."""

    day: date
    nav: float
    distribution: float  # that went ex on the day


class Workbook(NamedTuple):
    """A fund as lst reads it, and its history as read without lst, the oldest day first."""

    label: str
    fund: Fund
    history: list[Valuation]


@cache
def workbooks(folder: Path) -> list[Workbook]:
    """Each `holdings/ISSUER-TICKER-YEAR.xlsx` that has a history."""
    found = []
    for path in sorted(folder.glob("holdings/*-*-*.xlsx")):
        book = CalamineWorkbook.from_path(path)
        if _HISTORY in book.sheet_names:
            header, *rows = book.get_sheet_by_name(_HISTORY, load_merged_cells=False).to_python()
            days = [dict(zip(map(str, header), map(str, row))) for row in rows]
            history = sorted(_valuation(day) for day in days if _number(day["NAV per Share"]))
            found.append(Workbook(path.stem.split("-")[1].upper(), lst_cli.load_fund(path), history))
    return found


def _valuation(cells: dict[str, str]) -> Valuation:
    day = datetime.strptime(cells["As Of"], "%b %d, %Y").date()
    return Valuation(day, _number(cells["NAV per Share"]), _number(cells["Ex-Dividends"]))


def _number(cell: str) -> float:
    return float(cell) if cell.strip("- ") else 0.0
