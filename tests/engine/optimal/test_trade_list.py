import numpy as np
import pytest

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.decomposition import Blend
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.rules import Amounts, DeskRules
from lst_cli.engine.optimal.trade_list import drawn_by_cell, drawn_evenly, rounded, trade_list
from tests.engine.optimal.sales import random_market, random_request


def list_for(market, redemption, asked):
    limits = Limits(*map(asked.get, ("max_tracking_risk", "max_shortfall", "min_cash")))
    lots = np.append(market.lot * market.price, 0) if asked.get("round_lots") else None
    found = trade_list(
        market.problem(redemption), limits, DeskRules(asked.get("max_trades"), asked.get("min_ticket"), lots)
    )
    return found and found.sold[:-1]


@pytest.mark.parametrize("seed", range(30))
def test_against_every_list_of_a_tiny_fund(seed):
    market = random_market(seed, 5, lots=(4, 12), bonds=seed % 3 == 0)
    asked = random_request(market, seed, 0.2) | {"round_lots": True}
    lists = market.every_list(0.2, asked.get("min_ticket", 0))
    lists, sold = lists[market.allowed(lists, 0.2, **asked)], list_for(market, 0.2, asked)
    if not len(lists):
        assert sold is None
        return
    assert market.allowed(sold, 0.2, **asked)
    assert market.costs(sold).sum() == pytest.approx(market.costs(lists).sum(axis=1).min(), rel=1e-4)


@pytest.mark.parametrize("bonds", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_it_does_as_well_as_a_list_that_is_known_to_keep_the_same_limits(seed, bonds):
    market, random = random_market(seed, 120, bonds=bonds), np.random.default_rng(seed)
    lot = market.lot * market.price
    known = (
        np.round(market.lot * market.units * 0.2 / np.maximum(market.lot, 1) ** 2) * lot * (random.random(120) < 0.4)
    )
    redemption = known.sum() / market.value.sum()
    asked = {
        "max_trades": np.count_nonzero(known),
        "min_ticket": known[known > 0].min(),
        "round_lots": seed % 2 == 0,
        "max_tracking_risk": market.risk(known),
        "max_shortfall": market.shortfall(known),
    }
    sold = list_for(market, redemption, asked)
    assert market.allowed(np.array([known, sold]), redemption, **asked).all()
    assert market.costs(sold).sum() < market.costs(known).sum()


@pytest.mark.parametrize("size", [6, 80])
def test_an_outflow_under_one_ticket_takes_one_trade(size):
    market = random_market(0, size)
    asked = {"min_ticket": 30_000, "round_lots": True, "min_cash": market.value[0] / market.value.sum()}
    sold = list_for(market, 0.001, asked)
    assert np.count_nonzero(sold) == 1 and market.allowed(sold, 0.001, **asked)


@pytest.mark.parametrize("risk", [1e-5, 1e-3, 1e-1])
def test_a_search_that_gives_up_early_finds_no_other_list(risk):
    problem, rules = random_market(1, 120, bonds=True).problem(0.05), DeskRules(max_trades=40)
    quick, thorough = (trade_list(problem, Limits(risk), rules, persist=persist) for persist in (False, True))
    assert (quick and quick.sold.tolist()) == (thorough and thorough.sold.tolist())
    assert risk < 0.1 or quick is not None


def test_a_draw_has_the_sure_ones_and_a_share_of_the_rest():
    chance = np.array([1, 0, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5])
    candidates = candidates_of(random_market(0, 8).problem(0.1), Limits())
    draws = [drawn_evenly(candidates, Blend(chance, chance, np.arange(8), 0), at, None).tolist() for at in (0.1, 0.6)]
    assert draws == [[0, 5, 7], [0, 3, 6]]


def test_each_cell_gets_a_trade_before_any_gets_two():
    candidates = candidates_of(random_market(0, 8).problem(0.1), Limits())
    chance, cells = np.array([0, 1, 1, 1, 0.1, 0, 0, 0.1]), np.array([0, 0, 0, 0, 1, 1, 2, 2])
    assert cells[
        drawn_by_cell(candidates, Blend(chance, chance, np.arange(8), 0), cells, 3, by_size=False)
    ].tolist() == [
        0,
        1,
        2,
    ]


def test_rounding_errors_do_not_add_up():
    lots = Amounts(np.full(50, 10.0), np.full(50, 100.0), np.full(50, 10.0))
    sold = rounded(lots, np.full(50, 23.0), np.arange(50))
    assert set(sold) == {20, 30} and np.abs(np.cumsum(sold - 23)).max() <= 5
