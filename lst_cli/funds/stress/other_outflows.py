"""A scenario's `other_outflows`: due at the horizon, a payment on their own day, or a stand-in that is not needed."""

from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.engine.dues import Due, Dues
from lst_cli.funds.exposures import exposures_of
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.market_move import MarketMove
from lst_cli.funds.stress.obligations import Obligations
from lst_cli.models.scenario import ScenarioFile

OTHER_OUTFLOWS = "the scenario's other outflows"


def with_other_outflows(
    fund: Fund, scenario: ScenarioFile, move: MarketMove | None, obligations: Obligations
) -> tuple[Obligations, float]:
    """The obligations with the other outflows if those have a day, and else the money that is due at the horizon.

    They are a share of net assets before the shock.
    """
    amount = scenario.other_outflows * fund.net_assets
    if not amount or stand_in_left_out(fund, scenario, move, obligations):
        return obligations, 0.0
    if scenario.other_outflows_day is None:
        return obligations, amount
    payment = Due(scenario.other_outflows_day, amount, "payment", accrued=False, name=OTHER_OUTFLOWS)
    return replace(obligations, dues=Dues.of([*obligations.dues.items, payment])), 0.0


def stand_in_left_out(fund: Fund, scenario: ScenarioFile, move: MarketMove | None, obligations: Obligations) -> bool:
    """Whether the other outflows only stand in for margin, and all the fund's margin is worked out."""
    if not (scenario.margin_stand_in and obligations.changes) or fund.book.omitted_derivatives:
        return False
    return not margin_unknown(fund, move).any()


def margin_unknown(fund: Fund, move: MarketMove | None) -> Mask:
    """The derivatives whose margin can't be worked out: they lack an underlying, or the move could not reach them."""
    held = exposures_of(fund)
    return np.asarray(held.derivative & (held.opaque | move.unshocked_rows if move else held.opaque))
