"""A stress case as a problem for the optimiser: what has to be raised, what is free to sell, and in which lots."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, divide, filled
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.costs import Costs
from lst_cli.engine.measures.tracking import Risk
from lst_cli.engine.optimal.problem import SaleProblem
from lst_cli.engine.portfolio import Portfolio
from lst_cli.funds.stress.case import Case

BOND_LOT = 1000  # of face value
_UNIT_OF_FACE = 5  # a bond whose unit is worth less than this, in its own currency, is counted in face value


def sale_problem(
    case: Case, costs: Costs, risk: Risk | None, shortfall_day: int, *, may_be_late: bool = False
) -> SaleProblem:
    """The problem of raising the case's outflow. What is not traded by `shortfall_day` is its shortfall.

    What matures within the case's horizon counts as raised, and so do gains on margin: neither is a trade. All of the
    sale has to be cash by that horizon, unless it `may_be_late`.
    """
    portfolio, horizon = case.portfolio, case.horizon
    gains = portfolio.cash.copy()
    gains[case.fund.held] = False
    repaid = portfolio.matured_by(horizon)
    if gains.any():
        repaid = np.where(gains, portfolio.whole_sale.by(horizon), repaid)
    payments = case.dues.by(horizon) - case.dues.liabilities_by(horizon)
    left = portfolio.net_assets - (case.redemption * portfolio.net_assets + case.other_outflows + payments)
    desk = _in_time(case, may_be_late)
    desk = replace(desk, sellable=np.where(gains, 0.0, desk.sellable))
    return SaleProblem(desk, costs, risk, case.outflow, shortfall_day, repaid, left)


def _in_time(case: Case, may_be_late: bool) -> Portfolio:
    """What a desk can trade, with no more of a position than is cash by the horizon.

    A held fund may never be late: it costs nothing, so next year's cash would seem the cheapest way to pay today.
    """
    desk, timetable = case.desk, case.portfolio.timetable
    punctual = np.full(desk.value.size, not may_be_late)
    if timetable is not None:
        punctual |= timetable.waits
    paid = divide(case.portfolio.whole_sale.by(case.horizon), desk.value, 0.0)
    is_slow = punctual & (paid < desk.sellable * (1 - TOLERANCE))
    return replace(desk, sellable=np.where(is_slow, paid, desk.sellable))


class RoundLots(NamedTuple):
    """Each lot's stressed value in money, in the portfolio's shape: 0 where any amount can be sold."""

    value: Floats
    provenance: Provenance


def lots_of(case: Case) -> RoundLots:
    """A position's `lot_size`; else 1,000 of face value, but at least one unit; else one unit. Cash has no default."""
    entries, portfolio = case.fund.entries, case.portfolio
    quantity, face, bond = np.abs(entries.quantity), np.abs(entries.face_value), entries.is_bond
    own_price = divide(np.abs(entries.market_value), quantity * filled(entries.fx, 1.0), np.nan)
    face_as_quantity = bond & np.isnan(face) & (own_price < _UNIT_OF_FACE)
    face = np.where(face_as_quantity, quantity, face)
    by_face = (face > 0) & (bond | np.isnan(quantity))
    # Without a quantity, a bond's price doesn't tell its unit: it may be for one bond, or for 100 of face value.
    of_unit = np.where(bond & np.isnan(quantity), np.nan, case.unit_values)
    of_face = divide(np.abs(entries.market_value) * case.price_factor, face, np.nan)
    usual = np.where(portfolio.cash, 0.0, np.where(by_face, np.fmax(BOND_LOT * of_face, of_unit), of_unit))
    value = np.where(np.isnan(entries.lot_size), usual, entries.lot_size * np.where(by_face, of_face, of_unit))
    for_sale = (portfolio.available > 0) & (portfolio.capacity > 0)
    provenance = Provenance.of("A round lot is a position's lot size, or else one share or 1,000 of face value.")
    if guessed := int((face_as_quantity & for_sale).sum()):
        provenance += f"For {count(guessed, 'bond')}, the quantity is taken as face value, as a unit's value shows."
    if (unknown := np.isnan(value) & for_sale).any():
        fact = (
            f"Sales of {percent(case.weight_of(unknown))} of net assets are not in round lots, for want of a quantity "
            f"or a face value: {case.fund.name_largest(case.weights * unknown, 3)}."
        )
        provenance += Notice("no-lot-size", fact, weight=case.weight_of(unknown))
    return RoundLots(filled(value, 0.0), provenance)
