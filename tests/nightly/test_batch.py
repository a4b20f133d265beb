import hashlib
import json
import shutil
import sqlite3
from pathlib import Path

import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, message, refusal, write


def one_fund(name, capacity, **terms):
    """Its RCR is a fortieth of the capacity."""
    return fund(held(name, 1000, capacity), file=f"funds/{name}.yaml", **terms)


def night(day=5, terms="limits: [{metric: rcr, warn: 1.2, breach: 1}]", **options):
    return lst_cli.batch(
        write("n.yaml", f"funds: [funds/*.yaml]\n{terms}"), as_of=f"2026-01-{day:02}", **{"jobs": 1} | options
    )


def test_limits_set_the_status_and_the_exit_code():
    for name, capacity in {"a": 48, "b": 40, "c": 39}.items():
        one_fund(name, capacity)
    result = night()
    assert column(result, "status", "results") == ["ok", "warn", "breach"]
    assert [(row["limit"], row["bottleneck"]) for row in result.tables["breaches"]] == [(1.2, "b"), (1, "c")]
    assert result.summary == {"funds": 3, "failed": 0, "stale": 0, "breaches": 1, "suspect": 0, "unproven": 0}
    assert result.exit_code == 3


@pytest.mark.parametrize(
    ("metric", "extra", "value"),
    [
        ("rcr", {"horizon": 1}, 0.7),
        ("rcr", {"policy": "pro-rata"}, 0.9),
        ("breaking_redemption", {}, 0.3),
        ("sec_highly_liquid", {}, 0.1),
        ("shortfall", {"horizon": 2}, 0.02),
        ("time_to_liquidity", {}, 3),
        ("time_to_liquidity", {"policy": "pro-rata"}, None),
        ("illiquid_share", {}, 0.1),
        ("sec_illiquid", {}, 0.1),
        ("no_data_weight", {}, 0.1),
        ("assumed_weight", {}, 0.8),
        ("cost", {}, None),
    ],
)
def test_each_metric(metric, extra, value):
    level = 1 if metric in ("breaking_redemption", "sec_highly_liquid", "rcr") else 0
    rules = [{"where": {"id": "a"}, "days_to_liquidate": 20}]
    fund(
        cash(100),
        held("a", 800),
        held("dark", 100),
        file="funds/a.yaml",
        assumptions=rules,
        limits=[{"metric": metric, "breach": level, **extra}],
    )
    assert column(night(terms=""), "value", "breaches") == pytest.approx([value])


def test_a_limit_for_one_scenario_and_market_data_for_all():
    fund({"ticker": "X", "market_value": 1000, "settlement_days": 0}, file="funds/a.yaml")
    write("m.csv", "ticker,traded value\nX,600\n")
    write("dry.yaml", "name: Drought\nshocks: [{volume_multiplier: 0.5}]")
    terms = (
        "scenarios: [dry.yaml, baseline]\nmarket_data: m.csv\nlimits: [{metric: rcr, scenario: dry.yaml, breach: 2}]"
    )
    assert [(row["scenario"], row["rcr"], row["status"]) for row in night(terms=terms).tables["results"]] == [
        ("Drought", 0.75, "breach"),
        ("baseline", 1.5, "ok"),
    ]
    assert "neither bundled nor a file" in refusal(night, terms=terms.replace("scenario: dry.yaml", "scenario: wet"))


def test_a_bad_fund_stops_no_other_and_outranks_a_breach(lst):
    one_fund("a", 1)
    write("funds/b.yaml", "positions: [{id: x, market_value: lots}]")
    fund(cash(1), name="a", file="funds/c.yaml")
    write("funds/scenario.yaml", "shocks: []")
    write("n.yaml", "funds: [funds, missing.yaml, none/*.yaml]\nlimits: [{metric: rcr, breach: 1}]")
    done = lst("batch n.yaml --out out --quiet")
    assert done.code == 4 and "breach" in done.out and "funds/b.yaml, line 1" in done.err and "same name" in done.err
    results = json.loads(next(Path("out").glob("*/results.json")).read_text())
    assert [row["file"] for row in results["tables"]["errors"]] == [
        "funds/b.yaml",
        "funds/c.yaml",
        "missing.yaml",
        "none/*.yaml",
    ]
    assert results["summary"]["funds"] == 1


def test_no_funds_is_no_pass():
    write("funds/scenario.yaml", "shocks: []")
    assert "found no funds" in refusal(night, out="out") and not list(Path("out").iterdir())


@pytest.mark.parametrize(
    ("holdings", "market", "status"),
    [("2026-01-09", "07", "ok"), ("2026-01-08", "07", "stale"), (None, "07", "stale"), ("2026-01-09", "06", "stale")],
)
def test_stale_data(holdings, market, status):
    write("funds/p.csv", f"id,date,close,volume\nX,2026-01-{market},1,1\n")
    fund(held("X", 1), file="funds/a.yaml", as_of=holdings, market_data="p.csv")
    result = night(12, "max_age: {holdings: 1, market_data: 3}")
    assert (column(result, "status", "results"), result.exit_code) == ([status], 4 * (status == "stale"))


@pytest.mark.parametrize("record", [{"out": "out"}, {"history": "h.db"}])
def test_a_fund_that_is_gone_breaks_the_quiet(record):
    one_fund("a", 100)
    gone = Path(one_fund("b", 100))
    assert night(5, quiet=True, **record).silent
    gone.unlink()
    result = night(6, quiet=True, **record)
    assert "b" in message(result, "fund-gone") and not result.silent
    assert "fund-gone" not in codes(night(7, **record))


def test_the_dated_folder_and_a_rerun():
    path = one_fund("a", 10)
    night(out="out")
    one_fund("a", 100)
    night(out="out")
    assert {file.name for file in Path("out/2026-01-05").iterdir()} == {
        "results.csv",
        "results.json",
        "manifest.json",
        "report.html",
    }
    manifest = json.loads(Path("out/2026-01-05/manifest.json").read_text())
    assert {"path": path, "sha256": hashlib.sha256(Path(path).read_bytes()).hexdigest()} in manifest["inputs"]
    assert (
        ",ok," in Path("out/2026-01-05/results.csv").read_text()
        and ",breach," in Path("out/.earlier/2026-01-05.1/results.csv").read_text()
    )


@pytest.mark.parametrize(
    ("ours", "theirs", "terms", "part"),
    [
        ({"id": "X"}, {"id": "X"}, {}, 0.25),
        ({"id": "a", "isin": "US0378331005"}, {"id": "b", "isin": "US0378331005"}, {}, 0.25),
        ({"ticker": "T", "isin": "US00206R1023"}, {"ticker": "T"}, {}, 0.25),
        ({"ticker": "T", "isin": "US00206R1023"}, {"ticker": "T", "isin": "CA87971M1032"}, {}, 1),
        ({"ticker": "T"}, {"ticker": "T", "currency": "CAD"}, {}, 1),
        ({"name": "Same"}, {"name": "Same"}, {}, 1),
        ({"id": "X", "quantity": 10}, {"id": "X", "quantity": 10}, {"currency": "JPY"}, 0.5),
        ({"id": "X"}, {"id": "X"}, {"currency": "EUR", "fx_rates": {"USD": 0.75}}, 0.2),
    ],
)
def test_shared_capacity(ours, theirs, terms, part):
    fund(ours | {"market_value": 1000, "daily_traded_value": 400, "settlement_days": 0}, cash(100), file="funds/a.yaml")
    fund(theirs | {"market_value": 3000}, cash(100), file="funds/b.yaml", **terms)
    row = night().tables["shared"][0]
    assert (row["rcr_shared"], row["matched_weight"]) == pytest.approx(((100 + 200 * part) / 220, (part < 1) / 1.1))


def test_a_breach_is_new_continuing_and_cleared():
    story = []
    for day, capacity in ((5, 44), (6, 20), (7, None), (8, 30), (9, 80), (12, 80)):
        one_fund("a", capacity) if capacity else write("funds/a.yaml", "name: a\nbroken: yes")
        story.append(
            [
                (row["status"], row["state"], row["since"][-2:], row["previous"])
                for row in night(day, history="h.db").tables["breaches"]
            ]
        )
    assert story == [
        [("warn", "new", "05", None)],
        [("breach", "new", "06", 1.1)],
        [("breach", "continuing", "06", 0.5)],
        [("breach", "continuing", "06", 0.5)],
        [("ok", "cleared", "06", 0.75)],
        [],
    ]
    pack = lst_cli.report("n.yaml", history="h.db", since="2026-01-06")
    assert pack.summary == {"funds": 1, "days": 5, "breaches": 1, "failures": 1, "missed_nights": 0}
    assert [(row["since"], row["until"], row["state"]) for row in pack.tables["episodes"]] == [
        ("2026-01-06", "2026-01-08", "cleared")
    ]


def test_old_prices_for_most_of_a_fund_are_stale_and_unused_ones_are_not():
    write("p.csv", "id,date,close,volume\nX,2025-12-01,1,1\nY,2026-01-05,1,1\n")
    fund(held("X", 99), held("Y", 1), file="funds/a.yaml")
    one_fund("b", 100)
    assert column(night(terms="market_data: p.csv\nmax_age: {market_data: 3}"), "status", "results") == ["stale", "ok"]


def test_a_sale_that_raises_little_does_not_pass_a_cost_limit():
    fund(cash(1), held("dark", 99), file="funds/a.yaml")
    assert night(terms="limits: [{metric: cost, breach: 1bp}]").exit_code == 3


def test_a_breach_goes_on_through_other_batches_limits():
    one_fund("a", 20, limits=[{"metric": "rcr", "scenario": "baseline", "breach": 0.9}])
    night(5, history="h.db")
    lst_cli.batch(
        write("loose.yaml", "funds: funds\nlimits: [{metric: rcr, breach: 0.1}]"), history="h.db", as_of="2026-01-06"
    )
    assert "limit-not-checked" in codes(night(7, scenario="mild"))
    assert {(row["state"], row["since"]) for row in night(8, history="h.db").tables["breaches"]} == {
        ("continuing", "2026-01-05")
    }


def test_the_pack_does_not_show_a_failed_funds_old_result_as_its_latest():
    one_fund("a", 100)
    night(5, history="h.db")
    write("funds/a.yaml", "broken: yes")
    night(6, history="h.db")
    shown = lst_cli.history(history="h.db", fund="a")
    assert shown.summary["failures"] == 1 and "a did not run on 2026-01-06" in shown.answer


@pytest.mark.parametrize("flags", ["--table nope", "--output missing/x.csv"])
def test_bad_output_flags_are_refused_before_the_night_is_recorded(lst, flags):
    one_fund("a", 100)
    assert lst(f"batch funds --history h.db {flags}").code == 2 and not Path("h.db").exists()


def test_output_never_replaces_a_history(lst):
    one_fund("a", 100)
    assert lst("batch funds --history h.db --output h.db --format csv").code == 2 and not Path("h.db").exists()
    night(history="h.db")
    assert lst("batch funds --output h.db --format csv").code == 2
    assert lst_cli.history(history="h.db").summary["days"] == 1


def test_a_rerun_cannot_erase_a_breach():
    name = "x'); DROP TABLE results; --"
    for capacity in (20, 80):
        fund(held("a", 1000, capacity), name=name, file="funds/a.yaml")
        last = night(history="h.db")
    assert column(last, "state", "breaches") == ["cleared"]
    shown = lst_cli.history(history="h.db", fund=name)
    assert (column(shown, "rcr", "results"), column(shown, "status", "breaches")) == ([2], ["breach", "ok"])
    assert column(lst_cli.history(history="h.db", all_runs=True), "rcr", "results") == [0.5, 2]
    with pytest.raises(sqlite3.IntegrityError, match="only grows"):
        sqlite3.connect("h.db").execute("DELETE FROM checks")
    assert sqlite3.connect("h.db").execute("SELECT DISTINCT typeof(rcr), typeof(horizon) FROM results").fetchall() == [
        ("real", "integer")
    ]


@pytest.mark.parametrize(
    ("sql", "fault"),
    [
        ("PRAGMA user_version = 99", "newer version"),
        ("PRAGMA application_id = 7", "not a history"),
        (None, "not a database"),
    ],
)
def test_a_history_that_is_not_ours_is_refused_untouched(sql, fault):
    one_fund("a", 100)
    night(history="h.db")
    sqlite3.connect("h.db").execute(sql).connection.close() if sql else write("h.db", "some notes\n" * 200)
    before = Path("h.db").read_bytes()
    assert fault in refusal(night, history="h.db", out="out") and fault in refusal(lst_cli.history, history="h.db")
    assert Path("h.db").read_bytes() == before and not Path("out").exists()


def test_reading_a_missing_history_creates_none():
    assert "no such history" in refusal(lst_cli.history, history="h.db") and not Path("h.db").exists()


def test_results_do_not_depend_on_jobs():
    for number in range(20):
        fund(held("X", 1000 + number, 100), held(f"own{number}", 100, 1), file=f"funds/f{number:02}.yaml")
    for jobs in (1, 3):
        night(jobs=jobs, out=f"out{jobs}")
    first, second = (Path(f"out{jobs}/2026-01-05/results.json").read_bytes() for jobs in (1, 3))
    assert first == second


def test_each_check_names_the_position_that_limits_its_own_metric():
    limits = [{"metric": "rcr", "breach": 5}, {"metric": "no_data_weight", "breach": 0}]
    fund(held("BIG", 999, 10), held("dark", 1), file="funds/a.yaml", limits=limits)
    assert column(night(terms=""), "bottleneck", "breaches") == ["BIG", "dark"]


def test_the_flags_on_costs_reach_every_fund():
    fund(held("X", 1000, 1000, half_spread=0.001, volatility=0.2), file="funds/a.yaml")
    terms = "limits: [{metric: cost, breach: 5%}]"
    costs = [column(night(terms=terms, explicit_cost=fee), "value", "checks")[0] for fee in (None, "10bp")]
    assert costs[1] - costs[0] == pytest.approx(0.001)
    assert column(night(max_cost="1bp"), "rcr", "results") == [0]  # the spread alone is dearer
    assert "no such file" in refusal(night, cost_model="ours.yaml")


def test_a_missed_payment_that_no_limit_covers_is_a_breach():
    fund(held("X", 1000, 10), file="funds/a.yaml", payments=[{"day": 1, "amount": 100}])
    result = night(terms="")
    assert (column(result, "status", "results"), column(result, "metric", "breaches")) == (
        ["breach"],
        ["rcr", "missed_payments"],
    )
    assert result.exit_code == 3 and "payment-missed" in codes(result)


def unproven_fund(**terms):
    """The scenario's shock can't be applied to a bond without a duration."""
    write("rates.yaml", "shocks: [{where: {asset_class: sovereign}, rate_change: 100bp}]")
    bond = held("B", 1000, 1000, asset_class="sovereign")
    fund(bond, name="u", file="funds/u.yaml", scenarios=["../rates.yaml"], **terms)


def test_unproven_is_exit_4_after_stale_data_and_after_another_funds_breach():
    unproven_fund()
    alone = night(quiet=True)
    assert (column(alone, "status", "results"), column(alone, "basis", "results")) == (["unproven"], ["unknown"])
    assert (alone.exit_code, alone.summary["unproven"], alone.summary["breaches"]) == (4, 1, 0)
    assert "unproven" in alone.news[0] and len(alone.tables["breaches"]) == 0
    assert column(night(terms="max_age: {holdings: 1}"), "status", "results") == ["stale"]
    one_fund("a", 20)
    assert night().exit_code == 3


def test_each_fund_runs_its_own_scenarios_and_shares_its_market_under_each():
    write("house/dry.yaml", "shocks: [{volume_multiplier: 0.5}]")
    write("house/limits.yaml", "scenarios: [dry.yaml]\nlimits: [{metric: rcr, breach: 1.5}]")
    fund(held("X", 1000, 80), name="a", file="funds/a.yaml", limits=["../house/limits.yaml"])
    fund(held("X", 1000, 80), name="b", file="funds/b.yaml")
    result = night(terms="", out="out", archive="archive")
    assert [tuple(row.values())[:4] for row in result.tables["shared"]] == [
        ("a", "dry", 1, 0.5),
        ("b", "baseline", 2, 1),
    ]
    assert column(result, "status", "results") == ["breach", "ok"]
    assert result.parameters["scenarios"] == ["dry", "baseline"]
    shutil.rmtree("house")
    assert lst_cli.replay("out/2026-01-05", extract="then").summary["identical"]
    assert lst_cli.check("then/funds/a.yaml").summary["breaches"] == result.summary["breaches"] == 1
