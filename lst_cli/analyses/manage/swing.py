"""`lst swing`: who should bear the cost of dealing, and by how much should the price move?"""

import math
from dataclasses import replace
from typing import Annotated, Unpack

from lst_cli.analyses.shared.inputs import open_case, refuse_unused
from lst_cli.analyses.shared.options import FundArgument, StressOptions
from lst_cli.analyses.shared.results import MANNER, case_result
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, basis_points, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.tools.pricing import DealingDay
from lst_cli.funds.stress.case import Case, stress
from lst_cli.funds.stress.costing import costing
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.models.fund import Tools
from lst_cli.models.scalars import Amount, Positive, Share
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.verdict.caveats import unmet_warning

_CALIBRATION = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
_ROUND_UNITS = 100.0


@command
def swing(
    fund: FundArgument = None,
    *,
    nav: Annotated[Positive, Option("The gross NAV per unit.", "PRICE")] = 100.0,
    units: Annotated[
        Positive | None, Option("Units before dealing. Default: the fund's net assets over the NAV.", "N")
    ] = None,
    subscriptions: Annotated[Amount | None, Option("Units subscribed.", "N")] = None,
    redemptions: Annotated[
        Amount | None, Option("Units redeemed. Default with a fund: --redemption of them.", "N")
    ] = None,
    cost: Annotated[Amount | None, Option("The cost of trading for the net flow, in money.", "AMOUNT")] = None,
    factor: Annotated[Share | None, Option("The swing factor, if it is given and not worked out.", "RATE")] = None,
    threshold: Annotated[
        Share | None, Option("The net flow from which the price swings. Default: 0, a full swing.", "RATE")
    ] = None,
    product: Annotated[Share | None, Option("For a dynamic threshold: this over the factor.", "RATE")] = None,
    max_factor: Annotated[Share | None, Option("A cap on the factor.", "RATE")] = None,
    penalty: Annotated[Positive, Option("In dual pricing, how much more a leaver pays than a subscriber.", "X")] = 1.0,
    **options: Unpack[StressOptions],
) -> Result:
    """Dilution, swing pricing, dual pricing and anti-dilution levies for a day's dealing.

    With a fund, the factor is calibrated from its own costs. With --cost or --factor, no fund is needed.

    Example: lst swing fund.yaml --redemption 10% --scenario march-2020
    """
    if product is not None:
        refuse_unused({"threshold": threshold}, "can't go with --product, which sets the threshold")
    rate = options.get("redemption")
    if redemptions is not None or subscriptions is not None:
        refuse_unused({"redemption": rate}, "can't go with flows in units: give one or the other")
    case = open_case(fund, options) if fund is not None or (cost is None and factor is None) else None
    if case is None:
        on_a_fund = {key: value for key, value in options.items() if key != "redemption" or not isinstance(rate, float)}
        refuse_unused(on_a_fund, "needs a fund: name one")
    day = _dealing_day(case, nav, units, subscriptions, redemptions, rate if isinstance(rate, float) else None, cost)
    tools, warnings, calibration = case.fund.tools if case else Tools(), [], []
    if case:
        case = replace(case, redemption=min(abs(day.net) / day.units, 1.0))
        prices = costing(case)
        if cost is None and factor is None:
            own = _own_sale(case, case.redemption)
            sale = own.sale()
            factor = prices.unit_cost(sale) if day.net else 0.0
            if math.isnan(factor):
                raise InputError(
                    f"the fund can sell nothing {MANNER[case.policy]}, so it has no cost to pass on",
                    hint="See `lst rcr`.",
                )
            warnings += unmet_warning(own, sale)
        calibration = [_calibration(case)]
    if cost is None:
        day = replace(day, cost=(factor or 0.0) * nav * abs(day.net))
    if day.factor >= 1 or day.diluted_nav <= 0:
        raise InputError(f"a cost of {amount(day.cost)} is more than the units dealt are worth", field="--cost")
    wanted, cap = day.factor if factor is None else factor, tools.max_factor if max_factor is None else max_factor
    applied = wanted if cap is None else min(wanted, cap)
    if applied < wanted:
        warnings.append(
            Notice(
                "factor-capped",
                f"The cap holds the factor of {basis_points(wanted)} down to {basis_points(applied)}; those who stay "
                "bear the rest.",
            )
        )
    level = tools.threshold if threshold is None else threshold
    if product is not None:
        level = product / applied if applied else math.inf
    ask, bid = day.dual_prices(penalty)
    figures = [
        Figure("diluted_nav", day.diluted_nav, Unit.PRICE, "NAV if everybody bears the cost"),
        Figure("swing_nav", day.swing_nav(applied, level), Unit.PRICE, "NAV with swing pricing"),
        Figure("swing_factor", applied, Unit.BP, "  factor"),
        Figure("threshold", level, Unit.SHARE, "  threshold"),
        Figure("triggered", day.swings(level), Unit.FLAG),
        Figure("ask_nav", ask, Unit.PRICE, "Dual pricing: subscribers pay"),
        Figure("bid_nav", bid, Unit.PRICE, "Dual pricing: leavers get"),
        Figure("cost_amount", day.cost, Unit.MONEY, "Cost of dealing"),
    ]
    levy_rows = [(rule, *levy) for rule, levy in day.levies().items()]
    levies = Table.of(
        "levies",
        "Or an anti-dilution levy, per unit",
        {"rule": Unit.TEXT, "entry": Unit.PRICE, "exit": Unit.PRICE},
        levy_rows,
    )

    def exhibits() -> list[View | Chart]:
        wide = [table.pivot("redemption", "scenario", "swing_factor", table.title) for table in calibration]
        return [View(levies), *map(View, wide), *(Chart(table, "line", "factor") for table in wide)]

    parameters = {
        "nav": nav,
        "units": day.units,
        "subscriptions": day.subscriptions,
        "redemptions": day.redemptions,
        "cost": cost,
    }
    parameters |= {"threshold": level, "product": product, "max_factor": cap, "penalty": penalty}
    answer, notes = _answer(day, applied, level), [f"Prices are per unit, from a gross NAV of {nav:g}."]
    if case is None:
        return Result(
            "swing", "Swing pricing", answer, figures, [levies], parameters, Provenance.of(warnings, notes), exhibits
        )
    notes += [
        f"The fund's factor is its cost {MANNER[case.policy]}, as a share of the value sold; buying is costed "
        "like selling.",
    ]
    return case_result(
        "swing",
        "Swing pricing",
        case,
        answer,
        figures,
        [levies, *calibration],
        exhibits,
        parameters=parameters,
        provenance=Provenance.of(warnings, notes, prices.provenance),
    )


def _dealing_day(
    case: Case | None,
    nav: float,
    units: float | None,
    subscribed: float | None,
    redeemed: float | None,
    rate: float | None,
    cost: float | None,
) -> DealingDay:
    in_units = subscribed is not None or redeemed is not None
    if case:
        units, rate = units or case.portfolio.net_assets / nav, case.redemption
    elif not in_units and rate is None:
        raise InputError(
            "no dealing was given", hint="Give --subscriptions or --redemptions with --units, or --redemption 5%."
        )
    elif units is None and (in_units or cost is not None):
        raise InputError("is needed, to set the flows and the cost against", field="--units")
    units = units or _ROUND_UNITS
    day = DealingDay(nav, units, subscribed or 0.0, redeemed or 0.0 if in_units else (rate or 0.0) * units, cost or 0.0)
    if day.redemptions > units:
        raise InputError(
            f"{amount(day.redemptions)} is more units than the {amount(units)} that exist", field="--redemptions"
        )
    return day


def _own_sale(case: Case, redemption: float) -> Case:
    """The sale for a redemption and nothing else: leavers pay neither for margin calls nor for a larger slice."""
    policy = "pro-rata" if case.policy == "optimal-pro-rata" else case.policy
    return replace(case.without_other_outflows(), redemption=redemption, policy=policy)


def _calibration(case: Case) -> Table:
    calm = stress(
        case.fund,
        BASELINE,
        horizon=case.horizon,
        policy=case.policy,
        skip_least_liquid=case.skip,
        cost_terms=case.cost_terms,
    )
    name = case.scenario.name if case.scenario.name != calm.scenario.name else "stressed"
    cases = {calm.scenario.name: calm} | (
        {name: case} if case.shocks or case.scenario.name != calm.scenario.name else {}
    )
    rows = []
    for name, stressed in cases.items():
        prices = costing(stressed)
        for redemption in sorted({*_CALIBRATION, round(case.redemption, 12) or _CALIBRATION[0]}):
            sale = _own_sale(stressed, redemption).sale()
            rows.append((name, redemption, prices.unit_cost_if_known(sale), sale.last_day))
    units = {"scenario": Unit.TEXT, "redemption": Unit.SHARE, "swing_factor": Unit.BP, "days": Unit.DAYS}
    return Table.of("calibration", "The factor that covers the fund's own costs", units, rows)


def _answer(day: DealingDay, factor: float, threshold: float) -> str:
    if not day.net:
        return "Subscriptions and redemptions cancel out, so the price does not swing."
    flow = (
        f"Net {'subscriptions' if day.net > 0 else 'redemptions'} of {percent(abs(day.net) / day.units)} of the units"
    )
    dilution = f"costs every investor {basis_points(1 - day.diluted_nav / day.nav)}"
    if not day.swings(threshold):
        return f"{flow} are under the threshold, so the NAV stays at {day.nav:,.4f}, and the dealing {dilution}."
    return (
        f"{flow} swing the NAV by {basis_points(factor)}, from {day.nav:,.4f} to "
        f"{day.swing_nav(factor, threshold):,.4f}. Without a swing, the dealing {dilution}."
    )
