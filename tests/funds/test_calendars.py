import subprocess
import sys
from datetime import date, timedelta

import holidays
import numpy as np
import pytest

import lst_cli
from lst_cli.core.word_lists import config
from lst_cli.funds.calendars import WEEKDAYS, Calendar
from lst_cli.models.columns import day_number
from tests.helpers import PAPER, cash, codes, fund, held, refusal, write


def days_of(calendar, start, *dates):
    return calendar.day_of(np.array([day_number(day) for day in dates]), start).tolist()


def deposit_day(start, maturity, **terms):
    loaded = lst_cli.load_fund(fund(cash(100, maturity=maturity), as_of=start, **terms))
    return loaded.portfolio.timetable.maturity[0]


@pytest.mark.parametrize("start", [date(2026, 12, 21) + timedelta(day) for day in range(7)])
def test_a_day_is_the_count_of_open_days(start):
    closed = {date(2026, 12, 25), date(2026, 12, 28), date(2027, 1, 1)}
    dates = [start + timedelta(later) for later in range(1, 20)]
    counted = [1 + sum(day.weekday() < 5 and day not in closed for day in dates[:place]) for place in range(19)]
    assert days_of(Calendar(currency="GBP"), start, start - timedelta(9), start, *dates) == [1, 1, *counted]


def test_there_is_no_day_without_both_dates():
    assert np.isnan(WEEKDAYS.day_of(np.array([11.0]), None)).all()
    missing, twelfth = WEEKDAYS.day_of(np.array([np.nan, 11.0]), date(1970, 1, 1))
    assert np.isnan(missing) and twelfth == 7


@pytest.mark.parametrize(
    ("start", "maturity", "terms", "day"),
    [
        ("2026-12-23", "2026-12-31", {}, 6),
        ("2026-12-23", "2026-12-31", {"currency": "USD"}, 5),
        ("2026-12-23", "2026-12-31", {"currency": "GBP"}, 4),
        ("2026-12-23", "2026-12-31", {"currency": "GBP", "calendar": "weekdays"}, 6),
        ("2026-12-23", "2026-12-31", {"currency": "USD", "calendar": "xlon"}, 4),
        ("2026-12-23", "2026-12-31", {"currency": "USD", "holidays": ["2026-12-24"]}, 4),
        ("2026-12-23", "2026-12-31", {"holidays": "2026-12-24"}, 5),
        ("2026-10-09", "2026-10-14", {"currency": "USD"}, 2),  # Columbus Day shuts the banks alone
        ("2026-04-02", "2026-04-07", {"currency": "USD"}, 2),  # and Good Friday the exchange alone
        ("2026-06-22", "2026-06-25", {"currency": "EUR"}, 3),
        ("2026-06-22", "2026-06-25", {"currency": "EUR", "calendar": ["XECB", "LU"]}, 2),  # the Grand Duke's birthday
        ("2026-11-30", "2026-12-03", {"currency": "RON"}, 2),  # no exchange is known, so Romania's national day
        ("2022-06-03", "2022-06-08", {"currency": "SEK"}, 2),  # nor Stockholm's before 2024, so Sweden's
        ("2026-07-02", "2026-07-06", {"currency": "SAR"}, 2),  # Sunday is day 1
    ],
)
def test_whose_holidays_a_fund_keeps(start, maturity, terms, day):
    assert deposit_day(start, maturity, **terms) == day


def test_each_market_in_the_table_is_one_of_the_package():
    named = {name for names in config("markets")["calendars"].values() for name in names}
    assert named <= set(holidays.list_supported_financial())


def test_a_holdings_file_states_its_currency():
    rows = "Name,Asset Class,Maturity,Market Value{}\nTerm,Cash,2026-12-31,100\n"
    for header, day in ((" (GBP)", 4), ("", 6)):
        loaded = lst_cli.load_fund(write("h.csv", rows.format(header)), as_of="2026-12-23")
        assert loaded.portfolio.timetable.maturity[0] == day


def test_payments_loans_and_lock_ups_keep_the_same_calendar():
    positions = [
        cash(100),
        cash(-10, "repo", loan=True, maturity="2026-12-30"),
        held("fund", 10, asset_class="fund", lock_up_until="2026-12-31", settlement_days=0),
    ]
    file = fund(*positions, as_of="2026-12-23", currency="GBP", payments=[{"date": "2026-12-29", "amount": 5}])
    loaded = lst_cli.load_fund(file)
    assert loaded.cash_terms.loan_day[1] == 3 and loaded.portfolio.timetable.wait[2] == 4 - 1
    days = lst_cli.ladder(file).tables["days"]
    assert next(day for day, due in zip(days["day"], days["payments"]) if due) == 2


@pytest.mark.parametrize(("master_terms", "day"), [({"currency": "USD"}, 5), ({}, 4)])
def test_a_master_keeps_its_own_calendar_or_else_its_holders(master_terms, day):
    fund(cash(100, maturity="2026-12-31"), file="m.yaml", **master_terms)
    stake = held("M", 100, asset_class="fund", look_through="m.yaml")
    loaded = lst_cli.load_fund(fund(stake, as_of="2026-12-23", currency="GBP"))
    assert loaded.portfolio.timetable.maturity[0] == day


def test_holidays_make_no_holdings_old():
    for currency, is_old in (("GBP", False), ("USD", True)):  # five business days in London, and six in New York
        result = lst_cli.validate(fund(cash(1), as_of="2026-12-22", currency=currency), as_of="2026-12-31")
        assert ("old-holdings" in codes(result)) is is_old


def test_holidays_make_no_night_stale():
    fund(cash(1), as_of="2026-12-24", currency="GBP")
    batch = write("b.yaml", "funds: [f.yaml]\nmax_age: {holdings: 1}")
    assert "stale" not in codes(lst_cli.batch(batch, as_of="2026-12-29"))
    assert "stale" in codes(lst_cli.batch(batch, as_of="2026-12-30"))


@pytest.mark.parametrize("name", ["XNYZ", "utils", "HolidayBase"])
def test_an_unknown_calendar_is_refused(name):
    text = refusal(lst_cli.validate, fund(cash(1), name="F", calendar=name))
    assert f"f.yaml, line 2, calendar: {name} is not a known calendar" in text and "weekdays" in text


def test_the_package_is_imported_only_to_count_a_date():
    dated = fund(held("A", 1, 1, asset_class="equity"), as_of="2026-06-30", currency="USD")
    counted = fund(cash(1, maturity="2026-07-30"), as_of="2026-06-30", currency="USD", file="g.yaml")
    script = "import sys, lst_cli\nfor file in sys.argv[1:]:\n lst_cli.check(file)\n print('holidays' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", script, PAPER, dated, counted], capture_output=True, text=True)
    assert run.stdout.split() == ["False", "False", "True"], run.stderr


def test_a_calendar_is_built_once_for_all_funds(monkeypatch):
    deposit_day("2026-12-23", "2027-03-01", currency="CHF")
    monkeypatch.delattr(holidays, "XSWX")
    assert deposit_day("2026-12-22", "2026-12-29", currency="CHF", holidays=["2026-12-23"]) == 2
