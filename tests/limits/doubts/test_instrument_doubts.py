import math

import pytest
from scipy.optimize import brentq

import lst_cli
from lst_cli.limits.doubts import ENDS
from lst_cli.limits.doubts.instruments import DOUBTS
from tests.engine.test_black import expected_payoff
from tests.helpers import cash, fund, held, write

FALL = "shocks: [{where: {asset_class: equity}, price_change: -10%}]"
PUT = held("X", -5, underlying="equity", notional=-1000, option_type="put", maturity="2026-07-30")
CONVERTIBLE = held("X", 1000, 1e6, asset_class="corporate", segment="convertible", settlement_days=0, duration=2)
MORTGAGE = held("X", 1000, 1e6, asset_class="securitized", settlement_days=0, coupon=0.04, maturity="2056-06-30")


def checked(metric, scenario, *positions, **terms):
    result = lst_cli.check(fund(*positions, as_of="2026-06-30", **terms), scenario=write("s.yaml", scenario))
    checks = result.tables["checks"]
    row = checks["metric"].index(metric)
    return result, [checks[name][row] for name in ("value", "cautious", "hopeful")]


def test_an_assumed_volatility_is_halved_and_doubled():
    def missed(volatility):
        deviation = volatility * math.sqrt(30 / 365)
        moneyness = brentq(lambda x: expected_payoff(-1, x, deviation) - 0.005, 1, 2)
        loss = 1000 * expected_payoff(-1, 0.9 * moneyness, deviation) - 5
        return max(loss - 30, 0) / (1000 - loss)

    slow = held("A", 975, 1e6, settlement_days=1)
    result, figures = checked("missed_payments", FALL, PUT, cash(30), slow)
    assert figures == pytest.approx([missed(0.2), missed(0.1), missed(0.4)])
    assert result.summary["basis"] == "assumed" and result.tables["doubts"]["doubt"] == ["implied-volatility"]


def test_a_convertibles_delta_is_from_a_fifth_to_nine_tenths():
    payments = [{"day": 1, "amount": 930}]
    result, figures = checked("missed_payments", FALL, CONVERTIBLE, payments=payments, redemption=0.01)
    assert figures == pytest.approx([0, 20 / 910, 0]) and result.summary["basis"] == "assumed"


def test_mortgages_may_not_prepay():
    payments, uncut = [{"day": 1, "amount": 900}], 1000 * math.exp(-0.01 * (1 - 1.02**-60) / 0.04)
    result, figures = checked(
        "missed_payments", "shocks: [{rate_change: 1%}]", MORTGAGE, payments=payments, redemption=0.01
    )
    assert figures == pytest.approx([0, 900 / uncut - 1, 0]) and result.summary["basis"] == "assumed"


def test_what_is_stated_is_no_doubt():
    stated = [
        PUT | {"implied_volatility": 0.2},
        CONVERTIBLE | {"id": "Y", "delta": 0.3},
        MORTGAGE | {"id": "Z", "duration": 9},
    ]
    loaded = lst_cli.load_fund(fund(*stated, as_of="2026-06-30"))
    assert all(doubt.at_end(loaded, end) is loaded for doubt in DOUBTS for end in ENDS)
