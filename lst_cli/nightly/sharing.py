"""Coverage when one manager's funds sell into the same market (ours).

Each fund keeps the part of a security's capacity that equals its part of the funds' combined long holding. Between the
two passes, each fund's arrays wait in a temporary file, so that memory grows with securities and not with positions.
"""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, divide, filled
from lst_cli.engine.measures.coverage import CapacityCurve, Coverage
from lst_cli.funds.build.capacity import unit_counts
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import map_distinct
from lst_cli.models.currencies import major
from lst_cli.models.position import SECURITY_CODES

_SEPARATOR = "\x1f"
_LEVELS = len(SECURITY_CODES) + 2  # the codes, then ticker with trading currency, then the file's own id
_BINDING = (0, 1, 3)  # two rows that differ in ISIN, CUSIP or ticker are not joined by anything weaker


class Holdings(NamedTuple):
    """A fund's long positions that another fund could also hold."""

    rows: Ints
    keys: list[str]
    value: Floats
    units: Floats
    currency: str
    rates: dict[str, float]
    net_assets: float


def pack_fund(fund: Fund, coverages: Sequence[Coverage]) -> tuple[bytes, bytes]:
    """What the second pass needs of a fund: its holdings, and how each scenario's RCR depends on capacity."""
    positions, portfolio = fund.entries, fund.portfolio
    own = positions.own_id > 0
    rows = np.flatnonzero((portfolio.value > 0) & ~portfolio.cash & (own | positions.has("ticker", *SECURITY_CODES)))
    parts = [positions.texts(name)[rows] for name in SECURITY_CODES]
    tickers = positions.ticker[rows]
    if "ticker" in positions:
        currencies = map_distinct(positions.currency[rows], lambda code: major(code or fund.currency), object)
        tickers = np.array(
            [ticker and f"{ticker.upper()} {currency}" for ticker, currency in zip(tickers, currencies)], object
        )
    columns = (*parts, tickers, np.where(own, positions.key, "")[rows])
    keys = list(map(_SEPARATOR.join, zip(*(column.tolist() for column in columns))))
    holdings = Holdings(
        rows,
        keys,
        portfolio.value[rows],
        unit_counts(positions)[rows],
        fund.currency,
        dict(fund.money.rates),
        fund.net_assets,
    )
    cases = list(map(CapacityCurve.of, coverages))
    return pickle.dumps(holdings, pickle.HIGHEST_PROTOCOL), pickle.dumps(cases, pickle.HIGHEST_PROTOCOL)


def shared_coverage(cases: bytes, rows: Ints, parts: Floats) -> list[float]:
    """A fund's RCR under each scenario, with only its part of those positions' capacity."""
    curves: list[CapacityCurve] = pickle.loads(cases)
    multiplier = np.ones(curves[0].caps.size)
    multiplier[rows] = parts
    return [curve.at(multiplier) for curve in curves]


@dataclass(frozen=True)
class Shared:
    """One fund among the others."""

    rcr: list[float] | None  # by scenario; None if it shares nothing
    matched_weight: float
    unconverted_weight: float  # held by others too, but in amounts that can't be compared


class Ledger:
    """The funds' combined holdings."""

    def __init__(self) -> None:
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `close`)
        self._places: dict[int, tuple[int, int, int]] = {}

    def close(self) -> None:
        """Drop the temporary file."""
        self._spool.close()

    def add(self, number: int, packed: tuple[bytes, bytes]) -> None:
        """Keep a fund for later."""
        self._places[number] = self._spool.tell(), len(packed[0]), len(packed[1])
        self._spool.writelines(packed)

    def _read(self, number: int, cases: bool = False) -> bytes:
        start, first, second = self._places[number]
        self._spool.seek(start + first * cases)
        return self._spool.read(second if cases else first)

    def _holdings(self, numbers: Sequence[int]) -> Iterator[tuple[int, Holdings]]:
        return ((number, pickle.loads(self._read(number))) for number in numbers)

    def share(self, numbers: Sequence[int]) -> Iterator[tuple[int, Shared]]:
        """Each of these funds' coverage beside the others. Sums run in the funds' order, whichever finished first."""
        codes: dict[str, int] = {}
        rates: dict[tuple[str, str], float] = {}
        currencies: dict[str, None] = {}
        for _, fund in self._holdings(numbers):
            codes.update(dict.fromkeys(fund.keys, 0))
            currencies[fund.currency] = None
            for other, rate in fund.rates.items():
                rates.setdefault((other, fund.currency), rate)
                rates.setdefault((fund.currency, other), 1 / rate)
        security = dict(zip(codes, _securities(list(codes))))
        base = next(iter(currencies), "")

        def measured(fund: Holdings) -> tuple[Ints, list[Floats]]:
            """A holding in its own currency, in units, and in the first fund's currency."""
            found = np.fromiter(map(security.__getitem__, fund.keys), np.intp, len(fund.keys))
            rate = 1.0 if fund.currency == base else rates.get((fund.currency, base), np.nan)
            return found, [fund.value, np.where(fund.units > 0, fund.units, np.nan), fund.value * rate]

        own_currency: dict[str, Any] = {currency: np.zeros(len(codes)) for currency in currencies}
        units, converted = np.zeros(len(codes)), np.zeros(len(codes))
        for _, fund in self._holdings(numbers):
            found, amounts = measured(fund)
            for total, amount in zip((own_currency[fund.currency], units, converted), amounts):
                np.add.at(total, found, amount)
        mixed = sum((total > 0).astype(int) for total in own_currency.values()) > 1
        for number, fund in self._holdings(numbers):
            found, amounts = measured(fund)
            by_value, by_units, by_rate = (
                divide(amount, total[found], np.nan)
                for total, amount in zip((own_currency[fund.currency], units, converted), amounts)
            )
            parts = np.where(np.take(mixed, found), filled(by_units, by_rate), by_value)
            held_by_others, unknown = ~(parts >= 1), np.isnan(parts)
            rcr = (
                shared_coverage(self._read(number, cases=True), fund.rows, filled(parts, by_value))
                if held_by_others.any()
                else None
            )
            yield (
                number,
                Shared(rcr, *(float(fund.value[rows].sum()) / fund.net_assets for rows in (held_by_others, unknown))),
            )


def _securities(keys: list[str]) -> list[int]:
    """The number of each distinct row of identifiers' security. Rows are joined by their strongest link first."""
    rows = [key.split(_SEPARATOR, _LEVELS - 1) for key in keys]
    parent = list(range(len(rows)))

    def root(row: int) -> int:
        while parent[row] != row:
            parent[row] = parent[parent[row]]
            row = parent[row]
        return row

    for level, column in enumerate(zip(*rows)):
        given = list(filter(None, column))
        if len(set(given)) == len(given):
            continue
        seen: dict[str, list[int]] = {}
        for row, code in enumerate(column):
            for earlier in seen.get(code, ()):
                ours, theirs = root(row), root(earlier)
                pairs = list(zip(rows[ours], rows[theirs]))
                if all(
                    not all(pairs[place]) or pairs[place][0] == pairs[place][1] for place in _BINDING if place < level
                ):
                    parent[ours], rows[theirs] = theirs, [other or one for one, other in pairs]
                    break
            else:
                if code:
                    seen.setdefault(code, []).append(row)
    return [root(row) for row in range(len(rows))]
