import json
from datetime import date
from pathlib import Path

import lst_cli
from lst_cli.nightly import task
from lst_cli.nightly.files import folder
from lst_cli.nightly.plan import BatchFlags, Destinations, make_plan
from tests.helpers import cash, fund, held, write

DAY = date(2025, 3, 3)


def outcome_of(name):
    plan = make_plan(Path("funds"), DAY, BatchFlags(), Destinations())
    return task.assess(plan.job, next(one for one in plan.search.funds if one.path.stem == name))


def table_fund(name, rows="A,100,500\n"):
    write(f"funds/{name}.csv", f"id,market_value,daily_traded_value\n{rows}")
    write(f"funds/{name}.yaml", f"holdings: {name}.csv\n")


def test_funds_keep_their_own_inputs_errors_and_order():
    table_fund("a")
    write("funds/b.yaml", "holdings: gone.csv\n")
    table_fund("c", "C,100,20\n")
    a, b, c = map(outcome_of, "abc")
    assert [[Path(file.path).name for file in one.sources.inputs] for one in (a, b, c)] == [
        ["a.yaml", "a.csv"],
        ["b.yaml"],
        ["c.yaml", "c.csv", "sqrl.yaml"],  # in breach, so the cost of its remedy is worked out
    ]
    a, b, c = (work.outcome for work in (a, b, c))
    assert (a.errors, c.errors) == ([], []) and "no such file" in b.errors[0]
    assert (a.rows[0].rcr, c.rows[0].rcr) == (100 / 20, 5 * 2 / 20)


def test_a_file_that_only_the_archive_needs_is_no_part_of_the_digest():
    fund(held("A", 100, 50), cash(10), file="funds/a.yaml", investors="../register.csv")
    found = []
    for value in (1, 2):
        write("register.csv", f"investor,value\nAlder,{value}\n")
        lst_cli.batch("funds", out=f"out{value}", archive="archive", as_of=DAY, jobs=1)
        found += json.loads(Path(f"out{value}/{DAY}/manifest.json").read_text())["fund_inputs"]
    assert found[0]["inputs"] != found[1]["inputs"]
    assert found[0]["digest"] == found[1]["digest"]


def test_a_large_night_writes_the_same_files_as_a_small_one(monkeypatch):
    table_fund("a")
    lst_cli.batch("funds", out="small", as_of=DAY, jobs=1)
    monkeypatch.setattr(folder, "_LARGE_NIGHT", 0)
    lst_cli.batch("funds", out="large", as_of=DAY, jobs=1)
    for name in folder.RESULT_FILES:
        assert Path(f"large/{DAY}/{name}").read_bytes() == Path(f"small/{DAY}/{name}").read_bytes()
    small, large = (json.loads(Path(f"{out}/{DAY}/manifest.json").read_text()) for out in ("small", "large"))
    assert list(large["outputs"].items()) == list(small["outputs"].items())
