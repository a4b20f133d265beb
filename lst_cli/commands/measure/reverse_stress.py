"""`lst reverse-stress`: what would break the fund?"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Unpack

from lst_cli.commands.shared.inputs import open_case, policies_of
from lst_cli.commands.shared.options import FundArgument, OneOrSeveral, StressOptions
from lst_cli.commands.shared.results import (
    by_day,
    case_result,
    later_phrase,
    outflow_phrase,
    range_phrase,
    sliver_hint,
)
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.formatting import count, money, percent, sentence
from lst_cli.core.provenance import Note
from lst_cli.engine.measures.reverse import Threshold
from lst_cli.engine.policies import Policy
from lst_cli.funds.figures.breaking_point import ReverseTest
from lst_cli.funds.stress.case import Case
from lst_cli.models.base import listed
from lst_cli.models.scalars import Ratio
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.views.selling import MANNER

STANDARD_REDEMPTION = 0.1
_REDEMPTION_WORDS = {"survives": "over 100%", "already_breached": "none"}
_VOLUME_WORDS = {"survives": "any", "already_breached": "fails today"}


@command
def reverse_stress(
    fund: FundArgument = None,
    *,
    rcr_min: Annotated[
        OneOrSeveral,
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
    test, minima = ReverseTest(case), listed(rcr_min or 1.0)
    headline = (case.policy, case.horizon, minima[0])
    redemption, volume = test.redemption(*headline), test.volume(*headline)
    tables = _tables(test, policies_of(options), minima)
    figures = [
        Figure("breaking_redemption", redemption.value, Unit.SHARE),
        Figure("breaking_volume_multiplier", volume.value, Unit.RATIO),
    ]
    spread = range_phrase(case, lambda at_end: _redemption_phrase(at_end.breaking_redemption(minimum=minima[0])))
    return case_result(
        "reverse-stress",
        "Reverse stress test",
        case,
        _answer(test, minima[0], redemption, volume) + spread,
        figures,
        tables,
        lambda: _exhibits(case, minima, *tables),
        parameters={"rcr_min": minima},
    )


def _tables(test: ReverseTest, policies: Sequence[Policy], minima: Sequence[float]) -> list[Table]:
    case = test.case
    cells = [(policy, day, least) for policy in policies for day in range(1, case.horizon + 1) for least in minima]
    key = {"policy": Unit.TEXT, "day": Unit.DAYS, "rcr_min": Unit.RATIO}

    def liability_rows() -> Iterator[tuple[object, ...]]:
        for cell in cells:
            threshold = test.redemption(*cell)
            yield (*cell, threshold.value, threshold.value * case.portfolio.net_assets, threshold.status)

    return [
        Table.of(
            "liability",
            "The largest redemption that is covered",
            key | {"redemption": Unit.SHARE, "amount": Unit.MONEY, "status": Unit.TEXT},
            liability_rows,
        ),
        Table.of(
            "asset",
            "The least volume at which the redemption is covered",
            key | {"volume_multiplier": Unit.RATIO, "status": Unit.TEXT},
            lambda: [(*cell, *test.volume(*cell)) for cell in cells],
        ),
        Table.of(
            "frontier",
            f"Both at once: the largest redemption covered by day {case.horizon:,}, as volume falls",
            {"volume_multiplier": Unit.RATIO, "redemption": Unit.SHARE, "status": Unit.TEXT},
            lambda: [(multiplier, *threshold) for multiplier, threshold in test.frontier(minima[0])],
        ),
    ]


def _exhibits(
    case: Case, minima: Sequence[float], liability: Table, asset: Table, frontier: Table
) -> list[View | Chart]:
    shown: list[View | Chart] = []
    for minimum in dict.fromkeys(minima):
        level = f"Coverage of {minimum:g}"
        redemptions = _in_words(liability.where(rcr_min=minimum), "redemption", _REDEMPTION_WORDS)
        volumes = _in_words(asset.where(rcr_min=minimum), "volume_multiplier", _VOLUME_WORDS)
        shown.append(by_day(redemptions, "redemption", f"{level} holds up to this redemption"))
        title = f"{level} at {percent(case.redemption)} holds down to this multiple of volume"
        shown.append(by_day(volumes, "volume_multiplier", title))
    both = _in_words(frontier, "redemption", _REDEMPTION_WORDS).select("volume_multiplier", "redemption")
    curve = _in_words(frontier, "redemption", {"survives": 1.0}).select("volume_multiplier", "redemption")
    return [*shown, View(both, bar="redemption"), Chart(curve, "line", "redemption")]


def _in_words(table: Table, figure: str, meanings: dict[str, str] | dict[str, float]) -> Table:
    """The table with what each status means in place of its figure."""
    units = {name: column.unit for name, column in table.columns.items()}
    rows = [(row | {figure: meanings.get(row["status"], row[figure])}).values() for row in table]
    return Table.of(table.name, table.title, units, map(list, rows))


def _redemption_phrase(threshold: Threshold) -> str:
    return _REDEMPTION_WORDS.get(threshold.status) or percent(threshold.value)


def _liability_side(case: Case, threshold: Threshold) -> str:
    if threshold.status == "found":
        amount = money(threshold.value * case.portfolio.net_assets, case.fund.currency)
        return f"holds up to a redemption of {percent(threshold.value)} ({amount})"
    if threshold.status == "survives":
        return "holds even if every investor leaves"
    return "fails at even the smallest redemption"


def _asset_side(test: ReverseTest, threshold: Threshold) -> str:
    if threshold.status == "found":
        cause = ", when a payment is missed" if threshold.value == test.volume_for_dues else ""
        return f"it holds until volumes fall to {percent(threshold.value)} of what they are{cause}"
    if threshold.status == "already_breached":
        return "it already fails at today's volumes"
    enough = "cash alone" if test.case.portfolio.timetable is None else "what comes without a sale"
    return f"{enough} is enough, whatever the volumes"


def _answer(test: ReverseTest, minimum: float, redemption: Threshold, volume: Threshold) -> str:
    case = test.case
    if case.missed_payments:
        return "That breaks the fund at today's volumes, whatever the redemption."
    fails = "already_breached" in (redemption.status, volume.status)
    hint = sliver_hint(case) if fails and case.policy != "waterfall" else ""
    at_the_edge = replace(case, redemption=redemption.value) if redemption.status == "found" else case
    finding = (
        f"{sentence(MANNER[case.policy])}, coverage of {minimum:g} within {count(case.horizon, 'day')} "
        f"{_liability_side(case, redemption)}.{later_phrase(at_the_edge)} "
        f"At {outflow_phrase(case)}, {_asset_side(test, volume)}."
    )
    return Note.joined(finding, hint)
