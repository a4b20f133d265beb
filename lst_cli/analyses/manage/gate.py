"""`lst gate`: who is paid when?"""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from lst_cli.analyses.shared.inputs import default_fund, path_of, refuse_unused
from lst_cli.analyses.shared.options import File, FundLike
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import MAX_DAYS, at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.engine.tools.gates import Gate, Queue, run_gate
from lst_cli.funds.fund import Fund
from lst_cli.models.base import listed
from lst_cli.models.fund import FundFile, GateBase, Priority, Tools, Unfilled
from lst_cli.models.scalars import Days, Share
from lst_cli.readers.documents import read_document
from lst_cli.readers.input_files import read_input
from lst_cli.readers.series import ORDERS, read_rows
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

GateOption = Annotated[
    Share | None, Option("The most that is paid a day, as a share of net assets. Default: the fund's.", "RATE")
]
SuspendOption = Annotated[Days | None, Option("Days at the start on which nothing is paid.", "DAYS")]
RequestOption = Annotated[
    float | str | Sequence[float | str] | None,
    Option("One day's requests, as a share of the fund at the start.", "RATE", each=Share),
]


@command
def gate(
    fund: Annotated[FundLike | None, Option("A fund file whose `tools` give the defaults.", "FUND")] = None,
    *,
    gate: GateOption = None,
    request: RequestOption = None,
    orders: Annotated[File | None, Option("Or the requests as a table of day and request.", "FILE")] = None,
    priority: Annotated[
        Priority | None, Option("fifo (the default) serves older requests first; pro-rata, all alike.", "RULE")
    ] = None,
    unfilled: Annotated[
        Unfilled | None, Option("carry (the default) or cancel what a day leaves unpaid.", "RULE")
    ] = None,
    base: Annotated[
        GateBase | None, Option("The gate is a share of initial (the default) or current net assets.", "BASE")
    ] = None,
    suspend: SuspendOption = None,
) -> Result:
    """Who is paid when, behind a gate or a suspension?

    Example: lst gate --gate 2% --request 5% --request 2%
    """
    tools, inputs = _tools_of(fund or (default_fund() if gate is None else None))
    given = {"gate": gate, "priority": priority, "unfilled": unfilled, "base": base, "suspend": suspend}
    tools = tools.under(given)
    if tools.gate is None and not tools.suspend:
        raise InputError(
            "no gate was given", hint="Give --gate 5% or --suspend DAYS, or a fund with `tools: {gate: 5%}`."
        )
    warnings: list[Notice] = []
    if orders:
        refuse_unused({"request": request}, "can't go with --orders")
        source = read_input(path_of(orders, {}))
        table = read_rows(source, ORDERS)
        for row in np.flatnonzero(~table.rows.has("day"))[:1]:
            raise table.error("the request has no day", int(row))
        days, amounts = table.rows.numbers("day").astype(int).tolist(), table.rows.numbers("request").tolist()
        inputs, warnings = [*inputs, source.record], table.notices
    else:
        amounts = listed(request or [])
        days = list(range(1, len(amounts) + 1))
    check_requests(amounts, may_repeat=tools.unfilled == "cancel")
    order = sorted(range(len(days)), key=days.__getitem__)
    by_day: dict[int, list[int]] = {}
    for place, number in enumerate(order):
        by_day.setdefault(days[number], []).append(place)
    rule = Gate(
        1.0 if tools.gate is None else tools.gate,
        tools.priority == "fifo",
        tools.unfilled == "carry",
        tools.base == "current",
        tools.suspend,
    )
    queue = run_gate(rule, by_day, [amounts[number] for number in order])
    if not at_least(1, queue.paid):
        check_requests(amounts)
    if queue.unpaid and math.isfinite(queue.last_day):
        warnings.append(Notice("payments-cut", f"Only the first {queue.payments[-1].day:,} days' payments are listed."))
    payments = Table.of(
        "payments",
        "Payments, as shares of initial net assets and of each request",
        {"request": Unit.COUNT, "day": Unit.DAYS, "paid": Unit.SHARE, "share": Unit.SHARE},
        sorted(
            (order[one.request] + 1, one.day, one.paid, one.paid / amounts[order[one.request]])
            for one in queue.payments
        ),
    )

    def exhibits() -> list[View | Chart]:
        paid = np.bincount(
            [one.day for one in queue.payments] or [1], [one.paid for one in queue.payments] or [0.0], max(days) + 1
        )[1:]
        asked = np.bincount(days, amounts, paid.size + 1)[1:]
        columns = [
            Column("day", Unit.DAYS, np.arange(1, paid.size + 1)),
            Column("requested", Unit.SHARE, asked.cumsum()),
            Column("paid", Unit.SHARE, paid.cumsum()),
        ]
        return [
            View(payments, 20, "paid"),
            Chart(Table("payments", "Requested and paid so far", lambda: columns), "line", "of net assets"),
        ]

    clears = math.isfinite(queue.last_day)
    figures = [
        Figure("days", queue.last_day, Unit.DAYS),
        Figure("paid", queue.paid + queue.unpaid * clears, Unit.SHARE),
        Figure("cancelled", queue.cancelled, Unit.SHARE),
        Figure("unpaid", queue.unpaid * (not clears), Unit.SHARE),
    ]
    parameters = {key: getattr(tools, key) for key in given} | {"requests": amounts, "request_days": days}
    notes = [
        f"The gate is a share of {tools.base} net assets. "
        f"{'Older requests go first' if rule.in_order else 'Waiting requests are served alike'}, "
        f"and what a day leaves unpaid is {'carried' if rule.carries else 'cancelled'}.",
        "Prices stand still, and the fund has the cash; `lst simulate` tests that.",
    ]
    return Result(
        "gate",
        "Redemption gate",
        _answer(tools, sum(amounts), queue),
        figures,
        [payments],
        parameters,
        Provenance.of(warnings, notes, inputs),
        exhibits,
    )


def check_requests(amounts: Sequence[float], may_repeat: bool = False) -> None:
    """Refuse flows that can't be. Where requests are cancelled, the same units may ask again."""
    if not any(amounts):
        raise InputError("no redemption was requested", hint="Give --request 5%, once for each day.")
    if len(amounts) > MAX_DAYS:
        raise InputError(f"there are more requests than the limit of {MAX_DAYS:,}", hint="Add up each day's.")
    if not may_repeat and not at_least(1, math.fsum(amounts)):
        raise InputError(
            f"the requests add up to {percent(math.fsum(amounts))}: more units than exist", field="--request"
        )


def _tools_of(fund: FundLike | None) -> tuple[Tools, list[InputFile]]:
    if isinstance(fund, Fund):
        return fund.tools, list(fund.provenance.inputs[:1])
    if fund is None:
        return Tools(), []
    file = read_document(path_of(fund, {}), FundFile)
    return file.content.tools or Tools(), [file.source.record]


def _answer(tools: Tools, requested: float, queue: Queue) -> str:
    barriers = [f"a suspension of {count(tools.suspend, 'day')}"] * bool(tools.suspend)
    barriers += [] if tools.gate is None else [f"a gate of {percent(tools.gate)} a day"]
    start = f"Behind {' and '.join(barriers)}, requests of {percent(requested)} of the fund"
    if math.isinf(queue.last_day):
        cause = "a gate on current net assets shrinks with the fund" if tools.gate else "nothing gets through"
        return f"{start} are never paid in full: {cause}."
    if queue.cancelled:
        paid = f"are paid {percent(queue.paid)} by day {queue.last_day:,.0f}" if queue.paid else "are paid nothing"
        return f"{start} {paid}, and {percent(queue.cancelled)} is cancelled."
    return f"{start} are paid in full by day {queue.last_day:,.0f}."
