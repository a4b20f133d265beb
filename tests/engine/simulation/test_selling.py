import math

import pytest

from lst_cli import InputError
from lst_cli.engine.simulation.holdings import Holdings
from lst_cli.engine.simulation.selling import Market, sell
from tests.engine.simulation.made_up_runs import costs_of
from tests.reference import Book, Holding


def start(*held, spread=0.0, impact=0.0):
    portfolio = Book(list(held)).portfolio()
    return Market.of(portfolio, costs_of(portfolio, spread, impact)), Holdings.of(portfolio)


def test_a_sale_pays_for_its_own_cost():
    _, sale = sell(*start(Holding(1000, 500), spread=0.02), "waterfall", 98)
    assert (sale.securities, sale.cost) == pytest.approx((100, 2))


def test_a_slice_is_finished_before_the_liquid_part_is_sold_again():
    market, holdings = start(Holding(500, 500), Holding(500, 20))
    holdings, first = sell(market, holdings, "pro-rata", 100)
    _, second = sell(market, holdings, "pro-rata", 100 - first.raised)
    assert [*first.amounts[:2], *second.amounts[:2]] == pytest.approx([50, 20, 0, 20])


@pytest.mark.parametrize("policy", ["pro-rata", "cash-first"])
def test_the_rest_make_up_for_a_position_that_has_gone_to_other_uses(policy):
    market, holdings = start(Holding(500, math.inf), Holding(500, 500))
    holdings, _ = sell(market, holdings, "waterfall", 500)
    assert sell(market, holdings, policy, 3)[1].securities == pytest.approx(3)


def test_two_sales_on_one_day_share_its_capacity_and_its_cost():
    market, holdings = start(Holding(1000, 100), impact=0.1)
    after, first = sell(market, holdings, "waterfall", 60)
    _, second = sell(market, after, "waterfall", 500, earlier=first)
    assert first.securities + second.securities == pytest.approx(100)
    assert first.cost + second.cost == pytest.approx(100 * 0.1 * 0.05**0.5 * (0.1 / 0.05))


def test_a_sale_that_costs_more_than_it_raises_is_refused():
    with pytest.raises(InputError, match="cost more than it raises"):
        sell(*start(Holding(1000, 100), spread=1.5), "waterfall", 10)
