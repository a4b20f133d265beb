import pytest

import lst_cli
from lst_cli.limits.doubts import ENDS
from lst_cli.limits.doubts.owed import DOUBTS
from tests.helpers import PAPER, cash, fund, held, write

FALL = "shocks: [{where: {asset_class: equity}, price_change: -10%}]"
REPO = cash(-200, "repo", loan=True, maturity="2026-07-14")


def bond(id, value, **fields):
    return held(id, value, 1000, **{"asset_class": "sovereign", "settlement_days": 0} | fields)


def contract(id, notional, **fields):
    return held(id, 0, asset_class="derivative", underlying="equity", notional=notional, **fields)


def ends(result, code):
    (row,) = [row for row in result.tables["doubts"] if row["doubt"] == code]
    return row["cautious"], row["hopeful"]


@pytest.mark.parametrize(
    ("positions", "pledged"),
    [
        ([bond("A", 300), bond("B", 120), bond("S", 500, asset_class="equity")], [0.5, 0.5, 0]),
        ([bond("A", 110), bond("S", 400, asset_class="equity")], [1, 0.25]),
        ([bond("A", 420), bond("T", 500, asset_class="securitized", segment="tba")], [0.5, 0]),
        ([bond("A", 100), bond("X", 500, asset_class="other")], [1, 0]),
        ([bond("A", 420), bond("B", 420, pledged=0)], [0, 0]),
    ],
)
def test_bonds_and_then_shares_secure_a_loan(positions, pledged):
    terms = lst_cli.load_fund(fund(*positions, REPO, as_of="2026-06-30")).cash_terms
    assert terms.pledged[: len(positions)] == pytest.approx(pledged)


def test_what_is_taken_as_pledged_turns_no_payable_into_a_loan():
    path = fund(bond("A", 500), REPO, cash(-30, "bill", maturity="2026-07-01"), as_of="2026-06-30")
    assert lst_cli.ladder(path).tables["days"]["payments"][0] == 30


def test_a_breach_that_rests_on_secured_loans_is_assumed():
    result = lst_cli.check(fund(bond("A", 300), REPO, as_of="2026-06-30"), redemption=0.5)
    assert (result.summary["status"], result.summary["basis"]) == ("breach", "assumed")
    assert ends(result, "loan-collateral") == pytest.approx((90 / 3 / 50, 300 / 3 / 50))


@pytest.mark.parametrize(("name", "status"), [("swap", "ok"), ("future", "breach")])
def test_a_verdict_that_rests_on_netting_is_assumed(name, status):
    path = fund(cash(30), held("X", 70, 0), contract("L", 500), contract("S", -500, name=name))
    result = lst_cli.check(path, scenario=write("s.yaml", FALL), redemption=0.1)
    assert (result.summary["status"], result.summary["basis"]) == (status, "assumed")
    (missed,) = [row for row in result.tables["checks"] if row["metric"] == "missed_payments"]
    assert (missed["cautious"], missed["hopeful"]) == pytest.approx((0.2, 0))


def test_a_fund_that_says_it_all_has_neither_doubt():
    named = contract("L", 500, counterparty="North"), contract("S", -500)
    for path in (PAPER, fund(bond("A", 300, pledged=0), REPO, *named, as_of="2026-06-30")):
        loaded = lst_cli.load_fund(path)
        assert all(doubt.at_end(loaded, end) is loaded for doubt in DOUBTS for end in ENDS)
