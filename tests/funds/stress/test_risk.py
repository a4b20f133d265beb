import numpy as np
import pytest

import lst_cli
from tests.helpers import fund, held, message, refusal, write

COSTED = {"half_spread": "10bp", "volatility": "20%"}


def two_stocks(**terms):
    """Selling 100 of the first moves the weights by −1/18 and +1/18."""
    path = fund(held("a", 500, 500, **COSTED), held("b", 500, 500, **COSTED), **terms)
    return lst_cli.cost(path, sell=write("q.csv", "id,value\na,100\n"))


@pytest.mark.parametrize(
    ("correlation", "text", "rho"),
    [
        (0.3, "", 0.3),
        (-0.5, "", -0.5),
        ([[1, 0.6], [0.6, 1]], "", 0.6),
        ("c.csv", "1,0.2\n0.2,1\n", 0.2),
        ("c.csv", ";b;x;a\nb;1;0;0,4\nx;0;1;0\na;0,4;0;1\n", 0.4),
    ],
)
def test_tracking_risk_from_stated_correlations(correlation, text, rho):
    write("c.csv", text)
    assert two_stocks(correlation=correlation).summary["tracking_risk"] == pytest.approx(
        0.2 / 18 * (2 - 2 * rho) ** 0.5
    )


def test_tracking_risk_from_a_history():
    prices = {"a": [10, 11, 10.5, 12, 11, 11.5], "b": [20, 21, 21.5, 22, 20, 22]}
    write(
        "p.csv",
        "id,date,close,volume\n"
        + "".join(
            f"{id},2026-03-{16 + day},{close},1\n" for id, row in prices.items() for day, close in enumerate(row)
        ),
    )
    rho = np.corrcoef(np.diff(np.log(list(prices.values()))))[0, 1]
    assert two_stocks(market_data="p.csv").summary["tracking_risk"] == pytest.approx(0.2 / 18 * (2 - 2 * rho) ** 0.5)


def test_without_correlations_tracking_risk_is_null():
    result = two_stocks()
    assert result.summary["tracking_risk"] is None and "correlation" in message(result, "no-correlation")


def test_bond_tracking_risk_nets_within_a_sector():
    rules = [
        {"where": {"id": "a"}, "duration": 2, "maturity": "2028-06-30"},
        {"sector": "banks", "duration": 5, "dts": 0.05, "maturity": "2032-06-30"},
    ]
    assert two_stocks(tracking_risk="bond", as_of="2026-06-30", assumptions=rules).summary[
        "tracking_risk"
    ] == pytest.approx(7 / 18)


@pytest.mark.parametrize(
    ("matrix", "why"),
    [
        ([[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]], "not symmetric"),
        ([[1, 0, 0], [0, 0.9, 0], [0, 0, 1]], "diagonal"),
        ([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "positive semi-definite"),
        ([[1, 0], [0, 1]], "has 2 rows"),
        ([[1, 0], [0]], "not square"),
        (-0.6, "the least is -0.5"),
    ],
)
def test_what_is_no_correlation_matrix_is_refused(matrix, why):
    assert why in refusal(lst_cli.cost, fund(*(held(id, 1, 1, **COSTED) for id in "abc"), correlation=matrix))


def test_tracking_risk_grows_with_the_volatility_shock():
    calm = two_stocks(correlation=0.3).summary["tracking_risk"]
    stressed = lst_cli.cost("f.yaml", sell="q.csv", scenario=write("s.yaml", "shocks: [{volatility_multiplier: 3}]"))
    assert stressed.summary["tracking_risk"] == pytest.approx(3 * calm) and calm > 0
