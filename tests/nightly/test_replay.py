import gzip
import json
import shlex
import shutil
from pathlib import Path

import pytest

import lst_cli
from lst_cli.core import bundled
from tests.helpers import cash, codes, fund, held, message, refusal, write
from tests.nightly.nights import ARCHIVED, cells, covered, night

DAY = "out/2026-01-05"
WORD_LISTS = list(bundled.CONFIGS.glob("*.yaml"))
COSTED = "assumptions: [{half_spread: 5bp, volatility: 20%}]"
TERMS = f"scenarios: [mild, s.yaml]\nmarket_data: prices\n{COSTED}\nlimits: [{{metric: cost, breach: 5%}}]"


def several_kinds_of_input(**options):
    write("prices/X.csv", "date,close,volume\n2026-01-02,10,300\n2026-01-05,10,500\n")
    write("prices/notes.md", "not read")
    write("s.yaml", "redemption: 30%")
    write("costs.yaml", (bundled.CONFIGS / "costs" / "sqrl.yaml").read_bytes() + b"# ours\n")
    write("data/2026-01-05.csv", "ticker,market value\nX,1000\n")
    write("funds/a.yaml", "holdings: ../data/{as_of}.csv\ncost_model: ../costs.yaml")
    fund({"ticker": "X", "market_value": 3000}, cash(10), file="funds/b.yaml")
    write("funds/bad.yaml", "holdings: missing.csv")
    return night(5, TERMS, history=None, **ARCHIVED | options)


def remove_inputs():
    for name in ("prices", "data", "funds", "s.yaml", "costs.yaml", "n.yaml"):
        shutil.rmtree(name) if Path(name).is_dir() else Path(name).unlink()


def manifest():
    return json.loads(Path(DAY, "manifest.json").read_text())


def stored(path):
    sha256 = next(one["sha256"] for one in manifest()["inputs"] if one["path"] == path)
    return Path("archive", sha256[:2], f"{sha256}.gz")


def test_a_night_replays_after_its_inputs_have_gone_and_its_folders_have_moved(monkeypatch):
    several_kinds_of_input(max_cost="40bp")
    own = [one["path"] for one in manifest()["fund_inputs"][0]["inputs"]]
    assert {Path(path).name for path in own} == {"a.yaml", "2026-01-05.csv", "costs.yaml"}
    mild = (bundled.CONFIGS / "scenarios" / "mild.yaml").read_bytes()
    assert gzip.decompress(stored("bundled:scenarios/mild.yaml").read_bytes()) == mild
    remove_inputs()
    Path("moved").mkdir()
    for name in ARCHIVED.values():
        shutil.move(name, f"moved/{name}")
    monkeypatch.chdir("moved/out")
    result = lst_cli.replay("2026-01-05", jobs=1)
    assert (result.summary["identical"], result.summary["funds"], codes(result)) == (True, 2, {"failed-then"})
    assert lst_cli.replay("2026-01-05", fund="b").summary["identical"]
    Path("../archive").rename("../../elsewhere")
    assert "--archive" in refusal(lst_cli.replay, "2026-01-05")
    assert lst_cli.replay("2026-01-05", archive="../../elsewhere", fund="a").exit_code == 0


def test_a_file_is_stored_once_and_a_replaced_run_still_replays():
    covered("a", 2)
    night(5, history=None, **ARCHIVED)
    night(6, history=None, **ARCHIVED)
    assert len(list(Path("archive").rglob("*.gz"))) == 2 + len(WORD_LISTS)  # the batch and the fund
    covered("a", 3)
    night(5, history=None, scenario=lst_cli.load_scenario(write("s.yaml", "redemption: 30%")), **ARCHIVED)
    assert [lst_cli.replay(one).summary["identical"] for one in (DAY, "out/.earlier/2026-01-05.1")] == [True, True]


def test_a_figure_that_differs_is_listed_with_both_versions():
    covered("a", 2)
    night(5, history=None, **ARCHIVED)
    write(f"{DAY}/results.json", Path(DAY, "results.json").read_text().replace('"rcr": 2.0', '"rcr": 2.000001', 1))
    write(f"{DAY}/manifest.json", json.dumps(manifest() | {"version": "0.0.7"}))
    result = lst_cli.replay(DAY)
    assert list(result.tables["differences"]) == [
        {"fund": "a", "scenario": "baseline", "metric": "rcr", "then": 2.000001, "now": 2}
    ]
    assert result.exit_code == 3 and "0.0.7" in result.answer and lst_cli.__version__ in result.answer


@pytest.mark.parametrize(
    ("content", "fault"), [(None, "missing"), (gzip.compress(b"x", mtime=0), "altered"), (b"x", "altered")]
)
def test_a_damaged_archive_names_the_file_and_the_next_night_mends_it(content, fault):
    covered("a", 2)
    night(5, history=None, **ARCHIVED)
    copy = stored("funds/a.yaml")
    copy.write_bytes(content) if content else copy.unlink()
    error = refusal(lst_cli.replay, DAY)
    assert fault in error and "funds/a.yaml" in error and copy.name in error
    night(6, history=None, **ARCHIVED)
    assert lst_cli.replay(DAY).summary["identical"]


def test_what_cannot_be_replayed_says_why():
    covered("a", 2)
    night(5, history=None, **ARCHIVED)
    assert "not a night's folder" in refusal(lst_cli.replay, "out")
    assert "Did you mean a?" in refusal(lst_cli.replay, DAY, fund="aa")
    write(f"{DAY}/manifest.json", json.dumps(manifest() | {"shared_inputs": [{"path": "x", "sha256": "../../x"}]}))
    assert "damaged" in refusal(lst_cli.replay, DAY)


def test_extracted_files_give_the_nights_figures_to_any_command():
    expected = [row for row in cells(several_kinds_of_input(), "checks", "fund", "value") if row[0] == "a"]
    remove_inputs()
    lst_cli.replay(DAY, fund="a", extract="then")
    again = lst_cli.check("then/funds/a.yaml", limits="then/n.yaml", as_of="2026-01-05")
    assert [("a", value) for value in again.tables["checks"]["value"]] == expected
    write("then/s.yaml", "edited")
    assert "would be lost" in refusal(lst_cli.replay, DAY, extract="then") and not Path("then/funds/b.yaml").exists()


def test_paths_above_the_batch_and_absolute_ones_are_extracted_inside_the_folder(tmp_path, monkeypatch):
    write("holdings.csv", "id,market value\nX,1000\n")
    volumes = tmp_path / write("volumes/v.csv", "id,daily traded value\nX,800\n")
    write("desk/funds/a.yaml", f"holdings: ../../holdings.csv\nmarket_data: {volumes}")
    monkeypatch.chdir("desk")
    night(5, history=None, **ARCHIVED)
    volumes.write_text("id,daily traded value\nX,1\n")
    before = set(tmp_path.rglob("*"))
    assert lst_cli.replay(DAY, extract="then").summary["identical"]
    assert all(path.is_relative_to(tmp_path / "desk/then") for path in set(tmp_path.rglob("*")) - before)
    assert lst_cli.rcr("then/desk/funds/a.yaml").summary["rcr"] == 2


def test_neither_a_link_nor_an_edited_manifest_leads_out_of_the_folder(tmp_path):
    covered("a", 2)
    night(5, history=None, **ARCHIVED)
    Path("other").mkdir(), Path("then").mkdir()
    Path("then/funds").symlink_to(tmp_path / "other")
    assert "leads outside" in refusal(lst_cli.replay, DAY, extract="then") and not list(Path("other").iterdir())
    content = manifest()
    first = content["shared_inputs"][0]
    content["shared_inputs"] += [first | {"path": path} for path in ("bundled:../../other/x", f"{tmp_path}/other/y")]
    write(f"{DAY}/manifest.json", json.dumps(content))
    lst_cli.replay(DAY, extract="again")
    assert not list(Path("other").iterdir()) and Path("again/other/y").exists()


def test_a_new_breach_has_its_largest_cause_and_two_nights_can_be_explained():
    for name in "abc":
        covered(name, 1.5)
    covered("d", 1.5, file="d", id="d1")
    night(5, **ARCHIVED)
    covered("a", 0.5)
    fund(held("X", 2000, 60), name="b", file="funds/b.yaml")
    covered("c", 1.5, limits=[{"metric": "rcr", "breach": 2}])
    covered("Renamed", 1.2, file="d", id="d1")
    result = night(6, **ARCHIVED)
    assert cells(result, "breaches", "fund", "cause") == [("a", "market"), ("b", "size"), ("c", "terms")]
    assert lst_cli.history(history="h.db").tables["episodes"]["cause"] == ["market", "size", "terms"]
    shutil.rmtree("funds")
    change = lst_cli.explain(DAY, "out/2026-01-06", fund="Renamed")
    assert change.tables["causes"]["change"] == pytest.approx([0, 0, -0.3, 0])
    assert "--fund" in refusal(lst_cli.explain, DAY, "out/2026-01-06")
    assert "not run under" in refusal(lst_cli.explain, DAY, "out/2026-01-06", fund="a", scenario="severe")


def test_a_file_among_the_funds_that_is_no_fund_is_archived_for_the_funds_that_read_it():
    write("funds/a-rules.yaml", "rules: [{days_to_liquidate: 10}]")
    for number in range(16):  # enough for the rules and a fund to go to a worker together
        fund(held("X", 1000), file=f"funds/f{number:02}.yaml", **{"assumptions": "a-rules.yaml"} if number == 0 else {})
    night(5, history=None, **ARCHIVED)
    assert lst_cli.replay(DAY, fund="f00").summary["identical"]


def test_an_edited_csv_file_differs_and_any_other_edit_is_named():
    covered("a", 0.5)
    night(5, **ARCHIVED)
    assert codes(lst_cli.replay(DAY)) == set()
    write(f"{DAY}/report.html", "All is well.")
    result = lst_cli.replay(DAY)
    assert result.summary["identical"] and "report.html" in message(result, "results-altered")
    assert result.answer.startswith("The folder is not as the night left it")
    write(f"{DAY}/results.csv", Path(DAY, "results.csv").read_text().replace(",0.5,", ",1.5,"))
    assert cells(lst_cli.replay(DAY), "differences", "metric", "then", "now") == [("rcr", 1.5, 0.5)]


def test_a_published_limit_that_was_not_the_nights_differs():
    covered("a", 0.5)
    night(5, **ARCHIVED)
    content = json.loads(Path(DAY, "results.json").read_text())
    content["tables"]["checks"][0]["breach"] = 0.1
    write(f"{DAY}/results.json", json.dumps(content))
    assert cells(lst_cli.replay(DAY), "differences", "then", "now") == [(0.1, 1)]


def test_coverage_among_the_other_funds_is_compared():
    covered("a", 2)
    covered("b", 2)  # of the same security, so each has half of its market
    night(5, **ARCHIVED)
    content = json.loads(Path(DAY, "results.json").read_text())
    content["tables"]["shared"][0]["rcr_shared"] = 1.5
    write(f"{DAY}/results.json", json.dumps(content))
    assert cells(lst_cli.replay(DAY), "differences", "metric", "then", "now") == [("rcr_shared", 1.5, 1)]


def test_without_out_the_nights_folder_is_in_the_archive():
    covered("a", 2)
    assert night(5, archive="archive").exit_code == 0
    Path("archive").rename("moved")
    assert lst_cli.replay("moved/results/2026-01-05").summary["identical"]


def test_the_word_lists_are_kept_and_a_replay_says_when_it_has_others():
    covered("a", 2)
    night(5)
    assert cells(night(5, **ARCHIVED), "changes", "kind") == []  # keeping them restates nothing
    name = "bundled:columns.yaml"
    assert gzip.decompress(stored(name).read_bytes()) == (bundled.CONFIGS / "columns.yaml").read_bytes()
    other = Path(DAY, "manifest.json").read_text().replace(stored(name).stem, stored("n.yaml").stem)
    write(f"{DAY}/manifest.json", other)
    assert name in message(lst_cli.replay(DAY), "word-lists-changed")


def test_an_extracted_batch_reads_the_copies_and_leaves_the_real_records_alone(tmp_path):
    covered("a", 2)
    write("n.yaml", f"funds: ['{tmp_path}/funds/*.yaml']\nhistory: {tmp_path}/h.db\nout: {tmp_path}/out")
    lst_cli.batch("n.yaml", archive="archive", as_of="2026-01-05", jobs=1)
    covered("a", 3)
    lst_cli.replay(DAY, extract="then")
    history = Path("h.db").read_bytes()
    assert lst_cli.batch("then/n.yaml", as_of="2026-01-05", jobs=1).tables["results"]["rcr"] == [2]
    assert Path("h.db").read_bytes() == history and not Path("out/.earlier").exists()


def test_the_command_that_is_suggested_has_the_nights_flags(lst):
    fund({"ticker": "X", "market_value": 1000}, file="funds/a b.yaml")
    write("prices/2026-01-05/X.csv", "date,close,volume\n2026-01-05,10,50\n")
    flags = {"market_data": "prices/{as_of}", "scenario": write("s.yaml", "redemption: 10%"), "explicit_cost": "2bp"}
    assert night(5, **ARCHIVED, **flags).tables["results"]["rcr"] == [2]  # 4 days of 50 have settled, over 100
    answer = lst_cli.replay(DAY, fund="a b", extract="then").answer
    shutil.rmtree("prices")
    Path("s.yaml").unlink()
    words = shlex.split(answer.partition("For instance: lst ")[2])
    assert words[-2:] == ["--explicit-cost", "2bp"]
    assert lst(f"{shlex.join(words)} --format json").json()["tables"]["checks"][0]["value"] == 2


def test_two_nights_are_explained_by_id_when_the_names_have_been_swapped():
    for day, names in ((5, "AB"), (6, "BA")):
        covered(names[0], 0.5, file="one", id="1st")
        covered(names[1], 2, file="two", id="2nd")
        night(day, **ARCHIVED)
    summary = lst_cli.explain(DAY, "out/2026-01-06", fund="B").summary
    assert (summary["before"], summary["after"]) == (0.5, 0.5)


def test_files_that_only_other_commands_need_are_extracted_and_restate_nothing():
    covered("a", 2, investors="../register.csv", flows="../absent.csv")
    write("register.csv", "investor,value\nP,600\nQ,400\n")
    night(5)
    assert cells(night(5, **ARCHIVED), "changes", "kind") == []
    lst_cli.replay(DAY, extract="then")
    assert Path("then/register.csv").read_bytes() == Path("register.csv").read_bytes()


def as_an_older_night():
    """Its folder has no basis, no unwritten rule, and none of a fund's own scenarios."""
    content = json.loads(Path(DAY, "results.json").read_text())
    for name, rows in content["tables"].items():
        kept = [row for row in rows if row["scenario"] == "baseline" and row.get("metric") != "missed_payments"]
        content["tables"][name] = [{key: row[key] for key in row if key != "basis"} for row in kept]
    content["tables"]["checks"] = [row for row in content["tables"]["checks"] if row["fund"] != "bare"]
    content["tables"]["checks"][0] |= {"breach": None, "status": "warn"}
    write(f"{DAY}/results.json", json.dumps(content))
    older = {key: value for key, value in manifest().items() if key != "format"}
    for entry in older["fund_inputs"]:
        entry["inputs"] = [file for file in entry["inputs"] if "mild" not in file["path"]]
    write(f"{DAY}/manifest.json", json.dumps(older))
    return content


def test_an_older_night_differs_only_in_what_it_had():
    covered("a", 0.5, limits=[{"metric": "rcr", "warn": 1.2}, {"metric": "rcr", "scenario": "mild", "warn": 2}])
    covered("bare", 0.5)
    night(5, "", **ARCHIVED)
    content = as_an_older_night()
    assert list(lst_cli.replay(DAY).tables["differences"]) == []
    content["tables"]["checks"][0]["value"] = 0.7
    write(f"{DAY}/results.json", json.dumps(content))
    assert cells(lst_cli.replay(DAY), "differences", "then", "now") == [(0.7, 0.5)]


def test_a_basis_that_was_not_the_nights_differs():
    covered("a", 3)
    night(5, **ARCHIVED)
    write(f"{DAY}/results.json", Path(DAY, "results.json").read_text().replace('"firm"', '"assumed"', 1))
    assert cells(lst_cli.replay(DAY), "differences", "metric", "then", "now") == [("basis", "assumed", "firm")]
