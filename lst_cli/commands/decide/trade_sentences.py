"""A pre-trade check in words, and what to know about the trades themselves."""

import math

import numpy as np

from lst_cli.core.arrays import Mask, divide
from lst_cli.core.formatting import clause, count, listing, money, percent, sentence, sentences
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.trading.ledger import Ledger
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.limits.pre_trade import BLOCKING, PRECISION, CheckChange, PreTradeCheck
from lst_cli.limits.wording import headline, not_covered, standing_phrase, what_to_supply
from lst_cli.pricing.pricer import is_tba

_METHOD_NOTE = (
    "The trades count as done and settled, from and into cash, at no cost. Each security's capacity stays as it was."
)
_SHOWN_STEP = 1e-3  # the share that would do is rounded down to this, so that what is shown does pass


def describe_trades(ledger: Ledger, pre_trade: PreTradeCheck) -> str:
    """Whether the trades may go ahead, how much of them would do, and where they leave the fund."""
    after, subject = pre_trade.after, _subject(ledger)
    if blocking := pre_trade.blocking:
        first = min(blocking, key=lambda change: (BLOCKING.index(change.effect or "untold"), change.after.room))
        others = f"In all, {len(blocking):,} checks stand against them." if len(blocking) > 1 else ""
        parts = [_objection(first, subject), others, _what_would_do(ledger, pre_trade.largest)]
    else:
        opening = "as far as can be told, " if any(check.unknown for check in after.checks) else ""
        parts = [sentence(f"{opening}{subject} cause no new or worse breach."), _closest(pre_trade)]
        if pre_trade.largest < 1:
            parts.append(
                f"Done only in part, they may: a limit breaks just past {_rounded_down(pre_trade.largest)} of them."
            )
    if not blocking or after.basis != "firm":
        parts.append(f"After them, the fund {clause(headline(after))}")
    return sentences(*parts, what_to_supply(after), *not_covered(after))


def _subject(ledger: Ledger) -> str:
    if not ledger.paid_out:
        return "the trades"
    payments = f"payments of {money(ledger.paid_out, ledger.fund.currency)} to leavers"
    return f"the trades and {payments}" if ledger.is_traded.any() or ledger.stakes else payments


def _movement(change: CheckChange) -> str:
    before, after = change.before, change.after
    standing, metric = f"under {after.scenario}, {standing_phrase(after)}", after.on
    if math.isnan(before.value) or metric is SOLVENCY:
        return standing
    was = metric.show(before.value)
    if change.effect == "worse" and was == metric.show(after.value):
        was = f"slightly {'higher' if metric.is_floor else 'lower'}"
    return f"{standing}; it was {was}"


def _objection(change: CheckChange, subject: str) -> str:
    subject = sentence(subject)
    if change.effect == "untold":
        name = change.after.on.name
        return f"{subject} can't be cleared: under {change.after.scenario}, {name} can't be computed on both sides."
    return f"{subject} {'cause a breach' if change.effect == 'new' else 'make a breach worse'}: {_movement(change)}."


def _closest(pre_trade: PreTradeCheck) -> str:
    closest = min(pre_trade.changes, key=lambda change: (change.effect != "cured", change.after.room))
    return f"{sentence(_movement(closest))}."


def _rounded_down(share: float) -> str:
    return percent(math.floor((share + PRECISION) / _SHOWN_STEP) * _SHOWN_STEP or share)


def _what_would_do(ledger: Ledger, largest: float) -> str:
    if largest == 0:
        return "No part of them would do."
    trades = [*ledger.traded[ledger.is_traded], *(stake.traded for stake in ledger.stakes)]
    trades += [ledger.paid_out] if ledger.paid_out else []
    size = f", or {money(largest * abs(trades[0]), ledger.fund.currency)}," if len(trades) == 1 and trades[0] else ""
    return f"Up to {_rounded_down(largest)} of them{size} would do."


def trade_caveats(ledger: Ledger, pre_trade: PreTradeCheck) -> Provenance:
    """An overdraft, sales that can't be done as soon as they are taken to be, and what is new."""
    fund, entries = ledger.fund, ledger.widened.entries
    warnings, notes = [], [_METHOD_NOTE]

    def names(rows: Mask) -> str:
        return listing(entries.id[rows][:5].tolist(), int(rows.sum()))

    if ledger.overdraft():
        overdraft = money(ledger.overdraft(), fund.currency)
        spending = "payments" if ledger.paid_out else "purchases"
        message = (
            f"The {spending} exceed the free cash, and leave an overdraft of {overdraft}. It counts as a liability, "
            "which takes its share of each sale."
        )
        warnings.append(
            Notice("overdraft", message, closes=sentence(f"{_subject(ledger)} leave an overdraft of {overdraft}."))
        )
    horizon = min((trial.gauge.case.horizon for trial in pre_trade.after.trials if trial.gauge), default=math.inf)
    days = divide(-ledger.traded, ledger.widened.daily_capacity, np.inf)
    slow = (ledger.traded < 0) & (days > horizon)
    if slow.any():
        message = (
            f"The sale of {names(slow)} counts as done, but would take over {count(horizon, 'day')} at the daily "
            "capacity, or has none."
        )
        warnings.append(Notice("slow-trade", message))
    forward, new = ledger.is_traded & is_tba(entries), ledger.is_traded & ledger.is_new
    if forward.any():
        notes.append(f"A TBA is not yet paid for, so trading {names(forward)} moves no cash.")
    if new.any():
        notes.append(f"New to the fund: {names(new)}.")
    return Provenance.of(warnings, notes, ledger.provenance)
