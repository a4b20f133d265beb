"""A fund and the masters that it looks through. Each nets its own cash and margin, and has its own payments."""

from dataclasses import dataclass, replace
from datetime import date

from lst_cli.core.arrays import Ints
from lst_cli.models.fund import FundFile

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
