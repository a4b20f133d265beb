"""Takes out of a table what would count twice: a table printed again, totals, and headings with their subtotals."""

import re

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, quoted
from lst_cli.core.word_lists import key
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.sums import Sums, is_beyond_chance
from lst_cli.readers.tables.table import HeadingRun, ReadTable
from lst_cli.readers.tables.totals import TotalKind, TotalRow
from lst_cli.readers.vocabulary import Vocabulary

_DETAILS = ("quantity", "face_value", "units_or_face", "face_or_notional", "price")
_MOST_SUSPECTS = 2000


def prune(table: ReadTable, layout: Layout, kind: TableKind, names: Vocabulary) -> None:
    """Drop those rows, on the record, and warn of totals that disagree with their rows."""
    repeats = _repeated_rows(table, layout, kind)
    measure = next(name for name in kind.amounts if name in table.rows)
    values = table.rows.numbers(measure)
    if measure == "price":
        values = values * table.rows.numbers("quantity")
    totals = _Totals(table, kind, names, np.where(repeats, 0.0, values) if repeats.any() else values, measure)
    totals.judge([total for total in layout.totals if not repeats[total.row]], repeats)
    again = np.flatnonzero(repeats).tolist()
    table.drop([*((row, "", "the table again", False) for row in again), *totals.dropped])
    if not table.rows.size:
        raise InputError("has totals but no rows", file=table.file)


def _repeated_rows(table: ReadTable, layout: Layout, kind: TableKind) -> Mask:
    """The rows of sections that print an earlier one again. Other rows under the same title are its next page."""
    sections = [section for section in layout.sections if section.rows]
    repeats = np.zeros(table.rows.size, bool)
    seen: dict[tuple[str, ...], dict[str, tuple[set[tuple[str, ...]], float]]] = {}
    for section in sections if len(sections) > 1 else ():
        title = re.sub(r"\d", "", "".join(key(" ".join(row)) for row in section.title[-1:]))
        span = slice(section.start, section.start + section.rows)
        fields = [name for name in (*kind.labels, *kind.amounts) if name in section.header.columns]
        rows = list(zip(*(map(str, table.rows.data[name][span].tolist()) for name in fields)))
        labels = sum(name in kind.labels for name in fields)
        by_title = seen.setdefault(tuple(section.header.cells), {})
        earlier, weight = by_title.get(title, (set(), 0.0))
        known = {row[:labels] for row in earlier}
        complete = abs(weight - 1) < 0.02 or abs(weight - 100) < 2
        if title:
            is_repeat = complete or 2 * sum(row[:labels] in known for row in rows) > len(rows)
        else:  # without a title to go by, only rows that are the same in every figure are a repeat
            is_repeat = any(other.issuperset(rows) for other, _ in by_title.values())
        if is_repeat:
            repeats[span] = True
            table.warn("repeated-table", f"the table comes again on line {section.line}; only the first is read.")
            continue
        if any(not other.isdisjoint(rows) for other, _ in list(by_title.values())[:20]):
            table.warn(
                "repeated-rows",
                f"the section on line {section.line} repeats rows of an earlier one, and they count twice.",
            )
        by_title[title] = earlier | set(rows), weight + float(np.nansum(table.rows.numbers("weight")[span]))
    return repeats


class _Totals:
    """A row is a total if its label says so. One that only may be, by its label or by being bare, has to add up."""

    def __init__(self, table: ReadTable, kind: TableKind, names: Vocabulary, values: Floats, measure: str) -> None:
        self._table, self._kind, self._names, self._values, self._measure = table, kind, names, values, measure
        self.dropped: list[tuple[int, str, str, bool]] = []

    def _label(self, row: int) -> str:
        return self._table.label(row, self._kind.labels)

    def _bare_rows(self) -> Mask:
        """Rows with one label and no detail, in a table whose holdings have more."""
        rows = self._table.rows
        described = [name for name in (*self._kind.labels, *_DETAILS) if name in rows and name != self._measure]
        if len(described) < 2 or any(rows.has(name).all() for name in (*described, self._measure) if name in _DETAILS):
            return np.zeros(rows.size, bool)
        filled = np.sum([rows.has(name) for name in described], axis=0)
        return np.asarray((filled <= 1) & (filled.max() > 1))

    def _kind_of(self, total: TotalRow, bare: Mask) -> TotalKind | None:
        """No detail at all makes a total of `Total Banks`; a price makes a holding of it, or of the ticker SUM."""
        data, row = self._table.rows.data, total.row
        if total.kind == "maybe" and bare[row] and " " in total.label and total.says_so:
            return "total"
        if (
            (total.kind == "maybe" or total.label == "SUM")
            and "price" in data
            and "quantity" in data
            and data["price"][row] > 0
        ):
            quantity = data["quantity"]
            adds_up = abs(np.nansum(quantity[:row]) - quantity[row]) <= 1e-9 * abs(quantity[row]) and row > 1
            return "total" if adds_up else None
        return total.kind

    def judge(self, flagged: list[TotalRow], repeats: Mask) -> None:
        rows, values = self._table.rows, self._values
        bare = self._bare_rows() & ~repeats
        totals = [total._replace(kind=kind) for total in flagged if (kind := self._kind_of(total, bare))]
        bare[[total.row for total in totals]] = False
        suspects = np.flatnonzero(bare).tolist() if bare.sum() <= _MOST_SUSPECTS else []
        if (
            rows.size > 2
            and not bare.any()
            and not totals
            and not rows.has(*_DETAILS)[-1]
            and is_beyond_chance(values[-1])
        ):
            suspects = [rows.size - 1]
        if not totals and not suspects:
            return
        breaks = np.flatnonzero(np.diff(rows.data["heading"])) + 1
        sums = Sums(values, [*breaks.tolist(), *suspects, *(total.row for total in totals)])
        for total in totals:
            if total.kind != "maybe":
                sums.leave_out(total.row)
        maybe = [total for total in totals if total.kind == "maybe"]
        for total in maybe:
            if sums.matches_above(total.row, 1 if len(maybe) > 1 or not total.label else 2):
                self._drop(sums, total.row, total.label, "a total")
        self._judge_suspects(
            sums,
            [row for row in suspects if self._names.class_in(self._label(row)) != "cash" or row + 1 < rows.size],
            bare,
        )
        for total in totals:
            if total.kind != "maybe":
                self._check(sums, total)

    def _drop(self, sums: Sums, row: int, label: str, reason: str, loud: bool = False) -> None:
        sums.leave_out(row)
        self.dropped.append((row, label, reason, loud))

    def _judge_suspects(self, sums: Sums, suspects: list[int], bare: Mask) -> None:
        """Bare rows that equal the rows under or above them. One round figure may do so by chance, and is kept."""
        table, found = self._table, dict[int, int]()
        trial = sums.copy()
        for row in reversed(suspects):  # from the bottom, so that inner headings are out before outer ones
            end = trial.matches_below(row)
            if end and not bare[row + 1 : end].all():
                found[row] = end
                trial.leave_out(row)
        for row in suspects:
            if row not in found and self._names.class_in(self._label(row)) != "cash" and trial.matches_above(row, 2):
                found[row] = row
                trial.leave_out(row)
        if breakdown := trial.restating_tail([row for row in suspects if row not in found]):
            found |= {row: row for row in breakdown}
        for row, end in sorted(found.items()):
            label = self._label(row)
            is_heading = end > row and self._names.class_in(label) not in (None, "cash")
            if len(found) == 1 and not is_heading and not is_beyond_chance(self._values[row]):
                line = int(table.rows.data["line"][row])
                table.warn(
                    "possible-total",
                    f"{quoted(label)} on line {line} equals the sum of the rows next to it, and is read as a holding. "
                    "If it is a total, label it Total.",
                )
                continue
            self._drop(
                sums,
                row,
                label,
                "a heading with its subtotal" if end > row else "the sum of other rows",
                loud=end == row,
            )
            if end > row and self._names.class_in(label):
                table.rows.data["heading"][row:end] = len(table.headings)
                table.headings.append(HeadingRun([label], False))

    def _check(self, sums: Sums, total: TotalRow) -> None:
        table, stated = self._table, float(self._values[total.row])
        self.dropped.append((total.row, total.label, "a total", False))
        if total.kind == "net_assets" and self._measure == "market_value" and stated > 0:
            table.net_assets, table.certain_size = stated, True
        if not np.isnan(stated) and self._measure not in ("quantity", "price") and not sums.agrees(total.row):
            rows_sum = sums.whole if total.kind != "total" or total.row == 0 else sums.nearest_above(total.row)
            line = int(table.rows.data["line"][total.row])
            message = (
                f"{quoted(total.label)} on line {line} is {amount(stated)}, but its rows add up to {amount(rows_sum)}."
            )
            table.warn("total-mismatch", f"{message} Check that no row is missing.")
