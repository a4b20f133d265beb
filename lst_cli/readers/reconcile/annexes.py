"""Tables in a holdings file that are no holdings: trades, breakdowns, and whatever follows the grand total."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.core.formatting import amount, count, percent
from lst_cli.core.word_lists import spaced
from lst_cli.readers.reconcile.figures import agree, as_shares, bare_weight_factor, shares_of
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.sums import is_beyond_chance
from lst_cli.readers.tables.totals import CLOSING_KINDS, TotalRow
from lst_cli.readers.vocabulary import Vocabulary, mentions, phrases

_MOST_TABLES = 40  # beyond this they are pages, and no choice is tried among them
_MOST_UNDER = 5000  # rows under one heading of an annex
_EXACTLY = 0.0005  # a total's weight that is this near to 100% is the whole fund's
_SHORT_TITLE = 6  # words
_DESCRIBING = ("isin", "cusip", "sedol", "ticker", "id", "quantity", "face_value", "units_or_face", "price")


def lists_trades(section: Section, sheet: str = "", beside: Section | None = None) -> bool:
    """Whether a table lists trades, income or costs: by its title, or a header that the holdings `beside` it lack."""
    if "weight" in section.header.columns:
        return False
    titles = [section.last_title, sheet]
    titles += section.header.cells[:1] if all(column.index for column in section.header.columns.values()) else []
    titles = [text for text in titles if len(text.split()) <= _SHORT_TITLE and not mentions(text, "holding_titles")]
    if any(mentions(text, "trade_titles") for text in titles):
        return True
    own = set(map(spaced, section.header.cells)) - set(map(spaced, beside.header.cells if beside else ()))
    return not own.isdisjoint(phrases("trade_headers"))


def drop_annexes(draft: Draft) -> None:
    """Keep the rows that the file's figures cover. Derivatives among the others are sized, and warned of."""
    if len(draft.parts) > 1:
        _drop_trades(draft)
    if len(draft.parts) > 1 or "total" in draft.table.rows:
        _drop(draft, _after_the_total(draft), "after the grand total")
    if len(draft.table.headings) > 1:
        _drop(draft, _excerpts(draft), "in a list of holdings that are counted above")
    if len(draft.kept) > 1:
        _drop(draft, _beyond_the_fund(draft), "in a table that the fund's total or weights leave out")


def _drop_trades(draft: Draft) -> None:
    names, tables = draft.request.names, draft.tables
    sections = {int(number): draft.parts[number].section for number in np.unique(tables)}
    holdings = next((section for section in sections.values() if not lists_trades(section)), None)
    if holdings is None:
        return
    trades = []
    for number, section in sections.items():
        if not lists_trades(section, beside=holdings) or names.class_in(section.last_title) == "derivative":
            continue  # forwards have trade dates
        if section.line > holdings.line or not _may_be_the_holdings(section, holdings, names):
            trades.append(number)
    if trades:
        draft.leave_out(np.isin(tables, trades), "in a table of trades, income or costs", loud=True)


def _may_be_the_holdings(first: Section, later: Section, names: Vocabulary) -> bool:
    """Holdings may have a trade date too. They stand above a table without codes or units, or under a class's name."""
    is_a_class = bool(first.title and names.only_class(first.last_title))
    return is_a_class or (later.header.columns.keys().isdisjoint(_DESCRIBING) and "side" not in first.header.columns)


def _excerpts(draft: Draft) -> Mask:
    """The rows under a heading such as `Top holdings` or `Securities on loan`, if each names a holding above it."""
    table, labels = draft.table, draft.request.kind.labels
    heading, excerpt = table.rows.numbers("heading"), np.zeros(table.rows.size, bool)
    for number, run in enumerate(table.headings):
        if not number or not mentions(run.last, "excerpts"):
            continue
        own = heading == number
        if own.any():
            listed, above = own & ~table.rows.has("total"), slice(int(own.argmax()))
            known = {cell for name in table.rows.which_of(*labels) for cell in table.rows.texts(name)[above]}
            if all(table.label(row, labels) in known for row in np.flatnonzero(listed).tolist()):
                excerpt |= own
    return excerpt


def _shares(draft: Draft, holding: Mask, among: Mask) -> Floats | None:
    """The holdings' weights, in the unit in which those `among` them come to about 100%."""
    rows = draft.table.rows
    if "weight" not in rows or not rows.has("weight")[holding & among].any():
        return None
    factor = bare_weight_factor(rows, holding & among) or bare_weight_factor(rows, holding)
    return None if factor is None else shares_of(rows, holding, factor)


def _after_the_total(draft: Draft) -> Mask:
    """The rows after the first total that covers the whole fund. One account's grand total doesn't."""
    rows, totals = draft.table.rows, draft.totals
    place = np.arange(rows.size)
    data = np.flatnonzero(~rows.has("total"))
    closing = [total for total in totals if data.size and total.row > data[0] and _may_close(draft, total)]
    if not closing or closing[0].row == rows.size - 1 or draft.adds_funds:
        return np.zeros(rows.size, bool)
    for total, following in zip(closing, [*closing[1:], None]):
        if not _goes_on(draft, total, following):
            return np.asarray(place > total.row)
    return np.zeros(rows.size, bool)


def _may_close(draft: Draft, total: TotalRow) -> bool:
    """A grand total, net assets, or a total that weighs exactly 100%."""
    if total.kind in CLOSING_KINDS:
        return True
    weight = draft.table.rows.data["weight"][total.row] if "weight" in draft.table.rows else np.nan
    in_percent = np.nanmax(draft.table.rows.numbers("weight")) > 2 if not np.isnan(weight) else False
    return total.says_so and bool(abs(weight / (100 if in_percent else 1) - 1) < _EXACTLY)


def _goes_on(draft: Draft, total: TotalRow, following: TotalRow | None) -> bool:
    """Whether the rows after a closing total are more of the same fund."""
    rows = draft.table.rows
    place = np.arange(rows.size)
    above = place < total.row
    between = (place > total.row) & (place < (following.row if following else rows.size))
    if not (between & ~rows.has("total")).any():
        return following is not None
    earlier = _holdings_among(draft, above)
    later = _holdings_among(draft, between)
    values = filled(draft.values, 0.0)
    own, more = float(values[earlier].sum()), float(values[later].sum())
    stated = float(values[following.row]) if following else np.nan
    if following and more and abs(stated - own - more) < min(abs(stated - own), 0.01 * abs(stated)):
        return True  # the next total takes them in
    shares = _shares(draft, earlier | later, above)
    if shares is not None and total.kind != "net_assets":
        so_far = float(shares[earlier].sum())
        return not agree(1.0, so_far) and abs(so_far + float(shares[later].sum()) - 1) < abs(so_far - 1)
    if "account" in rows and set(rows.texts("account")[later]) - {"", *rows.texts("account")[earlier]}:
        return True
    restates = agree(own, more) or _derivatives(draft, between)[later].all()
    return following is not None and total.kind == following.kind == "grand" and agree(stated, more) and not restates


def _holdings_among(draft: Draft, chosen: Mask) -> Mask:
    """Which of these rows are no totals, judged by themselves."""
    holding = np.zeros(chosen.size, bool)
    holding[chosen] = replace(draft, table=replace(draft.table, rows=draft.table.rows.take(chosen))).holdings()
    return holding


def _beyond_the_fund(draft: Draft) -> Mask:
    """The tables without which the weights agree, or that only restate the others' sum with less detail."""
    rows, tables = draft.table.rows, draft.tables
    numbers = np.unique(tables).tolist()
    nothing = np.zeros(rows.size, bool)
    if not 1 < len(numbers) <= _MOST_TABLES or draft.adds_funds:
        return nothing
    holding = nothing.copy()
    for number in numbers:
        holding |= _holdings_among(draft, tables == number)
    detail = np.sum([rows.has(name) for name in _DESCRIBING if name in rows] or [nothing], axis=0) * holding
    shares = _shares(draft, holding, holding)
    for number in numbers:  # failing that, in the unit of the first table whose weights show one
        if shares is None:
            shares = _shares(draft, holding, tables == number)
    if shares is None:
        return _restating(draft, holding, detail)
    if shares.sum() <= 1 or agree(1.0, float(shares.sum())):
        return nothing
    weighted = np.isin(tables, np.unique(tables[rows.has("weight")]))
    layouts = [tuple(part.section.header.cells) for part in draft.parts]
    choices = [tables == number for number in numbers] + [tables >= number for number in numbers[1:]]
    for layout in dict.fromkeys(layouts):
        alike = np.isin(tables, [number for number in numbers if layouts[number] == layout])
        choices += [alike, ~alike]
    fitting = [out & weighted for out in choices if agree(1.0, float(shares[~(out & weighted)].sum()))]
    return min(fitting, key=lambda out: (int(detail[out].sum()), int(out.sum()), -int(out.argmax())), default=nothing)


def _restating(draft: Draft, holding: Mask, detail: Floats) -> Mask:
    tables, values = draft.tables, draft.values_of(holding)
    for number in np.unique(tables):
        own = tables == number
        stated, others = float(values[own].sum()), float(values[~own].sum())
        poorer = not detail[own].any() and detail[~own].any()
        if poorer and np.isclose(stated, others) and ((own & holding).sum() > 1 or is_beyond_chance(stated)):
            return np.asarray(own)
    return np.zeros(tables.size, bool)


def _derivatives(draft: Draft, chosen: Mask) -> Mask:
    """Which of these rows are derivatives: by their own words, their heading's, or those of a row that heads them.

    A table with a header of its own ends where the notes begin.
    """
    table, names = draft.table, draft.request.names
    rows, derivative = table.rows, np.zeros(chosen.size, bool)
    described, ended = rows.has(*_DESCRIBING), set[int]()
    for run, members in groupby(np.flatnonzero(chosen).tolist(), key=lambda row: int(rows.data["heading"][row])):
        own_rows, heading = list(members), table.headings[run]
        section = draft.parts[int(rows.data["part"][own_rows[0]])].section
        is_a_note = [mentions(text, "notes") and not heading.is_title for text in heading.texts]
        if any(is_a_note) and not section.continues:
            ended.add(section.line)
        if any(is_a_note[-1:]) or (section.line in ended and not section.continues):
            continue
        headed = _heads_derivatives(heading.texts[-3:], section, names)
        for row in own_rows:
            labels = [table.label(row, [name]) for name in ("name", "asset_class", "security_type")]
            is_named = any(_names_derivatives(label, names) for label in labels)
            headed |= is_named and not described[row]
            derivative[row] = is_named or (headed and (described[row] or not mentions(labels[0], "notes")))
    return derivative


def _heads_derivatives(texts: list[str], section: Section, names: Vocabulary) -> bool:
    """Whether a heading, or the title or the header of its table, is one of derivatives."""
    if not section.continues:
        if "notional" in section.header.columns and "market_value" not in section.header.columns:
            return True
        first_header = next(filter(None, section.header.cells))
        texts = [*texts, *(line[0] for line in section.title[-1:] if len(line) == 1), first_header]
    return any(len(text.split()) <= 2 * _SHORT_TITLE and _names_derivatives(text, names) for text in texts)


def _names_derivatives(label: str, names: Vocabulary) -> bool:
    """A fund's `Growth Option` is none."""
    return names.names_derivative(label) and not mentions(label, "notes")


def _contracts(draft: Draft, annex: Mask) -> Mask:
    """An annex's rows, less totals and a heading such as `Swaps` that carries the sum of the rows under it."""
    table = draft.table
    contract = annex & ~table.rows.has("total")
    values = draft.values_of(contract)
    for row in np.flatnonzero(contract & ~table.rows.has(*_DESCRIBING)).tolist():
        label = table.label(row, ["name"])
        under = np.cumsum(values[row + 1 : row + _MOST_UNDER])
        is_heading = len(label.split()) <= _SHORT_TITLE and not any(map(str.isdigit, label))
        is_repeated = table.label(min(row + 1, annex.size - 1), ["name"]) == label
        if is_heading and not is_repeated and draft.request.names.names_derivative(label):
            contract[row] = not np.isclose(under, values[row]).any()
    return np.asarray(contract)


def _drop(draft: Draft, chosen: Mask, reason: str) -> None:
    if not chosen.any():
        return
    annex = _derivatives(draft, chosen)
    if annex.any():
        _size_the_annex(draft, annex, ~chosen)
    draft.leave_out(annex, "an annex of derivatives")
    draft.leave_out(chosen[~annex], reason, loud=True)


def _size_the_annex(draft: Draft, annex: Mask, kept: Mask) -> None:
    contracts = _contracts(draft, annex)
    if not contracts.any():
        return
    table, rows = draft.table, draft.table.rows
    size = filled(filled(rows.numbers("notional"), rows.numbers("face_or_notional")), draft.values)
    factor = bare_weight_factor(rows, _holdings_among(draft, kept)) if "weight" in rows else None
    weight = float(np.nansum(np.abs(as_shares(rows, factor or 0.01))[contracts & np.isnan(size)]))
    gross = float(np.nansum(np.abs(size[contracts])))
    table.omitted_gross += gross
    table.omitted_weight += weight
    line = int(rows.data["line"][annex][0])
    table.warn(
        "derivatives-omitted",
        f"left out an annex of {count(int(contracts.sum()), 'derivative')} from line {line}, since the fund's total "
        f"doesn't cover it. It comes to {amount(gross) if gross else percent(weight)} gross, which may be far less "
        "than its notional, and no shock moves it.",
        "To stress them, list them under `positions` with their notionals.",
    )
