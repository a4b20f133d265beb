"""A loaded fund: valued positions with their capacities, and everything that went into them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, filled, largest
from lst_cli.core.errors import Notice
from lst_cli.core.formatting import listing, percent
from lst_cli.engine.portfolio import Portfolio, build_portfolio
from lst_cli.funds.build.capacity import Capacity
from lst_cli.funds.build.matching import Match
from lst_cli.funds.build.valuation import Money
from lst_cli.models.columns import Columns, Texts
from lst_cli.models.fund import FundFile, Tools
from lst_cli.readers.source import InputFile, resolve
from lst_cli.readers.tables.table import ReadTable

T = TypeVar("T")
REMAINDER = "(remainder)"


@dataclass(frozen=True, eq=False, repr=False)
class Fund:
    """What `load_fund` returns. Public: `name`, `currency`, `as_of`, `net_assets` and `warnings`."""

    name: str
    as_of: date | None
    net_assets: float
    money: Money
    terms: FundFile
    path: Path
    run_date: date
    positions: Columns
    capacity: Capacity
    tables: list[ReadTable]  # what was read; a position's `table` is its place here
    matches: list[Match]
    market_dates: list[date | None]
    inputs: list[InputFile]
    warnings: list[Notice]
    notes: list[str]
    options: dict[str, Any] = field(default_factory=dict)  # what it was loaded with
    _memo: dict[Hashable, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Fund {self.name!r}: {self.positions.size:,} positions, {self.currency} {self.net_assets:,.0f}>"

    @property
    def currency(self) -> str:
        """The currency of all its amounts."""
        return self.money.currency

    @property
    def tools(self) -> Tools:
        """Its settings for liquidity management tools."""
        return self.terms.tools or Tools()

    def once(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Something that is worked out from the fund when first needed, and then serves every scenario."""
        if key not in self._memo:
            self._memo[key] = work_out()
        return cast(T, self._memo[key])

    def locate(self, file: str) -> Path:
        """A file that the fund file names."""
        return resolve(file, self.path.parent, self.run_date)

    @cached_property
    def ids(self) -> Texts:
        """The positions' ids, then the remainder's."""
        return np.append(self.positions.texts("id"), REMAINDER)

    def padded(self, field: str, blank: float = np.nan) -> Floats:
        """A column in the shape of a portfolio's: with a last entry for the remainder."""
        return self.once((field, blank), lambda: filled(np.append(self.positions.numbers(field), np.nan), blank))

    def in_class(self, *names: str) -> Mask:
        """The entries of a portfolio that are in any of these asset classes."""
        return self.once(names, lambda: np.append(self.positions.is_class(*names), False))

    @cached_property
    def portfolio(self) -> Portfolio:
        """The fund without any stress."""
        return build_portfolio(
            value=self.padded("market_value", 0.0),
            capacity=np.append(self.capacity.daily, 0.0),
            sellable=self.padded("sellable", 1.0),
            settlement=self.padded("settlement_days", 0.0),
            cash=self.in_class("cash"),
            net_assets=self.net_assets,
        )

    @cached_property
    def no_data(self) -> Mask:
        """The entries of a portfolio that have no capacity for want of data."""
        return np.append(self.capacity.no_data, True)

    @cached_property
    def assumed(self) -> Mask:
        """The entries of a portfolio whose capacity rests on an assumption."""
        return np.append(self.capacity.assumed, False)

    def label(self, row: int) -> str:
        """A position for a reader: its id, with its name if the id is only a code."""
        name = self.positions.data["name"][row] if "name" in self.positions and row < self.positions.size else ""
        own: str = self.ids[row]
        return f"{own} {name[:30].strip()}" if name and len(own) >= 7 and not own.startswith(name) else own

    def name_largest(self, weights: Floats, most: int = 5) -> str:
        """The positions with the largest of these shares of net assets, for a warning."""
        rows: Ints = largest(weights, most)
        return listing([f"{self.label(row)} ({percent(weights[row])})" for row in rows], int((weights > 0).sum()), most)

    def sources(self) -> list[str]:
        """The file and line of each position."""
        files = [table.file for table in self.tables]
        places = zip(
            self.positions.data["table"].astype(int).tolist(), self.positions.data["line"].astype(int).tolist()
        )
        return [f"{files[table]}:{line}" for table, line in places]
