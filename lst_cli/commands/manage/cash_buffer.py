"""`lst cash-buffer`: how much cash pays for itself?"""

from typing import Annotated, Any, Unpack

import numpy as np

from lst_cli.commands.manage.cash_buffer_inputs import FUNDS_OWN, fitted_law, funds_assets, power_law, stylised_assets
from lst_cli.commands.shared.inputs import open_case, refuse_unused
from lst_cli.commands.shared.options import File, FundLike, SliceOptions
from lst_cli.commands.shared.results import case_result
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.formatting import basis_points, percent
from lst_cli.core.provenance import Provenance
from lst_cli.engine.statistics.distributions import PowerDistribution
from lst_cli.engine.tools.cash_buffer import Appraisal, Buffer, Gain, Returns
from lst_cli.funds.stress.case import Case
from lst_cli.models.scalars import Amount, Day, Numeric, Positive, PositiveShare, Share, SignedRate, Volatility
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

_PANEL = "The stylised model, without a fund"


class BufferOptions(SliceOptions, total=False):
    """Those of a pro-rata sale, and a horizon that is about the flows."""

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
    case = None
    if fund is None:
        on_a_fund = {key: value for key, value in options.items() if key not in ("as_of", "horizon") or not flows}
        refuse_unused(on_a_fund, "needs a fund: name one")
    else:
        refuse_unused(stylised, "is for the stylised model; a fund has its own costs")
        case = open_case(fund, {**options, "policy": ["pro-rata"], "redemption": 1.0})
    if flows:
        refuse_unused({"eta": eta}, "can't go with --flows, which gives the redemptions")
    assets = funds_assets(case.without_other_outflows()) if case else stylised_assets(stylised, approximate)
    law = fitted_law(case, flows, options) if flows else power_law(eta or 1.0)
    returns = Returns(risk_premium, assets.volatility, cash_return, cash_volatility, cash_correlation)
    cap = case.redemption if case and case.redemption < 1 else None  # what the fund lets out when all ask to leave
    gain = Gain(assets.curve, law.distribution, cash_cost, approximate, cap)
    model = Buffer(gain, returns, risk_aversion, events_per_year)
    parameters = {"risk_premium": risk_premium, "risk_aversion": risk_aversion, "cash_cost": cash_cost}
    parameters |= {"cash_return": cash_return, "cash_volatility": cash_volatility, "cash_correlation": cash_correlation}
    parameters |= {"events_per_year": events_per_year, "approximate": approximate}
    note = f"Such redemptions a year, to set against its premium: {events_per_year:g}."
    return _result(
        model,
        model.appraise(buffer),
        case,
        {**parameters, "buffer": buffer, **assets.parameters, **law.parameters},
        Provenance.of(assets.provenance, law.provenance, note),
    )


def _result(
    model: Buffer, appraisal: Appraisal, case: Case | None, parameters: dict[str, Any], provenance: Provenance
) -> Result:
    units = {"eta": Unit.NUMBER, "risk_premium": Unit.SHARE, "optimal_buffer": Unit.SHARE, "net_gain": Unit.BP}
    curve = _curve(model)
    sensitivity = Table.of("sensitivity", "The optimal buffer by premium", units, model.sensitivity)

    def exhibits() -> list[View | Chart]:
        wide = sensitivity.select("risk_premium", "optimal_buffer", "net_gain")
        if isinstance(model.gain.law, PowerDistribution):
            title = "The optimal buffer swings with the premium, and with eta"
            wide = sensitivity.pivot("risk_premium", "eta", "optimal_buffer", title)
        shown = curve.select(rows=[0, 5, 10, 20, 30, 40, 50, 75, 100])
        chart = Chart(curve.select("buffer", "net_cost"), "line", "net cost", 0.0)
        return [View(wide), View(shown, of=len(curve)), chart]

    answer = _answer(model, appraisal)
    figures = _figures(model, appraisal)
    tables = [curve, sensitivity]
    if case is None:
        answer += " This is the stylised model, not your fund: name a fund to use its own costs."
        return Result("cash-buffer", "Cash buffer", answer, figures, tables, parameters, provenance, exhibits)
    return case_result(
        "cash-buffer",
        "Cash buffer",
        case,
        answer,
        figures,
        tables,
        exhibits,
        parameters=parameters,
        provenance=provenance,
    )


def _figures(model: Buffer, appraisal: Appraisal) -> list[Figure]:
    effects = appraisal.effects
    return [
        Figure("optimal_buffer", appraisal.optimum, Unit.SHARE),
        Figure("net_gain", appraisal.net_gain, Unit.BP),
        Figure("break_even_premium", appraisal.break_even_premium, Unit.SHARE),
        Figure("expected_redemption", model.gain.let_out.mean, Unit.SHARE),
        Figure("buffer", appraisal.buffer, Unit.SHARE, "With a buffer of"),
        Figure("expected_gain", appraisal.expected_gain, Unit.BP, "  trading cost saved, a redemption"),
        Figure("net_cost", appraisal.net_cost, Unit.BP, "  net cost, a year"),
        Figure("expected_return", effects["expected_return"], Unit.SHARE, "  expected return"),
        Figure("volatility", effects["volatility"], Unit.SHARE, "  volatility"),
        Figure("tracking_error", effects["tracking_error"], Unit.SHARE, "  tracking error"),
        Figure("beta", effects["beta"], Unit.RATIO, "  beta"),
        Figure("sharpe_ratio", effects["sharpe_ratio"], Unit.RATIO, "  Sharpe ratio"),
        Figure("information_ratio", effects["information_ratio"], Unit.RATIO, "  information ratio"),
    ]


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


def _answer(model: Buffer, appraisal: Appraisal) -> str:
    law = model.gain.law
    basis = "On the fitted flows, which expect"
    if isinstance(law, PowerDistribution):
        basis = f"With eta = {law.eta:g}, which expects"
    verdict = "no cash buffer pays"
    if appraisal.optimum:
        gain = basis_points(appraisal.net_gain)
        verdict = f"the best cash buffer is {percent(appraisal.optimum)}: it gains {gain} a year"
    return (
        f"{basis} {percent(model.gain.let_out.mean)} of the fund to leave, {verdict} at a risk premium of "
        f"{percent(model.returns.premium)}. "
        f"Some buffer pays at any premium under {percent(appraisal.break_even_premium)}."
    )
