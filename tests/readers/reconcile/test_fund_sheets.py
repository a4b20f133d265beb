import pytest

from tests.helpers import column, read, refusal, xlsx


def sheet(title, holding):
    return [title, [], ["Name", "Quantity", "Market Value"], [holding, 1, 100], ["Alder Value Fund", 1, 50]]


BOOK = xlsx(
    {
        "Index": [["Code", "Scheme Name"], ["F1", "Alder Index Fund"], ["F2", "Alder Value Fund"]],
        "F0": sheet(["Alder Index Fund of Funds"], "Zero"),
        "F1": sheet(["F1", "Alder Index Fund"], "One"),
        "F2": sheet(["Alder Value Fund (An open-ended scheme)"], "Two"),
        "F3": sheet(["Portfolio of Alder Gilt Fund as on 31 March 2026"], "Three"),
        "F4": sheet(["Scheme: Alder Fund (Series 4)"], "Four"),
        "F5": sheet(["Alder Twin"], "Five"),
        "F6": sheet(["Alder Twin"], "Six"),
    }
)


@pytest.mark.parametrize(
    ("fund", "holding"),
    [
        ("alder index fund", "One"),
        ("Alder Value Fund", "Two"),
        ("Alder Gilt Fund", "Three"),
        ("Alder Fund (Series 4)", "Four"),
        ("f6", "Six"),
    ],
)
def test_a_fund_is_found_by_its_title_or_its_sheet(fund, holding):
    assert column(read(BOOK, "h.xlsx", portfolio=fund), "id")[0] == holding


def test_part_of_a_name_is_not_enough():
    assert "Did you mean 'Alder Index Fund'" in refusal(read, BOOK, "h.xlsx", portfolio="Alder Index")


def test_two_sheets_with_one_title_need_a_choice():
    assert "'F5' and 'F6'. Choose one with --sheet" in refusal(read, BOOK, "h.xlsx", portfolio="Alder Twin")
    assert column(read(BOOK, "h.xlsx", portfolio="Alder Twin", sheet="F6"), "id")[0] == "Six"


def test_a_plain_table_answers_to_its_title_alone():
    table = "Alder Fund\nName,Market Value\nOne,100\n"
    assert column(read(table, portfolio="Alder Fund"), "id") == ["One"]
    assert "has no fund 'Birch Fund'" in refusal(read, table, portfolio="Birch Fund")
