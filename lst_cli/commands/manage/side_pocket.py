"""`lst side-pocket`: what would be set aside, and how liquid is the rest?"""

import math
from dataclasses import replace
from typing import Annotated, NamedTuple, Unpack

import numpy as np

from lst_cli.commands.shared.inputs import open_case, policies_of
from lst_cli.commands.shared.options import FundArgument, StressOptions
from lst_cli.commands.shared.results import case_result, outflow_phrase, positions_table, top_rows
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.formatting import count, money, percent, ratio
from lst_cli.engine.policies import Policy
from lst_cli.engine.tools import carve_outs
from lst_cli.funds.stress.case import Case
from lst_cli.models.scalars import Day
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.views.selling import MANNER


class Pocketed(NamedTuple):
    """A fund split in two, and its RCR under each policy: whole, and as the mirror fund."""

    split: carve_outs.Split
    before: dict[Policy, float]
    after: dict[Policy, float]  # NaN without a mirror fund


@command
def side_pocket(
    fund: FundArgument = None,
    *,
    max_days: Annotated[Day, Option("Positions that take longer to turn into cash go to the pocket.", "DAYS")] = 60,
    **options: Unpack[StressOptions],
) -> Result:
    """Split the fund into a side pocket of slow positions and a mirror fund, with coverage before and after.

    Example: lst side-pocket fund.yaml --max-days 60 --policy pro-rata
    """
    case = open_case(fund, options)
    pocketed = _pocketed(case, max_days, [case.policy, *policies_of(options)])
    split, net_assets = pocketed.split, case.portfolio.net_assets
    columns = {"weight": (Unit.SHARE, split.pocket / net_assets), "days": (Unit.DAYS, split.days)}
    held = positions_table("pocket", "In the pocket", case, split.pocket > 0, **columns)
    policies = Table.of(
        "policies",
        f"Coverage at day {case.horizon:,}",
        {"policy": Unit.TEXT, "rcr_before": Unit.RATIO, "rcr_after": Unit.RATIO},
        [(policy, pocketed.before[policy], pocketed.after[policy]) for policy in policies_of(options)],
    )

    def exhibits() -> list[View | Chart]:
        top = top_rows(held, "weight", 10)
        return [View(policies), Chart(policies, "bar", "RCR", 1.0), View(top, bar="weight", of=len(held))]

    figures = [
        Figure("pocket_weight", split.pocket_net_assets / net_assets, Unit.SHARE),
        Figure("pocket_net_assets", split.pocket_net_assets, Unit.MONEY, "Side pocket"),
        Figure("mirror_net_assets", split.mirror.net_assets if split.mirror else 0.0, Unit.MONEY, "Mirror fund"),
        Figure("rcr_before", pocketed.before[case.policy], Unit.RATIO),
        Figure("rcr_after", pocketed.after[case.policy], Unit.RATIO),
    ]
    return case_result(
        "side-pocket",
        "Side pocket",
        case,
        _answer(case, pocketed, max_days),
        figures,
        [held, policies],
        exhibits,
        parameters={"max_days": max_days},
        provenance=_notes(case),
    )


def _pocketed(case: Case, max_days: int, policies: list[Policy]) -> Pocketed:
    """The mirror fund meets the redemption and all else that is due, since the pocket has no cash to pay with."""
    split = carve_outs.side_pocket(case.portfolio, max_days, case.skip)
    mirror = split.mirror and replace(case, portfolio=split.mirror).at_horizon(case.horizon)
    return Pocketed(
        split,
        {policy: case.coverage(policy).rcr for policy in set(policies)},
        {policy: mirror.coverage(policy).rcr if mirror else math.nan for policy in set(policies)},
    )


def _notes(case: Case) -> list[str]:
    notes = ["Investors hold the same number of units in both, and redeem the same share of the mirror fund alone."]
    timetable = case.portfolio.timetable
    if timetable is not None and timetable.free.min() < 1:
        notes.append("What stays pledged or posted goes to the pocket; the free part of a position is judged apart.")
    if case.dues:
        notes.append("The mirror fund pays all the calls, loans and payments.")
    return notes


def _answer(case: Case, pocketed: Pocketed, max_days: int) -> str:
    split, currency = pocketed.split, case.fund.currency
    if not split.pocket.any():
        return (
            f"No position takes more than {count(max_days, 'day')} to turn into cash, so there is nothing to set aside."
        )
    positions = count(int(np.count_nonzero(split.pocket)), "position")
    pocket = (
        f"The pocket takes {positions} slower than {count(max_days, 'day')}: "
        f"{percent(split.pocket_net_assets / case.portfolio.net_assets)} of the fund, or "
        f"{money(split.pocket_net_assets, currency)}."
    )
    if split.mirror is None:
        return f"{pocket} That leaves no mirror fund."
    return (
        f"{pocket} Coverage of {outflow_phrase(case)}, {MANNER[case.policy]}, goes from "
        f"{ratio(pocketed.before[case.policy])} to {ratio(pocketed.after[case.policy])} in the mirror fund."
    )
