"""`lst odds`: how likely is it that the fund pays late, or closes its gate?"""

from dataclasses import replace
from typing import Annotated, Unpack

from lst_cli.commands.shared.flows import FlowsOption, SinceOption, open_flows
from lst_cli.commands.shared.inputs import open_case
from lst_cli.commands.shared.options import CostOptions, FundArgument, HorizonOption, ScenarioOption, VolumeOption
from lst_cli.commands.shared.results import case_result, range_phrase
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import TOLERANCE
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, percent, sentences
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.odds import MONTH, QUARTER
from lst_cli.funds.figures.odds import NEEDED, RARE, USUAL_PATHS, Odds, odds_of, percentile
from lst_cli.funds.liabilities import FlowHistory
from lst_cli.models.columns import to_date
from lst_cli.models.scalars import Numeric, Share
from lst_cli.result import Chart, Column, Figure, LimitLine, Result, Table, Unit, View
from lst_cli.views.odds import NO_CRISIS, chance_phrase, odds_finding

_FAN = {"one_in_2": 0.5, "one_in_10": 0.9, "one_in_100": RARE}
_OLD_AFTER = 92  # calendar days


class OddsOptions(CostOptions, total=False):
    """The shared options that bear on a waterfall of any size."""

    scenario: ScenarioOption
    horizon: HorizonOption
    volume_multiplier: VolumeOption


@command
def odds(
    fund: FundArgument = None,
    *,
    flows: FlowsOption = None,
    since: SinceOption = None,
    gate: Annotated[Share | None, Option("A gate to try. Default: the fund's, else none.", "RATE")] = None,
    paths: Annotated[
        int, Numeric(low=1_000, high=100_000, whole=True), Option("Quarters to draw: 1,000 to 100,000.", "N")
    ] = USUAL_PATHS,
    seed: Annotated[int, Numeric(low=0, high=2**32, whole=True), Option("The same seed draws the same.", "N")] = 0,
    **options: Unpack[OddsOptions],
) -> Result:
    """How likely is it that the fund pays late, or closes its gate, within a month and a quarter?

    It draws thousands of quarters from the fund's own daily flows, and runs each against what the fund can raise. A
    scenario's markets last throughout, and its redemption is ignored.

    Example: lst odds fund.yaml --flows units.csv --gate 5% --output odds.html
    """
    opened = open_case(fund, {**options, "policy": ["waterfall"], "redemption": TOLERANCE})  # 0 would be refused
    case = replace(opened, redemption=0.0)
    history = open_flows(case.fund, flows, since, options)
    if history is None:
        hint = f"{NEEDED} Give --flows FILE, or add `flows: FILE` to the fund file."
        raise InputError("no history of flows was given", hint=hint)
    chances = odds_of(case, history, case.fund.tools.gate if gate is None else gate, paths, seed)
    figures = [
        Figure("late_month", chances.late(MONTH), Unit.SHARE),
        Figure("late_quarter", chances.late(QUARTER), Unit.SHARE),
        Figure("gate_month", chances.gated(MONTH), Unit.SHARE),
        Figure("gate_quarter", chances.gated(QUARTER), Unit.SHARE),
        Figure("observations", chances.observations, Unit.COUNT),
    ]
    table, fan = _odds_table(chances), _fan_table(chances)
    parameters = {
        "flows": history.record.path,
        "since": since,
        "gate": chances.rules.gate,
        "paths": paths,
        "seed": seed,
    }
    return case_result(
        "odds",
        "The odds of a run",
        case,
        _answer(chances),
        figures,
        [table, fan],
        lambda: [_odds_view(table), _fan_chart(fan)],
        parameters=parameters | {"redemption": None},
        provenance=_caveats(chances, history),
    )


def _answer(chances: Odds) -> str:
    rare = f"In one quarter in 100, outflows reach {chances.outflow(QUARTER):.0%} of the fund."
    spread = range_phrase(
        chances.case,
        lambda at_end: chance_phrase(replace(chances, case=at_end).late(QUARTER)),
        "the chance of paying late within a quarter",
    )
    return sentences(odds_finding(chances) + spread, rare, NO_CRISIS)


def _odds_table(chances: Odds) -> Table:
    units = {"day": Unit.DAYS} | dict.fromkeys(("late", "gate", "outflow", "largest_queue"), Unit.SHARE)
    rows = []
    for day, outcome in chances.outcomes.items():
        queues = percentile(outcome.largest_queue), percentile(outcome.longest_queue)
        rows.append((day, chances.late(day), chances.gated(day), chances.outflow(day), *queues))
    return Table.of("odds", "The odds by day", units | {"longest_queue": Unit.COUNT}, rows)


def _odds_view(table: Table) -> View:
    """A column for the month and one for the quarter, in the answer's whole percents."""
    lines = {
        "chance of paying late": [chance_phrase(chance) for chance in table["late"]],
        "outflow, one time in 100": [f"{share:.0%}" for share in table["outflow"]],
    }
    if table["gate"][0] is not None:
        lines |= {
            "chance that the gate closes": [chance_phrase(chance) for chance in table["gate"]],
            "largest queue, one time in 100": [f"{share:.0%}" for share in table["largest_queue"]],
            "longest queue, one time in 100": [count(days, "dealing day") for days in table["longest_queue"]],
        }
    units = dict.fromkeys(("within", "a month", "a quarter"), Unit.TEXT)
    return View(Table.of("odds", "The odds", units, [(name, *cells) for name, cells in lines.items()]))


def _fan_table(chances: Odds) -> Table:
    def columns() -> list[Column]:
        days = range(1, QUARTER + 1)
        fan = [Column(name, Unit.SHARE, [chances.outflow(day, level) for day in days]) for name, level in _FAN.items()]
        return [Column("day", Unit.DAYS, list(days)), *fan, Column("payable", Unit.SHARE, chances.means.payable)]

    return Table("fan", "Outflows so far, against what the fund can raise", columns)


def _fan_chart(fan: Table) -> Chart:
    limits = [LimitLine("What it can pay, selling from day 1", fan["payable"])]
    if fan["payable"][0] < fan["payable"][-1]:
        limits.append(LimitLine("What it can pay at once", fan["payable"][0], "warn"))
    note = (
        "The fund sells only once it has orders, so a sudden outflow can be paid late though it is under the top line."
    )
    return Chart(fan.select("day", *_FAN), "line", "of net assets", limits=limits, note=note if limits[1:] else "")


def _caveats(chances: Odds, history: FlowHistory) -> Provenance:
    notes = [
        f"The paths are drawn from {count(chances.observations, 'daily change')} in {history.record.path}, "
        f"{history.period}, the latest most often.",
        f"A payment is due within {count(chances.case.horizon, 'day')}. The fund sells the most liquid first, whatever "
        "its policy, and only for the orders that it has. It never rebalances, nor borrows for leavers.",
    ]
    if chances.rules.gate is not None:
        notes.append("The gate is a share of the day's net assets, and what it refuses waits. No other tool is used.")
    if chances.rules.cap is not None:
        notes.append(f"Requests over the cap of {percent(chances.rules.cap)} lapse, and don't count as paid late.")
    return Provenance.of(history.doubts(1, None), _old_history(chances, history), history.provenance, notes)


def _old_history(chances: Odds, history: FlowHistory) -> Notice | None:
    as_of, last = chances.case.fund.as_of, to_date(history.days[-1])
    if as_of is None or (as_of - last).days <= _OLD_AFTER:
        return None
    fact = f"{history.record.path}: the flows end on {last}, over a quarter before the fund's date."
    return Notice("old-flows", fact, "The latest count most, so bring them up to date.")
