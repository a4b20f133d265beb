"""Lists of identifiers, which tell the other sources of market data what else their securities are called."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.models.columns import Columns
from lst_cli.models.currencies import major
from lst_cli.models.identifiers import agree, read_ticker
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.market import KEYS, MarketData, with_keys

_Mark = tuple[str, str]  # a kind of identifier, and its text


@lru_cache(maxsize=16)
def joined_sources(sources: tuple[MarketData, ...], fund_currency: str) -> tuple[Sequence[MarketData], Provenance]:
    """The sources that have figures, with the identifiers that the lists add. It is worked out once for a batch."""
    joined, remarks = [data for data in sources if data.has_figures], Provenance()
    for names in (data for data in sources if data.joins_identifiers):
        index = _Index(names, fund_currency)
        joined = [data if data.name == names.name else index.completed(data) for data in joined]
        remarks += index.remarks()
    return joined, remarks


def _marks(securities: Columns, row: int) -> Iterator[_Mark]:
    """What a security can be looked up by, the strongest first. Without a ticker, its id may be any identifier."""
    ticker, own_id = securities.texts("ticker")[row], securities.texts("id")[row]
    marks = [(name, securities.texts(name)[row] or own_id) for name in SECURITY_CODES]
    marks += [("id", own_id), ("ticker", ticker or own_id)]
    return ((kind, read_ticker(text).symbol if kind == "ticker" else text.upper()) for kind, text in marks if text)


class _Index:
    """One list. A ticker is weak, so it joins only within one currency, and only if the list gives it one meaning."""

    def __init__(self, names: MarketData, fund_currency: str) -> None:
        self._names, self._fund_currency = names, fund_currency
        self._rows: dict[_Mark, list[int]] = defaultdict(list)
        for row in range(names.securities.size):
            for mark in _marks(names.securities, row):
                self._rows[mark].append(row)
        self._joined = 0
        self._ambiguous: set[str] = set()

    def completed(self, data: MarketData) -> MarketData:
        """A source with the identifiers that its securities lack."""
        securities, listed = data.securities.copy(), self._names.securities
        fields = listed.which_of(*KEYS)
        for name in fields:
            securities.data[name] = securities.texts(name).copy()
        joined = 0
        for security in range(securities.size):
            rows = self._find(data, security)
            gained = False
            for name in fields:
                values = {listed.texts(name)[row] for row in rows} - {""}
                if len(values) == 1 and not securities.data[name][security]:
                    securities.data[name][security], gained = values.pop(), True
            joined += gained
        self._joined += joined
        return with_keys(data, securities) if joined else data

    def _find(self, data: MarketData, security: int) -> list[int]:
        """The list's rows for a security, by the strongest mark that they share."""
        listed = self._names.securities
        for kind, text in _marks(data.securities, security):
            rows = self._rows.get((kind, text), [])
            if kind == "ticker":
                rows = [row for row in rows if agree(self._market(self._names, row), self._market(data, security))]
            if not rows:
                continue
            codes = [_codes(listed, row) for row in rows]
            if not all(agree(codes[0], own) for own in codes):
                self._ambiguous.add(text)
                return []
            return rows if agree(codes[0], _codes(data.securities, security)) else []
        return []

    def _market(self, data: MarketData, security: int) -> tuple[str, str]:
        """The market that a ticker names, and its currency. A source that states none is in the fund's."""
        ticker = read_ticker(data.securities.texts("ticker")[security])
        currency = ticker.currency or data.securities.texts("currency")[security] or data.options.currency
        return ticker.market, "" if currency == "local" else major(currency or self._fund_currency)

    def remarks(self) -> Provenance:
        """What the list joined, and what it could not."""
        name, remarks = self._names.name, list[Notice | str]()
        if self._joined:
            joined = count(self._joined, "security", "securities")
            remarks.append(f"{name} gives identifiers to {joined} of the other market data.")
        if self._ambiguous:
            fact = f"{name}: gives {listing(sorted(self._ambiguous))} the codes of two securities, and joins neither."
            remarks.append(Notice("list-ambiguous", fact, "Keep one row for each in the list."))
        if self._names.has_figures:
            return Provenance.of(remarks)
        if not self._joined and not self._ambiguous:
            fact = f"{name}: has only identifiers, and adds none to any other source of market data."
            advice = "If it has volumes, name them in its `columns`. If its market is foreign, give its `currency`."
            remarks.append(Notice("no-match", fact, advice, about=name))
        return Provenance.of(self._names.notices, remarks)


def _codes(securities: Columns, row: int) -> tuple[str, str]:
    """A security has one of each of these, but a SEDOL for each market."""
    return securities.texts("isin")[row], securities.texts("cusip")[row]
