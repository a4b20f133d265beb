"""The first stage of a fund: read every file that its positions depend on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lst_cli.core.errors import suggest
from lst_cli.core.provenance import InputFile, Provenance
from lst_cli.funds.assembly.assumptions import RuleSet, read_rule_sets
from lst_cli.models.columns import Columns, encode, text_array
from lst_cli.models.fund import FundFile
from lst_cli.models.position import SECURITY_CODES, TEXT_FIELDS
from lst_cli.models.tables import HoldingsFile, MarketFile, OwnNames
from lst_cli.readers.documents import CheckedFile, read_document
from lst_cli.readers.input_files import read_input
from lst_cli.readers.paths import resolve
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import Vocabulary, known_fields, vocabulary

if TYPE_CHECKING:  # the readers of tables are imported only for a fund that names one
    from lst_cli.readers.market import MarketData
    from lst_cli.readers.risk_free import Curve

_HERE = Path()


@dataclass(frozen=True)
class Additions:
    """What flags, or a batch, add to a fund's own file. Market data and assumptions come after the fund's own."""

    as_of: date | None = None
    market_data: "Sequence[MarketData | str]" = ()
    assumptions: Sequence[RuleSet] = ()
    fx: dict[str, float] = field(default_factory=dict)
    net_assets: float | None = None
    sheet: str | None = None
    names: str | None = None
    fund_size: float | None = None
    fund: str | None = None  # which fund to read from a holdings file that has several
    risk_free: "Sequence[Curve]" = ()  # of the fund that holds this one

    @property
    def run_date(self) -> date:
        """The date in `{as_of}` paths."""
        return self.as_of or date.today()


@dataclass(frozen=True)
class FundFiles:
    """A fund's files as read, before anything is worked out from them."""

    terms: FundFile
    path: Path
    document: CheckedFile[FundFile] | None  # None for a holdings file alone
    additions: Additions
    listed: ReadTable | None  # the positions in the fund file itself
    holdings: ReadTable | None
    market_data: Sequence["MarketData"]
    assumptions: Sequence[RuleSet]
    risk_free: Sequence["Curve"]
    provenance: Provenance


def read_fund_files(path: Path, file: CheckedFile[FundFile] | None, additions: Additions) -> FundFiles:
    """Read what a fund file names; without one, `path` is a holdings file."""
    terms = file.content if file else FundFile.model_construct(holdings=HoldingsFile(file=path.name))
    folder, run_date = path.parent, additions.run_date
    names, name_files = _vocabulary(terms, folder, additions)
    holdings, holdings_file = None, None
    if terms.holdings:
        from lst_cli.readers.holdings import read_holdings

        source = read_input(resolve(terms.holdings.file, folder, run_date) if file else path)
        given = {"sheet": additions.sheet, "fund_size": additions.fund_size, "fund": additions.fund}
        given = {key: value for key, value in given.items() if value}
        options = terms.holdings.model_copy(update=given) if given else terms.holdings
        where = f"under `holdings` in {path.name}, as in {{file: {options.file}, ...}}"
        if not file:
            where = f"under `holdings` in a fund file; `lst init {path}` writes one"
        holdings = read_holdings(source, options, names, currency=terms.currency or "", as_of=terms.as_of, where=where)
        holdings_file = source.record
        if holdings.money_market:  # what the fund file says beats the filing
            own = terms.money_market.model_dump(exclude_unset=True) if terms.money_market else {}
            terms = terms.model_copy(update={"money_market": holdings.money_market.model_copy(update=own)})
    market_data = market_sources([(entry, folder) for entry in terms.market_data], run_date, names)
    for added in additions.market_data:
        if isinstance(added, str):
            market_data += market_sources([(MarketFile(file=[added]), _HERE)], run_date, names)
        else:
            market_data.append(added)
    assumptions = [*read_rule_sets(terms.assumptions, path.name, folder, run_date), *additions.assumptions]
    curves, curves_file = _risk_free(terms, path, run_date)
    return FundFiles(
        terms=terms,
        path=path,
        document=file,
        additions=additions,
        listed=_listed_positions(file) if file and terms.positions else None,
        holdings=holdings,
        market_data=market_data,
        assumptions=assumptions,
        risk_free=[*curves, *additions.risk_free],
        provenance=Provenance.of(
            file.source.record if file else None,
            name_files,
            holdings_file,
            curves_file,
            [data.provenance.inputs for data in market_data],
            [rule_set.record for rule_set in assumptions],
        ),
    )


def market_sources(files: Sequence[tuple[MarketFile, Path]], run_date: date, names: Vocabulary) -> list["MarketData"]:
    """Read market data files, each of which comes with the folder that its path starts from."""
    if not files:
        return []
    from lst_cli.readers.market import read_market_data

    return [
        read_market_data([resolve(file, folder, run_date) for file in options.file], options, names)
        for options, folder in files
    ]


def _risk_free(terms: FundFile, path: Path, run_date: date) -> tuple[list["Curve"], InputFile | None]:
    """The fund's own risk-free yields, and their file if they have one."""
    if not terms.risk_free:
        return [], None
    from lst_cli.readers.risk_free import Curve, read_curves

    if isinstance(terms.risk_free, dict):
        return [Curve(currency, None, [1], [rate], str(path)) for currency, rate in terms.risk_free.items()], None
    source = read_input(resolve(terms.risk_free, path.parent, run_date))
    return read_curves(source.text(), source.name), source.record


def _vocabulary(terms: FundFile, folder: Path, additions: Additions) -> tuple[Vocabulary, list[InputFile]]:
    """The bundled column and class names, with the user's own."""
    columns: list[tuple[str, str]] = []
    classes: list[tuple[str, str]] = []
    records = []
    for text, base in ((additions.names, _HERE), (terms.names, folder)):
        if text:
            file = read_document(resolve(text, base, additions.run_date), OwnNames)
            records.append(file.source.record)
            for name in file.content.columns.keys() - set(known_fields()):
                hint = suggest(name, known_fields())
                raise file.source.error(f"{name} is not a field", file.line("columns", name), hint)
            columns += [(header, name) for name, headers in file.content.columns.items() for header in headers]
            classes += [(label, name) for name, labels in file.content.classes.items() for label in labels]
    classes += terms.holdings.classes.items() if terms.holdings else ()
    return vocabulary(tuple(columns), tuple(classes)), records


def _listed_positions(file: CheckedFile[FundFile]) -> ReadTable:
    given = [position.given() for position in file.content.positions]
    rows = Columns(len(given), {"line": np.array(list(file.tree["positions"].lines.values()), float)})
    for name in dict.fromkeys(name for position in given for name in position):
        if name in TEXT_FIELDS:
            cells = (position.get(name, "") for position in given)
            rows.data[name] = text_array(map(str.upper, cells) if name in SECURITY_CODES else cells)
        else:
            figures = [encode(name, position[name]) if name in position else np.nan for position in given]
            rows.data[name] = np.array(figures, float)
    return ReadTable(file.source.name, rows)
