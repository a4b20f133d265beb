"""What the words of a row that stands out make it: a total, a remark, a heading, or a holding without figures."""

from lst_cli.core.word_lists import spaced
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.totals import TotalKind, total_kind
from lst_cli.readers.vocabulary import Vocabulary, phrases

NIL = "Nil"  # says that a heading has no rows
REMARK_CELLS = 2  # the most that a remark has


def is_filled(cell: str) -> bool:
    """Whether a cell holds more than a rule or a `Nil`."""
    return cell.strip("-=_* ").lower() not in ("", "nil")


def without_empty_headings(lines: list[list[str]]) -> list[str]:
    """A heading ends with a `Nil` on its own line or the next. If the last one does, a blank stands in its place."""
    texts: list[str] = []
    for cells in lines:
        if cells == [NIL]:
            del texts[-1:]
        elif cells[-1] != NIL:
            texts.append(" ".join(cells))
    return [*texts, ""] if lines[-1][-1] == NIL else texts


def label_and_total(labels: list[str], filled: list[str], names: Vocabulary) -> tuple[str, TotalKind | None]:
    """A row's label, and what kind of total it is. With another identifier it is none; with no label, it may be."""
    labels = [cell for cell in labels if cell.strip("- ")]
    label = (labels or [cell for cell in filled if not numbers.is_number(cell)] or [""])[0]
    kinds = [total_kind(text, names) for text in labels or [label]]
    if not labels:
        return label, kinds[0] or "maybe"
    if not all(kinds):
        return label, None
    return label, "maybe" if len(set(labels)) > 1 else kinds[0]


def is_remark(label: str, filled: list[str], inside: bool) -> bool:
    """Whether a row is a line such as `Number of holdings, 25`. With `inside`, it follows the data without a gap."""
    is_known = spaced(label) in phrases("remarks") and (" " in label or not inside)
    return len(filled) <= REMARK_CELLS and (label.endswith(":") or is_known)


def is_empty_holding(filled: list[str], inside: bool, names: Vocabulary) -> bool:
    """A label without figures is a heading or a note, unless it looks like one more row."""
    label = filled[0]
    if total_kind(label, names) in ("total", "grand", "net_assets"):
        return False
    if len(filled) > 1:
        return inside or len(filled) > 2
    return not names.class_in(label) and (inside or (label.isupper() and " " not in label))
