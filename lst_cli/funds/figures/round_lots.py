"""The value of one round lot of each position."""

from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, divide, filled
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.stress.case import Case

BOND_LOT = 1000  # of face value
_UNIT_OF_FACE = 5  # a bond whose unit is worth less than this, in its own currency, is counted in face value


class RoundLots(NamedTuple):
    """Each lot's stressed value in money, in the portfolio's shape: 0 where any amount can be sold."""

    value: Floats
    provenance: Provenance


def round_lots(case: Case) -> RoundLots:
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
    provenance = Provenance.of("A round lot is a position's `lot_size`, or else one share or 1,000 of face value.")
    if guessed := int((face_as_quantity & for_sale).sum()):
        provenance += f"For {count(guessed, 'bond')}, the quantity is taken as face value, as a unit's value shows."
    if (unknown := np.isnan(value) & for_sale).any():
        fact = (
            f"Sales of {percent(case.weight_of(unknown))} of net assets are not in round lots, for want of a quantity "
            f"or a face value: {case.fund.name_largest(case.weights * unknown, 3)}."
        )
        provenance += Notice("no-lot-size", fact, weight=case.weight_of(unknown))
    return RoundLots(filled(value, 0.0), provenance)
