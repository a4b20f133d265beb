import numpy as np
import pytest
from scipy import integrate, stats

from lst_cli.engine.statistics.distributions import PowerDistribution, ZeroInflatedBeta


@pytest.mark.parametrize(
    ("law", "chance", "size"),
    [(PowerDistribution(2.5), 1, stats.powerlaw(2.5)), (ZeroInflatedBeta(0.3, 0.2, 0.1), 0.3, stats.beta(3, 12))],
)
def test_each_function_against_scipy(law, chance, size):
    at = np.array([0.25])
    assert (law.mean, law.survival(at)[0], law.weighted_density(at)[0], law.limited_mean(at)[0]) == pytest.approx(
        chance * np.array([size.mean(), size.sf(0.25), 0.25 * size.pdf(0.25), integrate.quad(size.sf, 0, 0.25)[0]])
    )


def test_no_beta_has_a_deviation_of_nothing_or_of_too_much():
    assert [ZeroInflatedBeta(1, 0.5, deviation).exists for deviation in (1e-17, 0.49, 0.5)] == [False, True, False]
