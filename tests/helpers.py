import io
import sys
from pathlib import Path

import pytest
import xlsxwriter
import yaml

import lst_cli

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_funds"
PAPER = SAMPLES / "paper.yaml"
LST = [sys.executable, "-m", "lst_cli"]


def write(name, content, encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return str(path)


def fund(*positions, file="f.yaml", **terms):
    return write(file, yaml.safe_dump({**terms, "positions": list(positions)}, sort_keys=False))


def held(id, value, capacity=None, **fields):
    """A position with a daily capacity in money."""
    return {
        "id": id,
        "market_value": value,
        **({} if capacity is None else {"daily_traded_value": 10 * capacity}),
        **fields,
    }


def cash(value, id="cash", **fields):
    return {"id": id, "asset_class": "cash", "market_value": value, **fields}


def paper_with(changes):
    """The paper's fund, with some positions' fields replaced."""
    terms = yaml.safe_load(PAPER.read_text())
    return fund(*(one | changes.get(one["id"], {}) for one in terms.pop("positions")), **terms)


def codes(result):
    return {warning.code for warning in result.warnings}


def message(result, code):
    return " ".join(warning.message for warning in result.warnings if warning.code == code)


def refusal(function, *arguments, **options):
    with pytest.raises(lst_cli.InputError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def read(text, name="h.csv", **options):
    return lst_cli.validate(write(name, text), **options)


def column(result, name, table="positions"):
    return result.tables[table][name]


def printed(values, decimals, scale=1):
    """Figures as the paper prints them: equal to half a unit of the last digit."""
    return pytest.approx([value / scale for value in values], abs=0.5001 * 10**-decimals / scale)


def xlsx(sheets, top=0, left=0):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(top + number, left, row)
    return stream.getvalue()
