"""A desk's or a vendor's figures for bonds, to which `lst calibrate` fits its formulas."""

from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from lst_cli.core.formatting import listing, quoted
from lst_cli.models.asset_classes import ASSET_CLASS
from lst_cli.models.base import Document
from lst_cli.models.columns import Columns, Texts, map_distinct, text_array
from lst_cli.models.position import FIELDS, SECURITY_CODES
from lst_cli.models.scalars import DATE, TEXT
from lst_cli.models.tables import TableFile
from lst_cli.readers.documents import is_document, read_document
from lst_cli.readers.input_files import read_input
from lst_cli.readers.positions.classes import class_code, settle_classes
from lst_cli.readers.positions.labels import TABLE_FIELDS, clean_labels
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.reader import read_table
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import Vocabulary, vocabulary

_IDS = (*SECURITY_CODES, "id", "ticker", "name")
_FIGURES = ("daily_traded_value", "daily_volume", "half_spread", "bid_ask_spread")
WHERE_OPTIONS_GO = "to a YAML file that names the table, as in {file: desk.csv, ...}, and give that file as DATA"

DESK_FIGURES = TableKind(
    "desk figures",
    {
        name: TABLE_FIELDS[name]
        for name in (*_IDS, "issuer", *_FIGURES, "outstanding", "maturity", "asset_class", "rating")
    }
    | {"issue_date": FIELDS["issue_date"].kind, "date": DATE, "trade_date": DATE, "currency": TEXT},
    needs=(("id", *_IDS), _FIGURES),
    labels=_IDS,
    amounts=(*_FIGURES, "outstanding"),
    sparse=True,
    lenient=frozenset(["trade_date"]),
)


class DeskFile(Document, TableFile):
    """A table of a desk's figures, with options for reading it."""

    classes: dict[str, Annotated[str, ASSET_CLASS]] = Field(default={}, description="The file's label: its asset class")


def read_desk_figures(path: Path, sheet: str | None) -> ReadTable:
    """A table, or the one that a YAML file names. Each row has an `id` and a class, and a spread is a `half_spread`."""
    options = DeskFile(file=path.name)
    if is_document(path):
        options = read_document(path, DeskFile).content
        path = path.parent / options.file
    options = options.model_copy(update={"sheet": sheet or options.sheet})
    names = vocabulary((), tuple(options.classes.items()))
    table = read_table(read_input(path), DESK_FIGURES, options, names=names, where=WHERE_OPTIONS_GO)
    clean_labels(table)
    rows = table.rows
    rows.data["id"] = _ids(rows)
    _volume_as_money(table)
    _point_out_unread_columns(table)
    table.settle_date()
    _read_classes(table, names)
    table.halve_spread()
    has_figure = rows.has("daily_traded_value", "half_spread")
    for row in np.flatnonzero(has_figure & ~rows.has("id"))[:1]:
        raise table.error("has figures but no id", int(row), hint="Give each row its bond's id.")
    table.rows = rows.take(rows.has("id"))
    return table


def _ids(rows: Columns) -> Texts:
    """Each row's strongest identifier. A row that leaves it blank has that of the rows with its weaker one."""
    ids = np.full(rows.size, "", object)
    for field in rows.which_of(*_IDS):  # a code before an id, which may only number the rows
        cells = rows.texts(field)
        known: dict[str, set[str]] = {}
        for cell, stronger in set(zip(cells.tolist(), ids.tolist())):
            if cell and stronger and field in (*SECURITY_CODES, "id"):  # a ticker or a name may be the issuer's
                known.setdefault(cell, set()).add(stronger)
        one_bond = {cell: min(stronger) for cell, stronger in known.items() if len(stronger) == 1}
        ids = text_array(own or one_bond.get(cell, cell) for own, cell in zip(ids, cells))
    return ids


def _volume_as_money(table: ReadTable) -> None:
    """A bond's volume is a face amount, so it stands in for a traded value that the table lacks."""
    if "daily_volume" not in table.rows:
        return
    volume = table.rows.data.pop("daily_volume")
    if "daily_traded_value" not in table.rows:
        table.rows.data["daily_traded_value"] = volume
        if stated := table.currencies.get("daily_volume"):
            table.currencies["daily_traded_value"] = stated
        table.restate("daily_volume", "daily_traded_value")
        table.warn("volume-as-money", "its volume is taken as money traded a day, and not as a count of bonds.")


def _point_out_unread_columns(table: ReadTable) -> None:
    """A fit goes without a column whose header it doesn't know, so say which are missing, and which were not read."""
    rows = table.rows
    wanted = {"daily_traded_value": ("outstanding", "issue_date"), "half_spread": ("maturity",)}
    has = {*rows.data, *(["half_spread"] if "bid_ask_spread" in rows else [])}
    missing = []
    for field, terms in wanted.items():
        missing += [term for term in terms if term not in has] if field in has else [field]
    unread = [quoted(reading.header) for reading in table.readings if reading.field is None and reading.header]
    if missing and unread:
        table.warn(
            "column-not-read",
            f"the fit goes without {listing(missing)}, for want of a column; {listing(unread, most=8)} went unread.",
            f"To use one, rename it, or add `columns: {{{missing[0]}: HEADER}}` {WHERE_OPTIONS_GO}.",
        )


def _read_classes(table: ReadTable, names: Vocabulary) -> None:
    rows = table.rows
    labels = rows.texts("asset_class")
    codes = map_distinct(labels, lambda label: class_code(names.class_in(label) if label else "corporate"))
    unknown = np.isnan(codes)
    if unknown.any():
        shown = listing([quoted(label) for label in dict.fromkeys(labels[unknown])])
        hint = f"Add `classes: {{LABEL: corporate}}` or `columns: {{asset_class: none}}` {WHERE_OPTIONS_GO}."
        raise table.error(f"no asset class is known for {shown}", int(unknown.argmax()), "asset_class", hint)
    rows.data["asset_class"] = codes
    settle_classes(rows)
