import sys
from datetime import date, timedelta
from pathlib import Path

import pytest

import lst_cli
from tests.helpers import codes, fund, held, message, refusal, write
from tests.nightly.nights import ARCHIVED, LIMIT, UNLIMITED, cells, covered, kinds, night, past, states

WATCHED = f"{LIMIT}\nmax_change: {{net_assets: 10%, positions: 20%}}"


@pytest.mark.parametrize(
    ("limits", "rcr", "changes", "found"),
    [
        ("{metric: rcr, breach: 0.1}", 0.5, ["limit-changed"], [("ok", "waived", "05")]),
        ("{metric: rcr, breach: 0.1}", 2, ["limit-changed"], [("ok", "cleared", "05")]),
        ("{metric: rcr, breach: 0.8}", 0.5, ["limit-changed"], [("breach", "continuing", "05")]),
        ("{metric: rcr, warn: 1, breach: 0.1}", 0.5, ["limit-changed"], [("warn", "waived", "05")]),
        ("{metric: shortfall, breach: 100%}", 2, ["limit-removed"], [("ok", "waived", "05")]),
        ("", 0.5, ["limit-removed"], [("breach", "continuing", "05")]),  # coverage still has to reach 1
        ("{metric: rcr, breach: 1, horizon: 20}", 0.5, ["limit-removed"], [("ok", "waived", "05")]),
        ("{metric: rcr, breach: 1, policy: waterfall, horizon: 5}", 0.5, [], [("breach", "continuing", "05")]),
        ("{metric: rcr, breach: 1}, {metric: rcr, breach: 0.9}", 0.5, [], [("breach", "continuing", "05")]),
        ("{metric: rcr, breach: 1}, {metric: rcr, warn: 0.3}", 0.5, [], [("breach", "continuing", "05")]),
    ],
)
def test_what_a_change_of_limit_does_to_a_breach(limits, rcr, changes, found):
    covered("a", 0.5)
    night(5)
    covered("a", rcr)
    result = night(6, f"limits: [{limits}]")
    assert (kinds(result), states(result)) == (changes, found)
    assert past().tables["episodes"].where(status="breach")["state"] == [found[0][1].replace("continuing", "open")]
    assert kinds(night(7, f"limits: [{limits}]")) == []


def test_the_strictest_of_each_level_counts():
    covered("a", 1.1, limits=[{"metric": "rcr", "warn": 1.2, "breach": 0.5}])
    assert cells(night(5), "checks", "warn", "breach", "status") == [(1.2, 1, "warn")]


def test_a_dropped_scenario_removes_its_limits():
    covered("a", 0.5)
    write("dry.yaml", "shocks: [{volume_multiplier: 0.5}]")
    night(5, f"{LIMIT}\nscenarios: [baseline, dry.yaml]")
    result = night(6)
    assert cells(result, "breaches", "scenario", "state") == [("baseline", "continuing"), ("dry", "waived")]
    assert "under dry" in message(result, "limit-removed")


def test_a_limit_on_data_outlasts_a_change_of_policy_and_counts_once():
    terms = "limits: [{metric: no_data_weight, breach: 10%}]\nscenarios: [baseline, mild]"
    loose = [{"metric": "shortfall", "policy": "waterfall", "breach": "100%"}]
    for day, policy in ((5, "waterfall"), (6, "pro-rata")):
        fund(held("X", 50, 50), held("dark", 50), file="funds/a.yaml", policy=policy, limits=loose)
        result = night(day, terms)
    assert (kinds(result), states(result)) == (["setting-changed"], [("breach", "continuing", "05")] * 2)
    assert result.summary["breaches"] == past().summary["breaches"] == 1


def positions(count, dark=0, total=1000):
    rows = [held(f"P{number}", (total - dark) / count, 100) for number in range(count)]
    fund(*rows, held("dark", dark or 1e-9), file="funds/a.yaml")


@pytest.mark.parametrize(
    ("before", "after", "word"),
    [
        ({"count": 9}, {"count": 9, "total": 1249}, None),
        ({"count": 9}, {"count": 9, "total": 749}, "net assets fell"),
        ({"count": 9}, {"count": 5}, None),  # 40%, but only four
        ({"count": 9}, {"count": 4}, "count of positions fell"),
        ({"count": 19}, {"count": 25}, None),  # six, but only 30%
        ({"count": 9, "dark": 100}, {"count": 9, "dark": 199}, None),
        ({"count": 9, "dark": 100}, {"count": 9, "dark": 200}, "share without data"),
    ],
)
def test_what_is_a_jump(before, after, word):
    positions(**before)
    night(5)
    positions(**after)
    result = night(6)
    assert kinds(result) == (["jump"] if word else []) and (word or "") in message(result, "jump")


def test_a_jump_holds_a_breach_open_and_a_rerun_does_not_free_it():
    covered("a", 0.5)
    night(5)
    covered("a", 5, size=10)
    for told in (["jump"], []):
        result = night(6)
        assert (kinds(result), states(result), result.exit_code) == (told, [("breach", "continuing", "05")], 3)
        assert cells(result, "results", "status") == [("breach",)] and cells(result, "breaches", "held") == [("jump",)]
    covered("a", 2)
    mended = night(6)
    assert (kinds(mended), states(mended)) == (["restated"], [("ok", "cleared", "05")])


def test_a_suspect_fund_is_compared_with_its_last_good_night_until_it_is_accepted():
    covered("a", 0.5)
    night(5, WATCHED)
    covered("a", 2, size=850)
    for day in (6, 7):
        result = night(day, WATCHED)
        assert (result.exit_code, kinds(result), states(result)) == (4, [], [("breach", "continuing", "05")])
        assert "since 2026-01-05" in message(result, "suspect")
    assert "no fund 'b'" in refusal(night, 8, WATCHED, accept="b")
    assert states(night(8, WATCHED, accept="a")) == [("ok", "cleared", "05")]
    assert night(9, WATCHED).exit_code == 0
    assert cells(past(), "quality", "suspect_days") == [(2,)]


def test_max_change_without_a_history_says_that_it_is_not_checked():
    covered("a", 2)
    result = night(5, WATCHED, history=None, quiet=True)
    assert "limit-not-checked" in codes(result) and not result.silent


def test_a_file_that_does_not_reconcile_is_suspect():
    write("funds/h.csv", "id,market value,weight,daily traded value\nA,500,25%,1e6\nB,500,25%,1e6\nTotal,2000,100%,\n")
    write("funds/a.yaml", "holdings: h.csv")
    result = night(5)
    assert (result.exit_code, result.tables["results"]["status"]) == (4, ["suspect"])


def test_a_fund_that_fails_without_a_name_keeps_its_name_its_breach_and_its_start():
    covered("Alpha", 0.5, file="a")
    night(5)
    write("funds/a.yaml", "{{{")
    night(6)
    result = night(7)
    assert cells(result, "errors", "fund", "since") == [("Alpha", "2026-01-06")] and kinds(result) == []
    assert cells(result, "breaches", "fund", "value", "previous", "held") == [("Alpha", None, 0.5, "failed")]
    assert cells(past(), "failures", "fund", "since", "nights", "state") == [("Alpha", "2026-01-06", 2, "open")]
    assert past().summary["failures"] == 1
    covered("b", 2)
    Path("funds/a.yaml").unlink()
    assert "1 breach that never cleared" in message(night(8), "fund-gone") and kinds(night(9)) == []
    assert cells(past(), "episodes", "state", "ended") == [("gone", "2026-01-08")]


def test_a_scenario_that_fails_does_not_remove_its_limit():
    terms = f"{LIMIT}\nscenarios: [baseline, s.yaml]"
    covered("a", 2)
    write("s.yaml", "redemption: 80%")
    night(5, terms)
    write("s.yaml", "redemption: worst")  # the fund has no flows to draw that from
    result = night(6, terms)
    assert (kinds(result), cells(result, "breaches", "scenario", "held")) == (["setting-changed"], [("s", "failed")])


def test_the_history_follows_an_id_through_a_new_name():
    for day, name, terms in ((5, "Old", {}), (6, "Old", {"id": "f1"}), (7, "New", {"id": "f1"})):
        covered(name, 0.5, file="a", **terms)
        result = night(day)
    assert (kinds(result), states(result)) == ([], [("breach", "continuing", "05")])
    covered("Old", 0.5, file="0")
    assert cells(night(8), "breaches", "fund", "state") == [("Old", "new"), ("New", "continuing")]
    assert past(fund="f1").tables["results"]["fund"] == ["Old", "Old", "New", "New"]


def test_two_funds_may_not_share_an_id():
    covered("a", 2, id="same")
    covered("b", 2, id="same")
    assert "same id" in message(night(5), "failed")


def test_only_other_inputs_restate_a_night_and_the_history_marks_it():
    covered("a", 2)
    night(5)
    covered("b", 2)
    assert kinds(night(5)) == []
    covered("a", 3)
    assert cells(night(5), "changes", "fund", "kind") == [("a", "restated")]
    assert cells(past(), "results", "fund", "restated") == [("a", True), ("b", False)]
    assert "Restated: 2026-01-05" in past().answer


def test_a_run_in_the_future_counts_for_nothing():
    covered("a", 0.5)
    night(5)
    covered("a", 2)
    assert "future-date" in codes(night(1, as_of=date.today() + timedelta(days=400)))
    shown = past(all_runs=True)
    assert cells(shown, "episodes", "state") == [("open",)] and shown.tables["results"]["as_of"] == ["2026-01-05"]
    assert "future-date" in codes(shown)


def test_batches_that_share_a_history_hide_nothing_of_each_other():
    covered("a", 0.5)
    night(5)
    loose = night(5, "limits: [{metric: rcr, breach: 0.1}]", batch="loose")
    assert (kinds(loose), states(loose)) == ([], [])
    assert cells(past(), "results", "batch", "status") == [("n", "breach"), ("loose", "ok")]
    night(6, UNLIMITED, batch="loose")
    assert cells(past(), "episodes", "state") == [("open",)] and "did not run" not in past().answer


def test_a_fund_that_is_wiped_out_is_a_breach_with_a_row_and_can_clear():
    def geared(loan):
        loans = {"id": "loan", "asset_class": "cash", "market_value": -loan}
        fund(held("X", 1000 + loan, 1e4, asset_class="equity"), loans, file="funds/a.yaml")

    write("fall.yaml", "shocks: [{price_change: -50%}]")
    geared(3000)
    result = night(5, "scenarios: [fall.yaml, baseline]")
    assert (result.exit_code, cells(result, "results", "status")) == (3, [("breach",), ("ok",)])
    assert cells(result, "breaches", "metric", "value")[0] == ("net_assets", -1000)
    assert cells(result, "shared", "scenario") == [("baseline",)]
    assert past().summary["breaches"] == result.summary["breaches"] == len(result.tables["breaches"])
    geared(100)
    result = night(6, "scenarios: [fall.yaml, baseline]")
    assert (kinds(result), set(states(result))) == ([], {("ok", "cleared", "05")})


def test_quiet_puts_what_is_new_first_and_the_rest_on_one_line(lst):
    line = "batch n.yaml --history h.db --jobs 1 --quiet --as-of 2026-01-0"
    for name in "abc":
        covered(name, 0.5)
    covered("d", 2)
    write("funds/e.yaml", "name: e\nbroken: yes")
    night(5)
    again = lst(f"{line}6")
    assert (again.out, again.err) == ("Continuing: 3 breaches since 2026-01-05 (a, b and c); failing (e).\n", "")
    covered("d", 0.9, size=2000)
    new, in_money, jump, rest = lst(f"{line}7").out.splitlines()
    assert new.startswith("New breach: d ") and "net assets rose by 100%" in jump and f"{rest}\n" == again.out
    assert "it is USD 40.00 short. To cure it, sell" in in_money  # a tenth of 20% of 2,000


def test_a_pattern_that_stays_empty_only_continues():
    covered("a", 2)
    write("n.yaml", "funds: [funds, none/*.yaml]")
    first, second = (lst_cli.batch("n.yaml", history="h.db", as_of=f"2026-01-0{day}", jobs=1) for day in (5, 6))
    assert (len(first.new_errors), second.new_errors, second.news) == (1, [], ["Continuing: failing (none/*.yaml)."])
    assert (second.exit_code, second.summary["failed"]) == (4, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_fund_whose_files_name_is_no_text_is_followed():
    fund(held("X", 1000, 20), file="funds/caf\udce9.yaml")
    night(5, **ARCHIVED)
    result = night(6, **ARCHIVED)
    assert (kinds(result), states(result)) == ([], [("breach", "continuing", "05")])
    assert lst_cli.replay("out/2026-01-06").summary["identical"]


def test_a_dated_file_that_has_not_arrived_is_a_failure_of_its_fund():
    for day in ("05", "07"):
        covered("a", 0.5, file=f"a-2026-01-{day}")
    write("n.yaml", f"funds: ['funds/a-{{as_of}}.yaml']\nhistory: h.db\n{LIMIT}")
    _, late, back = (lst_cli.batch("n.yaml", as_of=f"2026-01-0{day}", jobs=1) for day in (5, 6, 7))
    assert (cells(late, "breaches", "fund", "held"), late.exit_code) == ([("a", "failed")], 4)
    assert kinds(late) == kinds(back) == [] and states(back) == [("breach", "continuing", "05")]


def test_accepting_a_fund_that_fails_does_not_stop_the_night():
    covered("a", 0.5)
    night(5, WATCHED)
    write("funds/a.yaml", "positions: [")
    result = night(6, WATCHED, accept="a")
    assert (result.exit_code, states(result)) == (4, [("breach", "continuing", "05")])
    assert "'a'" in message(result, "not-accepted")


def test_a_fund_that_changes_its_policy_is_told_what_it_is_held_to_instead():
    covered("a", 0.5)
    night(5)
    covered("a", 0.5, policy="pro-rata")
    assert "(pro-rata, 5 days), at breach 1.00" in message(night(6), "limit-removed")


def test_a_stray_copy_of_a_fund_clears_nothing_and_is_mailed_once():
    covered("b", 0.5)
    night(5)
    covered("b", 2, file="a copy")
    first, second = night(6), night(7)
    assert states(first) == states(second) == [("breach", "continuing", "05")]
    assert (len(first.new_errors), second.new_errors) == (1, [])
    assert past().tables["episodes"]["state"] == ["open"]


def test_a_loose_limit_in_the_place_of_an_unwritten_rule_clears_nothing():
    covered("a", 0.5)
    night(5, "")
    assert states(night(6, UNLIMITED)) == [("ok", "waived", "05")]
    assert past().tables["episodes"]["state"] == ["waived"]


def test_a_missed_payment_is_not_cleared_by_the_fund_being_wiped_out():
    loan = {"id": "loan", "asset_class": "cash", "market_value": -500}
    fund(held("X", 1500, 10, asset_class="equity"), loan, file="funds/a.yaml", payments=[{"day": 1, "amount": 100}])
    for day, fall in ((5, "1%"), (6, "90%")):
        write("fall.yaml", f"shocks: [{{price_change: -{fall}}}]")
        result = night(day, f"scenarios: [fall.yaml]\n{UNLIMITED}")
    (missed,) = result.tables["breaches"].where(metric="missed_payments")
    assert (missed["status"], missed["state"], missed["held"]) == ("breach", "continuing", "wiped-out")


def test_an_unproven_night_ends_no_breach():
    write("rates.yaml", "shocks: [{where: {asset_class: sovereign}, rate_change: 1bp}]")
    story = []
    for day, traded, known in ((5, 200, {"duration": 5}), (6, 2000, {}), (7, 2000, {"duration": 5})):
        bond = {"id": "B", "asset_class": "sovereign", "market_value": 1000, "daily_traded_value": traded}
        fund(bond | known | {"settlement_days": 0}, file="funds/a.yaml")
        result = night(day, f"scenarios: [rates.yaml]\n{LIMIT}")
        story.append((*cells(result, "breaches", "state", "held")[0], result.exit_code))
    assert story == [("new", None, 3), ("continuing", "unproven", 3), ("cleared", None, 0)]
    assert cells(past(), "episodes", "since", "ended") == [("2026-01-05", "2026-01-07")]
    assert cells(past(), "checks", "status", "basis")[1] == ("unproven", "unknown")
