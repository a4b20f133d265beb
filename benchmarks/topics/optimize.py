"""The optimal sale."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import lst_cli
from benchmarks import inputs, slsqp
from benchmarks.lines import Line, fits, within
from benchmarks.timing import LST, best_of, process


def optimum(folder: Path) -> Iterator[Line]:
    """The optimiser against SLSQP on one problem, and on a large fund."""
    path, found, theirs = inputs.varied_fund(folder, 200), [], []
    fund = lst_cli.load_fund(path)
    ours, other = best_of(
        3,
        lambda: found.append(
            lst_cli.optimize(fund, redemption=0.1, max_tracking_risk=0.0005, max_shortfall=0.1).summary
        ),
        lambda: theirs.append(slsqp.solve(path.with_suffix(".csv"), 0.1, 0.0005, 0.1)),
    )
    cost, (their_cost, allowed) = found[0]["cost"], theirs[0]
    yield Line(
        "SLSQP / `optimize`, 200 positions: time",
        f"{other / ours:.1f} ({other:.2f} s / {ours:.3f} s)",
        "at least 20",
        other >= 20 * ours,
    )
    costs = f"{cost * 1e4:.3f} bp against {their_cost * 1e4:.3f} bp{'' if allowed else ', outside the limits'}"
    yield Line("`optimize` against SLSQP: cost", costs, "no dearer", cost <= their_cost)
    large = inputs.varied_fund(folder, 3000)
    yield fits(
        "`optimize`, 3,000 positions",
        [LST, "optimize", str(large), "--redemption", "10%", "--max-tracking-risk", "2bp", "--max-shortfall", "10%"],
    )
    summaries = found[0], lst_cli.optimize(large, redemption=0.1, max_tracking_risk=0.0002, max_shortfall=0.1).summary
    yield Line(
        "`optimize`: gap to the bound, 200 and 3,000 positions",
        " and ".join(f"{one['gap'] / one['cost']:.2%}" for one in summaries),
    )


def optimum_growth(folder: Path) -> Iterator[Line]:
    """Ten times the positions, on loaded funds, so that start-up and reading don't flatter the ratio."""
    small, middle, large = (
        partial(
            lst_cli.optimize,
            lst_cli.load_fund(inputs.varied_fund(folder, positions)),
            redemption=0.1,
            max_tracking_risk=0.0002,
            max_shortfall=0.1,
        )
        for positions in (500, 5000, 50_000)
    )
    seconds = best_of(3, large, middle, small)
    yield within("`optimize`, 50,000 positions / 5,000", 11, seconds[:2])
    yield within("`optimize`, 5,000 positions / 500", 11, seconds[1:])


def tradable_list(folder: Path) -> Iterator[Line]:
    """A list with all three rules against the plain optimum, as commands and on the loaded fund."""
    path = _bond_fund(folder, 3000)
    plain = [LST, "optimize", str(path), "--redemption", "5%", "--min-cash", "1%", "--max-tracking-risk", "100bp"]
    listed = [*plain, "--max-trades", "150", "--min-ticket", "250000", "--round-lots"]
    yield within("a tradable list, 3,000 bonds / plain `optimize`", 3, best_of(3, process(listed), process(plain)))
    optimize = partial(
        lst_cli.optimize, lst_cli.load_fund(path), redemption=0.05, min_cash=0.01, max_tracking_risk=0.01
    )
    with_rules = partial(optimize, max_trades=150, min_ticket=250_000, round_lots=True)
    if not with_rules().summary["feasible"]:
        raise RuntimeError("no list was found, so there is nothing to time")
    yield within("the same, without start-up and reading", 3, best_of(5, with_rules, optimize))


def _bond_fund(folder: Path, bonds: int) -> Path:
    """A fund of corporate bonds in 12 sectors, with 1.5% in cash, that takes the bond measure of risk."""
    random = np.random.default_rng(bonds)
    face, years = random.lognormal(6.2, 0.8, bonds).round() * 1000, random.uniform(1.5, 30, bonds)
    value, duration = face * random.uniform(0.8, 1.1, bonds), 20 * (1 - np.exp(-years / 20))
    columns = {
        "id": [f"B{number}" for number in range(bonds)],
        "asset_class": ["corporate"] * bonds,
        "market_value": value,
        "face_value": face,
        "sector": [f"sector {number}" for number in random.integers(0, 12, bonds)],
        "maturity": np.datetime64("2025-06-30") + (years * 365).astype(int),
        "duration": duration,
        "dts": duration * random.uniform(0.005, 0.02, bonds),
        "daily_traded_value": random.lognormal(15, 0.8, bonds),
        "half_spread": random.uniform(5, 30, bonds) / 1e4,
        "volatility": 0.008 * duration,
    }
    rows = [",".join(map(str, row)) for row in zip(*columns.values())]
    cash = f"CASH,cash,{0.015 * value.sum()}" + "," * (len(columns) - 3)
    (folder / "bonds.csv").write_text("\n".join([",".join(columns), cash, *rows]))
    (folder / "bonds.yaml").write_text("as_of: 2025-06-30\nholdings: bonds.csv\ntracking_risk: bond\n")
    return folder / "bonds.yaml"


BENCHMARKS = (optimum, optimum_growth, tradable_list)
