import math

import numpy as np

from lst_cli.engine.costs import Costs
from lst_cli.engine.simulation.run import carry_out
from lst_cli.engine.simulation.terms import RunTerms, Toolkit
from tests.reference import Book, Holding

CASH = Book([Holding(1000, math.inf)])
LIQUID = Book([Holding(1000, 1e6)])


def costs_of(portfolio, spread, impact):
    traded = ~portfolio.cash & (portfolio.capacity > 0)
    depth = np.where(traded, 10 * portfolio.capacity, 1)
    return Costs(0.0 * traded, spread * traded, impact * traded, depth, 0.5, 0.05, 1.0)


def run(book, policy, asked, tools=None, spread=0.002, impact=None, **terms):
    portfolio = book.portfolio()
    costs = costs_of(portfolio, spread, 5 * spread if impact is None else impact)
    return carry_out(RunTerms(portfolio, costs, policy, asked, tools or Toolkit(), 400, **terms))
