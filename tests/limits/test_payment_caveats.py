import pytest

import lst_cli
from tests.helpers import cash, codes, fund, held, message, write

COSTED = {"half_spread": "5bp", "volatility": "5%"}
CALL = [{"day": 1, "amount": 50, "name": "a drawdown"}]


@pytest.mark.parametrize("command", ["rcr", "ladder", "ttl", "schedule", "hqla", "reverse_stress", "cost", "buckets"])
def test_every_answer_opens_with_a_missed_payment(command):
    result = getattr(lst_cli, command)(fund(cash(10), held("B", 990, 900, settlement_days=2, **COSTED), payments=CALL))
    assert result.answer.startswith("A payment is missed: the fund can't meet a drawdown on day 1, and is USD 40")
    assert "payment-missed" in codes(result) and result.exit_code == 0


def test_a_missed_payment_fails_any_floor_on_coverage():
    path = fund(cash(10), held("B", 990, 900, settlement_days=2), payments=CALL)
    result = lst_cli.rcr(path, fail_under=0.01)
    assert result.summary["rcr"] > 1 and result.exit_code == 3


@pytest.mark.parametrize(
    ("bond", "terms", "code", "says"),
    [
        ({"settlement_days": 2}, {"tools": {"borrowing": 0.1}}, "credit-line-needed", "only by the credit line"),
        ({}, {}, "settlement-unknown", "if they take two days, the fund is USD 40"),
        ({"settlement_days": 0}, {"tools": {"borrowing": 0.1}}, None, ""),
    ],
)
def test_a_narrow_escape_is_part_of_the_answer(bond, terms, code, says):
    result = lst_cli.rcr(fund(cash(10), held("B", 990, 900, **bond), payments=CALL, **terms))
    assert codes(result) == {code} - {None} and says in result.answer


def test_undated_outflows_are_tried_on_day_one_only_with_derivatives():
    rows, scenario = [cash(10), held("B", 990, 900, settlement_days=2)], write("s.yaml", "other_outflows: 5%")
    assert not codes(lst_cli.rcr(fund(*rows), scenario=scenario))
    result = lst_cli.rcr(fund(*rows, held("D", 0, asset_class="derivative")), scenario=scenario)
    assert "due at once, the fund is USD 40" in result.answer and result.summary["missed_payments"] == 0


@pytest.mark.parametrize("command", [lst_cli.schedule, lst_cli.cost])
def test_trades_that_settle_too_late_are_called_out(command):
    rows = held("fast", 100, 100, settlement_days=0, **COSTED), held("slow", 900, 900, settlement_days=2, **COSTED)
    path = fund(*rows, payments=CALL)
    assert "up to USD 25" in message(command(path, policy="pro-rata"), "trades-miss-payment")
    assert "trades-miss-payment" not in codes(command(path, policy="waterfall"))


@pytest.mark.parametrize("command", [lst_cli.schedule, lst_cli.cost])
def test_trades_say_when_a_held_fund_pays_after_the_horizon(command):
    stake = {"id": "H", "asset_class": "fund", "market_value": 990, "dealing_frequency": "monthly", "notice_days": 30}
    path = fund(cash(10), stake)
    assert "keep USD 190.00 of this back until after day 5" in command(path).answer
    assert "cash on day 51" in message(command(path), "sale-after-horizon")
    assert "sale-after-horizon" not in codes(command(path, horizon=51))
