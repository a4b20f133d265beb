"""`lst reverse-stress`: what would break the fund?"""

from collections.abc import Sequence
from functools import cache
from typing import Annotated, Unpack

from lst_cli.analyses.shared.inputs import open_case, policies_of
from lst_cli.analyses.shared.options import FundArgument, StressOptions
from lst_cli.analyses.shared.results import (
    MANNER,
    by_day,
    case_result,
    outflow_phrase,
    range_phrase,
    sentence,
    sliver_hint,
)
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.formatting import count, money, percent
from lst_cli.engine.measures.reverse import Threshold, VolumeTest, breaking_redemption
from lst_cli.engine.policies import Policy
from lst_cli.funds.stress.case import Case
from lst_cli.models.base import listed
from lst_cli.models.scalars import Ratio
from lst_cli.result import Chart, Figure, Result, Table, Unit, View

STANDARD_REDEMPTION = 0.1


@command
def reverse_stress(
    fund: FundArgument = None,
    *,
    rcr_min: Annotated[
        float | str | Sequence[float | str] | None,
        Option("The least coverage that is acceptable. Default: 1.", "RATIO", each=Ratio),
    ] = None,
    **options: Unpack[StressOptions],
) -> Result:
    """What redemption, or what fall in volume, would break the fund?

    The volume is tested at a redemption of 10%, unless a flag or the scenario gives another. A fund is safer with a
    high breaking redemption and a low breaking volume.

    Example: lst reverse-stress fund.yaml --rcr-min 1.0
    """
    case = open_case(fund, options, STANDARD_REDEMPTION)
    portfolio, minima = case.portfolio, listed(rcr_min or 1.0)
    cells = [
        (policy, day, minimum)
        for policy in policies_of(options)
        for day in range(1, case.horizon + 1)
        for minimum in minima
    ]

    @cache
    def redemption_side(policy: Policy, day: int, minimum: float) -> Threshold:
        return breaking_redemption(portfolio, policy, day, minimum, case.other_outflows)

    @cache
    def volume_test(policy: Policy, minimum: float) -> VolumeTest:
        return VolumeTest(portfolio, policy, case.outflow, minimum)

    def breaking(stressed: Case, multiplier: float = 1.0) -> Threshold:
        thinner = stressed.portfolio.with_volume(multiplier)
        return breaking_redemption(thinner, case.policy, case.horizon, minima[0], case.other_outflows)

    key = {"policy": Unit.TEXT, "day": Unit.DAYS, "rcr_min": Unit.RATIO}
    liability = Table.of(
        "liability",
        "The largest redemption that is covered",
        key | {"redemption": Unit.SHARE, "amount": Unit.MONEY, "status": Unit.TEXT},
        lambda: [
            (*cell, found.value, found.value * portfolio.net_assets, found.status)
            for cell in cells
            for found in [redemption_side(*cell)]
        ],
    )
    asset = Table.of(
        "asset",
        "The least volume at which the redemption is covered",
        key | {"volume_multiplier": Unit.RATIO, "status": Unit.TEXT},
        lambda: [(policy, day, minimum, *volume_test(policy, minimum).on(day)) for policy, day, minimum in cells],
    )
    frontier = Table.of(
        "frontier",
        f"Both at once: the largest redemption covered by day {case.horizon:,}, as volume falls",
        {"volume_multiplier": Unit.RATIO, "redemption": Unit.SHARE, "status": Unit.TEXT},
        lambda: [(step / 10, *breaking(case, step / 10)) for step in range(1, 11)],
    )

    def exhibits() -> list[View | Chart]:
        shown: list[View | Chart] = []
        for minimum in dict.fromkeys(minima):
            level = f"Coverage of {minimum:g}"
            redemptions = _in_words(
                liability.where(rcr_min=minimum), "redemption", {"survives": "over 100%", "already_breached": "none"}
            )
            volumes = _in_words(
                asset.where(rcr_min=minimum),
                "volume_multiplier",
                {"survives": "any", "already_breached": "fails today"},
            )
            shown += by_day(redemptions, "redemption", f"{level} holds up to this redemption", "")[:1]
            shown += by_day(
                volumes,
                "volume_multiplier",
                f"{level} at {percent(case.redemption)} holds down to this multiple of volume",
                "",
            )[:1]
        both = _in_words(frontier, "redemption", {"survives": "over 100%", "already_breached": "none"})
        curve = _in_words(frontier, "redemption", {"survives": 1.0}).select("volume_multiplier", "redemption")
        return [
            *shown,
            View(both.select("volume_multiplier", "redemption"), bar="redemption"),
            Chart(curve, "line", "redemption"),
        ]

    first = redemption_side(case.policy, case.horizon, minima[0])
    second = volume_test(case.policy, minima[0]).on(case.horizon)
    figures = [
        Figure("breaking_redemption", first.value, Unit.SHARE),
        Figure("breaking_volume_multiplier", second.value, Unit.RATIO),
    ]
    answer = _answer(case, minima[0], first, second) + range_phrase(case, lambda one: _redemption_phrase(breaking(one)))
    return case_result(
        "reverse-stress",
        "Reverse stress test",
        case,
        answer,
        figures,
        [liability, asset, frontier],
        exhibits,
        parameters={"rcr_min": minima},
    )


def _in_words(table: Table, figure: str, meanings: dict[str, str] | dict[str, float]) -> Table:
    """The table with what each status means in place of its figure."""
    units = {name: column.unit for name, column in table.columns.items()}
    rows = [(row | {figure: meanings.get(row["status"], row[figure])}).values() for row in table]
    return Table.of(table.name, table.title, units, map(list, rows))


def _redemption_phrase(found: Threshold) -> str:
    return {"survives": "over 100%", "already_breached": "none"}.get(found.status) or percent(found.value)


def _answer(case: Case, minimum: float, redemption: Threshold, volume: Threshold) -> str:
    amount = money(redemption.value * case.portfolio.net_assets, case.fund.currency)
    liability = {
        "found": f"holds up to a redemption of {percent(redemption.value)} ({amount})"
        if redemption.status == "found"
        else "",
        "survives": "holds even if every investor leaves",
        "already_breached": "fails at even the smallest redemption",
    }[redemption.status]
    asset = {
        "found": f"it holds until volumes fall to {percent(volume.value)} of what they are"
        if volume.status == "found"
        else "",
        "survives": "cash alone is enough, whatever the volumes",
        "already_breached": "it already fails at today's volumes",
    }[volume.status]
    hint = (
        sliver_hint(case)
        if case.policy != "waterfall" and "already_breached" in (redemption.status, volume.status)
        else ""
    )
    return (
        f"{sentence(MANNER[case.policy])}, coverage of {minimum:g} within {count(case.horizon, 'day')} {liability}. "
        f"At {outflow_phrase(case)}, {asset}.{hint}"
    )
