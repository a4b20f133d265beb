"""The fourth stage of a fund: fill and mend its fields from overrides, market data and assumptions."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from lst_cli.core.provenance import Provenance
from lst_cli.funds.assembly.book import Book
from lst_cli.funds.assembly.durations import with_durations
from lst_cli.funds.assembly.filling import Filling
from lst_cli.funds.assembly.fund_files import FundFiles
from lst_cli.funds.assembly.origins import Origins
from lst_cli.funds.assembly.rules.assumptions import assume
from lst_cli.funds.assembly.rules.overrides import override, override_identities
from lst_cli.models.columns import day_number
from lst_cli.models.position import Positions

if TYPE_CHECKING:
    from lst_cli.funds.assembly.market.matching import Match


@dataclass(frozen=True)
class Enriched:
    """The positions with their blanks filled, and where each value came from."""

    positions: Positions
    origins: Origins
    matches: "list[Match]"
    market_dates: list[date | None]
    provenance: Provenance


def enrich(files: FundFiles, book: Book) -> Enriched:
    """Apply overrides, then market data, then assumptions; and last, work out the durations that are still lacking."""
    value, today, overrides = book.positions.market_value, book.start_date(files.additions), files.terms.overrides
    work = Filling(book.positions.with_columns(weight=value / (book.net_assets or float(value.sum()) or np.nan)))
    overridden = override_identities(work, overrides)
    matches, market_dates = [], []
    for data in files.market_data:
        from lst_cli.funds.assembly.market.market_fill import add_market_data
        from lst_cli.funds.assembly.market.quotes import quotes_of

        match, dates = add_market_data(work, quotes_of(data, today or files.additions.run_date), book.money, today)
        matches.append(match)
        market_dates += dates
    override(work, overrides, overridden)
    if today and "maturity" in work.positions:
        past = work.positions.maturity < day_number(today)
        work.positions = work.positions.with_columns(past_maturity=past.astype(float))
    assume(work, files.assumptions, book.money, today)
    positions, remarks = with_durations(work.positions, today)
    provenance = Provenance.of(work.notices, work.notes, remarks)
    return Enriched(positions, Origins(work.origins, work.origin), matches, market_dates, provenance)
