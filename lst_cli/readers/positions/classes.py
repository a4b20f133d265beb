"""Asset classes for a table's rows, never from a ticker.

A class column comes first, then what the row shows of itself, then its heading, then its sector.
"""

import re
from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, filled
from lst_cli.core.formatting import count, listing, quoted
from lst_cli.core.word_lists import config, key, spaced
from lst_cli.models.asset_classes import ASSET_CLASSES
from lst_cli.models.columns import Columns, last_marked, map_distinct
from lst_cli.models.identifiers import TREASURY_CUSIPS
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.positions import row_evidence as evidence
from lst_cli.readers.positions.instruments import has_cusip, is_us_treasury
from lst_cli.readers.positions.stated_terms import has_contract_terms, is_option_on_shares
from lst_cli.readers.tables.header import SECTORS
from lst_cli.readers.tables.table import HeadingRun, ReadTable
from lst_cli.readers.vocabulary import Vocabulary, class_words

# More than a position can have: a bond of no known kind, a municipal one, money-market paper, bank loans, property.
LABELS = (*ASSET_CLASSES, "bond", "municipal", "paper", "loan", "property")
_IN_A_SEGMENT = {"municipal": "sovereign", "loan": "corporate", "property": "other"}
_CODE = {name: float(code) for code, name in enumerate(LABELS)}
_KINDS_OF_BOND = ("sovereign", "corporate", "securitized", "municipal", "loan")
_TELLING = (*_KINDS_OF_BOND, "cash", "derivative", "bond", "equity")
_DEBT = (*_KINDS_OF_BOND, "bond", "paper")
_NO_PARENTS = ("cash", "paper")  # what follows `Money market` under an unknown heading is not cash


def class_code(name: str | None) -> float:
    """The column value for one of LABELS."""
    return _CODE[name] if name else np.nan


def _is(codes: Floats, *names: str) -> Mask:
    return np.logical_or.reduce([codes == _CODE[name] for name in names])  # type: ignore[no-any-return]


def _read(rows: Columns, field: str, reader: Callable[[str], str | None]) -> Floats:
    if field not in rows:
        return rows.numbers(field)
    return map_distinct(rows.texts(field), lambda label: class_code(reader(label)))


def classify(table: ReadTable, names: Vocabulary) -> None:
    """Replace the table's class labels by the column `asset_class`. A row that nothing explains stays blank."""
    rows = table.rows
    _drop_account_types(table)

    def class_in(label: str) -> str | None:
        table.class_labels.add(label)
        return names.class_in(label)

    codes = _unless_listed(rows, _read(rows, "asset_class", class_in))
    _warn_of_unknown_labels(table, codes)
    if "asset_class" in rows:
        rows.data["class_label"] = rows.data.pop("asset_class")
    if "security_type" in rows:
        finer = _unless_listed(rows, _read(rows, "security_type", names.class_in))
        codes = filled(np.where(_is(codes, "other") & _is(finer, *_TELLING), finer, codes), finer)
    codes[evidence.is_deposit(rows, _is(codes, "bond", "paper", "sovereign", "corporate"))] = _CODE["cash"]
    may_be_underlying = np.isnan(codes) | _is(codes, "equity", "bond", "sovereign")
    codes[evidence.is_listed_contract(rows, may_be_underlying)] = _CODE["derivative"]
    if "option_type" in rows:
        codes[_is(codes, "equity") & is_option_on_shares(rows)] = _CODE["derivative"]
    if np.isnan(codes).any():
        codes = _without_a_label(table, codes, names)
    cash = _is(codes, "cash")
    if cash.any():
        codes = _less_than_cash(table, codes, cash)
    if _is(codes, "bond", "paper").any():
        codes = _kinds_of_bond(table, codes, names)
    rows.data["asset_class"] = codes
    settle_classes(rows)


def _less_than_cash(table: ReadTable, codes: Floats, cash: Mask) -> Floats:
    """Among cash, a certificate of deposit has to be sold, and what is owed or pledged is not at hand."""
    rows = table.rows
    certificate = evidence.named(rows, cash, "certificates")
    owed = evidence.named(rows, cash, "accruals") & ~(rows.numbers("market_value") < 0)  # a payable still uses cash
    for field in rows.which_of("security_type", "category"):
        labels = rows.texts(field)
        certificate |= cash & map_distinct(labels, class_words("certificates").within, bool)
        owed |= cash & map_distinct(labels, _is_not_at_hand, bool)
    if certificate.any():
        rows.put("segment", certificate & ~rows.has("segment"), "money_market")
    return np.where(owed, _CODE["other"], np.where(certificate, _CODE["bond"], codes))


def _is_not_at_hand(label: str) -> bool:
    return class_words("accruals").within(label) or class_words("pledged").within(label)


def _group_starts(rows: Columns, *fields: str) -> Ints | None:
    """The first row of each row's group, in a table that gives a group's label only there; None in any other."""
    labelled = rows.has(*fields)
    if not labelled[0] or labelled.all():
        return None
    labels = list(zip(*(rows.texts(field)[labelled] for field in fields)))
    are_last = len(labels) > 1 and labelled[: len(labels)].all()  # blanks at the end alone show no groups
    if are_last or any(label == following for label, following in pairwise(labels)):
        return None
    first = last_marked(labelled)
    return np.where(rows.numbers("heading")[first] == rows.numbers("heading"), first, np.arange(rows.size))


def _groups(rows: Columns, stated: Floats) -> Floats:
    """The class of each row's group.

    Cash runs down only to what is named like an account, since a share that is taken for cash would hide a risk.
    """
    first = _group_starts(rows, "class_label", "security_type")
    if first is None:
        return np.full(rows.size, np.nan)
    codes, labelled = stated[first], rows.has("class_label", "security_type")
    cash = _is(codes, "cash") | (_is(codes, "paper") & ~evidence.has_code(rows))
    codes[cash & ~evidence.is_account(rows, cash)] = np.nan
    codes[evidence.named(rows, ~labelled, "accruals") | evidence.is_named_cash(rows, ~labelled, ~labelled)] = np.nan
    for field in rows.which_of("class_label", "security_type"):
        rows.put(field, ~labelled & ~np.isnan(codes), rows.texts(field)[first])
    return codes


def _unless_listed(rows: Columns, codes: Floats) -> Floats:
    """`Real Estate` is also an industry. It names no class for a row that has a code, a ticker or a count of units."""
    is_property = _is(codes, "property")
    if not is_property.any():
        return codes
    listed = evidence.has_code(rows) | rows.has("ticker") | (rows.numbers("quantity") > 1)
    return np.where(is_property & listed, np.nan, codes)


def _without_a_label(table: ReadTable, stated: Floats, names: Vocabulary) -> Floats:
    rows, unstated = table.rows, np.isnan(stated)
    runs = table.run_of_row
    heading = np.array([class_code(name) for name in _heading_classes(table.headings, names)])[runs]
    heading = _unless_listed(rows, filled(_groups(rows, stated), heading))
    codes = filled(stated, heading)

    def under(words: str) -> Mask:
        last = ["" if run.is_title else run.last for run in table.headings]
        return np.array([bool(text) and class_words(words).within(text) for text in last])[runs]

    keeps_heading = _is(heading, "derivative", "bond", "paper", *_KINDS_OF_BOND) | under("deposits") | under("pledged")
    keeps_heading |= evidence.shows(table, unstated, ("class_label", "security_type"), "dated_cash")
    codes[evidence.has_bond_terms(rows, unstated & ~keeps_heading)] = _CODE["bond"]
    codes[evidence.shows(table, np.isnan(codes), ["name"], "money_market")] = _CODE["bond"]
    if "category" in rows:
        said = _read(rows, "category", names.class_in)
        codes = filled(codes, np.where(_is(said, "cash") & ~evidence.is_account(rows, unstated), np.nan, said))
    is_tied = under("pledged") | under("certificates") | _is(heading, "derivative")
    codes[evidence.is_deposit(rows, unstated & ~is_tied)] = _CODE["cash"]
    if "name" in rows:
        uncoded = unstated & ~evidence.has_code(rows) & ~_is(heading, "derivative")
        cash = evidence.is_named_cash(rows, uncoded & ~under("pledged"), np.isnan(heading))
        codes[cash | evidence.is_money_fund(rows, unstated & np.isnan(heading))] = _CODE["cash"]
        codes[evidence.named(rows, evidence.named(rows, uncoded, "pledged"), "cash_names")] = _CODE["other"]
        balance = uncoded & ~rows.has("ticker") & ~_is(codes, "cash") & ~(np.abs(rows.numbers("quantity")) > 0)
        codes[evidence.named(rows, balance, "accruals") | evidence.named(rows, balance, "pledged")] = _CODE["other"]
    if "money_market_flag" in rows:
        flags = rows.texts("money_market_flag")
        flagged = map_distinct(flags, lambda cell: key(cell) in ("y", "yes", "true", "1"), bool)
        codes[flagged & np.isnan(codes)] = _CODE["cash"]
    for field in rows.which_of(*SECTORS):
        exact = _read(rows, field, names.exact_class)
        codes = filled(codes, np.where(_is(exact, *_TELLING), exact, np.nan))
    codes[unstated & np.isnan(heading) & ~rows.has("class_label") & has_contract_terms(rows)] = _CODE["derivative"]
    return _with_no_other_sign(table, codes)


def _with_no_other_sign(table: ReadTable, codes: Floats) -> Floats:
    rows = table.rows
    unlabelled = np.isnan(codes) & ~rows.has("class_label")
    if "maturity" in rows:
        has_face = rows.has("face_value", "units_or_face", "face_or_notional")
        codes[unlabelled & rows.has("maturity") & has_face] = _CODE["bond"]
    codes[has_cusip(table, unlabelled, TREASURY_CUSIPS)] = _CODE["sovereign"]
    codes[evidence.is_contract(rows, unlabelled & np.isnan(codes))] = _CODE["derivative"]
    unlisted = unlabelled & np.isnan(codes) & ~rows.has("ticker")  # a fund of loans has a ticker
    codes[evidence.shows(table, unlisted, ["name"], "bank_loan")] = _CODE["loan"]
    if "quantity" in rows and not rows.has("maturity", "face_value", "duration").any():
        for field in rows.which_of(*SECTORS):
            industry = map_distinct(rows.texts(field), lambda label: key(label) in _industries(), bool)
            codes[unlabelled & np.isnan(codes) & industry] = _CODE["equity"]
    shares = evidence.counts_shares(table, unlabelled & np.isnan(codes) & ~rows.has("security_type"))
    if shares.any():
        codes[shares] = _CODE["equity"]
        table.notes.append(
            f"{table.file} gives no class for {count(int(shares.sum()), 'row')} with a count of shares and "
            "a ticker or an ISIN, so they are taken as equities."
        )
    return codes


def _kinds_of_bond(table: ReadTable, codes: Floats, names: Vocabulary) -> Floats:
    """A bond of no known kind takes one from its type, a sector or the Treasury's code."""
    rows = table.rows
    for field in rows.which_of("security_type", *SECTORS):
        detail, first = _read(rows, field, names.class_in), _group_starts(rows, field)
        if first is not None and rows.has(field).sum() > 1:
            detail = detail[first]
        of_no_kind = _is(codes, "bond") | (_is(codes, "paper") & rows.has(*SECURITY_CODES))
        codes = np.where(of_no_kind & _is(detail, *_KINDS_OF_BOND), detail, codes)
    codes[is_us_treasury(table, _is(codes, "bond", "paper"))] = _CODE["sovereign"]
    return codes


@cache
def _industries() -> frozenset[str]:
    return frozenset(map(key, config("classes")["industries"]))


def settle_classes(rows: Columns) -> None:
    """Turn the codes of LABELS into those of ASSET_CLASSES. Pledged cash becomes `other`."""
    codes = rows.data["asset_class"]
    codes[(codes == _CODE["loan"]) & (rows.numbers("market_value") < 0)] = _CODE["other"]  # the fund has borrowed it
    for segment, asset_class in _IN_A_SEGMENT.items():
        chosen = codes == _CODE[segment]
        if chosen.any():
            rows.put("segment", chosen if segment == "property" else chosen & ~rows.has("segment"), segment)
            codes[chosen] = _CODE[asset_class]
    paper = codes == _CODE["paper"]
    if paper.any():
        no_deposit = paper & ~evidence.named(rows, paper, "deposits")
        is_security = rows.has(*SECURITY_CODES, "rating") | evidence.has_bond_terms(rows, no_deposit)
        codes[paper] = np.where(is_security, _CODE["bond"], _CODE["cash"])[paper]
    codes[codes == _CODE["bond"]] = _CODE["corporate"]
    codes[evidence.named(rows, codes == _CODE["cash"], "pledged")] = _CODE["other"]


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
            "read no asset classes from the type column, which seems to name accounts, such as cash or margin.",
            "If it names classes, say so with `columns: {asset_class: HEADER}` under `holdings`.",
        )


def _warn_of_unknown_labels(table: ReadTable, codes: Floats) -> None:
    if "asset_class" in table.rows and np.isnan(codes).any():
        labels = [label for label in dict.fromkeys(table.rows.texts("asset_class")[np.isnan(codes)]) if label]
        if labels:
            table.warn(
                "unknown-class",
                f"no asset class is known for {listing(list(map(quoted, labels)))}.",
                "Say what they are with `classes: {LABEL: equity}` under `holdings`, or in a `names` file.",
            )


def _heading_classes(runs: list[HeadingRun], names: Vocabulary) -> list[str | None]:
    """The class under each run of headings, as one of LABELS.

    A title counts only if it is a class and nothing more, since `Global Equity Fund` also holds cash. A heading that
    has subheadings is their parent, and stays so for the next ones, until one names a class of another family.
    """
    classes: list[str | None] = []
    parent: str | None = None
    for run in runs:
        if run.is_title:
            own = names.only_class(run.texts[-1]) if run.texts else None
            parent = None if run.texts else parent
            classes.append(parent if own in (None, "fund") else own)
            continue
        outer = None if run.afresh else parent
        for text in run.texts[:-1]:
            outer = _under(outer, text, names)
        last = _under(outer, run.texts[-1], names) if run.texts and run.texts[-1] else None
        classes.append(last)
        if not run.bounded:
            same_family = last in (outer, None) or (last in _DEBT and outer in _DEBT) or _is_listing(run.texts[-1])
            parent = outer if same_family and outer not in _NO_PARENTS else None
    return classes


def _under(parent: str | None, text: str, names: Vocabulary) -> str | None:
    """A heading's class under a parent's. Where something is listed says nothing of what it is."""
    own = names.exact_class(text) or names.class_in(_listing_words().sub(" ", spaced(text)).strip())
    if own == "property" and parent:
        return parent  # an industry
    if own == "other" and parent in _DEBT and _is_listing(text):
        return parent  # an unlisted bond is still a bond
    return parent if own is None or (own == "bond" and parent in _KINDS_OF_BOND) else own


def _is_listing(text: str) -> bool:
    return " unlisted " in spaced(text)


@cache
def _listing_words() -> re.Pattern[str]:
    return re.compile("|".join(f"(?<= ){spaced(words).strip()}(?= )" for words in config("classes")["markets"]))
