"""Several nights in a row: no breach ends wrongly, nothing cries wolf, and the mail, the page and the pack agree."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from lst_cli.output import render
from lst_cli.reports.range import layout
from tests.commands.monitor.range_pages import point, shown
from tests.helpers import cash, fund, held
from tests.nightly.nights import ARCHIVED, LIMIT, cells, covered, kinds, night, past

WARNED = "limits: [{metric: rcr, warn: 1.2, breach: 1}]"


def forget_settings():
    """As the nights of an older release have it."""
    with closing(sqlite3.connect("h.db")) as database, database:
        database.execute("DROP TRIGGER no_update_of_funds")
        database.execute("UPDATE funds SET settings = NULL")


def money_fund(days, **money_market):
    """A government fund whose WAM is nearly the days to its one bill's maturity."""
    bill = held("bill", 900, 900, asset_class="sovereign", segment="treasury", country="US", rating="AAA")
    maturity = f"2026-{1 + days // 30:02}-05"
    terms = {"money_market": {"type": "us-government", **money_market}, "as_of": "2026-01-05"}
    fund(cash(100), bill | {"maturity": maturity}, name="m", file="funds/m.yaml", **terms)


def test_a_file_from_before_the_breach_does_not_clear_it():
    for day, rcr, dated in ((5, 2, 5), (6, 0.5, 6), (7, 2, 5)):
        covered("a", rcr, as_of=f"2026-01-{dated:02}")
        result = night(day)
    assert cells(result, "breaches", "state", "held") == [("continuing", "older")] and result.exit_code == 3
    assert cells(past(), "episodes", "state", "held") == [("open", "older")]
    covered("a", 2, as_of="2026-01-08")
    assert night(8).tables["breaches"]["state"] == past().tables["episodes"]["state"] == ["cleared"]


def test_holdings_that_were_dated_in_the_future_hold_nothing_open():
    for day, rcr, dated in ((5, 0.5, 25), (6, 2, 6)):
        covered("a", rcr, as_of=f"2026-01-{dated:02}")
        result = night(day)
    assert result.tables["breaches"]["state"] == ["cleared"]


@pytest.mark.parametrize(
    ("rcr", "terms", "state"),
    [(0.5, {"participation": "100%"}, "waived"), (2, {"participation": "100%"}, "cleared"), (2, {}, "cleared")],
)
@pytest.mark.parametrize("jumps", [False, True])
def test_the_archive_shows_an_edit_since_a_night_that_recorded_no_settings(rcr, terms, state, jumps):
    covered("a", 0.5)
    night(5, **ARCHIVED)
    forget_settings()
    covered("a", rcr, 2000 if jumps else 1000, **terms)
    result = night(6, **ARCHIVED)
    assert result.tables["changes"].where(kind="setting-changed")["key"] == list(terms)
    if jumps:
        result = night(7, **ARCHIVED)
    assert result.tables["breaches"]["state"] == past().tables["episodes"]["state"] == [state]


def test_a_holiday_among_nights_without_settings_is_not_missed():
    covered("a", 2, currency="USD")
    for day in (16, 20):  # around Martin Luther King Day
        night(day)
    forget_settings()
    night(21)
    assert past().summary["missed_nights"] == past(until="2026-01-20").summary["missed_nights"] == 0


def test_a_money_funds_price_is_no_setting_and_its_type_is():
    for day, price in ((5, 0.9999), (6, 0.9998)):
        money_fund(30, shadow_price=price)
        result = night(day, "")
    assert kinds(result) == []
    covered("m", 2)
    edits = night(7, "").tables["changes"].where(kind="setting-changed")
    assert (edits["before"], edits["after"]) == (["us-government"], ["not set"])


def test_a_limit_that_holds_under_any_scenario_neither_starts_nor_ends_with_one():
    money_fund(90)
    assert any(line.startswith("New breach: m under baseline: wam") for line in night(5, "").news)
    for day, scenarios in ((6, "[baseline, mild]"), (7, "[mild]"), (8, "[mild]")):
        result = night(day, f"scenarios: {scenarios}")
        assert [line for line in result.news if "The setting scenarios" not in line] == [
            "Continuing: 1 breach since 2026-01-05 (m)."
        ]
        assert "has ended" not in result.answer
        assert all(point(page, "m").text.startswith("Breach since 2026-01-05") for page in (result, past()))


def test_the_mail_gives_the_level_that_was_crossed_and_tells_of_a_breach_that_eases():
    covered("a", 0.5)
    night(5, WARNED)
    covered("a", 1.1)
    assert night(6, WARNED).news[0].startswith("Eased to a warning: a under baseline: rcr (waterfall, 5 days) is 1.10")
    covered("a", 1.1, participation="20%")
    assert "is 2.20 (warning level 1.20; was 1.10; after the change to participation)" in night(7, WARNED).news[1]


def test_missed_nights_keep_that_page_from_being_green_and_are_mailed_only_with_other_news():
    covered("a", 2)
    night(5)
    result = night(8, quiet=True)
    assert result.silent and (result.banner.tone, result.exit_code) == ("warn", 0)
    result = night(9, quiet=True)
    assert result.silent and result.banner.tone == "ok"
    covered("a", 0.5)
    assert "Nothing ran on 2026-01-12." in night(13, quiet=True).news


def test_funds_that_cannot_pay_together_are_not_green():
    for name in "ab":
        covered(name, 1.5)
    assert night(5).banner.words == "No limit is breached, but 2 funds can't pay in time if all sell at once"


def test_a_pack_is_not_green_for_ending_on_fresh_data():
    for day, dated in ((5, 5), (6, 5), (7, 5), (8, 8)):
        covered("a", 2, as_of=f"2026-01-{dated:02}")
        night(day, f"{LIMIT}\nmax_age: {{holdings: 1}}")
    pack = past()
    assert pack.banner.tone == "warn"
    assert point(pack, "Not checked").text == "a was stale, suspect or unproven on 2026-01-07."
    assert past(since="2026-01-08").banner.tone == "ok"


def test_the_nights_page_tells_of_a_breach_that_leaves_with_its_fund():
    covered("a", 2)
    leaving = covered("b", 0.5)
    night(5)
    Path(leaving).unlink()
    for page in (night(6), past()):
        assert point(page, "Never cleared").text == "1 breach left with the fund: b."
        assert "Never cleared" in shown(page, layout.ENDED)["course"][0]


def test_the_packs_front_leaves_the_last_nights_figures_to_the_annex_and_no_date_can_wrap():
    for day in (5, 6):
        for name in "abcde":
            covered(name, 0.5 if day == 5 else 2)
        night(day)
    pack = past()
    front = {section.title: section for section in pack.sections if not section.appendix}
    assert list(front) == [layout.ENDED, layout.TRENDS] and len(front[layout.TRENDS].exhibits()) == 3
    page = b"".join(render(pack, "html")).decode()
    assert "0.50 on <time>2026-01-05</time>" in page and "from <time>2026-01-05</time> to" in page
