import pytest

import lst_cli
from tests.helpers import cash, fund, held

LONG = held("L", 950, 19, asset_class="equity")
SHORT = held("S", -950, asset_class="equity")


@pytest.mark.parametrize(
    ("others", "spendable"),
    [
        ([cash(1000), SHORT], 50),
        ([cash(1000), SHORT | {"asset_class": "sovereign"}], 50),
        ([cash(1000, pledged=0.95), SHORT], 50),
        ([cash(50), held("Collateral at broker", 950, asset_class="other"), SHORT], 50),
        ([cash(1000), SHORT | {"margined": False}], 1000),
        ([cash(1000), SHORT | {"asset_class": "securitized", "segment": "tba"}], 1000),
        ([cash(1000), SHORT | {"asset_class": "other"}], 1000),
    ],
)
def test_the_proceeds_of_short_sales_pay_no_leavers(others, spendable):
    result = lst_cli.rcr(fund(LONG, *others))
    pass_through = 1000 / (950 + spendable)
    assert result.summary["rcr"] == pytest.approx(pass_through * (spendable + 5 * 19) / 200)
    assert any("950" in note and "short sales" in note for note in result.provenance.notes) is (spendable == 50)


def test_proceeds_that_the_file_leaves_out_are_not_taken_again():
    assert lst_cli.rcr(fund(LONG, cash(50), SHORT, net_assets=1000)).summary["rcr"] == pytest.approx(145 / 200)


@pytest.mark.parametrize(("fields", "cover"), [({"ticker": "S"}, 60), ({"daily_traded_value": 9}, 60), ({}, 0)])
def test_a_short_without_a_class_is_secured_by_cash_if_it_is_a_security(fields, cover):
    book = lst_cli.load_fund(fund(cash(65), held("A", 95, 0), held("S", -60, **fields)))
    assert book.portfolio.short_cover == cover
