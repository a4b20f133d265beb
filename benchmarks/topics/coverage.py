"""Coverage, day by day."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np

import lst_cli
from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, process

_START = date(2026, 6, 30)


def curve(folder: Path) -> Iterator[Line]:
    """A 260-day curve in process, read to the last row, against a bare one."""
    table = inputs.holdings(folder / "10k.csv", 10_000)
    quantity, price, volume = np.loadtxt(table, delimiter=",", skiprows=2, usecols=(2, 3, 4)).T
    value, capacity, days, fund = quantity * price, 0.1 * volume * price, np.arange(1.0, 261), lst_cli.load_fund(table)

    def bare() -> object:
        span = value / capacity
        order = np.argsort(span)
        done, speed = np.cumsum(value[order]), np.cumsum(capacity[order])
        last = np.searchsorted(span[order], days) - 1
        return done[last] + days * (speed[-1] - speed[last])

    def ours() -> object:
        return lst_cli.rcr(fund, horizon=260, policy="waterfall").tables["coverage"]["rcr"]

    yield within("a 260-day curve, 10,000 positions / a bare curve", 5, best_of(200, ours, bare))

    dated = lst_cli.load_fund(_with_maturities(table), as_of=_START)

    def with_maturities() -> object:
        return lst_cli.rcr(dated, horizon=260, policy="waterfall").tables["coverage"]["rcr"]

    yield within("the same with maturities / a bare curve", 5, best_of(200, with_maturities, bare))


def ladder(folder: Path) -> Iterator[Line]:
    """`ladder` with its breaking moves against `rcr`, on a fund that every move reaches."""
    arguments = [str(_with_derivatives(folder, 10_000, 1_000)), "--scenario", "march-2020"]
    seconds = best_of(7, process([LST, "ladder", *arguments]), process([LST, "rcr", *arguments]))
    yield within("`ladder`, 10,000 positions with 1,000 derivatives / `rcr`", 2, seconds)


def _with_maturities(table: Path) -> Path:
    """The same holdings, with every bond maturing within two years."""
    header, *rows = table.read_text().splitlines()
    days = np.random.default_rng(0).integers(1, 730, len(rows)).tolist()
    dated = [f"{row},{_START + timedelta(day) if ',corporate,' in row else ''}" for row, day in zip(rows, days)]
    path = table.with_name("10k-maturities.csv")
    path.write_text("\n".join([f"{header},maturity", *dated]))
    return path


def _with_derivatives(folder: Path, positions: int, derivatives: int) -> Path:
    """Shares and bonds in three currencies, and derivatives of four kinds with twenty counterparties."""
    random = np.random.default_rng(13)
    header = "id,asset_class,market_value,daily_traded_value,settlement_days,currency,duration,maturity"
    rows = [f"{header},underlying,notional,counterparty", f"CASH,cash,{positions * 20_000},,,,,,,,"]
    for number in range(1, positions):
        value, currency = random.lognormal(13, 1), random.choice(["USD", "EUR", "GBP"])
        terms = f"{random.uniform(1, 10):.2f},{_START + timedelta(int(random.integers(1, 3650)))}"
        if number > derivatives:
            kind = random.choice(["equity", "corporate", "sovereign"])
            terms = "," if kind == "equity" else terms
            rows.append(f"S{number},{kind},{value:.0f},{value * random.lognormal():.0f},2,{currency},{terms},,,")
        else:
            underlying = random.choice(["equity", "rates", "credit", "fx"])
            notional = value * random.normal(4, 15)
            rows.append(f"D{number},derivative,0,,,{currency},{terms},{underlying},{notional:.0f},Bank {number % 20}")
    (folder / "overlay.csv").write_text("\n".join(rows))
    path = folder / "overlay.yaml"
    path.write_text(f"holdings: overlay.csv\ncurrency: USD\nas_of: {_START}\n")
    return path


BENCHMARKS = (curve, ladder)
