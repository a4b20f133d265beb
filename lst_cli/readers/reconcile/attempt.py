"""One reading of one sheet of holdings, and how well it agrees with the file's own figures."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.errors import InputError
from lst_cli.models.columns import map_distinct
from lst_cli.readers.reconcile.annexes import drop_annexes
from lst_cli.readers.reconcile.figures import (
    AGREES_WITHIN,
    UNINVESTED,
    agree,
    misplaced,
    settle_weights,
    total_agrees,
    weight_sum,
)
from lst_cli.readers.reconcile.funds import choose_date, choose_fund
from lst_cli.readers.reconcile.levels import choose_level, drop_all_accounts, drop_lots
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.repeats import drop_copies, drop_repeated_tables
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.table import ReadTable


@dataclass(frozen=True)
class Wanted:
    """Which rows of a file the user asks for."""

    fund: str | None
    as_of: date | None


@dataclass
class Attempt:
    """One reading of one sheet: its table, or why it was refused."""

    layout: Layout
    table: ReadTable | None = None
    error: InputError | None = None
    scaled_by_title: bool = False
    uninvested: Mask | None = None  # the rows whose class label says that they may go without a weight

    @cached_property
    def share(self) -> float | None:
        """The share of the fund that its rows are, by their weights: exactly 1 if they agree. None without weights."""
        if self.table is None or "weight" not in self.table.rows:
            return None
        rows = self.table.rows
        weights = weight_sum(self.table, rows.numbers("market_value"), self.uninvested)
        return 1.0 if weights.agrees else weights.found

    @cached_property
    def fits(self) -> bool | None:
        """Whether it agrees with all that the file states; None if that is nothing."""
        table = self.table
        if table is None:
            return False
        rows, verdicts = table.rows, [total_agrees(total, table.totals) for total in table.totals]
        if self.share is not None:
            off = misplaced(rows.numbers("weight"), rows.numbers("market_value"), table.weight_step)
            verdicts += [self.share == 1, off <= AGREES_WITHIN]
        if table.net_assets and "market_value" in rows:
            verdicts.append(agree(table.net_assets, float(np.nansum(rows.numbers("market_value")))))
        return all(verdicts) if verdicts else None


def attempt_reading(layout: Layout, request: TableRequest, wanted: Wanted) -> Attempt:
    """Read a sheet with these options: look for levels and funds first, then for annexes, then for totals."""
    try:
        draft = Draft.of(layout, request)
        choose_level(draft)
        drop_lots(draft)
        drop_copies(draft)
        drop_all_accounts(draft)
        if wanted.as_of and not wanted.fund:  # an account's weights add up to 100% only on one day
            choose_date(draft, wanted.as_of)
        choose_fund(draft, wanted.fund)
        choose_date(draft, wanted.as_of)
        drop_repeated_tables(draft)
        drop_annexes(draft)
        draft.refuse_faults()
        draft.prune()
        if not draft.table.rows.size:
            raise InputError("has totals but no rows", file=layout.file)
        kept = draft.kept
        table = draft.finish()
    except InputError as error:
        return Attempt(layout, error=error)
    settle_weights(table, max(part.weight_step for part in kept))
    labels = table.rows.texts("asset_class")
    uninvested = map_distinct(labels, lambda label: request.names.class_in(label) in UNINVESTED, bool)
    scaled_by_title = any(part.scaled_by_title for part in kept)
    return Attempt(layout, table, scaled_by_title=scaled_by_title, uninvested=uninvested)
