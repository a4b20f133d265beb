"""Coverage when one manager's funds sell into the same market (ours).

Each fund keeps the part of a security's capacity that equals its part of the funds' combined long holding. A feeder
has only its share of its master's capacity already, so it keeps the master's part, and the master counts once.

Between the two passes, each fund's arrays wait in a temporary file, so that memory grows with securities and not with
positions.
"""

import os
import pickle
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, divide, filled
from lst_cli.engine.measures.coverage import CapacityCurve
from lst_cli.funds.assembly.capacity import unit_counts
from lst_cli.funds.fund import Fund
from lst_cli.funds.identity import Identity, cells_of, link
from lst_cli.models.columns import factorize
from lst_cli.models.currencies import exchange_rate
from lst_cli.models.position import SECURITY_CODES

_SPELLINGS, _POSITIONS, _CURVES = range(3)  # the parts of a fund in the ledger's file
_MOST_WAITING = 3_000_000  # bytes. Identifiers are looked up many funds at a time, while their index is in the cache


class LongPositions(NamedTuple):
    """A fund's long positions that another fund could also hold."""

    rows: Ints
    own_value: Floats
    value: Floats  # of a position that is looked through: the whole master's, like `units`
    units: Floats
    masters: list[tuple[str, Mask]]  # the file of each one that is looked through, and its positions among these
    pool: Ints | None  # if any share a capacity within the fund already: one number for those that do
    currency: str
    rates: dict[str, float]
    net_assets: float

    def pickled(self) -> bytes:
        """With its first arrays as plain bytes, which takes a fraction of the time."""
        rows, own_value, value, units, *others = self
        return _pickled(
            (rows.astype(np.int64).tobytes(), own_value.tobytes(), value.tobytes(), units.tobytes(), others)
        )

    @classmethod
    def unpickled(cls, data: bytes) -> "LongPositions":
        """The reverse."""
        rows, *amounts, others = pickle.loads(data)
        return cls._make((np.frombuffer(rows, np.int64), *map(np.frombuffer, amounts), *others))


def pack_fund(fund: Fund, curves: Sequence[CapacityCurve]) -> tuple[bytes, bytes]:
    """What the second pass needs of a fund: its holdings, and how each scenario's RCR depends on capacity."""
    entries, portfolio = fund.entries, fund.portfolio
    identified = (entries.own_id > 0) | entries.has("ticker", *SECURITY_CODES)
    rows = np.flatnonzero((portfolio.value > 0) & ~portfolio.cash & identified)
    pool = None
    if "pool" in entries:
        pool = factorize([own or row for row, own in enumerate(entries.pool[rows])])[0]
    value, units, masters = portfolio.value[rows], unit_counts(entries)[rows], []
    own_value, held_funds = value, _held_funds(fund)
    for account in fund.masters:
        master, among = held_funds[id(account.terms)], np.isin(rows, account.rows)
        rate = exchange_rate(master.currency, fund.currency, fund.money.rates) or 1.0
        whole = np.where(among, rate / account.scale, 1.0)
        value, units = value * whole, units * whole
        masters.append((os.path.realpath(master.path), among))
    positions = LongPositions(
        rows=rows,
        own_value=own_value,
        value=value,
        units=units,
        masters=masters,
        pool=pool,
        currency=fund.currency,
        rates=dict(fund.money.rates),
        net_assets=fund.net_assets,
    )
    cells = {name: _joined(column) for name, column in cells_of(entries, rows).items()}
    holdings = fund.currency, os.path.realpath(fund.path), cells, positions.pickled()
    return _pickled(holdings), _pickled(curves)


def _held_funds(fund: Fund) -> dict[int, Fund]:
    """The masters that it looks through at any depth, by the `id` of the terms that their accounts bear."""
    found: dict[int, Fund] = {}
    for master in fund.held_funds.values():
        found |= {id(master.terms): master, **_held_funds(master)}
    return found


def _joined(cells: list[str]) -> str | list[str]:
    """Cells as one text, which is far quicker to send; as they are if `_split` would not give them back."""
    text = "\n".join(cells)
    return text if text.count("\n") == len(cells) - 1 else cells


def _split(cells: str | list[str]) -> list[str]:
    return cells.split("\n") if isinstance(cells, str) else cells


def _pickled(value: object) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def shared_coverage(fund: LongPositions, packed: bytes, parts: Floats) -> list[float]:
    """A fund's RCR under each scenario, with only its part of its positions' capacity."""
    curves: Sequence[CapacityCurve] = pickle.loads(packed)
    multipliers = np.ones(curves[0].caps.size)
    multipliers[fund.rows] = parts
    return [curve.at(multipliers) for curve in curves]


@dataclass(frozen=True)
class Shared:
    """One fund among the others."""

    rcr: list[float] | None  # by scenario; None if it shares nothing
    matched_weight: float
    unconverted_weight: float  # held by others too, but in amounts that can't be compared


class _Spellings(dict[Any, int]):
    """A number for each way in which funds of one currency and one set of columns have named a security.

    It is the place of its identity in a list that they all share.
    """

    def __init__(self, currency: str, fields: Sequence[str], identities: list[Identity]) -> None:
        self._currency, self._fields, self._identities = currency, fields, identities

    def __missing__(self, cells: Any) -> int:
        row = cells if len(self._fields) > 1 else (cells,)
        self[cells] = len(self._identities)
        self._identities.append(Identity.of(dict(zip(self._fields, row)), self._currency))
        return self[cells]


class _CombinedHoldings:
    """The funds' combined holding of each security: in each fund currency, in units, and in one base currency."""

    def __init__(self, securities: int, rates: dict[str, float], files: set[str]) -> None:
        self._counted = files  # the funds of the batch, and the masters that have been added
        self._rates = rates  # the base currency per unit of each fund currency; NaN if unknown
        self._in_currency = {currency: np.zeros(securities) for currency in rates}
        self._units, self._in_base = np.zeros(securities), np.zeros(securities)

    def _measures(self, fund: LongPositions) -> list[tuple[Floats, Floats]]:
        measures = [(self._in_currency[fund.currency], fund.value)]
        if len(self._rates) > 1:
            measures.append((self._units, np.where(fund.units > 0, fund.units, np.nan)))
            measures.append((self._in_base, fund.value * self._rates[fund.currency]))
        return measures

    def add(self, fund: LongPositions, security: Ints) -> None:
        repeats = []
        for file, among in fund.masters:
            repeats += [among] if file in self._counted else []
            self._counted.add(file)
        new = ~np.any(repeats, axis=0) if repeats else slice(None)
        for total, amount in self._measures(fund):
            np.add.at(total, security[new], amount[new])

    def parts(self, fund: LongPositions, security: Ints) -> tuple[Floats, Floats]:
        """A fund's part of each total: NaN where amounts can't be compared; and that among funds in its currency."""
        in_currency, *others = (
            divide(amount if fund.pool is None else np.bincount(fund.pool, amount)[fund.pool], total[security], np.nan)
            for total, amount in self._measures(fund)
        )
        if not others:
            return in_currency, in_currency
        foreign = [total[security] > 0 for currency, total in self._in_currency.items() if currency != fund.currency]
        mixed = np.any(foreign, axis=0)
        return np.where(mixed, filled(*others), in_currency), in_currency


class SharedHoldings:
    """The funds' combined holdings."""

    def __init__(self) -> None:
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `close`)
        self._places: dict[tuple[int, int], tuple[int, int]] = {}  # the start and length of each part of each fund
        self._size = 0
        self._waiting: dict[int, bytes] = {}
        self._identities: list[Identity] = []
        self._files: dict[int, str] = {}
        self._spellings: dict[tuple[str, tuple[str, ...]], _Spellings] = {}

    def close(self) -> None:
        """Drop the temporary file."""
        self._spool.close()

    def add(self, number: int, packed: tuple[bytes, bytes]) -> None:
        """Keep a fund for later."""
        self._waiting[number], curves = packed
        self._write(number, _CURVES, curves)
        if sum(map(len, self._waiting.values())) > _MOST_WAITING:
            self._file_waiting()

    def _file_waiting(self) -> None:
        """Keep the holdings that wait, with a number in place of each row of identifiers."""
        for number, holdings in self._waiting.items():
            currency, self._files[number], cells, positions = pickle.loads(holdings)
            fields, columns = tuple(cells), list(map(_split, cells.values()))
            known = self._spellings.setdefault((currency, fields), _Spellings(currency, fields, self._identities))
            rows: Any = columns[0] if len(columns) == 1 else zip(*columns)
            spelling = np.fromiter(map(known.__getitem__, rows), np.intp, len(columns[0]))
            self._write(number, _SPELLINGS, spelling.tobytes())
            self._write(number, _POSITIONS, positions)
        self._waiting.clear()

    def _write(self, number: int, part: int, data: bytes) -> None:
        """All the parts are written before any is read, so the file is at its end."""
        self._places[number, part] = self._size, len(data)
        self._size += self._spool.write(data)

    def _read(self, number: int, part: int) -> bytes:
        start, length = self._places[number, part]
        self._spool.seek(start)
        return self._spool.read(length)

    def _spelling(self, number: int) -> Ints:
        return np.frombuffer(self._read(number, _SPELLINGS), np.intp)

    def _positions(self, number: int) -> LongPositions:
        return LongPositions.unpickled(self._read(number, _POSITIONS))

    def _securities(self, numbers: Sequence[int]) -> Ints:
        """The security behind each spelling that these funds use."""
        if len(numbers) == len(self._files):
            return link(self._identities)
        used = np.zeros(len(self._identities), bool)
        for number in numbers:
            used[self._spelling(number)] = True
        return link([identity if is_used else Identity() for identity, is_used in zip(self._identities, used.tolist())])

    def _rates(self, numbers: Sequence[int]) -> dict[str, float]:
        """The first fund's currency per unit of each fund's, from the first fund that gives a rate."""
        currencies = {currency for currency, _ in self._spellings}
        if len(currencies) == 1:
            return dict.fromkeys(currencies, 1.0)
        pairs: dict[tuple[str, str], float] = {}
        held: dict[str, None] = {}
        for fund in map(self._positions, numbers):
            held[fund.currency] = None
            pairs[fund.currency, fund.currency] = 1.0
            for other, rate in fund.rates.items():
                pairs.setdefault((other, fund.currency), rate)
                pairs.setdefault((fund.currency, other), 1 / rate)
        return {currency: pairs.get((currency, next(iter(held))), np.nan) for currency in held}

    def share(self, numbers: Sequence[int]) -> Iterator[tuple[int, Shared]]:
        """Each of these funds' coverage beside the others. Sums run in the funds' order, whichever finished first."""
        self._file_waiting()
        security = self._securities(numbers)
        totals = _CombinedHoldings(security.size, self._rates(numbers), {self._files[number] for number in numbers})
        for number in numbers:
            totals.add(self._positions(number), security[self._spelling(number)])
        for number in numbers:
            fund = self._positions(number)
            parts, in_currency = totals.parts(fund, security[self._spelling(number)])
            held_by_others = ~(parts >= 1 - TOLERANCE)
            rcr = None
            if held_by_others.any():
                rcr = shared_coverage(fund, self._read(number, _CURVES), np.fmin(filled(parts, in_currency), 1.0))
            matched, unconverted = (float(fund.own_value[rows].sum()) for rows in (held_by_others, np.isnan(parts)))
            yield number, Shared(rcr, matched / fund.net_assets, unconverted / fund.net_assets)
