"""A fund file's `acknowledge`, through the commands."""

import pytest

import lst_cli
from tests.helpers import cash, codes, fund, held, refusal, write

REASON = "a private stake"
FEATURES = {"asset_class": "equity", "half_spread": 0.001, "volatility": 0.2, "quantity": 10}
POSITIONS = [held("A", 60, 60, **FEATURES), held("B", 1, **FEATURES), cash(39)]
COMMANDS = {
    "rcr": {},
    "ttl": {},
    "ladder": {},
    "validate": {},
    "cost": {},
    "buckets": {},
    "check": {"scenario": ["mild", "severe"]},
    "capacity": {},
    "what_if": {"sell": ["A=1"]},
    "report": {"scenario": ["mild", "severe"]},
}


def acknowledging(*names):
    return [{"code": name, "reason": REASON} for name in names]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_warning_becomes_a_note_and_nothing_else_changes(command):
    run, options = getattr(lst_cli, command), COMMANDS[command]
    before = run(fund(*POSITIONS), **options)
    after = run(fund(*POSITIONS, acknowledge=acknowledging("no-liquidity-data")), **options)
    assert set(codes(before)) - set(codes(after)) == {"no-liquidity-data"}
    assert any(REASON in note and "of net assets has no liquidity data" in note for note in after.assumptions)
    assert (after.answer, after.summary, after.exit_code) == (before.answer, before.summary, before.exit_code)


@pytest.mark.parametrize("command", ["rcr", "check"])
def test_the_answer_still_reports_a_missed_payment(command):
    path = fund(
        held("A", 99, 1), cash(1), payments=[{"day": 1, "amount": 50}], acknowledge=acknowledging("payment-missed")
    )
    result = getattr(lst_cli, command)(path)
    assert "payment-missed" not in codes(result) and "A payment is missed" in result.answer


def test_the_answer_still_reports_a_file_that_does_not_reconcile():
    write("h.csv", "name,market_value,weight\nA,30,30%\nB,20,20%\nTotal,100,100%\n")
    write("f.yaml", "holdings: h.csv\nacknowledge: [{code: not-reconciled, reason: known}]")
    result = lst_cli.rcr("f.yaml")
    assert "not-reconciled" not in codes(result) and result.answer.startswith("The holdings don't reconcile")


def test_a_master_acknowledges_for_itself_alone():
    fund(
        held("M", 100),
        file="m.yaml",
        name="Master",
        assumptions=[{"where": {"id": "X"}, "settlement_days": 1}],
        acknowledge=acknowledging("rule-matches-nothing"),
    )
    path = fund(held("S", 50, look_through="m.yaml"), assumptions=[{"where": {"id": "Y"}, "settlement_days": 1}])
    result = lst_cli.rcr(path)
    (own,) = (warning for warning in result.warnings if warning.code == "rule-matches-nothing")
    assert "Master" not in own.message and any(f"{REASON}): In Master" in note for note in result.assumptions)


def test_an_unknown_code_and_a_blank_reason_are_refused():
    text = str(refusal(lst_cli.rcr, fund(cash(1), acknowledge=acknowledging("curency-asumed"))))
    assert "f.yaml" in text and "The nearest are currency-assumed, " in text
    assert "blank" in str(refusal(lst_cli.rcr, fund(cash(1), acknowledge=[{"code": "shorts", "reason": " "}])))


def test_the_batch_notes_it_and_still_mails_a_stale_fund(lst):
    limits = [{"metric": "rcr", "breach": 1}]
    accepted = acknowledging("no-liquidity-data", "stale", "dated-later")
    fund(*POSITIONS, file="old.yaml", name="Old", as_of="2020-01-02", limits=limits, acknowledge=accepted)
    fund(*POSITIONS, file="new.yaml", name="New", as_of="2020-06-01", limits=limits, acknowledge=accepted)
    fund(*POSITIONS, file="other.yaml", name="Other", as_of="2020-03-02", limits=limits)
    write("n.yaml", "funds: [old.yaml, new.yaml, other.yaml]\nscenarios: [baseline, mild]\nmax_age: {holdings: 1}")
    result = lst_cli.batch("n.yaml", as_of="2020-03-02")
    assert [(warning.place, warning.code) for warning in result.warnings if warning.code != "old-holdings"] == [
        ("Other", "no-liquidity-data")
    ]
    assert sum(REASON in note for note in result.assumptions) == 4 and result.exit_code == 4
    mail = lst("batch n.yaml --as-of 2020-03-02 --quiet").out
    assert "stale" in mail and "New" not in mail
