import math
from statistics import NormalDist

import numpy as np
import pytest

import lst_cli
from lst_cli.views.odds import chance_phrase
from tests.helpers import SAMPLES, cash, codes, fund, held, refusal, write

STEADY = -math.log(0.99)


def history(units, step=1, weekmask="1111100"):
    days = np.busday_offset("2015-01-05", step * np.arange(len(units)), weekmask=weekmask)
    return write("u.csv", "date,units\n" + "".join(f"{day},{held!r}\n" for day, held in zip(days, units)))


def steady(rows=301, **calendar):
    """1% leaves every day."""
    return history([1e9 * 0.99**row for row in range(rows)], **calendar)


def chance_of_a_scale_over(scale):
    return 1 - NormalDist(-0.18, 0.6).cdf(math.log(scale))


def test_the_chances_and_the_outflow_in_closed_form():
    file = fund(cash(30), held("X", 70, daily_limit=0))
    result = lst_cli.odds(file, flows=steady(), paths=100_000)
    late = 0.9 * chance_of_a_scale_over(-math.log(0.7) / (20 * STEADY))
    assert result.summary["late_month"] == pytest.approx(late, abs=0.004)
    assert (result.summary["gate_month"], result.summary["observations"]) == (None, 300)
    rare_scale = math.exp(NormalDist(-0.18, 0.6).inv_cdf(1 - 0.01 / 0.9))
    assert result.tables["odds"][0]["outflow"] == pytest.approx(1 - 0.99 ** (20 * rare_scale), abs=0.01)
    assert "9% within a month" in result.answer and "no crisis is foreseen" in result.answer
    assert result.tables["fan"]["payable"] == pytest.approx([0.3] * 60)


def test_the_gate_is_the_funds_unless_one_is_given():
    file, flows = fund(cash(100), tools={"gate": "2%"}), steady()
    closes = 0.9 * chance_of_a_scale_over(math.log(0.98) / math.log(0.99))
    assert lst_cli.odds(file, flows=flows).summary["gate_month"] == pytest.approx(closes, abs=0.01)
    assert lst_cli.odds(file, flows=flows, gate=0).tables["odds"]["longest_queue"] == [20, 60]


@pytest.mark.parametrize(
    ("chance", "words"),
    [(0, "a few percent at most"), (0.0199, "a few percent at most"), (0.024, "2%"), (0.998, "over 99%"), (1, "100%")],
)
def test_a_chance_is_no_more_exact_than_the_model(chance, words):
    assert chance_phrase(chance) == words


def test_the_same_seed_gives_the_same_bytes_and_the_page_has_the_fan(lst):
    line = f"odds {SAMPLES / 'credit.yaml'} --gate 3% --format html"
    page = lst(line).out
    assert page == lst(line).out and page.count('class="series"') == 3 and 'class="limit"' in page
    summaries = [lst_cli.odds(SAMPLES / "credit.yaml", gate=0.03, seed=seed).summary for seed in (0, 1)]
    assert summaries[0] != summaries[1]


def test_a_scenarios_markets_count_and_its_redemption_does_not():
    file, flows = fund(held("X", 100, 2)), steady()
    calm, large, thin = (
        lst_cli.odds(file, flows=flows, scenario=write("s.yaml", text)).summary["late_quarter"]
        for text in ("redemption: 0", "redemption: 90%", "shocks: [{volume_multiplier: 0.2}]")
    )
    assert calm == large < 0.1 and thin > 0.5


def test_a_missed_payment_makes_every_path_late():
    file = fund(cash(10), held("X", 90, daily_limit=0), payments=[{"day": 50, "amount": 11}])
    result = lst_cli.odds(file, flows=history([100] * 301))
    assert result.tables["odds"]["late"] == [1, 1] and "even if nobody leaves" in result.answer


def test_an_assumed_capacity_is_given_at_both_ends():
    file = fund(held("X", 100), assumptions=[{"daily_traded_value": 10}])
    assert "at half of it the chance of paying late within a quarter is" in lst_cli.odds(file, flows=steady()).answer


def test_weekends_and_the_days_before_the_launch_are_no_trading_days():
    file = fund(cash(100))
    assert lst_cli.odds(file, flows=steady(700, weekmask="1111111")).summary["observations"] == 499
    assert lst_cli.odds(file, flows=history([0, 0, 1e-9, *[1e9] * 250])).summary["observations"] == 250


@pytest.mark.parametrize(
    ("flows", "words"),
    [
        (lambda: None, "no history of flows"),
        (lambda: steady(250), "has 249 daily changes"),
        (lambda: steady(step=5), "isn't daily"),
    ],
)
def test_a_history_that_will_not_do_says_what_is_needed(flows, words):
    message = refusal(lst_cli.odds, fund(cash(100)), flows=flows())
    assert words in message and "at least 250" in message


def test_other_bad_input():
    file = fund(cash(100))
    assert "no units on 2015-01-06" in refusal(lst_cli.odds, file, flows=history([5, 0, *[5] * 300]))
    assert "--paths" in refusal(lst_cli.odds, file, flows=steady(), paths=999)
    assert "250" in refusal(lst_cli.odds, file, flows=steady(), since="2015-12-01")
    assert "at least monthly" in refusal(
        lst_cli.odds, fund(cash(1), dealing={"frequency": "quarterly"}), flows=steady()
    )


def test_the_report_and_tools_give_the_same_odds():
    positions = cash(30), held("X", 70, 0.1, half_spread="5bp", volatility="20%")
    file = fund(*positions, flows=steady(), tools={"gate": "2%"})
    odds, tools = lst_cli.odds(file), lst_cli.tools(file)
    (line,) = [point for point in lst_cli.report(file).points if point.label.startswith("Odds")]
    assert line.text.startswith(odds.answer.partition(" In one quarter")[0]) and "no crisis" in line.text
    assert tools.summary["gate_quarter"] == odds.summary["gate_quarter"] and "chance of closing is 6%" in tools.answer
    steady(100)
    assert not [point for point in lst_cli.report(file).points if point.label.startswith("Odds")]
    assert lst_cli.tools(file).summary["gate_quarter"] is None


@pytest.mark.parametrize(("horizon", "confidence", "warns"), [(3, 0.99, False), (4, 0.99, True), (1, 0.999, False)])
def test_redemptions_warns_of_few_separate_windows(horizon, confidence, warns):
    assert ("few-windows" in codes(lst_cli.redemptions(steady(), horizon=horizon, confidence=confidence))) == warns


def test_redemptions_takes_its_history_by_the_same_flag(lst):
    flows = steady()
    assert lst(f"redemptions --flows {flows}").out == lst(f"redemptions {flows}").out != ""
    assert lst(f"redemptions {flows} --flows {flows}").code == 2


@pytest.mark.parametrize(("in_cash", "says_so"), [(10, True), (99, False)])
def test_a_high_chance_says_what_has_no_volumes(in_cash, says_so):
    answer = lst_cli.odds(fund(cash(in_cash), held("X", 100 - in_cash)), flows=steady()).answer
    assert (f"counts {100 - in_cash}% of net assets as unsellable, for want of volumes" in answer) == says_so


@pytest.mark.parametrize(("as_of", "warns"), [("2016-05-31", False), ("2016-06-01", True)])
def test_flows_that_end_over_a_quarter_before_the_fund_are_old(as_of, warns):
    to_february_29 = steady()
    assert ("old-flows" in codes(lst_cli.odds(fund(cash(100), as_of=as_of), flows=to_february_29))) == warns
