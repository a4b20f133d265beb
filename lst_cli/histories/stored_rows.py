"""A long table that stays in the history until some of its rows are wanted."""

from array import array
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from lst_cli.histories.database import ReadableHistory

_PAGE = 5000  # rows that are read for the sake of one


class StoredRows:
    """Rows of one query, by their place. The history only grows, so a later reading gives the same rows.

    `listing` is a query that gives the row ids in order, and `fetching` one that gives the cells for an id. Both rest
    on the file's own tables alone, as each reading has a connection of its own.
    """

    def __init__(self, history: ReadableHistory, listing: str, parameters: dict[str, Any], fetching: str) -> None:
        self._history, self._listing, self._parameters, self._fetching = history, listing, parameters, fetching
        self._kept: tuple[range, list[tuple[Any, ...]]] = range(0), []

    @cached_property
    def _ids(self) -> Sequence[int]:
        with self._history.reading() as connection:
            return array("q", (row for (row,) in connection.execute(self._listing, self._parameters)))

    def __len__(self) -> int:
        return len(self._ids)

    def rows(self, places: slice) -> list[tuple[Any, ...]]:
        """Some of the rows. The last ones asked for are kept, since each column asks in turn."""
        wanted = range(len(self))[places]
        if wanted != self._kept[0]:
            with self._history.reading() as connection:
                self._kept = (
                    wanted,
                    [connection.execute(self._fetching, (row,)).fetchone() for row in self._ids[places]],
                )
        return self._kept[1]


class StoredColumn(Sequence[Any]):
    """One cell of each row, through `convert` if there is one."""

    def __init__(self, rows: StoredRows, place: int, convert: Callable[[Any], Any] | None = None) -> None:
        self._rows, self._place, self._convert = rows, place, convert

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, places: Any) -> Any:
        if not isinstance(places, slice):
            row = range(len(self))[places]
            start = row - row % _PAGE
            return self._cells(slice(start, start + _PAGE), slice(row - start, row - start + 1))[0]
        return self._cells(places, slice(None))

    def _cells(self, page: slice, within: slice) -> list[Any]:
        cells = [row[self._place] for row in self._rows.rows(page)[within]]
        return list(map(self._convert, cells)) if self._convert else cells
