import math

import pytest

from lst_cli import InputError
from lst_cli.engine.simulation.inventory import Inventory
from lst_cli.engine.simulation.markets import Markets
from lst_cli.engine.simulation.selling import sell
from tests.engine.simulation.made_up_runs import costs_of
from tests.reference import Book, Holding


def start(*held, spread=0.0, impact=0.0):
    portfolio = Book(list(held)).portfolio()
    return Markets(portfolio, costs_of(portfolio, spread, impact)).on(1), Inventory.of(portfolio, 9)


def test_a_sale_pays_for_its_own_cost():
    _, sale = sell(*start(Holding(1000, 500), spread=0.02), 1, 98)
    assert (sale.securities, sale.cost) == pytest.approx((100, 2))


def test_a_slice_is_finished_before_the_liquid_part_is_sold_again():
    market, inventory = start(Holding(500, 500), Holding(500, 20))
    inventory, first = sell(market, inventory, 1, 100, policy="pro-rata")
    _, second = sell(market, inventory, 2, 100 - first.raised, policy="pro-rata")
    assert [*first.amounts[:2], *second.amounts[:2]] == pytest.approx([50, 20, 0, 20])


@pytest.mark.parametrize("policy", ["pro-rata", "cash-first"])
def test_the_rest_make_up_for_a_position_that_has_gone_to_other_uses(policy):
    market, inventory = start(Holding(500, math.inf), Holding(500, 500))
    inventory, _ = sell(market, inventory, 1, 500)
    assert sell(market, inventory, 1, 3, policy=policy)[1].securities == pytest.approx(3)


def test_two_sales_on_one_day_share_its_capacity_and_its_cost():
    market, inventory = start(Holding(1000, 100), impact=0.1)
    after, first = sell(market, inventory, 1, 60)
    _, second = sell(market, after, 1, 500, earlier=first)
    assert first.securities + second.securities == pytest.approx(100)
    assert first.cost + second.cost == pytest.approx(100 * 0.1 * 0.05**0.5 * (0.1 / 0.05))


def test_a_sale_that_costs_more_than_it_raises_is_refused():
    with pytest.raises(InputError, match="cost more than it raises"):
        sell(*start(Holding(1000, 100), spread=1.5), 1, 10)
