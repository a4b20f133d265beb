"""The one way from a fund file, or a bare holdings file, to a `Fund`."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.errors import InputError, Notice, suggest
from lst_cli.core.formatting import amount
from lst_cli.funds.build.capacity import find_capacity
from lst_cli.funds.build.enrichment import RuleSet, Sources
from lst_cli.funds.build.lots import merge_lots
from lst_cli.funds.build.quotes import quotes_of
from lst_cli.funds.build.valuation import Money, net_assets_warning, value_rows
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import Columns, encode, stack, text_array
from lst_cli.models.currencies import major
from lst_cli.models.fund import FundFile
from lst_cli.models.position import SECURITY_CODES, TEXT_FIELDS
from lst_cli.models.rules import RulesFile
from lst_cli.models.tables import HoldingsFile, MarketFile, OwnNames
from lst_cli.readers.documents import YAML_SUFFIXES, CheckedFile, read_document
from lst_cli.readers.holdings import read_holdings
from lst_cli.readers.market import MarketData, halve_spread, read_market_data
from lst_cli.readers.source import InputFile, Source, resolve
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import Vocabulary, known_fields, vocabulary

_HERE = Path()


@dataclass(frozen=True)
class Additions:
    """What flags, or a batch, add to a fund's own file. Market data and assumptions come after the fund's own."""

    as_of: date | None = None
    market_data: Sequence[MarketData | str] = ()
    assumptions: Sequence[RuleSet] = ()
    fx: dict[str, float] = field(default_factory=dict)
    net_assets: float | None = None
    sheet: str | None = None
    names: str | None = None

    @property
    def run_date(self) -> date:
        """The date in `{as_of}` paths."""
        return self.as_of or date.today()


def read_rule_sets(
    entries: Sequence[Any], owner: str, folder: Path, run_date: date, checked: bool = True
) -> list[RuleSet]:
    """An `assumptions` list as sets of rules: its own rules, files of rules, and bundled sets."""
    sets: list[RuleSet] = []
    for entry in entries:
        if isinstance(entry, str):
            path = bundled.locate("assumptions", entry, resolve(entry, folder, run_date))
            file, own = read_document(path, RulesFile), not path.is_relative_to(bundled.CONFIGS)
            name = file.source.name if own else entry
            sets.append(RuleSet(name, file.content.rules, file.content.currency, file.source.record, checked and own))
        elif sets and sets[-1].record is None:
            sets[-1] = RuleSet(owner, [*sets[-1].rules, entry], checked=checked)
        else:
            sets.append(RuleSet(owner, [entry], checked=checked))
    return sets


def read_fund(path: Path, additions: Additions) -> Fund:
    """Load a fund file or a holdings file."""
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError("no such file", file=str(path), hint="Check the path, or write a fund with `lst init`.")
    if path.suffix.lower() in YAML_SUFFIXES:
        return build_fund(read_document(path, FundFile), additions)
    terms = FundFile.model_construct(holdings=HoldingsFile(file=path.name))
    return _Loader(terms, path, None, additions).load()


def build_fund(file: CheckedFile[FundFile], additions: Additions) -> Fund:
    """Load the fund that a checked file describes."""
    return _Loader(file.content, file.source.path, file, additions).load()


class _Loader:
    def __init__(self, terms: FundFile, path: Path, file: CheckedFile[FundFile] | None, additions: Additions) -> None:
        self._terms, self._path, self._file, self._additions = terms, path, file, additions
        self._inputs: list[InputFile] = [file.source.record] if file else []
        self._notices: list[Notice] = []
        self._notes: list[str] = []

    def _locate(self, text: str, folder: Path | None = None) -> Path:
        return resolve(text, self._path.parent if folder is None else folder, self._additions.run_date)

    def load(self) -> Fund:
        terms, names = self._terms, self._vocabulary()
        tables = [self._listed_positions(self._file)] if self._file and terms.positions else []
        holdings = self._holdings(terms.holdings, names) if terms.holdings else None
        tables += [holdings] if holdings else []
        as_of = terms.as_of or (holdings.as_of if holdings else None)
        money = self._money(holdings)
        stated = self._additions.net_assets or terms.net_assets
        in_file = self._size_in_file(holdings, money) if holdings and not stated else None
        for number, table in enumerate(tables):
            value_rows(table, money, stated or in_file)
            halve_spread(table.rows)
            table.rows.data["table"] = np.full(table.rows.size, float(number))
            self._notices += table.notices
        positions, notices = merge_lots(stack([table.rows for table in tables]))
        self._notices += notices
        if holdings and in_file:
            stated = self._trusted(holdings, in_file, float(positions.numbers("market_value").sum()))
        sources = self._add_sources(positions, money, names, as_of, stated)
        net_assets = self._net_assets(positions, stated, money)
        return Fund(
            name=terms.name or (holdings.name if holdings and not self._file else None) or self._path.stem,
            as_of=as_of,
            net_assets=net_assets,
            money=money,
            terms=terms,
            path=self._path,
            run_date=self._additions.run_date,
            positions=positions,
            capacity=find_capacity(sources, terms.participation),
            tables=tables,
            matches=sources.matches,
            market_dates=sources.market_dates,
            inputs=list(dict.fromkeys(self._inputs)),
            warnings=self._notices + sources.notices,
            notes=self._notes + sources.notes,
        )

    def _vocabulary(self) -> Vocabulary:
        columns: list[tuple[str, str]] = []
        classes: list[tuple[str, str]] = []
        for text, folder in ((self._additions.names, _HERE), (self._terms.names, None)):
            if text:
                file = read_document(self._locate(text, folder), OwnNames)
                self._inputs.append(file.source.record)
                for name in file.content.columns.keys() - set(known_fields()):
                    raise file.source.error(
                        f"{name} is not a field", file.line("columns", name), suggest(name, known_fields())
                    )
                columns += [(header, name) for name, headers in file.content.columns.items() for header in headers]
                classes += [(label, name) for name, labels in file.content.classes.items() for label in labels]
        classes += self._terms.holdings.classes.items() if self._terms.holdings else ()
        return vocabulary(tuple(columns), tuple(classes))

    def _listed_positions(self, file: CheckedFile[FundFile]) -> ReadTable:
        given = [position.given() for position in file.content.positions]
        rows = Columns(len(given), {"line": np.array(list(file.tree["positions"].lines.values()), float)})
        for name in dict.fromkeys(name for position in given for name in position):
            if name in TEXT_FIELDS:
                cells = (position.get(name, "") for position in given)
                rows.data[name] = text_array(map(str.upper, cells) if name in SECURITY_CODES else cells)
            else:
                rows.data[name] = np.array([encode(name, one[name]) if name in one else np.nan for one in given], float)
        return ReadTable(file.source.name, rows)

    def _holdings(self, options: HoldingsFile, names: Vocabulary) -> ReadTable:
        source = Source(self._locate(options.file) if self._file else self._path)
        self._inputs.append(source.record)
        if self._additions.sheet:
            options = options.model_copy(update={"sheet": self._additions.sheet})
        where = f"under `holdings` in {self._path.name}, as in {{file: {options.file}, ...}}"
        if not self._file:
            where = f"under `holdings` in a fund file; `lst init {self._path}` writes one"
        terms = self._terms
        table = read_holdings(source, options, names, currency=terms.currency or "", as_of=terms.as_of, where=where)
        if terms.as_of and table.as_of and terms.as_of != table.as_of:
            table.warn("dates-differ", f"is dated {table.as_of}, but the fund file says {terms.as_of}, which is used.")
        return table

    def _money(self, holdings: ReadTable | None) -> Money:
        """The fund file's currency; else the one that the holdings state, or all trade in; else dollars."""
        rates, currency = self._terms.fx_rates | self._additions.fx, self._terms.currency
        if holdings and not currency:
            currency = holdings.currency
            traded = {major(code) for code in set(holdings.rows.data.get("currency", ())) if code}
            if not currency and len(traded) == 1 and traded.isdisjoint(map(major, rates)) and len(min(traded)) == 3:
                currency = min(traded)
            if not currency and len(traded) > 1 and (holdings.rows.texts("currency") == "USD").mean() < 0.5:
                holdings.warn(
                    "currency-assumed",
                    "states no currency for its values, and they are taken as USD. If they are in another, give "
                    "`currency` in a fund file.",
                )
            elif not currency:
                self._notes.append("The holdings state no currency of their own, so amounts are taken as USD.")
        currency = currency or "USD"
        if rates.get(currency, 1) != 1:
            message = f"gives a rate of {rates[currency]:g} for {currency}, which is the fund's own currency"
            raise InputError(message, file=str(self._path), field="fx_rates", hint="Set the fund's `currency`.")
        return Money(currency, rates)

    def _size_in_file(self, holdings: ReadTable, money: Money) -> float | None:
        if holdings.net_assets is None or self._terms.positions:
            return None
        return holdings.net_assets * money.rate(holdings.currency, "net assets are stated", holdings.file)

    def _trusted(self, holdings: ReadTable, size: float, total: float) -> float | None:
        """A title's net assets may be one share class's, or in other units: far from the rows, they are not used."""
        if holdings.certain_size or total / 2 <= size <= total * 2:
            self._notes.append(f"Net assets are as {holdings.file} states them.")
            return size
        message = (
            f"{holdings.file}: states net assets of {amount(size)}, but its rows add up to {amount(total)}, which is "
            "used. If rows are missing, give --net-assets."
        )
        self._notices.append(Notice("net-assets-gap", message))
        return None

    def _add_sources(
        self, positions: Columns, money: Money, names: Vocabulary, as_of: date | None, net_assets: float | None
    ) -> Sources:
        terms, additions = self._terms, self._additions
        sources = Sources(positions, money)
        value = positions.numbers("market_value")
        positions.data["weight"] = value / (net_assets or float(value.sum()) or np.nan)
        sources.override_identities(terms.overrides)
        market = [read_market_data(self._locate(one.file), one, names) for one in terms.market_data]
        for one in additions.market_data:
            market.append(
                read_market_data(self._locate(one, _HERE), MarketFile(file=one), names) if isinstance(one, str) else one
            )
        for data in market:
            self._inputs += data.inputs
            sources.add_market_data(quotes_of(data, as_of or additions.run_date), as_of or additions.as_of)
        sources.override(terms.overrides)
        own = read_rule_sets(terms.assumptions, self._path.name, self._path.parent, additions.run_date)
        for rule_set in (*own, *additions.assumptions):
            self._inputs += [rule_set.record] if rule_set.record else []
            sources.assume(rule_set)
        return sources

    def _net_assets(self, positions: Columns, stated: float | None, money: Money) -> float:
        value = positions.numbers("market_value")
        total, cash = float(value.sum()), positions.is_class("cash")
        net_assets = total if stated is None else stated
        if net_assets <= 1e-12 * float(np.abs(value).sum()) or not (
            value[~cash].max(initial=0) > 0 or value[cash].sum() > 0
        ):
            message = f"the positions add up to {amount(total)}: a fund needs long positions and positive net assets"
            raise InputError(message, file=bundled.display(self._path), hint="Check the signs of the values.")
        self._notices += net_assets_warning(total, net_assets, money.currency)
        return net_assets
