"""What a row's label says about its being a total."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from lst_cli.core.word_lists import config, key, spaced, words
from lst_cli.readers.vocabulary import Vocabulary, phrases

# `maybe` is a total only if it equals the sum of some rows: Total SA is a company, Total Banks is not.
TotalKind = Literal["total", "grand", "net_assets", "maybe"]
CLOSING_KINDS = ("grand", "net_assets")  # those that may end a fund's rows


class TotalRow(NamedTuple):
    """A row that is, or may be, a total."""

    row: int
    kind: TotalKind
    label: str

    @property
    def says_so(self) -> bool:
        """Whether its label starts or ends with a word for total."""
        parts = words(self.label)
        return any(_kinds().get(word) == "total" for word in (*parts[:1], *parts[-1:], "".join(parts[:2])))


@cache
def _kinds() -> dict[str, TotalKind]:
    return {key(label): kind for kind, labels in config("phrases")["totals"].items() for label in labels}


@cache
def _stems() -> list[str]:
    """Short ASCII pieces, one of which is in every total's label: a cheap first sieve."""
    labels = [label.lower() for group in config("phrases")["totals"].values() for label in group]
    stems = ["tot", "sum", "gesamt", "net", "verm", "ward"]
    return stems + [label for label in labels if not any(stem in label for stem in stems)]


def possible_totals(cells: Sequence[str]) -> list[int]:
    """The places of the labels that are worth a closer look."""
    text = "".join(cells)
    text = text.encode().translate(None, b"0123456789").decode().lower() if text.isascii() else text.lower()
    if stems := [stem for stem in _stems() if stem in text]:
        lowered = [cell.lower() for cell in cells]
        return [place for stem in stems for place, cell in enumerate(lowered) if stem in cell]
    return []


@lru_cache(maxsize=1024)
def level_of(label: str) -> str | None:
    """The level that a record type names: `total`, `subtotal`, `lot`, `summary` or `detail`."""
    text = spaced(label)
    levels = config("phrases")["levels"]
    return next((level for level, names in levels.items() if any(spaced(name) in text for name in names)), None)


def total_kind(label: str, names: Vocabulary) -> TotalKind | None:
    """What a label says about its row."""
    if kind := _kinds().get(key(label)):
        return kind
    parts = [word for word in words(label.partition("(")[0]) if word != "pct" and not word.isdigit()]
    if kind := _kinds().get("".join(parts)):
        return "maybe" if any(map(str.isdigit, label)) and kind == "total" else kind
    if _kinds().get("".join(parts[:2])) == "grand":  # as in `Grand Total of All Accounts`, or `Grand Total per Account`
        return "grand" if "all" in parts or spaced(" ".join(parts[2:])) in phrases("totalled") else "total"
    if ":" in label and _kinds().get(key(label.partition(":")[0])) == "total":
        return "total"
    if parts[:2] == ["sub", "total"]:
        parts = parts[1:]
    for word, rest in ((parts[:1], parts[1:]), (parts[-1:], parts[:-1])):
        if _kinds().get("".join(word)) == "total":
            subject = " ".join(rest)
            return "total" if names.only_class(subject) or spaced(subject) in phrases("totalled") else "maybe"
    return None
