"""A fund and the masters that it looks through. Each nets its own cash and margin, and has its own payments.

A fund's entries are its positions, then each account's margin gains if it can have any, then the remainder.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from lst_cli.core.arrays import Ints, Mask
from lst_cli.funds.calendars import Calendar
from lst_cli.models.columns import encode, stack
from lst_cli.models.fund import FundFile
from lst_cli.models.position import Positions
from lst_cli.pricing.pricer import is_tba

GAINS = "(margin gains)"  # the id of the entry that receives an account's gains


@dataclass(frozen=True, eq=False)
class Account:
    """The fund itself, or its share of one master. Money is in the fund's currency."""

    holder: str  # the id of the fund's own position that this came from; '' for the fund itself
    name: str
    terms: FundFile
    rows: Ints  # its own positions among the fund's entries
    net_assets: float  # less those of the masters that it looks through
    start: date | None  # from which its days are counted
    calendar: Calendar
    scale: float = 1.0  # on the amounts of its `payments`
    inner: int = 0  # how many of the accounts just before it are masters within it
    first_day: float = 1.0  # on which its cash first reaches its holder
    pace: float = 1.0  # `gate / interval`

    @property
    def is_fenced(self) -> bool:
        """Whether its dealing terms hold anything back."""
        return self.first_day > 1 or self.pace < 1

    def scaled(self, factor: float) -> "Account":
        """The account at that many times its size."""
        return replace(self, net_assets=self.net_assets * factor, scale=self.scale * factor)


def stake_in(masters: Sequence[Account], place: int) -> tuple[Ints, float]:
    """The entries and the net assets of one master, with those of the masters within it."""
    within = masters[place - masters[place].inner : place + 1]
    return np.concatenate([master.rows for master in within]), sum(master.net_assets for master in within)


def make_entries(positions: Positions, accounts: int = 1) -> tuple[Positions, int]:
    """The entries, and how many of them are for gains. Those are cash, and a scenario gives them their value."""
    if not _may_be_margined(positions).any():
        return positions.with_remainder(), 0
    cash = np.full(accounts, encode("asset_class", "cash"))
    gains = {"id": np.full(accounts, GAINS, object), "market_value": np.zeros(accounts), "asset_class": cash}
    joined = stack([positions, Positions(accounts, gains)])
    return Positions(joined.size, joined.data).with_remainder(), accounts


def _may_be_margined(positions: Positions) -> Mask:
    """At least all that a pricer may call margined. It is asked before there are entries to price."""
    if "underlying" not in positions and "margined" not in positions:
        return is_tba(positions)
    said = positions.margined
    usually = is_tba(positions) | (positions.is_class("derivative") & positions.has("underlying"))
    return np.where(np.isnan(said), usually, (said == 1) & ~positions.is_class("cash"))
