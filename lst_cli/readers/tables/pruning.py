"""Takes out of a table what would count twice: totals, and headings with their subtotals. Each total is checked."""

import numpy as np

from lst_cli.core.arrays import Floats, Mask, at_least
from lst_cli.core.formatting import amount, quoted
from lst_cli.core.word_lists import words
from lst_cli.readers.tables.header import UNIT_FIELDS, TableKind
from lst_cli.readers.tables.heading_reach import end_headings, nest_headings
from lst_cli.readers.tables.sums import Sums, is_beyond_chance, outline
from lst_cli.readers.tables.table import ReadTable, StatedTotal
from lst_cli.readers.tables.totals import CLOSING_KINDS, TotalKind, TotalRow, total_kind
from lst_cli.readers.vocabulary import Vocabulary, mentions

_DETAILS = (*UNIT_FIELDS, "price")
_MOST_SUSPECTS = 2000
_MOST_OUTLINED = 20_000  # rows
_SWOLLEN = 1.7  # times the fund: most of it counts twice
_MOST_LEVELS = 10  # weights that add up to more are in percent
_NEAR = 0.005  # how near a stated figure has to be, to show that a row in doubt is a total


def prune(
    table: ReadTable, flagged: list[TotalRow], kind: TableKind, names: Vocabulary, proven_only: bool = False
) -> ReadTable:
    """The table without those rows. `flagged` are the rows whose labels make them totals, or may.

    With `proven_only`, one that only may be has to add up.
    """
    if not table.rows.size:
        return table
    if not flagged and any(name in table.rows and table.rows.has(name).all() for name in _DETAILS):
        return table  # every row is plainly a holding
    present = table.rows.which_of(*kind.amounts)
    measure = next((name for name in present if len(present) == 1 or table.rows.has(name).any()), present[0])
    values = table.rows.numbers(measure)
    if measure == "price":
        values = values * table.rows.numbers("quantity")
    totals = _Totals(table.copy(), kind, names, values, measure)
    if totals.judge(flagged, proven_only) is False and not proven_only:
        # `Total Return Swap` may be a holding, and a deposit may equal two others, if the other figures then agree.
        cautious = _Totals(table.copy(), kind, names, values, measure)
        totals = cautious if cautious.judge(flagged, proven_only=True) else totals
    if totals.is_swollen():
        outlined = _Totals(table.copy(), kind, names, values, measure)
        totals = outlined if outlined.judge_as_outline(flagged) else totals
    totals.table.drop(totals.dropped)
    return totals.table


class _Totals:
    """A row is a total if its label says so. One that only may be, by its label or by being bare, has to add up."""

    def __init__(self, table: ReadTable, kind: TableKind, names: Vocabulary, values: Floats, measure: str) -> None:
        self.table, self._kind, self._names, self._values, self._measure = table, kind, names, values, measure
        self._largest = float(np.fmax.reduce(values))
        self.dropped: list[tuple[int, str, str, bool]] = []

    def _label(self, row: int) -> str:
        return self.table.label(row, self._kind.labels)

    def _line(self, row: int) -> int:
        return int(self.table.rows.data["line"][row])

    def _bare_rows(self) -> Mask:
        """Rows with one label and no detail, in a table whose holdings have more."""
        rows = self.table.rows
        described = [name for name in (*self._kind.labels, *_DETAILS) if name in rows and name != self._measure]
        if len(described) < 2 or any(rows.has(name).all() for name in (*described, self._measure) if name in _DETAILS):
            return np.zeros(rows.size, bool)
        filled = np.sum([rows.has(name) for name in described], axis=0)
        return np.asarray((filled <= 1) & (filled.max() > 1))

    def _kind_of(self, total: TotalRow, is_bare: bool) -> TotalKind | None:
        """No detail at all makes a total of `Total Banks`; a price makes a holding of it, or of the ticker SUM."""
        data, row = self.table.rows.data, total.row
        if total.kind == "maybe" and is_bare and " " in total.label and total.says_so:
            return "total"
        if total.kind == "maybe" and row and total.says_so and self._names_row_above(total):
            return "total"
        if total.kind == "maybe" and not self._label(row) and self._is_the_whole(row):
            return "total"
        priced = "price" in data and "quantity" in data and data["price"][row] > 0
        if priced and (total.kind == "maybe" or total.label == "SUM"):
            above, own = float(np.nansum(data["quantity"][:row])), float(data["quantity"][row])
            return "total" if at_least(above, own) and at_least(own, above) and row > 1 else None
        return total.kind

    def _is_the_whole(self, row: int) -> bool:
        """Whether a row has no detail, and is as large as all the rest, or is the largest at 100%."""
        rows, own = self.table.rows, self._values[row]
        if own < self._largest or rows.has("price", "asset_class")[row]:
            return False
        if not row:  # the largest holding often comes first, so there it has to be just their sum
            return rows.size > 2 and bool(np.isclose(2 * own, np.nansum(self._values)))
        weighs_all = np.isclose(rows.numbers("weight")[row], (1, 100), rtol=_NEAR).any()
        return bool(2 * own >= np.nansum(self._values) > own or weighs_all)

    def _names_row_above(self, total: TotalRow) -> bool:
        """Whether its label is one word more than the label above, as `ALD Total` is under the lots of ALD."""
        own, above = words(total.label), words(self._label(total.row - 1))
        return bool(above) and any(
            rest == above and total_kind(word, self._names) == "total"
            for word, rest in ((own[0], own[1:]), (own[-1], own[:-1]))
        )

    def judge(self, flagged: list[TotalRow], proven_only: bool) -> bool | None:
        """Find the rows to drop. Returns whether the rest agree with all totals and weights; None if there are none.

        Unless `proven_only`, a row without any detail is a total if its label starts or ends with that word, and
        several round sums are no chance.
        """
        rows, bare = self.table.rows, self._bare_rows()
        totals = [
            total._replace(kind=kind)
            for total in flagged
            if (kind := self._kind_of(total, not proven_only and bare[total.row]))
        ]
        bare[[total.row for total in totals]] = False
        suspects = np.flatnonzero(bare).tolist() if bare.sum() <= _MOST_SUSPECTS else []
        if rows.size > 2 and not bare.any() and not totals and not rows.has(*_DETAILS)[-1]:
            suspects = [rows.size - 1] if is_beyond_chance(self._values[-1]) or self._weighs_all(-1) else []
            if mentions(self._label(-1), "totalled") and np.isclose(2 * self._values[-1], np.nansum(self._values)):
                totals, suspects = [TotalRow(rows.size - 1, "maybe", self._label(-1))], []
        if not totals and not suspects:
            return None
        breaks = np.flatnonzero(np.diff(rows.data["heading"])) + 1
        sums = Sums(self._values, [*breaks.tolist(), *suspects, *(total.row for total in totals)])
        sure = [total for total in totals if total.kind != "maybe"]
        for total in sure:
            self._drop(sums, total.row, total.label, "a total")
        maybe, proven = [total for total in totals if total.kind == "maybe"], []
        for total in maybe:
            is_likely = len(maybe) > 1 or not total.label or is_beyond_chance(self._values[total.row])
            if sums.matches_above(total.row, least_rows=1 if is_likely else 2):
                self._drop(sums, total.row, total.label, "a total")
                proven.append(total)
        suspects = [row for row in suspects if self._names.class_in(self._label(row)) != "cash" or row + 1 < rows.size]
        spans = self._judge_suspects(sums, suspects, bare, sure, proven_only)
        self._check(sums, sorted([*sure, *(total for total in proven if total.row == rows.size - 1)]))
        end_headings(self.table, self._names, sums, sorted([*sure, *proven]))
        nest_headings(self.table, self._names, self._kind.labels, spans)
        verdicts = [abs(total.found - total.stated) <= _NEAR * abs(total.stated) for total in self.table.totals]
        if weight := self._weight_without():
            verdicts.append(min(abs(weight - 1), abs(weight / 100 - 1)) < _NEAR)
        return all(verdicts) if verdicts else None

    def is_swollen(self) -> bool:
        """Whether the rows that are left are far more than the fund, by their weights or by a total."""
        weight = self._weight_without() if "weight" in self.table.rows else 0.0
        by_total = any(total.found > _SWOLLEN * total.stated > 0 for total in self.table.totals)
        return by_total or weight > 100 * _SWOLLEN or _SWOLLEN < weight < _MOST_LEVELS

    def judge_as_outline(self, flagged: list[TotalRow]) -> bool:
        """Drop the rows that sum up those under them, if the weights or the last total then agree."""
        rows, sure = self.table.rows, [total for total in flagged if total.kind != "maybe"]
        if rows.size > _MOST_OUTLINED:
            return False
        counts = ~np.isin(np.arange(rows.size), [total.row for total in sure])
        weight = np.where(counts, rows.numbers("weight"), np.nan)
        values = np.where(counts, self._values, np.nan)
        shares = weight / (100 if np.nansum(weight) > _MOST_LEVELS else 1)
        if sure and np.isnan(shares).all() and self._values[sure[-1].row] > 0:
            shares = values / self._values[sure[-1].row]
        labels = np.array([self._label(row) for row in range(rows.size)], object)
        heads_lots = np.append(labels[:-1] == labels[1:], False)
        spans = outline(values, counts & (heads_lots | ~rows.has("price", "isin", "cusip", "sedol")), shares)
        counts[list(spans)] = False
        if all(heads_lots[row] and counts[row:end].sum() == 1 for row, end in spans.items()):  # rows that merely repeat
            return False
        sums = Sums(self._values, [*spans, *(total.row for total in sure)])
        for total in sure:
            self._drop(sums, total.row, total.label, "a total")
        for row in spans:
            self._drop(sums, row, self._label(row), "a heading with its subtotal")
        self._check(sums, sure)
        end_headings(self.table, self._names, sums, sure)
        headings = {row: end for row, end in spans.items() if not heads_lots[row]}
        nest_headings(self.table, self._names, self._kind.labels, headings)
        return True

    def _weight_without(self, *rows: int) -> float:
        """The sum of the weights as written, without these rows and those that are dropped."""
        left_out = [*rows, *(row for row, *_ in self.dropped)]
        return float(np.nansum(np.delete(self.table.rows.numbers("weight"), left_out)))

    def _drop(self, sums: Sums, row: int, label: str, reason: str, loud: bool = False) -> None:
        sums.leave_out(row)
        self.dropped.append((row, label, reason, loud))

    def _weighs_all(self, row: int) -> bool:
        """Whether a row's weight is the whole fund's, as the other rows' are together."""
        weight = self.table.rows.numbers("weight")
        others = float(np.nansum(weight)) - weight[row]
        return any(abs(weight[row] / whole - 1) < _NEAR and abs(others / whole - 1) < _NEAR for whole in (1, 100))

    def _figures_exclude(self, sums: Sums, row: int, totals: list[TotalRow]) -> bool:
        """Whether the last total, or the weights, agree with the rows only without this one."""
        own = self._values[row]
        if totals and abs(sums.whole - own - self._values[totals[-1].row]) < _NEAR * abs(own):
            return True
        weight = self.table.rows.numbers("weight")
        others = self._weight_without(row)
        return any(abs(others / whole - 1) < _NEAR < abs(weight[row] / whole) / 2 for whole in (1, 100))

    def _judge_suspects(
        self, sums: Sums, suspects: list[int], bare: Mask, totals: list[TotalRow], proven_only: bool
    ) -> dict[int, int]:
        """Drop the bare rows that equal the rows under or above them. Returns where each heading's rows end.

        One round figure may add up by chance. It is kept, unless the file's other figures leave it out.
        """
        summing: dict[int, int] = {}  # the end of the rows under each; its own row if it sums those above
        doubtful: dict[int, int] = {}
        trial = sums.copy()
        for row in reversed(suspects):  # from the bottom, so that inner headings are out before outer ones
            end = trial.matches_below(row)
            if end and (not bare[row + 1 : end].all() or self._heads_bare_rows(row, end)):
                summing[row] = end
                trial.leave_out(row)
            elif end and self._names.class_in(self._label(row)):
                doubtful[row] = end
        for row in suspects:
            if row not in summing and self._names.class_in(self._label(row)) != "cash" and trial.matches_above(row, 2):
                summing[row] = row
                trial.leave_out(row)
        summing |= {row: row for row in trial.restating_tail([row for row in suspects if row not in summing])}
        for row, end in sorted(summing.items()):
            label = self._label(row)
            certain = (
                (len(summing) > 1 and not proven_only)
                or (end > row and self._is_heading(row))
                or is_beyond_chance(self._values[row])
            )
            if not certain and not self._figures_exclude(sums, row, totals):
                message = f"{quoted(label)} on line {self._line(row)} equals the sum of the rows next to it"
                self.table.warn(
                    "possible-total", f"{message}, and is read as a holding.", "If it is a total, label it Total."
                )
                del summing[row]
                continue
            reason = "a heading with its subtotal" if end > row else "the sum of other rows"
            self._drop(sums, row, label, reason, loud=end == row)
        for row, end in doubtful.items():
            if row not in summing and self._figures_exclude(sums, row, totals):
                summing[row] = end
                self._drop(sums, row, self._label(row), "a heading with its subtotal")
        return {row: end for row, end in summing.items() if end > row}

    def _is_heading(self, row: int) -> bool:
        return self._names.class_in(self._label(row)) not in (None, "cash")

    def _heads_bare_rows(self, row: int, end: int) -> bool:
        """Whether a row such as `Cash` heads bare rows that add up to it: it names a class, and it is no chance."""
        no_chance = is_beyond_chance(self._values[row]) or (end - row > 3 and self._is_heading(row))
        return no_chance and self._names.class_in(self._label(row)) is not None

    def _check(self, sums: Sums, totals: list[TotalRow]) -> None:
        """Compare each total with its rows. Of several grand totals, each may cover only its own account."""
        table = self.table
        totals = [total for total in totals if not np.isnan(self._values[total.row])]
        closing = [total for total in totals if total.kind in CLOSING_KINDS]
        for total in totals if self._measure not in ("quantity", "price") else ():
            stated = float(self._values[total.row])
            is_outermost = closing == [total] and not sums.has_rows_on_both_sides(total.row)
            found = sums.whole if is_outermost else sums.nearest(total.row, whole=total.kind != "total")
            if self._measure != "weight":
                table.totals.append(StatedTotal(total.label, self._line(total.row), stated, found, found == sums.whole))
            if not sums.is_rounding(stated, found):
                message = f"{quoted(total.label)} on line {self._line(total.row)} is {amount(stated)}"
                table.warn(
                    "total-mismatch",
                    f"{message}, but its rows add up to {amount(found)}.",
                    "Check that no row is missing.",
                    about=f"line {self._line(total.row)}",
                )
        sizes = [float(self._values[total.row]) for total in closing if total.kind == "net_assets"]
        if self._measure == "market_value" and sizes and sizes[-1] > 0:
            table.net_assets = min((sizes[-1], sum(sizes)), key=lambda size: abs(size - sums.whole))
            table.certain_size = True
