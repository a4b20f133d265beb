"""A cost model laid over a stress case, and what one sale costs under it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from lst_cli.core.arrays import TRADING_DAYS, Floats, Mask, divide
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, percent, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.engine.costs import Bill, Costs
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.tracking import Risk, tracking_risk
from lst_cli.funds.assembly.capacity import outstanding_values
from lst_cli.funds.filters import first_match
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.models.coefficients import CostModelFile
from lst_cli.readers.documents import CheckedFile, read_document
from lst_cli.readers.paths import bundled_or_own, resolve

_HOW_TO_SUPPLY = {
    "half_spread": "Give `half_spread` or `bid_ask_spread` in the holdings, the market data or an assumption",
    "volatility": "Give `volatility`, or a price history with --market-data",
    "dts": "Give `dts`, or use `--cost-model sqrl`",
    "outstanding": "Give the amount `outstanding`, or use `--cost-model sqrl`",
    "rule in the cost model": "Add a last rule without `where` to the model",
}


class MissingCostData(InputError):
    """A position is sold that can't be costed. A report leaves that section out; a command stops."""


@dataclass(frozen=True)
class Costing:
    """The costs of a case, and the positions for which a figure is lacking."""

    case: Case
    costs: Costs
    lacking: dict[str, Mask]
    name: str
    explicit_cost: float
    provenance: Provenance

    @property
    def parameters(self) -> dict[str, str | float]:
        """How a result records these costs."""
        return {"cost_model": self.name, "explicit_cost": self.explicit_cost}

    def require(self, sold: Floats) -> None:
        """Stop if any position that is sold lacks what its cost needs."""
        faults, advice = [], []
        for field, rows in self.lacking.items():
            if (missing := rows & (sold > 0)).any():
                names = self.case.fund.name_largest(self.case.weights * missing, most=3)
                faults.append(f"no {field} for {names}")
                advice.append(f"{_HOW_TO_SUPPLY[field]}.")
        if faults:
            raise MissingCostData(
                f"the sale can't be costed: {'; and '.join(faults)}",
                file=self.case.fund.file,
                hint=" ".join([*advice, "`--assumptions estimated` fills in spreads and volatilities by asset class."]),
            )

    def unit_cost(self, sale: Sale) -> float:
        """`Costs.unit_cost`, of a sale that has all the data that it needs."""
        self.require(sale.attainable)
        return self.costs.unit_cost(sale)

    def unit_cost_if_known(self, sale: Sale) -> float:
        """The same, but NaN where data is lacking: for a figure that only stands beside the answer."""
        try:
            return self.unit_cost(sale)
        except MissingCostData:
            return math.nan


def read_cost_model(fund: Fund, name: str | None) -> CheckedFile[CostModelFile]:
    """The model that a flag names, else the fund's."""
    path = resolve(name, Path(), fund.run_date) if name else fund.locate(fund.terms.cost_model)
    return read_document(bundled_or_own("costs", name or fund.terms.cost_model, path), CostModelFile)


def costing(case: Case) -> Costing:
    """Each position's coefficients, with its stressed spread, volatility and volume."""
    fund, portfolio = case.fund, case.portfolio
    file, explicit_cost = read_cost_model(fund, case.cost_terms.model), case.cost_terms.explicit_cost
    capacity = portfolio.capacity if case.uncapped_capacity is None else case.uncapped_capacity
    rules = file.content.rules
    chosen = first_match(fund.entries, rules)

    def by_rule(values: Sequence[float]) -> Floats:
        return np.asarray(np.array([*values, 0.0])[chosen])

    def by_rule_or_all(values: list[float]) -> Floats | float:
        return values[0] if len(set(values)) == 1 else np.array([*values, 1.0])[chosen]

    traded = ~portfolio.off_market & (portfolio.capacity > 0) & (portfolio.value > 0)
    by_dts = by_rule([rule.risk == "dts" for rule in rules]) > 0
    by_issue = by_rule([rule.against == "outstanding" for rule in rules]) > 0
    spread = by_rule([rule.spread for rule in rules]) * fund.entries.half_spread * case.shock("spread_multiplier")
    risk = np.where(by_dts, fund.entries.dts, fund.entries.volatility / math.sqrt(TRADING_DAYS))
    impact = by_rule([rule.impact for rule in rules]) * np.abs(risk) * case.shock("volatility_multiplier")
    issue = outstanding_values(fund.entries) * case.price_factor
    depth = np.where(by_issue, issue, capacity / fund.capacity.participation)
    costs = Costs(
        fee=np.where(traded, by_rule([rule.fee for rule in rules]) + (explicit_cost or 0.0), 0.0),
        spread=np.where(traded, np.nan_to_num(spread), 0.0),
        impact=np.where(traded & (depth > 0), np.nan_to_num(impact), 0.0),
        depth=np.where(traded & (depth > 0), depth, 1.0),
        exponent=by_rule_or_all([rule.exponent for rule in rules]),
        threshold=by_rule_or_all([rule.threshold or math.inf for rule in rules]),
        exponent_above=by_rule_or_all([rule.exponent_above or rule.exponent for rule in rules]),
    )
    gaps = (np.isnan(spread), np.isnan(risk) & ~by_dts, np.isnan(risk) & by_dts, ~(depth > 0), chosen < 0)
    name = file.content.name or file.source.path.stem
    sources = [file.content.source, *(rules[number].source for number in np.unique(chosen[traded]) if number >= 0)]
    fees = "its own fees" if costs.fee.any() else "no fees or taxes"
    if explicit_cost:
        fees = f"{basis_points(explicit_cost)} of explicit costs"
    cited = [f"Source: {source}" for source in sources if source]
    note = sentences(f"Costs follow the {name} model, with {fees}.", *cited)
    lacking = {field: rows & traded for field, rows in zip(_HOW_TO_SUPPLY, gaps)}
    return Costing(case, costs, lacking, name, explicit_cost or 0.0, Provenance.of(note, file.source.record))


def within_cost(case: Case) -> Case:
    """The case with each capacity lowered to the largest daily sale that costs no more than its `max_cost`."""
    prices, portfolio, most = costing(case), case.portfolio, case.cost_terms.max_cost or 0.0
    prices.require(portfolio.available)
    in_a_market = np.where(portfolio.off_market, 0, portfolio.capacity)
    kept = np.minimum(divide(prices.costs.largest_day(most), in_a_market, 1.0), 1.0)
    note = f"No position sells more in a day than it can at a cost of {basis_points(most)}."
    if too_dear := case.weight_of(kept == 0):
        note += f" For {percent(too_dear)} of net assets, the spread and fees alone leave no room, so it is not sold."
    return replace(
        case,
        portfolio=portfolio.with_volume(kept).skipping(case.skip),
        uncapped_capacity=portfolio.capacity,
        provenance=case.provenance + note + prices.provenance,
    )


@dataclass(frozen=True)
class SaleCost:
    """One sale, costed. Amounts are in money."""

    sale: Sale
    prices: Costing
    risk: Risk | None

    @cached_property
    def bill(self) -> Bill:
        """The cost for each position. It is an error if one that is sold lacks what its cost needs."""
        self.prices.require(self.sale.attainable)
        return self.prices.costs.of_sale(self.sale)

    @cached_property
    def value(self) -> float:
        """What is sold."""
        return float(self.sale.attainable.sum())

    @property
    def unsold(self) -> float:
        """What is planned, but illiquid."""
        return float((self.sale.amount - self.sale.attainable).sum())

    @property
    def total(self) -> float:
        """The whole cost."""
        return float(self.bill.total.sum())

    @property
    def tracking_risk(self) -> float:
        """The annual risk of the weights after the sale against those before it; NaN without a model."""
        return tracking_risk(self.risk, self.prices.case.portfolio, self.sale.attainable)

    def share(self, part: Floats) -> float:
        """A part of the bill as a share of the value sold."""
        return float(part.sum()) / self.value if self.value else math.nan
