import numpy as np
import pytest

from lst_cli.engine.optimal.rules import Amounts, DeskRules


@pytest.mark.parametrize(
    ("ceiling", "held", "allowed"),
    [(100, 100, [60, 90, 100]), (100, 200, [60, 90]), (40, 40, [40]), (55, 200, []), (20, 20, [20])],
)
def test_the_amounts_under_a_ticket_of_50_in_lots_of_30(ceiling, held, allowed):
    amounts = Amounts.under(50.0, np.array([30.0]), np.array([float(ceiling)]), np.array([float(held)]))
    for wanted in range(-5, 110, 5):
        below = max(one for one in [0, *allowed] if one <= max(wanted, 0))
        above = min((one for one in [0, *allowed] if one >= wanted), default=max([0, *allowed]))
        assert (amounts.below(np.array([wanted]))[0], amounts.above(np.array([wanted]))[0]) == (below, above)


@pytest.mark.parametrize(
    ("sold", "needed", "allowed"),
    [
        ([60, 25, 0], 85, True),
        ([60, 25, 0], 35, True),
        ([60, 25, 0], 34, False),  # over a ticket too much; the lot of 400 is not in the list
        ([60, 25, 0], 85.001, False),
        ([30, 25, 0], 55, False),  # under the ticket
        ([70, 25, 0], 95, False),  # an odd lot
        ([60, 25, 400], 485, False),  # too many
        ([60, 0, 400], 60, True),
    ],
)
def test_what_a_list_may_be(sold, needed, allowed):
    rules = DeskRules(2, 50, np.array([30.0, 30, 400]))
    assert rules.allow(np.array(sold, float), np.array([100.0, 25, 900]), needed) is allowed
