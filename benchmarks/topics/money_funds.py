"""What a money fund's limits and stress tests cost."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, process

_POSITIONS = 2_000


def _fund(folder: Path) -> str:
    """A seeded euro fund within its limits, so that the reverse test has to search."""
    random, today = np.random.default_rng(0), np.datetime64("2026-06-30")
    days = np.where(random.random(_POSITIONS) < 0.4, 1, random.integers(2, 170, _POSITIONS))
    columns = {
        "id": [f"P{number:04}" for number in range(_POSITIONS)],
        "asset_class": random.choice(["sovereign", "corporate", "securitized"], _POSITIONS, p=[0.3, 0.6, 0.1]).tolist(),
        "issuer": [f"Issuer {number}" for number in random.integers(0, 200, _POSITIONS)],
        "country": random.choice(["DE", "FR", "IT", "US"], _POSITIONS).tolist(),
        "rating": random.choice(["AAA", "AA", "A"], _POSITIONS).tolist(),
        "market_value": (100_000 * random.integers(1, 100, _POSITIONS)).tolist(),
        "maturity": (today + days).tolist(),
        "weekly_tradable": random.uniform(0.1, 0.9, _POSITIONS).round(2).tolist(),
    }
    rows = [",".join(map(str, row)) for row in zip(*columns.values())]
    (folder / "money.csv").write_text("\n".join([",".join(columns), *rows]))
    fund = folder / "money.yaml"
    fund.write_text(f"holdings: money.csv\nas_of: {today}\ncurrency: EUR\nmoney_market: {{type: lvnav}}\n")
    return str(fund)


def money_funds(folder: Path) -> Iterator[Line]:
    """Whole runs, with all of ESMA's tests."""
    fund = _fund(folder)
    runs = [process([LST, command, fund]) for command in ("money-market", "rcr")]
    yield within("`money-market`, 2,000 positions / `rcr`", 2, best_of(7, *runs))


BENCHMARKS = (money_funds,)
