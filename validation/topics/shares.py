"""What lst takes for granted of a share, against real ones: its fall in March 2020, and the range of its volume."""

import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean

import numpy as np

import lst_cli
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import read_scenario
from lst_cli.funds.stress.stressing import stress
from validation.evidence import Error, Evidence, signed_percent, table
from validation.topics.episodes import EPISODES

_HOLDINGS = "holdings/ishares-ivv-2022-12-30.csv"
_CRISIS = "prices/sp500-2020-spring.csv"
_TRADING = "prices/sp500-2022-q4.csv"


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def _falls(fund: Fund, prices: Path) -> tuple[str, list[Error]]:
    """Each sector's shares, at the fund's weights."""
    closes = {(row["Ticker"], row["Date"]): float(row["Adj Close"] or "nan") for row in _rows(prices)}
    start, end = (
        np.array([closes.get((ticker, str(day)), np.nan) for ticker in fund.entries.ticker])
        for day in EPISODES["march-2020"]
    )
    real = end / start - 1
    ours = np.asarray(stress(fund, read_scenario("march-2020", Path(), fund.run_date)).price_factor) - 1
    weights = np.where(fund.entries.is_class("equity") & ~np.isnan(real), fund.entries.market_value, 0.0)
    real = np.nan_to_num(real)
    whole = [signed_percent(float(np.average(falls, weights=weights))) for falls in (ours, real)]
    misses = [
        100 * float(np.average(ours - real, weights=weights * (fund.entries.sector == sector)))
        for sector in set(fund.entries.sector[weights > 0])
    ]
    errors = [
        Error("mean miss on a sector, in points", mean(map(abs, misses))),
        Error("mean miss on a single share, in points", 100 * float(np.abs(ours - real)[weights > 0].mean())),
    ]
    return table(("Under `march-2020`", "lst", "Real"), [(f"{(weights > 0).sum()} shares of IVV", *whole)]), errors


def _ranges(fund: Fund, prices: Path) -> tuple[str, list[Error]]:
    """The volume that `estimated` guesses for each share, against its mean traded value."""
    traded = defaultdict(list)
    for row in _rows(prices):
        traded[row["Ticker"]].append(float(row["Close"]) * float(row["Volume"]))
    rows = np.flatnonzero(fund.entries.is_class("equity") & np.isin(fund.entries.ticker, list(traded)))
    real = np.array([mean(traded[ticker]) for ticker in fund.entries.ticker[rows]])
    multiple = real / fund.entries.daily_traded_value[rows]
    under = float((multiple < fund.capacity.range_end("cautious")[rows]).mean())
    over = float((multiple > fund.capacity.range_end("hopeful")[rows]).mean())
    headers = ("Guessed volumes", "Real over guess, median", "Under the range", "Over it")
    cells = (f"{rows.size} shares of IVV", f"{np.median(multiple):.1f}", f"{under:.0%}", f"{over:.0%}")
    return table(headers, [cells]), [Error("shares outside the range, in percent", 100 * (under + over))]


def measure(folder: Path) -> Evidence | None:
    """An index fund's shares, with their own prices and volumes."""
    holdings, crisis, trading = (folder / name for name in (_HOLDINGS, _CRISIS, _TRADING))
    if not (holdings.exists() and crisis.exists() and trading.exists()):
        return None
    fund = lst_cli.load_fund(holdings, assumptions="estimated")
    falls, fall_errors = _falls(fund, crisis)
    ranges, range_errors = _ranges(fund, trading)
    return Evidence([falls, ranges], fall_errors + range_errors)
