"""The doubts about bonds without a rating: those that their yields judge, and those that nothing does."""

import numpy as np

from lst_cli.core.arrays import Mask, filled
from lst_cli.core.formatting import percent
from lst_cli.funds.assembly.implied_ratings import HIGH_YIELD
from lst_cli.funds.fund import Fund
from lst_cli.limits.doubts import Doubt, End, weight_of


def _differ(fund: Fund, field: str, other: str) -> Mask:
    entries = fund.entries
    differ = filled(entries.numbers(field), 0) != filled(entries.numbers(other), 0)
    return np.asarray(entries.has("judged_by_yield") & differ)


def _implied_at(fund: Fund, end: End) -> Fund:
    if "judged_by_yield" not in fund.entries:
        return fund
    field = f"{end}_rating"
    return fund.with_values("rating", _differ(fund, field, "rating"), fund.entries.numbers(field))


def _unknown_at(fund: Fund, end: End) -> Fund:
    if end == "hopeful" or "credit_unknown" not in fund.entries:
        return fund
    return fund.with_values("rating", fund.entries.has("credit_unknown"), HIGH_YIELD)


def _unknown_weight(fund: Fund) -> float:
    return weight_of(fund, fund.entries.has("credit_unknown"))


def _unknown_taken(fund: Fund, _: End) -> str:
    part = percent(_unknown_weight(fund))
    return f"{part} of net assets is corporate bonds that may be high yield, with no rating or spread to tell"


# A bond that falls further makes the cash a larger share of the fund, so either end can better a figure.
DOUBTS = (
    Doubt(
        code="implied-ratings",
        name="which unrated bonds are high yield",
        supply="their `rating`",
        weight=lambda fund: weight_of(fund, _differ(fund, "cautious_rating", "hopeful_rating")),
        at_end=_implied_at,
        taken=lambda *_: "unrated bonds have the ratings that their yields imply",
        may_cut_both_ways=lambda _: True,
    ),
    Doubt(
        code="unrated",
        name="whether the bonds with no rating and no spread are high yield",
        supply="their `rating`, or else a `yield`, with the fund's `as_of` and `risk_free`",
        weight=_unknown_weight,
        at_end=_unknown_at,
        taken=_unknown_taken,
        is_gap=True,
        may_cut_both_ways=lambda _: True,
    ),
)
