"""Funds with many loans, and with many masters."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, process

_START = date(2026, 6, 30)
_MASTER = """as_of: 2026-06-30
dealing: {{frequency: weekly, notice_days: {notice}, settlement_days: 2}}
tools: {{gate: 25%}}
positions:
  - {{id: CASH, asset_class: cash, market_value: 5e6}}
  - {{id: S{number}, asset_class: equity, market_value: 60e6, daily_traded_value: 90e6}}
  - {{id: B{number}, asset_class: corporate, market_value: 35e6, daily_traded_value: 20e6, duration: 4}}
  - {{id: F{number}, underlying: equity, future: true, market_value: 0, notional: 10e6}}
"""


def fund_with_repos(folder: Path, positions: int, repos: int) -> Path:
    """Every position secures the loans, each of which matures on a weekday of its own."""
    table = inputs.holdings(folder / "secured.csv", positions)
    days = (_START + timedelta(later) for later in range(1, 2 * repos))
    weekdays = [day for day in days if day.weekday() < 5][:repos]
    loan = f"asset_class: cash, market_value: {-1e6 * positions / repos}, loan: true"
    rows = "".join(f"  - {{id: REPO{day}, {loan}, maturity: {day}}}\n" for day in weekdays)
    fund = folder / "repos.yaml"
    pledges = "overrides: [{where: {asset_class: [equity, corporate]}, pledged: 20%}]"
    fund.write_text(f"holdings: {table.name}\nas_of: {_START}\n{pledges}\npositions:\n{rows}")
    return fund


def fund_of_masters(folder: Path, masters: int) -> Path:
    """A fund that looks through small masters, each with dealing terms, a gate and a future."""
    rows = ["  - {id: CASH, asset_class: cash, market_value: 1e8}\n"]
    for number in range(masters):
        (folder / f"master{number}.yaml").write_text(_MASTER.format(number=number, notice=number % 5))
        rows.append(f"  - {{id: M{number}, asset_class: fund, market_value: 1e7, look_through: master{number}.yaml}}\n")
    fund = folder / f"masters{masters}.yaml"
    fund.write_text(f"as_of: {_START}\npositions:\n{''.join(rows)}")
    return fund


def repos(folder: Path) -> Iterator[Line]:
    """Half of each loan falls due, against the same fund with every loan renewed."""
    fund, scenario = str(fund_with_repos(folder, 30_000, 120)), folder / "rollover.yaml"
    scenario.write_text("rollover: 50%")
    for command in ("ladder", "capacity"):
        times = best_of(5, process([LST, command, fund, "--scenario", str(scenario)]), process([LST, command, fund]))
        yield within(f"`{command}`, 30,000 positions and 120 repo dates: `rollover: 50%` / none", 3, times)


def masters(folder: Path) -> Iterator[Line]:
    """Three times the masters may take three times as long."""
    funds = [fund_of_masters(folder, count) for count in (900, 300)]
    runs = [process([LST, "report", str(fund), "--output", str(fund.with_suffix(".html"))]) for fund in funds]
    yield within("`report`, 900 masters / 300", 3, best_of(3, *runs))


BENCHMARKS = (repos, masters)
