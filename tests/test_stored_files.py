"""What users stored has to open in every later release. The files in `stored/` never change."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import lst_cli
from tests.helpers import ROOT, column


@pytest.fixture(autouse=True)
def stored():
    shutil.copytree(ROOT / "tests" / "stored", ".", dirs_exist_ok=True)


def test_the_fund_and_the_scenario():
    assert lst_cli.rcr("fund-v1.yaml", scenario="scenario-v1.yaml").summary["rcr"] == pytest.approx(
        (100 + 10) / 200  # of three days of sales, one has settled
    )


def test_the_history_opens_whole_and_takes_another_night():
    before = lst_cli.history(history="history-v1.sqlite", all_runs=True)
    assert column(before, "as_of", "results") == ["2026-01-05"] * 2 + ["2026-01-06"] * 2
    assert column(before, "rcr", "results") == pytest.approx([0.8, 0.65] * 2)
    breaches = lst_cli.batch("batch-v1.yaml", as_of="2026-01-07").tables["breaches"]
    assert [(row["scenario"], row["state"], row["since"], row["previous"]) for row in breaches] == [
        ("baseline", "new", "2026-01-07", None),  # coverage of 0.8, on which the batch states no limit
        ("Stored scenario", "continuing", "2026-01-05", 0.65),
    ]


def rows_of(history):
    with closing(sqlite3.connect(history)) as database:
        tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        rows = {name: database.execute(f"SELECT * FROM {name}").fetchall() for name in tables}
        return database.execute("PRAGMA user_version").fetchone()[0], rows


def test_a_history_of_format_1_is_read_whole():
    shown = lst_cli.report("batch-v1.yaml")
    assert [len(shown.tables[name]) for name in ("results", "breaches", "checks", "changes")] == [4, 2, 6, 0]


def test_the_migration_keeps_every_row_and_old_nights_set_off_no_change():
    _, before = rows_of("history-v1.sqlite")
    batch = Path("batch-v1.yaml")
    batch.write_text(batch.read_text().replace("warn: 1.2, breach: 1.0", "breach: 0.1"))
    result = lst_cli.batch(batch, as_of="2026-01-07")
    assert (column(result, "kind", "changes"), column(result, "state", "breaches")) == ([], ["new", "waived"])
    version, after = rows_of("history-v1.sqlite")
    assert version == 3
    for name, rows in before.items():
        assert [new[: len(old)] for old, new in zip(rows, after[name])] == rows


def test_the_history_of_format_2_opens_whole_and_takes_another_night():
    before = lst_cli.history(history="history-v2.sqlite", fund="stored-2")
    assert column(before, "rcr", "results") == pytest.approx([1.5, 0.75, 0.75])
    assert column(before, "kind", "changes") == ["jump", "limit-changed"]
    result = lst_cli.batch("batch-v2.yaml", as_of="2026-01-08")
    assert [(row["state"], row["since"]) for row in result.tables["breaches"]] == [("continuing", "2026-01-06")]
    assert column(result, "kind", "changes") == []


def test_stored_nights_replay_and_are_explained_from_their_archive():
    assert lst_cli.replay("results-v2/2026-01-05").summary["identical"]
    change = lst_cli.explain("results-v2/2026-01-05", "results-v2/2026-01-06")
    assert column(change, "change", "causes") == pytest.approx([-0.5, -0.25, 0, 0])
    assert "may not be those published: 2026-01-05 was run by lst 0.2.0" in change.answer


def test_the_history_of_format_3_opens_whole_and_takes_another_night():
    """It has one night of a fund that can sell an assumed 25 in five days. It redeemed 50% then, and 80% now."""
    pack = lst_cli.history(history="history-v3.sqlite")
    assert [(row["rcr"], row["basis"]) for row in pack.tables["results"]] == [(25 / 50, "assumed")]
    assert "raises USD 25.00 and owes USD 50.00" in pack.points[0].text
    tables = lst_cli.batch("batch-v3.yaml", as_of="2026-01-07").tables
    assert [(row["key"], row["before"], row["after"]) for row in tables["changes"]] == [("redemption", "50%", "80%")]
    assert [row["state"] for row in tables["breaches"]] == ["continuing"]
