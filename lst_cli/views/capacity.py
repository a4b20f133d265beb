"""A strategy's capacity, as people are shown it."""

from dataclasses import replace

import numpy as np

from lst_cli.core.formatting import money, percent, ratio, sentences
from lst_cli.limits.growth import MOST_GROWTH, StrategyCapacity
from lst_cli.limits.wording import blind_spot, standing_phrase
from lst_cli.result import Column, Table, Unit
from lst_cli.views.verdict import level_column, naming_columns, value_column


def describe_capacity(growth: StrategyCapacity) -> str:
    """The capacity, the limit that sets it, and any doubt about it, in words that name no shell flag."""
    return sentences(_finding(growth), blind_spot(growth.verdict))


def _finding(growth: StrategyCapacity) -> str:
    fund, binding = growth.verdict.fund, growth.binding
    if binding is None:
        return f"No limit binds up to {MOST_GROWTH:,.0f} times the fund's size."
    check = binding.check
    if growth.capacity == 0:
        today = f"At today's size, {standing_phrase(check)}."
        return f"A limit under {check.scenario} is breached however small the fund is. {today}"
    size = money(growth.capacity, fund.currency)
    limit = f"{check.on.name} under {check.scenario} breaks its limit of "
    limit += check.on.show(check.breach or 0.0)
    if growth.headroom >= 1:
        return f"The strategy can grow to {size}, {ratio(growth.headroom)} times its size. Beyond that, {limit}."
    opening = "The fund is over its capacity" if growth.verdict.breaches else "The fund passes, but not at every size"
    return f"{opening}: above {size}, {percent(growth.headroom)} of today's size, {limit}."


def limits_table(growth: StrategyCapacity) -> Table:
    """Each limit, with the size at which it starts to bind."""
    checks = [limit.check for limit in growth.limits]
    sizes = np.array([limit.capacity for limit in growth.limits])
    return Table(
        "limits",
        "The size at which each limit starts to bind",
        lambda: [
            *naming_columns(checks),
            replace(value_column("value", checks), title="today"),
            replace(level_column(checks), values=[check.breach for check in checks]),
            Column("capacity", Unit.MONEY, sizes),
            Column("headroom", Unit.RATIO, sizes / growth.verdict.fund.net_assets, title="times today's size"),
        ],
    )
