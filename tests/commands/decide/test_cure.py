import pytest
import yaml

import lst_cli
from lst_cli.output import csv_format
from tests.helpers import SAMPLES, cash, fund, held, write

COSTS = {"volatility": "1%", "settlement_days": 0}
SWAP = {"id": "SWAP", "asset_class": "derivative", "underlying": "equity", "market_value": 0, "notional": 500}


def sizes(result):
    return dict(zip(result.tables["remedies"]["remedy"], result.tables["remedies"]["size"]))


def trades(result):
    return {row["id"]: pytest.approx(row["value"], rel=1e-5) for row in result.tables["trades"]}


def line(result, remedy):
    return result.tables["remedies"].where(remedy=remedy)["line"][0]


def crash():
    return write("s.yaml", "shocks: [{where: {asset_class: equity}, price_change: -10%}]")


def bond(id, value, capacity=90, kind="sovereign", **fields):
    return held(id, value, capacity, asset_class=kind, settlement_days=2, **fields)


def test_five_short_of_a_redemption():
    """Cash of 10 and 1 a day, against 20."""
    result = lst_cli.cure(fund(cash(10), held("X", 90, 1, settlement_days=0)))
    assert result.summary == {"status_before": "breach", "best": "sell", "size": 5} and result.exit_code == 0
    assert sizes(result) == dict.fromkeys(("collateral", "credit-line", "derivatives", "cap")) | {
        "sell": 5,
        "notice": 5,
    }
    assert result.tables["remedies"][0]["days"] == 5 and result.tables["remedies"][0]["cost"] is None
    assert "sell USD 5.00 of X" in result.answer and "5 more trading days of notice" in result.answer
    assert "`dealing: {notice_days: 5, settlement_days: 4}`" in result.points[0].text


def test_a_call_of_50_against_cash_of_10():
    result = lst_cli.cure(fund(cash(10), bond("B", 990, rating="A"), SWAP), scenario=crash())
    expected = {"sell": 40, "collateral": 40, "credit-line": 40 / 950, "derivatives": 0.8}
    assert {remedy: size for remedy, size in sizes(result).items() if size} == pytest.approx(expected, rel=1e-5)
    assert "credit line" not in result.answer and line(result, "credit-line") == "tools: {borrowing: 4.22%}"


def test_it_sells_what_would_be_unsold_and_the_cheapest_first():
    """By day 5, FAST is gone and each of the others has brought 2.5. CHEAP has only 2 more to give."""
    fast, dear = held("FAST", 10, 10, half_spread="1bp", **COSTS), held("DEAR", 85.5, 0.5, half_spread="2%", **COSTS)
    result = lst_cli.cure(fund(fast, dear, held("CHEAP", 4.5, 0.5, half_spread="10bp", **COSTS)))
    assert trades(result) == {"DEAR": -3, "CHEAP": -2}
    sale = result.tables["remedies"][0]
    assert sale["days"] == 6 and sale["cost"] > 3 * 0.02 + 2 * 0.001


def test_without_costs_it_sells_the_fastest():
    assert trades(lst_cli.cure(fund(held("SLOW", 50, 1), held("QUICK", 50, 2)))) == {"QUICK": -5}


def test_a_sale_that_would_take_over_ten_days_is_spread():
    """Of the 14.5 that is short, CHEAP alone would take 145 days. In 10 days each, the two bring 11; in 15, enough."""
    cheap, dear = held("CHEAP", 50, 0.1, half_spread="1bp", **COSTS), held("DEAR", 50, 1, half_spread="2%", **COSTS)
    result = lst_cli.cure(fund(cheap, dear))
    assert trades(result) == {"DEAR": -13, "CHEAP": -1.5} and result.tables["remedies"][0]["days"] == 15


def test_a_slice_is_cured_by_selling_what_holds_it_back():
    """A fifth of SLOW has to sell in 5 days, so 25 of it may stay."""
    cheap, slow = held("CHEAP", 60, 5, half_spread="1bp", **COSTS), held("SLOW", 40, 1, half_spread="1%", **COSTS)
    assert trades(lst_cli.cure(fund(cheap, slow, policy="pro-rata"))) == {"SLOW": -15}


def test_it_keeps_back_what_is_posted():
    """The call of 50 takes all of G, which is the fastest to sell. Leavers need 190 / 0.95, and 40 comes in time."""
    margin = {"collateral": [{"where": {"asset_class": "sovereign"}}]}
    file = fund(cash(10), bond("G", 50, 20), bond("C", 940, 10, "corporate"), SWAP, margin=margin)
    assert trades(lst_cli.cure(file, scenario=crash())) == {"C": -160}


def test_collateral_takes_the_haircuts_of_the_regulation():
    file = fund(
        cash(10),
        bond("SHORT", 100, rating="AA", maturity="2027-03-01"),
        bond("ABROAD", 100, rating="A", maturity="2029-03-01", currency="EUR"),
        bond("LONG", 400, kind="corporate", rating="BBB-", maturity="2040-03-01"),
        bond("JUNK", 390, kind="corporate", rating="BB+", maturity="2027-03-01"),
        SWAP,
        as_of="2026-06-30",
        currency="USD",
        margin={"collateral": []},
    )
    rules = yaml.safe_load(line(lst_cli.cure(file, scenario=crash()), "collateral"))["margin"]["collateral"]
    found = [(rule["where"]["asset_class"], rule["haircut"]) for rule in rules]
    assert found == [("sovereign", "0.5%"), ("sovereign", "11%"), ("corporate", "12%")]


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (SAMPLES / "gilts.yaml", {"scenario": "uk-ldi-2022", "redemption": 0.2}),
        (SAMPLES / "credit.yaml", {"scenario": "severe"}),
        (SAMPLES / "feeder.yaml", {"horizon": 15}),
    ],
)
def test_what_if_passes_the_list_and_fails_98_percent_of_it(file, options):
    result = lst_cli.cure(file, **options)
    listed = write("t.csv", b"".join(csv_format.render(result.only("trades"))))
    assert lst_cli.what_if(file, trades=listed, **options).summary["breaches"] == 0
    most = {row["id"]: -0.98 * row["value"] for row in result.tables["trades"]}
    assert lst_cli.what_if(file, sell=most, **options).summary["status"] == "breach"


def test_notice_is_added_to_a_horizon_that_is_asked_for_but_not_to_a_scenarios():
    file = fund(cash(10), held("X", 90, 1), dealing={"frequency": "weekly", "settlement_days": 1})
    asked = lst_cli.cure(file, horizon=3)
    assert sizes(asked)["notice"] == 7
    assert line(asked, "notice") == "dealing: {frequency: weekly, settlement_days: 1, notice_days: 8}"
    assert sizes(lst_cli.cure(file, scenario=write("s.yaml", "horizon: 3")))["notice"] is None


def test_where_none_cures_it_names_the_nearest_and_what_is_left():
    """Only 10 of X would not be sold in time anyway, and then 15 of 20 is met."""
    result = lst_cli.cure(fund(held("X", 15, 1), held("STUCK", 85, daily_limit=0)))
    assert result.exit_code == 3 and result.summary["best"] is None and not result.tables["trades"]
    assert "The nearest is to sell USD 10.00 of X" in result.answer and "coverage is 0.75" in result.answer


def test_where_nothing_helps_it_says_so():
    result = lst_cli.cure(fund(cash(10), held("STUCK", 90, daily_limit=0)))
    assert result.exit_code == 3 and "None brings it any nearer" in result.answer


def test_missing_data_is_to_be_fetched_before_anything_is_sold():
    answer = lst_cli.cure(fund(held("X", 50, 1), held("UNKNOWN", 50))).answer
    assert answer.index("Fetch the data") < answer.index("sell USD 15.00 of X") and "`market_data`" in answer


def test_a_fund_that_mostly_lacks_volumes_is_told_only_to_fetch_them():
    bill = held("BILL", 90, asset_class="sovereign", maturity="2026-12-30")
    result = lst_cli.cure(fund(cash(10), bill, as_of="2026-06-30"))
    assert sizes(result)["notice"] > 100 and "Fetch the data" in result.answer and "notice" not in result.answer


@pytest.mark.parametrize(("capacity", "notice"), [(10 / 265, 260), (10 / 266, None)])
def test_over_a_year_more_of_notice_is_no_cure(capacity, notice):
    assert sizes(lst_cli.cure(fund(cash(10), held("X", 90, capacity, settlement_days=0))))["notice"] == notice


def test_a_size_is_rounded_up_in_its_third_digit():
    """Cash of 1 bn and five days of 0.1 bn, against 2.902 bn."""
    assert "sell USD 1.41 bn of X" in lst_cli.cure(fund(cash(1e9), held("X", 13.51e9, 1e8, settlement_days=0))).answer


def test_a_line_keeps_what_its_key_already_says():
    terms = {"margin": {"due_day": 2, "collateral": [{"where": {"id": "G"}}]}, "tools": {"gate": "5%"}}
    positions = cash(10), bond("G", 10), bond("B", 980, rating="A"), SWAP
    result = lst_cli.cure(fund(*positions, **terms), scenario=crash())
    lines = yaml.safe_load(f"{line(result, 'collateral')}\n{line(result, 'credit-line')}")
    assert (lines["margin"]["due_day"], lines["tools"]["gate"]) == (2, 0.05)
    assert result.points[0].label.endswith("after its own rules")
    assert lst_cli.check(fund(*positions, **terms | lines), scenario=crash()).summary["breaches"] == 0


def test_two_breaches_on_two_assumptions_name_both():
    """Faster sales would end the breach of coverage, but not meet day 1's call, of which bonds meet only a tenth."""
    rule = {"where": {"asset_class": "sovereign"}, "daily_traded_value": 300}
    gilt = {"id": "B", "asset_class": "sovereign", "rating": "AA", "market_value": 990, "settlement_days": 1}
    file = fund(cash(10), gilt, SWAP | {"notional": 1500}, assumptions=[rule])
    answer = lst_cli.cure(file, scenario=crash()).answer
    assert "only if" not in answer and "volumes sell" in answer and "what can be posted" in answer


def test_a_fund_that_passes_needs_no_cure():
    result = lst_cli.cure(SAMPLES / "paper.yaml")
    assert result.summary == {"status_before": "ok", "best": None, "size": None} and result.exit_code == 0


@pytest.mark.parametrize(("in_cash", "best"), [(50, None), (10, "sell")])
def test_a_fund_that_is_unproven_before_or_after_exits_4(in_cash, best):
    file = fund(cash(in_cash), held("B", 100 - in_cash, 1, asset_class="corporate"))
    result = lst_cli.cure(file, scenario=write("s.yaml", "shocks: [{yield_change: 100bp}]"))
    assert (result.exit_code, result.summary["best"]) == (4, best)


@pytest.mark.parametrize("command", [lst_cli.ladder, lst_cli.report])
def test_the_ladder_and_the_report_open_with_the_same_remedies(command):
    file = fund(cash(10), bond("B", 990, rating="A"), SWAP)
    first = command(file, scenario=crash()).points[0]
    assert first.label == "What to do" and "sell USD 40.00 of B" in first.text
    assert first.text in lst_cli.cure(file, scenario=crash()).answer
    assert all(point.label != "What to do" for point in command(file).points)


def test_the_night_gives_them_for_the_funds_in_breach_alone():
    short = fund(cash(10), held("X", 90, 1), file="short.yaml", name="Short")
    night = lst_cli.batch(write("n.yaml", f"funds: [{short}, {fund(cash(100), name='Sound')}]"))
    breach, remedy, *others = night.points
    assert (breach.label, remedy.label) == ("Short", "What to do") and "sell USD 5.00 of X" in remedy.text
    assert "What to do" not in [point.label for point in others] and remedy.text in lst_cli.cure(short).answer


def test_a_page_outlives_remedies_that_cannot_be_worked_out():
    file = fund(cash(10), held("X", 90, 1), cost_model="lost.yaml")
    assert "can't be worked out" in lst_cli.ladder(file).points[0].text


def test_a_building_is_sold_whole_the_soonest_first_and_only_if_nothing_else_will_do():
    buildings = [
        {"id": name, "asset_class": "property", "market_value": value, "days_to_liquidate": days}
        for name, value, days in (("TOWER", 500, 200), ("SHED", 300, 90))
    ]
    path = fund(cash(100), held("SLOW", 100, 2, settlement_days=0), *buildings)
    # Five days raise 110. The slow share can add its other 90, and beyond that only a building can.
    assert trades(lst_cli.cure(path, redemption=0.19)) == {"SLOW": -80}
    result = lst_cli.cure(path, redemption=0.25)
    assert trades(result)["SHED"] == -300 and "TOWER" not in trades(result)
    assert sizes(result)["sell"] == pytest.approx(-sum(result.tables["trades"]["value"]))


@pytest.mark.parametrize("shed", [300.1, 300.2, 300.3, 300.4, 300.6, 300.7, 300.8, 300.9])
def test_rounding_never_sells_a_second_building(shed):
    buildings = [
        {"id": name, "asset_class": "property", "market_value": value, "days_to_liquidate": days}
        for name, value, days in (("TOWER", 1500.7, 200), ("SHED", shed, 90))
    ]
    assert trades(lst_cli.cure(fund(cash(100), *buildings), redemption=0.1)) == {"SHED": -shed}
