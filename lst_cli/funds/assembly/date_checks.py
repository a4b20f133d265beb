"""Dates that can't be placed: a payment's, which is an error, and those of positions, which get a note or a warning."""

from datetime import date

import numpy as np

from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice, Part
from lst_cli.funds.assembly.maturities import cash_day, start_number
from lst_cli.models.fund import FundFile
from lst_cli.models.position import Positions
from lst_cli.readers.documents import CheckedFile


def check_payment_dates(file: CheckedFile[FundFile], start: date | None) -> None:
    """Refuse a payment whose date is before the fund's, or that is in a fund without one."""
    problems = []
    for number, payment in enumerate(file.content.payments):
        if payment.date is None or (start and payment.date >= start):
            continue
        if start:
            message, hint = f"{payment.date} is before the fund's date, {start}", "If it is still owed, give `day: 1`."
        else:
            message, hint = "a date needs the fund's own, and it has none", "Give `as_of` or --as-of, or use `day`."
        line = file.line("payments", number, "date")
        problems.append(Problem(message, file.source.name, line, "payments.date", hint))
    raise_problems(problems)


def date_caveats(positions: Positions, start: date | None) -> list[Part]:
    """What is left out for want of a date."""
    found: list[Part] = []
    if start is None and "maturity" in positions and (dated := int(positions.has("maturity").sum())):
        found.append(
            f"The fund has no date, so the maturity of {count(dated, 'position')} is left out. Give `as_of` or --as-of."
        )
    if start is None and "lock_up_until" in positions and (locked := positions.has("lock_up_until")).any():
        message = (
            f"The fund has no date, so the lock-up of {listing(positions.id[locked].tolist())} never ends. "
            "Give `as_of` or --as-of."
        )
        found.append(Notice("lock-up-undated", message))
    if "loan" in positions:
        no_loan = (positions.loan == 1) & (
            np.isnan(cash_day(positions, start_number(start))) | (positions.market_value > 0)
        )
        if no_loan.any():
            message = (
                f"`loan: true` has no effect on {listing(positions.id[no_loan].tolist())}. A loan is negative cash "
                "with a `maturity` in the five years from the fund's date; other negative cash is netted against cash."
            )
            found.append(Notice("not-a-loan", message))
    return found
