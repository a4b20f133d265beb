import pytest

import lst_cli
from lst_cli.commands.shared.inputs import open_case
from lst_cli.funds.figures.sale_problem import lots_of
from tests.helpers import cash, codes, fund, held, write

BOND = {"asset_class": "corporate"}


def liquid(id, value, spread, capacity=1e6, **fields):
    return held(id, value, capacity, half_spread=spread, volatility=0, **fields)


def sold(result):
    return {row["id"]: pytest.approx(row["value"], rel=1e-5) for row in result.tables["trades"]}


def with_a_bill():
    bill = liquid("bill", 100, 0.0001, asset_class="sovereign", maturity="2026-01-07")
    return fund(bill, liquid("share", 900, 0.01), as_of="2026-01-05")


def test_what_matures_within_the_horizon_counts_as_raised_and_is_not_sold():
    result = lst_cli.optimize(with_a_bill(), redemption=0.25)
    assert sold(result) == {"share": 150} and result.summary["repaid"] == 100
    assert result.tables["policies"].where(policy="pro-rata")["within_limits"] == [True]
    # By day 1 the bill has neither matured nor, if it is sold, settled.
    assert sold(lst_cli.optimize(with_a_bill(), redemption=0.25, horizon=1)) == {"share": 250}
    late = lst_cli.optimize(with_a_bill(), redemption=0.25, horizon=1, max_shortfall=1)
    assert sold(late) == {"bill": 100, "share": 150}


@pytest.mark.parametrize("options", [{}, {"min_ticket": 10, "max_trades": 1}, {"min_cash": 0.04}])
def test_a_maturity_that_pays_it_all_leaves_nothing_to_sell(options):
    result = lst_cli.optimize(with_a_bill(), redemption=0.06, **options)
    assert (result.summary["feasible"], result.summary["trades"]) == (True, 0) and "Nothing has" in result.answer
    assert result.summary["cash_after"] == pytest.approx(40 / 940)


def test_unneeded_repayments_that_miss_the_cash_floor_give_the_nearest():
    summary = lst_cli.optimize(with_a_bill(), redemption=0.06, min_cash=0.1).summary
    assert not summary["feasible"] and summary["nearest_min_cash"] == pytest.approx(40 / 940, rel=1e-4)


@pytest.mark.parametrize("options", [{}, {"max_trades": 2, "min_ticket": 10}])
def test_what_is_pledged_and_a_tba_are_not_sold(options):
    positions = liquid("gilt", 500, 0.0001, pledged=0.9), liquid("share", 500, 0.01)
    path = fund(*positions, liquid("tba", 300, 0, asset_class="securitized", segment="tba"), net_assets=1000)
    trades = sold(lst_cli.optimize(path, redemption=0.2, **options))
    assert trades == {"gilt": 50, "share": 150}


def future(notional):
    return {"id": "f", "asset_class": "derivative", "market_value": 0, "underlying": "equity", "notional": notional}


def test_what_is_posted_is_not_sold():
    gilt = liquid("gilt", 500, 0.0001, asset_class="sovereign")
    margin = {"collateral": [{"where": {"asset_class": "sovereign"}, "haircut": 0}]}
    path = fund(gilt, liquid("bond", 500, 0.01, asset_class="corporate"), future(4000), margin=margin)
    fall = write("s.yaml", "shocks: [{where: {asset_class: equity}, price_change: -10%}]")
    # 400 is lost and posted. Half of the 600 of net assets is 500 of the 1,000 that is held.
    assert sold(lst_cli.optimize(path, redemption=0.5, scenario=fall)) == {"gilt": 100, "bond": 400}


def test_a_gain_on_margin_is_raised_but_is_no_trade():
    path = fund(liquid("bond", 1000, 0.01, asset_class="corporate"), future(-1000))
    fall = write("s.yaml", "shocks: [{where: {asset_class: equity}, price_change: -10%}]")
    assert sold(lst_cli.optimize(path, redemption=0.2, scenario=fall)) == {"bond": 120}


def test_a_payment_is_raised_too_and_trades_that_are_late_for_it_are_flagged():
    positions = liquid("slow", 500, 0.001, settlement_days=3), liquid("fast", 500, 0.01, settlement_days=0)
    early, late = (
        lst_cli.optimize(fund(*positions, payments=[{"day": day, "amount": 50}]), redemption=0.1) for day in (1, 4)
    )
    assert sold(early) == sold(late) == {"slow": 150}
    assert "trades-miss-payment" in codes(early) - codes(late) and "too late" in early.answer


def test_only_the_cash_part_of_a_redemption_is_raised():
    path = fund(liquid("a", 1000, 0.01, sellable=0.1), dealing={"in_kind": 0.75})
    assert sold(lst_cli.optimize(path, redemption=0.2)) == {"a": 50}
    assert lst_cli.optimize(path, redemption=0.6).summary["nearest_redemption"] == pytest.approx(0.4)


def test_a_held_fund_that_pays_after_the_horizon_is_not_counted_on():
    locked = {"id": "locked", "market_value": 500, "asset_class": "fund", "dealing_frequency": "monthly"}
    path = fund(locked, liquid("share", 500, 0.01))
    assert sold(lst_cli.optimize(path, redemption=0.1)) == {"share": 100}
    assert sold(lst_cli.optimize(path, redemption=0.1, horizon=30)) == {"locked": 100}


@pytest.mark.parametrize("rules", [{}, {"min_ticket": 5}])
def test_the_whole_sale_is_cash_by_the_horizon_unless_a_shortfall_is_allowed(rules):
    slow = liquid("slow", 500, 0.001, capacity=10) | {"settlement_days": 2}
    found = lst_cli.optimize(fund(slow, liquid("fast", 500, 0.01)), redemption=0.1, **rules)
    assert sold(found) == pytest.approx({"slow": 30, "fast": 70}) and "sale-after-horizon" not in codes(found)
    alone = lst_cli.optimize(fund(slow), redemption=0.1, **rules)
    assert (alone.summary["feasible"], alone.summary["nearest_redemption"]) == (False, pytest.approx(30 / 500))
    assert "by day 5" in alone.answer and "--max-shortfall 100%" in alone.answer


def test_a_sale_that_is_not_cash_by_the_horizon_is_flagged():
    path = fund(liquid("slow", 500, 0.001, capacity=10), liquid("fast", 500, 0.01))
    assert "sale-after-horizon" in codes(lst_cli.optimize(path, redemption=0.1, max_shortfall=1))
    assert "sale-after-horizon" not in codes(lst_cli.optimize(path, redemption=0.1, max_shortfall=0))


@pytest.mark.parametrize("options", [{}, {"min_ticket": 5}])
def test_a_ceiling_on_cost_slows_the_sale_and_rules_out_what_is_too_dear(options):
    # The cost of a day's sale y is 10 bp + 0.4 · 1% · √(y / 10,000), which is 14 bp at y = 100.
    share = held("share", 600, 1000, half_spread=0.001, volatility=0.01 * 260**0.5)
    options |= {"max_cost": "14bp", "max_shortfall": 1}
    path = fund(share, liquid("wide", 400, 0.002))
    result = lst_cli.optimize(path, redemption=0.3, **options)
    assert sold(result) == {"share": 300}
    assert (result.summary["cost"], result.summary["liquidation_shortfall"]) == pytest.approx((0.0014, 2 / 3))
    assert lst_cli.optimize(path, redemption=0.7, **options).summary["nearest_redemption"] == pytest.approx(0.6)


@pytest.mark.parametrize(("redemption", "paid"), [("10%", True), ("20%", False)])
def test_a_gated_masters_sales_for_its_own_loan_count_as_they_do_in_coverage(redemption, paid):
    gilt = liquid("gilt", 2000, 0.0002, 200, asset_class="sovereign", duration=10, pledged=0.5, settlement_days=1)
    loan = {"id": "loan", "asset_class": "cash", "market_value": -1100, "maturity": "2026-07-03"}
    terms = {"dealing": {"frequency": "weekly", "notice_days": 1}, "tools": {"gate": 0.1}, "as_of": "2026-06-30"}
    fund({"id": "cash", "asset_class": "cash", "market_value": 100}, gilt, loan, file="m.yaml", **terms)
    feeder = fund({"id": "M", "asset_class": "fund", "market_value": 100, "look_through": "m.yaml"}, as_of="2026-06-30")
    scenario = write("s.yaml", "rollover: 90%\nshocks: [{yield_change: 100bp}]")
    options = {"scenario": scenario, "horizon": 12, "redemption": redemption}
    assert (lst_cli.rcr(feeder, policy="waterfall", **options).summary["rcr"] >= 1) == paid
    assert lst_cli.optimize(feeder, **options).summary["feasible"] == paid


@pytest.mark.parametrize(
    ("fields", "lot"),
    [
        ({"quantity": 2000}, 450),
        ({"quantity": 2000, "lot_size": 100}, 45_000),
        ({"price": 30}, 30),
        (BOND | {"face_value": 1e6}, 900),
        (BOND | {"face_value": 1e6, "lot_size": 100_000}, 90_000),
        (BOND | {"face_value": 1e6, "quantity": 10_000}, 900),  # ten bonds of 100
        (BOND | {"face_value": 1e6, "quantity": 10}, 90_000),  # a bond can't be split
        (BOND | {"quantity": 1e6}, 900),
        (BOND | {"quantity": 1000}, 900),
        (BOND | {"price": 90}, 0),
        ({}, 0),
    ],
)
def test_the_lot_of_a_position_worth_900_000(fields, lot):
    lots = lots_of(open_case(fund(held("a", 900_000, 1000, **fields), cash(5000, quantity=5000)), {}))
    assert lots.value[:2] == pytest.approx([lot, 0])
    assert [warning.code for warning in lots.provenance.warnings] == ([] if lot else ["no-lot-size"])


def test_a_lot_is_worth_less_after_a_fall():
    path = fund(held("a", 1000, 100, quantity=10), held("b", 9000, 100, face_value=10_000, **BOND))
    case = open_case(path, {"scenario": write("s.yaml", "shocks: [{price_change: -10%}]")})
    assert lots_of(case).value[:2] == pytest.approx([90, 810])
