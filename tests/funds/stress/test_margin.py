import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, write

FALL = "shocks: [{where: {asset_class: [equity, securitized]}, price_change: -10%}]\nfx: {EUR: -10%}\n"


def derivative(notional, underlying="equity", id="D", value=0, **fields):
    fields |= {"underlying": underlying} if underlying else {}
    return held(id, value, asset_class="derivative", notional=notional, **fields)


def forward(notional, **fields):
    return derivative(notional, "fx", currency="EUR", **fields)


def ladder(*positions, scenario="", **terms):
    path = fund(cash(1000), *positions, as_of="2026-06-30", **terms)
    return lst_cli.ladder(path, scenario=write("s.yaml", FALL + scenario))


@pytest.mark.parametrize(
    ("positions", "call"),
    [
        ([derivative(500)], 50),
        ([derivative(500, margined=False)], 0),
        ([derivative(500, value=40, delta=0.5)], 0),
        ([derivative(500, value=40, delta=0.5, margined=True)], 25),
        ([derivative(-500, value=-40, delta=-0.5)], 25),
        ([held("T", 300, asset_class="securitized", segment="TBA")], 30),
        ([derivative(500, counterparty="North"), derivative(-200, id="E", counterparty="NORTH")], 30),
        ([derivative(500, counterparty="North"), derivative(-200, id="E")], 50),
        ([forward(500), forward(-200, id="E")], 30),
        ([derivative(500), forward(-200, id="E")], 50),  # the forward gains, so it is not taken as margined
        ([derivative(500), forward(-200, id="E", margined=True)], 50),  # it is on another underlying
        ([derivative(500, name="S&P FUT"), forward(-200, id="E", margined=True, future=True)], 30),
        ([derivative(500, name="S&P swap"), derivative(-200, id="E", name="S&P Futures Dec")], 50),
        ([derivative(500, name="S&P swap"), derivative(-200, id="E", name="Futures TRS", future=False)], 30),
        ([derivative(500, name="S&P swap"), derivative(-200, id="E", name="Futu Holdings")], 30),
    ],
)
def test_what_is_margined(positions, call):
    assert ladder(*positions).summary["margin_call"] == pytest.approx(call)


@pytest.mark.parametrize(("value", "due"), [(0, 50), (-20, 70), (30, 20), (80, 0)])
def test_a_loss_without_margin_is_due_at_maturity(value, due):
    result = ladder(forward(500, value=value, margined=False, maturity="2026-07-02"))
    assert column(result, "payments", "days") == pytest.approx([0, due, 0, 0, 0])


@pytest.mark.parametrize(
    ("other", "due"),
    [({}, 10), ({"counterparty": "South"}, 30), ({"maturity": "2026-07-03"}, 30), ({"inside_fund": "F"}, 30)],
)
def test_what_has_no_margin_settles_net_by_counterparty_and_maturity(other, due):
    terms = {"margined": False, "maturity": "2026-07-02", "counterparty": "North"}
    result = ladder(derivative(0, value=-30, **terms), derivative(0, id="E", value=20, **terms | other))
    assert column(result, "payments", "days") == pytest.approx([0, due, 0, 0, 0])


def test_a_gain_that_is_netted_is_not_sold_as_well():
    terms = {"margined": False, "maturity": "2026-07-02", "days_to_liquidate": 1}
    result = ladder(derivative(0, value=-30, **terms), derivative(0, id="E", value=50, **terms))
    assert (sum(column(result, "payments", "days")), sum(column(result, "sales", "days"))) == pytest.approx((0, 20))


def test_what_a_held_fund_owes_is_not_the_funds_to_pay():
    inside = {"maturity": "2026-07-02", "inside_fund": "F"}
    assert not any(column(ladder(forward(500, value=-30, **inside), cash(-9, "due", **inside)), "payments", "days"))


def test_collateral_goes_in_order_and_never_what_is_restricted():
    rules = [{"where": {"asset_class": "sovereign"}, "haircut": 0.2}, {"haircut": 0.5, "where": {"id": ["C", "R"]}}]
    bonds = (
        held("G", 50, 99, asset_class="sovereign", pledged=0.5),
        held("C", 100, 999),
        held("R", 900, restricted=True),
    )
    result = ladder(derivative(500), *bonds, margin={"collateral": rules})
    assert result.summary["collateral_posted"] == pytest.approx(50)
    assert column(result, "sales", "days")[0] == pytest.approx(100 - (50 - 20) / 0.5)


def test_a_call_leaves_the_remainder_as_it_was():
    result = lst_cli.rcr(fund(cash(900), derivative(500), net_assets=1000), scenario=write("s.yaml", FALL))
    assert result.summary["no_data_weight"] == pytest.approx(100 / 950)


@pytest.mark.parametrize(
    ("positions", "left_out"),
    [
        ([derivative(500)], True),
        ([held("a", 1, 1, pledged=1)], True),
        ([held("a", 1, 1)], False),
        ([forward(-200)], False),
        ([derivative(500), derivative(1, None, "E")], False),
        ([derivative(500), derivative(1, id="E", option=True)], False),
        ([derivative(500), derivative(None, id="E")], False),
    ],
)
def test_the_stand_in_goes_only_if_all_margin_is_known(positions, left_out):
    dated = "other_outflows: 5%\nother_outflows_day: 2\n"
    result = ladder(*positions, scenario=dated + "margin_stand_in: true")
    assert (column(result, "payments", "days")[1] == 0) == left_out and "margin-counted-twice" not in codes(result)
    own = ladder(*positions, scenario=dated)
    assert column(own, "payments", "days")[1] > 0
    assert ("margin-counted-twice" in codes(own)) == bool(own.summary["margin_call"])


def test_only_margin_that_cannot_be_worked_out_is_warned_of():
    assert "no-margin-calls" in codes(ladder(derivative(500, None)))
    assert "no-margin-calls" not in codes(ladder(derivative(500), derivative(5, None, "E", margined=False)))
