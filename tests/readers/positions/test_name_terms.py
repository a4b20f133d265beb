"""A bond's terms in its name."""

from datetime import date

import pytest

from lst_cli.models.columns import day_number
from tests.readers.reading import field, loaded


def terms(*names, asset_class="Bond"):
    fund = loaded("Name,Class,Value\n" + "".join(f'"{name}",{asset_class},1\n' for name in names))
    return list(zip(field(fund, "coupon"), field(fund, "maturity")))


@pytest.mark.parametrize(
    ("name", "coupon", "maturity"),
    [
        ("7.10% GOI (MD 18/04/2034)", 0.071, "2034-04-18"),
        ("T 4 1/4 05/15/35", 0.0425, "2035-05-15"),
        ("UKT 0 ⅜ 10/22/30", 0.00375, "2030-10-22"),
        ("ALDER 5 04/04/31", 0.05, "2031-04-04"),
        ("ALDER 3.125 2031-09-01", 0.03125, "2031-09-01"),
        ("BIRCH LTD 3% 24NOV2030", 0.03, "2030-11-24"),
        ("Birch Inc., 6.5%, due March 15, 2032", 0.065, "2032-03-15"),
        ("0,5 % Eastland 15.02.2018/15.02.2028", 0.005, "2028-02-15"),
        ("2,5 % Eastland v. 15.02.2018 bis 15.02.2028", 0.025, "2028-02-15"),
        ("7.18% GS 2033", 0.0718, "2033-12-31"),
        ("Elm 4% 06/2031", 0.04, "2031-06-30"),
        ("Elm 1,25% 20/30", 0.0125, "2030-12-31"),
        ("Elm 5% 2031 (Call 01/15/26)", 0.05, "2031-12-31"),
        ("ELM TRUST-28/09/2030", None, "2030-09-28"),
        ("364 Days Tbill (MD 21/11/2027)", None, "2027-11-21"),
        ("BIRCH PLC FRN 15MAY2033", None, "2033-05-15"),
        ("Birch SOFR + 1.2% 15/05/2033", None, "2033-05-15"),
        ("CEDAR 5 3/4 PERP", 0.0575, None),
        ("Cedar 6% Perpetual (call 15/03/2029)", 0.06, None),
        ("Elm Auto Trust 2024-1 A2", None, None),
        ("Elm Series 2025 Notes", None, None),
    ],
)
def test_terms(name, coupon, maturity):
    assert terms(name) == [(pytest.approx(coupon), maturity and day_number(date.fromisoformat(maturity)))]


def test_day_and_month_go_by_the_other_names_or_else_are_late():
    assert terms("A 5% 01/02/2030", "B 5% 25/02/2030")[0][1] == day_number(date(2030, 2, 1))
    assert terms("A 5% 01/02/2030", "B 5% 02/25/2030")[0][1] == day_number(date(2030, 1, 2))
    assert terms("A 5% 01/12/2030")[0][1] == day_number(date(2030, 12, 1))


def test_a_column_beats_the_name():
    fund = loaded("Name,Coupon %,Maturity,Value\nA 5% 15/03/2030,4,2029-01-15,1\n")
    assert (field(fund, "coupon"), field(fund, "maturity")) == ([0.04], [day_number(date(2029, 1, 15))])


def test_a_deposit_keeps_the_date_in_its_name_and_a_money_fund_has_none():
    found = terms("Elm Bank Time Deposit 4% 15/06/2027", "Elm Government Fund 12/31/2031", asset_class="Cash")
    assert found == [(None, day_number(date(2027, 6, 15))), (None, None)]
