import html
import re

import pytest

import lst_cli
from lst_cli.output import FORMATS, render
from tests.helpers import PAPER, SAMPLES, cash, codes, column, fund, held, refusal, write

COSTED = {"half_spread": 0.01, "volatility": 0.2}
DRY = "name: dry\nredemption: 40%\nother_outflows: 5%\nshocks: [{volume_multiplier: 0.5, price_change: -20%}]"
RELEASED_TABLES = (
    "coverage policies bottlenecks positions time_to_liquidity profile liability asset frontier scenarios "
    "cost_positions cost_policies days tools levies calibration classes portfolio investors sec_22e4_portfolio"
)


def text_of(result):
    page = b"".join(render(result, "html")).decode().split("<body>")[1]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def section(result, title):
    return next(one for one in result.sections if one.title.startswith(title))


def point(result, label):
    return next(one for one in result.points if one.label == label)


def slow_fund(**terms):
    """It raises 20 a day, so 100 in its five days."""
    return fund(held("A", 1000, 20, **COSTED), **terms)


def leveraged_fund():
    return fund(held("A", 4000, 1e5, asset_class="equity", **COSTED), cash(-3000, "LOAN"))


def test_it_opens_on_the_verdict_of_check_and_exits_0():
    path = slow_fund(limits=[{"metric": "rcr", "scenario": "baseline", "breach": 5}])
    result, checked = lst_cli.report(path, scenario="baseline"), lst_cli.check(path)
    assert result.answer == checked.answer and result.tables["checks"] == checked.tables["checks"]
    assert (result.summary["status"], result.summary["basis"], result.exit_code) == ("breach", "firm", 0)
    text = text_of(result)
    parts = ["in breach of its limits", "Redemption coverage ratio", "Contents", "A scenario moves", "SHA-256"]
    assert [text.index(part) for part in parts] == sorted(text.index(part) for part in parts)


def test_a_shortfall_follows_from_its_row():
    row = lst_cli.report(slow_fund(), scenario=write("s.yaml", DRY)).tables["scenarios"][0]
    # 40% of 800 and 5% of 1,000 are owed. Five days raise 20 each, at half the volume and 80% of the price.
    expected = {"nav_change": -0.2, "redeemed": 320, "other_outflows": 50, "owed": 370, "raised": 40, "unmet": 330}
    assert {key: row[key] for key in expected} == pytest.approx(expected)
    assert (row["rcr"], row["shortfall"]) == pytest.approx((40 / 370, 330 / 800))


def test_margin_is_shown_in_full_and_the_amounts_are_the_ladders():
    result = lst_cli.report(SAMPLES / "gilts.yaml", scenario="severe")
    row, ladder = result.tables["scenarios"][0], result.tables["ladder"]
    parts = ("redeemed", "other_outflows", "liabilities_repaid", "margin", "payments")
    assert row["owed"] == pytest.approx(sum(row[name] for name in parts)) and row["liabilities_repaid"] > 0
    assert row["margin"] == pytest.approx(sum(ladder["margin"]))
    assert row["raised"] - row["owed"] == pytest.approx(ladder["balance"][row["horizon"] - 1])
    assert "A payment is missed" in result.answer and point(result, "Margin and payments").tone == "breach"


def test_scripts_get_the_first_scenario_and_people_the_one_that_hurts_most():
    scenarios = ["baseline", write("s.yaml", DRY)]
    result, first = lst_cli.report(slow_fund(), scenario=scenarios), lst_cli.rcr("f.yaml")
    assert first.summary.items() <= result.summary.items() and result.summary["worst_scenario"] == "dry"
    assert set(RELEASED_TABLES.split()) <= set(result.tables)
    for name, scenario in (("tools", "baseline"), ("worst_tools", "s.yaml")):
        alone = lst_cli.simulate("f.yaml", scenario=scenario).tables["tools"]
        assert all(result.tables[name][key] == alone[key] for key in ("tool", "days", "dilution", "mean_wait"))
    assert column(result, "redemption", "breaking_points") == [0.2, 0.4]
    # Five days raise 100 of 1,000 in calm markets; under `dry` they raise 40, which the other outflows exceed.
    assert column(result, "breaking_redemption", "breaking_points") == pytest.approx([0.1, 0])


@pytest.mark.parametrize("scenarios", [["severe"], ["severe", "baseline"], ["baseline", "severe"]])
def test_a_scenario_that_wipes_the_fund_out_is_a_breach_and_lends_no_figures(scenarios):
    result = lst_cli.report(leveraged_fund(), scenario=scenarios)
    row = result.tables["scenarios"][scenarios.index("severe")]
    assert (row["wiped_out"], row["status"], row["rcr"]) == (True, "breach", None)
    assert row["net_assets"] == pytest.approx(4000 * 0.65 - 3000)
    assert result.summary["status"] == "breach" and "wiped out" in result.answer
    assert set(RELEASED_TABLES.split()) <= set(result.tables)
    assert point(result, "What would help").text.startswith("Under severe, no liquidity tool helps")
    is_first = scenarios[0] == "severe"
    assert (result.summary["rcr"] is None, len(result.tables["coverage"]) == 0) == (is_first, is_first)
    assert all(b"".join(render(result, kind)) for kind in FORMATS)


def test_a_pass_is_green_only_when_nothing_speaks_against_it():
    def banner(path, **options):
        result = lst_cli.report(path, **options)
        assert result.summary["status"] == "ok"
        return result.banner.tone, result.banner.words

    assert banner(fund(cash(100))) == ("ok", "The fund passes")
    unlimited = slow_fund(limits=[{"metric": "no_data_weight", "breach": 0.1}])
    assert banner(unlimited, scenario="baseline") == (
        "warn",
        "The fund is within its limits, but can't pay in time under baseline",
    )
    elsewhere = fund(cash(100), limits=[{"metric": "rcr", "scenario": "of-the-batch", "breach": 1}])
    assert banner(elsewhere) == ("warn", "The fund passes, but not everything was checked")


def test_a_file_that_does_not_reconcile_is_in_the_verdict():
    rows = "id,market value,daily traded value\nA,600,1e6\nB,300,1e6\nC,150,1e6\nTotal,1400,\n"
    result = lst_cli.report(write("h.csv", rows))
    assert result.summary["basis"] == "unknown" and "incomplete data" in result.banner.words
    assert "don't add up" in result.answer and point(result, "Redemption coverage ratio").tone == "suspect"


def test_a_limits_own_scenario_is_run_beside_the_usual_ones():
    write("dry.yaml", DRY)
    result = lst_cli.report(slow_fund(limits=[{"metric": "rcr", "scenario": "dry", "breach": 1}]))
    assert column(result, "scenario", "scenarios") == ["baseline", "mild", "march-2020", "severe", "dry"]
    assert result.summary["status"] == "breach"


def test_regimes_choose_the_buckets_and_a_regulatory_breach_is_in_the_verdict():
    def report(**terms):
        result = lst_cli.report(fund(cash(800), held("stuck", 200, 0.01), **terms))
        return result, [one.title for one in result.sections if one.title.startswith("Regulatory")]

    result, titles = report(regimes="sec-22e4", trade_size=0.05)
    assert titles == ["Regulatory buckets: SEC Rule 22e-4"] and result.sections[-1].title == titles[0]
    assert (result.summary["status"], result.summary["regulatory_breach"]) == ("ok", True)
    assert result.banner.tone == "breach" and "20% of net assets is illiquid, against a limit of 15%" in result.answer
    result, titles = report(regimes=["form-pf"], trade_size=0.05)
    assert titles == ["Regulatory buckets: Form PF"] and result.summary["regulatory_breach"] is None
    assert "only a gate" in point(report(regimes="aifmd", tools={"gate": 0.1})[0], "Tools required").text
    result, titles = report()
    assert len(titles) == 2 and result.banner.tone == "ok" and "sec_22e4_portfolio" in result.tables


def test_each_scenario_says_which_of_the_shocks_that_reach_the_fund_are_measured():
    shocks = (
        "name: s\nshocks:\n- {price_change: -5%, volume_multiplier: 0.5}\n"
        "- {where: {asset_class: equity}, price_change: -10%, basis: measured}"
    )

    def described(*others):
        path = fund(held("A", 100, 50, asset_class="equity"), *others)
        return section(lst_cli.report(path, scenario=write("s.yaml", shocks)), "Scenarios").points[0].text

    assert "Net assets fall by 10%, its holdings trade at 50%" in described()
    assert "to prices are measured; those to trading are assumed" in described()
    assert "to prices are partly measured" in described(held("B", 100, 50, asset_class="fund"))


def test_it_says_which_tool_helps_and_at_whose_cost():
    def advice(path, redemption):
        return point(lst_cli.report(path, scenario="baseline", redemption=redemption), "What would help").text

    # Five days raise 100, and the credit line that is tried is another 100.
    assert "no tool is needed" in advice(slow_fund(), 0.05)
    assert "borrowing of 10% gets the leavers paid on time, and those who stay carry the debt" in advice("f.yaml", 0.15)
    assert "no tool gets the leavers paid by day 5" in advice("f.yaml", 0.5)
    assert "and the leavers pay for that" in advice("f.yaml", 0.5)
    assert "gate of 0%" not in advice(slow_fund(tools={"gate": 0}), 0.05)
    even = fund(cash(300), held("A", 700, 2, **COSTED), policy="pro-rata")
    assert "most liquid assets first raises coverage to 1.55" in advice(even, 0.2)


def test_a_policy_that_sells_less_is_not_called_the_cheapest():
    path = fund(held("A", 500, 500, **COSTED), held("B", 500, 1, **COSTED))
    result = lst_cli.report(path, scenario="baseline")
    cheapest = min(result.tables["worst_policies"], key=lambda row: row["cost_amount"])
    text = section(result, "Ways of selling").finding
    # By day 5, 1% of B can be sold, so the even slice raises 10 of the 200.
    assert cheapest["policy"] == "optimal-pro-rata" and "is owed is optimal-pro-rata" not in text
    assert "can't be compared on cost" in text and "optimal-pro-rata sells 5%" in text


def test_investors_are_set_against_what_can_be_paid():
    write("register.csv", "investor,value\nBig,400\n" + "".join(f"I{number},60\n" for number in range(10)))
    result = lst_cli.report(slow_fund(investors="register.csv"), scenario="baseline")
    assert "can pay 10% of net assets" in (text := point(result, "Investors").text)
    assert "less than the largest investor's stake (40%) and the five largest stakes (64%)" in text
    assert result.tables["register"][0] == {"investor": "Big", "weight": pytest.approx(0.4)}
    assert "above USD 500.00, 50% of today's size" in point(result, "Capacity").text


def test_the_notes_stay_as_written_and_are_among_the_inputs():
    write("notes.txt", "Agreed <b>twice</b> & signed.\n\nGive --gate a try, café.", "cp1252")
    result = lst_cli.report(PAPER, scenario="baseline", notes="notes.txt")
    page = b"".join(render(result, "html")).decode()
    assert "Agreed &lt;b&gt;twice&lt;/b&gt; &amp; signed.<br><br>Give --gate a try, café." in page
    assert "notes.txt" in [one.path for one in result.inputs]
    assert "no such file" in refusal(lst_cli.report, PAPER, notes="none.txt")


def test_the_figures_stand_beside_those_of_a_month_before(lst):
    write("n.yaml", "funds: [f.yaml]\nhistory: h.db")
    limits = [{"metric": "rcr", "warn": 3, "breach": 1}]
    for day, capacity in (("01-05", 100), ("01-09", 80), ("01-20", 60)):
        fund(held("A", 1000, capacity), name="Alpha", limits=limits)
        lst(f"batch n.yaml --as-of 2026-{day}")
    fund(held("A", 1000, 20), name="Alpha", limits=limits)
    result = lst_cli.report("f.yaml", history="h.db", as_of="2026-02-10")
    assert point(result, "A month before").text == "Coverage under baseline has fallen from 2.00 on 2026-01-09 to 0.50."
    assert [(row["result_before"], row["result"]) for row in result.tables["limits_month_before"]] == [
        ("warning", "breach")
    ]
    assert (
        column(result, "limit_before", "limits_month_before") == column(result, "limit", "limits_month_before") == [1]
    )
    other = lst_cli.report("f.yaml", history="h.db", as_of="2026-02-10", redemption=0.1, scenario="baseline")
    assert "can't be compared" in point(other, "A month before").text
    assert "no-earlier-figures" in codes(lst_cli.report("f.yaml", history="h.db", as_of="2026-01-21"))


@pytest.mark.parametrize("kind", ["no data", "no spreads", "feeder", "everyone leaves"])
def test_a_report_is_whole_and_names_no_flag_whatever_the_fund_lacks(kind):
    path, options = {
        "no data": lambda: (fund(cash(1), held("dark", 99, asset_class="corporate", maturity="2030-01-01")), {}),
        "no spreads": lambda: (
            fund(held("A", 995, 500), held("dark", 5), policy="pro-rata"),
            {"volume_multiplier": 0.9},
        ),
        "feeder": lambda: (SAMPLES / "feeder.yaml", {}),
        "everyone leaves": lambda: (slow_fund(), {"redemption": 1.0, "scenario": "baseline"}),
    }[kind]()
    result = lst_cli.report(path, **options)
    text = text_of(result)
    assert not re.findall(r"--[a-z]+|`|\bnan\b|\binf\b", text) and all(one.finding for one in result.sections)
    assert ("section-left-out" in codes(result)) == kind.startswith("no ") == ("is left out, since" in text)
    assert max(map(len, b"".join(render(result, "table")).decode().splitlines())) <= 80


def test_the_box_is_brief_and_the_points_carry_the_rest():
    positions = held("A", 1500, asset_class="equity"), cash(-500, "LOAN")
    rule = {"where": {"asset_class": "equity"}, "daily_traded_value": 100}
    result = lst_cli.report(fund(*positions, assumptions=[rule]), scenario="baseline")
    # Five days sell 50, of which two thirds reach investors, against 200. The cautious end has half the capacity for
    # three days, and the hopeful end twice as much for five.
    assert result.banner.brief.count(". ") == 1 and "Coverage is 0.17" in result.banner.brief
    assert "is 0.05 at worst and 0.33 at best" in point(result, "How sure").text
    assert "all of the fund's holdings is assumed" in result.answer and "150%" not in point(result, "Data").text


def test_names_stand_beside_codes():
    result = lst_cli.report(fund(held("XS0000000009", 1000, 20, name="Acme 5% 2031")), scenario="baseline")
    assert "XS0000000009 Acme 5% 2031" in result.banner.brief and "Acme 5% 2031 XS0000000009" in text_of(result)


def test_a_fund_that_deals_weekly_says_when_its_leavers_are_due():
    path = slow_fund(dealing={"frequency": "weekly", "settlement_days": 4})
    text = section(lst_cli.report(path, scenario="baseline", redemption=0.05), "Tools").finding
    assert "next deals on day 5, so they are due by day 9" in text
    assert "next deals" not in text_of(lst_cli.report(slow_fund(), scenario="baseline"))


def test_a_slice_that_waits_is_set_beside_the_fastest_sale():
    # In five days B sells a tenth of itself, which caps a slice. With all of A, 550 of the 1,000 are raised.
    path = fund(held("A", 500, 500), held("B", 500, 10), policy="pro-rata")
    text = section(lst_cli.report(path, scenario="baseline"), "Reverse").finding
    assert "up to 10%" in text and "most liquid assets first, it could pay 55%" in text


def test_the_classes_of_a_leveraged_fund_say_what_they_are_shares_of():
    note = "shares of what the fund holds"
    assert note in text_of(lst_cli.report(leveraged_fund(), scenario="baseline"))
    assert note not in text_of(lst_cli.report(slow_fund(), scenario="baseline"))


def test_a_note_under_several_scenarios_is_told_once():
    futures = [held(name, 0, 1e5, asset_class="derivative", underlying="equity", notional=100) for name in "FG"]
    path = fund(*futures, cash(1000))
    result = lst_cli.report(path, scenario=["mild", "severe"])
    (note,) = (one for one in result.assumptions if "without a counterparty" in one)
    assert note.startswith(("Under mild and severe: ", "Under severe and mild: "))


def test_a_wipe_out_is_not_told_again_for_each_limit():
    answer = lst_cli.report(leveraged_fund(), scenario="severe").answer
    assert "wiped out" in answer and "Also in breach" not in answer


def test_a_limit_that_fails_under_several_scenarios_is_named_once():
    answer = lst_cli.report(slow_fund(), scenario=["baseline", "mild", "severe"], redemption=0.5).answer
    assert re.search(r"Also in breach: coverage under [\w-]+ and [\w-]+\.", answer)
