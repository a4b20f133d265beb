"""What a reader has to know about a case's dated amounts: a payment that is missed, or met only just."""

from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.core.formatting import count, listing, money, percent
from lst_cli.core.provenance import Note, Notice, Part, Provenance
from lst_cli.engine.dues import Due, Dues
from lst_cli.engine.measures.ladder import LEAST_DEFICIT, Deficit, deficit, deficit_of
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.margin import PLEDGED, margin_terms, postable_by_default
from lst_cli.funds.stress.masters import masters_balances
from lst_cli.funds.stress.obligations import margin_unknown, stand_in_left_out
from lst_cli.funds.stress.shocks import MATERIAL

USUAL_SETTLEMENT = 2  # days; tried where nothing says how long a sale takes to settle
_KINDS = {
    "margin": "margin",
    "loan": "a loan that is not renewed",
    "loss": "the loss on a derivative without margin",
    "payment": "a dated payment",
}


def payment_caveats(case: Case) -> Provenance:
    """All the warnings and notes on what falls due. `payment-missed` opens the answer."""
    may_owe = case.dues or case.scenario.terms.rollover < 1 or case.fund.pricers.has_derivatives
    if case.fund.cash_terms is None and not may_owe:
        return Provenance()
    return Provenance.of(
        missed_warning(case) or _narrow_escapes(case),
        _other_outflows(case),
        _margin_caveats(case),
        _loan_caveats(case),
        _shorts_note(case),
    )


def missed_warning(case: Case) -> Notice | None:
    """The warning `payment-missed`, if one is."""
    short = case.deficit
    if not short.amount:
        return None
    first, worst = short.first_day or 1, short.worst_day or 1
    what = _what_is_due(case.dues, first)
    base = "net assets after the shock" if abs(case.nav_change) > MATERIAL else "net assets"
    gap = f"{money(short.amount, case.fund.currency)} short ({percent(case.missed_payments)} of {base})"
    short_masters = _short_masters(case, worst)
    who = "a master" if short_masters else "the fund"
    opens = f"A payment is missed: {who} can't meet {what} on day {first:,}, and is {gap}"
    opens += "." if worst == first else f" by day {worst:,}."
    due = case.dues.by(worst)
    message = (
        f"By day {worst:,}, {money(due, case.fund.currency)} is due before any redemption, and at most "
        f"{money(max(due - short.amount, 0.0), case.fund.currency)} can be raised."
    )
    if short_masters:
        message = (
            f"By day {worst:,}, {listing(short_masters)} can't meet {'its' if len(short_masters) == 1 else 'their'} "
            "own payments, and a master can't spend the cash of the fund that holds it."
        )
    # What the fund's files may have left out, and would make this a false alarm.
    advice = "`lst ladder` shows each day."
    if case.no_data_weight > MATERIAL:
        message += " What has no liquidity data raises nothing in this."
    if case.dues.only("margin") and any(account.terms.margin.collateral is None for account in case.fund.accounts):
        advice = f"If more can be posted or repoed, give `margin.collateral`. {advice}"
    return Notice("payment-missed", message, advice, weight=case.missed_payments, opens=opens)


def _short_masters(case: Case, day: int) -> list[str]:
    masters = case.obligations.masters
    if not masters:
        return []
    balances = masters_balances(masters, case.portfolio, np.array([day]))[:, 0]
    least = LEAST_DEFICIT * case.portfolio.net_assets
    return [master.account.name for master, balance in zip(masters, balances) if balance <= -least]


def _what_is_due(dues: Dues, day: int) -> str:
    """The amounts of one day in words, the largest first."""
    today = sorted((due for due in dues.items if due.day == day), key=lambda due: -due.amount)
    return listing(list(dict.fromkeys(due.name or _KINDS[due.kind] for due in today)), most=3)


def late_trades_warning(case: Case, sold: Floats) -> list[Notice]:
    """A warning if these trades, with all the cash and maturities, miss an amount that is due within the horizon.

    There is none where no trades could meet it: that is `payment-missed`.
    """
    dues = Dues(tuple(due for due in case.dues.items if due.day <= case.horizon))
    if not dues or deficit(case.portfolio, dues, case.credit_line).amount:
        return []
    portfolio = case.portfolio
    traded = portfolio.proceeds(np.where(portfolio.cash, portfolio.whole_sale.amount, sold))
    brought = [np.maximum(traded.by(day), portfolio.matured_by(day)).sum() for day in dues.days.tolist()]
    short = deficit_of(dues.days, np.array(brought) + case.credit_line - dues.running(dues.days), portfolio.net_assets)
    if short.first_day is None:
        return []
    message = (
        f"These trades settle too late for {_what_is_due(dues, short.first_day)} on day {short.first_day:,}, and leave "
        f"the fund up to {money(short.amount, case.fund.currency)} short. Faster ones would meet it."
    )
    return [Notice("trades-miss-payment", message, "See `lst ladder`.", weight=_share(case, short), closes=message)]


def held_too_long_warning(case: Case, sold: Floats) -> list[Notice]:
    """A warning if these trades count on held funds or buildings that pay after the horizon."""
    if (timetable := case.portfolio.timetable) is None:
        return []
    sale = case.portfolio.proceeds(sold * timetable.waits)
    late = sale.attainable - sale.by(case.horizon)
    if (total := float(late.sum())) <= TOLERANCE * case.portfolio.net_assets:
        return []
    cause = "Sales in one piece" if late[timetable.lumps.rows].sum() > total / 2 else "The dealing terms of held funds"
    message = (
        f"{cause} keep {money(total, case.fund.currency)} of this back until after day "
        f"{case.horizon:,}, when the outflow is due: the last of it is cash on day "
        f"{sale.first_day(float(sale.attainable.sum())):,.0f}."
    )
    return [Notice("sale-after-horizon", message, closes=message)]


def _gap(case: Case, short: Deficit) -> str:
    return f"{money(short.amount, case.fund.currency)} short on day {short.worst_day:,}"


def _share(case: Case, short: Deficit) -> float:
    return short.amount / case.portfolio.net_assets


def _narrow_escapes(case: Case) -> list[Notice]:
    """Payments that are met only by the credit line, or only if sales settle at once."""
    if not case.dues:
        return []
    portfolio, line, warnings = case.portfolio, case.credit_line, []
    if line and (short := deficit(portfolio, case.dues)).amount:
        message = f"Payments are met only by the credit line: without it, the fund is {_gap(case, short)}."
        warnings.append(Notice("credit-line-needed", message, weight=_share(case, short), closes=message))
    if (unknown := case.fund.settlement_unknown).any():
        slower = replace(portfolio, settlement=portfolio.settlement + USUAL_SETTLEMENT * unknown)
        if (short := case.obligations.deficit(slower, line)).amount:
            closes = (
                "Payments are met only by sales whose settlement isn't known: if they take two days, the fund is "
                f"{_gap(case, short)}."
            )
            advice = "Give `settlement_days`."
            warnings.append(Notice("settlement-unknown", closes, advice, weight=_share(case, short), closes=closes))
    return warnings


def _other_outflows(case: Case) -> Part:
    fund, terms, warnings = case.fund, case.scenario.terms, []
    share = percent(terms.other_outflows)
    if terms.other_outflows and stand_in_left_out(fund, terms, case.move, case.obligations):
        return f"The scenario's other outflows of {share} stand in for margin, and are left out: it is worked out."
    if terms.other_outflows and case.obligations.margin_call and not terms.margin_stand_in:
        fact = f"The scenario's other outflows of {share} come on top of the margin calls that are worked out."
        advice = "If they stand for those calls, give `margin_stand_in: true`."
        warnings.append(Notice("margin-counted-twice", fact, advice, weight=terms.other_outflows))
    if case.other_outflows and case.fund.pricers.has_derivatives:
        at_once = Dues.of([Due(1, case.other_outflows + case.dues.by(1), "payment")])
        if (short := deficit(case.portfolio, at_once, case.credit_line)).amount:
            fact = (
                f"The other outflows are taken as due on day {case.horizon:,}; if they are margin that is due at once, "
                f"the fund is {_gap(case, short)}."
            )
            advice, closes = "Give `other_outflows_day`.", "" if case.deficit.amount else fact
            warnings.append(Notice("other-outflows-undated", fact, advice, weight=_share(case, short), closes=closes))
    return warnings


def _margin_caveats(case: Case) -> list[Part]:
    fund, move, obligations = case.fund, case.move, case.obligations
    caveats: list[Part] = []
    if not move:
        return caveats
    said = fund.entries.margined  # one that says so is worked out without an underlying, if a shock moves it
    unknown = margin_unknown(fund, move) & (said != 0) & (np.isnan(said) | move.unshocked_rows)
    if unknown.any() and not case.scenario.terms.other_outflows and (move.change.any() or move.unshocked_rows.any()):
        message = (
            f"The margin on {count(int(unknown.sum()), 'derivative')} can't be worked out, for want of an underlying, "
            "notional, delta, duration or expiry, and the scenario has no other outflows to stand in for it."
        )
        caveats.append(Notice("no-margin-calls", message))
    if fund.cash_terms is None or obligations.margined is None:
        return caveats
    terms = margin_terms(fund)
    if move.change[terms.if_losing].any():
        caveats.append(
            "Currency derivatives that don't say whether they are margined are taken as margined only where, with "
            "one counterparty, they lose together."
        )
    losing = terms.never & (fund.entries.market_value + move.change < 0)
    undated = losing & np.isnan(fund.entries.maturity - fund.cash_terms.start)
    if undated.any():
        caveats.append(
            f"The loss on {count(int(undated.sum()), 'derivative')} without margin never falls due, for want of a "
            "maturity or of the fund's date."
        )
    if obligations.margin_call:
        on_pledged = any(change.call and change.counterparty == PLEDGED for change in obligations.changes)
        days, initial = case.scenario.terms.margin_days, sum(call.initial_margin for call in obligations.changes)
        caveats.append(
            f"Margin calls come to {money(obligations.margin_call, fund.currency)}"
            + (f", of which {money(initial, fund.currency)} is initial margin" if initial else "")
            + (", with the fall in what is pledged" if on_pledged else "")
            + (f", spread over {days:,} days" if days > 1 else "")
            + (f"; collateral meets {money(obligations.posted, fund.currency)}." if obligations.posted else ".")
        )
    if obligations.posted and postable_by_default(fund).any():
        fact = (
            "Government, covered and agency mortgage bonds rated AA- or better are taken to be posted or repoed, for "
            "calls of up to 10% of net assets."
        )
        caveats.append(Note(fact, "Give `margin.collateral`, or `collateral: []` for cash only."))
    return caveats


def _shorts_note(case: Case) -> str:
    cover = case.portfolio.short_cover
    return f"Cash of {money(cover, case.fund.currency)} secures short sales, and can't be spent." if cover else ""


def _loan_caveats(case: Case) -> list[Part]:
    fund, rollover = case.fund, case.scenario.terms.rollover
    terms = fund.cash_terms
    if terms is not None and terms.assumed_pledge.any():
        pledged = money(float(terms.assumed_pledge @ fund.entries.market_value), fund.currency)
        fact = f"No file says what secures the loans, so holdings of {pledged} are taken as pledged, bonds first."
        return [Note(fact, "Give `pledged`, or `pledged: 0` if they are unsecured.")]
    if rollover == 1 or (terms is not None and not np.isnan(terms.loan_day).all()):
        return []
    fact = f"The scenario renews {percent(rollover)} of each loan, but the fund has none."
    return [Notice("no-loans", fact, "A loan is negative cash with `loan: true`.")]
