"""`lst gate`: who is paid when?"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from lst_cli.commands.manage.dealing_options import (
    BaseOption,
    GateOption,
    RequestOption,
    SuspendOption,
    UnfilledOption,
    check_requests,
    gate_phrase,
    interval_note,
)
from lst_cli.commands.shared.inputs import default_fund, path_of, refuse_unused
from lst_cli.commands.shared.options import File, FundLike
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.engine.tools.gates import Gate, Queue, run_gate
from lst_cli.funds.dealing import dealing_interval, gate_of
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.stressing import within_cap
from lst_cli.models.base import listed
from lst_cli.models.fund import FundFile, Priority, Tools
from lst_cli.readers.documents import read_document
from lst_cli.readers.input_files import read_input
from lst_cli.readers.series import ORDERS, read_rows
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View


class Orders(NamedTuple):
    """Requests to leave: the day of each, and its amount as a share of initial net assets."""

    days: list[int]
    amounts: list[float]
    provenance: Provenance


@command
def gate(
    fund: Annotated[
        FundLike | None, Option("A fund file whose `tools` and `dealing` give the defaults.", "FUND")
    ] = None,
    *,
    gate: GateOption = None,
    request: RequestOption = None,
    orders: Annotated[File | None, Option("Or the requests as a table of day and request.", "FILE")] = None,
    priority: Annotated[
        Priority | None, Option("fifo (the default) serves older requests first; pro-rata, all alike.", "RULE")
    ] = None,
    unfilled: UnfilledOption = None,
    base: BaseOption = None,
    suspend: SuspendOption = None,
) -> Result:
    """Who is paid when, behind a gate or a suspension?

    Example: lst gate --gate 2% --request 5% --request 2%
    """
    terms, source = _terms_of(fund or (default_fund() if gate is None else None))
    interval = dealing_interval(terms)
    given = {"gate": gate, "priority": priority, "unfilled": unfilled, "base": base, "suspend": suspend}
    tools = (terms.tools or Tools()).under(given)
    if tools.gate is None and not tools.suspend:
        raise InputError(
            "no gate was given", hint="Give --gate 5% or --suspend DAYS, or a fund with `tools: {gate: 5%}`."
        )
    if orders:
        refuse_unused({"request": request}, "can't go with --orders")
        asked = _read_orders(orders)
    else:
        amounts = listed(request or [])
        asked = Orders([interval * number for number in range(1, len(amounts) + 1)], amounts, Provenance())
    amounts, cap_note = within_cap(terms, asked.amounts)
    asked = Orders(asked.days, amounts, asked.provenance + cap_note)
    rule = gate_of(tools, interval)
    check_requests(asked.amounts, may_repeat=not rule.carries)
    queue = run_gate(rule, asked.days, asked.amounts)
    if not at_least(1, queue.paid):
        check_requests(asked.amounts)
    payments = _payments(asked, queue)
    return Result(
        "gate",
        "Redemption gate",
        _answer(rule, sum(asked.amounts), queue),
        _figures(queue),
        [payments],
        {key: getattr(tools, key) for key in given} | {"requests": asked.amounts, "request_days": asked.days},
        Provenance.of(source, asked.provenance, _caveats(rule, queue)),
        lambda: [View(payments, 20, "paid"), _chart(asked, queue)],
    )


def _terms_of(fund: FundLike | None) -> tuple[FundFile, Provenance]:
    """A fund's terms. Its holdings are not read."""
    if isinstance(fund, Fund):
        return fund.terms, Provenance.of(fund.provenance.inputs[:1], fund.terms.acknowledged)
    if fund is None:
        return FundFile.model_construct(), Provenance()
    file = read_document(path_of(fund, {}), FundFile)
    return file.content, Provenance.of(file.source.record, file.content.acknowledged)


def _read_orders(file: object) -> Orders:
    source = read_input(path_of(file, {}))
    table = read_rows(source, ORDERS)
    undated = np.flatnonzero(~table.rows.has("day"))
    if undated.size:
        raise table.error("the request has no day", int(undated[0]))
    days = table.rows.numbers("day").astype(int).tolist()
    amounts = table.rows.numbers("request").tolist()
    return Orders(days, amounts, Provenance.of(table.notices, source.record))


def _figures(queue: Queue) -> list[Figure]:
    clears = math.isfinite(queue.last_day)
    return [
        Figure("days", queue.last_day, Unit.DAYS),
        Figure("paid", queue.paid + queue.unpaid if clears else queue.paid, Unit.SHARE),
        Figure("cancelled", queue.cancelled, Unit.SHARE),
        Figure("unpaid", 0.0 if clears else queue.unpaid, Unit.SHARE),
    ]


def _payments(asked: Orders, queue: Queue) -> Table:
    units = {"request": Unit.COUNT, "day": Unit.DAYS, "paid": Unit.SHARE, "share": Unit.SHARE}
    rows = sorted(
        (payment.request + 1, payment.day, payment.paid, payment.paid / asked.amounts[payment.request])
        for payment in queue.payments
    )
    return Table.of("payments", "Payments, as shares of initial net assets and of each request", units, rows)


def _chart(asked: Orders, queue: Queue) -> Chart:
    days = [payment.day for payment in queue.payments]
    amounts = [payment.paid for payment in queue.payments]
    paid = np.bincount(days or [1], amounts or [0.0], max(asked.days) + 1)[1:]
    requested = np.bincount(asked.days, asked.amounts, paid.size + 1)[1:]
    columns = [
        Column("day", Unit.DAYS, np.arange(1, paid.size + 1)),
        Column("requested", Unit.SHARE, requested.cumsum()),
        Column("paid", Unit.SHARE, paid.cumsum()),
    ]
    return Chart(Table("payments", "Requested and paid so far", columns), "line", "of net assets")


def _caveats(rule: Gate, queue: Queue) -> Provenance:
    caveats = Provenance.of(
        f"The gate is a share of {'current' if rule.on_current else 'initial'} net assets. "
        f"{'Older requests go first' if rule.in_order else 'Waiting requests are served alike'}, "
        f"and what a day leaves unpaid is {'carried' if rule.carries else 'cancelled'}.",
        interval_note(rule),
        Note("Prices stand still, and the fund has the cash.", "`lst simulate` tests that."),
    )
    if queue.unpaid and math.isfinite(queue.last_day):
        caveats += Notice("payments-cut", f"Only the first {queue.payments[-1].day:,} days' payments are listed.")
    return caveats


def _answer(rule: Gate, requested: float, queue: Queue) -> str:
    barriers = [f"a suspension of {count(rule.suspended, 'day')}"] if rule.suspended else []
    if math.isfinite(rule.limit):
        barriers.append(f"a gate of {gate_phrase(rule)}")
    start = f"Behind {' and '.join(barriers)}, requests of {percent(requested)} of the fund"
    if math.isinf(queue.last_day):
        cause = "a gate on current net assets shrinks with the fund" if rule.limit else "nothing gets through"
        return f"{start} are never paid in full: {cause}."
    if queue.cancelled:
        paid = f"are paid {percent(queue.paid)} by day {queue.last_day:,.0f}" if queue.paid else "are paid nothing"
        return f"{start} {paid}, and {percent(queue.cancelled)} is cancelled."
    return f"{start} are paid in full by day {queue.last_day:,.0f}."
