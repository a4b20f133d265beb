"""`lst swing`: who should bear the cost of dealing, and by how much should the price move?"""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Unpack

from lst_cli.commands.manage.dealing_options import MaxFactorOption, ThresholdOption
from lst_cli.commands.shared.inputs import open_case, outflow_flags, refuse_unused
from lst_cli.commands.shared.options import FundArgument, StressOptions
from lst_cli.commands.shared.results import case_result
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, basis_points, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.tools.pricing import DealingDay, Swing
from lst_cli.funds.dealing import swing_of
from lst_cli.funds.figures.swing_costs import SwingCosts, calibrate
from lst_cli.funds.stress.case import Case
from lst_cli.limits.caveats import unmet_warning
from lst_cli.models.fund import Tools
from lst_cli.models.scalars import Amount, Positive, Share
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.views.selling import MANNER, tiers_table

_CALIBRATION = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
_ROUND_UNITS = 100.0  # where only a rate is given, any number of units gives the same prices


@dataclass(frozen=True)
class PricedDay:
    """A day's dealing, and the swing that is applied to it."""

    day: DealingDay
    rule: Swing
    wanted: float  # the factor before the cap
    penalty: float

    @property
    def factor(self) -> float:
        """The factor within the cap."""
        return self.rule.capped(self.wanted)

    @property
    def swing_nav(self) -> float:
        """The price at which the day deals."""
        return self.rule.price(self.day, self.wanted)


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
    threshold: ThresholdOption = None,
    product: Annotated[Share | None, Option("For a dynamic threshold: this over the factor.", "RATE")] = None,
    max_factor: MaxFactorOption = None,
    penalty: Annotated[Positive, Option("In dual pricing, how much more a leaver pays than a subscriber.", "X")] = 1.0,
    **options: Unpack[StressOptions],
) -> Result:
    """Dilution, swing pricing, dual pricing and anti-dilution levies for a day's dealing.

    With a fund, the factor is the cost of a pro-rata slice, unless --policy is given. With --cost or --factor, no fund
    is needed.

    Example: lst swing fund.yaml --redemption 10% --scenario march-2020
    """
    if product is not None:
        refuse_unused({"threshold": threshold}, "can't go with --product, which sets the threshold")
    if redemptions is not None or subscriptions is not None:
        refuse_unused(outflow_flags(options), "can't go with flows in units: give one or the other")
    case, rate = _case_and_rate(fund, options, needs_fund=cost is None and factor is None)
    if case:
        units = units or case.portfolio.net_assets / nav
    day = _dealing_day(nav, _units(units, (subscriptions, redemptions), rate, cost), subscriptions, redemptions, rate)
    flow, caveats = min(abs(day.net) / day.units, 1.0), Provenance()
    costs = SwingCosts.of(case) if case else None
    if costs and cost is None and factor is None:
        factor, caveats = _own_factor(costs, flow)
    in_cash = case.in_cash if case and day.net < 0 else 1.0
    day = replace(day, cost=(factor or 0.0) * nav * abs(day.net) * in_cash if cost is None else cost)
    if day.factor >= 1 or day.diluted_nav <= 0:
        raise InputError(f"a cost of {amount(day.cost)} is more than the units dealt are worth", field="--cost")
    wanted = day.factor if factor is None else factor
    rule = swing_of((case.fund.tools if case else Tools()).under({"threshold": threshold, "max_factor": max_factor}))
    priced = PricedDay(day, rule if product is None else rule.dynamic(product, wanted), wanted, penalty)
    result = _result(priced, {"cost": cost, "product": product}, caveats)
    return _on_a_fund(result, replace(case, redemption=flow), costs) if case and costs else result


def _case_and_rate(fund: Any, options: StressOptions, needs_fund: bool) -> tuple[Case | None, float | None]:
    """The stress case, if there is a fund, and the share of the units that leaves, if one is known."""
    if fund is not None or needs_fund:
        case = open_case(fund, {**options, "policy": options.get("policy") or ["pro-rata"]})
        return case, case.redemption
    rate = options.get("redemption")
    on_a_fund = {key: value for key, value in options.items() if key != "redemption" or not isinstance(rate, float)}
    refuse_unused(on_a_fund, "needs a fund: name one")
    return None, rate if isinstance(rate, float) else None


def _units(units: float | None, dealt: tuple[float | None, ...], rate: float | None, cost: float | None) -> float:
    in_units = any(flow is not None for flow in dealt)
    if not in_units and rate is None:
        raise InputError(
            "no dealing was given", hint="Give --subscriptions or --redemptions with --units, or --redemption 5%."
        )
    if units is None and (in_units or cost is not None):
        raise InputError("is needed, to set the flows and the cost against", field="--units")
    return units or _ROUND_UNITS


def _dealing_day(
    nav: float, units: float, subscribed: float | None, redeemed: float | None, rate: float | None
) -> DealingDay:
    if subscribed is None and redeemed is None:
        redeemed = (rate or 0.0) * units
    day = DealingDay(nav, units, subscribed or 0.0, redeemed or 0.0)
    if day.redemptions > units:
        raise InputError(
            f"{amount(day.redemptions)} is more units than the {amount(units)} that exist", field="--redemptions"
        )
    return day


def _own_factor(costs: SwingCosts, flow: float) -> tuple[float, Provenance]:
    factor = costs.factor(flow) if flow else 0.0
    case = costs.case_at(flow)
    if math.isnan(factor):
        raise InputError(
            f"the fund can sell nothing {MANNER[case.policy]}, so it has no cost to pass on", hint="See `lst rcr`."
        )
    return factor, Provenance.of(unmet_warning(case, case.sale()))


def _result(priced: PricedDay, given: dict[str, float | None], caveats: Provenance) -> Result:
    day, rule = priced.day, priced.rule
    ask, bid = day.dual_prices(priced.penalty)
    figures = [
        Figure("diluted_nav", day.diluted_nav, Unit.PRICE, "NAV if everybody bears the cost"),
        Figure("swing_nav", priced.swing_nav, Unit.PRICE, "NAV with swing pricing"),
        Figure("swing_factor", priced.factor, Unit.BP, "  factor"),
        Figure("threshold", rule.threshold, Unit.SHARE, "  threshold"),
        Figure("triggered", rule.applies(day), Unit.FLAG),
        Figure("ask_nav", ask, Unit.PRICE, "Dual pricing: subscribers pay"),
        Figure("bid_nav", bid, Unit.PRICE, "Dual pricing: leavers get"),
        Figure("cost_amount", day.cost, Unit.MONEY, "Cost of dealing"),
    ]
    levies = Table.of(
        "levies",
        "Or an anti-dilution levy, per unit",
        {"rule": Unit.TEXT, "entry": Unit.PRICE, "exit": Unit.PRICE},
        [(name, *levy) for name, levy in day.levies().items()],
    )
    if priced.factor < priced.wanted:
        caveats += Notice(
            "factor-capped",
            f"The cap holds the factor of {basis_points(priced.wanted)} down to {basis_points(priced.factor)}; those "
            "who stay bear the rest.",
        )
    caveats += f"Prices are per unit, from a gross NAV of {day.nav:g}."
    dealt = {"nav": day.nav, "units": day.units, "subscriptions": day.subscriptions, "redemptions": day.redemptions}
    parameters = dealt | given | {"threshold": rule.threshold, "max_factor": rule.max_factor, "penalty": priced.penalty}
    return Result(
        "swing", "Swing pricing", _answer(priced), figures, [levies], parameters, caveats, lambda: [View(levies)]
    )


def _on_a_fund(result: Result, case: Case, costs: SwingCosts) -> Result:
    """The result with the fund's factor at other sizes, and with what the case rests on."""
    own = float(f"{case.redemption:.12g}") or _CALIBRATION[0]  # so that 10% of the units is the row for 10%
    table = tiers_table(calibrate(costs, [*_CALIBRATION, own]))

    def exhibits() -> list[View | Chart]:
        wide = table.pivot("redemption", "scenario", "swing_factor", table.title)
        return [*result.exhibits(), View(wide), Chart(wide, "line", "factor")]

    notes = [
        f"The fund's factor is its cost {MANNER[costs.case.policy]}, over what the sale raises for investors; buying "
        "is costed like selling."
    ]
    if case.in_cash < 1:
        notes.append(f"The factor is for the {percent(case.in_cash)} of a redemption that is paid in cash.")
    return case_result(
        "swing",
        "Swing pricing",
        case,
        result.finding,
        result.figures,
        [*result.table_list, table],
        exhibits,
        parameters=result.parameters,
        provenance=Provenance.of(result.provenance, notes, costs.prices.provenance),
    )


def _answer(priced: PricedDay) -> str:
    day = priced.day
    if not day.net:
        return "Subscriptions and redemptions cancel out, so the price does not swing."
    direction = "subscriptions" if day.net > 0 else "redemptions"
    flow = f"Net {direction} of {percent(abs(day.net) / day.units)} of the units"
    dilution = f"costs every investor {basis_points(1 - day.diluted_nav / day.nav)}"
    if not priced.rule.applies(day):
        return f"{flow} are under the threshold, so the NAV stays at {day.nav:,.4f}, and the dealing {dilution}."
    return (
        f"{flow} swing the NAV by {basis_points(priced.factor)}, from {day.nav:,.4f} to {priced.swing_nav:,.4f}. "
        f"Without a swing, the dealing {dilution}."
    )
