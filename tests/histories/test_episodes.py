"""Episodes against a plain walk through each fund's nights, which knows nothing of stretches or of SQL."""

import random
from datetime import date
from pathlib import Path

import pytest

from lst_cli.histories.summaries import figures_on, month_before
from tests.helpers import write
from tests.nightly.nights import cells, covered, night, past

NO_FLOOR = {"metric": "shortfall", "breach": "100%"}
DAYS = range(1, 9)
CHANCE = random.Random(17)
# For each fund and day: its RCR (None if it fails), its size, and its limit (None if it has none).
STORIES = {
    f"f{number}": {
        day: (
            CHANCE.choice([0.25, 0.5, 0.75, 2, 2, None]),
            CHANCE.choice([1000] * 5 + [100]),
            CHANCE.choice([1] * 6 + [0.6, None]),
        )
        for day in DAYS
    }
    for number in range(25)
}


def walk(name, story):
    episodes, spell, last_size = [], None, None
    for day, (rcr, size, limit) in story.items():
        if rcr is None:
            continue
        jumped, last_size = last_size not in (None, size), size
        if limit and rcr < limit:
            spell = spell or {"since": day, "worst": rcr}
            spell |= {"until": day, "limit": limit, "worst": min(rcr, spell["worst"])}
        elif spell and not jumped:
            episodes.append(spell | {"state": "cleared" if limit and rcr >= spell["limit"] else "waived", "ended": day})
            spell = None
    episodes += [spell | {"state": "open", "ended": None}] if spell else []
    return [(name, *(one[key] for key in ("since", "until", "ended", "state", "limit", "worst"))) for one in episodes]


def run(day):
    for name, story in STORIES.items():
        rcr, size, limit = story[day]
        if rcr is None:
            write(f"funds/{name}.yaml", f"name: {name}\nbroken: yes")
        else:
            covered(name, rcr, size, limits=[{"metric": "rcr", "breach": limit}] if limit else [NO_FLOOR])
    return night(day, "")


@pytest.mark.parametrize("order", [DAYS, (4, 7, 1, 6, 2, 5, 3, 8)])
def test_episodes_go_by_date_in_whatever_order_the_nights_were_run(order):
    last = [run(day) for day in order][-1]
    expected = [episode for name, story in STORIES.items() for episode in walk(name, story)]
    found = [
        (name, *(text and int(text[-2:]) for text in dates), state, limit, round(worst, 9))
        for name, *dates, state, limit, worst in cells(
            past(), "episodes", "fund", "since", "until", "ended", "state", "limit", "worst"
        )
    ]
    assert set(found) == set(expected) and len(found) == len(expected)
    assert {one[4] for one in expected} == {"open", "cleared", "waived"}
    tonight = {
        (name, int(since[-2:]))
        for name, since, status in cells(last, "breaches", "fund", "since", "status")
        if status != "ok"
    }
    assert tonight == {one[:2] for one in expected if one[4] == "open"}


def test_a_warning_that_becomes_a_breach_and_eases_again():
    for day, rcr in enumerate((1.1, 0.5, 0.75, 1.1, 2), 1):
        covered("a", rcr)
        night(day, "limits: [{metric: rcr, warn: 1.2, breach: 1}]")
    assert cells(past(), "episodes", "status", "since", "until", "worst", "state") == [
        ("breach", "2026-01-02", "2026-01-03", 0.5, "now warn"),
        ("warn", "2026-01-01", "2026-01-01", pytest.approx(1.1), "now breach"),
        ("warn", "2026-01-04", "2026-01-04", pytest.approx(1.1), "cleared"),
    ]


def test_a_run_on_the_wrong_file_does_not_split_an_episode():
    for day, rcr in ((5, 0.5), (6, 2), (6, 0.5)):
        covered("a", rcr)
        result = night(day)
    assert cells(result, "breaches", "since") == cells(past(), "episodes", "since") == [("2026-01-05",)]


def test_a_funds_limits_and_figures_on_earlier_nights():
    for day, rcr, limit in ((5, 2, 1), (6, 3, 1.5), (20, 4, 1.5)):
        covered("a", rcr)
        night(day, f"limits: [{{metric: rcr, breach: {limit}}}]")
    assert cells(past(since="2026-01-06"), "checks", "value", "breach", "status") == [(3, 1.5, "ok"), (4, 1.5, "ok")]
    then = figures_on(Path("h.db"), "a", month_before(date(2026, 2, 10)))
    assert (then.night.as_of, then.night.size.net_assets, then.rows[0].rcr) == ("2026-01-06", 1000, 3)
    assert figures_on(Path("h.db"), "a", date(2026, 1, 4)) is None
    assert month_before(date(2026, 3, 31)) == date(2026, 2, 28)
