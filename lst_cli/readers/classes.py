"""Asset classes from a table's class columns, section headings and sectors; never from a ticker."""

from functools import cache

import numpy as np

from lst_cli.core.arrays import Floats, filled
from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import config, key, spaced
from lst_cli.models.asset_classes import ASSET_CLASSES
from lst_cli.models.columns import Columns, map_distinct
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.instruments import is_us_treasury
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import Vocabulary

# Three more than a position can have: a bond of no known kind, a municipal one, and money-market paper.
LABELS = (*ASSET_CLASSES, "bond", "municipal", "paper")
_CODE = {name: float(code) for code, name in enumerate(LABELS)}
_KINDS_OF_BOND = [_CODE[name] for name in ("sovereign", "corporate", "securitized", "municipal")]
_TELLING_SECTORS = [*_KINDS_OF_BOND, *(_CODE[name] for name in ("cash", "derivative", "bond", "equity"))]


def class_code(name: str | None) -> float:
    """The column value for one of LABELS."""
    return _CODE[name] if name else np.nan


@cache
def _industries() -> frozenset[str]:
    return frozenset(map(key, config("classes")["industries"]))


def classify(table: ReadTable, names: Vocabulary) -> None:
    """Replace the table's class labels by the column `asset_class`. A row that nothing explains stays blank."""
    rows = table.rows
    _drop_account_types(table)

    def read(field: str) -> Floats:
        if field not in rows:
            return rows.numbers(field)
        return map_distinct(rows.texts(field), lambda label: class_code(names.class_in(label)))

    by_heading = _heading_classes(table, names)[rows.data["heading"].astype(np.intp)]
    stated = read("asset_class")
    _warn_of_unknown_labels(table, stated)
    codes = filled(stated, by_heading)
    if "security_type" in rows or "sector" in rows:
        finer, sector = read("security_type"), read("sector")
        codes = np.where((stated == _CODE["other"]) & np.isin(finer, _TELLING_SECTORS), finer, stated)
        codes = filled(filled(codes, finer), by_heading)
        exact = map_distinct(rows.texts("sector"), lambda label: class_code(names.exact_class(label)))
        codes = filled(codes, np.where(np.isin(exact, _TELLING_SECTORS), exact, np.nan))
    unlabelled = np.isnan(codes)
    unlabelled[unlabelled] = rows.texts("asset_class")[unlabelled] == ""
    if "maturity" in rows:
        codes[unlabelled & rows.has("maturity") & rows.has("face_value", "units_or_face", "face_or_notional")] = _CODE[
            "bond"
        ]
    if "security_type" in rows or "sector" in rows:
        for detail in (finer, sector):
            codes = np.where((codes == _CODE["bond"]) & np.isin(detail, _KINDS_OF_BOND), detail, codes)
        if "quantity" in rows and not rows.has("maturity", "face_value", "duration").any():
            codes[unlabelled & map_distinct(rows.texts("sector"), lambda label: key(label) in _industries(), bool)] = (
                _CODE["equity"]
            )
    codes[is_us_treasury(table, codes == _CODE["bond"])] = _CODE["sovereign"]
    if "asset_class" in rows:
        rows.data["class_label"] = rows.texts("asset_class")
    rows.data["asset_class"] = codes
    settle_classes(rows)


def settle_classes(rows: Columns) -> None:
    """Turn the codes of LABELS into those of ASSET_CLASSES. Pledged cash becomes `other`."""
    codes = rows.data["asset_class"]
    if (municipal := codes == _CODE["municipal"]).any():
        rows.put("segment", municipal & ~rows.has("segment"), "municipal")
        codes[municipal] = _CODE["sovereign"]
    if (paper := codes == _CODE["paper"]).any():
        codes[paper] = np.where(rows.has(*SECURITY_CODES), _CODE["bond"], _CODE["cash"])[paper]
    codes[codes == _CODE["bond"]] = _CODE["corporate"]
    if "name" in rows:
        pledged = [spaced(word) for word in config("classes")["pledged"]]
        for row in np.flatnonzero(codes == _CODE["cash"]):
            if any(word in spaced(rows.data["name"][row]) for word in pledged):
                codes[row] = _CODE["other"]


def _drop_account_types(table: ReadTable) -> None:
    """A broker's `Type` says in which account a holding is kept. Its `Cash` would make every share cash."""
    rows = table.rows
    labels = set(map(key, set(rows.texts("security_type")))) if "security_type" in rows else set()
    if not any(labels) or labels - {"", *map(key, config("classes")["account_types"])}:
        return
    prices = rows.numbers("price")[rows.has("security_type") & rows.has("price")]
    if (all(labels) and rows.size > 1) or not np.isin(prices, (1, 100)).all():
        del rows.data["security_type"]
        table.warn(
            "account-type",
            "read no asset classes from the type column, which seems to name accounts, such as cash or margin. "
            "If it names classes, say so with `columns: {asset_class: HEADER}` under `holdings`.",
        )


def _heading_classes(table: ReadTable, names: Vocabulary) -> Floats:
    """The class under each run of headings.

    A title counts only if it is a class and nothing more, since `Global Equity Fund` also holds cash. A heading that
    names no class keeps the one before it only where that had subheadings of its own, as industries under Equities.
    """
    classes, carried = [], None
    for texts, is_title in table.headings:
        found = [names.exact_class(text) if is_title else names.class_in(text) for text in texts]
        if is_title:
            found = [None if name == "fund" else name for name in found[-1:]]
        named = next(filter(None, reversed(found)), None)
        classes.append(class_code(named or (None if is_title and texts else carried)))
        if named:
            carried = named if found[-1] is None and named not in ("cash", "paper") else None
    return np.array(classes)


def _warn_of_unknown_labels(table: ReadTable, codes: Floats) -> None:
    if "asset_class" in table.rows and np.isnan(codes).any():
        labels = [label for label in dict.fromkeys(table.rows.texts("asset_class")[np.isnan(codes)]) if label]
        if labels:
            table.warn(
                "unknown-class",
                f"no asset class is known for {listing(list(map(quoted, labels)))}. "
                "Say what they are with `classes: {LABEL: equity}` under `holdings`, or in a `names` file.",
            )
