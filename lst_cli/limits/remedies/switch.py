"""A money fund's remedy. Cash at the bank has a cap of its own, so what is sold goes into overnight public debt."""

from dataclasses import replace
from datetime import date

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.funds.fund import Fund
from lst_cli.funds.trading.booking import open_ledger
from lst_cli.funds.trading.ledger import Ledger
from lst_cli.funds.trading.orders import Proposal
from lst_cli.limits.judge import Verdict
from lst_cli.limits.regimes.money_funds import METRICS
from lst_cli.limits.regimes.money_funds.holdings import MoneyHoldings, holdings_of
from lst_cli.limits.remedies.remedy import Remedy
from lst_cli.limits.remedies.trades import own_entries
from lst_cli.models.columns import encode, text_array, to_date
from lst_cli.models.position import Positions
from lst_cli.result import Unit

_BILL = "OVERNIGHT-BILL"
_SPARE = 1e-4  # of the money moved, so that the search has a size that passes


class Switch(Remedy):
    """Move money out of what breaks each limit, the longest first. The size is money, spread over that whole list."""

    key, unit = "switch", Unit.MONEY

    @classmethod
    def suits(cls, fund: Fund) -> bool:
        return fund.terms.money_market is not None

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        matures = self.fund.calendar.date_of(np.ones(1), holdings_of(self.fund).start)
        self.matures: date = to_date(float(matures[0]))
        self.bill_id = _BILL
        while self.bill_id in self.fund.entries.id:
            self.bill_id += "+"
        bill = {"id": text_array([self.bill_id]), "asset_class": np.array([encode("asset_class", "sovereign")])}
        bill |= {"maturity": matures, "market_value": np.ones(1)}
        self._ledger = open_ledger(self.fund, Proposal(new=Positions(1, bill)))
        self._bill = self._ledger.widened.entries.id == self.bill_id
        holdings = holdings_of(self._ledger.widened)
        self._value = np.where(self._ledger.is_new, 0.0, holdings.value)
        can_go = np.where(holdings.repo | holdings.deposit, holdings.weekly, holdings.entries.weekly_tradable != 0)
        can_go &= holdings.bonds_and_cash & holdings.free_to_sell & own_entries(holdings.fund)
        self._free = self._value * holdings.unpledged * can_go
        self._moved = np.zeros(self._value.size)
        levels = {check.metric: check.breach for check in verdict.breaches if check.metric in METRICS}
        for metric in reversed(METRICS):  # the caps first, since they leave no choice
            self._mend(holdings, metric, levels.get(metric))
        self._moved = np.minimum(self._moved * (1 + _SPARE), self._free)
        self.end = float(self._moved.sum())
        if not self.end:
            self.obstacle = "nothing that can be sold is behind the breach"

    def _values_so_far(self) -> Floats:
        """Each entry's value once what is on the list has been moved."""
        return np.asarray(self._value - self._moved + self._bill * self._moved.sum())

    def _mend(self, holdings: MoneyHoldings, metric: str, level: float | None) -> None:
        """Add to the list what brings one figure to its level."""
        if level is None:
            return
        value = self._values_so_far()
        assets, figure = float(value.sum()), holdings.figure(metric, value)
        if metric in ("wam", "wal"):
            days = np.nan_to_num(holdings.reset if metric == "wam" else holdings.life)
            self._take(holdings, days - days[self._bill], (figure - level) * float(value @ holdings.bonds_and_cash))
        elif metric in ("daily", "weekly"):
            counts = holdings.daily if metric == "daily" else holdings.weekly | holdings.allowance
            self._take(holdings, ~counts * 1.0, (level - figure) * assets)
        else:
            places = holdings.issuers[1] if metric.startswith("one_") else np.zeros(value.size, int)
            capped = holdings.capped(metric)
            excess = np.bincount(places, value * capped) - level * assets
            for place in np.flatnonzero(excess > 0):
                self._take(holdings, capped * (places == place) * 1.0, excess[place])
        if metric == "weekly":  # once the allowance is full, what is in it can make room too
            value = self._values_so_far()
            self._take(holdings, holdings.allowance * 1.0, (level - holdings.figure(metric, value)) * assets)

    def _take(self, holdings: MoneyHoldings, gain: Floats, needed: float) -> None:
        """Move enough to gain what is needed: first what gains most for each unit of money, then the longest."""
        rows = np.flatnonzero(gain > 0)
        rows = rows[np.lexsort((-holdings.life[rows], -gain[rows]))]
        most = (self._free - self._moved)[rows] * gain[rows]
        self._moved[rows] += np.clip(needed - (np.cumsum(most) - most), 0.0, most) / gain[rows]

    def ledger(self, size: float) -> Ledger:
        """The trades of that size."""
        return replace(self._ledger, traded=size * (self._bill - self._moved / self.end))

    def changed(self, size: float) -> Fund:
        return self.ledger(size).after()
