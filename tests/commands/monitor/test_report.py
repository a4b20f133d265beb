import html
import io
import re

import openpyxl
import pytest

import lst_cli
from lst_cli.output import FORMATS, render
from lst_cli.output.cells import LIMIT_COLOURS, SERIES_COLOURS
from tests.helpers import PAPER, SAMPLES, cash, codes, column, fund, held, refusal, write

COSTED = {"half_spread": 0.01, "volatility": 0.2}
DRY = "name: dry\nredemption: 40%\nother_outflows: 5%\nshocks: [{volume_multiplier: 0.5, price_change: -20%}]"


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


def leveraged_fund(**terms):
    return fund(held("A", 4000, 1e5, asset_class="equity", **COSTED), cash(-3000, "LOAN"), **terms)


def titles(result):
    return [part.title for part in result.sections]


def settled(name, value, capacity, **fields):
    return held(name, value, capacity, settlement_days=0, **fields)


@pytest.mark.parametrize(
    ("terms", "options"),
    [
        ({}, {}),
        ({"redemption": 0.05}, {}),
        ({"redemption": 0.09}, {"scenario": ["mild", "severe"]}),
        ({"scenarios": ["mild"], "limits": [{"metric": "rcr", "warn": 3, "breach": 0.1}]}, {"horizon": 3}),
        ({"regimes": "sec-22e4", "trade_size": 0.5, "redemption": 0.01}, {}),
    ],
)
def test_its_verdict_is_that_of_check_and_it_exits_0(terms, options):
    path = slow_fund(**terms)
    result, checked = lst_cli.report(path, **options), lst_cli.check(path, **options)
    assert checked.summary.items() <= result.summary.items() and result.exit_code == 0
    assert result.answer.startswith(checked.answer)
    assert all(result.tables[name] == checked.tables[name] for name in ("checks", "doubts"))


def test_it_opens_on_the_verdict():
    text = text_of(lst_cli.report(slow_fund(limits=[{"metric": "rcr", "scenario": "baseline", "breach": 5}])))
    parts = ["in breach of its limits", "What to do", "Annex", "The fund sells the most", "SHA-256"]
    assert [text.index(part) for part in parts] == sorted(text.index(part) for part in parts)


def test_scenarios_beyond_its_limits_turn_the_box_amber_and_leave_the_status():
    # Five days raise 25 of the 20 that are owed today, and less than is owed once volumes fall.
    path = fund(settled("A", 100, 5, asset_class="equity"))
    result = lst_cli.report(path)
    assert (result.summary["status"], result.summary["breaches"], result.banner.tone) == ("ok", 0, "warn")
    assert column(result, "scenario", "scenarios") == ["baseline", "mild", "march-2020", "severe"]
    assert column(result, "beyond_limits", "scenarios") == [False, True, True, True]
    severe = section(result, "Scenarios").points[-1]
    assert (severe.label, severe.tone) == ("severe (beyond its limits)", "warn") and "Falls short" in severe.text
    assert result.summary["worst_scenario"] == result.parameters["detail_scenario"] == "severe"
    asked = lst_cli.report(path, scenario="baseline")
    assert (asked.banner.tone, len(asked.tables["scenarios"])) == ("ok", 1)
    assert lst_cli.report(path, scenario="severe").summary["status"] == "breach"


def test_the_json_and_the_workbook_say_which_scenario_the_summary_is_under():
    result = lst_cli.report(fund(settled("A", 100, 5, asset_class="equity")), scenario=["baseline", "severe"])
    assert (result.summary["status"], result.summary["rcr"]) == ("breach", pytest.approx(25 / 20))
    assert result.parameters["scenario"] == "baseline"
    book = openpyxl.load_workbook(io.BytesIO(b"".join(render(result, "xlsx"))))
    assert ("The measures below are under the first scenario, baseline.", None) in book["Summary"].values


def test_the_detail_of_a_breach_is_under_its_scenario_and_not_a_harsher_one():
    write("dry.yaml", "name: dry\nshocks: [{volume_multiplier: 0.9}]")
    path = slow_fund(redemption=0.05, limits=[{"metric": "rcr", "scenario": "dry", "breach": 3}])
    result = lst_cli.report(path)
    assert column(result, "scenario", "scenarios") == ["baseline", "dry", "mild", "march-2020", "severe"]
    assert (result.summary["status"], result.summary["worst_scenario"]) == ("breach", "dry")


def test_a_pass_is_green_only_when_nothing_speaks_against_it():
    def banner(path, **options):
        result = lst_cli.report(path, **options)
        assert result.summary["status"] == "ok"
        return result.banner.tone, result.banner.words

    assert banner(fund(cash(100))) == ("ok", "The fund passes")
    lenient = fund(settled("A", 1000, 20), limits=[{"metric": "rcr", "breach": 0.1}])
    assert banner(lenient, scenario="baseline") == (
        "warn",
        "The fund is within its limits, but can't pay in time under baseline",
    )
    elsewhere = fund(cash(100), limits=[{"metric": "rcr", "scenario": "of-the-batch", "breach": 1}])
    assert banner(elsewhere, scenario="baseline") == ("warn", "The fund passes, but not everything was checked")
    calm = write("calm.yaml", "redemption: 1%")
    assert banner(slow_fund(), scenario=calm) == ("warn", "The fund passes, but fails its own rulebook")


def test_a_pass_on_an_assumption_is_amber_everywhere_and_names_it():
    # Five days raise 250 of the 200 that are owed; with two days to settle, only 150.
    result = lst_cli.report(fund(held("A", 1000, 50, asset_class="equity")), scenario="baseline")
    assert (result.summary["status"], result.summary["basis"], result.banner.tone) == ("ok", "assumed", "warn")
    (line,) = section(result, "Scenarios").points
    assert line.tone == "warn" and "Passes, but only if sales settle" in line.text
    assert "how long sales take to settle 0.75 1.25" in text_of(result)


def test_an_unproven_pass_is_not_green():
    rows = "id,market value,daily traded value\nA,600,1e6\nB,300,1e6\nC,150,1e6\nTotal,1400,\n"
    result = lst_cli.report(write("h.csv", rows))
    assert (result.summary["status"], result.banner.words) == ("unproven", "The fund is not proven to pass")
    tones = [result.banner.tone, *(line.tone for line in (*result.points, *section(result, "Scenarios").points))]
    assert "ok" not in tones and "don't add up" in result.banner.brief
    page = b"".join(render(result, "html")).decode()
    bars = page.split("ratio under each scenario")[1].split("</figure>")[0]
    assert LIMIT_COLOURS["unproven"] in bars and SERIES_COLOURS[0] not in bars


def test_nothing_shows_a_scenario_that_misses_a_payment_as_a_pass():
    result = lst_cli.report(SAMPLES / "gilts.yaml", scenario=["baseline", "uk-ldi-2022"])
    assert result.tables["scenarios"][1]["rcr"] > 1 and "ok" not in [line.tone for line in result.points]
    bars = section(result, "Scenarios").exhibits()[0].table.columns
    assert (bars["scenario"].values, bars["rcr"].tones) == (
        ["baseline: passes", "uk-ldi-2022: fails, on a missed payment"],
        ["ok", "breach"],
    )


def test_the_leveraged_sample_has_one_figure_for_what_is_missed_and_names_its_causes():
    text = text_of(lst_cli.report(SAMPLES / "gilts.yaml", scenario="uk-ldi-2022"))
    assert set(re.findall(r"GBP ([\d.]+) m (?:short|late)", text)) == {"35.9"}
    # A line of 10% of the 293.7 m that are left meets 29.4 m of it.
    assert "Borrowing of 10% would cut it to GBP 6.5 m" in text
    for cause in (
        "Measured: rates +160 bp",
        "North Bank and South Bank, on what",
        "Loans of GBP 300.0 m",
        "come to 98%",
    ):
        assert cause in text


def test_a_later_payment_is_in_the_sum_that_gives_the_coverage():
    path = fund(cash(25), held("stuck", 75, 0), payments=[{"day": 6, "amount": 24}])
    row = lst_cli.report(path, scenario="baseline").tables["scenarios"][0]
    expected = {"binding_day": 6, "redeemed": 20, "payments": 24, "owed": 44, "raised": 25, "unmet": 19}
    assert {key: row[key] for key in expected} == pytest.approx(expected)


def test_the_summary_is_under_the_first_scenario_and_the_detail_under_the_worst():
    result = lst_cli.report(slow_fund(), scenario=["baseline", write("s.yaml", DRY)])
    assert lst_cli.rcr("f.yaml").summary.items() <= result.summary.items()
    assert (result.summary["worst_scenario"], result.parameters["detail_redemption"]) == ("dry", 0.4)
    alone = lst_cli.simulate("f.yaml", scenario="s.yaml").tables["tools"]
    assert all(result.tables["worst_tools"][key] == alone[key] for key in ("tool", "days", "dilution", "mean_wait"))
    # Five days raise 100 of 1,000 in calm markets; under `dry` they raise 40, which the other outflows exceed.
    assert column(result, "breaking_redemption", "breaking_points") == pytest.approx([0.1, 0])


def test_a_regimes_rule_and_buckets_are_only_for_a_fund_that_names_it():
    def report(**terms):
        result = lst_cli.report(fund(cash(800), held("stuck", 200, 0.01), **terms))
        return result, [title for title in titles(result) if title.startswith("Regulatory")]

    result, shown = report(regimes="sec-22e4", trade_size=0.05)
    assert shown == ["Regulatory buckets: SEC Rule 22e-4"] and result.banner.tone == "breach"
    assert (result.summary["status"], result.summary["regulatory_breach"]) == ("breach", True)
    result, shown = report(regimes=["form-pf"], trade_size=0.05)
    assert shown == ["Regulatory buckets: Form PF"] and result.summary["regulatory_breach"] is None
    assert "1 tool (a gate)" in point(report(regimes="aifmd", tools={"gate": 0.1})[0], "Tools required").text
    result, shown = report(trade_size=0.05)
    assert not shown and result.banner.tone == "ok" and "22e-4" not in text_of(result)


def test_a_breach_of_a_stricter_limit_of_its_own_is_not_the_regimes():
    terms = {"regimes": "sec-22e4", "trade_size": 0.05, "limits": [{"metric": "sec_illiquid", "breach": 0.05}]}
    summary = lst_cli.report(fund(cash(900), held("stuck", 100, 0.01), **terms), scenario="baseline").summary
    assert (summary["status"], summary["regulatory_breach"]) == ("breach", False)


def test_what_does_not_bear_on_a_fund_is_left_out():
    plain = titles(lst_cli.report(slow_fund(), scenario="baseline"))
    assert not {"Cash day by day", "Investors and flows", "Swing pricing"} & set(plain)
    assert "Cash day by day" in titles(lst_cli.report(leveraged_fund(), scenario="baseline"))
    swinging = lst_cli.report(slow_fund(tools={"swing": True, "max_factor": 0.001}), scenario="baseline")
    factor = lst_cli.swing("f.yaml", max_factor=1).summary["swing_factor"]
    assert f"a factor of {factor * 1e4:.1f} bp" in section(swinging, "Swing").finding
    assert "cap is 10.0 bp" in section(swinging, "Swing").finding


@pytest.mark.parametrize(("policy", "first"), [("waterfall", "large"), ("pro-rata", "slow")])
def test_the_position_that_the_verdict_blames_heads_the_holdings(policy, first):
    result = lst_cli.report(fund(held("slow", 100, 0.1), held("large", 900, 10), policy=policy), scenario="baseline")
    assert f"{first} weighs on it most" in result.banner.brief and result.tables["holdings"]["id"][0] == first


def test_each_scenario_gives_the_moves_that_reach_the_fund_and_which_are_measured():
    shocks = (
        "name: s\nfx: {EUR: -8%}\nshocks:\n- {price_change: -5%, volume_multiplier: 0.5, rate_change: 1%}\n"
        "- {where: {asset_class: equity}, price_change: -10%, basis: measured}"
    )

    def described(*others):
        path = fund(held("A", 100, 50, asset_class="equity"), *others, fx_rates={"EUR": 1})
        return section(lst_cli.report(path, scenario=write("s.yaml", shocks)), "Scenarios").points[0].text

    assert described().startswith("Measured: prices -10%. Assumed: volumes at 50%. Net assets fall by 10%")
    bond = held("B", 100, 50, asset_class="corporate", duration=4, currency="EUR")
    assert described(bond).startswith(
        "Partly measured: prices -10% to -5%. Assumed: rates +100 bp, volumes at 50%, EUR -8%."
    )


def test_it_says_which_tool_helps_and_at_whose_cost():
    def advice(path, redemption):
        return section(lst_cli.report(path, scenario="baseline", redemption=redemption), "Tools").finding

    # Five days raise 100, and the credit line that is tried is another 100.
    assert "No tool is needed" in advice(slow_fund(), 0.05)
    assert "Borrowing of 10% gets the leavers paid on time, and those who stay carry the debt" in advice("f.yaml", 0.15)
    assert "No tool gets the leavers paid on time" in advice("f.yaml", 0.5)
    assert "and the leavers pay for that" in advice("f.yaml", 0.5)
    assert "gate of 0%" not in advice(slow_fund(tools={"gate": 0}), 0.05)
    even = lst_cli.report(fund(cash(300), held("A", 700, 2, **COSTED), policy="pro-rata"), scenario="baseline")
    assert "most liquid assets first raises coverage to 1.55" in point(even, "What would help").text


def test_the_wait_for_a_dealing_day_makes_no_leaver_late():
    path = slow_fund(dealing={"frequency": "weekly", "settlement_days": 4})
    result = lst_cli.report(path, scenario="baseline", redemption=0.05)
    without_tools = result.tables["worst_tools"][0]
    assert without_tools["days"] > 5 and without_tools["days_late"] == 0
    assert "They wait 4 days for a dealing day" in section(result, "Tools").finding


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
    assert "A payment is missed" in result.banner.brief and result.banner.tone == "breach"


@pytest.mark.parametrize("scenarios", [["severe"], ["severe", "baseline"], ["baseline", "severe"]])
def test_a_scenario_that_wipes_the_fund_out_is_a_breach_and_lends_no_figures(scenarios):
    result = lst_cli.report(leveraged_fund(), scenario=scenarios)
    row = result.tables["scenarios"][scenarios.index("severe")]
    assert (row["wiped_out"], row["status"], row["rcr"]) == (True, "breach", None)
    assert row["net_assets"] == pytest.approx(4000 * 0.65 - 3000)
    assert result.summary["status"] == "breach" and "wiped out" in result.answer
    assert point(result, "What would help").text.startswith("Under severe, no liquidity tool helps")
    assert (result.summary["rcr"] is None) == (scenarios[0] == "severe")
    assert all(b"".join(render(result, kind)) for kind in FORMATS)


def test_a_policy_that_sells_less_is_not_called_the_cheapest():
    path = fund(held("A", 500, 500, **COSTED), held("B", 500, 1, **COSTED))
    result = lst_cli.report(path, scenario="baseline")
    cheapest = min(result.tables["worst_policies"], key=lambda row: row["cost_amount"])
    text = section(result, "Ways of selling").finding
    # By day 5, 1% of B can be sold, so the even slice raises 10 of the 200.
    assert cheapest["policy"] == "optimal-pro-rata" and "is owed is optimal-pro-rata" not in text
    assert cheapest["met"] == pytest.approx(0.05) and "The cheapest way" in text


def test_investors_are_set_against_what_can_be_paid():
    write("register.csv", "investor,value\nBig,400\n" + "".join(f"I{number},60\n" for number in range(10)))
    result = lst_cli.report(slow_fund(investors="register.csv"), scenario="baseline")
    assert "can pay 10% in time" in (text := point(result, "Investors").text)
    assert "less than the largest investor's stake (40%) and the five largest stakes (64%)" in text
    assert result.tables["register"][0] == {"investor": "Big", "weight": pytest.approx(0.4)}
    assert "above USD 500.00, 50% of today's size" in section(result, "Capacity").finding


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
    assert ("section-left-out" in codes(result)) == kind.startswith("no ") == ("tools is left out" in text)
    assert max(map(len, b"".join(render(result, "table")).decode().splitlines())) <= 80


def test_the_box_is_brief_and_the_points_carry_the_rest():
    positions = held("A", 1500, asset_class="equity"), cash(-500, "LOAN")
    rule = {"where": {"asset_class": "equity"}, "daily_traded_value": 100}
    result = lst_cli.report(fund(*positions, assumptions=[rule]), scenario="baseline")
    # Five days sell 50, of which two thirds reach investors, against 200. The cautious end has half the capacity for
    # three days, and the hopeful end twice as much for five.
    assert result.banner.brief.count(". ") == 2 and "Coverage is 0.17" in result.banner.brief
    assert "raises USD 50.00 and owes USD 300.00, so it is USD 250.00 short" in result.banner.brief
    assert "is 0.05 at the cautious end, and 0.33 at the hopeful" in point(result, "How sure").text
    assert "all of the fund's holdings is assumed" in result.answer and "150% of net assets" not in text_of(result)


def test_names_stand_beside_codes():
    result = lst_cli.report(fund(held("XS0000000009", 1000, 20, name="Acme 5% 2031")), scenario="baseline")
    assert "XS0000000009 Acme 5% 2031" in result.banner.brief and "XS0000000009 Acme 5% 2031 1,000" in text_of(result)


def test_a_slice_that_waits_is_set_beside_the_fastest_sale():
    # In five days B sells a tenth of itself, which caps a slice. With all of A, 550 of the 1,000 are raised.
    path = fund(held("A", 500, 500), held("B", 500, 10), policy="pro-rata")
    text = section(lst_cli.report(path, scenario="baseline"), "Reverse").finding
    assert "up to 10%" in text and "most liquid assets first, it could pay 55%" in text


def test_a_note_under_several_scenarios_is_told_once():
    futures = [held(name, 0, 1e5, asset_class="derivative", underlying="equity", notional=100) for name in "FG"]
    path = fund(*futures, held("B", 500, 1e5, asset_class="sovereign", rating="AAA", duration=5), cash(1000))
    result = lst_cli.report(path, scenario=["mild", "severe"])
    (note,) = (note for note in result.assumptions if "taken to be posted" in note)
    assert note.startswith(("Under mild and severe: ", "Under severe and mild: "))
