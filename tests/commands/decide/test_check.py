from dataclasses import replace

import pytest

import lst_cli
from lst_cli.readers.reconcile.checks import Reconciliation
from tests.helpers import PAPER, cash, codes, fund, held, refusal, write

RCR = {"metric": "rcr", "breach": 1}


def row(result, metric="rcr"):
    return result.tables["checks"].where(metric=metric)[0]


def ends(result, metric="rcr"):
    return pytest.approx([row(result, metric)[name] for name in ("cautious", "value", "hopeful")])


def test_without_limits_coverage_is_to_reach_one_and_no_payment_be_missed():
    result = lst_cli.check(fund(held("A", 1000, 30, settlement_days=0)))
    assert result.summary == {"status": "breach", "basis": "firm", "breaches": 1} and result.exit_code == 3
    assert result.tables["checks"]["metric"] == ["rcr", "missed_payments"]
    assert ends(result) == [0.75, 0.75, 0.75]


def test_a_warning_is_no_failure():
    result = lst_cli.check(fund(held("A", 1000, 50, settlement_days=0), limits=[RCR | {"warn": 2}]))
    assert (result.summary["status"], result.exit_code) == ("warn", 0)
    assert "coverage is 1.25, against a warning level of 2.00" in result.answer.lower()


def test_a_breach_that_rests_on_assumed_settlement_says_so():
    result = lst_cli.check(fund(held("A", 1000, 55), assumptions=[{"settlement_days": 2}]))
    assert ends(result) == [110 / 200, 165 / 200, 220 / 200] and result.summary["basis"] == "assumed"
    assert result.answer.startswith("Fails under baseline, but only if sales settle in 2 days, which is assumed.")


def test_unknown_settlement_takes_two_days_at_the_cautious_end_but_not_for_cash():
    result = lst_cli.check(fund(cash(100), held("A", 900, 30)))
    assert ends(result) == [190 / 200, 250 / 200, 250 / 200]
    assert "only if sales settle on the same day" in result.answer


def test_only_assumed_capacities_move_and_by_their_own_range():
    rule = {"daily_traded_value": 300, "range": [0.2, 3]}
    file = fund(held("A", 500, 20, settlement_days=0), held("B", 500, settlement_days=0), assumptions=[rule])
    result = lst_cli.check(file)
    assert ends(result) == [130 / 200, 250 / 200, 550 / 200]
    assert "only if 50% of net assets sells as fast as estimated" in result.answer


@pytest.mark.parametrize(("own", "spreads"), [({}, [20, 10, 5]), ({"half_spread": "10bp"}, [10, 10, 10])])
def test_only_assumed_spreads_are_doubled_and_halved(own, spreads):
    file = fund(
        held("A", 1000, 500, settlement_days=0, volatility=0, **own),
        assumptions=[{"half_spread": "10bp"}],
        limits=[{"metric": "cost", "breach": "15bp"}],
    )
    result = lst_cli.check(file)
    assert ends(result, "cost") == [spread / 1e4 for spread in spreads]
    assert result.summary["basis"] == ("firm" if own else "assumed")


def test_the_assumption_that_turns_the_verdict_is_the_one_named():
    rules = [{"daily_traded_value": 45, "settlement_days": 1}]
    result = lst_cli.check(fund(held("A", 1000), assumptions=rules), horizon=30)
    assert "sells as slowly as estimated" in result.answer and "it is 1.30" in result.answer


@pytest.mark.parametrize(("gap", "basis"), [(300, "unknown"), (100, "firm")])
def test_a_breach_is_unknown_only_if_the_missing_data_could_cure_it(gap, basis):
    file = fund(held("A", 1000 - gap, 5, settlement_days=0), held("gap", gap))
    assert lst_cli.check(file, volume_multiplier=0.1).summary["basis"] == basis


def test_the_firmest_breach_sets_the_basis_and_a_limit_on_missing_data_is_firm():
    result = lst_cli.check(fund(held("gap", 1000), limits=[RCR, {"metric": "no_data_weight", "breach": "10%"}]))
    assert result.tables["checks"]["basis"] == ["unknown", "firm"]
    assert result.summary == {"status": "breach", "basis": "firm", "breaches": 2}


def test_a_cost_without_data_breaches_but_is_not_known():
    result = lst_cli.check(fund(held("A", 1000, 500), limits=[{"metric": "cost", "breach": "1%"}]))
    assert result.summary == {"status": "breach", "basis": "unknown", "breaches": 1} and "not-computed" in codes(result)


@pytest.mark.parametrize(("missed", "found"), [(51, ("unproven", "unknown", 4)), (48, ("ok", "firm", 0))])
def test_a_pass_is_unproven_if_the_shock_missed_over_a_twentieth(missed, found):
    bond = {"asset_class": "corporate", "settlement_days": 0}
    file = fund(held("A", 1000 - missed, 1e4, duration=2, **bond), held("B", missed, 1e4, **bond))
    result = lst_cli.check(file, scenario=["baseline", write("up.yaml", "shocks: [{yield_change: 1%}]")])
    assert (result.summary["status"], result.summary["basis"], result.exit_code) == found


def test_nothing_is_known_of_a_fund_that_does_not_reconcile():
    loaded = lst_cli.load_fund(PAPER)
    broken = replace(loaded, book=replace(loaded.book, reconciliation=Reconciliation(reconciled=False)))
    assert lst_cli.check(broken).summary["basis"] == "unknown"


def test_a_fund_that_is_wiped_out_fails():
    crash = write("crash.yaml", "shocks: [{price_change: -30%}]")
    result = lst_cli.check(fund(held("A", 4000, 1e5), cash(-3000)), scenario=crash)
    assert result.exit_code == 3 and "wiped out" in result.answer and result.summary["basis"] == "firm"


def test_the_scenarios_that_limits_name_are_run_from_beside_their_file():
    write("book/dry.yaml", "name: Dry market\nshocks: [{volume_multiplier: 0.1}]")
    limits = [RCR | {"scenario": name} for name in ("Dry market", "dry", "dry.yaml", "MILD")]
    result = lst_cli.check(fund(held("A", 1000, 100, asset_class="equity"), limits=limits, file="book/f.yaml"))
    assert result.parameters["scenarios"] == ["baseline", "Dry market", "mild"]
    assert result.tables["checks"].where(status="breach")["value"] == pytest.approx([0.25])


def test_a_limit_under_a_scenario_that_cannot_be_found_is_refused():
    file = fund(held("A", 1000, 100), limits=[RCR | {"scenario": "march2020"}])
    assert "Did you mean march-2020?" in refusal(lst_cli.check, file)


def test_a_limit_under_a_scenario_that_is_not_run_is_no_silent_pass():
    result = lst_cli.check(fund(held("A", 1000, 10), limits=[RCR | {"scenario": "severe"}]), scenario="baseline")
    assert result.exit_code == 3 and "Not checked: 1 limit under severe" in result.answer


def test_a_shortfall_that_no_limit_covers_is_told():
    dry = write("dry.yaml", "shocks: [{volume_multiplier: 0.1}]")
    file = fund(held("A", 1000, 100), limits=[RCR | {"scenario": "baseline"}], scenarios=["baseline", dry])
    result = lst_cli.check(file)
    assert result.exit_code == 0 and "Coverage under dry is only 0.25" in result.answer


def test_a_pass_under_a_fall_in_prices_tells_of_a_breach_in_the_funds_own_rulebook():
    """15 of cash against 20 today. Once shares halve, it is 15 against 11.5."""
    file = fund(cash(15), held("A", 85, 0))
    result = lst_cli.check(file, scenario=write("fall.yaml", "shocks: [{where: {id: A}, price_change: -50%}]"))
    assert result.exit_code == 0 and "fails its own rulebook: under baseline, coverage is 0.75" in result.answer
    assert "own rulebook" not in lst_cli.check(fund(cash(25), held("A", 75, 0)), scenario="fall.yaml").answer


def test_doubts_come_widest_first_and_the_answer_names_the_first():
    """25 of 20 in five days. At half and twice the volume, 12.5 and 50; if sales settle two days later, 15."""
    rules = [{"daily_traded_value": 50, "half_spread": "10bp"}]
    result = lst_cli.check(fund(held("A", 100), assumptions=rules))
    doubts = result.tables["doubts"]
    assert doubts["doubt"] == ["capacity", "settlement"] and doubts["weight"] == [1, 1]
    assert doubts["cautious"] == pytest.approx([0.625, 0.75]) and doubts["hopeful"] == pytest.approx([2.5, 1.25])
    assert f"give {doubts['supply'][0]}" in result.answer


def test_missing_data_is_a_doubt_that_says_what_to_fetch():
    result = lst_cli.check(fund(cash(10), held("gap", 90, settlement_days=0)))
    (doubt,) = result.tables["doubts"]
    assert (doubt["doubt"], doubt["weight"], doubt["cautious"], doubt["hopeful"]) == ("no-data", 0.9, 0.5, 5)
    assert row(result)["hopeful"] == 0.5 and "market_data" in result.answer


def test_a_breach_that_goes_only_with_a_gap_and_an_assumption_together_is_not_firm():
    """Of 200: 100 by estimate, 150 at its hopeful end, and 60 more if the gap sold."""
    rules = [{"where": {"id": "A"}, "daily_traded_value": 200, "range": [0.5, 1.5]}]
    file = fund(held("A", 940, settlement_days=0), held("gap", 60, settlement_days=0), assumptions=rules)
    assert lst_cli.check(file).summary == {"status": "breach", "basis": "unknown", "breaches": 1}


def test_a_vendors_days_that_are_assumed_lengthen_at_the_cautious_end():
    """The future is worth 1,000, and takes 20 days: 50 a day, or 25 and 100 at the ends, against 200."""
    future = held("FUT", 1000, asset_class="derivative", underlying="equity", notional=1, settlement_days=0)
    file = fund(future | {"margined": False}, assumptions=[{"days_to_liquidate": 20}])
    result = lst_cli.check(file, scenario=write("s.yaml", "shocks: [{price_change: -0.001%}]"))
    assert [row(result)[name] for name in ("cautious", "value", "hopeful")] == pytest.approx([0.625, 1.25, 2.5], 1e-4)


def test_a_doubt_is_taken_at_the_end_that_works_against_the_check():
    """The impact goes by the root of a day's share of volume up to 5%, and then in proportion. Of 200, a capacity of
    150 sells a quarter at a third of the full pace. At the hopeful end it sells all at the full 10%, which is dearer.
    """

    def checked(ceiling):
        rules = [{"daily_traded_value": 1500, "range": [0.9, 4 / 3]}]
        position = held("A", 1000, half_spread=0, volatility="50%", settlement_days=0)
        limits = [{"metric": "cost", "policy": "pro-rata", "breach": ceiling}]
        return lst_cli.check(fund(position, assumptions=rules, limits=limits))

    central = row(checked("50%"), "cost")["value"]
    result = checked(1.05 * central)
    assert (result.summary["status"], result.summary["basis"]) == ("ok", "assumed")
    assert row(result, "cost")["cautious"] == pytest.approx(
        central / (0.75 + 0.25 * (0.1 / 3) ** 0.5 / (2 * 0.05**0.5))
    )


def test_a_batch_file_brings_its_data_and_gives_what_the_batch_gives():
    file = fund(held("A", 600), held("B", 400), file="night/f.yaml")
    write("night/volumes.csv", "id,daily_traded_value\nA,300")
    write("night/dry.yaml", "shocks: [{volume_multiplier: 0.5}]")
    night = write(
        "night/all.yaml",
        "funds: [f.yaml]\nscenarios: [dry.yaml]\nmarket_data: volumes.csv\nassumptions: [{daily_traded_value: 100}]\n"
        "limits: [{metric: rcr, scenario: dry, breach: 1}]",
    )
    result = lst_cli.check(file, limits=night)
    assert result.tables["checks"]["value"] == lst_cli.batch(night).tables["breaches"]["value"] == [0.5]
    assert {"all.yaml", "volumes.csv", "dry.yaml"} <= {
        one.path.replace("\\", "/").split("/")[-1] for one in result.inputs
    }


def test_another_funds_file_lends_only_its_limits():
    other = fund(held("X", 1), assumptions=[{"daily_traded_value": 1e6}], limits=[RCR], file="other.yaml")
    assert lst_cli.check(fund(held("A", 1000)), limits=other).tables["checks"]["value"] == [0]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("limts: []", "has no `limits`"),
        ("funds: [f.yaml]\nlimts: []", "Did you mean limits?"),
        ("limits:\n- {metric: rcrr, breach: 1}", "line 2"),
    ],
)
def test_a_faulty_file_of_limits_is_refused(text, fault):
    assert fault in refusal(lst_cli.check, PAPER, limits=write("l.yaml", text))


@pytest.mark.parametrize("command", ["check", "capacity", "what-if --buy A7=1e6 --sell A1=1e6"])
def test_every_format_is_written(command, lst, tmp_path):
    for suffix in ("json", "csv", "xlsx", "html"):
        assert lst(f"{command} {PAPER} --output out.{suffix}").code == 0
        assert (tmp_path / f"out.{suffix}").stat().st_size > 100
    assert "<svg" in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert max(map(len, lst(f"{command} {PAPER}").out.splitlines())) <= 80


def test_a_firm_verdict_on_estimates_does_not_read_as_measured():
    result = lst_cli.check(fund(held("A", 1000, settlement_days=0), assumptions=[{"daily_traded_value": 40}]))
    assert result.summary["basis"] == "firm" and "100% of net assets is assumed, not measured" in result.answer


def margined(**terms):
    """A fall of 10% calls for 100 tomorrow, against cash of 55, and leaves net assets of 900."""
    future = {"asset_class": "derivative", "underlying": "equity", "notional": 1000}
    write("fall.yaml", "shocks: [{where: {id: FUT}, price_change: -10%}]")
    return fund(cash(55), held("A", 945, 500, settlement_days=2), held("FUT", 0, **future), **terms)


@pytest.mark.parametrize(
    ("limits", "status"),
    [
        ([], "breach"),
        ([RCR], "breach"),
        ([{"metric": "missed_payments", "warn": "6%"}], "breach"),
        ([{"metric": "missed_payments", "breach": "6%"}], "ok"),
        ([{"metric": "missed_payments", "breach": "4%"}], "breach"),
    ],
)
def test_a_missed_payment_is_told_once_and_is_a_breach_unless_a_level_allows_it(limits, status):
    result = lst_cli.check(margined(limits=limits), scenario="fall.yaml")
    assert result.summary["status"] == status and result.answer.count("can't meet margin on day 1") == 1
    assert result.answer.startswith("Fails under fall" if status == "breach" else "A payment is missed")
    assert row(result, "missed_payments")["value"] == pytest.approx(45 / 900)
    assert row(result, "missed_payments")["bottleneck"] == "FUT"


def test_a_missed_payment_leaves_no_redemption_to_spare():
    file = margined(limits=[{"metric": "breaking_redemption", "breach": "1%"}])
    assert row(lst_cli.check(file, scenario="fall.yaml"), "breaking_redemption")["value"] == 0


def test_a_limit_on_payments_with_a_short_horizon_hides_no_later_one():
    limits = [{"metric": "missed_payments", "horizon": 1, "breach": 0}, {"metric": "rcr", "breach": 0}]
    result = lst_cli.check(fund(held("A", 1000, 10), payments=[{"day": 4, "amount": 100}], limits=limits))
    assert result.summary["status"] == "breach" and row(result, "missed_payments")["value"] == pytest.approx(0.06)


def test_missing_data_leaves_a_breach_unknown_under_a_ceiling_on_cost_too():
    file = fund(held("A", 500, 5, half_spread="1bp", volatility="10%"), held("gap", 500))
    assert lst_cli.check(file, max_cost="1%").summary == {"status": "breach", "basis": "unknown", "breaches": 1}


def test_a_loss_that_sets_off_no_call_is_not_behind_a_missed_payment():
    falls = write("falls.yaml", "shocks: [{price_change: -10%}, {where: {id: A}, price_change: -50%}]")
    assert row(lst_cli.check(margined(), scenario=falls), "missed_payments")["bottleneck"] == "FUT"


@pytest.mark.parametrize(
    ("fields", "advice", "given", "status"),
    [
        ({"asset_class": "equity"}, "`assumptions: [estimated]`", {"assumptions": ["estimated"]}, "ok"),
        ({"asset_class": "property"}, "`days_to_liquidate`", {"overrides": [{"days_to_liquidate": 90}]}, "breach"),
        ({"name": "Margin", "asset_class": "other"}, "`sellable: 0`", {"overrides": [{"sellable": 0}]}, "breach"),
    ],
)
def test_the_advice_on_missing_data_settles_the_verdict(fields, advice, given, status):
    positions = cash(10, sellable=1), held("gap", 90, **fields)
    assert advice in lst_cli.check(fund(*positions)).answer
    assert lst_cli.check(fund(*positions, **given)).summary | {"breaches": 0} == {
        "status": status,
        "basis": "firm",
        "breaches": 0,
    }


@pytest.mark.parametrize(
    ("contract", "advice", "given"),
    [
        ({"underlying": "fx"}, "the `currency` that it buys", {"currency": "EUR"}),
        ({"underlying": "rates", "maturity": "2030-06-30"}, "`duration`", {"duration": 3}),
        ({"underlying": "equity", "delta": 0}, "`option: false`", {"option": False}),
        ({"underlying": "equity", "option_type": "put", "delta": -0.1}, "`maturity`", {"maturity": "2026-09-18"}),
    ],
)
def test_the_answer_says_what_an_unshocked_contract_lacks(contract, advice, given):
    def checked(fields):
        return lst_cli.check(fund(cash(100), held("X", 0, notional=-10, **fields), as_of="2026-06-30"), scenario="mild")

    before = checked(contract)
    assert before.exit_code == 4 and advice in before.answer and checked(contract | given).exit_code == 0


@pytest.mark.parametrize(
    ("row", "exit_code"),
    [
        ("PUT on an index,Option,-0.1", 4),
        ("Written calls,Derivative,-0.1", 4),
        ("Total return swap,Swap,0.1", 4),
        ("PUT on an index,Option,0.1", 0),
        ("Acme warrant,Warrant,0.1", 0),
        ("Variation margin payable,Derivative,-0.1", 0),
    ],
)
def test_a_contract_without_a_size_leaves_a_pass_unproven_unless_it_can_lose_only_its_value(row, exit_code):
    table = write("h.csv", f"name,asset class,value\nCash,Cash,100\n{row}")
    assert lst_cli.check(table, scenario="march-2020").exit_code == exit_code


@pytest.mark.parametrize(
    ("dealing", "capacity", "is_told"),
    [({"frequency": "daily"}, 50, True), ({"frequency": "daily"}, 1, False), ({"settlement_days": 0}, 50, False)],
)
def test_a_fail_that_comes_from_a_blank_in_the_dealing_terms_says_so(dealing, capacity, is_told):
    result = lst_cli.check(fund(cash(2), held("A", 98, capacity, settlement_days=2), dealing=dealing))
    assert result.exit_code == 3 and ("taken to be paid on day 1" in result.answer) == is_told


def test_only_the_scenarios_that_are_unproven_are_called_so():
    answer = lst_cli.check(fund(cash(100), held("F", 0, underlying="equity")), scenario=["baseline", "mild"]).answer
    assert answer.startswith("Is not proven to pass under mild:")


def test_doubts_that_turn_a_pass_only_together_are_named():
    """A call of 8 is due on day 2. The gilt can be posted, or else sold in time unless it settles a day late."""
    gilt = held("GILT", 100, 500, asset_class="sovereign", rating="AA", duration=0)
    swap = held("SWAP", 0, underlying="equity", notional=100)
    terms = {"as_of": "2026-06-30", "currency": "GBP", "margin": {"due_day": 2}}
    result = lst_cli.check(fund(gilt, swap, **terms), scenario="mild")
    assert result.summary["basis"] == "assumed" and not len(result.tables["doubts"])
    assert "what can be posted to meet margin; and how long sales take to settle" in result.answer


def test_the_answer_names_a_later_day_that_binds():
    answer = lst_cli.check(fund(cash(25), held("A", 75, 0), payments=[{"day": 6, "amount": 24}])).answer
    assert "Coverage is 0.57" in answer and "By day 6, the fund raises USD 25.00 and owes USD 44.00" in answer
