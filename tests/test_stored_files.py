"""What users stored with format 1 has to open in every later release. The files in `stored/` never change."""

import shutil

import pytest

import lst_cli
from tests.helpers import ROOT, column


@pytest.fixture(autouse=True)
def stored():
    shutil.copytree(ROOT / "tests" / "stored", ".", dirs_exist_ok=True)


def test_the_fund_and_the_scenario():
    assert lst_cli.rcr("fund-v1.yaml", scenario="scenario-v1.yaml").summary["rcr"] == pytest.approx(
        (100 + 3 * 10) / 200
    )


def test_the_history_opens_whole_and_takes_another_night():
    before = lst_cli.history(history="history-v1.sqlite", all_runs=True)
    assert column(before, "as_of", "results") == ["2026-01-05"] * 2 + ["2026-01-06"] * 2
    assert column(before, "rcr", "results") == pytest.approx([0.8, 0.65] * 2)
    breach = lst_cli.batch("batch-v1.yaml", as_of="2026-01-07").tables["breaches"][0]
    assert (breach["state"], breach["since"], breach["previous"]) == ("continuing", "2026-01-05", 0.65)
