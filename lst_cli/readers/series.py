"""The small tables beside a fund's holdings: flows, investors, orders, trades and indicators."""

import numpy as np

from lst_cli.core.formatting import count
from lst_cli.models.columns import to_date
from lst_cli.models.position import IDENTIFIERS
from lst_cli.models.scalars import AMOUNT, DATE, NUMBER, SHARE, TEXT, Numeric
from lst_cli.models.tables import TableFile
from lst_cli.readers.source import Source
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.reader import read_table
from lst_cli.readers.tables.table import ReadTable

_DATES = ("date", "trade_date")
_HELD = ("market_value", "units", "weight")

FLOWS = TableKind(
    "flows",
    dict.fromkeys(_DATES, DATE) | dict.fromkeys(("units", "nav", "net_assets"), AMOUNT) | {"net_flow": NUMBER},
    needs=(_DATES, ("units", "net_flow", "nav"), ("units", "net_assets")),
    labels=_DATES,
    amounts=("units", "net_assets", "net_flow", "nav"),
    sparse=True,
    lenient=frozenset(["trade_date"]),
)
INVESTORS = TableKind(
    "investors",
    {"investor": TEXT, "type": TEXT, "market_value": AMOUNT, "units": AMOUNT, "weight": Numeric(low=0, bare=1e18)},
    needs=(("investor",), _HELD),
    labels=("investor",),
    amounts=_HELD,
)
ORDERS = TableKind(
    "orders",
    {"day": Numeric(low=1, high=10_000, whole=True), "request": SHARE},
    needs=(("day",), ("request",)),
    labels=("day",),
    amounts=("request",),
)
TRADES = TableKind(
    "trades",
    dict.fromkeys(IDENTIFIERS, TEXT) | {"quantity": AMOUNT, "market_value": AMOUNT},
    needs=(IDENTIFIERS, ("quantity", "market_value")),
    labels=IDENTIFIERS,
    amounts=("quantity", "market_value"),
)
INDICATORS = TableKind(
    "indicators",
    dict.fromkeys(_DATES, DATE),
    needs=(_DATES,),
    labels=_DATES,
    amounts=(),
    sparse=True,
    other_columns=Numeric(bare=1e18),
)


def read_rows(source: Source, kind: TableKind, options: TableFile | None = None) -> ReadTable:
    """A table whose skipped rows are among its warnings."""
    table = read_table(source, kind, options)
    table.notices += table.skip_warnings()
    return table


def read_dated(source: Source, kind: TableKind, options: TableFile | None = None) -> ReadTable:
    """A history, oldest row first, with one row a date: the one that comes last in the file."""
    table = read_rows(source, kind, options)
    rows = table.rows
    table.settle_date()
    figures = [name for name in rows.data if name not in ("date", "line", "heading")]
    for row in np.flatnonzero(~rows.has("date") & rows.has(*figures))[:1]:
        raise table.error("has figures but no date", int(row), hint="Give each row its date.")
    dated = np.flatnonzero(rows.has("date"))
    rows = rows.take(dated[np.argsort(rows.numbers("date")[dated], kind="stable")])
    again = np.flatnonzero(np.diff(rows.numbers("date")) == 0)
    differ = [row for row in again if any(abs(rows.data[name][row] - rows.data[name][row + 1]) > 0 for name in figures)]
    if differ:
        first = to_date(rows.numbers("date")[differ[0]])
        message = (
            f"{count(len(differ), 'date')} given twice with other figures, such as {first}. The later row is used."
        )
        table.warn("repeated-date", message)
    table.rows = rows.take(np.delete(np.arange(rows.size), again))
    return table
