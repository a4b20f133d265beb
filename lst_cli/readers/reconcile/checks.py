"""Whether the rows that were read agree with what the file itself says they add up to."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import amount, count, listing, percent, quoted
from lst_cli.core.provenance import Note, Notice
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.reconcile.figures import AGREES_WITHIN, agree, misplaced, total_agrees, weight_sum
from lst_cli.readers.tables.table import ReadTable, StatedTotal

_SUBTOTALS_LISTED = 10
_SCALES = (1e3, 1e5, 1e6, 1e7, 1e9)
_WRONG_COLUMN = "name the right column with `columns: {market_value: HEADER}`"


class Comparison(NamedTuple):
    """One figure that the file states, beside the one that its rows give."""

    check: str
    stated: float
    found: float
    agrees: bool


@dataclass(frozen=True)
class Reconciliation:
    """`reconciled` is None where the file states nothing to compare with."""

    checks: tuple[Comparison, ...] = ()
    reconciled: bool | None = None


class _Finding(NamedTuple):
    """A comparison, and what to say if it fails: the fault, then its likely cause and the option that mends it."""

    comparison: Comparison
    fault: str = ""
    advice: str = ""
    of_all: bool = True  # the figure is the whole fund's, and no subtotal
    mended: bool = False  # it fails, but what the user gives accounts for the gap


class Given(NamedTuple):
    """What the user adds to a file, in the fund's currency."""

    net_assets: float | None = None
    positions: float = 0.0  # the value of those that the fund file lists

    def fills(self, stated: float, found: float) -> bool:
        """Whether the listed positions are what the rows lack of a stated amount."""
        return bool(self.positions) and agree(stated, found + self.positions)

    def mends(self, stated: float, found: float) -> bool:
        """Whether all that the rows lack of a stated amount is in the fund: as positions, or as the illiquid rest."""
        reaches = at_least(self.net_assets or 0.0, stated * (1 - AGREES_WITHIN))
        return self.fills(stated, found) or (0 < found < stated and reaches and _scale(stated, found) is None)


def reconcile(table: ReadTable, rate: float, given: Given) -> tuple[Reconciliation, list[Notice]]:
    """Compare a valued table with its totals, net assets and weights.

    `rate` turns the file's amounts into the fund's currency.
    """
    findings = [*_weights(table, given), *_totals(table, rate, given), *_net_assets(table, rate, given)]
    is_whole = not table.is_filing and any(finding.comparison.agrees and finding.of_all for finding in findings)
    if table.unvalued and not is_whole:
        findings.append(_unvalued(table, given))
    if findings and table.nameless:
        findings.append(_named_rows(table))
    gaps = [finding for finding in findings if not finding.comparison.agrees]
    failed = [finding for finding in gaps if not finding.mended]
    strays = [] if any(finding.of_all for finding in findings) else _rows_under_the_total(table)
    is_unsure = table.may_mix_currencies or strays  # a sum of yen and euros can agree too
    proves_nothing = not findings or (is_unsure and not failed)
    result = Reconciliation(tuple(map(_as_shown, findings)), None if proves_nothing else not failed)
    if not failed:
        return result, strays + ([] if given.positions else _weights_warning(table, gaps))
    opens = Note(f"The holdings don't reconcile: {failed[0].fault}.", f"{failed[0].advice}.")
    fact = f"{table.file}: does not reconcile with its own figures."
    advice = "`lst validate` shows each check."
    return result, [Notice("not-reconciled", fact, advice, opens=opens), *_weights_warning(table, failed)]


def _rows_under_the_total(table: ReadTable) -> list[Notice]:
    """Rows that follow a plain total may be further assets or only notes, if nothing shows what they are."""
    if not table.totals:
        return []
    rows, last = table.rows, table.totals[-1]
    is_described = rows.has("asset_class", "ticker", "quantity", "price", *SECURITY_CODES)
    stray = (rows.numbers("line") > last.line) & ~is_described
    size = float(np.abs(rows.numbers("market_value")[stray]).sum())
    if not stray.any() or size <= AGREES_WITHIN * abs(last.stated):
        return []
    fact = (
        f"{table.file}: read {count(int(stray.sum()), 'row')} under {quoted(last.label)} on line {last.line} as "
        f"holdings of {amount(size)}, though no total covers them and nothing shows what they are."
    )
    return [Notice("under-the-total", fact, "If they are notes, call that line Grand Total.", closes=fact)]


def _as_shown(finding: _Finding) -> Comparison:
    comparison = finding.comparison
    if comparison.agrees or not finding.mended:
        return comparison
    return comparison._replace(check=f"{comparison.check}; the rest is given", agrees=True)


def _scale(stated: float, found: float) -> float | None:
    """The usual scale by which one amount exceeds the other, if any."""
    return next((scale for scale in _SCALES if agree(stated, found * scale)), None)


def _weights_warning(table: ReadTable, failed: list[_Finding]) -> list[Notice]:
    faults = [finding.fault for finding in failed if finding.comparison.check == "weights"]
    return [Notice("weights-incomplete", f"{table.file}: {fault}.") for fault in faults]


def _advice(stated: float, found: float, given: Given) -> str:
    """The likely cause of a gap between a figure for the whole fund and its rows."""
    if scale := _scale(stated, found):
        return f"The values seem to be in units of {scale:,.0f}; if so, give `scale: {scale:.0f}`"
    if _scale(found, stated):
        return "One of the two seems to be in other units; give `scale` or --net-assets"
    if found > stated:
        return (
            "A subtotal may count as a holding, or several funds be added up: label it Total, or give --portfolio. "
            "If the fund borrows, list the debt under `positions` in a fund file"
        )
    if given.net_assets:
        return (
            "The file may be cut off or partial, and what its rows leave of the given net assets counts as illiquid: "
            "fetch it again, or list the rest under `positions` in a fund file"
        )
    return (
        "The file may be cut off or partial: fetch it again, or give --net-assets, so that the rest counts as illiquid"
    )


def _weights(table: ReadTable, given: Given) -> Iterator[_Finding]:
    rows = table.rows
    if table.is_filing or "weight" not in rows or not rows.has("weight").any():
        return
    stated_values = np.where(rows.has("by_weight"), np.nan, rows.numbers("market_value"))
    # A derivative's weight may be that of its notional.
    securities = np.where(rows.is_class("derivative"), np.nan, rows.numbers("weight"))
    off = misplaced(securities, stated_values, table.weight_step)
    if off > AGREES_WITHIN:
        fault = f"{percent(off)} of the fund is on other rows by the values than by the weights"
        advice = f"The values may be in several currencies: {_WRONG_COLUMN}, or give `none` there to go by the weights"
        yield _Finding(Comparison("values where the weights are", 1.0, 1 - off, False), fault, advice)
        stated_values = np.full(rows.size, np.nan)
    share = weight_sum(table, stated_values)
    fault = f"by its weights, the file's rows are {percent(share.found)} of the fund"
    found = float(rows.numbers("market_value").sum())
    mends = given.fills if rows.has("by_weight").all() else given.mends  # without values, net assets confirm nothing
    mended = share.found > 0 and mends(found / share.found, found)
    yield _Finding(Comparison("weights", 1.0, *share), fault, _advice(1.0, share.found, given), mended=mended)


def _totals(table: ReadTable, rate: float, given: Given) -> Iterator[_Finding]:
    of_all = [total for total in table.totals if total.of_all]
    rest_is_given = any(given.mends(total.stated * rate, total.found * rate) for total in of_all)

    def judged(total: StatedTotal) -> _Finding:
        check = f"{total.label or 'total'}, line {total.line}"
        comparison = Comparison(check, total.stated * rate, total.found * rate, total_agrees(total, table.totals))
        fault = f"{quoted(total.label)} on line {total.line} is {amount(total.stated)}"
        fault += f", but its rows add up to {amount(total.found)}"
        if total.of_all:
            advice = _advice(total.stated, total.found, given)
            mended = given.mends(comparison.stated, comparison.found)
        else:
            advice = f"Rows above it may be missing or unread: see `lst validate`, or {_WRONG_COLUMN}"
            mended = rest_is_given and total.found < total.stated
        return _Finding(comparison, fault, advice, total.of_all, mended)

    yield from map(judged, reversed(of_all))
    subtotals = [judged(total) for total in table.totals if not total.of_all]
    yield from [finding for finding in subtotals if not finding.comparison.agrees][:_SUBTOTALS_LISTED]
    if agreeing := [finding.comparison for finding in subtotals if finding.comparison.agrees]:
        worst = max(agreeing, key=lambda sums: (abs(sums.found - sums.stated), sums.stated))
        check = f"furthest of {len(agreeing)} subtotals" if len(agreeing) > 1 else worst.check
        yield _Finding(worst._replace(check=check), of_all=False)


def _net_assets(table: ReadTable, rate: float, given: Given) -> Iterator[_Finding]:
    """Net assets from a title, a column or a filing. Rows that were valued from them can't check them."""
    rows = table.rows
    is_a_total = any(total.stated == table.net_assets for total in table.totals)
    if table.net_assets is None or is_a_total or rows.has("by_weight").all():
        return
    stated, found = table.net_assets * rate, float(rows.numbers("market_value").sum())
    fault = f"the file states net assets of {amount(stated)}, but its rows add up to {amount(found)}"
    comparison = Comparison("net assets", stated, found, table.rows_are_partial or agree(stated, found))
    yield _Finding(comparison, fault, _advice(stated, found, given), mended=given.mends(stated, found))


def _unvalued(table: ReadTable, given: Given) -> _Finding:
    size, lines = table.rows.size, [f"line {row.line}" for row in table.unvalued]
    fault = f"{count(len(lines), 'row')} with a size but no value {'is' if len(lines) == 1 else 'are'} left out"
    advice = "A price may be missing: fill it in, or give --net-assets, so that the rest counts as illiquid"
    comparison = Comparison("rows with a value", size + len(lines), size, False)
    leaves_a_rest = (given.net_assets or 0.0) > float(table.rows.numbers("market_value").sum()) + given.positions
    mended = leaves_a_rest and not table.rows.has("by_weight").all()
    return _Finding(comparison, f"{fault} ({listing(lines, most=3)})", advice, mended=mended)


def _named_rows(table: ReadTable) -> _Finding:
    """The file has to agree without the rows that have no name or code, since those may be totals."""
    values = table.rows.numbers("market_value")
    whole, named = float(values.sum()), float(values[~np.isin(table.rows.numbers("line"), table.nameless)].sum())
    lines = listing([f"line {line}" for line in table.nameless], most=3)
    fault = f"rows with no name or code ({lines}) come to {amount(whole - named)}"
    comparison = Comparison("rows with a name", whole, named, agree(whole, named))
    return _Finding(comparison, fault, "Give each a name, or label it Total")
