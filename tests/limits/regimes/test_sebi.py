from datetime import date, timedelta
from pathlib import Path

import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, refusal, write


def share(id, quantity, volume=None, **fields):
    volumes = {} if volume is None else {"daily_volume": volume}
    return {"id": id, "asset_class": "equity", "quantity": quantity, "price": 1, **volumes, **fields}


def days(path, **options):
    summary = lst_cli.buckets(path, regime="sebi", **options).summary
    return summary["days_25"], summary["days_50"]


def history(volumes, close=2):
    """One share's rows, by date, beside a share that trades on each weekday of 2026's first half."""
    weekdays = [day for day in (date(2026, 1, 1) + timedelta(step) for step in range(181)) if day.weekday() < 5]
    rows = [f"OTHER,{day},1,1" for day in weekdays]
    rows += [f"X,{day},{close},{volumes(day)}" for day in weekdays if volumes(day) is not None]
    return write("m.csv", "\n".join(["ticker,date,close,volume", *rows]))


SLOW = share("SLOW", 2000)  # a fifth of each fund here, without a volume


@pytest.mark.parametrize(
    ("positions", "expected"),
    [
        ([SLOW, share("A", 3000, 100), share("B", 5000, 1000)], (25, 50)),
        ([share("S", 1999), share("A", 3001, 100), share("B", 5000, 1000)], (5, 9)),
        ([SLOW, share("A", 3000, 100, settlement_days=5, participation="50%"), cash(5000)], (25, 50)),
        ([SLOW, share("A", 3000, 100, daily_limit=1), cash(5000)], (25, 50)),
        ([SLOW, share("A", 3000, daily_traded_value=100), cash(5000)], (25, 50)),
        ([SLOW, share("A", 3000, 100), share("BOND", 5000, asset_class="sovereign")], (25, 50)),
        ([SLOW, {"id": "A", "market_value": 3000, "daily_traded_value": 100}, cash(5000)], (25, 50)),
        ([SLOW, share("A", 1000, 100), share("A", 2000, 100, settlement_days=3), cash(5000)], (25, 50)),
        ([share("S", 2000, 1), share("S", 500, 1, settlement_days=3), share("A", 3000, 100), cash(4500)], (25, 50)),
        ([SLOW, share("A", 100, days_to_liquidate=1), share("B", 7900, 1000)], (None, None)),
    ],
)
def test_the_rule(positions, expected):
    assert days(fund(*positions)) == expected


@pytest.mark.parametrize(
    ("as_of", "volumes", "mean"),
    [
        ("2026-06-30", lambda day: 100 if day.month > 3 else 9000, 100),
        ("2026-05-31", lambda day: 100 if 3 <= day.month <= 5 else 9000, 100),
        ("2026-06-15", lambda day: 100 if date(2026, 3, 16) <= day <= date(2026, 6, 15) else 9000, 100),
        (None, lambda day: 100 if day.month > 3 else 9000, 100),
        ("2026-06-30", lambda day: 6600 if day == date(2026, 4, 1) else 100, 200),  # of 65 days
        ("2026-06-30", lambda day: 500 if day.weekday() == 0 else None, 100),
        ("2026-06-30", lambda day: 100 if day.month == 6 else None, 100),  # newly listed
        ("2026-06-30", lambda day: 100 if day.weekday() else "", 100),
    ],
)
def test_the_volume_is_the_plain_mean_of_three_months_in_shares(as_of, volumes, mean):
    terms = {"as_of": as_of} if as_of else {}
    path = fund(share("SLOW", 2400), share("X", 4800, price=1.5), cash(2400), market_data=history(volumes), **terms)
    result = lst_cli.buckets(path, regime="sebi")
    assert column(result, "days", "shares")[1] == pytest.approx(4800 / (0.3 * mean))
    assert "short-history" not in codes(result)


def test_a_history_that_is_too_short_is_told_in_a_verdict_too():
    terms = {"as_of": "2026-01-30", "market_data": history(lambda _: 100), "limits": {"metric": "days_25", "breach": 9}}
    path = fund(SLOW, share("X", 1500, price=2), cash(5000), **terms)
    assert "short-history" in codes(lst_cli.buckets(path, regime="sebi")) & codes(lst_cli.check(path))


def test_a_feeder_is_as_slow_as_its_master():
    terms = {"as_of": "2026-06-30", "market_data": history(lambda _: 50)}
    master = fund(SLOW, share("X", 1500, price=2), cash(5000), file="master.yaml", **terms)
    assert days(master) == days(fund({"id": "M", "market_value": 10, "look_through": master})) == (25, 50)


def test_a_fund_with_no_share_left_has_no_figure():
    path = fund(share("A", 10, 1), cash(90), limits={"metric": "days_25", "breach": 9})
    assert "no share is left" in refusal(days, path)
    assert lst_cli.check(path).summary["status"] != "ok"


@pytest.mark.parametrize(
    ("position", "multiplier", "status", "basis"),
    [
        (share("A", 3000, 100), 1, "ok", "firm"),
        (share("A", 3000, 100), 0.5, "breach", "firm"),
        (share("A", 3000, sector="guessed"), 1, "ok", "assumed"),
    ],
)
def test_a_limit(position, multiplier, status, basis):
    guess = {"where": {"sector": "guessed"}, "daily_volume": 100}
    terms = {"limits": {"metric": "days_50", "breach": 50}, "assumptions": [guess], "regimes": ["sebi"]}
    path = fund(share("SLOW", 3000, 1), position, share("B", 1000, 1000), cash(3000), **terms)
    result = lst_cli.check(path, scenario=write("s.yaml", f"shocks: [{{volume_multiplier: {multiplier}}}]"))
    assert (result.summary["status"], result.summary["basis"]) == (status, basis)


def test_a_breach_for_want_of_volumes_is_not_known():
    path = fund(SLOW, share("A", 1000), share("B", 1000, 100), cash(6000), limits={"metric": "days_25", "breach": 9})
    summary = lst_cli.check(path).summary
    assert (summary["status"], summary["basis"]) == ("breach", "unknown")


def test_the_report_has_it(lst):
    path = fund(SLOW, share("A", 3000, 100), cash(5000), regimes=["sebi"])
    assert lst(f"report {path} --output r.html").code == 0
    assert "takes 25 trading days, and 50% takes 50" in Path("r.html").read_text(encoding="utf-8")
