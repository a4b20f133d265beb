"""`lst side-pocket`: what would be set aside, and how liquid is the rest?"""

import math
from dataclasses import replace
from typing import Annotated, Unpack

from lst_cli.analyses.shared.inputs import open_case, policies_of
from lst_cli.analyses.shared.options import FundArgument, StressOptions
from lst_cli.analyses.shared.results import MANNER, case_result, outflow_phrase, positions_table, top_rows
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.formatting import count, money, percent, ratio
from lst_cli.core.provenance import Provenance
from lst_cli.engine.policies import Policy
from lst_cli.engine.tools import side_pockets
from lst_cli.models.scalars import Day
from lst_cli.result import Chart, Figure, Result, Table, Unit, View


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
    portfolio = case.portfolio
    pocket, mirror = side_pockets.side_pocket(portfolio, max_days, case.skip)
    set_aside = portfolio.pass_through * float(portfolio.value[pocket].sum())
    rest = portfolio.net_assets - set_aside if mirror else 0.0

    def before_and_after(policy: Policy) -> tuple[float, float]:
        return case.coverage(policy).rcr, replace(case, portfolio=mirror).coverage(policy).rcr if mirror else math.nan

    before, after = before_and_after(case.policy)
    figures = [
        Figure("pocket_weight", set_aside / portfolio.net_assets, Unit.SHARE),
        Figure("pocket_net_assets", set_aside, Unit.MONEY, "Side pocket"),
        Figure("mirror_net_assets", rest, Unit.MONEY, "Mirror fund"),
        Figure("rcr_before", before, Unit.RATIO),
        Figure("rcr_after", after, Unit.RATIO),
    ]
    days = portfolio.days_to_settle()
    held = positions_table(
        "pocket", "In the pocket", case, pocket, weight=(Unit.SHARE, case.weights), days=(Unit.DAYS, days)
    )
    units = {"policy": Unit.TEXT, "rcr_before": Unit.RATIO, "rcr_after": Unit.RATIO}
    policies = Table.of(
        "policies",
        f"Coverage at day {case.horizon:,}",
        units,
        [(one, *before_and_after(one)) for one in policies_of(options)],
    )

    def exhibits() -> list[View | Chart]:
        top = top_rows(held, "weight", 10)
        return [View(policies), Chart(policies, "bar", "RCR", 1.0), View(top, bar="weight", of=len(held))]

    answer = (
        f"No position takes more than {count(max_days, 'day')} to turn into cash, so there is nothing to set aside."
    )
    if len(held):
        answer = (
            f"The pocket takes {count(len(held), 'position')} slower than {count(max_days, 'day')}: "
            f"{percent(set_aside / portfolio.net_assets)} of the fund, or {money(set_aside, case.fund.currency)}. "
        )
        change = (
            f"Coverage of {outflow_phrase(case)}, {MANNER[case.policy]}, goes from {ratio(before)} to {ratio(after)} "
            "in the mirror fund."
        )
        answer += change if mirror else "That leaves no mirror fund."
    notes = ["Investors hold the same number of units in both, and redeem the same share of the mirror fund alone."]
    return case_result(
        "side-pocket",
        "Side pocket",
        case,
        answer,
        figures,
        [held, policies],
        exhibits,
        parameters={"max_days": max_days},
        provenance=Provenance.of(notes),
    )
