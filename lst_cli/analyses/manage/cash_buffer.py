"""`lst cash-buffer`: how much cash pays for itself?"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Unpack

import numpy as np

from lst_cli.analyses.manage.cash_buffer_inputs import FUNDS_OWN, Grounds, fitted_flows, fund_curve, stylised_curve
from lst_cli.analyses.shared.inputs import open_case, refuse_unused
from lst_cli.analyses.shared.options import (
    CostOptions,
    File,
    FundLike,
    ScenarioOption,
    SkipOption,
    VolumeOption,
)
from lst_cli.analyses.shared.results import case_result
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.formatting import basis_points, percent
from lst_cli.engine.statistics.distributions import Distribution, PowerLaw
from lst_cli.engine.tools.cash_buffer import Buffer, Gain, Market
from lst_cli.models.scalars import Amount, Day, Numeric, Positive, PositiveShare, Share, SignedRate, Volatility
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

_PANEL = "The stylised model, without a fund"
_ETAS = (0.5, 1.0, 2.0, 3.0)
_PREMIUMS = (0.0025, 0.005, 0.01, 0.025)


class BufferOptions(CostOptions, total=False):
    """The shared options that bear on a fund's pro-rata costs."""

    scenario: ScenarioOption
    skip_least_liquid: SkipOption
    volume_multiplier: VolumeOption
    horizon: Annotated[Day | None, Option("Rows of --flows over which a redemption is measured. Default: 1.", "DAYS")]


@command
def cash_buffer(
    fund: Annotated[
        FundLike | None, Option("A fund whose own costs to use. Without one: the stylised model.", "FUND")
    ] = None,
    *,
    eta: Annotated[
        Annotated[float, Numeric(positive=True, high=1000)] | None,
        Option("Redemptions follow F(x) = x^eta, so eta/(eta+1) of the fund is expected to leave. Default: 1.", "X"),
    ] = None,
    flows: Annotated[
        File | bool | None,
        Option("Fit the redemptions to a history of flows; alone, to the fund's own.", "[FILE]", bare=FUNDS_OWN),
    ] = None,
    risk_premium: Annotated[SignedRate, Option("What the assets earn a year over cash.", "RATE")] = 0.01,
    risk_aversion: Annotated[Amount, Option("Aversion to tracking error.", "X")] = 0.0,
    cash_cost: Annotated[Share, Option("The cost of using cash.", "RATE")] = 0.0001,
    cash_return: Annotated[SignedRate, Option("The yearly return of cash.", "RATE")] = 0.0,
    cash_volatility: Annotated[Volatility, Option("Its volatility.", "RATE")] = 0.0,
    cash_correlation: Annotated[SignedRate, Option("Its correlation with the assets.", "X")] = 0.0,
    events_per_year: Annotated[Positive, Option("Redemptions to set against a year's premium.", "N")] = 1.0,
    approximate: Annotated[
        bool, Option("Use the paper's approximate gain, which is poor without a tight limit.")
    ] = False,
    buffer: Annotated[Share | None, Option("Show the effects of this buffer, not of the optimal one.", "RATE")] = None,
    half_spread: Annotated[Share | None, Option("Default: 50bp.", "RATE", panel=_PANEL)] = None,
    volatility: Annotated[Volatility | None, Option("Annual. Default: 80%.", "RATE", panel=_PANEL)] = None,
    impact: Annotated[Amount | None, Option("The impact coefficient. Default: 0.4.", "X", panel=_PANEL)] = None,
    trading_limit: Annotated[
        PositiveShare | None, Option("Share of the fund sold a day. Default: 10%.", "RATE", panel=_PANEL)
    ] = None,
    **options: Unpack[BufferOptions],
) -> Result:
    """How much cash pays for itself? The trading costs that a buffer saves, against the premium that it gives up.

    Example: lst cash-buffer --eta 2
    """
    stylised = {"half_spread": half_spread, "volatility": volatility, "impact": impact, "trading_limit": trading_limit}
    grounds = Grounds(
        {
            "risk_premium": risk_premium,
            "risk_aversion": risk_aversion,
            "cash_cost": cash_cost,
            "cash_return": cash_return,
        }
        | {"cash_volatility": cash_volatility, "cash_correlation": cash_correlation, "events_per_year": events_per_year}
        | {"approximate": approximate, "buffer": buffer}
    )
    case = None
    if fund is None:
        on_a_fund = {key: value for key, value in options.items() if key not in ("as_of", "horizon") or not flows}
        refuse_unused(on_a_fund, "needs a fund: name one")
        curve, asset_volatility = stylised_curve(stylised, approximate, grounds)
    else:
        refuse_unused(stylised, "is for the stylised model; a fund has its own costs")
        case = open_case(fund, {**options, "policy": ["pro-rata"], "redemption": 1.0}).without_other_outflows()
        curve, asset_volatility = fund_curve(case, grounds)
    law: Distribution = PowerLaw(eta or 1.0)
    if flows:
        refuse_unused({"eta": eta}, "can't go with --flows, which gives the redemptions")
        law = fitted_flows(case, flows, options, grounds)
    market = Market(risk_premium, asset_volatility, cash_return, cash_volatility, cash_correlation)
    model = Buffer(Gain(curve, law, cash_cost, approximate), market, risk_aversion, events_per_year)
    optimum, net_cost = model.optimum()
    chosen = optimum if buffer is None else buffer
    break_even = float(model.break_even_premium(np.zeros(1))[0])
    effects = market.with_buffer(chosen)
    figures = [
        Figure("optimal_buffer", optimum, Unit.SHARE),
        Figure("net_gain", -net_cost, Unit.BP),
        Figure("break_even_premium", break_even, Unit.SHARE),
        Figure("expected_redemption", law.mean, Unit.SHARE),
        Figure("buffer", chosen, Unit.SHARE, "With a buffer of"),
        Figure(
            "expected_gain", float(model.gain.at(np.array([chosen]))[0]), Unit.BP, "  trading cost saved, a redemption"
        ),
        Figure("net_cost", float(model.net_cost(np.array([chosen]))[0]), Unit.BP, "  net cost, a year"),
        *(
            Figure(
                key,
                value,
                Unit.RATIO if key == "beta" or "ratio" in key else Unit.SHARE,
                f"  {key.replace('_', ' ')}".replace("sharpe", "Sharpe"),
            )
            for key, value in effects.items()
        ),
    ]
    table, sensitivity = (
        _curve(model),
        _sensitivity(model, law, lambda other: Gain(curve, other, cash_cost, approximate)),
    )

    def exhibits() -> list[View | Chart]:
        wide = sensitivity.select("risk_premium", "optimal_buffer", "net_gain")
        if isinstance(law, PowerLaw):
            wide = sensitivity.pivot(
                "risk_premium", "eta", "optimal_buffer", "The optimal buffer swings with the premium, and with eta"
            )
        shown = table.select(rows=[0, 5, 10, 20, 30, 40, 50, 75, 100])
        return [
            View(wide),
            View(shown, of=len(table)),
            Chart(table.select("buffer", "net_cost"), "line", "net cost", 0.0),
        ]

    grounds.parameters["eta"] = law.eta if isinstance(law, PowerLaw) else None
    grounds.provenance += (
        f"Such redemptions a year, to set against its premium: {events_per_year:g} (--events-per-year)."
    )
    answer = _answer(law, optimum, net_cost, risk_premium, break_even, case is None)
    tables, parameters = [table, sensitivity], grounds.parameters
    if case is None:
        return Result("cash-buffer", "Cash buffer", answer, figures, tables, parameters, grounds.provenance, exhibits)
    parameters["redemption"] = None
    return case_result(
        "cash-buffer",
        "Cash buffer",
        case,
        answer,
        figures,
        tables,
        exhibits,
        parameters=parameters,
        provenance=grounds.provenance,
    )


def _curve(model: Buffer) -> Table:
    buffers = np.arange(101) / 100
    return Table(
        "curve",
        "By size of buffer",
        lambda: [
            Column("buffer", Unit.SHARE, buffers),
            Column("expected_gain", Unit.BP, model.gain.at(buffers)),
            Column("net_cost", Unit.BP, model.net_cost(buffers)),
            Column("break_even_premium", Unit.SHARE, model.break_even_premium(buffers)),
        ],
    )


def _sensitivity(model: Buffer, law: Distribution, gain_under: Callable[[Distribution], Gain]) -> Table:
    """The optimum at other premiums and, unless the redemptions are fitted, at other values of eta."""

    def rows() -> Iterator[tuple[float | None, float, float, float]]:
        own = law.eta if isinstance(law, PowerLaw) else None
        etas: list[float | None] = [*sorted({*_ETAS, own})] if own else [None]
        for eta in etas:
            gain = gain_under(PowerLaw(eta)) if eta and eta != own else model.gain
            for premium in sorted({*_PREMIUMS, model.market.premium}):
                best, cost = replace(model, gain=gain, market=replace(model.market, premium=premium)).optimum()
                yield eta, premium, best, -cost

    units = {"eta": Unit.NUMBER, "risk_premium": Unit.SHARE, "optimal_buffer": Unit.SHARE, "net_gain": Unit.BP}
    return Table.of("sensitivity", "The optimal buffer by premium", units, rows)


def _answer(
    law: Distribution, optimum: float, net_cost: float, premium: float, break_even: float, stylised: bool
) -> str:
    basis = (
        f"With eta = {law.eta:g}, which expects" if isinstance(law, PowerLaw) else "On the fitted flows, which expect"
    )
    verdict = (
        f"the best cash buffer is {percent(optimum)}: it gains {basis_points(-net_cost)} a year"
        if optimum
        else "no cash buffer pays"
    )
    return (
        f"{basis} {percent(law.mean)} of the fund to leave, {verdict} at a risk premium of {percent(premium)}. "
        f"Some buffer pays at any premium under {percent(break_even)}."
        + (" This is the stylised model, not your fund: name a fund to use its own costs." if stylised else "")
    )
