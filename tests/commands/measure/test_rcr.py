import pytest

import lst_cli
from tests.helpers import cash, column, fund, held, write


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


def test_no_sliver_is_blamed_where_the_rest_only_waits_to_mature():
    bond = held("bond", 996, asset_class="corporate", maturity="2036-06-30")
    assert "Only" not in lst_cli.rcr(fund(bond, held("dark", 4), as_of="2026-06-30")).answer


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


@pytest.mark.parametrize(("second", "multipliers"), [([0.2, 3], [0.2, 1, 3]), ([0.6, 3], [None, 1, 3])])
def test_the_range_is_each_rules_own(second, multipliers):
    rules = [
        {"where": {"id": "a"}, "days_to_liquidate": 50, "range": [0.2, 3]},
        {"days_to_liquidate": 50, "range": second},
    ]
    result = lst_cli.rcr(fund(held("a", 100), held("b", 100), assumptions=rules))
    table = result.tables["assumption_range"]
    assert (table["end"], table["multiplier"]) == (["cautious", "central", "hopeful"], multipliers)
    assert table["rcr"] == pytest.approx([(0.2 + second[0]) / 4, 0.5, 1.5]) and "at the cautious end" in result.answer


def test_in_kind_alone_sets_no_horizon():
    result = lst_cli.rcr(fund(held("a", 1000, 10), dealing={"in_kind": 0.75}))
    assert (result.summary["horizon"], result.summary["rcr"]) == (
        5,
        1,
    ) and "75% of the redemption goes" in result.answer


def test_a_floor_that_is_met_where_the_shocks_missed_the_fund_is_unproven():
    file = fund(cash(100), held("D", 0, asset_class="derivative", notional=500))
    fall = write("fall.yaml", "shocks: [{where: {asset_class: equity}, price_change: -10%}]")
    result = lst_cli.rcr(file, scenario=fall, fail_under=1)
    assert result.exit_code == 4 and "The pass is not proven" in result.answer
    assert lst_cli.rcr(file, scenario=fall).exit_code == lst_cli.rcr(file, fail_under=1).exit_code == 0


def test_a_fund_that_is_wiped_out_fails_any_floor():
    path = fund(cash(100), held("F", 0, underlying="equity", notional=1000))
    result = lst_cli.rcr(path, scenario="march-2020", fail_under=0.1)
    assert (result.exit_code, result.summary["rcr"]) == (3, None) and "wipes out" in result.answer
    with pytest.raises(lst_cli.InputError, match="wipes out"):
        lst_cli.rcr(path, scenario="march-2020")
