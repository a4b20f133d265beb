"""What the tests of the holdings reader share."""

import io
import math
from pathlib import Path

import xlsxwriter

from lst_cli.funds.assembly.fund_files import Additions
from lst_cli.funds.assembly.loading import read_fund
from lst_cli.models.columns import class_names
from tests.helpers import write


def loaded(text, name="h.csv", **additions):
    return read_fund(Path(write(name, text)), Additions(**additions))


def field(fund, name):
    """A column of the positions as their file gives them, with None for a blank."""
    positions = fund.book.positions
    if name == "asset_class":
        return class_names(positions.asset_class)
    cells = getattr(positions, name).tolist()
    return [None if cell == "" or (isinstance(cell, float) and math.isnan(cell)) else cell for cell in cells]


def warned(fund, code):
    return " ".join(notice.message for notice in fund.provenance.warnings if notice.code == code)


def values(fund):
    return dict(zip(field(fund, "id"), field(fund, "market_value")))


def reconciled(fund):
    return fund.book.reconciliation.reconciled


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, [float(cell) if cell.isdigit() else cell for cell in line.split(",")])
    return stream.getvalue()
