"""A table's decimal mark and its order of day and month. Each is decided once, from all of its cells."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

import numpy as np

from lst_cli.core import dates
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import quoted
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import Texts
from lst_cli.models.scalars import DATE
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.request import TableRequest


class DoubtfulMark(InputError):
    """A table whose numbers read differently under each decimal mark."""


class Conventions:
    """How one sheet writes numbers and dates. Optional columns may settle a doubt, but never raise one."""

    def __init__(self, layout: Layout, request: TableRequest, title_dates: Sequence[str]) -> None:
        self._layout, self._request, self._title_dates = layout, request, title_dates
        self.typed = not layout.sheet.delimiter  # its cells may be a workbook's own numbers
        self._comma_delimited = layout.sheet.delimiter == ","
        self.notices: list[Notice] = []
        self.mark = request.options.decimal or self._decide_mark()

    def _decide_mark(self) -> numbers.Mark:
        sections, optional = self._layout.sections, self._request.kind.optional
        columns = [column for section in sections for name, column in section.packed.items() if name not in optional]
        parts = [part for column in columns for part in column]
        if self._comma_delimited and all(part.plain is not None for part in parts):
            return "point"
        votes, doubtful = numbers.evidence(part.text for part in parts)
        if votes:
            return numbers.likelier_mark(votes)
        if doubtful:
            unread = (numbers.pack(cells, self.typed) for section in sections for cells in section.unread)
            votes = numbers.evidence(unread)[0]
            if len(votes) == 1:
                return next(iter(votes))
            if not self._comma_delimited:
                message = "could have a decimal mark or a thousands separator, and no cell settles it"
                hint = f"Add `decimal: comma` or `decimal: point` {self._request.where}."
                raise DoubtfulMark(
                    f"{quoted(doubtful)} {message}", file=self._layout.file, line=self._line_of(doubtful), hint=hint
                )
        return "point"

    def _line_of(self, cell: str) -> int | None:
        for section in self._layout.sections:
            columns = [section.text_column(name).tolist() for name in section.texts]
            columns += ["\n".join(part.text for part in parts).split("\n") for parts in section.packed.values()]
            for cells in columns:
                if cell in cells:
                    return int(np.concatenate(section.lines)[cells.index(cell)])
        return None

    def _dates(self, optional: bool) -> list[str]:
        """The title's dates, and the distinct cells of the date columns, with or without the optional ones."""
        kind = self._request.kind
        columns = [
            section.text_column(name)
            for section in self._layout.sections
            for name in section.texts
            if kind.scalar(name) is DATE and (optional or name not in kind.optional)
        ]
        return [*self._title_dates, *dict.fromkeys(cell for column in columns for cell in column.tolist())]

    @cached_property
    def order(self) -> dates.Order:
        """Day first or month first."""
        if self._request.options.date_order:
            return self._request.options.date_order
        orders, doubtful = dates.evidence(self._dates(optional=False))
        if doubtful and not orders:
            unread = {cell for section in self._layout.sections for cells in section.unread for cell in cells}
            shown = dates.evidence(unread)[0]
            orders = shown if len(shown) == 1 else []
        if orders or not doubtful:
            return orders[0] if orders else "mdy"
        if not self._comma_delimited:
            message = f"the date {quoted(doubtful)} could be day first or month first, and no other date settles it"
            hint = f"Add `date_order: dmy` or `date_order: mdy` {self._request.where}."
            raise InputError(message, file=self._layout.file, line=self._line_of(doubtful), hint=hint)
        fact = f"{self._layout.file}: read {quoted(doubtful)} month first, as {dates.readings(doubtful).mdy}."
        advice = f"If it is day first, add `date_order: dmy` {self._request.where}."
        self.notices.append(Notice("date-order", fact, advice))
        return "mdy"

    def order_of(self, cells: Texts) -> dates.Order | None:
        """The order of an optional column's dates: by themselves, else by the table's others. None if in doubt."""
        if self._request.options.date_order:
            return self._request.options.date_order
        orders, doubtful = dates.evidence(set(cells))
        if doubtful and not orders:
            orders = dates.evidence(self._dates(optional=True))[0]
        return orders[0] if orders else None

    def date(self, text: str) -> date | None:
        """A date from the title."""
        both = dates.readings(text)
        return both.dmy if both.dmy == both.mdy else both.under(self.order) or both.dmy or both.mdy

    def readings_of(self, text: str) -> list[float]:
        """What a title's number may be: it has its own decimal mark. In doubt, the table's mark comes first."""
        marks = sorted(numbers.form_of(text).marks, key=lambda mark: mark != self.mark)
        values = (float(numbers.parse(numbers.pack([text]), mark).values[0]) for mark in marks)
        return list(dict.fromkeys(value for value in values if 0 < value < 1e18))
