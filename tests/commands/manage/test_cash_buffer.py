import math

import numpy as np
import pytest
from scipy import integrate, stats

import lst_cli
from tests.helpers import PAPER, codes, fund, held, refusal, write


def selling(x, limit):
    days = math.floor(x / limit)
    return 0.005 * x + 0.4 * 0.8 / 260**0.5 * (days * limit**1.5 + max(x - days * limit, 0) ** 1.5)


def gain(buffer, density, cost, limit=0.1):
    kinks = [step * limit + shift for step in range(11) for shift in (0, buffer)]

    def between(function, low, high):
        return integrate.quad(
            lambda x: function(x) * density(x),
            low,
            high,
            points=[x for x in kinks if low < x < high],
            limit=300,
            epsabs=1e-12,
        )[0]

    return between(lambda x: cost(x) - 1e-4 * x, 0, buffer) + between(lambda x: cost(x) - cost(x - buffer), buffer, 1)


@pytest.mark.parametrize("eta", [0.5, 1, 2, 3])
@pytest.mark.parametrize("limit", [0.1, 0.3, 1])
def test_the_gain_and_its_slope_against_quadrature(eta, limit):
    def expected(buffer):
        return gain(buffer, lambda x: eta * x ** (eta - 1), lambda x: selling(x, limit), limit)

    curve = lst_cli.cash_buffer(eta=eta, trading_limit=limit).tables["curve"]
    for row in (curve[7], curve[33], curve[85]):
        assert row["expected_gain"] == pytest.approx(expected(row["buffer"]), abs=1e-8)
        assert row["break_even_premium"] == pytest.approx(
            (expected(row["buffer"] + 1e-4) - expected(row["buffer"] - 1e-4)) / 2e-4, abs=2e-6
        )


@pytest.mark.parametrize("approximate", [False, True])
def test_the_optimum_is_the_lowest_of_several_dips(approximate):
    result = lst_cli.cash_buffer(eta=2, approximate=approximate)
    assert -result.summary["net_gain"] <= min(result.tables["curve"]["net_cost"])
    assert {
        "eta": 2,
        "risk_premium": 0.01,
        "optimal_buffer": result.summary["optimal_buffer"],
        "net_gain": result.summary["net_gain"],
    } in list(result.tables["sensitivity"])


def test_what_a_buffer_does_to_return_and_risk():
    options = {
        "cash_return": "2%",
        "cash_volatility": "10%",
        "cash_correlation": 0.5,
        "risk_premium": "4%",
        "volatility": "20%",
    }
    summary = lst_cli.cash_buffer(
        buffer="25%", risk_aversion=2, events_per_year=3, cash_cost=0, impact=0, **options
    ).summary
    volatility, tracking = (0.025**2 + 0.15**2 + 0.025 * 0.15) ** 0.5, 0.25 * 0.03**0.5
    saved = 0.005 * (0.25 - 0.25**2 / 2)
    expected = {
        "expected_return": 0.05,
        "volatility": volatility,
        "tracking_error": tracking,
        "beta": 0.8125,
        "expected_gain": saved,
    }
    expected |= {
        "sharpe_ratio": 0.03 / volatility,
        "information_ratio": -0.01 / tracking,
        "net_cost": 0.01 + tracking**2 - 3 * saved,
    }
    assert {key: summary[key] for key in expected} == pytest.approx(expected)


def test_a_funds_own_costs():
    path = fund(
        held("a", 1000, 100, half_spread="50bp", volatility="80%"), cost_model=write("m.yaml", "rules: [{impact: 0.4}]")
    )
    found = lst_cli.cash_buffer(path, eta=2, buffer=0.2).summary["expected_gain"]
    assert found == pytest.approx(
        gain(0.2, lambda x: 2 * x, lambda x: selling(x, 0.1)), abs=1e-7
    )  # the fund is one day's volume


def test_fitted_flows(lst):
    falls = [0.1, 0, 0.2, 0, 0.3, 0, 0, 0]
    units = 100 * np.cumprod([1, *(1 - fall for fall in falls)])
    write("n.csv", "date,units\n" + "".join(f"2026-03-{day + 10},{count}\n" for day, count in enumerate(units)))
    law = stats.beta(3, 12)  # a mean of 0.2 and a deviation of 0.1
    found = lst_cli.cash_buffer(flows="n.csv", buffer=0.15).summary
    assert found["expected_gain"] == pytest.approx(3 / 8 * gain(0.15, law.pdf, lambda x: selling(x, 0.1)), abs=1e-8)
    path = fund(held("a", 1, 1, half_spread=0, volatility=0.1), flows="n.csv")
    assert lst(f"cash-buffer {path} --flows --format json").json()["summary"]["expected_redemption"] == pytest.approx(
        0.075
    )


def test_it_says_what_it_could_not_measure():
    assert {"no-volatility", "outflow-not-met"} <= codes(
        lst_cli.cash_buffer(fund(held("a", 20, 5, half_spread=0, volatility=0.1), held("dark", 80)))
    )


def test_options_without_effect_are_refused():
    assert "--half-spread" in refusal(lst_cli.cash_buffer, PAPER, half_spread="1%")
    assert "--scenario" in refusal(lst_cli.cash_buffer, scenario="mild")


def test_a_ceiling_on_cost_slows_the_sales_and_so_leaves_a_buffer_less_to_save():
    path = fund(held("a", 1000, 100, half_spread="10bp", volatility="80%"))
    free, slowed = (lst_cli.cash_buffer(path, max_cost=most).summary["break_even_premium"] for most in (None, "30bp"))
    assert 0.0029 < slowed < 0.0031 < free
