"""rcr, ttl, schedule, hqla, reverse-stress and cost beyond the paper's fund. Expected figures are worked by hand."""

import numpy as np
import pytest

import lst_cli
from tests.helpers import PAPER, cash, codes, column, fund, held, message, refusal, write

COSTED = {"half_spread": "10bp", "volatility": "20%"}


def test_the_audit_trail_names_each_row_and_adds_up():
    write("h.csv", "Title\nid,market value,daily traded value\nA,600,500\nB,300,\n")
    result = lst_cli.rcr(fund(cash(50), holdings="h.csv", net_assets=1000))
    assert column(result, "source") == ["f.yaml:4", "h.csv:3", "h.csv:4", "net assets less the positions"]
    assert column(result, "raised") == [50, 250, 0, 0]
    assert (result.summary["rcr"], result.summary["no_data_weight"]) == (1.5, 0.35)
    assert column(result, "id", "bottlenecks") == ["B", "(remainder)", "A"]


@pytest.mark.parametrize(("sliver", "says"), [(held("dark", 4), "stops"), (held("slow", 4, 0.001), "holds back")])
def test_a_sliver_is_named_with_a_skip_that_works(sliver, says):
    path = fund(held("a", 996, 100), sliver)
    assert f"Only 0.4% of net assets {says} an even slice" in lst_cli.rcr(path).answer
    assert "--skip-least-liquid 0.4%" in lst_cli.rcr(path).answer
    assert lst_cli.rcr(path, policy="pro-rata", skip_least_liquid="0.4%").summary["time_to_liquidity"] == 2


def test_where_full_cover_never_comes_the_day_for_99_percent_is_given():
    assert (
        "never in full keeping the weights (99% by day 2)"
        in lst_cli.rcr(fund(held("a", 996, 100), held("dark", 4))).answer
    )


def test_assumed_capacity_comes_with_its_range():
    result = lst_cli.rcr(fund(held("known", 100, 4), held("bond", 100), assumptions=[{"days_to_liquidate": 50}]))
    assert column(result, "rcr", "assumption_range") == [25 / 40, 30 / 40, 1]
    assert result.summary["assumed_weight"] == 0.5


def test_a_price_fall_that_flatters_coverage_is_called_out():
    result = lst_cli.rcr(fund(cash(10), held("a", 90, 1)), scenario=write("s.yaml", "shocks: [{price_change: -50%}]"))
    assert result.summary["rcr"] == pytest.approx(12.5 / 11)
    assert any("raises coverage, from 0.75" in note for note in result.assumptions)


def test_ttl_keeps_the_order_of_its_flags():
    result = lst_cli.ttl(fund(held("a", 100, 10)), redemption=["50%", "20%"], coverage=[1, 0.5], policy="waterfall")
    assert [tuple(row.values())[1:] for row in result.tables["time_to_liquidity"]] == [
        (0.5, 1, 5, 10),
        (0.5, 0.5, 3, 5),
        (0.2, 1, 2, 10),
        (0.2, 0.5, 1, 5),
    ]
    assert column(result, "cumulative", "profile") == pytest.approx(np.arange(1, 11) / 10)


def test_an_endless_schedule_is_cut_and_says_so():
    result = lst_cli.schedule(fund(held("a", 1e9, 1)))
    assert (result.summary["days"], result.summary["total_days"]) == (10_000, 200_000_000)
    assert "schedule-cut" in codes(result)


def test_hqla_matrices():
    path = fund(
        held("abs", 50, asset_class="securitized", rating="AAA"),
        held("bond", 30, asset_class="corporate"),
        held("etf", 20, asset_class="fund"),
    )
    result = lst_cli.hqla(path, matrix="esma", redemption=0.5)
    assert result.summary == pytest.approx(
        {"liquid_share": 0.325, "rcr": 0.65, "shortfall": 0.175, "herfindahl": 0.38, "unrated_weight": 0.3}
    )
    assert {"unrated", "no-factor"} <= codes(result)
    assert column(result, "rating", "classes") == [None, "AAA", None]
    own = write("m.yaml", "conservative: true\nrules: [{selling_speed: 10%, loss_intensity: 5%, max_drawdown: 50%}]")
    assert lst_cli.hqla(path, matrix=own, horizon=4).summary["liquid_share"] == pytest.approx(0.4 * 0.9)


def test_the_size_threshold_needs_a_dollar_rate():
    path = fund(held("a", 1, asset_class="equity"), currency="EUR")
    assert "--fx USD=RATE" in refusal(lst_cli.hqla, path, matrix="risk-sensitive")


def test_the_frontier_multiplies_the_scenarios_volume():
    result = lst_cli.reverse_stress(fund(cash(10), held("a", 90, 10)), volume_multiplier=0.5, redemption=0.2)
    assert column(result, "redemption", "frontier") == pytest.approx([0.1 + 0.025 * step for step in range(1, 11)])
    assert result.summary["breaking_volume_multiplier"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"asset_class": "equity"}, 1.25e-3 + 0.4 * 0.2 / 260**0.5 * 0.04**0.5),
        ({"asset_class": "sovereign", "outstanding": 4e5}, 1.25e-3 + 3 * 0.2 / 260**0.5 * 0.1),
        ({"asset_class": "corporate", "outstanding": 4e5, "dts": 0.08}, 1.5e-3 + 0.125 * 0.08 * 0.1),
    ],
)
def test_benchmark_costs_with_a_fee(fields, expected):
    summary = lst_cli.cost(
        fund(held("a", 200, 100, **COSTED, **fields)), cost_model="benchmarks", explicit_cost="3bp"
    ).summary
    assert (summary["cost"], summary["explicit_cost"]) == pytest.approx((expected + 3e-4, 3e-4))


def test_only_what_is_sold_needs_cost_data():
    path = fund(cash(30), held("a", 70, 10))
    assert lst_cli.cost(path).summary["cost"] == 0
    assert "no half_spread for a" in refusal(lst_cli.cost, path, policy="pro-rata")


def test_a_slice_larger_than_the_redemption_is_called_out():
    assert "oversold" in codes(lst_cli.cost(PAPER, policy="optimal-pro-rata", redemption=0.05))


@pytest.mark.parametrize(
    ("rows", "fault"),
    [("A7,1000\nA7,1000", "line 3: sells 2,000 of A7"), ("ZZ,1", "nothing with the id 'ZZ'"), ("A1,-5", "at least 0")],
)
def test_own_trades_are_checked(rows, fault):
    assert fault in refusal(lst_cli.cost, PAPER, sell=write("q.csv", f"id,quantity\n{rows}\n"))


def two_stocks(**terms):
    """Selling 100 of the first moves the weights by −1/18 and +1/18."""
    path = fund(held("a", 500, 500, **COSTED), held("b", 500, 500, **COSTED), **terms)
    return lst_cli.cost(path, sell=write("q.csv", "id,value\na,100\n"))


@pytest.mark.parametrize(
    ("correlation", "text", "rho"),
    [
        (0.3, "", 0.3),
        (-0.5, "", -0.5),
        ([[1, 0.6], [0.6, 1]], "", 0.6),
        ("c.csv", "1,0.2\n0.2,1\n", 0.2),
        ("c.csv", ";b;x;a\nb;1;0;0,4\nx;0;1;0\na;0,4;0;1\n", 0.4),
    ],
)
def test_tracking_risk_from_stated_correlations(correlation, text, rho):
    write("c.csv", text)
    assert two_stocks(correlation=correlation).summary["tracking_risk"] == pytest.approx(
        0.2 / 18 * (2 - 2 * rho) ** 0.5
    )


def test_tracking_risk_from_a_history():
    prices = {"a": [10, 11, 10.5, 12, 11, 11.5], "b": [20, 21, 21.5, 22, 20, 22]}
    write(
        "p.csv",
        "id,date,close,volume\n"
        + "".join(
            f"{id},2026-03-{16 + day},{close},1\n" for id, row in prices.items() for day, close in enumerate(row)
        ),
    )
    rho = np.corrcoef(np.diff(np.log(list(prices.values()))))[0, 1]
    assert two_stocks(market_data="p.csv").summary["tracking_risk"] == pytest.approx(0.2 / 18 * (2 - 2 * rho) ** 0.5)


def test_without_correlations_tracking_risk_is_null():
    result = two_stocks()
    assert result.summary["tracking_risk"] is None and "correlation" in message(result, "no-correlation")


def test_bond_tracking_risk_nets_within_a_sector():
    rules = [
        {"where": {"id": "a"}, "duration": 2, "maturity": "2028-06-30"},
        {"sector": "banks", "duration": 5, "dts": 0.05, "maturity": "2032-06-30"},
    ]
    assert two_stocks(tracking_risk="bond", as_of="2026-06-30", assumptions=rules).summary[
        "tracking_risk"
    ] == pytest.approx(7 / 18)


@pytest.mark.parametrize(
    ("matrix", "why"),
    [
        ([[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]], "not symmetric"),
        ([[1, 0, 0], [0, 0.9, 0], [0, 0, 1]], "diagonal"),
        ([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "positive semi-definite"),
        ([[1, 0], [0, 1]], "has 2 rows"),
        ([[1, 0], [0]], "not square"),
        (-0.6, "the least is -0.5"),
    ],
)
def test_what_is_no_correlation_matrix_is_refused(matrix, why):
    assert why in refusal(lst_cli.cost, fund(*(held(id, 1, 1, **COSTED) for id in "abc"), correlation=matrix))
