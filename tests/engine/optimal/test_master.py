import numpy as np
import pytest

from lst_cli.engine.optimal.master import LATE, RAISED, Allowance, best_mix


def test_a_cheap_slow_proposal_is_used_up_to_the_limit_which_is_priced_at_the_saving():
    uses = np.zeros((3, 5))
    uses[1:, RAISED], uses[1, LATE] = 1, 1
    mix = best_mix(np.array([0.0, 10, 30]), uses, np.zeros(3, int), Allowance({LATE: 0.25}, None, False), 1000)
    assert mix.weights == pytest.approx([0, 0.25, 0.75], abs=1e-6)
    assert (mix.objective, mix.prices[LATE], mix.breach) == pytest.approx((25, 20, 0), abs=1e-4)


@pytest.mark.parametrize("variance_price", [0, 0.2, 5])
def test_the_worth_of_the_risk_allowed_is_that_of_its_best_use(variance_price):
    exposure = np.linspace(0, 2, 20_001)
    best = (5 * exposure + variance_price * (4 - exposure**2)).max()
    assert Allowance({}, 2.0, False).worth(np.array([0, 0, 0, 0, variance_price, 3, -4])) == pytest.approx(best)
