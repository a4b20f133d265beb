"""The stages that make a `Fund`, in order: read, value, merge, enrich, capacity. None changes what it is given."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.arrays import TOLERANCE
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount
from lst_cli.core.provenance import Provenance
from lst_cli.funds.accounts import GAINS
from lst_cli.funds.build.book import Book, make_book
from lst_cli.funds.build.capacity import find_capacity
from lst_cli.funds.build.enrichment import enrich
from lst_cli.funds.build.estimate_audit import estimate_caveats
from lst_cli.funds.build.fund_files import Additions, FundFiles, read_fund_files
from lst_cli.funds.build.maturities import is_tba, start_number
from lst_cli.funds.build.valuation import net_assets_warning
from lst_cli.funds.cash_terms import may_be_margined
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import encode, stack
from lst_cli.models.fund import FundFile
from lst_cli.models.position import Positions
from lst_cli.readers.documents import CheckedFile, is_document, read_document
from lst_cli.readers.input_files import exists


def read_fund(path: Path, additions: Additions) -> Fund:
    """Load a fund file or a holdings file."""
    if not exists(path):
        raise InputError("no such file", file=str(path), hint="Check the path, or write a fund with `lst init`.")
    return _load(path, read_document(path, FundFile) if is_document(path) else None, additions)


def build_fund(file: CheckedFile[FundFile], additions: Additions) -> Fund:
    """Load the fund that a checked file describes."""
    return _load(file.source.path, file, additions)


def rebuild(fund: Fund, positions: Positions, net_assets: float | None = None) -> Fund:
    """A fund with the same terms, market data, assumptions and overrides that holds other positions. No file is read.

    The positions are valued and have unique ids, like those of `fund.book`. Net assets default to their sum.
    """
    rebuilt = assemble(fund.files, replace(fund.book, positions=positions, net_assets=net_assets))
    return replace(rebuilt, options=fund.options)


def _load(path: Path, file: CheckedFile[FundFile] | None, additions: Additions) -> Fund:
    files = read_fund_files(path, file, additions)
    return assemble(files, make_book(files))


def assemble(files: FundFiles, book: Book) -> Fund:
    """The stages that need no file: fill the positions' blanks, and find what each can raise in a day."""
    enriched = enrich(files, book)
    net_assets = _net_assets(enriched.positions, book.net_assets, files.path)
    gains = int(may_be_margined(enriched.positions, is_tba(enriched.positions)).any())
    entries = with_gain_entries(enriched.positions, gains).with_remainder()
    start = start_number(book.as_of or files.additions.as_of)
    capacity = find_capacity(entries, enriched.origins, files.terms.participation, start)
    gap = net_assets_warning(float(entries.market_value.sum()), net_assets, book.money.currency)
    name_in_file = files.holdings.name if files.holdings and files.is_bare else None
    return Fund(
        name=files.terms.name or name_in_file or files.path.stem,
        net_assets=net_assets,
        files=files,
        book=book,
        entries=entries,
        capacity=capacity,
        origins=enriched.origins,
        matches=enriched.matches,
        market_dates=enriched.market_dates,
        provenance=Provenance.of(
            files.provenance, book.provenance, gap, enriched.provenance, estimate_caveats(entries, capacity, net_assets)
        ),
        gain_entries=gains,
    )


def with_gain_entries(positions: Positions, count: int) -> Positions:
    """The positions, and after them so many cash entries for margin gains. A scenario gives those their value."""
    if not count:
        return positions
    cash = np.full(count, encode("asset_class", "cash"))
    gains = {"id": np.full(count, GAINS, object), "market_value": np.zeros(count), "asset_class": cash}
    joined = stack([positions, Positions(count, gains)])
    return Positions(joined.size, joined.data)


def _net_assets(positions: Positions, stated: float | None, path: Path) -> float:
    value, cash = positions.market_value, positions.is_class("cash")
    total = float(value.sum())
    net_assets = total if stated is None else stated
    holds_something = value[~cash].max(initial=0) > 0 or value[cash].sum() > 0
    if net_assets <= TOLERANCE * float(np.abs(value).sum()) or not holds_something:
        message = f"the positions add up to {amount(total)}: a fund needs long positions and positive net assets"
        raise InputError(message, file=bundled.display(path), hint="Check the signs of the values.")
    return net_assets
