"""The paper's tables and worked examples, cell by cell."""

import pytest

import lst_cli
from tests.helpers import PAPER, column, fund, held, paper_with, printed, write
from validation import paper_tables as paper

IDS = [f"A{number}" for number in range(1, 8)]


def check_coverage(result, expected):
    ratios, assets, coverage, shortfalls = zip(*expected)
    table = result.tables["coverage"]
    assert table["liquidation_ratio"] == printed(ratios, 2, 100)
    assert table["liquid_assets"] == printed(assets, 3, 1e-6)
    assert table["rcr"] == printed(coverage, 2, 100)
    assert table["shortfall"] == printed(shortfalls, 2, 100)


def test_asset_structure():
    assert column(lst_cli.validate(PAPER), "weight") == printed([27.32, 26.04, 17.35, 14.43, 8.90, 3.94, 2.02], 2, 100)


@pytest.mark.parametrize(("policy", "expected"), [("pro-rata", paper.PRO_RATA), ("waterfall", paper.WATERFALL)])
def test_coverage(policy, expected):
    check_coverage(lst_cli.rcr(PAPER, policy=policy, horizon=6), expected)


@pytest.mark.parametrize("horizon", paper.OPTIMAL_PRO_RATA)
def test_optimal_pro_rata(horizon):
    share, expected = paper.OPTIMAL_PRO_RATA[horizon]
    check_coverage(lst_cli.rcr(PAPER, policy="optimal-pro-rata", horizon=horizon), expected)
    found = lst_cli.reverse_stress(PAPER, policy="optimal-pro-rata", horizon=horizon)
    assert [found.summary["breaking_redemption"]] == printed([share], 2, 100)


@pytest.mark.parametrize("horizon", paper.OPTIMAL_PORTFOLIOS)
def test_optimal_portfolios(horizon):
    trades = lst_cli.schedule(PAPER, policy="optimal-pro-rata", horizon=horizon, whole_units=True).tables["trades"]
    assert [sum(row["quantity"] for row in trades if row["id"] == id) for id in IDS] == paper.OPTIMAL_PORTFOLIOS[
        horizon
    ]


@pytest.mark.parametrize(
    ("policy", "redemption", "trades", "sold", "left"),
    [
        ("pro-rata", 0.2, paper.PRO_RATA_TRADES, paper.PRO_RATA_SOLD, paper.PRO_RATA_LEFT),
        ("waterfall", 1, paper.WATERFALL_TRADES, paper.WATERFALL_SOLD, paper.WATERFALL_LEFT),
    ],
)
def test_trades_and_weights(policy, redemption, trades, sold, left):
    found = {
        (row["day"], row["id"]): row["quantity"]
        for row in lst_cli.schedule(PAPER, policy=policy, redemption=redemption).tables["trades"]
    }
    assert found == {(day, id): units for day, row in enumerate(trades, 1) for id, units in zip(IDS, row) if units}
    for day in range(1, 7):
        weights = lst_cli.schedule(PAPER, policy=policy, redemption=redemption, horizon=day).tables["weights"]
        assert weights["before"] == printed(left[0], 2, 100)
        assert weights["sold"] == printed(sold[day - 1], 2, 100)
        assert weights["after"] == printed(left[day], 2, 100)


@pytest.mark.parametrize(("limit", "days"), [(1000, [18, 21, 22]), (20, [20, 46, 90])])
def test_time_to_liquidity(limit, days):
    result = lst_cli.ttl(paper_with({"A7": {"daily_limit": limit}}), policy="pro-rata", redemption=1)
    assert column(result, "days", "time_to_liquidity") == days


@pytest.mark.parametrize(
    ("options", "share", "day"),
    [({}, 1.52, 23), ({"illiquid_threshold": "1%"}, 2.50, 22), ({"illiquid_from": 22}, 2.50, 22)],
)
def test_illiquid_share(options, share, day):
    summary = lst_cli.ttl(paper_with({"A7": {"daily_limit": 20}}), **options).summary
    assert [summary["illiquid_share"]] == printed([share], 2, 100)
    assert summary["illiquid_from_day"] == day


@pytest.mark.parametrize(
    ("rating", "factors"),
    [
        ("AA-", [100, 100, 85, 85, 50]),
        ("A3", [100, 85, 50, 50, 50]),
        ("BBB-", [100, 50, 50, 0, 50]),
        ("Ba1", [100, 0, 0, 0, 50]),
    ],
)
def test_cash_conversion_factors(rating, factors):
    for kind, factor in zip(("cash", "sovereign", "corporate", "securitized", "equity"), factors):
        assert lst_cli.hqla(fund(held("a", 1, asset_class=kind, rating=rating))).summary["liquid_share"] == factor / 100


@pytest.mark.parametrize(
    ("place", "positions", "billions"),
    [
        (4 * half + place, count, size)
        for half, count in enumerate((100, 25))
        for place, size in enumerate((1, 5, 7, 10))
    ],
)
def test_risk_sensitive_hqla(place, positions, billions):
    path = fund(*(held(f"s{number}", billions * 1e9 / positions, asset_class="equity") for number in range(positions)))
    found = column(lst_cli.hqla(path, matrix="risk-sensitive", redemption=0.4), "rcr", "horizons")
    assert found[:1] + found[2:] == printed([row[place] for row in paper.HQLA], 2)


def test_liability_reverse_stress():
    path = paper_with({id: {"sellable": {"A1": 0.2, "A2": 0.3, "A4": 0.15}.get(id, 0)} for id in IDS})
    table = lst_cli.reverse_stress(path, policy="waterfall", rcr_min=[0.25, 0.5, 0.75, 1], horizon=6).tables[
        "liability"
    ]
    expected = [*paper.LIABILITY_REVERSE, paper.LIABILITY_REVERSE[-1]]
    assert table["amount"] == printed([cell for amounts, _ in expected for cell in amounts], 1, 1e-6)
    assert table["redemption"] == printed([cell for _, rates in expected for cell in rates], 1, 100)


def test_asset_reverse_stress_has_no_solution_within_six_days_at_30_percent():
    table = lst_cli.reverse_stress(PAPER, policy="pro-rata", redemption=0.3, horizon=7).tables["asset"]
    assert table["status"] == ["already_breached"] * 6 + ["found"]
    assert table[-1]["volume_multiplier"] == pytest.approx(0.3 * 435100 / (7 * 20000))


@pytest.mark.parametrize(("units", "basis_points", "shortfall"), paper.FIVE_PORTFOLIOS)
def test_five_portfolios(units, basis_points, shortfall):
    trades = write("q.csv", "id,quantity\n" + "".join(f"{id},{count}\n" for id, count in zip(IDS, units)))
    summary = lst_cli.cost(PAPER, sell=trades).summary
    assert [summary[key] for key in ("tracking_risk", "cost", "spread_cost", "impact_cost")] == printed(
        basis_points, 1, 1e4
    )
    assert [summary["liquidation_shortfall"]] == printed([shortfall], 1, 100)


def test_the_optimum_beats_the_best_of_the_five():
    summary = lst_cli.optimize(PAPER, redemption="10%", max_tracking_risk="20bp", max_shortfall="10%").summary
    assert [summary["cost"]] == printed([22.006], 3, 1e4)
    assert summary["cost"] - 1e-7 < summary["lower_bound"] <= summary["cost"]


NORMAL = {"half_spread": "20bp", "volatility": "20%"}


@pytest.mark.parametrize(("eta", "peak"), [(0.5, 96.65), (1, 96.67), (2, 96.72), (3, 96.77)])
def test_where_the_gain_peaks(eta, peak):
    assert [
        lst_cli.cash_buffer(eta=eta, trading_limit=1, risk_premium=0, **NORMAL).summary["optimal_buffer"]
    ] == printed([peak], 2, 100)


@pytest.mark.parametrize(
    ("options", "percent"),
    [
        ({"eta": 3, **NORMAL}, 0),
        ({"eta": 3, "trading_limit": 1, **NORMAL}, 0),
        ({"eta": 1}, 11),
        ({"eta": 2, "trading_limit": 1}, 65),
        ({"eta": 2, "trading_limit": 1, "approximate": True}, 83),
        ({"eta": 3, "risk_premium": "2.5%"}, 0),
        ({"eta": 1, "trading_limit": 1, "risk_premium": "2.5%"}, 0),
    ],
)
def test_cash_buffer_cases(options, percent):
    assert [lst_cli.cash_buffer(**options).summary["optimal_buffer"]] == printed([percent], 0, 100)


@pytest.mark.parametrize(
    ("gate", "payments"),
    [
        (1, [1, 1, 0.05, 1, 2, 2, 0.02, 1]),
        (0.02, [1, 1, 0.02, 0.4, 1, 2, 0.02, 0.4, 1, 3, 0.01, 0.2, 2, 3, 0.01, 0.5, 2, 4, 0.01, 0.5]),
    ],
)
def test_gate_table(gate, payments):
    table = lst_cli.gate(gate=gate, request=["5%", "2%"]).tables["payments"]
    assert [cell for row in table for cell in row.values()] == pytest.approx(payments)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ({"subscriptions": 5, "cost": 30}, {"diluted_nav": 103, "swing_nav": 111}),
        ({"redemptions": 5, "cost": 30}, {"diluted_nav": 102, "swing_nav": 99}),
        ({"redemptions": 5, "cost": 50}, {"diluted_nav": 100}),
        ({"subscriptions": 10, "redemptions": 5, "cost": 30}, {"swing_nav": 111, "ask_nav": 107, "bid_nav": 103}),
        ({"subscriptions": 10, "redemptions": 5, "cost": 30, "penalty": 2}, {"ask_nav": 106.5, "bid_nav": 102}),
    ],
)
def test_swing_examples(flows, expected):
    summary = lst_cli.swing(nav=105, units=10, **flows).summary
    assert {key: summary[key] for key in expected} == pytest.approx(expected)


def test_static_and_dynamic_thresholds():
    day = {"units": 100, "redemptions": 4}
    assert lst_cli.swing(factor="60bp", threshold="5%", **day).summary["triggered"] is False
    assert lst_cli.swing(factor="40bp", product="2bp", **day).summary["threshold"] == pytest.approx(0.05)
    dynamic = lst_cli.swing(factor="60bp", product="2bp", **day).summary
    assert (dynamic["triggered"], round(dynamic["threshold"], 4)) == (True, 0.0333)


@pytest.mark.parametrize(
    ("subscribed", "redeemed", "entry", "exit"), [(10, 5, [3, 6, 2], [0, 0, 2]), (5, 10, [0, 0, 2], [3, 6, 2])]
)
def test_levies(subscribed, redeemed, entry, exit):
    table = lst_cli.swing(nav=105, units=10, subscriptions=subscribed, redemptions=redeemed, cost=30).tables["levies"]
    assert (table["rule"], table["entry"], table["exit"]) == (["gross", "net", "pro-rata"], entry, exit)
