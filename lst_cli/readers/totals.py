"""Tells totals from holdings, and checks each against its rows."""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from lst_cli.engine.numeric import Floats, Ints
from lst_cli.readers.vocabulary import Vocabulary, config, key, phrases, spaced, words

# `maybe` is a total only if it equals the sum of some rows: Total SA is a company, Total Banks is not.
TotalKind = Literal["total", "grand", "net_assets", "maybe"]


class TotalRow(NamedTuple):
    """A row that is, or may be, a total."""

    row: int
    kind: TotalKind
    label: str


@cache
def _kinds() -> dict[str, TotalKind]:
    return {key(label): kind for kind, labels in config("phrases")["totals"].items() for label in labels}


@cache
def _stems() -> list[str]:
    """Short ASCII pieces, one of which is in every total's label: a cheap first sieve."""
    labels = [label.lower() for group in config("phrases")["totals"].values() for label in group]
    stems = ["tot", "sum", "gesamt", "net", "verm"]
    return stems + [label for label in labels if not any(stem in label for stem in stems)]


def possible_totals(cells: Sequence[str]) -> list[int]:
    """The places of the labels that are worth a closer look."""
    text = "\n".join(cells).lower()
    if stems := [stem for stem in _stems() if stem in text]:
        lowered = [cell.lower() for cell in cells]
        return [place for stem in stems for place, cell in enumerate(lowered) if stem in cell]
    return []


def total_kind(label: str, names: Vocabulary) -> TotalKind | None:
    """What a label says about its row."""
    if kind := _kinds().get(key(label)):
        return kind
    parts = [word for word in words(label.partition("(")[0]) if word != "pct" and not word.isdigit()]
    if kind := _kinds().get("".join(parts)):
        return "maybe" if any(map(str.isdigit, label)) and kind == "total" else kind
    if parts[:2] == ["sub", "total"]:
        parts = parts[1:]
    for word, rest in ((parts[:1], parts[1:]), (parts[-1:], parts[:-1])):
        if _kinds().get("".join(word)) == "total":
            subject = " ".join(rest)
            return "total" if names.exact_class(subject) or spaced(subject) in phrases("totalled") else "maybe"
    return None


class Verdict(NamedTuple):
    """What became of a possible total."""

    total: TotalRow
    stated: float
    rows_sum: float
    agrees: bool

    @property
    def is_total(self) -> bool:
        """Whether the row is to be left out."""
        return self.agrees or self.total.kind != "maybe"


def check_totals(totals: Sequence[TotalRow], amounts: Floats, breaks: Ints) -> list[Verdict]:
    """Compare each total with the rows above it, back to any heading or earlier total, or else with those below."""
    values = np.nan_to_num(amounts)
    values[[total.row for total in totals if total.kind != "maybe"]] = 0
    running = np.concatenate(([0.0], np.cumsum(values)))
    edges = np.unique(np.concatenate(([0, values.size], breaks, [total.row for total in totals]))).astype(np.intp)
    verdicts = []
    for total in totals:
        stated, at = float(amounts[total.row]), int(np.searchsorted(edges, total.row))
        starts = np.concatenate((edges[:1], edges[max(0, at - 200) : at]))
        sums, counts = running[total.row] - running[starts], total.row - starts
        if total.kind != "maybe" or total.row == 0:
            ends = np.concatenate((edges[at + 1 : at + 201], edges[-1:]))
            sums = np.concatenate((sums, running[ends] - running[total.row + 1]))
            counts = np.concatenate((counts, ends - total.row - 1))
        if total.kind == "maybe":  # one equal row above is chance, unless the row has no label at all
            close = (np.abs(sums - stated) <= 1e-5 * abs(stated)) & (counts > bool(total.label)) & (stated != 0)
        else:  # each row is rounded, and so is the total
            close = (np.abs(sums - stated) <= 5e-4 * abs(stated)) | np.isnan(stated)
        whole = total.kind in ("grand", "net_assets") or at == 0
        verdicts.append(
            Verdict(total, stated, float(running[-1] if whole else sums[starts.size - 1]), bool(close.any()))
        )
        if total.kind == "maybe" and close.any():
            running[total.row + 1 :] -= stated
    return verdicts
