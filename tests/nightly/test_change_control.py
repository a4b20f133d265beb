"""No breach ends by an edit: settings in the history, what tells them from the market, and the team's log."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import lst_cli
from lst_cli.core.errors import InputError
from tests.helpers import fund, held, write
from tests.nightly.nights import ARCHIVED, LIMIT, cells, covered, kinds, night, past

LOGGED = f"{LIMIT}\nlog: log.yaml"


def edits(result):
    return [
        row[1:] for row in cells(result, "changes", "kind", "key", "before", "after") if row[0] == "setting-changed"
    ]


def endings(result):
    return result.tables["breaches"]["state"], past().tables["episodes"]["state"]


@pytest.mark.parametrize(
    ("terms", "edit"),
    [
        ({"participation": "100%"}, ("participation", "10%", "100%")),
        ({"redemption": "1%"}, ("redemption", "not set", "1%")),
        ({"dealing": {"in_kind": "90%"}}, ("dealing.in_kind", "0", "90%")),
        (
            {"overrides": [{"where": {"id": "X"}, "daily_traded_value": 900}]},
            ("overrides", "not set", "{daily_traded_value: 900, where: id X}"),
        ),
    ],
)
@pytest.mark.parametrize("kept", [{}, ARCHIVED])
def test_a_breach_that_an_edit_ends_is_waived(terms, edit, kept):
    covered("a", 0.5)
    night(5, **kept)
    covered("a", 0.5, **terms)
    result = night(6, **kept)
    assert edits(result) == edits(past()) == [edit]
    assert endings(result) == (["waived"], ["waived"])
    assert any(line.startswith("Waived") and f"after the change to {edit[0]}" in line for line in result.news)
    assert kinds(night(7, **kept)) == []


@pytest.mark.parametrize(("kept", "state"), [({}, "waived"), (ARCHIVED, "cleared")])
@pytest.mark.parametrize("terms", [{"participation": "20%"}, {"dealing": {"notice_days": 9}}])
def test_only_an_archive_shows_that_the_market_would_have_ended_it(kept, state, terms):
    covered("a", 0.5)
    night(5, **kept)
    covered("a", 1.1, **terms)
    assert endings(night(6, **kept)) == ([state], [state])


@pytest.mark.parametrize(("kept", "state"), [({}, "waived"), (ARCHIVED, "now warn")])
def test_the_night_and_the_history_agree_on_a_breach_that_eases_beside_an_edit(kept, state):
    terms = "limits: [{metric: rcr, warn: 3, breach: 1}]"
    covered("a", 0.5)
    night(5, terms, **kept)
    covered("a", 1.1, participation="20%")
    result = night(6, terms, **kept)
    assert past().tables["episodes"].where(status="breach")["state"] == [state]
    assert (result.tables["breaches"]["state"] == ["waived"]) == (state == "waived")


def test_what_changes_daily_or_is_only_written_otherwise_is_no_setting():
    write("one.csv", "id,market_value,daily_traded_value\nX,1000,200")
    write("two.csv", "id,market_value,daily_traded_value\nX,1100,900")
    write("funds/a.yaml", "holdings: ../one.csv\nas_of: 2026-01-05\nskip_least_liquid: 1%\nfx_rates: {EUR: 1.1}")
    night(5, "limits: [{metric: rcr, breach: 0.9}]")
    write("log.yaml", "")
    write(
        "funds/a.yaml",
        "holdings: {file: ../two.csv}\nas_of: 2026-01-06\nskip_least_liquid: 100bp\nfx_rates: {EUR: 1.2}\n"
        "participation: 0.1\nnet_assets: 1100\npayments: [{day: 1, amount: 1}]",
    )
    result = night(6, "log: log.yaml\nlimits: [{metric: rcr, breach: 0.9}]")
    assert kinds(result) == [] and endings(result) == (["cleared"], ["cleared"])


@pytest.mark.parametrize(
    ("file", "before", "after", "key"),
    [
        ("s.yaml", "redemption: 20%", "redemption: 1%", "scenarios.s.redemption"),
        ("s.yaml", "shocks: [{volume_multiplier: 1}]", "shocks: [{volume_multiplier: 9}]", "scenarios.s.shocks"),
        ("rules.yaml", "rules: [{daily_traded_value: 200}]", "rules: [{daily_traded_value: 9000}]", "assumptions"),
        ("m.yaml", "holdings: h.csv", "holdings: h.csv\nparticipation: 100%", "masters.m.participation"),
        ("m.yaml", "holdings: h.csv", "holdings: {file: h.csv, classes: {Loans: cash}}", "masters.m.holdings.classes"),
    ],
)
def test_an_edit_in_any_file_that_the_fund_rests_on_is_seen(file, before, after, key):
    write("h.csv", "id,asset_class,market_value,settlement_days\nX,Loans,1000,0")
    write("m.yaml", "holdings: h.csv")
    write("s.yaml", "redemption: 20%")
    write("rules.yaml", "rules: [{daily_traded_value: 200}]")
    write("funds/a.yaml", "positions: [{id: M, market_value: 1000, look_through: ../m.yaml}]")
    for day, text in ((5, before), (6, after)):
        write(file, text)
        result = night(day, f"{LIMIT}\nscenarios: s.yaml\nassumptions: rules.yaml", **ARCHIVED)
    assert [edit[0] for edit in edits(result)] == [key]
    if "classes" in key:  # that also makes the data jump, which holds the breach for a night
        result = night(7, f"{LIMIT}\nscenarios: s.yaml\nassumptions: rules.yaml", **ARCHIVED)
    assert endings(result) == (["waived"], ["waived"])


def test_an_edit_on_a_night_that_ends_nothing_still_waives():
    covered("a", 0.5)
    night(5)
    write("funds/a.yaml", "name: a\nparticipation: 100%\npositions: [{id: X, market_value: lots}]")
    night(6)
    covered("a", 0.5, size=2000, participation="100%")
    assert kinds(night(7)) == ["jump", "setting-changed"]
    assert endings(night(8)) == (["waived"], ["waived"])


def test_of_a_list_of_rules_only_those_that_differ_are_told_unless_it_is_their_order():
    first, second, third = ({"where": {"id": "X"}, "sellable": share} for share in ("90%", "80%", "70%"))
    told = []
    for day, rules in ((5, [first, second]), (6, [first, third]), (7, [third, first])):
        covered("a", 3, overrides=rules)
        told += edits(night(day))
    assert told[0] == ("overrides", "{sellable: 80%, where: id X}", "{sellable: 70%, where: id X}")
    assert told[1][2] == "{sellable: 70%, where: id X}; {sellable: 90%, where: id X}"


def test_the_batch_and_its_flags_have_settings_too_and_each_is_stored_once():
    covered("a", 3)
    night(5, f"{LIMIT}\nmax_change: {{net_assets: 10%}}")
    assert edits(night(6, explicit_cost="5bp")) == [
        ("max_change.net_assets", "10%", "not set"),
        ("explicit_cost", "not set", "5bp"),
    ]
    with closing(sqlite3.connect("h.db")) as database:
        stored = database.execute("SELECT count(*) FROM settings").fetchone()
        night(7, explicit_cost="5bp")
        assert database.execute("SELECT count(*) FROM settings").fetchone() == stored


def test_explain_gives_the_market_only_its_own_part():
    fund(held("X", 1000, 10), file="a.yaml")  # 5 days of 10, against 200
    fund(held("X", 1000, 20), file="b.yaml", participation="50%")  # of 20 on the earlier settings, and then of 100
    result = lst_cli.explain("a.yaml", "b.yaml")
    assert result.tables["causes"]["change"] == pytest.approx([0, 0, 0.25, 2])
    assert "participation has changed from 10% to 50%" in result.answer


@pytest.mark.parametrize("key", ["assumptions", "overrides"])
def test_explain_puts_a_rule_under_terms(key):
    for file, volume in (("a.yaml", 100), ("b.yaml", 400)):
        fund(held("X", 1000), file=file, **{key: [{"daily_traded_value": volume}]})
    result = lst_cli.explain("a.yaml", "b.yaml")
    assert result.tables["causes"]["change"] == pytest.approx([0, 0, 0, 0.75]) and key in result.answer


def test_a_breach_that_an_edit_starts_is_not_blamed_on_the_market():
    covered("a", 1.5)
    night(5, **ARCHIVED)
    covered("a", 1.5, participation="2%")
    assert night(6, **ARCHIVED).tables["breaches"]["cause"] == ["terms"]


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{date: 2026-01-05, fund: alfa, text: Selling}", "never had a fund 'alfa'. Did you mean alpha?"),
        ("{date: someday, fund: alpha, text: Selling}", "date"),
        ("{date: 2026-01-05, fund: alpha}", "text: is required"),
        ("{date: 2026-01-05, fund: alpha, text: Selling, due: 2026-01-02}", "before its own date"),
        ("{date: 2026-01-05, fund: alpha, text: Selling, but slowly}", "put the text in quotes"),
        ("{date: 2026-01-05, fund: alpha, text: Selling, dew: 2026-01-09}", "Did you mean due?"),
        ("Selling", "key: value"),
    ],
)
def test_a_bad_entry_is_refused_with_its_line(entry, words):
    covered("alpha", 0.5)
    night(5)
    write("log.yaml", f"- {{date: 2026-01-05, fund: alpha, text: Seen}}\n- {entry}")
    for run in (lambda: night(6, LOGGED, out="out"), lambda: lst_cli.report("n.yaml", history="h.db")):
        with pytest.raises(InputError) as refusal:
            run()
        assert refusal.value.line == 2 and words in str(refusal.value)
    assert past().summary["days"] == 1 and not Path("out/2026-01-06").exists()


@pytest.mark.parametrize("kept", [{}, {"history": None, "out": "out"}])
def test_an_entry_may_be_for_a_fund_that_has_left_and_restates_nothing(kept):
    covered("a", 3)
    gone = covered("b", 3)
    write("funds/log.yaml", "- {date: 2026-01-05, fund: b, text: Closing}")
    terms = f"{LIMIT}\nlog: funds/log.yaml"
    night(5, terms, **kept)
    Path(gone).unlink()
    night(6, terms, **kept)
    night(7, terms, **kept)
    write("funds/log.yaml", "- {date: 2026-01-05, fund: b, text: Closed}")
    result = night(7, terms, **kept)
    assert (result.exit_code, kinds(result), result.news) == (0, [], [])


@pytest.mark.parametrize("file", ["funds/a.yaml", "funds/b.yaml"])
def test_either_of_two_namesakes_replays(file):
    covered("same", 0.5, file="a")
    covered("same", 2, file="b")
    night(5, **ARCHIVED)
    assert lst_cli.replay("out/2026-01-05", fund=file, jobs=1).summary["identical"]
