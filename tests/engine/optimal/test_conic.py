import numpy as np
import pytest

from lst_cli.engine.optimal.conic import Program, constant, linear


def test_the_least_sum_on_a_circle():
    program = Program()
    point = program.variables(2)
    program.norm_at_most(point, constant(np.ones(1)))
    found = program.minimise(linear(np.array([[3.0, 4.0]]), point))
    assert found.point == pytest.approx([-0.6, -0.8], abs=1e-6) and -5.00001 < found.bound <= -5


def test_an_equation_has_the_price_of_its_cheapest_source():
    program = Program()
    bought = program.variables(2)
    program.zero(bought.total().plus(-3.0))
    program.nonnegative(bought)
    assert program.minimise(bought.times(np.array([2.0, 5.0])).total()).prices == pytest.approx([2], abs=1e-6)


def test_a_contradiction_is_infeasible():
    program = Program()
    one = program.variables(1)
    program.nonnegative(one.plus(-2.0), one.times(-1.0))
    assert program.minimise(one).status == "infeasible"
