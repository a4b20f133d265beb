"""Any table file as typed columns: the way in for prices, flows, registers and orders.

Holdings go through the same stages, but there the file's own figures choose among readings: see `readers/reconcile`.
"""

import numpy as np

from lst_cli.core.errors import InputError
from lst_cli.models.tables import TableFile
from lst_cli.readers.source import Source
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.repeats import drop_repeated_tables
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.sheets import layouts, warn_of_other_sheets
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import Vocabulary, vocabulary


def read_table(
    source: Source,
    kind: TableKind,
    options: TableFile | None = None,
    *,
    names: Vocabulary | None = None,
    currency: str = "",
    where: str | None = None,
    dated: bool = False,
) -> ReadTable:
    """Read the first sheet that holds a table of this kind. See `TableRequest` for the arguments."""
    where = where or f"where the {kind.what} file is named, as in {{file: {source.path.name}, ...}}"
    options = options or TableFile(file=source.name)
    request = TableRequest(source, kind, options, names or vocabulary(), where, currency, dated)
    draft = Draft.of(next(layouts(request)), request)
    if not kind.sparse:
        continuing = [place for place, part in enumerate(draft.parts) if part.section.continues]
        draft.leave_out(np.isin(draft.part_of_row, continuing), "after the grand total", loud=True)
        drop_repeated_tables(draft)
    draft.refuse_faults()
    if not kind.sparse:
        draft.prune()
    if not draft.table.rows.size:
        raise InputError("has totals but no rows", file=source.name)
    table = draft.finish()
    warn_of_other_sheets(table, request, [draft.layout.sheet])
    return table
