"""A matrix of cash conversion factors, laid over a stress case."""

import math
from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, at_least, filled
from lst_cli.engine.measures.hqla import herfindahl, liquid_share, risk_sensitive_factors, specific_risk, usable_factors
from lst_cli.funds.filters import first_match
from lst_cli.funds.stress.case import Case
from lst_cli.models.coefficients import MatrixFile


@dataclass(frozen=True)
class LiquidAssets:
    """What a matrix makes of a case. Shares are of net assets."""

    case: Case
    matrix: MatrixFile
    rule: Ints  # for each entry, the first rule that it passes; -1 if none
    concentration: float  # H
    specific: float  # SF

    @property
    def unmatched(self) -> Mask:
        """The long positions that pass no rule, and so count as 0."""
        return np.asarray((self.rule < 0) & (self.case.portfolio.value > 0))

    @property
    def unrated_weight(self) -> float:
        """The share of net assets in bonds without a rating, which count as the worst."""
        entries = self.case.fund.entries
        return self.case.weight_of(entries.is_bond & entries.is_unrated)

    @property
    def by_day(self) -> bool:
        """Whether any of the matrix's factors depends on the horizon."""
        return any(rule.ccf is None for rule in self.matrix.rules)

    def factors(self, day: int) -> Floats:
        """Each position's factor at a horizon, on the part of it that can be used by then."""
        speed, loss, drawdown = map(self._parameter, ("selling_speed", "loss_intensity", "max_drawdown"))
        sensitive = risk_sensitive_factors(day, speed, loss, drawdown, self.specific, self.matrix.conservative)
        factors = filled(filled(self._parameter("ccf"), sensitive), 0.0)
        portfolio, fund = self.case.portfolio, self.case.fund
        restricted = (fund.entries.restricted == 1) & ~fund.entries.has("sellable")
        factors = factors * ~(restricted | fund.halted)
        return usable_factors(portfolio, factors, fund.entries.is_class("cash") & ~portfolio.cash, day)

    def share(self, day: int) -> float:
        """The liquid share at a horizon."""
        return liquid_share(self.case.portfolio, self.factors(day))

    @property
    def needed(self) -> float:
        """`N / TNA`."""
        return self.case.outflow / self.case.portfolio.net_assets

    def rcr(self, day: int) -> float:
        """The liquid share at a horizon over what is needed; infinite if nothing is due in cash."""
        return self.share(day) / self.needed if self.needed else math.inf

    @property
    def shortfall(self) -> float:
        """By how much the liquid share at the case's horizon is under what is needed."""
        liquid = self.share(self.case.horizon)
        return 0.0 if at_least(liquid, self.needed) else self.needed - liquid

    def _parameter(self, name: str) -> Floats:
        return np.asarray(np.array([*(getattr(rule, name) for rule in self.matrix.rules), None], float)[self.rule])


def liquid_assets(case: Case, matrix: MatrixFile) -> LiquidAssets:
    """Match each position to its rule, and measure the fund's size and concentration."""
    portfolio, entries = case.portfolio, case.fund.entries
    concentration = herfindahl(portfolio.value[~entries.is_class("cash") & ~entries.is_remainder])
    specific = 0.0
    if risk := matrix.specific_risk:
        threshold = risk.size_threshold * case.fund.money.rate(risk.currency, "the matrix's size threshold is")
        specific = specific_risk(
            size_ratio=portfolio.net_assets / threshold,
            concentration_ratio=concentration / risk.concentration_threshold,
            size_slope=risk.size_coefficient,
            concentration_slope=risk.concentration_coefficient,
            cap=risk.cap,
        )
    return LiquidAssets(case, matrix, first_match(entries, matrix.rules), concentration, specific)
