"""The cash that a fund's trades are paid from and into (ours)."""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, filled
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import encode, text_array
from lst_cli.models.position import Positions

NEW_ACCOUNT = "(cash for trades)"


@dataclass(frozen=True, eq=False)
class Balances:
    """A fund's own cash at hand, in the order in which it is spent: the soonest available, own currency first."""

    size: int  # of the fund's entries
    rows: Ints
    free: Floats  # of each, in money; an overdraft is negative
    main: int  # the entry that takes proceeds, and any overdraft

    @classmethod
    def of(cls, fund: Fund, held: Floats) -> "Balances":
        """The balances of a fund that holds these values, and has a plain account or `new_account`."""
        entries, rows = fund.entries, np.flatnonzero(is_balance(fund))
        rows = rows[np.lexsort((-held[rows], _is_foreign(fund)[rows], filled(entries.settlement_days[rows], 0.0)))]
        plain = is_plain_account(fund)[rows] | (entries.id[rows] == NEW_ACCOUNT)
        free = np.where(held > 0, free_values(entries, held), held)
        return cls(entries.size, rows, free[rows], int(rows[plain][0]))

    @property
    def usable(self) -> float:
        """The cash that is free, less any overdraft."""
        return float(self.free.sum())

    def paying(self, amount: float) -> Floats:
        """What each entry pays of an amount. A negative amount is received."""
        paid, free = np.zeros(self.size), np.maximum(self.free, 0)
        paid[self.rows] = np.clip(amount - (np.cumsum(free) - free), 0, free)
        paid[self.main] += amount - paid.sum()
        return paid


def free_values(entries: Positions, held: Floats) -> Floats:
    """The part of each long value that can be sold or spent."""
    return np.asarray(np.maximum(held, 0) * _free_share(entries))


def is_balance(fund: Fund) -> Mask:
    """The fund's own cash at hand and overdrafts: no deposit, no loan, and nothing of a fund that it looks through."""
    own = np.zeros(fund.entries.size, bool)
    own[fund.accounts[-1].rows] = True
    return np.asarray(fund.portfolio.cash & own)


def is_plain_account(fund: Fund) -> Mask:
    """The balances in the fund's own currency that are wholly free."""
    entries = fund.entries
    return np.asarray(is_balance(fund) & ~_is_foreign(fund) & (_free_share(entries) == 1) & ~entries.has("maturity"))


def pays_for_trades(fund: Fund) -> Mask:
    """The plain accounts that are soonest at hand. Money that moves to or from any other balance is a trade."""
    plain, days = is_plain_account(fund), filled(fund.entries.settlement_days, 0.0)
    return np.asarray(plain & (days == days[plain].min(initial=np.inf)))


def new_account(value: float = 0.0) -> Positions:
    """A position of cash, for a fund that has no plain account."""
    name, kind = text_array([NEW_ACCOUNT]), np.array([encode("asset_class", "cash")])
    return Positions(1, {"id": name, "key": name, "asset_class": kind, "market_value": np.array([value])})


def _free_share(entries: Positions) -> Floats:
    return np.asarray(np.minimum(filled(entries.sellable, 1.0), 1 - filled(entries.pledged, 0.0)))


def _is_foreign(fund: Fund) -> Mask:
    return np.asarray(fund.entries.has("currency") & (fund.entries.currency != fund.currency))
