"""What a cash buffer is weighed against: a cost of selling and a law of redemptions, with what they rest on."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lst_cli.commands.shared.inputs import path_of, run_date
from lst_cli.core.arrays import TRADING_DAYS, at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, count, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.measures.coverage import Coverage
from lst_cli.engine.policies import trades
from lst_cli.engine.statistics.distributions import Distribution, PowerDistribution
from lst_cli.engine.tools.cash_buffer import CostCurve, fund_costs, stylised_costs
from lst_cli.funds.stress.case import Case

_STYLISED = {"half_spread": 0.005, "volatility": 0.8, "impact": 0.4, "trading_limit": 0.1}  # the paper's case (c)
FUNDS_OWN = "fund"


class Assets(NamedTuple):
    """What the fund holds besides the buffer: the cost of selling it, and its yearly volatility."""

    curve: CostCurve
    volatility: float
    parameters: dict[str, Any]
    provenance: Provenance


class RedemptionLaw(NamedTuple):
    """The distribution of a redemption's size."""

    distribution: Distribution
    parameters: dict[str, Any]
    provenance: Provenance


def stylised_assets(given: dict[str, float | None], approximate: bool) -> Assets:
    """The paper's model of costs, with its stressed market in place of what is not given."""
    values = _STYLISED | {key: value for key, value in given.items() if value is not None}
    spread, volatility, impact, limit = values.values()
    note = (
        f"Stylised costs: a half spread of {basis_points(spread)}, volatility of {percent(volatility)}, an impact "
        f"coefficient of {impact:g}, and {percent(limit)} of the fund sold a day. The defaults are the paper's "
        "stressed market."
    )
    curve = stylised_costs(spread, volatility, impact, limit, approximate)
    return Assets(curve, volatility, values, Provenance.of(note))


def funds_assets(case: Case) -> Assets:
    """A fund's own cost of selling pro rata for redemptions alone, and its own volatility."""
    from lst_cli.funds.stress.costing import costing
    from lst_cli.funds.stress.risk import equity_model, lacking_warning, stressed_volatility

    portfolio = case.portfolio
    prices = costing(case)
    model = equity_model(case)
    prices.require(trades(portfolio, "pro-rata", portfolio.net_assets, case.horizon))
    weights = portfolio.signed / portfolio.net_assets
    volatility = model.risk.of(weights) if model.risk else float((np.abs(weights) * stressed_volatility(case)).sum())
    basis = "" if model.risk else " (the weighted mean, for want of a correlation)"
    provenance = Provenance.of(
        f"Selling costs are the fund's own, pro rata. Its volatility is {percent(volatility)}{basis}.",
        prices.provenance,
        model.provenance.warnings if model.risk else lacking_warning(case, "volatility"),
        model.provenance.inputs,
    )
    sellable = Coverage(portfolio, "pro-rata", portfolio.net_assets, 1).ceiling
    if not at_least(sellable, 1):
        message = (
            f"{percent(1 - sellable)} of the fund can't be sold pro rata. That part has no cost to save, so a buffer's "
            "worth is understated."
        )
        provenance += Notice("outflow-not-met", message)
    if case.in_cash < 1:
        provenance += "Every redemption is taken as paid in cash, though the fund's terms pay part of it in kind."
    curve = fund_costs(portfolio, prices.costs, case.horizon)
    return Assets(curve, volatility, {**prices.parameters, "volatility": volatility, "redemption": None}, provenance)


def power_law(eta: float) -> RedemptionLaw:
    """The paper's `F(x) = x^η`."""
    return RedemptionLaw(PowerDistribution(eta), {"eta": eta}, Provenance())


def fitted_law(case: Case | None, flows: object, options: Mapping[str, Any]) -> RedemptionLaw:
    """The redemptions fitted to a file of flows, or to the fund's own."""
    from lst_cli.engine.statistics.flows import fit
    from lst_cli.funds.liabilities import flows_of, read_flows

    if flows not in (True, FUNDS_OWN):
        history = read_flows(path_of(flows, options), None, None, run_date(options))
    elif case:
        history = flows_of(case.fund)
    else:
        raise InputError("needs a file of flows, or a fund that names one", field="--flows")
    horizon = options.get("horizon") or 1
    law = fit(history.windows(horizon))
    if law is None:
        raise InputError("has too few redemptions of different sizes to fit a distribution", file=history.record.path)
    note = (
        f"Redemptions are fitted to {history.record.path}, {history.period}, over windows of "
        f"{count(horizon, 'day')}: "
        f"one comes with probability {percent(law.probability)}, with a mean of {percent(law.size)} and a deviation of "
        f"{percent(law.deviation)}. A year has {TRADING_DAYS / horizon:.3g} such windows."
    )
    parameters = {"flows": history.record.path, "horizon": horizon, "eta": None}
    return RedemptionLaw(law, parameters, Provenance.of(note, history.provenance, history.doubts(horizon, None)))
