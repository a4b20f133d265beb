import itertools
import re

import numpy as np
import pytest

import lst_cli
from tests.helpers import PAPER, SAMPLES, cash, fund, held, refusal, write


def random_fund(seed, size, scale=1.0, **terms):
    random = np.random.default_rng(seed)
    value = random.uniform(100, 1000, size)
    columns = (
        value * scale,
        value * random.uniform(0.03, 0.3, size) * scale,
        random.uniform(2e-4, 2e-3, size),
        random.uniform(0.1, 0.5, size),
    )
    rows = np.transpose(columns).tolist()
    return fund(
        *(held(f"s{n}", v, c, half_spread=s, volatility=o) for n, (v, c, s, o) in enumerate(rows)),
        correlation=0.3,
        **terms,
    ), columns


def measured(sold, value, capacity, spread, volatility, exponents=(0.5, 1)):
    """The cost, the tracking risk and the shortfall of each row of sales, from the formulas."""

    def day(amount):
        x, (below, above) = 0.1 * amount / capacity, exponents
        return amount * (
            spread + 0.4 * volatility / 260**0.5 * np.where(x <= 0.05, x**below, 0.05 ** (below - above) * x**above)
        )

    total = sold.sum(axis=1)
    change = ((value - sold) / (value.sum() - total[:, None]) - value / value.sum()) * volatility
    risk = np.sqrt(0.3 * change.sum(axis=1) ** 2 + 0.7 * (change**2).sum(axis=1))
    return (
        (sold // capacity * day(capacity) + day(sold % capacity)).sum(axis=1) / total,
        risk,
        np.maximum(sold - capacity, 0).sum(axis=1) / total,
    )


@pytest.mark.parametrize(
    ("seed", "exponents"), [*((seed, (0.5, 1)) for seed in range(8)), (8, (0.25, 0.25)), (9, (0.3, 1.5))]
)
def test_the_optimum_against_brute_force(seed, exponents):
    model = write(
        "m.yaml", f"rules: [{{impact: 0.4, exponent: {exponents[0]}, threshold: 5%, exponent_above: {exponents[1]}}}]"
    )
    path, columns = random_fund(seed, 3, cost_model=model)
    outflow, steps = 0.25 * columns[0].sum(), np.linspace(0, 1, 301)
    sales = outflow * np.array(
        [(a, b, max(1 - a - b, 0)) for a, b in itertools.product(steps, steps) if a + b <= 1 + 1e-12]
    )
    cost, risk, shortfall = measured(sales, *columns, exponents)
    allowed = (sales <= columns[0]).all(axis=1) & (risk <= 0.02) & (shortfall <= 0.75)
    result = lst_cli.optimize(path, redemption=0.25, max_tracking_risk=0.02, max_shortfall=0.75)
    found, values = result.summary, {row["id"]: row["value"] for row in result.tables["trades"]}
    sold = np.array([[values.get(f"s{n}", 0) for n in range(3)]])
    true_cost, true_risk, true_shortfall = (figure[0] for figure in measured(sold, *columns, exponents))
    assert (sold.sum(), found["cost"]) == pytest.approx((outflow, true_cost))
    assert true_risk <= 0.02 + 1e-10 and true_shortfall <= 0.75 + 1e-9
    assert (
        found["lower_bound"] <= found["cost"] <= cost[allowed].min() * (1 + (2e-5 if exponents == (0.5, 1) else 1e-3))
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_the_optimum_and_the_policies_are_in_order_at_any_scale(seed):
    limits = {"max_tracking_risk": "1%", "max_shortfall": "100%"}
    small, large = (lst_cli.optimize(random_fund(seed, 6, scale)[0], **limits) for scale in (1, 1e6))
    assert large.summary["cost"] == pytest.approx(small.summary["cost"], rel=2e-5)
    rivals = [row["cost"] for row in small.tables["policies"] if row["within_limits"]]
    assert small.summary["lower_bound"] <= small.summary["cost"] <= min(rivals)


@pytest.mark.parametrize("limit", ["1bp", "10bp", "20bp"])
def test_a_large_fund_meets_a_shortfall_limit_that_the_solver_would_graze(limit):
    summary = lst_cli.optimize(
        random_fund(1, 300)[0], redemption=0.08, max_tracking_risk=limit, max_shortfall=0.1
    ).summary
    assert summary["feasible"] and summary["liquidation_shortfall"] <= 0.1 * (1 + 1e-9)
    assert summary["lower_bound"] <= summary["cost"]


@pytest.mark.parametrize(
    "limits", ["--max-tracking-risk 5bp --max-shortfall 0", "--max-tracking-risk 0 --max-shortfall 0 --min-cash 5%"]
)
def test_the_nearest_limits_work_when_typed_back(lst, limits):
    command = f"optimize {PAPER} --redemption 10% --format json {limits}"
    first = lst(command).json()
    assert first["summary"]["feasible"] is False
    for way in first["answer"].partition("would work: ")[2].rstrip(".").split(", or "):
        assert lst(f"{command} {re.sub(' with', '', way)}").json()["summary"]["feasible"] is True


def test_a_redemption_too_large_to_raise_is_an_answer():
    path = fund(held("a", 30, 10, half_spread=0, volatility=0), held("dark", 70))
    assert lst_cli.optimize(path, redemption=0.5).summary["nearest_redemption"] == pytest.approx(0.3)


def test_the_cash_floor():
    summary = lst_cli.optimize(
        fund(cash(100), held("a", 900, 9000, half_spread="1%", volatility=0)), redemption=0.1, min_cash=0.05
    ).summary
    assert (summary["cash_after"], summary["cost"]) == pytest.approx((0.05, 0.45 / 100), rel=1e-5)


def test_the_frontier_falls_from_pro_rata():
    table = lst_cli.optimize(PAPER, redemption=0.1, frontier=True).tables["frontier"]
    assert table[0]["cost"] == pytest.approx(22.36e-4, abs=1e-6)
    assert table["cost"] == sorted(table["cost"], reverse=True) and table["tracking_risk"] == sorted(
        table["tracking_risk"]
    )


@pytest.mark.parametrize("name", ["credit", "equity"])
def test_its_csv_feeds_cost(lst, name):
    path = SAMPLES / f"{name}.yaml"
    command = f"optimize {path} --redemption 10% --max-tracking-risk 30bp"
    assert lst(f"{command} --output trades.csv").code == 0
    ours, costed = lst(f"{command} --format json").json()["summary"], lst_cli.cost(path, sell="trades.csv").summary
    assert (costed["cost"], costed["tracking_risk"]) == pytest.approx((ours["cost"], ours["tracking_risk"]))


def test_a_risk_limit_needs_correlations():
    assert "correlation" in refusal(
        lst_cli.optimize, fund(held("a", 1, 1, half_spread=0, volatility=0.1)), max_tracking_risk="1%"
    )
