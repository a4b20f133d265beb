"""Each cure passes `check` once it is written into the fund file, and a slightly smaller one doesn't."""

from collections import Counter
from copy import deepcopy

import numpy as np
import pytest
import yaml

import lst_cli
from tests.helpers import cash, fund, held, write

SCENARIO = """shocks:
  - {volume_multiplier: 0.5}
  - {where: {asset_class: equity}, price_change: -15%}
  - {where: {asset_class: [sovereign, corporate]}, price_change: -4%}
"""
SMALLER = 0.995


def random_fund(seed, with_derivatives):
    random = np.random.default_rng(seed)
    positions = [cash(float(random.uniform(5, 30)))]
    for number in range(int(random.integers(3, 9))):
        value, kind = float(random.uniform(50, 300)), str(random.choice(["equity", "sovereign", "corporate"]))
        speed = 10 ** random.uniform(-1.3, 0) if with_derivatives and seed % 3 else 10 ** random.uniform(-2.5, -1.2)
        fields = {"asset_class": kind, "settlement_days": int(random.integers(1, 3)), "volatility": 0.2}
        if kind != "equity":
            fields |= {"rating": str(random.choice(["AA", "A", "BB"])), "duration": 4}
        if random.random() < 0.7:
            fields["half_spread"] = float(random.uniform(1e-4, 1e-2))
        if random.random() < 0.2:
            fields["pledged"] = 0.3
        positions.append(held(f"P{number}", value, float(value * speed), **fields))
    for number in range(2 * with_derivatives):
        sizes = {"market_value": float(random.uniform(-3, 3)), "notional": float(random.uniform(100, 400))}
        positions.append({"id": f"D{number}", "asset_class": "derivative", "underlying": "equity", **sizes})
    return {
        "positions": positions,
        "net_assets": sum(position["market_value"] for position in positions),
        "policy": str(random.choice(["waterfall", "waterfall", "pro-rata", "cash-first"])),
        "dealing": {"frequency": str(random.choice(["daily", "monthly"])), "settlement_days": 4},
        "margin": {"collateral": []},
    }


def sold(terms, trades, share):
    by_id = {position["id"]: position for position in terms["positions"]}
    for trade in trades:
        position, before = by_id[trade["id"]], by_id[trade["id"]]["market_value"]
        position["market_value"] = max(before + share * trade["value"], 0)
        by_id["cash"]["market_value"] -= share * trade["value"]
        if "pledged" in position:
            position["pledged"] = min(position["pledged"] * before / position["market_value"], 1)


def closed(terms, share):
    for position in terms["positions"]:
        if position["asset_class"] == "derivative":
            terms["positions"][0]["market_value"] += share * position["market_value"]
            position["market_value"] *= 1 - share
            position["notional"] *= 1 - share


def written(terms, row, trades, is_smaller):
    """The fund file with one remedy in it."""
    terms, share = deepcopy(terms), SMALLER if is_smaller else 1
    terms |= yaml.safe_load(row["line"] or "{}")
    if row["remedy"] == "sell":
        sold(terms, trades, share)
    elif row["remedy"] == "derivatives":
        closed(terms, share * row["size"])
    elif is_smaller and row["remedy"] == "credit-line":
        terms["tools"]["borrowing"] = share * row["size"]
    elif is_smaller and row["remedy"] == "notice":
        terms["dealing"]["notice_days"] -= 1
    elif is_smaller and row["remedy"] == "cap":
        terms["dealing"]["cap"] = row["size"] / share
    return fund(*terms.pop("positions"), file="cured.yaml", **terms)


@pytest.mark.parametrize(
    ("with_derivatives", "expected"),
    [(False, {"sell", "notice", "cap"}), (True, {"sell", "collateral", "credit-line", "derivatives"})],
)
def test_each_cure_passes_and_a_smaller_one_fails(with_derivatives, expected):
    scenario, tried = write("s.yaml", SCENARIO), Counter()
    for seed in range(16):
        terms = random_fund(seed, with_derivatives)
        result = lst_cli.cure(write("f.yaml", yaml.safe_dump(terms)), scenario=scenario)
        for row in result.tables["remedies"].where(cures=True):
            tried[row["remedy"]] += 1
            after = lst_cli.check(written(terms, row, result.tables["trades"], False), scenario=scenario)
            assert (after.summary["breaches"], after.summary["basis"]) == (0, row["basis"]), (seed, row)
            if row["remedy"] != "collateral":  # a file can't say how much is posted
                short = lst_cli.check(written(terms, row, result.tables["trades"], True), scenario=scenario)
                assert short.summary["status"] == "breach", (seed, row)
    assert all(tried[remedy] >= 3 for remedy in expected), tried
