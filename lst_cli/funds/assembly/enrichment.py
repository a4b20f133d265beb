"""The fourth stage of a fund: fill and mend its fields from overrides, market data and assumptions.

An override replaces what the files say. The later one wins, and each is listed in every output.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from lst_cli.core.arrays import Mask, divide, filled
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.assembly import money_market
from lst_cli.funds.assembly.assumptions import as_described, assume
from lst_cli.funds.assembly.book import Book
from lst_cli.funds.assembly.fund_files import FundFiles
from lst_cli.funds.assembly.implied_ratings import imply_ratings
from lst_cli.funds.assembly.maturities import DEALING_TERMS, with_business_days, with_short_durations
from lst_cli.funds.assembly.origins import OVERRIDE, OWN, Filling, Origin, Origins, plain_values
from lst_cli.funds.assembly.sale_terms import block_restricted, delay_foreign_cash
from lst_cli.funds.assembly.settlement import fill_cycles
from lst_cli.funds.filters import matches
from lst_cli.models.columns import day_number, encode
from lst_cli.models.position import FIELDS, Positions
from lst_cli.models.ratings import RATING, rating_name
from lst_cli.models.rules import RuleBase
from lst_cli.pricing.durations import with_durations
from lst_cli.readers.positions.stated_terms import has_contract_terms, titled

if TYPE_CHECKING:
    from lst_cli.funds.assembly.market.matching import Match

_BEFORE_MATCHING = {name for name, spec in FIELDS.items() if spec.group == "identity"} | {"currency", "asset_class"}


@dataclass(frozen=True)
class Enriched:
    """The positions with their blanks filled, and where each value came from."""

    positions: Positions
    origins: Origins
    matches: "list[Match]"
    market_dates: list[date | None]
    provenance: Provenance


def enrich(files: FundFiles, book: Book) -> Enriched:
    """Apply overrides, market data, implied ratings, assumptions and cycles; and last, find durations and days."""
    value = book.positions.market_value
    today = book.start_date(files.additions)
    overrides = files.terms.overrides
    work = Filling(book.positions.with_columns(weight=value / (book.net_assets or float(value.sum()) or np.nan)))
    overridden = _override_identities(work, overrides)
    matches, market_dates = _add_market_data(work, files, book, today)
    _override(work, overrides, overridden)
    if overrides:
        work.fill("asset_class", has_contract_terms(work.positions), encode("asset_class", "derivative"), OVERRIDE)
    if today and "maturity" in work.positions:
        past = work.positions.maturity < day_number(today)
        work.positions = work.positions.with_columns(past_maturity=past.astype(float))
    is_dated = book.as_of is not None
    described = as_described(work.positions, files.assumptions, book.money, today, is_dated)
    _size_the_shares(work, described.is_class("equity"))
    imply_ratings(work, described, files.risk_free, book.money.currency, today)
    assume(work, files.assumptions, book.money, today, is_dated)
    _keep_inside_held_funds(work)
    _mark_lending(work, book)
    _complete_derivatives(work, today)
    money_terms = files.terms.money_market
    fill_cycles(work, book.money.currency, today if money_terms else book.as_of, files.additions.run_date)
    if money_terms:
        money_market.fill_blanks(work, money_terms)
    block_restricted(work)
    delay_foreign_cash(work, book.money.currency)
    positions, remarks = with_durations(with_short_durations(work.positions, today), today)
    positions = with_business_days(positions, today, book.calendar)
    if money_terms:
        positions = money_market.with_notice(positions)
    provenance = Provenance.of(work.notices, work.notes, remarks)
    return Enriched(positions, Origins(work.origins, work.origin), matches, market_dates, provenance)


def _add_market_data(
    work: Filling, files: FundFiles, book: Book, today: date | None
) -> tuple["list[Match]", list[date | None]]:
    """Fill blanks from each source in turn. Returns their matches, and the dates of those that match anything."""
    if not files.market_data:
        return [], []
    from lst_cli.funds.assembly.market.joins import joined_sources
    from lst_cli.funds.assembly.market.market_fill import add_market_data
    from lst_cli.funds.assembly.market.quotes import quotes_of

    sources, of_lists = joined_sources(tuple(files.market_data), book.money.currency)
    work.notices += of_lists.warnings
    work.notes += of_lists.notes
    matches, market_dates = [], []
    for data in sources:
        match, dates = add_market_data(work, quotes_of(data, today or files.additions.run_date), book, today)
        matches.append(match)
        market_dates += dates
    return matches, market_dates


def _size_the_shares(work: Filling, shares: Mask) -> None:
    """A share's `outstanding` is its market capitalisation. One under the fund's own holding shows a missing scale."""
    if "equity_outstanding" not in work.positions:
        return
    capitalisation = work.positions.equity_outstanding
    stated = shares & (capitalisation > 0)
    too_small = stated & (capitalisation < np.abs(work.positions.market_value))
    if too_small.any():
        fact = f"No market capitalisation is used, since that of {work.names(too_small)} is less than the fund holds."
        advice = "If they are in millions, say so in the header, as in `Market Cap (USD m)`."
        work.notices.append(Notice("market-cap-too-small", fact, advice))
    else:
        work.fill("outstanding", stated, capitalisation, OWN)


def _mark_lending(work: Filling, book: Book) -> None:
    """Tell a filing's collateral for lent securities from a `pledged` that the user states."""
    positions = work.positions
    filings = [place for place, table in enumerate(book.tables) if table.pledges_are_lending]
    if filings and "pledged" in positions:
        lent = np.isin(positions.table, filings) & positions.has("pledged") & (work.origin_of("pledged") == OWN)
        work.positions = positions.with_values("lent", lent, 1.0)


def _complete_derivatives(work: Filling, today: date | None) -> None:
    """Count the days to each option's expiry, and rate a credit index by its name."""
    positions = work.positions
    if "underlying" not in positions:
        return
    option = positions.is_option
    if today and option.any():
        work.positions = positions.with_values("days_to_expiry", option, positions.maturity - day_number(today))
    unrated = positions.is_class("derivative") & positions.says("underlying", "credit") & ~positions.has("rating")
    high_yield = titled(positions, unrated, "high_yield")
    if high_yield.any():
        work.fill("rating", high_yield, RATING.parse("BB"), work.add_origin(Origin("its name", assumed=True)))
        work.notes.append(f"By name, {work.names(high_yield)} is taken as high yield, and rated BB.")


def _keep_inside_held_funds(work: Filling) -> None:
    """What a held fund owns moves with the market, but the margin is that fund's, and only its terms let cash out."""
    positions = work.positions
    if "inside_fund" not in positions:
        return
    inside = positions.has("inside_fund")
    work.fill("margined", inside, 0.0, OWN)
    stuck = inside & ~positions.has(*DEALING_TERMS, "sellable") & (positions.market_value > 0)
    if not stuck.any():
        return
    work.put("sellable", stuck, 0.0, OWN)
    funds = sorted(set(positions.inside_fund[stuck]))
    weight = float(positions.weight[stuck].sum())
    fact = (
        f"{percent(weight)} of net assets is inside held funds whose dealing terms are unknown, and can't be sold: "
        f"{listing(funds)}."
    )
    example = f"{{where: {{inside_fund: {json.dumps(funds[0])}}}, dealing_frequency: daily, notice_days: 2}}"
    advice = f"Give each fund's terms in a fund file, as in `overrides: [{example}]`."
    work.notices.append(Notice("held-fund-terms", fact, advice, weight=weight))


def _override_identities(work: Filling, rules: Sequence[RuleBase]) -> list[Mask]:
    """Apply the part that decides which market data a position finds. Returns the positions that each rule matched."""
    matched = []
    for rule in rules:
        matched.append(matches(work.positions, rule.where))
        for field, value in plain_values(rule).items():
            if field in _BEFORE_MATCHING and field != "id":
                work.put(field, matched[-1], value, OVERRIDE)
    return matched


def _override(work: Filling, rules: Sequence[RuleBase], matched_before: Sequence[Mask]) -> None:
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
