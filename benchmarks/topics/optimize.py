"""The optimal sale."""

from collections.abc import Iterator
from pathlib import Path

import lst_cli
from benchmarks import inputs, slsqp
from benchmarks.lines import Line, fits
from benchmarks.timing import LST, best_of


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
    cost, (their_cost, within) = found[0]["cost"], theirs[0]
    yield Line(
        "SLSQP / `optimize`, 200 positions: time",
        f"{other / ours:.1f} ({other:.2f} s / {ours:.3f} s)",
        "at least 20",
        other >= 20 * ours,
    )
    costs = f"{cost * 1e4:.3f} bp against {their_cost * 1e4:.3f} bp{'' if within else ', outside the limits'}"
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


BENCHMARKS = (optimum,)
