"""What a reader of any result on a fund has to know: the gaps in its data, and what was assumed."""

import numpy as np

from lst_cli.core.arrays import Floats, Mask, at_least
from lst_cli.core.formatting import count, money, percent, sentence
from lst_cli.core.provenance import Note, Notice
from lst_cli.engine.kernel import Sale
from lst_cli.engine.portfolio import Portfolio
from lst_cli.funds.stress.case import Case
from lst_cli.models.position import Positions


def part_of_fund(rows: Mask, portfolio: Portfolio) -> str:
    """Some long positions as a share of net assets; of all its holdings, where leverage would put that over 100%."""
    value = float(portfolio.value[rows].sum())
    if at_least(portfolio.net_assets, value):
        return f"{percent(min(value / portfolio.net_assets, 1))} of net assets"
    share = value / float(portfolio.value.sum())
    return "all of the fund's holdings" if at_least(share, 1) else f"{percent(share)} of the fund's holdings"


def _as_today(case: Case, rows: Mask) -> Portfolio:
    """A gap in the data is told at today's values, so that it has one size, unless only the shock gives it one."""
    return case.fund.portfolio if case.fund.portfolio.value[rows].any() else case.portfolio


def part_assumed(case: Case) -> str:
    """The part of the fund whose capacity is an assumption."""
    rows = case.fund.capacity.assumed
    return part_of_fund(rows, _as_today(case, rows))


def _has_no_market(entries: Positions) -> Mask:
    return np.asarray((entries.restricted == 1) | (entries.past_maturity == 1) | entries.says("segment", "private"))


def can_be_estimated(entries: Positions) -> Mask:
    """The positions to which the bundled assumptions give a capacity."""
    has_class = ~entries.is_class("other") | entries.is_bond | entries.is_property
    return np.asarray(has_class & ~entries.is_remainder & ~_has_no_market(entries))


def _no_data_warning(case: Case) -> list[Notice]:
    missing = case.no_data_weight
    if not missing:
        return []
    fund, rows = case.fund, case.fund.capacity.no_data
    entries, portfolio = fund.entries, _as_today(case, rows)
    weights = rows * portfolio.value / portfolio.net_assets
    advice = "Give volumes with --market-data, or use the bundled estimates with --assumptions estimated."
    if case.weight_of(entries.is_remainder) >= missing:
        advice = "The remainder is the part of net assets that no position explains."
    elif not weights[~_has_no_market(entries) & ~entries.is_remainder].any():
        advice = "No bundled assumption gives a capacity to what is restricted, private or past due."
    elif weights[entries.is_property].sum() > weights.sum() / 2:
        advice = "Give each building's `days_to_liquidate`, or use --assumptions estimated."
    elif not weights[can_be_estimated(entries)].any():
        advice = "Give a capacity with --market-data or an assumption; `--assumptions estimated` needs an asset_class."
    if weights[entries.has("daily_limit", "daily_volume")].any():
        advice += " A volume in units also needs the position's quantity or price."
    part = part_of_fund(rows, portfolio)
    message = (
        f"{sentence(part)} has no liquidity data and counts as illiquid{_until(case, weights)}: "
        f"{fund.name_largest(weights)}."
    )
    long = portfolio.long / portfolio.net_assets
    if long > 1 / 0.95:
        message += f" Long positions are {percent(long)} of net assets."
    return [Notice("no-liquidity-data", message, advice, weight=missing)]


def _until(case: Case, weights: Floats) -> str:
    timetable = case.portfolio.timetable
    return " until it matures" if timetable and weights[np.isfinite(timetable.maturity)].any() else ""


def data_warnings(case: Case) -> list[Notice]:
    """Warnings about positions that raise nothing, and about shorts."""
    fund, portfolio = case.fund, case.portfolio
    warnings = _no_data_warning(case)
    if halted := case.weight_of(fund.halted):
        fact = (
            f"{percent(halted)} of net assets has not traded on the last ten dates of its price history, and counts "
            f"as halted: {fund.name_largest(case.weights * fund.halted)}."
        )
        warnings.append(Notice("halted", fact, "If it still trades, give newer market data.", weight=halted))
    idle = (fund.portfolio.capacity == 0) & ~fund.capacity.no_data & ~fund.halted & (portfolio.value > 0)
    idle &= ~fund.entries.is_class("cash")
    if idle.any():
        weights = case.weights * idle
        message = (
            f"{percent(weights.sum())} of net assets has zero volume and counts as illiquid{_until(case, weights)}: "
            f"{fund.name_largest(weights)}."
        )
        warnings.append(Notice("zero-volume", message, weight=float(weights.sum())))
    if not (negative := portfolio.signed < 0).any():
        return warnings
    shorts = -float(portfolio.signed[negative & ~fund.entries.is_class("cash")].sum()) / portfolio.net_assets
    if shorts > 0.05:
        message = (
            f"Shorts and other negative positions are {percent(shorts)} of net assets. The time to buy them back is "
            "not modelled."
        )
        warnings.append(Notice("shorts", message, weight=shorts))
    return warnings


def capacity_notes(case: Case) -> list[str]:
    """What the capacities and the settlement rest on."""
    fund, portfolio = case.fund, case.portfolio
    capacity = fund.capacity
    notes: list[str] = []
    by_volume = capacity.from_market
    if by_volume.any():
        low, high = (percent(pick(capacity.participation[by_volume])) for pick in (np.min, np.max))
        notes.append(f"The fund can take {low if low == high else f'{low} to {high}'} of each day's volume.")
    if case.assumed_weight > 0:
        notes.append(f"The capacity of {part_assumed(case)} is an assumption, not market data.")
    unsettled = fund.settlement_unknown
    if unsettled.any():
        which = f" of {count(int(unsettled.sum()), 'position')}" if portfolio.settlement.any() else ""
        notes.append(Note(f"Sales{which} settle on the same day.", "Set `settlement_days` to change that."))
    if portfolio.skipped.any():
        skipped, weight = count(int(portfolio.skipped.sum()), "position"), percent(case.weight_of(portfolio.skipped))
        notes.append(f"The slicing policies leave out the least liquid {skipped}, {weight} of net assets.")
    return notes


def stress_notes(case: Case) -> list[str]:
    """What the scenario and leverage do to the fund."""
    portfolio, terms, notes = case.portfolio, case.scenario.terms, []
    if case.nav_change:
        notes.append(f"The scenario moves net assets by {percent(case.nav_change)}; rates are shares of what is left.")
    if case.other_outflows:
        notes.append(
            f"Other outflows of {percent(terms.other_outflows)} of unstressed net assets add to the redemption."
        )
    if portfolio.pass_through < 0.9999:
        notes.append(
            f"Each sale also repays its share of liabilities: {percent(portfolio.pass_through)} of it "
            "reaches investors."
        )
    return notes + _timetable_notes(case)


def _timetable_notes(case: Case) -> list[str]:
    """What is not simply sold: maturities, what is tied up, TBAs, and held funds."""
    portfolio, terms = case.portfolio, case.fund.cash_terms
    timetable = portfolio.timetable
    if terms is None or timetable is None:
        return []
    value = portfolio.value
    maturing, tied = value[timetable.maturity <= case.horizon].sum(), (1 - timetable.free) @ value
    unpaid, within = portfolio.signed[terms.unpaid].clip(0).sum(), count(case.horizon, "day")
    in_funds = value[timetable.on_terms].sum()
    amounts = [
        (maturing, f"matures within {within}, and repays its value without a sale; coupons are left out"),
        (tied, "is pledged or posted, and is neither sold nor repaid until it is free"),
        (value[terms.distressed].sum(), "is in bonds in distress, which are taken not to repay"),
        (value[timetable.lumps.rows].sum(), "is sold in one piece, and brings no cash until its sale has ended"),
        (unpaid, "is in TBAs, which are not yet paid for, so that selling them raises no cash"),
        (in_funds, "is in funds that pay on their own dealing terms, if notice is given on day 1"),
    ]
    notes = [f"{percent(amount / portfolio.net_assets)} of net assets {text}." for amount, text in amounts if amount]
    for master in case.fund.masters:
        if master.is_fenced:
            pace = (
                f", and then at most {percent(master.pace)} of each of its positions a day" if master.pace < 1 else ""
            )
            notes.append(f"No cash comes from {master.name} before day {master.first_day:,.0f}{pace}.")
    return notes


def unmet_warning(case: Case, sale: Sale, rounded: bool = False) -> list[Notice]:
    """A warning if a sale raises less than the outflow, or more. Rounding to units is let off a little."""
    share = case.met_by(sale) if case.outflow else 1.0
    if case.policy == "optimal-pro-rata" and share > 1.001:
        message = (
            f"This policy sells the largest slice that the horizon allows: {share:,.2f} times the outflow. Pro-rata "
            "sells just enough."
        )
        return [Notice("oversold", message)]
    if at_least(share, 0.999 if rounded else 1):
        return []
    message = (
        f"The sale raises only {money(share * case.outflow, case.fund.currency)}, or {percent(share)} of the outflow."
    )
    return [Notice("outflow-not-met", message)]
