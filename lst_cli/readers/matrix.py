"""A square table of correlations, with or without ids along its top and side."""

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.core.formatting import quoted
from lst_cli.readers.formats.detect import sheets_of
from lst_cli.readers.source import Source
from lst_cli.readers.tables import numbers


def read_matrix(source: Source) -> tuple[Floats, list[str] | None]:
    """The matrix, and the ids of its columns if it has them."""
    sheet = sheets_of(source)[0]
    rows, lines = [], []
    for block in sheet.blocks():
        for cells, line in zip(zip(*block.columns), block.lines.tolist()):
            if sum(bool(cell.strip()) for cell in cells) > 1 or any(map(numbers.is_number, cells)):
                rows.append(list(cells))
                lines.append(line)
    size = len(rows)
    rows = [row[: max(place for place, cell in enumerate(row) if cell.strip()) + 1] for row in rows]
    ids = None
    if size > 1 and (len(rows[1]) == size - 1 or not rows[0][0].strip() or not numbers.is_number(rows[0][0])):
        size -= 1
        ids, rows, lines = [cell.strip() for cell in rows[0][-size:]], rows[1:], lines[1:]
    for place, (row, line) in enumerate(zip(rows, lines)):
        if len(row) == size + 1 and ids and row[0].strip() != ids[place]:
            raise source.error(
                f"the row is {quoted(row[0])}, but that column is {quoted(ids[place])}", line, "Put both in one order."
            )
        if len(row) not in (size, size + bool(ids)):
            raise source.error(f"is not square: it has {size} rows, and this one has {len(row)} cells", line)
    if not rows:
        raise source.error("holds no matrix")
    entries = [cell for row in rows for cell in row[-size:]]
    text = numbers.pack(entries, typed=not sheet.delimiter)
    values = numbers.parse(text, "comma" if "," in text else "point").values  # a correlation has no thousands
    for place in np.flatnonzero(~(np.abs(values) <= 1 + TOLERANCE))[:1].tolist():
        raise source.error(f"{quoted(entries[place])} is not a correlation from -1 to 1", lines[place // size])
    return values.reshape(size, size), ids
