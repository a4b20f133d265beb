"""The commands that decide, against `rcr` on the same fund."""

import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, process

_LIMITS = """limits:
  - {metric: rcr, warn: 1.2, breach: 1}
  - {metric: sec_illiquid, breach: 30%}
  - {metric: no_data_weight, breach: 5%}
"""
_ONE_ASSUMPTION = "holdings: 10k.csv\nassumptions: [{settlement_days: 2, half_spread: 5bp, volatility: 25%}]\n"
_NO_DOUBT = "holdings: 10k.csv\noverrides: [{settlement_days: 2, half_spread: 5bp, volatility: 25%}]\n"
# Beside the holdings, one position for each doubt that lst has.
_EVERY_DOUBT = """holdings: 10k.csv
as_of: 2026-06-30
assumptions: [{half_spread: 5bp, volatility: 25%, duration: 4}, {where: {id: GUESSED}, daily_traded_value: 1e8}]
scenarios: [baseline, march-2020]
positions:
  - {id: GUESSED, asset_class: equity, market_value: 1e9}
  - {id: LOAN, asset_class: cash, market_value: -1e8, loan: true}
  - {id: LONG, asset_class: derivative, underlying: equity, market_value: 0, notional: 1e8}
  - {id: SHORT, asset_class: derivative, underlying: equity, market_value: 0, notional: -1e8}
  - {id: GILT, asset_class: sovereign, rating: AA, market_value: 1e8, daily_traded_value: 1e8}
  - {id: PUT, cleared: true, underlying: equity, option_type: put, market_value: -1e5, notional: -1e7,
     maturity: 2026-09-30}
  - {id: CB, asset_class: corporate, segment: convertible, market_value: 1e8, daily_traded_value: 1e8}
  - {id: MBS, asset_class: securitized, floating: true, maturity: 2056-06-30, market_value: 1e8}
  - {id: BLOCKED, asset_class: cash, market_value: 1e7, restricted: true}
  - {id: TERM DEPOSIT, asset_class: cash, market_value: 1e7}
  - {id: BUST, asset_class: corporate, market_value: 1e7, rating: D, maturity: 2026-07-02, daily_limit: 0}
  - {id: LUMP, market_value: 1e8, days_to_liquidate: 20}
  - {id: NEAR, asset_class: corporate, maturity: 2030-06-30, yield: 5.7%, market_value: 1e8}
  - {id: UNRATED, asset_class: corporate, maturity: 2030-06-30, market_value: 1e8}
  - {id: GAP, asset_class: equity, market_value: 1e8}
"""
_IN_BREACH = """dealing: {frequency: monthly, settlement_days: 4}
positions:
  - {id: BOND, asset_class: sovereign, rating: A, duration: 4, market_value: 1e10, daily_traded_value: 1e9}
  - {id: SWAP, asset_class: derivative, underlying: equity, market_value: 0, notional: 1e10}
"""


def _judging(command: list[str], exit_codes: tuple[int, ...]) -> Callable[[], None]:
    """A command as something to time. It has to give one of these verdicts."""

    def run() -> None:
        if (done := subprocess.run(command, capture_output=True, check=False)).returncode not in exit_codes:
            raise subprocess.CalledProcessError(done.returncode, command, stderr=done.stderr)

    return run


def doubts(folder: Path) -> Iterator[Line]:
    """`check` on a fund whose files leave nothing unsaid, and on one that has every doubt."""
    inputs.holdings(folder / "10k.csv", 10_000)
    for name, terms, target in (("no doubt", _NO_DOUBT, 1.5), ("every doubt", _EVERY_DOUBT, 3)):
        fund = folder / "doubts.yaml"
        fund.write_text(terms + _LIMITS)
        rcr, check = best_of(7, process([LST, "rcr", str(fund)]), _judging([LST, "check", str(fund)], (0, 3, 4)))
        yield within(f"check, 10,000 positions with {name} / rcr", target, [check, rcr])


def decisions(folder: Path) -> Iterator[Line]:
    """Whole runs, with three limits and an assumption. The trade breaches part of the way, so it is searched."""
    inputs.holdings(folder / "10k.csv", 10_000)
    fund = folder / "decisions.yaml"
    fund.write_text(_ONE_ASSUMPTION + _LIMITS)
    rcr, what_if, capacity = best_of(
        7,
        process([LST, "rcr", str(fund)]),
        _judging([LST, "what-if", str(fund), "--buy", "S0000001=3e10"], (3,)),
        process([LST, "capacity", str(fund)]),
    )
    yield within("what-if, 10,000 positions / rcr", 3, [what_if, rcr])
    yield within("capacity, 10,000 positions / rcr", 3, [capacity, rcr])


def remedies(folder: Path) -> Iterator[Line]:
    """A fund that is short of both its margin and its redemption, so that every remedy is searched in vain."""
    inputs.holdings(folder / "10k.csv", 10_000)
    fund = folder / "remedies.yaml"
    fund.write_text(_ONE_ASSUMPTION + _IN_BREACH)
    stress = [str(fund), "--scenario", "severe", "--volume-multiplier", "0.01"]
    rcr, cure = best_of(7, process([LST, "rcr", *stress]), _judging([LST, "cure", *stress], (3,)))
    yield within("cure, 10,000 positions / rcr", 5, [cure, rcr])


BENCHMARKS = (doubts, decisions, remedies)
