import pytest

import lst_cli
from tests.helpers import cash, fund, held, refusal


def explain(before, after, earlier=None, later=None, **options):
    files = fund(*before, file="a.yaml", **earlier or {}), fund(*after, file="b.yaml", **later or {})
    return lst_cli.explain(*files, **options)


def steps(result):
    return result.tables["causes"]["change"]


def test_each_step_by_hand():
    """(100 + 100) / 200; then, over 400: 200 + 100, 100 + 100 + 50, 100 + 30 + 50, and 100 + 130 + 150."""
    result = explain(
        [cash(100), held("X", 900, 20)],
        [cash(100), held("X", 1000, 10, settlement_days=2), held("NEW", 900, 10)],
        later={"dealing": {"notice_days": 14}},
    )
    assert (result.summary["before"], result.summary["after"]) == pytest.approx((1, 0.95))
    assert steps(result) == pytest.approx([-0.25, -0.125, -0.175, 0.5])
    moved = result.tables["positions"]
    assert (moved["id"], moved["change"]) == (["NEW", "cash", "X"], pytest.approx([0.375, -0.25, -0.175]))
    assert result.summary["largest_cause"] == "size"


def test_a_security_is_known_under_another_id():
    apple = {"isin": "US0378331005", "settlement_days": 0}
    assert steps(explain([held("A", 1000, 40, **apple)], [held("B", 1000, 20, **apple)])) == pytest.approx(
        [0, 0, -0.5, 0]
    )


@pytest.mark.parametrize(
    "metric", ["rcr", "shortfall", "breaking_redemption", "sec_illiquid", "cost", "no_data_weight"]
)
def test_the_steps_add_up_to_the_change_that_check_finds(metric):
    terms = {"assumptions": [{"volatility": 0.2}], "limits": [{"metric": metric, "breach": 0.5}]}
    before = [cash(50), held("X", 700, 9, half_spread=0.001), held("Y", 250, 3, half_spread=0.002)]
    after = [cash(20), held("X", 900, 5, half_spread=0.004), held("Z", 300, 1, half_spread=0.001), held("dark", 40)]
    result = explain(before, after, terms, terms | {"policy": "pro-rata"}, metric=metric, scenario="mild")
    ends = [lst_cli.check(file, scenario="mild").tables["checks"]["value"][0] for file in ("a.yaml", "b.yaml")]
    assert [result.summary["before"], result.summary["after"]] == ends and ends[0] != ends[1]
    assert sum(steps(result)) == pytest.approx(ends[1] - ends[0], abs=1e-12)


def test_lost_data_and_wider_spreads_are_the_markets_doing():
    lost = explain([held("X", 500, 40), cash(500)], [held("X", 500), cash(500)], metric="no_data_weight")
    assert steps(lost) == [0, 0, 0.5, 0]
    before, after = ([held("X", 1000, 400, half_spread=spread, volatility=0.2)] for spread in (0.001, 0.003))
    size, holdings, market, terms = steps(explain(before, after, metric="cost"))
    assert (size, holdings, terms) == (0, 0, 0) and market > 0


def test_a_step_to_or_from_never_is_null():
    result = explain([held("X", 1000, 40)], [held("X", 1000, 0)], metric="time_to_liquidity")
    assert (steps(result), result.summary["after"]) == ([0, 0, None, None], None)
    assert result.summary["largest_cause"] == "market" and "never" in result.answer


def test_the_same_fund_twice_has_no_cause():
    lots = [held("X", 300, 10), held("X", 700, 30, sellable=0.5), cash(5)]
    result = explain(lots, lots)
    assert (steps(result), len(result.tables["positions"]), result.summary["largest_cause"]) == ([0] * 4, 0, None)


def test_what_cannot_be_compared_is_refused():
    one = [held("X", 1, 1)]
    assert "EUR" in refusal(explain, one, one, later={"currency": "EUR"})
    assert "two nights" in refusal(explain, one, one, fund="a")
    assert "either date" in refusal(explain, one, one, metric="cost")
    assert "two of a kind" in refusal(lst_cli.explain, ".", "a.yaml")


@pytest.mark.parametrize(
    ("then", "now", "expected"),
    [
        ({"notice_days": 3}, {"notice_days": 30}, [0, 0, -5, 0]),
        ({"gate": "2%"}, {"gate": "1%"}, [0, 0, -0.25, 0]),  # five days of each, over 20%
        ({"dealing_frequency": "daily"}, {"dealing_frequency": "quarterly"}, [0, 0, -5, 0]),
        ({"days_to_liquidate": 1}, {"gate": "1%"}, [0, 0, -4.75, 0]),
        ({"gate": "1%"}, {"days_to_liquidate": 1}, [0, 0, 4.75, 0]),
    ],
)
def test_a_held_funds_dealing_terms_are_its_market(then, now, expected):
    before, after = ([{"id": "F", "asset_class": "fund", "market_value": 1000} | terms] for terms in (then, now))
    assert steps(explain(before, after)) == pytest.approx(expected)
