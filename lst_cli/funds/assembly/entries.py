"""A fund's entries: its positions, then each account's margin gains if it can have any, then the remainder."""

import numpy as np

from lst_cli.funds.accounts import GAINS
from lst_cli.funds.assembly.maturities import is_tba
from lst_cli.funds.cash_terms import may_be_margined
from lst_cli.models.columns import encode, stack
from lst_cli.models.position import Positions


def make_entries(positions: Positions, accounts: int = 1) -> tuple[Positions, int]:
    """The entries, and how many of them are for gains. Those are cash, and a scenario gives them their value."""
    if not may_be_margined(positions, is_tba(positions)).any():
        return positions.with_remainder(), 0
    cash = np.full(accounts, encode("asset_class", "cash"))
    gains = {"id": np.full(accounts, GAINS, object), "market_value": np.zeros(accounts), "asset_class": cash}
    joined = stack([positions, Positions(accounts, gains)])
    return Positions(joined.size, joined.data).with_remainder(), accounts
