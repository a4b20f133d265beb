"""A desk's or a vendor's figures for bonds, to which `lst calibrate` fits its formulas."""

from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from lst_cli.core.formatting import listing, quoted
from lst_cli.models.asset_classes import ASSET_CLASS
from lst_cli.models.base import Document
from lst_cli.models.columns import day_number, map_distinct
from lst_cli.models.position import FIELDS, SECURITY_CODES
from lst_cli.models.scalars import DATE, TEXT
from lst_cli.models.tables import TableFile
from lst_cli.readers.classes import class_code, settle_classes
from lst_cli.readers.documents import is_document, read_document
from lst_cli.readers.input_files import read_input
from lst_cli.readers.labels import TABLE_FIELDS, clean_labels
from lst_cli.readers.market import halve_spread
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.reader import read_table
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import Vocabulary, vocabulary

_IDS = (*SECURITY_CODES, "id", "ticker", "name")
_FIGURES = ("daily_traded_value", "half_spread", "bid_ask_spread")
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
    ids = rows.texts("name")
    for field in reversed(_IDS[:-1]):  # a code before an id, which may only number the rows
        ids = np.where(rows.has(field), rows.texts(field), ids)
    rows.data["id"] = ids
    if "trade_date" in rows:
        rows.data.setdefault("date", rows.data.pop("trade_date"))
    if "date" not in rows and table.as_of:
        rows.data["date"] = np.full(rows.size, day_number(table.as_of))
    _read_classes(table, names)
    halve_spread(rows)
    has_figure = rows.has("daily_traded_value", "half_spread")
    for row in np.flatnonzero(has_figure & ~rows.has("id"))[:1]:
        raise table.error("has figures but no id", int(row), hint="Give each row its bond's id.")
    table.rows = rows.take(rows.has("id"))
    return table


def _read_classes(table: ReadTable, names: Vocabulary) -> None:
    rows = table.rows
    labels = rows.texts("asset_class")
    codes = map_distinct(labels, lambda label: class_code(names.class_in(label) if label else "corporate"))
    if (unknown := np.isnan(codes)).any():
        shown = listing([quoted(label) for label in dict.fromkeys(labels[unknown])])
        hint = f"Add `classes: {{LABEL: corporate}}` or `columns: {{asset_class: none}}` {WHERE_OPTIONS_GO}."
        raise table.error(f"no asset class is known for {shown}", int(unknown.argmax()), "asset_class", hint)
    rows.data["asset_class"] = codes
    settle_classes(rows)
