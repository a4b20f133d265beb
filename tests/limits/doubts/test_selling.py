import pytest

import lst_cli
from lst_cli.limits.doubts import ENDS
from lst_cli.limits.doubts.selling import DOUBTS
from tests.helpers import PAPER, cash, codes, fund, held, write

DATED = {"as_of": "2026-06-30"}


def judged(code, *positions, **terms):
    """The status, the basis, and coverage at the centre and at each end of one doubt. Cash of 2 is added."""
    result = lst_cli.check(fund(cash(2), *positions, **terms))
    (row,) = [row for row in result.tables["doubts"] if row["doubt"] == code]
    figures = result.tables["checks"][0]["value"], row["cautious"], row["hopeful"]
    return result.summary["status"], result.summary["basis"], pytest.approx(figures)


def test_what_is_restricted():
    blocked = cash(25, "blocked", restricted=True), held("S", 73, 5, restricted=True, settlement_days=0)
    assert judged("restricted", *blocked) == ("breach", "assumed", (0.1, 0.1, 52 / 20))


def test_a_bond_in_distress():
    bond = held("B", 20, 0, asset_class="corporate", rating="CC", maturity="2026-07-02")
    assert judged("distressed", bond, held("X", 78, 0), **DATED) == ("breach", "assumed", (0.1, 0.1, 1.1))


def test_a_halted_share():
    rows = [f"H,2026-06-{day},10,{1000 if day < 21 else 0}\n" for day in range(11, 31)]
    terms = DATED | {"market_data": write("m.csv", "id,date,close,volume\n" + "".join(rows))}
    share = held("H", 98, asset_class="equity", settlement_days=0)
    assert judged("halted", share, **terms) == ("breach", "assumed", (0.1, 0.1, 5))
    assert codes(lst_cli.rcr("f.yaml")) == {"halted"}


def test_something_unnamed_may_be_one_lump():
    unnamed = held("X", 98, days_to_liquidate=14, settlement_days=0)
    assert judged("whole", unnamed) == ("ok", "assumed", (37 / 20, 0.1, 37 / 20))


def test_foreign_cash_takes_a_day_more_or_less():
    terms = {"fx_rates": {"INR": 0.012}, "dealing": {"settlement_days": 1}}
    assert judged("settlement", cash(98, "rupees", currency="INR"), **terms) == ("ok", "assumed", (5, 0.1, 5))


def test_a_fund_that_says_it_all_has_none_of_them():
    said = cash(9, restricted=True, sellable=0), held("X", 9, days_to_liquidate=9, whole=False)
    for path in (PAPER, fund(*said)):
        loaded = lst_cli.load_fund(path)
        assert all(doubt.at_end(loaded, end) is loaded for doubt in DOUBTS for end in ENDS)


@pytest.mark.parametrize(
    ("fields", "scenario", "status"),
    [
        ({"underlying": "equity"}, "march-2020", "unproven"),
        ({"name": "Index FUT"}, "march-2020", "unproven"),
        ({"underlying": "equity"}, "baseline", "ok"),
        ({"underlying": "equity", "notional": 10}, "march-2020", "ok"),
        ({"name": "Rights"}, "march-2020", "ok"),
    ],
)
def test_a_contract_of_unknown_size_proves_no_pass(fields, scenario, status):
    result = lst_cli.check(fund(cash(100), held("D", 0, asset_class="derivative", **fields)), scenario=scenario)
    assert result.summary["status"] == status
    assert ("whose size no file gives" in result.answer) == (status == "unproven")


@pytest.mark.parametrize(
    ("deposit", "terms"), [({"maturity": "2026-12-15"}, {}), ({"name": "Time Deposit 12M"}, DATED)]
)
def test_a_pass_that_rests_on_a_deposit_without_a_day_is_unproven(deposit, terms):
    positions = cash(28, "deposit", **deposit), held("X", 70, 0)
    assert judged("deposits", *positions, **terms) == ("unproven", "unknown", (1.5, 0.1, 1.5))


@pytest.mark.parametrize(
    "fields",
    [
        {"maturity": "2099-12-31"},
        {"name": "Overnight time deposit"},
        {"name": "Time Deposit", "maturity": "2026-07-01"},
    ],
)
def test_cash_with_a_placeholder_date_or_a_known_day_is_in_no_doubt(fields):
    terms = DATED if "name" in fields else {}
    assert lst_cli.check(fund(cash(30, **fields), held("X", 70, 0), **terms)).summary["basis"] == "firm"


def test_the_answer_says_how_to_settle_the_doubt_that_a_pass_turns_on_even_if_another_is_wider():
    """Of 20, the bond brings 5 on each of four days, or of three if it settles a day later."""
    bond = held("B", 48, 5, asset_class="corporate")
    answer = lst_cli.check(fund(cash(2), bond, cash(50, "blocked", restricted=True), **DATED)).answer
    assert "give `settlement_days`. The widest other doubt is whether what is restricted" in answer
