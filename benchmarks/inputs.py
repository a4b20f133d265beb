"""Seeded, made-up funds of any size."""

from pathlib import Path

import numpy as np

_COSTS = "assumptions: [{half_spread: 5bp, volatility: 25%}]\n"


def holdings(path: Path, positions: int, seed: int = 0, universe: int | None = None) -> Path:
    """A CSV file of id, class, quantity, price and volume, with one line of cash. Ids are drawn from `universe`."""
    random = np.random.default_rng(seed)
    ids = random.choice(universe, positions, replace=False) if universe else np.arange(positions)
    quantity = random.lognormal(10, 1, positions).round()
    price = random.uniform(5, 300, positions).round(2)
    volume = (quantity * random.lognormal(0, 1.2, positions)).round() + 1
    kinds = np.where(ids % 4, "equity", "corporate")
    rows = zip(ids.tolist()[1:], kinds.tolist()[1:], quantity.tolist(), price.tolist(), volume.tolist())
    with path.open("w") as stream:
        stream.write(f"id,asset_class,quantity,price,daily_volume\nCASH,cash,{positions * 100_000},1,0\n")
        stream.writelines(
            f"S{name:07},{kind},{held:.0f},{quote},{traded:.0f}\n" for name, kind, held, quote, traded in rows
        )
    return path


def costed_fund(table: Path) -> Path:
    """A fund file that gives those holdings a spread and a volatility."""
    path = table.with_suffix(".yaml")
    path.write_text(f"holdings: {table.name}\n{_COSTS}")
    return path


def varied_fund(folder: Path, positions: int) -> Path:
    """A fund whose spreads and volatilities differ, with one correlation: something to optimise."""
    random = np.random.default_rng(positions)
    value = random.lognormal(15, 1, positions)
    columns = (
        value,
        value * random.lognormal(0.5, 1, positions),
        random.uniform(2, 20, positions) / 1e4,
        random.uniform(0.15, 0.45, positions),
    )
    lines = [f"S{number}," + ",".join(map(str, row)) for number, row in enumerate(np.transpose(columns).tolist())]
    table = folder / f"varied-{positions}.csv"
    table.write_text("\n".join(["id,market_value,daily_traded_value,half_spread,volatility", *lines]))
    table.with_suffix(".yaml").write_text(f"holdings: {table.name}\ncorrelation: 0.3\n")
    return table.with_suffix(".yaml")


def _derivatives_and_dated_amounts(positions: int) -> str:
    """The lines of a fund file for ten futures, a swap, a deposit, and payments before and after the horizon."""
    size = positions * 100_000  # the fund's cash, which is a few percent of it
    futures = [
        f"{{id: FUT{number}, asset_class: derivative, underlying: equity, market_value: 0, notional: {size / 10}}}"
        for number in range(10)
    ]
    others = [
        f"{{id: IRS, asset_class: derivative, underlying: rates, market_value: 0, notional: {size}, coupon: 3%, "
        "maturity: 2036-06-30}",
        f"{{id: DEPOSIT, asset_class: cash, market_value: {size}, maturity: 2026-07-15}}",
    ]
    payments = ", ".join(f"{{day: {day}, amount: {size / 10}}}" for day in (2, 8, 20))
    return f"as_of: 2026-06-30\npositions: [{', '.join(futures + others)}]\npayments: [{payments}]\n"


def fund_range(folder: Path, funds: int, positions: int, scenarios: int, mixed: bool = False) -> Path:
    """A batch file over funds that hold overlapping securities, under scenarios that shock volumes and prices.

    If it is `mixed`, every third fund also has derivatives and dated amounts.
    """
    (folder / "funds").mkdir(parents=True)
    for number in range(funds):
        holdings(folder / "funds" / f"f{number:04}.csv", positions, number, universe=20 * positions)
        more = _derivatives_and_dated_amounts(positions) if mixed and number % 3 == 0 else ""
        (folder / "funds" / f"f{number:04}.yaml").write_text(f"holdings: f{number:04}.csv\n{more}")
    for number in range(1, scenarios):
        shocks = (
            f"[{{volume_multiplier: {1 - number / 20}}}, "
            f"{{where: {{asset_class: equity}}, price_change: -{3 * number}%}}]"
        )
        (folder / f"s{number}.yaml").write_text(f"redemption: {5 + number}%\nshocks: {shocks}\n")
    names = ", ".join(["baseline", *(f"s{number}.yaml" for number in range(1, scenarios))])
    (folder / "nightly.yaml").write_text(
        f"funds: [funds/*.yaml]\nscenarios: [{names}]\nlimits: [{{metric: rcr, breach: 1}}]\n"
    )
    return folder / "nightly.yaml"
