"""The Python API, as a script would call it."""

import pickle
import subprocess
import sys

import pytest

import lst_cli
from tests.helpers import PAPER, ROOT, write


def test_a_fund_is_loaded_once_and_asked_many_times():
    fund = lst_cli.load_fund(PAPER)
    assert (fund.name, fund.currency, fund.net_assets) == ("Paper fund", "USD", 141_733_600)
    result = lst_cli.rcr(
        fund, redemption="20%", horizon=5, policy="waterfall", scenario=lst_cli.load_scenario("baseline")
    )
    assert result.summary == lst_cli.rcr(str(PAPER), redemption=0.2).summary
    assert result.tables["coverage"][-1] == list(result.tables["coverage"])[4]
    assert all(type(value) in (int, float, str) for value in result.summary.values())


def test_options_add_to_a_loaded_fund_without_changing_it():
    fund = lst_cli.load_fund(
        write("h.csv", "id,class,value\nA,equity,100\nB,equity,100"),
        market_data=write("m.csv", "id,traded value\nA,20"),
    )
    assert lst_cli.validate(fund, assumptions="indicative").tables["positions"]["daily_capacity"] == [2, 2e6]
    assert lst_cli.validate(fund).summary["no_data_weight"] == 0.5


@pytest.mark.parametrize(
    "options",
    [
        {"redemption": 20},
        {"redemption": float("nan")},
        {"horizon": 2.5},
        {"horizon": True},
        {"policy": ["waterfall", "x"]},
        {"scenario": 3},
    ],
)
def test_bad_input_raises_an_error_that_survives_a_process_pool(options):
    with pytest.raises(lst_cli.InputError) as caught:
        lst_cli.rcr(PAPER, **options)
    assert pickle.loads(pickle.dumps(caught.value)).field == f"--{next(iter(options))}"


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="horizn"):
        lst_cli.rcr(PAPER, horizn=3)


def test_every_public_name_is_there_whatever_was_imported_first():
    assert all(callable(getattr(lst_cli, name)) for name in lst_cli.__all__ if name != "__version__")


def test_a_scripts_types_are_checked():
    script = write(
        "script.py",
        "import lst_cli\nlst_cli.rcr(lst_cli.load_fund('f.yaml'), horizon=5, "
        "policy='waterfall').summary\nlst_cli.rcr('f.yaml', horizon=[5])\n",
    )
    found = subprocess.run(
        [sys.executable, "-m", "mypy", "--cache-dir", ROOT / ".mypy_cache", "--follow-imports", "silent", script],
        capture_output=True,
        text=True,
        env={"MYPYPATH": str(ROOT)},
    ).stdout
    assert "script.py:3: error" in found and "Found 1 error" in found
