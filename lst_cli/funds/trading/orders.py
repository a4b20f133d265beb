"""What a user proposes to trade, matched with what the fund holds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Ints
from lst_cli.core.errors import MAX_PROBLEMS, InputError, Problem, raise_problems
from lst_cli.core.formatting import listing, quoted
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.assembly.loading import rebuild
from lst_cli.funds.assembly.lots import merge_lots
from lst_cli.funds.assembly.valuation import value_rows
from lst_cli.funds.fund import Fund
from lst_cli.funds.identity import PositionIndex
from lst_cli.funds.trading.balances import new_account
from lst_cli.models.columns import stack
from lst_cli.models.position import FIELDS, IDENTIFIERS, SECURITY_CODES, SIZE_FIELDS, Positions
from lst_cli.readers.tables.table import ReadTable

_DESCRIBING = tuple(name for name in FIELDS if name not in (*IDENTIFIERS, *SIZE_FIELDS, "price", "currency"))
_LIQUIDITY = (*(name for name, spec in FIELDS.items() if spec.group == "capacity"), "half_spread")
_NEAR_SPELLING = 0.7  # the share of their letters that two ids have in common


class Place(NamedTuple):
    """Where an order was given: a file's line, or a flag."""

    file: str | None = None
    line: int | None = None
    field: str | None = None

    def problem(self, message: str, hint: str | None = None) -> Problem:
        """A fault in the order given here."""
        return Problem(message, self.file, self.line, self.field, hint)


@dataclass(frozen=True)
class Order:
    """A trade in a security that the fund holds, in money: positive for a purchase."""

    ids: tuple[str, ...]  # the position, or the lots of one security
    value: float
    place: Place
    notional: float = math.nan  # the change in a derivative's exposure, if it is given


@dataclass(frozen=True)
class Proposal:
    """The orders in securities that are held, and the new securities as positions of the size to be bought."""

    orders: tuple[Order, ...] = ()
    new: Positions | None = None
    provenance: Provenance = field(default_factory=Provenance)


def stacked(*parts: Positions) -> Positions:
    """Several sets of positions as one."""
    rows = stack(parts)
    return Positions(rows.size, rows.data)


def tradable(fund: Fund) -> Positions:
    """What a fund can trade: its own positions, and the funds that it looks through, but not what those hold."""
    return (fund.unexpanded or fund).positions


def named_orders(fund: Fund, amounts: Sequence[tuple[str, float]]) -> list[Order]:
    """Orders from pairs of an identifier and a signed value. Each must name something that the fund holds."""
    held, orders = tradable(fund), []
    index = PositionIndex(held)
    for name, value in amounts:
        flag = "--buy" if value > 0 else "--sell"
        try:
            rows = index.find(name, field=flag)
        except InputError as error:
            if value < 0 or index.lookup(name).size:
                raise
            hint = f"{error.hint} To buy a new security, describe it in a file for --trades."
            raise InputError(error.problems[0].message, field=flag, hint=hint) from None
        orders.append(Order(tuple(held.id[rows]), value, Place(field=flag)))
    return _lot_by_lot(orders)


def _lot_by_lot(orders: Sequence[Order]) -> list[Order]:
    """`A` stands for all the lots of A; but in a list that also names `A#2`, only for those that it doesn't name."""
    named = {order.ids[0] for order in orders if len(order.ids) == 1}
    return [replace(order, ids=tuple(name for name in order.ids if name not in named) or order.ids) for order in orders]


def listed_proposal(fund: Fund, table: ReadTable) -> Proposal:
    """Sort a file's rows into trades in what is held, under whatever code, and new securities."""
    table = value_rows(table, fund.money, fund.net_assets)
    rows, own = Positions(table.rows.size, table.rows.data), tradable(fund)
    index = PositionIndex(own)
    orders, problems, is_new = [], [], np.zeros(rows.size, bool)
    columns = zip(rows.line.tolist(), rows.market_value.tolist(), rows.notional.tolist())
    for row, (line, value, notional) in enumerate(columns):
        place = Place(table.file, int(line))
        try:
            held = _held_as(own, index, rows, row, must_be=value < 0 and math.isnan(notional))
        except InputError as error:
            problems.append(place.problem(error.problems[0].message, error.hint))
            if len(problems) > MAX_PROBLEMS:
                break
            continue
        is_new[row] = not held.size
        if held.size:
            orders.append(Order(tuple(own.id[held]), value, place, notional))
    raise_problems(problems)
    notices = list(table.notices)
    if (ignored := ~is_new & rows.has(*_LIQUIDITY)).any():
        names = listing([table.label(row, IDENTIFIERS) for row in np.flatnonzero(ignored)[:5]], int(ignored.sum()))
        message = f"{table.file}: the fund already holds {names}, so its own liquidity data is used, not this file's."
        notices.append(Notice("already-held", message))
    proposal = Proposal(tuple(_lot_by_lot(orders)), None, Provenance.of(notices))
    return _with_new(fund, proposal, rows.take(is_new), table.file) if is_new.any() else proposal


def _held_as(held: Positions, index: PositionIndex, rows: Positions, row: int, must_be: bool) -> Ints:
    """The positions that a row names; none if it is new. A code beats an id, a ticker and a name, which may recur."""
    given = {name: rows.texts(name)[row] for name in IDENTIFIERS if name in rows and rows.texts(name)[row]}
    codes = {name: text for name, text in given.items() if name in SECURITY_CODES}
    by_id = index.lookup(given["id"]) if "id" in given else np.zeros(0, int)
    for text in codes.values():
        by_code = index.lookup(text)
        if by_code.size:
            by_both = np.intersect1d(by_code, by_id)
            if by_id.size and not by_both.size:
                raise InputError(f"{quoted(given['id'])} and {quoted(text)} are different positions of the fund")
            return by_both if by_both.size == 1 else index.find(text)
    labels = [given[name] for name in ("id", "ticker") if name in given] or [*codes.values()] or [given["name"]]
    for text in labels:
        named = index.lookup(text)
        others = [place for place in named.tolist() if any(held.texts(code)[place] for code in codes if code in held)]
        if named.size > len(others):
            return index.find(text)
        if must_be and others:
            raise InputError(f"the fund holds {quoted(text)}, but not as {listing(list(codes.values()))}")
    return index.find(labels[0]) if must_be else np.zeros(0, int)


def _with_new(fund: Fund, proposal: Proposal, rows: Positions, file: str) -> Proposal:
    """Add the new securities. One that shares its market data with a position is that position, under another code."""
    new, notices = merge_lots(rows)
    taken = set(fund.book.positions.id.tolist()) | set(fund.positions.id.tolist())
    new = new.with_columns(id=np.array([f"{name} (new)" if name in taken else name for name in new.id], object))
    for row in np.flatnonzero(new.has("look_through"))[:1]:
        message = "a fund that is not yet held can't be looked through"
        raise InputError(message, file=file, line=int(new.line[row]), hint="Give its dealing terms instead.")
    alone = rebuild(fund, stacked(new, new_account(fund.net_assets)), fund.net_assets)
    orders, keep, is_bare = list(proposal.orders), np.ones(new.size, bool), ~new.has(*_DESCRIBING)
    own, unheard_of = fund.unexpanded or fund, []
    for row, name in enumerate(new.id.tolist()):
        where = Place(file, int(new.line[row]))
        securities = [(ours, theirs.security[row]) for ours, theirs in zip(own.matches, alone.matches)]
        twins = [
            held for ours, security in securities if security >= 0 for held in np.flatnonzero(ours.security == security)
        ]
        if twins:
            twin, keep[row] = own.positions.id[twins[0]], False
            orders.append(Order((twin,), float(new.market_value[row]), where, float(new.notional[row])))
            notices.append(Notice("already-held", f"{file}: by the market data, {name} is the fund's {twin}."))
        elif is_bare[row] and all(security < 0 for _, security in securities):
            unheard_of.append((name, where))
    return replace(
        proposal,
        orders=tuple(orders),
        new=new.take(keep) if keep.any() else None,
        provenance=proposal.provenance + notices + _doubt_names(own.positions, unheard_of),
    )


def _doubt_names(held: Positions, unheard_of: Sequence[tuple[str, Place]]) -> Notice | None:
    """An id that comes with nothing else, and is close to one that is held, is more likely misspelt than new.

    One that differs only in its digits may well be another issue, and gets a warning instead. The search for near ids
    is slow, so it takes the first few; a long run of them is no slip of the finger.
    """
    if not unheard_of:
        return None
    ids, problems = {name.casefold(): name for name in held.id.tolist()}, []
    siblings: list[str] = []
    for name, place in unheard_of[:MAX_PROBLEMS]:
        nearest = [ids[near] for near in get_close_matches(name.casefold(), ids, n=3, cutoff=_NEAR_SPELLING)]
        if nearest and _letters(nearest[0]) == _letters(name):
            siblings.append(f"{quoted(name)} is close to {nearest[0]}")
        elif nearest:
            hint = f"Did you mean {' or '.join(nearest)}? If it is new, give its asset_class or its volume."
            problems.append(place.problem(f"the fund holds nothing called {quoted(name)}", hint))
    raise_problems(problems)
    names = listing([quoted(name) for name, _ in unheard_of[:5]], len(unheard_of))
    message = f"Taken as new, though neither the file nor the market data describes it: {names}."
    doubt = f"{listing(siblings, most=3)}, but is taken as a new security." if siblings else ""
    return Notice("unknown-security", f"{message} {doubt}".strip(), closes=doubt)


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, name.casefold()))
