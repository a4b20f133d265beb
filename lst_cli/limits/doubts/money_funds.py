"""The doubts about a money fund's paper: what it is, who issued it, and when it is next reset or can be put."""

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.funds.fund import Fund
from lst_cli.limits.doubts import Doubt, End, weight_of
from lst_cli.limits.regimes.money_funds.holdings import UNCLASSED, holdings_of
from lst_cli.models.columns import day_number

_ONE_ISSUER = "(not named)"


def _unclassed_weight(fund: Fund) -> float:
    return float(holdings_of(fund).unclassed.sum()) / fund.net_assets if fund.terms.money_market else 0.0


def _unclassed_at(fund: Fund, end: End) -> Fund:
    return fund.with_end(UNCLASSED, end) if end == "cautious" and _unclassed_weight(fund) else fund


def _without_issuer(fund: Fund) -> Mask:
    return holdings_of(fund).without_issuer if fund.terms.money_market else np.zeros(fund.entries.size, bool)


def _issuers_at(fund: Fund, end: End) -> Fund:
    rows = _without_issuer(fund)
    return fund if end == "hopeful" or rows.sum() < 2 else fund.with_values("issuer", rows, _ONE_ISSUER)


def _unsure_resets(fund: Fund) -> Mask:
    if not fund.terms.money_market:
        return np.zeros(fund.entries.size, bool)
    holdings = holdings_of(fund)
    return holdings.without_reset | holdings.past_reset


def _resets_at(fund: Fund, end: End) -> Fund:
    """The rate is fixed to the end, or it is reset at once."""
    rows = _unsure_resets(fund)
    if not rows.any():
        return fund
    reset = np.nan if end == "cautious" else day_number(holdings_of(fund).start)
    return fund.with_values("reset_date", rows, reset)


def _past_puts(fund: Fund) -> Mask:
    if not fund.terms.money_market:
        return np.zeros(fund.entries.size, bool)
    return np.asarray(fund.entries.put_date < day_number(holdings_of(fund).start))


def _puts_at(fund: Fund, end: End) -> Fund:
    return fund if end == "hopeful" else fund.with_values("put_date", _past_puts(fund), np.nan)


DOUBTS = (
    Doubt(
        code=UNCLASSED,
        name="what the assets without a class are",
        supply="every position, with its `asset_class` and `maturity`",
        weight=_unclassed_weight,
        at_end=_unclassed_at,
        taken=lambda *_: "some assets have no class or no position, and are in no average and under no cap",
        is_gap=True,
    ),
    Doubt(
        code="issuers",
        name="who is behind the positions without an issuer",
        supply="`issuer`",
        weight=lambda fund: weight_of(fund, _without_issuer(fund)),
        at_end=_issuers_at,
        taken=lambda *_: "no two of the positions without an issuer have the same one",
    ),
    Doubt(
        code="resets",
        name="when the floating rates are next reset",
        supply="the next `reset_date`",
        weight=lambda fund: weight_of(fund, _unsure_resets(fund)),
        at_end=_resets_at,
        taken=lambda _, end: (
            "the rates with a past reset date are reset tomorrow"
            if end == "cautious"
            else "the floating rates without a reset date are fixed"
        ),
    ),
    Doubt(
        code="puts",
        name="whether the paper with a past put date still repays on demand",
        supply="the next `put_date`",
        weight=lambda fund: weight_of(fund, _past_puts(fund)),
        at_end=_puts_at,
        taken=lambda *_: "the paper with a past put date still repays on demand",
    ),
)
