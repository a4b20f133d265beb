"""Which security is this? The one answer for lots, market data, shared capacity and a user's own identifier.

Two rows are linked by their ISIN, CUSIP or SEDOL (an ISIN holds one of the other two), then by their ticker in one
trading currency, then by an id that their files gave. A weaker link never joins rows that a stronger mark tells apart,
and a name never joins any.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from lst_cli.core.arrays import Ints, Mask
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, quoted
from lst_cli.models.columns import ColumnSet, Texts, present, text_array
from lst_cli.models.currencies import major
from lst_cli.models.identifiers import agree, cusip_in, is_isin, read_ticker, sedol_in
from lst_cli.models.position import SECURITY_CODES, Positions


class Identity(NamedTuple):
    """What a row says of its security, in one spelling. Whatever it doesn't say is blank."""

    isin: str = ""
    cusip: str = ""
    sedol: str = ""
    ticker: str = ""  # the symbol alone
    id: str = ""  # only one that its file gave
    currency: str = ""
    market: str = ""
    kind: str = ""  # a bond's or a derivative's ticker is that of a share, and they are not that share
    maturity: str = ""
    coupon: str = ""
    name: str = ""

    @classmethod
    def of(cls, cells: Mapping[str, str], fund_currency: str = "") -> "Identity":
        """From a row's cells, by the names of these fields. A row that states no currency trades in the fund's."""
        own, ticker = cells.get("id", ""), read_ticker(cells.get("ticker", ""))
        isin = cells.get("isin", "").upper() or (own if is_isin(own) else "")
        listed = ticker if ticker.symbol or " " not in own else read_ticker(own)
        return cls(
            isin,
            cells.get("cusip", "").upper() or cusip_in(isin),
            cells.get("sedol", "").upper() or sedol_in(isin),
            listed.symbol if listed.market else ticker.symbol,  # an id such as `ALD US Equity` is a ticker
            own,
            listed.currency or major(cells.get("currency") or fund_currency),
            listed.market,
            cells.get("kind", ""),
            cells.get("maturity", ""),
            cells.get("coupon", ""),
            cells.get("name", ""),
        )


def security_codes(rows: ColumnSet) -> dict[str, Texts]:
    """The columns of ISINs, CUSIPs and SEDOLs that these rows have, with the codes inside their ISINs filled in."""
    codes = {name: rows.texts(name) for name in SECURITY_CODES if name in rows}
    for name, inside in (("cusip", cusip_in), ("sedol", sedol_in)) if "isin" in codes else ():
        codes[name] = text_array(code or inside(isin) for code, isin in zip(rows.texts(name), codes["isin"]))
    return codes


# Each field that links rows, the strongest first, with the fields in which the linked rows must not differ.
Links = Mapping[str, Sequence[str]]
TICKER_TRAITS = ("isin", "cusip", "currency", "market", "kind", "maturity", "coupon", "name")
ACROSS_FUNDS: Links = {
    "isin": (),
    "cusip": ("isin",),
    "sedol": ("isin", "cusip"),
    "ticker": TICKER_TRAITS,
    "id": ("isin", "cusip", "ticker", "market"),
}
_MOST_RIVALS = 50  # earlier rows of one mark that a row is compared with


def cells_of(positions: Positions, rows: Ints) -> dict[str, list[str]]:
    """The cells of these rows that identify a security, by field: only the fields that the positions have."""
    fields = [name for name in (*SECURITY_CODES, "ticker", "currency") if name in positions]
    cells = {name: positions.texts(name)[rows].tolist() for name in fields}
    ids = positions.key[rows]
    ids[~(positions.own_id[rows] > 0)] = ""
    cells["id"] = ids.tolist()
    if "ticker" in positions:
        bond, derivative, share = positions.is_bond, positions.is_class("derivative"), positions.is_class("equity")
        kinds = np.select([bond[rows], derivative[rows], share[rows]], ["bond", "derivative", "share"], "")
        cells["kind"] = kinds.tolist()
        cells |= {name: as_text(positions, name, rows) for name in ("maturity", "coupon") if name in positions}
    return cells


def as_text(columns: ColumnSet, field: str, rows: Ints) -> list[str]:
    """Some cells of any column as text to compare, without case; blank where they are blank."""
    cells = columns.data[field][rows]
    if cells.dtype == object:
        return list(map(str.casefold, cells.tolist()))
    distinct, place = np.unique(cells, return_inverse=True)
    texts: list[str] = text_array("" if np.isnan(cell) else f"{cell + 0.0:.10g}" for cell in distinct)[place].tolist()
    return texts


def identities(cells: Mapping[str, Sequence[str]], fund_currency: str = "") -> list[Identity]:
    """The identity of each row of `cells_of`."""
    return [Identity.of(dict(zip(cells, row)), fund_currency) for row in zip(*cells.values())]


def link(rows: Sequence[Identity], links: Links = ACROSS_FUNDS) -> Ints:
    """A number for each row, the same for rows of one security. Which rows are joined doesn't depend on their order."""
    distinct = sorted(set(rows))
    known: list[Sequence[str]] = list(distinct)  # at a root: all that its rows say
    parent = list(range(len(distinct)))

    def root(row: int) -> int:
        while parent[row] != row:
            parent[row] = parent[parent[row]]
            row = parent[row]
        return row

    for field, traits in links.items():
        places = [Identity._fields.index(trait) for trait in traits]
        for members in _sharing_a_mark(distinct, field):
            rivals: list[int] = []
            for row in members:
                ours = root(row)
                for theirs in map(root, rivals[:_MOST_RIVALS]):
                    if agree([known[ours][place] for place in places], [known[theirs][place] for place in places]):
                        parent[ours] = theirs
                        known[theirs] = [
                            their_cell or our_cell for our_cell, their_cell in zip(known[ours], known[theirs])
                        ]
                        break
                else:
                    rivals.append(row)
    numbers = dict(zip(distinct, map(root, range(len(distinct)))))
    return np.fromiter(map(numbers.__getitem__, rows), np.intp, len(rows))


def _sharing_a_mark(rows: Sequence[Identity], field: str) -> Iterable[list[int]]:
    """The rows that have each value of a field. A row without that field counts if its id is such a value."""
    marks = list(map(attrgetter(field), rows))
    if not any(marks) or (all(marks) and len(set(marks)) == len(marks)):
        return ()
    members: dict[str, list[int]] = {}
    for number, mark in enumerate(marks):
        if mark:
            members.setdefault(mark, []).append(number)
    for number, row in enumerate(rows):
        if row.id and not marks[number]:
            members.get(read_ticker(row.id).symbol if field == "ticker" else row.id.upper(), []).append(number)
    return (numbers for numbers in members.values() if len(numbers) > 1)


def security_numbers(sets: Sequence[tuple[Positions, str]]) -> list[Ints]:
    """For positions with their fund's currency: a number for each row, the same wherever it is the same security.

    This compares versions of one fund, so a row with nothing but a name goes by that.
    """
    rows: list[Identity] = []
    for positions, currency in sets:
        cells = cells_of(positions, np.arange(positions.size))
        unmarked = ~(positions.has("ticker", *SECURITY_CODES) | (positions.own_id > 0))
        # Rows of one id that are different instruments differ in their unique ids alone.
        unique = unmarked | ((positions.own_id > 0) & ~positions.has("pool"))
        cells["id"] = np.where(unique, positions.id, np.array(cells["id"], object)).tolist()
        rows += identities(cells, currency)
    return np.split(link(rows), np.cumsum([positions.size for positions, _ in sets])[:-1])


class PositionIndex:
    """Finds the positions that a user's identifier names."""

    def __init__(self, positions: Positions) -> None:
        self._positions = positions
        self._held: Mask = ~positions.is_remainder
        self._indexes: dict[str, dict[str, list[int]]] = {}

    def _spellings(self, field: str) -> Any:
        positions = self._positions
        if field == "unique id":
            return positions.id
        if field == "symbol":
            own_ids = np.where(positions.own_id > 0, positions.key, "")
            tickers = np.where(positions.has("ticker"), positions.ticker, own_ids)
            return [read_ticker(ticker).symbol for ticker in tickers]
        if field == "inside isin":
            return [cusip_in(isin) or sedol_in(isin) for isin in self._isins]
        return map(str.upper, positions.texts(field))

    @cached_property
    def _isins(self) -> list[str]:
        return [isin or (own if is_isin(own) else "") for isin, own in zip(self._positions.isin, self._positions.id)]

    def _index(self, field: str) -> dict[str, list[int]]:
        if field not in self._indexes:
            index = self._indexes[field] = {}
            for row, (text, held) in enumerate(zip(self._spellings(field), self._held.tolist())):
                if text and held:
                    index.setdefault(text, []).append(row)
        return self._indexes[field]

    def lookup(self, text: str) -> Ints:
        """The rows that answer to a text, by the most exact kind of identifier that any does. It may be none."""
        text = text.strip()
        upper, ticker = text.upper(), read_ticker(text)
        tries = [("unique id", text), *((field, upper) for field in ("id", *SECURITY_CODES, "ticker", "inside isin"))]
        if is_isin(upper):
            tries += [(field, cusip_in(upper) or sedol_in(upper)) for field in ("cusip", "sedol", "id")]
        for field, wanted in [*tries, ("symbol", ticker.symbol), ("name", upper)]:
            rows = self._index(field).get(wanted, [])
            if field == "symbol" and ticker.currency:
                rows = [row for row in rows if self._may_trade_in(row, ticker.currency)]
            if rows:
                is_one_id = field in ("unique id", "id") and len(rows) == 1
                return self._with_lots(rows[0], upper) if is_one_id else np.array(rows)
        return np.zeros(0, np.intp)

    def _may_trade_in(self, row: int, currency: str) -> bool:
        cells = {name: column[0] for name, column in cells_of(self._positions, np.array([row])).items()}
        return Identity.of(cells).currency in ("", currency)

    def _with_lots(self, row: int, key: str) -> Ints:
        """`A` names the lots `A` and `A#2`, and `A#2` only itself."""
        pool = self._positions.data.get("pool")
        if pool is None or not pool[row]:
            return np.array([row])
        return np.array([other for other in self._index("key").get(key, []) if pool[other] == pool[row]] or [row])

    def find(self, text: str, *, field: str | None = None) -> Ints:
        """The rows of the one security that a text names: several only if it is held in lots."""
        rows, positions = self.lookup(text), self._positions
        if not rows.size:
            raise InputError(f"the fund holds nothing called {quoted(text)}", field=field, hint=self._nearest(text))
        pools = set(positions.pool[rows])
        if rows.size > 1 and (len(pools) > 1 or "" in pools):
            choices = listing([quoted(own) for own in positions.id[rows][:10]], rows.size, most=10)
            raise InputError(f"{quoted(text)} names several positions", field=field, hint=f"Their ids are {choices}.")
        return rows

    def _nearest(self, text: str) -> str:
        """The positions whose names hold the text, and those with an identifier spelt nearly like it."""
        from difflib import get_close_matches

        upper, positions = text.strip().upper(), self._positions
        rows = [row for name, found in self._index("name").items() if len(upper) > 2 and upper in name for row in found]
        spellings: dict[str, list[int]] = {}
        for field in ("name", "ticker", *SECURITY_CODES, "id"):
            spellings |= self._index(field)
        rows += [spellings[near][0] for near in get_close_matches(upper, spellings, n=3)]
        if not rows:
            return "`lst validate` lists the positions and their ids."
        named = present(positions.name) & (positions.name != positions.id)
        shown = [
            positions.id[row] + (f" ({positions.name[row]})" if named[row] else "")
            for row in list(dict.fromkeys(rows))[:3]
        ]
        return f"Did you mean {' or '.join(shown)}?"
