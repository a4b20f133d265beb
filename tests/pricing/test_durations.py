import pytest

import lst_cli
from tests.helpers import cash, codes, fund, held

TEN_YEARS_AT_5, TEN_YEARS_AT_4 = (1 - 1.025**-20) / 0.05, (1 - 1.02**-20) / 0.04
BOND = {"asset_class": "corporate", "coupon": "5%", "maturity": "2036-06-30"}
SWAP = BOND | {"asset_class": "derivative", "underlying": "rates", "notional": 100}
CDS = SWAP | {"underlying": "credit"}


def validated(fields, **terms):
    return lst_cli.validate(fund(held("X", 100, **fields), cash(100), **{"as_of": "2026-06-30"} | terms))


def durations(fields, **terms):
    row = validated(fields, **terms).tables["positions"][0]
    return row["duration"], row["spread_duration"]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (BOND, (TEN_YEARS_AT_5, TEN_YEARS_AT_5)),
        (BOND | {"coupon": None}, (TEN_YEARS_AT_4, TEN_YEARS_AT_4)),
        (BOND | {"coupon": 0}, (10, 10)),
        (BOND | {"coupon": 0, "price": 100 / 1.03**20}, (10 / 1.03, 10 / 1.03)),
        (BOND | {"coupon": 0, "face_value": 100 * 1.03**20}, (10 / 1.03, 10 / 1.03)),
        (BOND | {"coupon_frequency": 1}, ((1 - 1.05**-10) / 0.05,) * 2),
        (BOND | {"duration": 3}, (3, 3)),
        (BOND | {"spread_duration": 3}, (TEN_YEARS_AT_5, 3)),
        (BOND | {"floating": True, "price": 50}, (0.25, TEN_YEARS_AT_5)),
        (BOND | {"floating": True, "duration": 0.1}, (0.1, TEN_YEARS_AT_5)),
        (BOND | {"floating": True, "coupon": 0, "maturity": "2026-07-30"}, (30 / 365.25, 30 / 181 / 2)),
        ({"asset_class": "corporate", "floating": True, "duration": 0.1}, (0.1, None)),
        (BOND | {"asset_class": "securitized"}, (5, 5)),
        (BOND | {"asset_class": "securitized", "floating": True}, (0.25, 5)),
        (BOND | {"asset_class": "securitized", "duration": 7}, (7, 7)),
        (BOND | {"asset_class": "sovereign", "segment": "Treasury"}, (TEN_YEARS_AT_5, 0)),
        ({"asset_class": "sovereign", "segment": "treasury"}, (None, 0)),
        (BOND | {"maturity": "2026-06-29"}, (None, None)),
        (BOND | {"maturity": "2026-06-30"}, (0, 0)),
        (BOND | {"asset_class": "cash"}, (None, None)),
        (SWAP, (TEN_YEARS_AT_5, 0)),
        (SWAP | {"spread_duration": 4, "price": 50}, (TEN_YEARS_AT_5, 0)),
        (SWAP | {"coupon": None}, (None, 0)),
        (SWAP | {"option": True, "delta": 0.5}, (None, 0)),
        (CDS, (0, TEN_YEARS_AT_5)),
        (CDS | {"coupon": None}, (0, TEN_YEARS_AT_4)),
        (CDS | {"duration": 4.4}, (0, 4.4)),
    ],
)
def test_each_kind_of_position(fields, expected):
    assert durations({key: value for key, value in fields.items() if value is not None}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("US 10YR NOTE (CBT) SEP26", 6),
        ("US 10YR ULTRA FUT SEP26", 8.7),
        ("US ULTRA BOND CBT SEP26", 17),
        ("EURO-BUXL 30Y BND SEP26", 19),
        ("Long Gilt Future", 8.8),
        ("Short: Long Gilt Future", 8.8),
        ("Short Gilt Future", 2.3),
        ("Medium Gilt Future", 4.5),
        ("10 Year Australian Treasury Bond Future", 7.8),
        ("ASX Ten-Year Treasury Bond Futures", 7.8),
        ("Australian 3 Year Treasury Bond Future", 2.8),
        ("US Treasury Bond Future", 11.5),
        ("FED FUND 30DAY SEP26", 0.083),
        ("1 Month SOFR", 0.083),
        ("3MO EURO EURIBOR DEC26", 0.25),
        ("10Y inflation swap", None),
        ("3M SOFR vs 1M SOFR", None),
        ("Contract 17", None),
        ("USD SOFR 10Y", None),
        ("USCPI 10 Year", None),
        ("EUR 10Y", None),
        ("10 Year Treasury Note", 6),
    ],
)
def test_a_future_goes_by_its_title_and_never_by_its_expiry(title, expected):
    future = {"asset_class": "derivative", "underlying": "rates", "name": title, "maturity": "2026-09-21"}
    assert durations(future)[0] == expected


def test_a_futures_nominal_coupon_does_not_make_it_a_swap():
    assert durations(SWAP | {"name": "Euro-Bund Future Sep26", "maturity": "2026-09-08"})[0] == 8.3
    for title in ("USD SOFR 10Y", "SOFR 5% 30 Jun 36", "10Y 5% Jun 36"):
        assert durations(SWAP | {"name": title})[0] == pytest.approx(TEN_YEARS_AT_5)


def test_a_foreign_bonds_face_value_is_in_its_own_currency():
    # A zero that pays 125 dollars, or 100 euros at 0.8, is worth 100 euros: par. So it yields 0, and has 10 years.
    # Taking the face for euros would give a price of 80, and 10 / 1.25 ** (1 / 20) = 9.89.
    zero = BOND | {"coupon": 0, "face_value": 125, "currency": "USD"}
    assert durations(zero, currency="EUR", fx_rates={"USD": 0.8}) == pytest.approx((10, 10))


def test_a_price_without_a_yield_falls_back_to_par_and_says_so():
    result = validated(BOND | {"price": 0})
    assert "no-yield" in codes(result) and result.tables["positions"][0]["duration"] == pytest.approx(TEN_YEARS_AT_5)


def test_a_fund_without_a_date_has_none_unless_the_run_has():
    path = fund(held("X", 100, **BOND))
    undated = lst_cli.validate(path)
    assert undated.summary["duration"] is None and any("no date" in note for note in undated.assumptions)
    assert lst_cli.validate(path, as_of="2026-06-30").summary["duration"] == pytest.approx(TEN_YEARS_AT_5)


def test_an_assumed_duration_beats_a_derived_one():
    assert durations(BOND, assumptions=[{"duration": 2}]) == (2, 2)
