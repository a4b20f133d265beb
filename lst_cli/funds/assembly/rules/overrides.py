"""Rules that replace what the files say. The later rule wins, and each is listed in every output."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lst_cli.core.arrays import Mask, divide, filled
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.filling import Filling, plain_values
from lst_cli.funds.assembly.origins import OVERRIDE
from lst_cli.funds.filters import matches
from lst_cli.models.position import FIELDS
from lst_cli.models.ratings import rating_name
from lst_cli.models.rules import RuleBase

_BEFORE_MATCHING = {name for name, spec in FIELDS.items() if spec.group == "identity"} | {"currency", "asset_class"}


def override_identities(work: Filling, rules: Sequence[RuleBase]) -> list[Mask]:
    """Apply the part that decides which market data a position finds. Returns the positions that each rule matched."""
    matched = []
    for rule in rules:
        matched.append(matches(work.positions, rule.where))
        for field, value in plain_values(rule).items():
            if field in _BEFORE_MATCHING and field != "id":
                work.put(field, matched[-1], value, OVERRIDE)
    return matched


def override(work: Filling, rules: Sequence[RuleBase], matched_before: Sequence[Mask]) -> None:
    """Apply them in full: to what they matched before the market data came in, and to what they match with it."""
    for rule, before in zip(rules, matched_before):
        rows, values = before | matches(work.positions, rule.where), plain_values(rule)
        if not rows.any():
            work.matches_nothing("An override", rule)
            continue
        _resize(work, rows, values)
        for field, value in values.items():
            if field != "id":
                work.put(field, rows, value, OVERRIDE)
        changes = ", ".join(f"{field} {_shown(field, value)}" for field, value in rule.given().items())
        reason = f" ({rule.reason})" if rule.reason else ""
        work.notices.append(Notice("override", f"Override: {changes} for {work.names(rows)}{reason}."))


def _resize(work: Filling, rows: Mask, values: dict[str, Any]) -> None:
    """A new quantity, price or weight moves the value with it."""
    for field in ("quantity", "face_value", "price", "multiplier", "weight"):
        if field in values and "market_value" not in values:
            positions = work.positions
            old = filled(positions.multiplier, 1.0) if field == "multiplier" else positions.numbers(field)
            factor = divide(values[field] * np.sign(old), np.abs(old), np.nan)
            work.put("market_value", rows & ~np.isnan(factor), positions.market_value * factor, OVERRIDE)


def _shown(field: str, value: Any) -> str:
    if field == "rating":
        return rating_name(value) or "unrated"
    if isinstance(value, float):
        return percent(value) if getattr(FIELDS[field].kind, "bare", None) else f"{value:,.10g}"
    return str(value).lower() if isinstance(value, bool) else str(value)
