from dataclasses import replace

import numpy as np
import pytest

from lst_cli.engine.simulation.inventory import Inventory
from lst_cli.engine.simulation.markets import Markets
from lst_cli.engine.timetable import Fence, Release, Timetable
from tests.engine.simulation.made_up_runs import costs_of
from tests.reference import Book, Holding


def bond(**terms):
    """A bond of 1,000 that sells 100 a day at T+1 and matures on day 5."""
    portfolio = Book([Holding(1000, 100, settlement=1)]).portfolio()
    timetable = replace(Timetable.empty(portfolio.sellable), maturity=np.array([5, np.inf, np.inf]), **terms)
    return replace(portfolio, timetable=timetable)


PLEDGED = bond(
    free=np.array([0.4, 1, 1]), releases=(Release(np.array([0]), np.array([0.6]), np.array([8]), np.ones(1)),)
)


def test_a_bond_repays_what_is_unsold_and_its_pledged_part_when_that_is_freed():
    inventory = Inventory.of(PLEDGED, 99).after_sale(np.array([150.0, 0, 0]))
    assert inventory.coming_by(np.array([4, 5, 8, 500])) == pytest.approx([0, 250, 850, 850])
    inventory, first = inventory.after_receipts(5)
    assert (first, inventory.after_receipts(8)[1]) == pytest.approx((250, 600))


def test_only_the_free_part_is_for_sale_and_not_once_repayment_comes_as_soon():
    markets, inventory = Markets(PLEDGED, costs_of(PLEDGED, 0, 0)), Inventory.of(PLEDGED, 99)
    assert [markets.on(day).left(inventory, day)[0] for day in (3, 4)] == [400, 0]


def test_a_master_passes_a_maturity_on_once_its_gate_has_let_all_out():
    inventory = Inventory.of(bond(fences=(Fence(np.array([0]), 21, 0.25),)), 99)
    assert inventory.coming_by(np.array([23, 24])).tolist() == [0, 1000]


def test_a_delivery_in_kind_comes_from_the_free_part():
    inventory = Inventory.of(PLEDGED, 99)
    after = inventory.after_delivery(inventory.deliverable(1, needed_until=0), 100)
    assert (after.value[0], after.free_on(1)[0]) == pytest.approx((900, 300))
    assert not inventory.deliverable(1, needed_until=5).any()
