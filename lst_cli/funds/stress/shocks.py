"""A scenario's shocks, laid over a fund's entries; and warnings about what they could not reach."""

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.formatting import count, listing, money, percent, sentences
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.funds.filters import matches
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.columns import encode
from lst_cli.models.rules import Condition
from lst_cli.pricing.market import MARKET_FIELDS, NEUTRAL, ON_DERIVATIVES, Shocks
from lst_cli.pricing.pricers import MarketMove

MATERIAL = 0.05  # of net assets: from here, a gap in what the shocks reach gets its warning


def shocks_on(fund: Fund, scenario: Scenario, volume_multiplier: float | None = None) -> Shocks:
    """Spread a scenario over a fund. The later shock wins, and `volume_multiplier` replaces the scenario's own."""
    fields: dict[str, Floats | float] = {}
    in_shares: Floats | float = 0.0
    warnings = []
    for shock, values in scenario.settings:
        if not shock.where:
            fields |= values
            in_shares = 0.0 if "price_change" in values else in_shares
            continue
        as_held, as_exposed = _passing(fund, shock.where)
        reached = as_held is not None
        for name, value in values.items():
            rows = as_exposed if name in MARKET_FIELDS or name in ON_DERIVATIVES else as_held
            if rows is not None:
                fields[name] = np.where(rows, value, fields.get(name, NEUTRAL[name]))
                reached = True
        if "price_change" in values and fund.pricers.convertible is not None:
            rows = _passing_as_shares(fund, shock.where)
            in_shares = np.where(rows, values["price_change"], in_shares)
            reached |= bool(rows.any())
        if not reached and not scenario.is_bundled:
            message = f"A shock in the scenario '{scenario.name}' matches no position: {shock.scope}."
            warnings.append(Notice("rule-matches-nothing", message, about=str(shock.scope)))
    if "asset_class" in scenario.goes_by:
        warnings += unclassified_warning(fund, "The scenario")
    if "rating" in scenario.goes_by:
        warnings += _unrated_warning(fund, scenario)
    if volume_multiplier is not None:
        if "volume_multiplier" in fields:
            warnings += _milder_warning(fund, scenario, fields["volume_multiplier"], volume_multiplier)
        fields["volume_multiplier"] = volume_multiplier
    return Shocks(fields, scenario.terms.fx, scenario.provenance + warnings, scenario.moves_prices, in_shares)


def move_caveats(fund: Fund, move: MarketMove, net_assets: float) -> Provenance | None:
    """What the move could not reach, and what it assumed. `net_assets` are those after it."""
    rows, omitted = move.unshocked_rows, fund.book.omitted_derivatives
    assumed = _volatility_note(fund, move) if fund.pricers.has_options else None
    if not omitted and not rows.any():
        return assumed
    weights = move.unshocked / net_assets
    warnings = []

    def names(chosen: Mask) -> str:
        return fund.name_largest(np.maximum(weights, np.finfo(float).tiny) * chosen)

    if move.lacks_duration.any():
        fact = f"The shocks leave alone {names(move.lacks_duration)}, for want of a duration."
        weight = float(weights[move.lacks_duration].sum())
        warnings.append(Notice("no-duration", fact, _duration_advice(fund, move.lacks_duration), weight=weight))
    sizeless = move.lacks_notional
    if sizeless.any():
        fact = (
            f"The shocks leave alone {count(int(sizeless.sum()), 'derivative')} without a notional, whose value says "
            f"nothing of the exposure: {names(sizeless)}."
        )
        warnings.append(Notice("no-notional", fact, "Give `notional` and `underlying`."))
    weight = float(weights.sum())
    if weight > MATERIAL:
        reach = f"The shocks could not move exposure worth {percent(weight)} of net assets"
        facts = [f"{reach}."]
        if rows.any():
            facts.append(f"The largest: {names(rows)}.")
        if omitted:
            facts.append(f"The file's annex of derivatives makes up {money(omitted, fund.currency)}.")
        closes = f"{reach}, so the scenario may be worse than this."
        warnings.append(Notice("unshocked", " ".join(facts), _remedies(fund, rows), weight=weight, closes=closes))
    return Provenance.of(warnings, assumed)


def _duration_advice(fund: Fund, lacking: Mask) -> str:
    if not fund.start_date:
        return "Give each its `duration`, or a `maturity` and the fund's date (--as-of)."
    return f"Give each its `duration`{', or a `maturity`' if (lacking & ~fund.entries.has('maturity')).any() else ''}."


def what_shocks_need(fund: Fund, move: MarketMove) -> str:
    """What to supply, so that the move reaches all that it missed."""
    advice = []
    if move.lacks_duration.any():
        lacking = listing(fund.entries.id[move.lacks_duration].tolist(), most=3)
        advice += [f"No duration is known for {lacking}.", _duration_advice(fund, move.lacks_duration)]
    if move.lacks_notional.any():
        advice.append("A derivative needs its `notional`.")
    if fund.book.omitted_derivatives:
        advice.append("List the derivatives of the file's annex under `positions`.")
    return sentences(*advice, _remedies(fund, move.unshocked_rows))


def _volatility_note(fund: Fund, move: MarketMove) -> Provenance | None:
    assumed = fund.pricers.assumes_volatility
    if not move.change[assumed].any():
        return None
    fact = (
        f"For {count(int(assumed.sum()), 'option')}, nothing gives the implied volatility, so the usual one is taken."
    )
    return Provenance.of(Note(fact, "Give `implied_volatility`."))


def _remedies(fund: Fund, unshocked: Mask) -> str:
    entries, derivative, opaque = fund.entries, fund.pricers.derivative, fund.pricers.opaque
    option, dated = entries.is_option & ~opaque, entries.days_to_expiry >= 0
    has_delta = (entries.delta != 0) & (np.abs(entries.delta) < 1)
    priceless = option & entries.has("option_type") & entries.has("notional") & ~has_delta
    priceless &= entries.has("duration") | ~entries.says("underlying", "rates")
    quoted = fund.pricers.assumes_volatility & entries.has("underlying_price")
    currencies = fund.pricers.currencies
    one_currency = entries.says("underlying", "fx") & (currencies.own == currencies.against)
    remedies = [
        (option & ~entries.has("option_type") & ~has_delta, "An option needs its `option_type` or its `delta`."),
        (option & (entries.delta == 0) & ~entries.has("option", "option_type"), "If it is none, give `option: false`."),
        (option & ~dated, "An option needs a `maturity` after the fund's date (--as-of)."),
        (
            dated & quoted,
            "No volatility explains an option's value: correct its `strike` or `underlying_price`, or give its "
            "`implied_volatility`.",
        ),
        (
            priceless & dated & ~quoted,
            "An option whose value gives no price needs a `delta` between 0 and 1, or `strike` and `underlying_price`.",
        ),
        (
            option & entries.says("underlying", "credit"),
            "An option on credit can't be repriced, and moves by its delta.",
        ),
        (one_currency, "A currency derivative needs the `currency` that it buys, and another as `against`."),
        (derivative & opaque, "A derivative needs its `underlying`, or a shock of its own."),
        (~derivative & opaque, "A held fund needs a shock of its own, or `look_through`."),
    ]
    return " ".join(advice for rows, advice in remedies if (unshocked & rows).any())


def _passing(fund: Fund, where: tuple[Condition, ...]) -> tuple[Mask | None, Mask | None]:
    """The entries that pass a filter as what they are; and those, with the derivatives whose underlying passes it.

    Either is None if there are none.
    """

    def find() -> tuple[Mask | None, Mask | None]:
        pricers, rows = fund.pricers, matches(fund.entries, where)
        exposed = (rows | matches(pricers.as_exposed, where)) if pricers.has_derivatives else rows
        return rows if rows.any() else None, exposed if exposed.any() else None

    return fund.once(where, find)


def _passing_as_shares(fund: Fund, where: tuple[Condition, ...]) -> Mask:
    """The convertibles whose shares pass a filter. One that passes it as a bond takes that shock only once."""

    def find() -> Mask:
        shares = fund.entries.with_columns(asset_class=np.full(fund.entries.size, encode("asset_class", "equity")))
        return np.asarray(fund.pricers.convertible & matches(shares, where) & ~matches(fund.entries, where))

    return fund.once(("as shares", where), find)


def _unrated_warning(fund: Fund, scenario: Scenario) -> list[Notice]:
    """A warning if much of the credit that a shock would pick out by its rating has none.

    A yield stands in for a rating only under a shock for all that is rated at most so high.
    """
    entries = fund.entries
    unrated = fund.once("unrated credit", lambda: fund.pricers.targets_of("credit_spread_change") & entries.is_unrated)
    if not unrated.any():
        return []
    rows = np.zeros(entries.size, bool)
    for shock in scenario.terms.shocks:
        on_rating = next((condition for condition in shock.where if condition.field == "rating"), None)
        if on_rating is None or np.isnan(on_rating.values).any():
            continue
        _, exposed = _passing(fund, tuple(condition for condition in shock.where if condition is not on_rating))
        if exposed is not None:
            has_floor = on_rating.high is not None
            rows |= exposed if has_floor else exposed & ~entries.has("rating", "judged_by_yield")
    share = fund.exposure_of(rows & unrated)
    if share <= MATERIAL:
        return []
    fact = (
        f"The scenario goes by rating, but credit exposure of {percent(share)} of net assets has none, and so "
        "escapes some of its shocks."
    )
    advice = "Give a `rating`, in the holdings or by an assumption."
    return [Notice("unrated-shock", fact, advice, weight=share)]


def _milder_warning(fund: Fund, scenario: Scenario, own: Floats | float, given: float) -> list[Notice]:
    portfolio = fund.portfolio
    eased = float(portfolio.value[~portfolio.cash & (own < given)].sum()) / fund.net_assets
    if not eased:
        return []
    fact = (
        f"The volume multiplier of {given:g} replaces the scenario's own, and makes it "
        f"milder for {percent(eased)} of net assets."
    )
    return [Notice("milder-scenario", fact, weight=eased)]


def unclassified_warning(fund: Fund, what: str) -> list[Notice]:
    """A warning if something goes by asset class, and over 5% of the fund has none."""
    share = fund.once(
        "unclassified",
        lambda: float(fund.portfolio.value[~fund.entries.has("asset_class")].sum()) / fund.net_assets,
    )
    if share <= MATERIAL:
        return []
    fact = f"{percent(share)} of net assets has no asset class, and counts as other."
    message = f"{what} goes by asset class, but {fact}"
    advice = "Give one with an assumption such as {asset_class: equity}."
    return [Notice("unclassified", message, advice, weight=share, closes=fact)]
