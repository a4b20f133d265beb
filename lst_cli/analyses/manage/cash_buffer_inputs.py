"""What a cash buffer is weighed against: a cost of selling and a law of redemptions, with what they rest on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lst_cli.analyses.shared.inputs import path_of, run_date
from lst_cli.core.arrays import TRADING_DAYS
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.policies import plan
from lst_cli.engine.statistics.distributions import Distribution
from lst_cli.engine.tools.cash_buffer import CostCurve, fund_costs, stylised_costs
from lst_cli.funds.stress.case import Case

_STYLISED = {"half_spread": 0.005, "volatility": 0.8, "impact": 0.4, "trading_limit": 0.1}  # the paper's case (c)
FUNDS_OWN = "fund"


@dataclass
class Grounds:
    """What the figures rest on, gathered along the way."""

    parameters: dict[str, Any]
    provenance: Provenance = field(default_factory=Provenance)


def stylised_curve(given: dict[str, float | None], approximate: bool, grounds: Grounds) -> tuple[CostCurve, float]:
    """The stylised cost of selling, and the assets' volatility."""
    values = _STYLISED | {key: value for key, value in given.items() if value is not None}
    spread, volatility, impact, limit = values.values()
    grounds.parameters |= values
    grounds.provenance += (
        f"Stylised costs: a half spread of {basis_points(spread)}, volatility of {percent(volatility)}, an impact "
        "coefficient "
        f"of {impact:g}, and {percent(limit)} of the fund sold a day. The defaults are the paper's stressed market."
    )
    return stylised_costs(spread, volatility, impact, limit, approximate), volatility


def fund_curve(case: Case, grounds: Grounds) -> tuple[CostCurve, float]:
    """A fund's own cost of selling pro rata, and its volatility."""
    from lst_cli.funds.stress.costing import costing
    from lst_cli.funds.stress.risk import equity_model, lacking_warning, stressed_volatility

    portfolio, prices, model = case.portfolio, costing(case), equity_model(case)
    prices.require(plan(portfolio, "pro-rata", portfolio.net_assets, 1))
    weights = portfolio.signed / portfolio.net_assets
    volatility = model.risk.of(weights) if model.risk else float((np.abs(weights) * stressed_volatility(case)).sum())
    basis = "" if model.risk else " (the weighted mean, for want of a correlation)"
    grounds.provenance += [
        f"Selling costs are the fund's own, pro rata. Its volatility is {percent(volatility)}{basis}.",
        prices.provenance,
    ]
    grounds.provenance += model.provenance.warnings if model.risk else lacking_warning(case, "volatility")
    if (stuck := 1 - case.coverage().ceiling) > 1e-9:
        message = (
            f"{percent(stuck)} of the fund can't be sold pro rata. That part has no cost to save, so a buffer's worth "
            "is understated."
        )
        grounds.provenance += Notice("outflow-not-met", message)
    grounds.provenance += model.provenance.inputs
    grounds.parameters |= {**prices.parameters, "volatility": volatility}
    return fund_costs(portfolio, prices.costs, lambda outflow: plan(portfolio, "pro-rata", outflow, 1)), volatility


def fitted_flows(case: Case | None, flows: object, options: Mapping[str, Any], grounds: Grounds) -> Distribution:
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
    grounds.provenance += [
        f"Redemptions are fitted to {history.record.path}, {history.period}, over windows of {horizon} (--horizon): "
        "one comes with "
        f"probability {percent(law.probability)}, with a mean of {percent(law.size)} and a deviation of "
        f"{percent(law.deviation)}. "
        f"A year has {TRADING_DAYS / horizon:.3g} such windows.",
        history.provenance,
    ]
    grounds.provenance += history.doubts(horizon, None)
    grounds.parameters |= {"flows": history.record.path, "horizon": horizon}
    return law
