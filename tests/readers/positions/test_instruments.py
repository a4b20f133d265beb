"""The terms of bonds and derivatives, from a table's columns and words."""

from datetime import date

import pytest

from lst_cli.models.columns import day_number
from tests.readers.reading import field, loaded, warned


def with_column(header, *cells, kind="corporate"):
    rows = "".join(f"P{place};{kind};1000;{cell}\n" for place, cell in enumerate(cells))
    return loaded(f"id;asset_class;market_value;{header}\n{rows}")


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Coupon (%)", ["0.125", "0.2"], [0.00125, 0.002]),
        ("Coupon", ["4,125", "0,125", "5"], [0.04125, 0.00125, 0.05]),
        ("Coupon", ["0", "0", "0", "5"], [0, 0, 0, 0.05]),
        ("Cedola", ["0.04", "0.05", "3%"], [0.04, 0.05, 0.03]),
        ("Coupon Rate", ["-", "4.5"], [None, 0.045]),
    ],
)
def test_coupons_are_in_percent_if_the_header_or_their_median_says_so(header, cells, expected):
    assert field(with_column(header, *cells), "coupon") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "name", "good", "value", "bad"),
    [
        ("Coupon", "coupon", "5", 0.05, "see note"),
        ("Coupon Frequency", "coupon_frequency", "Semi-Annual", 2, "odd"),
        ("Coupon Type", "floating", "Floating", 1, "other"),
        ("Coupon Type", "floating", "Fixed to Floating", 0, "other"),
        ("Accrual Date", "issue_date", "Feb 01, 2019", day_number(date(2019, 2, 1)), "01/02/2019"),
        ("Spread Duration", "spread_duration", "4.5", 4.5, "5000"),
        ("Underlying", "underlying", "Interest rate", "rates", "ALD"),
        ("Restricted", "restricted", "Y", 1, "144A"),
        ("Pledged", "pledged", "40%", 0.4, "120000"),
        ("Round Lot", "lot_size", "100", 100, "1,000.5.1"),
        ("Notice Period", "notice_days", "30", 30, "a month"),
        ("Dealing Frequency", "dealing_frequency", "Monthly", "monthly", "now and then"),
    ],
)
def test_a_cell_that_cannot_be_read_is_blank_with_a_warning(header, name, good, value, bad):
    fund = with_column(header, good, bad)
    assert field(fund, name) == [pytest.approx(value) if name == "coupon" else value, None]
    assert bad in warned(fund, "unreadable-cell") and "line 3" in warned(fund, "unreadable-cell")


def test_these_columns_never_stop_a_file():
    fund = loaded("id;market_value;Delta;Delta;Round Lot;Look Through\nA;1000;0,5;0.4;1.000;Y\n")
    assert field(fund, "market_value") == [1000] and field(fund, "look_through") == [None]


def test_derivatives():
    fund = loaded(
        "Name,Asset Class,Market Value,Notional Value,Quantity,Delta,Currency\n"
        "Alder Inc,Equity,1000,1000,10,1,USD\n"
        "GBP/USD,Forwards,8,8,500,1,GBP\n"
        "S&P500 EMINI MAR 27,Futures,0,900,-2,-1,USD\n"
        "US 10YR NOTE MAR 27,Futures,0,700,3,,USD\n"
        "ALD Put 90,Options,5,300,3,-1,USD\n"
        "CDX HY 45,Swaps,4,200,,,USD\n"
    )
    assert field(fund, "notional") == [1000, None, -900, 700, 300, 200]
    assert field(fund, "underlying") == [None, "fx", "equity", "rates", None, "credit"]
    assert field(fund, "option") == [None, None, None, None, 1, None]
    assert field(fund, "delta")[1:] == [None, None, None, -1, None]
    assert field(fund, "against")[1] == "USD"


@pytest.mark.parametrize(
    ("name", "label", "cusip", "kind", "segment"),
    [
        ("T 4 1/4 2031", "Fixed Income", "91282CAA9", "sovereign", "treasury"),
        ("US Treasury Note", "Government", "", "sovereign", "treasury"),
        ("Treasury Bill 91 days", "Government", "", "sovereign", None),
        ("Federal Home Loan Banks", "Agency", "", "sovereign", "agency"),
        ("Alder State Oil", "Agency", "", "sovereign", None),
        ("Fannie Mae Pool 12", "MBS", "", "securitized", "agency_mbs"),
        ("Freddie Mac STACR 2026-1", "MBS", "", "securitized", None),
        ("UMBS 30YR TBA", "MBS", "", "securitized", "tba"),
        ("Alder Bank", "Covered Bonds", "", "corporate", "covered"),
        ("Alder Bank", "Commercial Paper", "", "corporate", "money_market"),
        ("Alder County", "Municipal", "", "sovereign", "municipal"),
        ("Alder Partners IV", "Private Equity", "", "other", "private"),
    ],
)
def test_segments(name, label, cusip, kind, segment):
    fund = loaded(f"Name,Asset Class,CUSIP,Market Value\n{name},{label},{cusip},1000\n")
    assert (field(fund, "asset_class"), field(fund, "segment")) == ([kind], [segment])


def test_only_a_plain_swap_has_a_fixed_rate():
    fund = loaded(
        "Name,Class,Value,Coupon\nA,Bond,9,4\nIRS 10Y,Swap,0,3\nInflation 10Y,Swap,0,2\nSOFR basis,Swap,0,1\n"
    )
    assert field(fund, "coupon") == [0.04, 0.03, None, None]


def test_floaters_and_perpetuals():
    fund = loaded(
        "Name,Asset Class,Market Value,Coupon,Maturity\n"
        "Alder FRN,Bond,1,4,2030-01-15\n"
        "Birch,Bond,1,SOFR + 1.2%,2030-01-15\n"
        "Cedar 6% PERP,Bond,1,6,2027-01-15\n"
        "Perpetual Trustee Co,Bond,1,6,2030-01-15\n"
        "Elm,Bond,1,6,9999-12-31\n"
    )
    day = day_number(date(2030, 1, 15))
    assert field(fund, "floating") == [1, 1, None, None, None]
    assert field(fund, "maturity") == [day, day, None, day, None]
    assert not warned(fund, "unreadable-cell")
