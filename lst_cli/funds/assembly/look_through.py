"""Replaces a held fund by its share `s = v / the master's net assets` of each of the master's positions (ours).

Each position comes with s times its capacity, because the master's other investors run too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import Floats, Ints, filled
from lst_cli.core.provenance import Notice, Part, Provenance
from lst_cli.funds.accounts import Account, make_entries
from lst_cli.funds.assembly.capacity import Capacity
from lst_cli.funds.assembly.market.matching import Match
from lst_cli.funds.assembly.maturities import held_terms
from lst_cli.funds.assembly.origins import OWN, Origins
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import stack, text_array
from lst_cli.models.currencies import exchange_rate, major
from lst_cli.models.position import DEALING_INTERVALS, SIZE_FIELDS, Positions

_SHARED_ORIGINS = OWN + 1  # an override and the position itself have the same numbers in every fund
_MORE_THAN_ALL = 1.05  # a share of a master that two dates of valuation no longer explain


@dataclass(frozen=True)
class Stake:
    """One position of a fund in a master."""

    row: int
    master: Fund


@dataclass(frozen=True)
class _Piece:
    """Some positions of one fund, as they enter the fund that is looked through."""

    fund: Fund
    rows: Ints
    positions: Positions
    daily: Floats


def look_through(fund: Fund, stakes: Sequence[Stake]) -> Fund:
    """The fund with each stake replaced. What is pledged of a stake stays a position, since that is what is pledged."""
    pieces, accounts, remarks = [_own_piece(fund, stakes)], [], []
    files, omitted = list(fund.table_files), fund.book.omitted_derivatives
    for stake in stakes:
        share, offset = _share(fund, stake), sum(piece.rows.size for piece in pieces)
        pieces.append(_masters_piece(fund, stake, share, len(files)))
        accounts += _accounts(fund, stake, share, offset)
        files += stake.master.table_files
        omitted += share * stake.master.book.omitted_derivatives
        remarks.append(_remarks(fund, stake))
    joined = stack([piece.positions for piece in pieces])
    positions = Positions(joined.size, joined.data)
    positions = positions.with_columns(
        id=_unique_ids(positions, accounts), weight=positions.market_value / fund.net_assets
    )
    entries, gain_entries = make_entries(positions, len(accounts) + 1)
    origins, capacity = _joined_capacity(pieces, entries.size, fund)
    reconciliation = fund.book.reconciliation
    if any(stake.master.reconciled is False for stake in stakes):
        reconciliation = replace(reconciliation, reconciled=False)
    matches = _joined_matches(pieces)
    return replace(
        fund,
        book=replace(fund.book, reconciliation=reconciliation, omitted_derivatives=omitted),
        entries=entries,
        capacity=capacity,
        origins=origins,
        matches=matches,
        market_dates=[day for piece in pieces for day in piece.fund.market_dates],
        provenance=_without_false_misses(fund.provenance + remarks, matches),
        masters=tuple(accounts),
        gain_entries=gain_entries,
        unexpanded=fund,
        master_files=tuple(files[len(fund.book.tables) :]),
    )


def _share(fund: Fund, stake: Stake) -> float:
    """s, which also converts the master's money into the fund's."""
    free = 1 - filled(fund.entries.pledged[stake.row], 0.0)
    return float(fund.entries.market_value[stake.row] * free / stake.master.net_assets)


def _own_piece(fund: Fund, stakes: Sequence[Stake]) -> _Piece:
    positions, is_stake = fund.positions, np.zeros(fund.positions.size, bool)
    is_stake[[stake.row for stake in stakes]] = True
    kept = np.where(is_stake, filled(positions.pledged, 0.0), 1.0)
    rows = np.flatnonzero(kept > 0)
    positions = positions.with_columns(
        **{name: positions.numbers(name) * kept for name in SIZE_FIELDS if name in positions}
    )
    if kept[is_stake].any():
        positions = positions.with_values("pledged", is_stake, 1.0)
    return _Piece(fund, rows, positions.take(rows), fund.capacity.daily[rows] * kept[rows])


def _rate(fund: Fund, master: Fund) -> float | None:
    return exchange_rate(master.currency, fund.currency, fund.money.rates)


def _masters_piece(fund: Fund, stake: Stake, share: float, first_table: int) -> _Piece:
    master, held, rate = stake.master, stake.master.positions, _rate(fund, stake.master) or 1.0
    factors = {"market_value": share, "notional": share, "quantity": share / rate, "face_value": share / rate}
    factors |= {"initial_margin": share, "fx": rate, "close": rate}
    columns = {name: held.numbers(name) * factor for name, factor in factors.items() if name in held}
    columns["table"] = held.table + first_table
    if "outstanding" in held:  # costs go by the share of the issue that is sold, by all the master's investors
        columns["outstanding"] = held.outstanding * np.where(held.has("face_value"), share / rate, share)
    most = fund.entries.sellable[stake.row]
    if not np.isnan(most):
        columns["sellable"] = np.fmin(held.sellable, most)
    if major(master.currency) != major(fund.currency):  # a blank stands for the master's own currency
        columns |= {
            name: np.where(held.has(name), held.texts(name), master.currency) for name in ("currency", "against")
        }
    held = held.with_columns(**columns)
    rows = np.arange(held.size)
    unpooled = Positions(held.size, {name: column for name, column in held.data.items() if name != "pool"})
    return _Piece(master, rows, unpooled, master.capacity.daily[rows] * share)


def _accounts(fund: Fund, stake: Stake, share: float, offset: int) -> list[Account]:
    holder = str(fund.entries.id[stake.row])
    *inner, outer = (
        replace(account.scaled(share), holder=holder, rows=account.rows + offset) for account in stake.master.accounts
    )
    first_day, pace = _dealing_terms(fund, stake)
    return [*inner, replace(outer, first_day=first_day, pace=pace)]


def _dealing_terms(fund: Fund, stake: Stake) -> tuple[float, float]:
    """The first cash day and the pace: the position's own terms, else the master's. A lock-up holds under either."""
    position, master = fund.entries.take(np.array([stake.row])), stake.master
    own = held_terms(position)
    dealing_day, pace = float(own.wait[0]) + 1, float(filled(own.pace, 1.0)[0])
    settlement = float(filled(position.settlement_days, 0.0)[0])
    if position.has("dealing_frequency", "notice_days", "gate")[0]:
        return dealing_day + settlement, pace
    dealing, gate, origins = master.terms.timing, master.terms.most_per_dealing_day, fund.origins
    assumed = origins.is_assumed(origins.of("settlement_days", fund.entries.size))[stake.row]
    if assumed or not position.has("settlement_days")[0]:
        settlement = dealing.settlement_days if dealing else 0.0
    if position.restricted[0] == 1 and not (dealing or position.has("lock_up_until")[0]):
        pace = 0.0
    interval, notice = (DEALING_INTERVALS[dealing.frequency], dealing.notice_days) if dealing else (1, 0)
    return max(dealing_day, interval + notice) + settlement, pace * (1.0 if gate is None else gate / interval)


def _unique_ids(positions: Positions, accounts: Sequence[Account]) -> Ints:
    """A master's position keeps its id, unless that is taken: then the stake's comes before it."""
    ids = positions.id.tolist()
    if len(set(ids)) == len(ids):
        return positions.id
    holders = {row: account.holder for account in accounts for row in account.rows.tolist()}
    taken: set[str] = set()
    for row in range(len(ids)):
        while ids[row] in taken:
            ids[row] = f"{holders[row]}/{ids[row]}"
        taken.add(ids[row])
    return text_array(ids)


def _joined_capacity(pieces: Sequence[_Piece], size: int, fund: Fund) -> tuple[Origins, Capacity]:
    """Each piece's capacities as they were worked out, with its origins renumbered. Gains are cash."""
    known, numbers = list(fund.origins.known[:_SHARED_ORIGINS]), []
    for piece in pieces:
        own = piece.fund.origins.known[_SHARED_ORIGINS:]
        numbers.append(np.concatenate((np.arange(_SHARED_ORIGINS), len(known) + np.arange(len(own)))))
        known += own

    def renumbered(field: str) -> Ints:
        parts = (piece.fund.origins.of(field, piece.fund.entries.size)[piece.rows] for piece in pieces)
        return np.concatenate([number[part] for number, part in zip(numbers, parts)])

    fields = dict.fromkeys(field for piece in pieces for field in piece.fund.origins.by_field)
    origins = Origins(known, {field: renumbered(field) for field in fields})
    gains = size - 1 - sum(piece.rows.size for piece in pieces)

    def column(parts: Sequence[Floats], of_gains: float, of_remainder: float) -> Floats:
        return np.concatenate((*parts, np.full(gains, of_gains), [of_remainder]))

    def kept(name: str, of_gains: float | None = None) -> Floats:
        last = getattr(fund.capacity, name)[-1]
        parts = [getattr(piece.fund.capacity, name)[piece.rows] for piece in pieces]
        return column(parts, last if of_gains is None else of_gains, last)

    origin = [number[piece.fund.capacity.origin[piece.rows]] for number, piece in zip(numbers, pieces)]
    return origins, Capacity(
        daily=column([piece.daily for piece in pieces], np.inf, 0.0),
        method=kept("method"),
        origin=column(origin, OWN, OWN),
        origins=origins,
        participation=kept("participation"),
        no_data=kept("no_data", False),
        assumed=kept("assumed"),
    )


def _joined_matches(pieces: Sequence[_Piece]) -> list[Match]:
    """Every piece's matches, each in the shape of all the positions."""
    matches, before, size = [], 0, sum(piece.rows.size for piece in pieces)
    for piece in pieces:
        around = (before, size - before - piece.rows.size)
        for match in piece.fund.matches:
            security, matched_on = (
                np.pad(column[piece.rows], around, constant_values=-1) for column in (match.security, match.matched_on)
            )
            rate = np.pad(match.rate[piece.rows], around, constant_values=np.nan)
            matches.append(replace(match, security=security, matched_on=matched_on, rate=rate))
        before += piece.rows.size
    return matches


def _without_false_misses(provenance: Provenance, matches: Sequence[Match]) -> Provenance:
    """Market data that matches a master's positions need not match the fund's own, nor the other way round."""
    used = {match.quotes.data.name for match in matches if (match.security >= 0).any()}
    misses = [notice for notice in provenance.warnings if notice.code == "no-match" and notice.about in used]
    return replace(provenance, warnings=tuple(notice for notice in provenance.warnings if notice not in misses))


def _remarks(fund: Fund, stake: Stake) -> Part:
    """What the master rests on, in its name, and how it differs from the fund."""
    master, holder = stake.master, fund.entries.id[stake.row]
    remarks: list[Part] = [
        f"{holder} is looked through to {master.name}, with the same share of each of its positions and capacities.",
        master.provenance.within(f"In {master.name}"),
    ]
    if master.as_of and fund.as_of and master.as_of != fund.as_of:
        message = f"{master.name} is dated {master.as_of}, and the fund {fund.as_of}. Its days count from its own date."
        remarks.append(Notice("dates-differ", message))
    rate = _rate(fund, master)
    if rate is None:
        fact = (
            f"{master.name} is in {master.currency}, and there is no rate for it. Values are right without one, but "
            "quantities are not."
        )
        advice = "Give `fx_rates`."
        remarks.append(Notice("no-rate-for-master", fact, advice))
    elif _share(fund, stake) / rate > _MORE_THAN_ALL:
        fact = f"{holder} is worth more than all of {master.name}, which overstates what can be sold."
        advice = "Check both."
        remarks.append(Notice("stake-over-master", fact, advice))
    return remarks
