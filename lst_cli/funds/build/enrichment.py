"""Fills and mends a fund's fields from overrides, market data and assumptions, and remembers where each came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.core.formatting import count, listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.build.book import Book
from lst_cli.funds.build.fund_files import FundFiles
from lst_cli.funds.build.matching import OLD_AFTER, Match, Matcher, quote_sizes
from lst_cli.funds.build.origins import OVERRIDE, OWN, Origin, Origins
from lst_cli.funds.build.quotes import Quotes, quotes_of
from lst_cli.funds.build.rule_sets import RuleSet
from lst_cli.funds.build.valuation import Money
from lst_cli.funds.filters import matches
from lst_cli.models.columns import encode, present, to_date
from lst_cli.models.position import FIELDS, Positions
from lst_cli.models.ratings import rating_name
from lst_cli.models.rules import RuleBase
from lst_cli.readers.market import SUPPLIED

_STRAGGLERS = 0.05
_RULE_MONEY = ("daily_traded_value", "outstanding", "market_value", "notional")
_BEFORE_MATCHING = frozenset(name for name, spec in FIELDS.items() if spec.group == "identity") | {
    "currency",
    "asset_class",
}


@dataclass(frozen=True)
class Enriched:
    """The positions with their blanks filled, and where each value came from."""

    positions: Positions
    origins: Origins
    matches: list[Match]
    market_dates: list[date | None]
    provenance: Provenance


def enrich(files: FundFiles, book: Book) -> Enriched:
    """Apply overrides, then market data, then assumptions."""
    value, additions = book.positions.market_value, files.additions
    weight = value / (book.net_assets or float(value.sum()) or np.nan)
    work = _Enrichment(book.positions.with_columns(weight=weight), book.money)
    work.override_identities(files.terms.overrides)
    for data in files.market_data:
        work.add_market_data(quotes_of(data, book.as_of or additions.run_date), book.as_of or additions.as_of)
    work.override(files.terms.overrides)
    for rule_set in files.assumptions:
        work.assume(rule_set)
    origins = Origins(work.origins, work.origin)
    return Enriched(work.positions, origins, work.matches, work.market_dates, Provenance.of(work.notices, work.notes))


class _Enrichment:
    """The positions, as each source adds to them."""

    def __init__(self, positions: Positions, money: Money) -> None:
        self.positions, self._money = positions, money
        self.origins = [Origin("an override"), Origin("the position")]
        self.origin: dict[str, Ints] = {}
        self.matches: list[Match] = []
        self.market_dates: list[date | None] = []
        self.notices: list[Notice] = []
        self.notes: list[str] = []
        self._overridden: list[Mask] = []

    def _put(self, field: str, rows: Mask, values: Any, origin: int) -> None:
        self.positions = self.positions.with_values(field, rows, values)
        self.origin[field] = np.where(rows, origin, self.origin.get(field, OWN))

    def _fill(self, field: str, rows: Mask, values: Any) -> Mask:
        """Set a field where it is blank, from the latest origin."""
        blank = rows & ~self.positions.has(field)
        if blank.any():
            self._put(field, blank, values, len(self.origins) - 1)
        return blank

    def override_identities(self, rules: Sequence[RuleBase]) -> None:
        """Apply the part of the overrides that decides which market data a position finds."""
        for rule in rules:
            rows = matches(self.positions, rule.where)
            self._overridden.append(rows)
            for field, value in _values(rule).items():
                if field in _BEFORE_MATCHING and field != "id":
                    self._put(field, rows, value, OVERRIDE)

    def add_market_data(self, quotes: Quotes, holdings_date: date | None) -> None:
        """Fill blanks from one source."""
        matcher = Matcher(self.positions, quotes, self._money)
        match, name = matcher.match(), quotes.data.name
        self.matches.append(match)
        self.notices += quotes.data.notices + matcher.notices
        self.origins.append(Origin(name))
        found = match.security >= 0
        if not found.any():
            self.notices.append(Notice("no-match", f"{name}: matches none of the fund's positions. Check its ids."))
            return
        for field in SUPPLIED:
            if field in quotes.figures:
                values = quotes.figures.data[field][match.security]
                rows = found & present(values)
                if field == "daily_traded_value":
                    values = values * self._rates(match, rows & ~self.positions.has(field))
                    values = values if field in quotes.data.rows else values * quote_sizes(self.positions)
                self._fill(field, rows, values)
        if "close" in quotes.figures:
            self._fill("close", found, match.column("close") * match.rate)
        self._check_dates(match, holdings_date)
        if (split := found & quotes.splits[match.security]).any():
            message = (
                f"{name}: has no adjusted close, and {listing(self.positions.texts('id')[split].tolist())} moved by "
                "the ratio of a split. Those days are left out of the volatility."
            )
            self.notices.append(Notice("likely-split", message))

    def _rates(self, match: Match, needed: Mask) -> Floats | float:
        data = match.quotes.data
        if stated := data.currencies.get("daily_traded_value"):
            return self._money.rate(stated, "the traded value is", data.name)
        for row in np.flatnonzero(needed & np.isnan(match.rate))[:1]:
            stated = data.securities.texts("currency")[match.security[row]] or data.options.currency or ""
            currency = self.positions.currency[row] if stated == "local" else stated
            self._money.rate(currency, f"the traded value of {self.positions.texts('id')[row]} is", data.name)
        return match.rate

    def _check_dates(self, match: Match, holdings_date: date | None) -> None:
        """Call old data old: the source as a whole, or else the securities whose own rows stop early."""
        quotes, name = match.quotes, match.quotes.data.name
        days = match.column("date")
        if not quotes.seen.all() and (holdings_date is None or not quotes.seen.any()):
            message = f"{name}: {count(int((~quotes.seen).sum()), 'row')} dated after {quotes.until}, and not used."
            self.notices.append(Notice("later-rows", message))
        if np.isnan(days).all():
            self.market_dates.append(None)
            return
        last = to_date(np.nanmax(days))
        size = np.abs(self.positions.market_value) * ~np.isnan(days)
        order = np.argsort(days)  # a few stragglers don't date a source, but a twentieth of what it covers does
        self.market_dates.append(to_date(days[order[np.argmax(np.cumsum(size[order]) > _STRAGGLERS * size.sum())]]))
        if quotes.data.is_history:
            self.notes.append(
                f"Volumes and volatilities are from the last {quotes.data.options.window} rows of {name}, to {last}."
            )
        if np.busday_count(last, quotes.until) > OLD_AFTER:
            against = f"the holdings are of {holdings_date}" if holdings_date else "the holdings have no date"
            self.notices.append(Notice("old-market-data", f"{name}: is old. It ends on {last}, and {against}."))
        if (old := match.stopped_early).any():
            shown = [f"{id_} ({to_date(day)})" for id_, day in zip(self.positions.id[old][:5], days[old])]
            self.notices.append(Notice("old-market-data", f"{name}: is old for {listing(shown, int(old.sum()))}."))

    def override(self, rules: Sequence[RuleBase]) -> None:
        """Replace fields, and list each override in every output. The later rule wins."""
        for rule, before in zip(rules, self._overridden):
            rows, values = before | matches(self.positions, rule.where), _values(rule)
            if not rows.any():
                self._matches_nothing("An override", rule)
                continue
            self._resize(rows, values)
            for field, value in values.items():
                if field != "id":
                    self._put(field, rows, value, OVERRIDE)
            changes = ", ".join(f"{field} {_shown(field, value)}" for field, value in rule.given().items())
            names = listing(self.positions.id[rows][:5].tolist(), int(rows.sum()))
            reason = f" ({rule.reason})" if rule.reason else ""
            self.notices.append(Notice("override", f"Override: {changes} for {names}{reason}."))

    def _resize(self, rows: Mask, values: dict[str, Any]) -> None:
        """A new quantity, price or weight moves the value with it."""
        for field in ("quantity", "face_value", "price", "multiplier", "weight"):
            if field in values and "market_value" not in values:
                positions = self.positions
                old = filled(positions.numbers(field), 1.0) if field == "multiplier" else positions.numbers(field)
                factor = divide(values[field] * np.sign(old), np.abs(old), np.nan)
                self.positions = positions.with_values(
                    "market_value", rows & ~np.isnan(factor), positions.market_value * factor
                )

    def assume(self, rule_set: RuleSet) -> None:
        """Fill blanks from a set of rules. The first rule that has a field wins."""
        rate = 1.0
        if rule_set.currency and any(field in _RULE_MONEY for rule in rule_set.rules for field in rule.given()):
            rate = self._money.rate(rule_set.currency, f"the assumptions '{rule_set.name}' are")
        used: dict[str, Mask] = {}
        for rule in rule_set.rules:
            rows = matches(self.positions, rule.where, dict.fromkeys(_RULE_MONEY, rate))
            if not rows.any():
                if rule_set.checked:
                    self._matches_nothing(f"An assumption in {rule_set.name}", rule)
                continue
            self.origins.append(Origin(rule_set.name, assumed=True))
            for field, value in _values(rule).items():
                blank = self._fill(field, rows, value * rate if field in _RULE_MONEY else value)
                used[field] = blank | used.get(field, False)
        if "turnover" in used and rule_set.checked:
            lacking = used["turnover"] & ~self.positions.has("outstanding")
            if (lacking := lacking & (self.positions.is_bond | self.positions.is_class("other"))).any():
                names = listing(self.positions.id[lacking][:5].tolist(), int(lacking.sum()))
                message = f"{rule_set.name} gives a turnover to {names}, with no amount `outstanding` to apply it to."
                self.notices.append(Notice("turnover-without-outstanding", message))
        if filled_in := [f"{field} ({int(rows.sum()):,})" for field, rows in used.items() if rows.any()]:
            self.notes.append(
                f"Assumptions from {rule_set.name} fill in, by count of positions: {', '.join(filled_in)}."
            )

    def _matches_nothing(self, what: str, rule: RuleBase) -> None:
        self.notices.append(Notice("rule-matches-nothing", f"{what} matches no position: {rule.scope}."))


def _values(rule: RuleBase) -> dict[str, Any]:
    values = {field: encode(field, value) for field, value in rule.given().items()}
    if "bid_ask_spread" in values:
        values.setdefault("half_spread", values.pop("bid_ask_spread") / 2)
    return values


def _shown(field: str, value: Any) -> str:
    if field == "rating":
        return rating_name(value) or "unrated"
    if isinstance(value, float):
        return percent(value) if getattr(FIELDS[field].kind, "bare", None) else f"{value:,.10g}"
    return str(value)
