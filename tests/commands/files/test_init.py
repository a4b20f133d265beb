from pathlib import Path

import yaml

import lst_cli
from tests.helpers import write

SHARES = "id,asset class,market value\nCASH,cash,1e6\nA,equity,99e6\n"


def steps(result):
    return {point.label: point.text for point in result.points}


def written():
    return yaml.safe_load(Path("fund.yaml").read_text())


def test_holdings_without_volumes_get_the_estimates_and_a_range_in_place_of_a_figure():
    """A tenth of 20 m a day sells for three days, and a fiftieth of that or fifty times as much at the two ends."""
    result = lst_cli.init(write("h.csv", SHARES))
    assert written()["assumptions"] == ["estimated"] and result.exit_code == 0
    assert "fails under baseline, but only if" in result.answer and "0.35" not in result.answer
    assert "from 0.06 to 5.00" in steps(result)["Fetch first"] and "`market_data`" in steps(result)["Fetch first"]
    assert "20%, paid in cash within 5 days" in steps(result)["Set"]
    assert lst_cli.check("fund.yaml").summary["basis"] == "assumed"


def test_holdings_with_volumes_get_no_estimates():
    result = lst_cli.init(write("h.csv", "id,market value,daily traded value,settlement days\nA,100,1000,0\n"))
    assert "assumptions" not in written() and "Fetch first" not in steps(result)
    assert "passes under baseline, and that is firm. Coverage is 5.00" in result.answer


def test_it_names_the_one_edit_that_the_file_needs():
    result = lst_cli.init(write("h.csv", "id,asset class,weight\nCASH,cash,40%\nA,equity,60%\n"))
    assert "`net_assets`" in steps(result)["Edit first"] and result.exit_code == 0
    write("fund.yaml", Path("fund.yaml").read_text().replace("# net_assets", "net_assets"))
    assert lst_cli.check("fund.yaml").summary["status"] == "ok"


def test_no_rate_of_exchange_is_guessed():
    result = lst_cli.init(write("h.csv", SHARES.replace("market value", "market value (SEK)")))
    assert "SEK per USD" in steps(result)["Edit first"] and "fx_rates" not in written()
