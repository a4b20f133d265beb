"""One day's redemption crossed with market events (ours): the gap in the price, the triggers, and the SEC's fee."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, at_least, filled
from lst_cli.core.provenance import Provenance
from lst_cli.funds.stress.case import CostTerms
from lst_cli.funds.stress.costing import costing
from lst_cli.funds.stress.stressing import stress
from lst_cli.limits.regimes.money_funds.holdings import MoneyHoldings
from lst_cli.limits.regimes.money_funds.rules import MAIN_FIGURES, YEAR

_EU_MUST_ACT, _EU_BOARD, _EU_HEAVY_DAY = 0.1, 0.3, 0.1  # two weekly shares, and a day's redemptions over assets
_US_WEEKLY, _US_DAILY = 0.25, 0.125  # under which the board is told
_FEE_FROM, _LEAST_FEE, _DEFAULT_FEE = 0.05, 0.0001, 0.01


class Events(NamedTuple):
    """The sizes of the market events."""

    rate_shock: float
    spread_shock: float
    default_loss: float


USUAL_EVENTS = Events(0.01, 0.01, 0.45)
USUAL_REDEMPTIONS = (0.0, 0.1, 0.25, 0.4)


class StressRow(NamedTuple):
    """The fund after one redemption, under one event."""

    redemption: float
    event: str
    wam: float
    wal: float
    daily: float
    weekly: float
    deviation: float
    outside_band: bool
    trigger: str | None
    fee: float | None


class MoneyStress:
    """The stress of one fund. `provenance` grows with what its fees rest on."""

    def __init__(self, holdings: MoneyHoldings, sizes: Events, cost_terms: CostTerms) -> None:
        self.holdings, self._cost_terms, self.provenance = holdings, cost_terms, Provenance()
        value = holdings.value
        municipal = holdings.bond & holdings.entries.says("segment", "municipal")
        credit_paper = holdings.corporate | holdings.securitized | municipal
        self.defaulted = holdings.largest_issuers(value, credit_paper)
        rates = value * sizes.rate_shock * filled(holdings.reset, 0.0) / YEAR
        spreads = value * credit_paper * sizes.spread_shock * filled(holdings.life, 0.0) / YEAR
        self.losses = {
            "none": np.zeros(value.size),
            "rates": rates,
            "spreads": spreads,
            "rates-and-spreads": rates + spreads,
            "default": value * self.defaulted * sizes.default_loss,
        }

    def rows(self, redemptions: Sequence[float]) -> Iterator[StressRow]:
        """Each event at each redemption that bonds and cash can cover."""
        holdings = self.holdings
        for redemption in redemptions:
            left = self._after_paying(redemption * holdings.fund.net_assets)
            if left is None:
                continue
            wam, wal, daily, weekly = (holdings.figure(metric, left) for metric in MAIN_FIGURES)
            trigger, fee = self._trigger(redemption, daily, weekly), self._fee(redemption)
            for event, loss in self.losses.items():
                deviation = self._deviation(float(loss.sum()), redemption)
                outside = holdings.is_outside_band(deviation)
                yield StressRow(redemption, event, wam, wal, daily, weekly, deviation, outside, trigger, fee)

    def _after_paying(self, owed: float) -> Floats | None:
        """The values left once daily positions have paid, then weekly ones, then the rest; None if they fall short."""
        holdings = self.holdings
        free, left = holdings.value * holdings.unpledged, holdings.value.copy()
        if not at_least(float(free @ holdings.bonds_and_cash), owed):
            return None
        for payers in (holdings.daily, holdings.weekly & ~holdings.daily, holdings.bonds_and_cash & ~holdings.weekly):
            available = float(free @ payers)
            if available > 0:
                left -= free * payers * min(owed / available, 1.0)
                owed = max(owed - available, 0.0)
        return left

    def _deviation(self, loss: float, redemption: float) -> float:
        """Leavers who are paid at par leave their part of the gap to those who stay."""
        holdings = self.holdings
        gap = holdings.terms.shadow_price * (1 - loss / holdings.fund.net_assets) - 1
        at_market = holdings.band is None or (holdings.terms.type == "lvnav" and holdings.is_outside_band(gap))
        return gap if at_market else gap / (1 - redemption)

    def _trigger(self, redemption: float, daily: float, weekly: float) -> str | None:
        holdings = self.holdings
        if holdings.terms.is_us:
            lacks_daily = holdings.terms.type != "us-tax-exempt" and not at_least(daily, _US_DAILY)
            return "tell-board" if lacks_daily or not at_least(weekly, _US_WEEKLY) else None
        if not holdings.type.is_stable:
            return None
        if not at_least(weekly, _EU_MUST_ACT):
            return "must-act"
        is_heavy = not at_least(_EU_HEAVY_DAY * float(holdings.value.sum()), redemption * holdings.fund.net_assets)
        return "board-decides" if is_heavy and not at_least(weekly, _EU_BOARD) else None

    def _fee(self, redemption: float) -> float | None:
        """The mandatory fee of an institutional prime or tax-exempt fund; None in the EU, which sets none."""
        holdings = self.holdings
        if not holdings.terms.is_us:
            return None
        if holdings.band is not None or at_least(_FEE_FROM, redemption):
            return 0.0
        case = stress(holdings.fund, redemption=redemption, policy="pro-rata", cost_terms=self._cost_terms)
        case = case.without_other_outflows()
        sale, prices = case.sale(), costing(case)
        uncosted = np.logical_or.reduce([*prices.lacking.values(), sale.attainable == 0])
        if (holdings.bond & (sale.amount > 0) & uncosted).any():
            self.provenance += "Some bonds lack a spread, a volatility or a volume, so the fee is the rule's default."
            return _DEFAULT_FEE
        self.provenance += prices.provenance
        bill = prices.costs.of_sale(sale)
        fee = float((bill.total - bill.impact * holdings.weekly).sum()) / (redemption * holdings.fund.net_assets)
        return fee if at_least(fee, _LEAST_FEE) else 0.0
