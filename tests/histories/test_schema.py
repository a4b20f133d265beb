"""The migration to today's format, on the stored histories and on what else an older one could hold."""

import gc
import math
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

import lst_cli
from lst_cli.histories import database
from lst_cli.histories.timeline import Timeline
from lst_cli.limits.judge import judge
from lst_cli.limits.rulebook import GivenRules, rulebook_of
from tests.helpers import ROOT, fund, held, refusal
from tests.nightly.nights import cells, night, past


def stored(version, *statements):
    shutil.copy(ROOT / "tests" / "stored" / f"history-v{version}.sqlite", "h.db")
    with closing(sqlite3.connect("h.db")) as old, old:
        for statement in statements:
            old.execute(statement)


def migrate(path="h.db"):
    with database.writing(Path(path)):
        pass


def ask(query, path="h.db"):
    with closing(sqlite3.connect(path)) as history:
        return history.execute(query).fetchall()


def tables(result):
    return {name: list(table) for name, table in result.tables.items()}


@pytest.mark.parametrize("version", [1, 2])
def test_a_migrated_history_has_the_shape_of_a_new_one_and_still_only_grows(version):
    stored(version)
    migrate()
    migrate("new.db")
    shape = """SELECT m.type, m.name, c.name FROM sqlite_master m LEFT JOIN pragma_table_info(m.name) c
        WHERE m.type != 'index' ORDER BY 1, 2, c.cid"""
    assert ask(shape) == ask(shape, "new.db") and ask("PRAGMA user_version") == [(3,)]
    with pytest.raises(sqlite3.IntegrityError, match="only grows"):
        ask("UPDATE checks SET value = 9")


@pytest.mark.parametrize("version", [1, 2])
def test_reading_uses_a_copy_which_says_the_same_and_is_then_removed(version, monkeypatch):
    stored(version)
    before = Path("h.db").read_bytes()
    Path("temporary").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(Path("temporary").absolute()))
        from_the_copy = tables(past())
        patch.setattr(tempfile, "tempdir", "nowhere")
        assert "TMPDIR" in refusal(past)
    gc.collect()
    assert Path("h.db").read_bytes() == before and not list(Path("temporary").iterdir())
    migrate()
    assert tables(past()) == from_the_copy and {row["basis"] for row in from_the_copy["results"]} == {None}


def test_of_two_limits_with_one_key_in_format_1_the_gravest_makes_the_episode():
    columns = "run, as_of, batch, fund, scenario, metric, value, 1.2, 'warn', previous, since, state, bottleneck"
    stored(1, f"INSERT INTO checks SELECT {columns}, policy, horizon, 'other' FROM checks WHERE metric = 'rcr'")
    assert cells(past(), "episodes", "status", "since", "until") == [("breach", "2026-01-05", "2026-01-06")]
    assert past().tables["breaches"]["status"] == ["breach", "warn"] * 2


def test_what_format_1_kept_of_failures_namesakes_and_funds_that_had_gone():
    stored(
        1,
        "INSERT INTO funds VALUES (2, '2026-01-06', 'Stored fund', 'copy.yaml', 0)",
        "INSERT INTO runs VALUES (3, '2026-01-07', 'batch-v1', NULL, NULL)",
        "INSERT INTO errors VALUES (3, 'fund-v1.yaml', 'broken')",
        "INSERT INTO warnings VALUES (3, 'Stored fund', 'fund-gone', 'It is gone.')",
    )
    shown = past()
    assert cells(shown, "errors", "fund") == cells(shown, "changes", "fund") == [("Stored fund",)]
    assert cells(shown, "quality", "days", "stale_days", "most_without_data") == [(2, 0, 0)]
    assert len(shown.tables["results"]) == 4 and len(shown.tables["failures"]) == 0


def test_a_check_comes_back_from_the_history_as_the_judge_made_it():
    limits = [{"metric": "rcr", "warn": 3, "breach": 2}, {"metric": "cost", "breach": "1%"}]
    path = fund(held("X", 1000, 60, name="Ex"), held("dark", 10), file="funds/a.yaml", limits=limits)
    night(5, "")
    judged = judge(lst_cli.load_fund(path), rulebook_of(lst_cli.load_fund(path), GivenRules())).checks
    with database.ReadableHistory(Path("h.db")).reading() as history:
        timeline = Timeline(history, "2026-01-05")
        kept = list(timeline.checks(timeline.night(1)).values())
    assert judged[1].fault and math.isnan(kept[1].value) and kept[0] == judged[0]
    assert kept[1]._replace(value=0, fault="") == judged[1]._replace(value=0, fault="") and kept[1].fault
