"""The doubts about margin: the rates of initial margin, and whether bonds can be posted."""

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.initial_margin import INITIAL_MARGIN, cleared_groups
from lst_cli.funds.stress.margin import COLLATERAL, margin_terms, postable_by_default
from lst_cli.limits.doubts import Doubt, End, weight_of


def _at_assumed_rates(fund: Fund) -> Mask:
    """What is posted today settles it, but for the growth in an option's delta."""
    assumed, groups = np.zeros(fund.entries.size, bool), cleared_groups(fund)
    if groups is not None:
        assumed[groups.rows] = np.isnan(groups.stated)[groups.group] | fund.entries.is_option[groups.rows]
    return assumed


def _initial_margin_at(fund: Fund, end: End) -> Fund:
    is_assumed = fund.pricers.has_derivatives and _at_assumed_rates(fund).any()
    return fund.with_end(INITIAL_MARGIN, end) if is_assumed else fund


def _collateral_at(fund: Fund, end: End) -> Fund:
    terms = fund.cash_terms
    if terms is None or not terms.can_owe:
        return fund
    can_be_called = margin_terms(fund).rows.size or terms.pledged.any() or cleared_groups(fund)
    return fund.with_end(COLLATERAL, end) if can_be_called and postable_by_default(fund).any() else fund


def _collateral_taken(_: Fund, end: End) -> str:
    if end == "cautious":
        return "bonds rated AA- or better can be posted or repoed to meet margin"
    return "bonds meet margin only up to a tenth of net assets"


DOUBTS = (
    Doubt(
        code=INITIAL_MARGIN,
        name="the initial margin on cleared derivatives",
        supply="`initial_margin`",
        weight=lambda fund: fund.exposure_of(_at_assumed_rates(fund)),
        at_end=_initial_margin_at,
        taken=lambda *_: "initial margin is at the usual rates",
    ),
    Doubt(
        code=COLLATERAL,
        name="what can be posted to meet margin",
        supply="`margin.collateral`, or `collateral: []` for cash only",
        weight=lambda fund: weight_of(fund, postable_by_default(fund)),
        at_end=_collateral_at,
        taken=_collateral_taken,
        may_cut_both_ways=lambda _: True,  # what is posted can't be sold for leavers, nor for a later payment
    ),
)
