"""The doubts about what is owed: whether loans are secured, and which positions net."""

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.funds.cash_terms import LOAN_COLLATERAL
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.margin import NETTING, margin_terms
from lst_cli.limits.doubts import Doubt, End


def _taken_as_pledged(fund: Fund) -> float:
    terms = fund.cash_terms
    return float(terms.assumed_pledge @ fund.entries.market_value) / fund.net_assets if terms else 0.0


def _loan_collateral_at(fund: Fund, end: End) -> Fund:
    if end == "cautious" or "loan" not in fund.entries or not _taken_as_pledged(fund):
        return fund
    return fund.with_end(LOAN_COLLATERAL, end)


def _without_counterparty(fund: Fund) -> Mask:
    """The positions that could net."""
    terms = fund.cash_terms
    if terms is None or not terms.can_owe:
        return np.zeros(fund.entries.size, bool)
    margin = margin_terms(fund)
    return (margin.always | margin.if_losing | margin.never | margin.hedges) & ~fund.entries.has("counterparty")


def _netting_at(fund: Fund, end: End) -> Fund:
    rows = _without_counterparty(fund)
    nameless = int(rows.sum())
    if nameless < 2:
        return fund
    margin = margin_terms(fund)
    sets = np.unique(margin.party[rows[margin.rows]]).size
    return fund if sets == (nameless if end == "cautious" else 1) else fund.with_end(NETTING, end)


DOUBTS = (
    Doubt(
        code=LOAN_COLLATERAL,
        name="what is pledged for the loans",
        supply="`pledged`, or `pledged: 0` if the loans are unsecured",
        weight=_taken_as_pledged,
        at_end=_loan_collateral_at,
        taken=lambda *_: "the loans are secured on the fund's holdings",
    ),
    Doubt(
        code=NETTING,
        name="which positions without a counterparty net",
        supply="`counterparty`",
        weight=lambda fund: fund.exposure_of(_without_counterparty(fund)),
        at_end=_netting_at,
        taken=lambda _, end: f"positions without a counterparty net {'' if end == 'cautious' else 'only '}by kind",
        may_cut_both_ways=lambda metric: metric.key == "rcr",  # a call and an equal gain bring it nearer to 1
    ),
)
