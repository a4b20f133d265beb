from datetime import date

import numpy as np
import pytest

import lst_cli
from lst_cli.models.columns import class_names, day_number
from lst_cli.models.ratings import rating_name
from tests.helpers import cash, fund, held, write


def from_table(header, row, **options):
    padding = "," * (header.count(",") - 1)
    return lst_cli.load_fund(write("h.csv", f"value,{header}\n{row}\n1e6,Cash,{padding}"), **options).entries


def listed(value=0, terms=None, **fields):
    return lst_cli.load_fund(fund(held("X", value, **fields), cash(1e6), **terms or {})).entries


def test_an_underlying_makes_a_derivative_unless_the_row_is_a_security():
    overridden = listed(5, {"overrides": [{"where": {"id": "X"}, "underlying": "equity"}]})
    rows = [
        listed(underlying="equity"),
        listed(option_type="put"),
        overridden,
        from_table("name,underlying,coupon,maturity", "0,Thing,rates,3%,2036-01-15"),
        listed(5, underlying="equity", asset_class="fund"),
        listed(5, underlying="equity", isin="US0378331005"),
    ]
    assert [class_names(row.asset_class)[0] for row in rows] == [*["derivative"] * 4, "fund", "other"]


@pytest.mark.parametrize(
    ("value", "fields", "side", "exposure"),
    [
        (-3, {"delta": -0.4}, "", 80),
        (3, {"delta": -0.4}, "", -80),
        (-3, {"delta": 1}, "", 200),
        (3, {"name": "SPX PUT", "delta": 0.4}, "put", -80),
        (0, {"name": "SPX PUT", "delta": 0.4, "quantity": -1}, "put", 80),
        (3, {"name": "SPX puts", "delta": 0.4, "quantity": 1, "notional": -200}, "put", -80),
        (-3, {"name": "SPX CALL", "delta": -0.4}, "call", -80),
        (3, {"name": "SPX PUT", "delta": 0.4, "option_type": "call"}, "call", 80),
        (3, {"name": "Put/Call collar", "delta": -0.4}, "", -80),
        (3, {"name": "Computer index", "delta": 0.4}, "", 80),
        (3, {"name": "EUR PUT USD CALL", "delta": 0.4, "underlying": "fx", "currency": "EUR"}, "put", -80),
        (3, {"name": "USDJPY CALL", "delta": 0.4, "underlying": "fx", "currency": "JPY"}, "put", -80),
    ],
)
def test_which_way_round_an_option_is(value, fields, side, exposure):
    position = held("X", value, **{"underlying": "equity", "notional": 200} | fields)
    loaded = lst_cli.load_fund(fund(position, cash(1e6)))
    assert loaded.entries.option_type[0] == side
    assert loaded.pricers.numbers(lambda pricer: pricer.amount())[0] == pytest.approx(exposure)


@pytest.mark.parametrize(
    ("field", "symbol"),
    [
        ("ticker", "SPY   250117P00450500"),
        ("id", "2SPY  250117P00450500"),
        ("ticker", "SPY250117P00450500"),
        ("ticker", "SPY US 01/17/25 P450.5"),
        ("ticker", "BRK/B 1/17/2025 450.50 P"),
    ],
)
def test_a_symbol_gives_an_options_terms_and_its_value(field, symbol):
    row = from_table(f"name,{field},quantity,price", f",Thing,{symbol},-2,3")
    assert (row.option_type[0], row.underlying[0], row.strike[0], row.cleared[0]) == ("put", "equity", 450.5, 1)
    assert (row.maturity[0], row.market_value[0], row.notional[0]) == (day_number(date(2025, 1, 17)), -600, -90_100)


def test_a_symbol_fills_only_blanks_and_its_strike_is_in_the_rows_currency():
    table = write("h.csv", "name,quantity,price,multiplier,currency\nSPY 01/17/25 C450,2,3,10,USD")
    row = lst_cli.load_fund(write("f.yaml", f"{{currency: SEK, fx_rates: {{USD: 9}}, holdings: {table}}}")).entries
    assert (row.market_value[0], row.notional[0]) == (540, 81_000)


def test_a_date_that_does_not_exist_is_no_symbol():
    assert np.isnan(from_table("name,quantity", "5,SPY 17/01/25 P450,2").strike[0])


def test_columns_give_the_side_and_the_expiry():
    row = from_table("name,class,Put/Call,Expiry Date,Strike Price", "5,Thing,derivative,C,2026-09-18,50")
    assert (row.option_type[0], row.strike[0], row.maturity[0]) == ("call", 50, day_number(date(2026, 9, 18)))


@pytest.mark.parametrize(
    ("quantity", "delta", "exposure"), [(-5, -1, -200), (-5, 1, -200), (5, 1.01, 202), (5, -1, -200)]
)
def test_a_short_future_is_short_however_often_it_says_so(quantity, delta, exposure):
    row = from_table("name,class,quantity,notional,delta", f"0,Index,Equity Futures,{quantity},200,{delta}")
    assert not row.is_option[0] and row.notional[0] * np.nan_to_num(row.delta[0], nan=1) == pytest.approx(exposure)


@pytest.mark.parametrize("name", ["CBOE VIX INDEX FUTURE", "EURO STOXX VSTOXX FUT", "VIX 01/21/26 C20"])
def test_volatility_is_not_taken_for_shares(name):
    assert from_table("name,class,quantity", f"0,{name},Equity Futures,-5").underlying[0] == ""


def test_a_fund_file_may_say_that_it_is():
    assert listed(name="VIX future", underlying="equity").underlying[0] == "equity"


@pytest.mark.parametrize(
    ("fields", "terms", "rating"),
    [
        ({"name": "CDX.NA.HY.46"}, {}, "BB"),
        ({"name": "iTraxx Cross-over S44"}, {}, "BB"),
        ({"name": "CDS Hyundai"}, {}, None),
        ({"name": "CDX HY", "rating": "B"}, {}, "B"),
        ({"name": "CDX HY"}, {"assumptions": [{"where": {"underlying": "credit"}, "rating": "B+"}]}, "B+"),
    ],
)
def test_a_high_yield_index_is_rated_by_its_name(fields, terms, rating):
    assert (rating_name(listed(0, terms, underlying="credit", **fields).rating[0]) or None) == rating


@pytest.mark.parametrize(
    ("name", "label", "segment"),
    [
        ("Alder 1% 2030", "Convertible Bonds", "convertible"),
        ("Alder CONV 1% 2030", "Corporate", "convertible"),
        ("Alder Non-Convertible Debenture", "Corporate", ""),
        ("Alder 1% 2030", "Non Convertible Bonds", ""),
        ("Alder Convertible Preferred", "Equity", ""),
        ("North Bank", "Cash Collateral and Margins", "collateral"),
        ("Margin account", "Cash", "collateral"),
        ("Alder Collateral Trust 4% 2030", "Corporate", ""),
    ],
)
def test_segments_that_change_what_moves(name, label, segment):
    assert from_table("name,class", f"5,{name},{label}").segment[0] == segment


@pytest.mark.parametrize("fields", [{"name": "TSY INFL IX N/B"}, {"inflation_linked": True}])
def test_an_indexed_value_is_no_price(fields):
    terms = {"asset_class": "sovereign", "coupon": 0.015, "maturity": "2054-08-15", "face_value": 1000}
    row = listed(1800, {"as_of": "2024-08-15"}, **terms, **fields)
    assert row.duration[0] == pytest.approx((1 - 1.0075**-60) / 0.015)


@pytest.mark.parametrize("label", ["Equity", "Option", ""])
@pytest.mark.parametrize(
    "name", ["ELM 12/18/2026 1,400 P", "Elm 30 Index/Old-ELM US 12/18/26 P1400", "2026-12-18 Elm 30® Trust P 1,400.00"]
)
def test_a_sold_put_is_no_short_share(name, label):
    text = f'Name,Class,Quantity,Value\nA,Equity,1,9000\n"{name}",{label},-2,-1000\nCash,Cash,,1\n'
    entries = lst_cli.load_fund(write("h.csv", text)).entries
    assert (entries.option_type[1], entries.notional[1]) == ("put", -2 * 100 * 1400)


def test_an_options_own_value_gives_the_rate_for_its_notional():
    text = "Name,Currency,Quantity,Price,Value (EUR)\nCash,EUR,,,9000\nELM 12/18/26 P400,USD,-2,5,-900\n"
    assert lst_cli.load_fund(write("h.csv", text)).entries.notional[1] == pytest.approx(-2 * 100 * 400 * 0.9)


@pytest.mark.parametrize("row", ["0,E-mini S&P 500,Future,600,0", "0,Equity swap on Acme,Derivative,600,0"])
def test_a_delta_of_0_on_a_future_or_a_swap_is_a_blank(row):
    entries = from_table("name,asset class,notional,delta", row)
    assert not entries.is_option[0] and np.isnan(entries.delta[0]) and entries.notional[0] == 600


def test_a_notional_of_0_on_an_open_contract_is_a_blank():
    sizes = [
        from_table("name,asset class,quantity,notional", f"0,E-mini,Future,{held},0").notional[0] for held in (5, 0)
    ]
    assert np.isnan(sizes[0]) and sizes[1] == 0


def test_an_option_that_is_classed_by_its_underlying_is_still_one():
    in_table = from_table("name,asset class,put/call,strike,notional", "-3,SPX Sep 5000,Equity,Put,5000,900")
    for entries in (in_table, listed(-3, asset_class="equity", option_type="put", strike=5000, notional=900)):
        assert (entries.is_option[0], entries.underlying[0], entries.notional[0]) == (True, "equity", -900)


def test_a_delta_in_percent_is_not_taken_for_leverage():
    assert np.isnan(from_table("name,asset class,notional,delta", "-3,SPX PUT,Equity Option,900,-4").delta[0])


@pytest.mark.parametrize(("value", "notional"), [(-240, -90_000), (-2400, -900_000), (-2000, -900_000)])
def test_a_symbols_contract_is_smaller_where_its_value_shows_that(value, notional):
    entries = from_table("name,asset class,quantity,price", f"{value},SX5E 09/18/26 P4500,Option,-2,12")
    assert entries.notional[0] == pytest.approx(notional)


@pytest.mark.parametrize(
    ("row", "is_loan"),
    [
        ("-200,Repo with North Bank,Cash", True),
        ("-200,North Bank,Repo", True),
        ("-200,Loan payable,Liability", True),
        ("200,Repo with North Bank,Cash", False),
        ("-200,Interest payable on repo,Cash", False),
        ("-200,Purchases payable,Cash", False),
    ],
)
def test_a_negative_balance_that_is_called_a_borrowing_is_a_loan(row, is_loan):
    entries = from_table("name,asset class", row)
    assert (entries.loan[0] == 1) == is_loan and entries.is_class("cash")[0]


@pytest.mark.parametrize("name", ["Cash pledged", "Blocked RUB account"])
def test_cash_that_is_called_pledged_or_blocked_is_not_at_hand(name):
    entries = from_table("name,asset class", f"30,{name},Cash")
    assert (class_names(entries.asset_class)[0], entries.segment[0]) == ("other", "collateral")
