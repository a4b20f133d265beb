from pathlib import Path

import numpy as np

import lst_cli
from lst_cli.funds.assembly.loading import rebuild
from tests.helpers import cash, column, fund, held, write


def test_a_fund_is_made_from_other_positions_without_its_files_and_stays_as_it_was():
    market = write("m.csv", "id,traded value\nA,200\nNEW,500")
    path = fund(cash(100), held("A", 900), market_data=market, assumptions=[{"settlement_days": 2}])
    loaded = lst_cli.load_fund(path)
    before = lst_cli.rcr(loaded).summary
    for file in (path, market):
        Path(file).unlink()
    ids = np.array(["cash", "NEW"], object)
    other = rebuild(loaded, loaded.book.positions.with_columns(id=ids, key=ids, market_value=np.array([100.0, 400.0])))
    assert other.net_assets == 500 and column(lst_cli.validate(other), "daily_capacity") == [None, 50]
    assert lst_cli.rcr(other).summary["rcr"] == (100 + 3 * 50) / 100
    assert lst_cli.rcr(loaded).summary == before and "daily_traded_value" not in loaded.book.positions
