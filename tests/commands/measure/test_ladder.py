import pytest

import lst_cli
from tests.helpers import SAMPLES, cash, column, fund, held, write


def test_each_flow_has_its_column():
    bill = held("bill", 300, 40, asset_class="sovereign", maturity="2026-07-06", settlement_days=1)
    rows = cash(100), cash(-30, "overdraft"), bill, held("dark", 880, 0), held("debt", -250)
    terms = {"as_of": "2026-06-30", "tools": {"borrowing": 0.01}, "payments": [{"day": 9, "amount": 400}]}
    result = lst_cli.ladder(fund(*rows, **terms), redemption=0.1)
    assert {name: column(result, name, "days") for name in result.tables["days"].columns} == {
        "day": [1, 2, 3, 4, 5, 9],
        "cash": [70, 0, 0, 0, 0, 0],
        "sales": [0, 40, 40, 0, 0, 0],
        "maturities": [0, 0, 0, 220, 0, 0],
        "borrowing": [10, 0, 0, 0, 0, 0],
        "margin": [0] * 6,
        "payments": [0, 0, 0, 0, 0, 400],
        "redemption": [0, 0, 0, 0, 125, 0],
        "balance": [80, 120, 160, 380, 255, -145],
    }
    assert result.summary == {
        "margin_call": 0,
        "collateral_posted": 0,
        "first_shortfall_day": 9,
        "peak_shortfall": 145,
        "missed_payments": 0.02,
    }


@pytest.mark.parametrize("options", [{"redemption": 0}, {"scenario": "s.yaml"}])
def test_a_ladder_needs_no_redemption(options):
    write("s.yaml", "redemption: 0%")
    result = lst_cli.ladder(fund(cash(100)), **options)
    assert column(result, "balance", "days") == [100] * 5 and result.answer.startswith("With no redemption")


def test_a_long_ladder_shows_the_day_that_falls_short(lst):
    path = fund(held("a", 1000, 1, settlement_days=0), payments=[{"day": 77, "amount": 80}])
    assert "\n   77 " in lst(f"ladder {path} --horizon 260").out


def test_the_page_has_a_chart_of_the_balance(lst):
    page = lst(f"ladder {SAMPLES}/gilts.yaml --scenario uk-ldi-2022 --format html").out
    assert "<svg" in page and "balance (GBP)" in page


def test_the_lenders_are_named_and_what_is_taken_as_renewed_is_said():
    result = lst_cli.ladder(SAMPLES / "gilts.yaml", scenario="uk-ldi-2022")
    calls = next(view.table for view in result.exhibits() if view.table.name == "margin")
    assert calls["counterparty"][0] == "North Bank and South Bank, on what is pledged"
    assert result.tables["margin"]["counterparty"][0] == "pledged"
    assert "Loans of GBP 300.0 m from North Bank and South Bank are taken as renewed." in result.assumptions
    partly = lst_cli.ladder(SAMPLES / "gilts.yaml", scenario=write("s.yaml", "rollover: 40%"))
    assert any(note.startswith("Loans of GBP 120.0 m") for note in partly.assumptions)
