"""The pages of `check`, `report`, `ladder` and `capacity` open on the same box."""

import pytest

import lst_cli
from lst_cli.output import render
from tests.helpers import SAMPLES, cash, fund, held

GILTS = SAMPLES / "gilts.yaml"


@pytest.mark.parametrize("command", [lst_cli.check, lst_cli.report, lst_cli.ladder, lst_cli.capacity])
def test_the_box_is_red_amber_or_green_as_the_verdict_is(command):
    def box(file, scenario="baseline"):
        banner = command(file, scenario=scenario).banner
        return banner.tone, banner.words

    assert box(GILTS, "uk-ldi-2022") == ("breach", "The fund fails the stress test")
    assert box(fund(held("A", 1000, 50))) == ("warn", "The fund passes, but only on an assumption")
    assert box(fund(cash(100))) == ("ok", "The fund passes")


def test_a_missed_payment_is_red_on_the_page_of_tools():
    assert b'class="verdict breach"' in b"".join(render(lst_cli.tools(GILTS, scenario="uk-ldi-2022"), "html"))


def test_the_chart_of_capacity_marks_todays_size_and_the_breach():
    """Five days raise 250, which is a fifth of 1,250."""
    result = lst_cli.capacity(fund(held("A", 1000, 50, settlement_days=0)))
    assert [mark.at for mark in result.exhibits()[-1].marks] == pytest.approx([1000, 1250])
    page = b"".join(render(result, "html")).decode()
    assert "Today: USD 1,000" in page and "Coverage in breach above USD 1,250" in page


def test_two_shortfalls_side_by_side_say_how_they_differ():
    """Day 1 owes 15 against cash of 10. By day 5, leavers add 20 and sales bring 4."""
    file = fund(cash(10), held("X", 90, 1, settlement_days=1), payments=[{"day": 1, "amount": 15}])
    result = lst_cli.report(file, scenario="baseline")
    (worst,) = (point.text for point in result.points if point.label == "The worst case")
    assert "USD 21.00 short" in result.banner.brief
    assert "before any redemption, a payment is missed" in worst and "USD 5.00 short" in worst
