"""A sheet's rows, typed, while it is still open which of them count."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, filled
from lst_cli.core.errors import raise_problems
from lst_cli.core.formatting import count, listing, quoted
from lst_cli.models.columns import run_numbers, stack
from lst_cli.readers.tables.cells import TypedSection, mixed_currencies
from lst_cli.readers.tables.conventions import Conventions
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.numbers import last_digit
from lst_cli.readers.tables.pruning import prune
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.sheets import check_mapped_columns, rival_error
from lst_cli.readers.tables.table import HeadingRun, ReadTable
from lst_cli.readers.tables.titles import Title, read_title, stated_scale
from lst_cli.readers.tables.totals import TotalRow

_COARSE = 0.01  # net assets that are rounded to more than this share of themselves, such as 1.2bn, check nothing


@dataclass
class Draft:
    """Besides their fields, the rows have the number of their `part`, and a total has its place in `layout.totals`.

    A part is a section that has rows. Faults, currencies and titles count only for the rows that are kept.
    """

    request: TableRequest
    layout: Layout
    conventions: Conventions
    parts: list[TypedSection]
    table: ReadTable
    adds_funds: bool = False  # the user asked for several funds as one

    @classmethod
    def of(cls, layout: Layout, request: TableRequest) -> "Draft":
        """Read the cells of a layout that has rows."""
        check_mapped_columns(request, layout)
        titles = list(_titles(layout, request))
        title_dates = [] if request.dated else [title.date for title in titles if title.date]
        conventions = Conventions(layout, request, title_dates)
        pairs = zip(layout.sections, titles)
        parts = [TypedSection(section, title, request, conventions) for section, title in pairs if section.rows]
        rows = stack([part.rows for part in parts])
        rows.fields = request.kind.known_columns
        rows.data["part"] = run_numbers([part.rows.size for part in parts])
        if layout.totals:
            rows.data["total"] = np.full(rows.size, np.nan)
            rows.data["total"][[total.row for total in layout.totals]] = np.arange(len(layout.totals))
        opening = [part.section for part in parts if not part.section.continues]
        runs = [(section.start, HeadingRun([row[0] for row in section.title], True)) for section in opening]
        runs += [(start, HeadingRun(texts, False)) for start, texts in layout.headings]
        runs.sort(key=lambda run: run[0])
        edges = [*(start for start, _ in runs), rows.size]
        rows.data["heading"] = run_numbers([end - start for start, end in pairwise(edges)])
        table = ReadTable(layout.file, rows, skipped=list(layout.skipped), headings=[run for _, run in runs])
        return cls(request, layout, conventions, parts, table)

    @property
    def totals(self) -> list[TotalRow]:
        """The rows that are, or may be, totals, at their present places."""
        if "total" not in self.table.rows:
            return []
        places = self.table.rows.numbers("total")
        rows = np.flatnonzero(~np.isnan(places)).tolist()
        return [self.layout.totals[int(places[row])]._replace(row=row) for row in rows]

    @property
    def part_of_row(self) -> Ints:
        """Each row's place in `parts`."""
        return self.table.rows.numbers("part").astype(np.intp)

    @property
    def tables(self) -> Ints:
        """For each row, the number of the part whose header it stands under."""
        own = np.array([0 if part.section.continues else place for place, part in enumerate(self.parts)])
        return np.asarray(np.maximum.accumulate(own)[self.part_of_row])

    @property
    def kept(self) -> list[TypedSection]:
        """The parts that still have rows."""
        if len(self.parts) == 1:
            return self.parts
        return [self.parts[place] for place in np.flatnonzero(np.bincount(self.part_of_row))]

    def holdings(self, proven_only: bool = False) -> Mask:
        """The rows that would stay if totals and subtotals were taken out."""
        trial = self.table.copy()
        trial.rows.data["row"] = np.arange(trial.rows.size, dtype=float)
        pruned = prune(trial, self.totals, self.request.kind, self.request.names, proven_only)
        stays = np.zeros(self.table.rows.size, bool)
        stays[pruned.rows.numbers("row").astype(np.intp)] = True
        return stays

    def prune(self) -> None:
        """Take totals and subtotals out, and note whether they agree with their rows."""
        self.table = prune(self.table, self.totals, self.request.kind, self.request.names)

    def leave_out(self, chosen: Mask, reason: str, loud: bool = False) -> None:
        """Drop rows, on the record. Only those that are no totals deserve a warning."""
        table, labels = self.table, self.request.kind.labels
        is_total = table.rows.has("total")
        rows = np.flatnonzero(chosen).tolist()
        table.drop((row, table.label(row, labels), reason, loud and not is_total[row]) for row in rows)

    def refuse_faults(self) -> None:
        """Raise the faults of the rows that are kept."""
        for part in self.kept:
            if part.section.disputes:
                raise rival_error(self.request, part.section)
        left_out = {row.line for row in self.table.skipped[len(self.layout.skipped) :]}
        problems = [problem for part in self.kept for problem in part.problems if problem.line not in left_out]
        if problems:  # a total's label may stand in a column of numbers, next to its figure
            lines = self.table.rows.numbers("line")
            labels = {int(lines[total.row]): quoted(total.label) for total in self.totals if total.kind != "maybe"}
            problems = [
                fault for fault in problems if fault.line not in labels or labels[fault.line] not in fault.message
            ]
        raise_problems(problems)

    def finish(self) -> ReadTable:
        """The table of the rows that are kept, with what their headers and titles say."""
        table, kept = self.table, self.kept
        titles = [part.title for part in kept]
        stated = {title.currency for title in titles} - {""}
        if len(stated) > 1:
            hint = "State the values in one currency, or put each row's in a column."
            raise self.request.source.error(f"has sections in {listing(sorted(stated))}", hint=hint)
        table.name, table.currency = table.name or titles[0].name, min(stated, default="")
        for part in kept:
            self._take_from(part)
        table.readings = list(dict.fromkeys(table.readings))
        dated = next((title.date for title in titles if title.date), None)
        if dated and not self.request.dated:
            table.as_of = self.conventions.date(dated) or table.as_of
        table.notices += self.conventions.notices
        if table.net_assets is None:
            self._take_net_assets(titles[0])
        if hidden_lines := self.layout.sheet.hidden_lines():
            hidden = int(np.isin(table.rows.numbers("line"), list(hidden_lines)).sum())
            if hidden:
                table.notes.append(f"{table.file}: {count(hidden, 'hidden row')} read like the rest.")
        in_any = {name for part in self.parts for name in part.rows.data}
        for name in in_any.difference(*(part.rows.data for part in kept)):  # a column that only other tables had
            if name in table.rows.data and not table.rows.has(name).any():
                del table.rows.data[name]
        if "total" in table.rows:  # a row without a label is among the possible totals
            nameless = table.rows.has("total") & ~table.rows.has(*self.request.kind.labels)
            table.nameless = table.rows.numbers("line")[nameless].astype(int).tolist()
        for name in ("part", "total"):
            table.rows.data.pop(name, None)
        return table

    def _take_from(self, part: TypedSection) -> None:
        table, columns = self.table, part.section.header.columns
        table.readings += part.readings
        table.notices += part.notices
        table.percent_header |= {name for name, column in columns.items() if column.divisor == 100}
        for name, currency in part.currencies.items():
            if table.currencies.setdefault(name, currency) != currency:
                header = columns[name].header if name in columns else name
                both = {currency, table.currencies[name]}
                raise_problems([mixed_currencies(table.file, part.section.line, header, both)])

    def _take_net_assets(self, title: Title) -> None:
        """A title's net assets. Of the readings that its decimal mark and scale allow, take the nearest to the rows."""
        table, stated = self.table, title.net_assets
        own = table.currencies.get("market_value") or table.currency
        if stated is None or (own and stated.currency not in ("", own)):
            return
        scales = [stated.scale] if stated.scale else [self.request.options.scale or title.scale or 1, 1]
        sizes = [size * scale for scale in scales for size in self.conventions.readings_of(stated.figure)]
        if sizes:
            total = float(np.nansum(self.values))
            table.net_assets = min(sizes, key=lambda size: abs(np.log(size / total))) if total > 0 else sizes[0]
            table.currency = table.currency or stated.currency
            step = last_digit(stated.figure.replace(",", "."), "point") * (stated.scale or 0)
            if abs(table.net_assets - total) <= step / 2 and step > _COARSE * total:  # the rows are the finer figure
                table.net_assets = None

    @property
    def values(self) -> Floats:
        """Each row's value as the file states it, else its quantity times its price."""
        rows = self.table.rows
        stated = rows.numbers("market_value" if "market_value" in rows else "local_value")
        return filled(stated, rows.numbers("quantity") * rows.numbers("price"))

    def values_of(self, chosen: Mask) -> Floats:
        """The values of these rows, and 0 for the others and for blanks."""
        return np.where(chosen, filled(self.values, 0.0), 0.0)


def _titles(layout: Layout, request: TableRequest) -> Iterator[Title]:
    """Each section's title. One that lacks a name, a date, a currency or a scale has that of the sheet's first."""
    first = last = read_title(layout.sections[0].title, request.names)
    first.scale = first.scale or next(filter(None, (stated_scale(" ".join(row)) for row in layout.footer[:10])), None)
    yield first
    for section in layout.sections[1:]:
        if not section.continues:
            last = read_title(section.title, request.names)
            last.scale, last.currency = last.scale or first.scale, last.currency or first.currency
            last.date = last.date or first.date
        yield last
