import math
import statistics

import numpy as np
import pytest

from lst_cli.engine.statistics import power_laws


def test_an_exact_law_is_found_and_misses_nothing():
    size, age = np.array([0.5, 1, 2, 4, 3, 0.7]), np.array([1.0, 5, 2, 9, 1.5, 3])
    fit = power_laws.fit(3e6 * size**1.2 * age**-0.5, {"size": size, "age": age}, list("abcdef"))
    assert (fit.law.base, *fit.law.exponents.values()) == pytest.approx((3e6, 1.2, -0.5))
    assert power_laws.log_error(fit.misses) == pytest.approx(0, abs=1e-9) and fit.range == pytest.approx((1, 1))


def test_a_miss_is_from_a_fit_without_the_bonds_issuer():
    random = np.random.default_rng(1)
    term, values, issuers = random.uniform(1, 30, 12), random.lognormal(0, 1, 12), list("aabbbccccddd")
    fit = power_laws.fit(values, {"term": term}, issuers)
    for bond, issuer in enumerate(issuers):
        others = [number for number in range(12) if issuers[number] != issuer]
        x, y = (np.log(column[others]).tolist() for column in (term, values))
        slope, intercept = statistics.linear_regression(x, y)
        assert fit.misses[bond] == pytest.approx(math.log(values[bond]) - intercept - slope * math.log(term[bond]))
        assert fit.flat_misses[bond] == pytest.approx(math.log(values[bond]) - statistics.mean(y))


@pytest.mark.parametrize(
    ("issuers", "count"), [(["a"] * 25, 10), (list("aabbc"), 3), (list("abcdefghijklmnop") * 2, 10)]
)
def test_there_are_up_to_ten_folds(issuers, count):
    fold = power_laws.folds(issuers).tolist()
    assert len(set(fold)) == count
    assert len(set(issuers)) == 1 or len(set(zip(issuers, fold))) == len(set(issuers))


def test_bonds_that_never_traded_cut_the_base_and_the_cautious_end():
    fit = power_laws.fit(np.full(8, 100.0), {}, list("abcdefgh"), idle_share=0.2)
    assert fit.law.base == pytest.approx(80) and fit.range == pytest.approx((0, 1.25))


def test_a_term_that_another_explains_has_no_variation_of_its_own():
    terms = {"size": np.array([1.0, 2, 4]), "age": np.array([1.0, 4, 16])}
    assert power_laws.variation(terms, "size") == pytest.approx(math.log(2) * (2 / 3) ** 0.5)
    assert power_laws.variation(terms, "size", ["age"]) == pytest.approx(0, abs=1e-9)
