"""What it costs to work out durations, to reprice options, and to estimate volumes by formula."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, process

_BONDS, _CONTRACTS = 100_000, 10_000
_RATINGS = ("AA", "A", "BBB", "BB", "B")


def _bond_table(path: Path, with_durations: bool, ratings: Sequence[str] = _RATINGS) -> str:
    """The same seeded corporate bonds each time, with or without a column of durations."""
    random, today = np.random.default_rng(0), np.datetime64("2026-06-30")
    days = random.integers(30, 11_000, _BONDS)
    columns = {
        "id": [f"B{number:06}" for number in range(_BONDS)],
        "asset_class": ["corporate"] * _BONDS,
        "rating": [ratings[int(draw * len(ratings))] for draw in random.random(_BONDS)],
        "face_value": (1000 * random.integers(100, 5000, _BONDS)).tolist(),
        "price": (100 + random.uniform(-1, 1, _BONDS) * np.minimum(days / 365, 15)).round(3).tolist(),
        "coupon": (random.integers(8, 64, _BONDS) / 8).tolist(),
        "maturity": (today + days).tolist(),
        "issue_date": (today - random.integers(0, 4000, _BONDS)).tolist(),
        "outstanding": (50_000_000 * random.integers(4, 60, _BONDS)).tolist(),
    }
    if with_durations:
        columns["duration"] = (days / 500).round(2).tolist()
    path.write_text("\n".join([",".join(columns), *(",".join(map(str, row)) for row in zip(*columns.values()))]))
    return str(path)


def durations(folder: Path) -> Iterator[Line]:
    """Yields solved for every bond, against durations that the file gives."""
    options = ["--scenario", "march-2020", "--assumptions", "indicative", "--as-of", "2026-06-30"]
    runs = [
        process([LST, "rcr", _bond_table(folder / f"bonds-{given}.csv", given), *options]) for given in (False, True)
    ]
    yield within("`rcr`, 100,000 bonds without durations / with them", 1.5, best_of(5, *runs))


def unrated(folder: Path) -> Iterator[Line]:
    """Ratings implied from prices, against ratings that the file gives. A verdict also tries them at both ends."""
    options = ["--scenario", "march-2020", "--assumptions", "indicative", "--as-of", "2026-06-30"]
    tables = [_bond_table(folder / "unrated.csv", True, ["NR"]), _bond_table(folder / "rated.csv", True)]
    for command in ("rcr", "check"):
        runs = [process([LST, command, table, *options, "--redemption", "1%"]) for table in tables]
        yield within(f"`{command}`, 100,000 unrated bonds / rated ones", 1.5, best_of(5, *runs))


def estimates(folder: Path) -> Iterator[Line]:
    """Formulas against flat assumptions."""
    command = [LST, "rcr", _bond_table(folder / "bonds.csv", True), "--as-of", "2026-06-30", "--assumptions"]
    runs = [process([*command, name]) for name in ("estimated", "indicative")]
    yield within("`rcr`, 100,000 bonds, `estimated` / `indicative`", 1.3, best_of(5, *runs))


def _contract_table(path: Path, as_options: bool) -> str:
    """Seeded contracts. Half of the options have a delta, so both the volatility and the price are solved for."""
    random, today = np.random.default_rng(0), np.datetime64("2026-06-30")
    lines = ["id,asset_class,underlying,market_value,notional,maturity,option_type,delta", "CASH,cash,,1e10,,,,"]
    for number in range(_CONTRACTS):
        notional = random.choice([-1e5, 1e5])
        value, maturity = notional * random.uniform(0.005, 0.05), today + random.integers(10, 400)
        delta = f"{random.uniform(0.1, 0.6):.3f}" if number % 2 else ""
        terms = f"{random.choice(['put', 'call'])},{delta}" if as_options else ","
        lines.append(f"C{number},derivative,equity,{value:.2f},{notional},{maturity},{terms}")
    path.write_text("\n".join(lines))
    return str(path)


def options(folder: Path) -> Iterator[Line]:
    """Options that are repriced in full, against futures."""
    flags = ["--scenario", "march-2020", "--as-of", "2026-06-30"]
    runs = [process([LST, "rcr", _contract_table(folder / f"{kind}.csv", kind), *flags]) for kind in (True, False)]
    yield within("`rcr`, 10,000 options / 10,000 futures", 2, best_of(5, *runs))


BENCHMARKS = (durations, unrated, options, estimates)
