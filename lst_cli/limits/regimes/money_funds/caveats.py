"""What any verdict on a money fund rests on: the rules that are left out, and what its files leave open."""

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.formatting import basis_points, listing, percent
from lst_cli.core.provenance import Notice, Part
from lst_cli.funds.fund import Fund
from lst_cli.limits.regimes.money_funds.holdings import MoneyHoldings, holdings_of

NOT_CHECKED = "Eligibility and other diversification rules are not checked."
ONLY_PURCHASES = "The floors on liquid assets and the cap on illiquid ones only restrict purchases, so they warn."
_NOTABLE = 0.01  # of assets
_MOST_GAP = {"wam": 2.0, "wal": 2.0, "daily": 0.01, "weekly": 0.01}  # from a filing's own figure


def caveats(fund: Fund) -> Part:
    """Its warnings and notes."""
    holdings = holdings_of(fund)
    notes = [f"It is held to the rules for {holdings.type.title}, on today's holdings. {NOT_CHECKED}"]
    if holdings.terms.is_us:
        notes.append(ONLY_PURCHASES)
    return [_price_outside_band(holdings), _silences(holdings), _gap_from_filing(holdings), notes]


def warning_on(holdings: MoneyHoldings, rows: Mask, code: str, fact: str, advice: str = "") -> Notice | None:
    """A warning that ends with the largest of some entries, if there are any."""
    if not rows.any():
        return None
    fund, entries = holdings.fund, holdings.entries
    weights = rows * np.fmax(np.abs(entries.market_value), np.abs(entries.notional)) / fund.net_assets
    names = fund.name_largest(weights, 3) or listing(entries.id[rows].tolist(), most=3)
    return Notice(code, f"{fact}: {names}.", advice, weight=float(weights.sum()))


def its_band(holdings: MoneyHoldings) -> str:
    """Such as "its band of 20 bp"."""
    return f"its band of {(holdings.band or 0.0) * 1e4:g} bp"


def _price_outside_band(holdings: MoneyHoldings) -> Notice | None:
    """That is no breach of a limit, but nobody should read a pass without it."""
    gap = holdings.terms.shadow_price - 1
    if not holdings.is_outside_band(gap):
        return None
    fact = f"Its market price is already {basis_points(gap)} from par, outside {its_band(holdings)}."
    return Notice("outside-band", fact, closes=fact)


def _silences(holdings: MoneyHoldings) -> Part:
    neither = holdings.asset & ~holdings.bonds_and_cash
    return [
        warning_on(
            holdings,
            holdings.without_reset,
            "no-reset-date",
            "Floating rates without a reset date count as fixed, which overstates the WAM",
            "Give `reset_date`.",
        ),
        warning_on(
            holdings,
            holdings.past_reset,
            "old-reset-date",
            "Reset dates in the past count as tomorrow, which may understate the WAM",
            "Give the next `reset_date`.",
        ),
        warning_on(holdings, holdings.past_due, "past-due", "Paper that is past its maturity is not counted as liquid"),
        warning_on(
            holdings,
            holdings.without_issuer,
            "no-issuer",
            "Positions without an issuer each count as one of their own, which may hide a breach of a cap",
            "Give `issuer`.",
        ),
        warning_on(
            holdings,
            neither & (holdings.value @ neither > _NOTABLE * holdings.value.sum()),
            "not-money-market",
            "Assets that are neither bonds nor cash are in no average, and never liquid",
            "Give `asset_class`, and to a money fund `segment: money_fund`.",
        ),
    ]


def stated_figures(fund: Fund) -> dict[str, float]:
    """What the fund's filing says of itself; nothing if it has none."""
    return fund.files.holdings.stated if fund.files.holdings else {}


def _gap_from_filing(holdings: MoneyHoldings) -> Notice | None:
    """Once the fund has been traded or resized, the filing's figures are no longer its own."""
    fund, stated = holdings.fund, stated_figures(holdings.fund)
    if not stated or not np.array_equal(fund.positions.market_value, fund.book.positions.market_value):
        return None
    gaps = []
    for metric, most in _MOST_GAP.items():
        ours, theirs = holdings.figure(metric), stated.get(f"stated_{metric}", np.nan)
        if abs(ours - theirs) > most and metric in ("wam", "wal"):
            gaps.append(f"a {metric.upper()} of {theirs:g} days, against our {ours:.1f}")
        elif abs(ours - theirs) > most:
            gaps.append(f"a {metric} share of {percent(theirs)}, against our {percent(ours)}")
    advice = "If the fund keeps other business days, give its `holidays` or its `calendar` in a fund file."
    return Notice("stated-differs", f"The filing states {'; '.join(gaps)}.", advice) if gaps else None
