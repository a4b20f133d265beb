from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from tests.helpers import ROOT, write
from validation.__main__ import main
from validation.evidence import Error, Evidence
from validation.record import faults, with_part
from validation.topics.episodes import real_return
from validation.workbooks import Valuation

PAGE = "Before.\n<!-- topic -->\n<!-- end -->\n<!-- other -->\n<!-- end -->\nAfter.\n"


def found(*errors):
    return Evidence(["| Fund | Days |\n| --- | --- |\n| Alder | 3 |"], [Error(*error) for error in errors])


@pytest.mark.parametrize(
    ("now", "fault"),
    [
        (found(("miss", 2.04)), None),
        (found(("miss", 1.0)), None),
        (found(("miss", 2.06)), "has grown from 2 to 2.1"),
        (found(("miss", float("nan"))), "has grown"),
        (found(("miss", 2.0), ("other", 0.0)), "is not on the page"),
        (found(), "was not measured"),
        (None, "has no files"),
    ],
)
def test_an_error_may_shrink_but_not_grow_or_vanish(now, fault):
    page = with_part(PAGE, "topic", found(("miss", 2.0)).text)
    assert page.startswith("Before.") and page.endswith("<!-- other -->\n<!-- end -->\nAfter.\n")
    assert [fault in text for text in faults(page, "topic", now)] == ([True] if fault else [])


def test_a_real_return_reinvests_distributions_after_the_first_day():
    history = [Valuation(date(2020, 3, day), nav, paid) for day, nav, paid in ((2, 100, 5), (3, 88, 2), (4, 44, 0))]
    assert real_return(history, date(2020, 3, 2), date(2020, 3, 4)) == pytest.approx(0.9 * 0.5 - 1)
    assert real_return(history, date(2020, 3, 1), date(2020, 3, 4)) is None


def issuer_workbook(folder, last_nav):
    Path(folder, "holdings").mkdir(parents=True)
    sheets = {
        "Holdings": [["Name", "Asset Class", "Market Value"], ["Alder", "Equity", 100]],
        "Historical": [
            ["As Of", "NAV per Share", "Ex-Dividends"],
            ["Mar 23, 2020", last_nav, "--"],
            ["Feb 19, 2020", "100", "--"],
        ],
    }
    with xlsxwriter.Workbook(f"{folder}/holdings/issuer-ald-2023.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    return str(Path(folder).resolve())


def test_the_command_writes_the_page_and_then_holds_lst_to_it(capsys):
    page = Path(write("docs/validation.md", PAGE.replace("topic", "episodes")))
    near, far = issuer_workbook("near", "64"), issuer_workbook("far", "60")
    assert main([near, "--topic", "episodes", "--write"], Path()) == 0
    assert "| ALD | `march-2020` | −34.0% | −36.0% | 2.0 too kind |" in page.read_text(encoding="utf-8")
    assert main([near, "--topic", "episodes", "--check"], Path()) == 0
    assert main([far, "--topic", "episodes", "--check"], Path()) == 1
    assert "has grown from 2 to 6.0" in capsys.readouterr().out


def test_the_papers_tables_need_no_files():
    assert main([".", "--topic", "paper", "--check"]) == 0


def test_every_topic_has_its_place_on_the_page():
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    for topic in (ROOT / "validation" / "topics").glob("[a-z]*.py"):
        assert f"<!-- {topic.stem} -->" in page
