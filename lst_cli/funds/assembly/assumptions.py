"""Reads sets of rules, and fills a fund's blanks from them. The first rule that has a field wins."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.formatting import count
from lst_cli.core.provenance import InputFile, Notice
from lst_cli.core.word_lists import config
from lst_cli.funds.assembly.capacity import CAPACITY_FIELDS
from lst_cli.funds.assembly.estimates import evaluate, terms_of
from lst_cli.funds.assembly.money import Money
from lst_cli.funds.assembly.origins import DEFAULT_RANGE, Filling, Origin, plain_values
from lst_cli.funds.assembly.settlement import takes_a_cycle
from lst_cli.funds.filters import matches
from lst_cli.models.currencies import exchange_rate
from lst_cli.models.formulas import Formula
from lst_cli.models.position import Positions
from lst_cli.models.ratings import RATING
from lst_cli.models.rules import AssumptionBase, RulesFile
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own, resolve

_RULE_MONEY = ("daily_traded_value", "outstanding", "market_value", "notional", "initial_margin")
_DESCRIBING_A_BOND = frozenset(
    ("rating", "yield", "asset_class", "segment", "currency", "maturity", "duration", "coupon", "price")
)
_BACKED_BY_THE_SOVEREIGN = ("treasury", "agency", "agency_mbs")


@dataclass(frozen=True)
class RuleSet:
    """Rules from one place."""

    name: str
    rules: Sequence[AssumptionBase]
    currency: str | None = None
    record: InputFile | None = None
    checked: bool = True  # whether a rule that matches nothing deserves a warning
    is_bundled: bool = False


def read_rule_sets(
    entries: Sequence[Any], owner: str, folder: Path, run_date: date, checked: bool = True
) -> list[RuleSet]:
    """An `assumptions` list as sets of rules: its own rules, files of rules, and bundled sets."""
    sets: list[RuleSet] = []
    for entry in entries:
        if isinstance(entry, str):
            path = bundled_or_own("assumptions", entry, resolve(entry, folder, run_date))
            file, ours = read_document(path, RulesFile), path.is_relative_to(bundled.CONFIGS)
            name, content = entry if ours else file.source.name, file.content
            sets.append(RuleSet(name, content.rules, content.currency, file.source.record, checked and not ours, ours))
        elif sets and sets[-1].record is None:
            sets[-1] = RuleSet(owner, [*sets[-1].rules, entry], checked=checked)
        else:
            sets.append(RuleSet(owner, [entry], checked=checked))
    return sets


@dataclass(frozen=True)
class _Waiting:
    """A formula and the positions that its rule matched. It waits until every plain value is in, and sees them all."""

    field: str
    formula: Formula
    rows: Mask
    origin: int


def assume(
    work: Filling, rule_sets: Sequence[RuleSet], money: Money, today: date | None, is_dated: bool = False
) -> None:
    """Apply each set in turn, and note what each has filled in. `is_dated` says whether the date is the fund's own."""
    _rate_sovereign_paper(work)
    waiting: list[_Waiting] = []
    numbers: list[range] = []
    for rule_set in rule_sets:
        first = len(work.origins)
        waiting += _apply(work, rule_set, money, is_dated)
        numbers.append(range(first, len(work.origins)))
        if any("segment" in rule.given() for rule in rule_set.rules):
            _rate_sovereign_paper(work)
    terms: dict[float, dict[str, Floats]] = {}
    for formula in waiting:
        rate = work.origins[formula.origin].rate
        if rate not in terms:
            terms[rate] = terms_of(work.positions, today, rate)
        _estimate(work, formula, terms[rate], rate)
    for rule_set, own in zip(rule_sets, numbers):
        _note_what_was_filled(work, rule_set, own)


def as_described(
    positions: Positions, rule_sets: Sequence[RuleSet], money: Money, today: date | None, is_dated: bool
) -> Positions:
    """The positions as the rules will describe them, in a trial that is not kept.

    A rating is implied only where no rule gives one, and yet has to be there before any rule estimates a volume.
    """
    describes = any(rule.given().keys() & _DESCRIBING_A_BOND for rule_set in rule_sets for rule in rule_set.rules)
    trial = Filling(positions)
    assume(trial, rule_sets if describes else (), money, today, is_dated)
    return trial.positions


def _apply(work: Filling, rule_set: RuleSet, money: Money, is_dated: bool) -> list[_Waiting]:
    has_amounts = any(_needs_a_rate(rule) for rule in rule_set.rules)
    currency = rule_set.currency if rule_set.currency and has_amounts else money.currency
    rate = exchange_rate(currency, money.currency, money.rates) or 1.0  # only a rule that uses it asks for it
    rates, waiting = dict.fromkeys(_RULE_MONEY, rate), []
    has_market = np.ones(work.positions.size, bool)
    has_cycle = takes_a_cycle(work.positions, is_dated) & rule_set.is_bundled  # which beats a bundled figure
    for number, rule in enumerate(rule_set.rules, 1):
        rows = matches(work.positions, rule.where, rates)
        goes_by_money = any(condition.field in _RULE_MONEY for condition in rule.where)
        if goes_by_money or (rows.any() and _needs_a_rate(rule)):
            money.rate(currency, f"the assumptions '{rule_set.name}' are")
        if not rows.any():
            if rule_set.checked and not rule.no_market:
                work.matches_nothing(f"An assumption in {rule_set.name}", rule)
            continue
        if rule.no_market:
            has_market &= ~rows
        origin = work.add_origin(
            Origin(
                rule_set.name,
                assumed=True,
                range=rule.range or DEFAULT_RANGE,
                rule=f"{rule_set.name}, rule {number}: {rule.scope}",
                source=rule.source,
                formulas=rule.formulas(),
                rate=rate,
                is_bundled=rule_set.is_bundled,
            )
        )
        for field, value in (plain_values(rule) | rule.formulas()).items():
            chosen = rows & has_market if field in CAPACITY_FIELDS else rows
            if field == "settlement_days":
                chosen = rows & ~has_cycle
            if isinstance(value, Formula):
                waiting.append(_Waiting(field, value, chosen, origin))
            else:
                work.fill(field, chosen, value * rate if field in _RULE_MONEY else value, origin)
    return waiting


def _needs_a_rate(rule: AssumptionBase) -> bool:
    by_size = any("size" in formula.powers for formula in rule.formulas().values())
    return by_size or any(field in _RULE_MONEY for field in rule.given())


def _estimate(work: Filling, waiting: _Waiting, terms: dict[str, Floats], rate: float) -> None:
    """Put a formula's values where no earlier source has one, in place of what any later rule has filled in."""
    field = waiting.field
    rows = waiting.rows & (~work.positions.has(field) | (work.origin_of(field) > waiting.origin))
    if rows.any():
        values = np.full(rows.size, np.nan)
        values[rows] = evaluate(waiting.formula, {name: column[rows] for name, column in terms.items()})
        values = values * rate if field in _RULE_MONEY else np.minimum(values, 1.0)
        work.put(field, ~np.isnan(values), values, waiting.origin)


def _rate_sovereign_paper(work: Filling) -> None:
    positions = work.positions
    if "segment" not in positions:
        return
    rows = positions.says("segment", *_BACKED_BY_THE_SOVEREIGN) & ~positions.has("rating")
    rows &= ~positions.is_class("cash", "derivative", "equity")
    if rows.any():
        rating = config("instruments")["sovereign_rating"]
        work.fill("rating", rows, RATING.parse(rating), work.add_origin(Origin("the sovereign's rating", assumed=True)))
        paper = count(int(rows.sum()), "unrated Treasury or agency bond")
        work.notes.append(f"For {paper}, the rating is that of the United States, {rating}.")


def _note_what_was_filled(work: Filling, rule_set: RuleSet, own: range) -> None:
    used = {field: (origin >= own.start) & (origin < own.stop) for field, origin in work.origin.items()}
    positions = work.positions
    if rule_set.checked and "turnover" in used:
        other_way = positions.has(*(field for field in CAPACITY_FIELDS if field != "turnover"))
        lacking = used["turnover"] & ~positions.has("outstanding") & ~other_way
        lacking &= positions.is_bond | positions.is_class("other")
        if lacking.any():
            message = f"{rule_set.name} gives a turnover to {work.names(lacking)}, which lack an amount outstanding."
            work.notices.append(Notice("turnover-without-outstanding", message))
    if counts := [f"{field} ({int(rows.sum()):,})" for field, rows in used.items() if rows.any()]:
        work.notes.append(f"Assumptions from {rule_set.name} fill in, by count of positions: {', '.join(counts)}.")
