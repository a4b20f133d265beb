"""What the readers of filings share: contracts stay apart, and what a row lacks is said, never guessed."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.formatting import count, listing, quoted
from lst_cli.core.word_lists import config, spaced
from lst_cli.models.columns import Columns, present
from lst_cli.models.position import IDENTIFIERS
from lst_cli.readers.reconcile.figures import agree
from lst_cli.readers.tables.table import ReadTable, Skipped

NO_LEG, NO_NOTIONAL, NO_DIRECTION = "a leg", "a notional", "a direction"
NO_CURRENCY, NO_RATE = "the currency that is bought or sold", "an exchange rate"

INFLATION = re.compile(
    r"(?i)inflation|consumer price|retail price|cpi|hicp|cpurn|cptfe|frcpx|(?<![a-z])((uk)?rpi|zcis)"
)


class Incomplete(NamedTuple):
    """A contract whose exposure can't be told from its file."""

    lacks: str
    name: str
    line: int


def warn_of_incomplete(table: ReadTable, contracts: Iterable[Incomplete]) -> None:
    """One warning for each thing that contracts lack, with their names."""
    names: dict[str, list[str]] = {}
    for contract in contracts:
        names.setdefault(contract.lacks, []).append(f"{quoted(contract.name)} (line {contract.line})")
    for lacks, named in names.items():
        table.warn(
            "incomplete-contract",
            f"no shock moves the exposure of {count(len(named), 'contract')} without {lacks}: {listing(named)}.",
        )


def warn_of_blanked(table: ReadTable, unreadable: Sequence[str]) -> None:
    """Name the values that could not be read, if there are any."""
    if unreadable:
        table.warn("unreadable-cells", f"left blank what can't be read: {listing(unreadable)}.")


def set_unvalued(table: ReadTable, sized: Iterable[Skipped], net_assets: float) -> None:
    """Rows that have a size and no value leave a file unreconciled, unless it reaches its net assets without them."""
    if not agree(net_assets, float(table.rows.numbers("market_value").sum())):
        table.unvalued = list(sized)


def is_collateral(name: str) -> bool:
    """Whether the name of a cash position shows that it is collateral or margin, and so not free."""
    return any(spaced(word) in spaced(name) for word in config("classes")["pledged"])


def keep_apart(rows: Columns, contracts: Mask) -> None:
    """Give an id of its own to each contract that shares one, since rows of one id are added up as lots."""
    if not contracts.any():
        return
    labels = rows.first_text(*IDENTIFIERS, "issuer")
    ids, taken = rows.texts("id").copy(), set(labels)
    uses = Counter(set(labels[~contracts]))
    for row in np.flatnonzero(contracts & present(labels)):
        label = labels[row]
        uses[label] += 1
        if uses[label] > 1:
            while f"{label}#{uses[label]}" in taken:
                uses[label] += 1
            ids[row] = f"{label}#{uses[label]}"
    rows.data["id"] = ids
