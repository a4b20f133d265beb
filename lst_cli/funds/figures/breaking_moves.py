"""The market moves that break a fund: the least at which a payment is missed, and at which it is wiped out (ours)."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, divide
from lst_cli.engine.measures.ladder import LEAST_DEFICIT
from lst_cli.engine.scan import first_negative
from lst_cli.funds.stress.balance_sheet import stressed_portfolio
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.masters import market_move
from lst_cli.funds.stress.obligations import with_other_outflows
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.funds.stress.shocks import shocks_on
from lst_cli.models.currencies import major
from lst_cli.models.scenario import ScenarioFile
from lst_cli.pricing.market import MARKET_FIELDS, Shocks
from lst_cli.pricing.pricers import MarketMove

LARGEST_IN_RATES, LARGEST_IN_PRICES = 0.1, 0.99  # 1,000 bp and 99%
_MOST_BENDS = 6  # that are tried in one move: each of many is slight, and together they make a dip that is searched
_NUDGE = 1 / 1024  # the share of the largest move over which a slope is measured


class BreakingMove(NamedTuple):
    """Sizes are fractions: 0.01 is 100 bp, or 1%. They are NaN if there is none up to the largest that is tried."""

    move: str
    in_rates: bool  # whether it is measured in basis points
    missed_at: float
    wiped_out_at: float
    unshocked_weight: float  # what the move was meant for and could not reach, as a share of net assets before it


def breaking_moves(case: Case) -> list[BreakingMove]:
    """Each move takes the place of the scenario's market shocks. The rest of the scenario stays."""
    moves = []
    for name, (largest, terms) in _moves(major(case.fund.currency)).items():
        trial = _Trial(case, shocks_on(case.fund, Scenario(name, terms)), largest)
        moves.append(BreakingMove(name, largest == LARGEST_IN_RATES, *trial.thresholds()))
    return moves


@lru_cache
def _moves(currency: str) -> dict[str, tuple[float, ScenarioFile]]:
    """Each move at its largest, as a scenario."""
    rates, prices = LARGEST_IN_RATES, LARGEST_IN_PRICES
    credit, equity = {"asset_class": ["corporate", "securitized"]}, {"asset_class": "equity"}

    def shock(largest: float, **fields: Any) -> tuple[float, ScenarioFile]:
        return largest, ScenarioFile.model_validate({"shocks": [fields]})

    return {
        "rates-up": shock(rates, rate_change=rates),
        "rates-down": shock(rates, rate_change=-rates),
        "credit": shock(rates, where=credit, credit_spread_change=rates),
        "equity-down": shock(prices, where=equity, price_change=-prices),
        "equity-up": shock(prices, where=equity, price_change=prices),
        "currency-up": (prices, ScenarioFile.model_construct(fx={currency: prices})),
        "currency-down": (prices, ScenarioFile.model_construct(fx={currency: -prices})),
    }


class _Trial:
    """One move at any size, under the rest of a case's scenario."""

    def __init__(self, case: Case, at_largest: Shocks, largest: float) -> None:
        self._case, self._at_largest, self._largest = case, at_largest, largest
        others = {name: value for name, value in case.shocks.fields.items() if name not in MARKET_FIELDS}
        if case.uncapped_capacity is not None:  # a ceiling on cost keeps the same share of a day's volume at any price
            kept = np.nan_to_num(divide(case.portfolio.capacity, case.uncapped_capacity, 1.0), nan=1.0)
            others["volume_multiplier"] = case.shock("volume_multiplier") * kept
        self._others = Shocks(others)
        self._moves: dict[float, MarketMove | None] = {0.0: None}

    def thresholds(self) -> tuple[float, float, float]:
        """`missed_at`, `wiped_out_at` and `unshocked_weight`."""
        fund, move = self._case.fund, self._move(self._largest)
        unshocked = float(move.unshocked.sum()) / fund.net_assets if move else 0.0
        can_owe = (fund.cash_terms and fund.cash_terms.can_owe) or self._case.scenario.terms.other_outflows_day
        if not (move and move.change.any()):
            return 0.0 if can_owe and self._spare_cash(0.0) < 0 else math.nan, math.nan, unshocked
        bends = self._bends()
        missed_at = first_negative(self._spare_cash, self._largest, bends=bends) if can_owe else math.nan
        return missed_at, first_negative(self._net_assets, self._largest, bends=bends), unshocked

    def _bends(self) -> list[float]:
        """The shares of the largest move at which derivatives bend most, as an option does when it has lost its value.

        Each is where the line along which the derivative starts meets the line along which it ends.
        """
        derivative = self._case.fund.pricers.derivative
        if not derivative.any():
            return []
        first, last_but_one, last = (self._change(share)[derivative] for share in (_NUDGE, 1 - _NUDGE, 1.0))
        last_slope = (last - last_but_one) / _NUDGE
        turn = first / _NUDGE - last_slope
        share = np.clip(divide((last - last_slope) * np.sign(turn), np.abs(turn), 0.0), 0.0, 1.0)
        bent = np.flatnonzero(np.abs(turn) > _NUDGE * np.abs(last_slope))
        sharpest = bent[np.argsort(-np.abs(turn[bent]))[:_MOST_BENDS]]
        return [round(float(share[row]), 9) for row in sharpest]

    def _change(self, share: float) -> Floats:
        move = self._move(share * self._largest)
        return move.change if move else np.zeros(self._case.fund.entries.size)

    def _move(self, size: float) -> MarketMove | None:
        if size not in self._moves:
            self._moves[size] = market_move(self._case.fund, self._at_largest.scaled(size / self._largest))
        return self._moves[size]

    def _net_assets(self, size: float) -> float:
        move = self._move(size)
        return self._case.fund.net_assets * (1 - TOLERANCE) + (float(move.change.sum()) if move else 0.0)

    def _spare_cash(self, size: float) -> float:
        """The lowest balance on a day on which something is due; with nothing due, the cash."""
        case, move = self._case, self._move(size)
        portfolio, obligations = stressed_portfolio(case.fund, case.scenario, self._others, move)
        obligations, _ = with_other_outflows(case.fund, case.scenario.terms, move, obligations)
        line = replace(case, portfolio=portfolio, obligations=obligations).credit_line
        lowest = obligations.spare_cash(portfolio, line).min() if obligations.dues else portfolio.free_cash + line
        return float(lowest) + LEAST_DEFICIT * case.fund.net_assets
