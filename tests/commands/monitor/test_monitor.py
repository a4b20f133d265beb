import statistics

import numpy as np
import pytest

import lst_cli
from tests.helpers import codes, fund, held, refusal, write

DAYS = np.busday_offset("2026-03-02", np.arange(9))


SERIES = "date,VIX,repo\n2026-03-10,10,3\n2026-03-11,20,2\n2026-03-12,30,1\n2026-03-13,25,\n2099-01-01,99,9\n"


def test_the_last_five_days_against_those_before():
    closes, volumes = [10, 10, 11, 10, 10, 12, 12, 9, 10], [100, 100, 100, 100, 50, 0, 50, 50, 50]
    rows = [
        f"X,{day},{close},{volume},99,{101 if number < 4 else 103}"
        for number, (day, close, volume) in enumerate(zip(DAYS, closes, volumes))
    ]
    write("p.csv", "\n".join(["id,date,close,volume,bid,ask", *rows, *(f"Y,{day},10,10,," for day in DAYS)]))
    result = lst_cli.monitor(fund(held("X", 3, issuer="One"), held("Y", 1, issuer="One"), market_data="p.csv"))
    found = {row["metric"]: (row["recent"], row["before"]) for row in result.tables["securities"] if row["id"] == "X"}
    returns = np.diff(np.log(closes)).tolist()
    assert found["traded_value"] == pytest.approx((410, 1025))
    assert found["spread"] == pytest.approx((4 / 101, 0.02))
    assert found["volatility"] == pytest.approx(
        (statistics.stdev(returns[3:]) * 260**0.5, statistics.stdev(returns[:3]) * 260**0.5)
    )
    assert found["idle_days"] == (1, 0)
    assert found["amihud"] == pytest.approx(((0.25 / 450 + 1 / 9 / 500) / 4, (0.1 / 1100 + 1 / 11 / 1000) / 3))
    for table in ("issuers", "classes"):
        group = {row["metric"]: row["recent"] for row in result.tables[table]}
        assert (group["traded_value"], group["idle_days"]) == pytest.approx((510, 0.75))


def test_indicators_with_thresholds_in_both_directions():
    write("i.csv", SERIES)
    levels = write(
        "i.yaml", "file: i.csv\nseries: {VIX: {warn: 20, breach: 25}, repo: {worse: low, warn: 2, breach: 1.5}}"
    )
    rows = [tuple(row.values())[:4] for row in lst_cli.monitor(indicators=levels).tables["indicators"]]
    assert rows == [("VIX", 25, 0.75, "warn"), ("repo", 1, pytest.approx(1 / 3), "breach")]
    assert "no column 'VXI'" in refusal(
        lst_cli.monitor, indicators=write("i.yaml", "file: i.csv\nseries: {VXI: {warn: 1}}")
    )


def test_indicators_run_to_today_though_the_holdings_are_older():
    result = lst_cli.monitor(fund(held("X", 1, 1), as_of="2026-03-10"), indicators=write("i.csv", SERIES))
    assert result.tables["indicators"][0]["value"] == 25


def test_without_a_history_it_says_what_it_needs():
    assert "no-history" in codes(lst_cli.monitor(fund(held("X", 1, 1))))
