"""The odds of a run, in the words that `odds`, `tools` and a fund's report share."""

from collections.abc import Callable

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import percent, sentences
from lst_cli.engine.odds import MONTH, QUARTER
from lst_cli.funds.figures.odds import Odds, odds_of
from lst_cli.funds.liabilities import flows_of
from lst_cli.funds.stress.case import Case
from lst_cli.limits.caveats import part_of_fund
from lst_cli.result import Point

NO_CRISIS = "These are ordinary flows, and no crisis is foreseen."
_LEAST_TOLD = 0.02  # on real funds, smaller chances came true several times as often as they were forecast
_LEAST_BLIND = 0.005  # of net assets


def chance_phrase(chance: float) -> str:
    """A whole percent, and no more exact than the model is."""
    if chance < _LEAST_TOLD:
        return "a few percent at most"
    return "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def chances_phrase(chance_by: Callable[[int], float | None]) -> str:
    """Such as "4% within a month, and 12% within a quarter"."""
    month, quarter = (chance_phrase(chance_by(day) or 0.0) for day in (MONTH, QUARTER))
    if month == quarter:
        return f"{month}, within a month or a quarter"
    return f"{month} within a month, and {quarter} within a quarter"


def odds_finding(odds: Odds) -> str:
    """The chance of paying late, and that of closing any gate."""
    late = f"The chance of paying late is {chances_phrase(odds.late)}."
    gate = odds.rules.gate
    if odds.case.missed_payments:
        late = "The chance of paying late is 100%, since a payment is missed even if nobody leaves."
    if odds.case.no_data_weight >= _LEAST_BLIND and odds.late(QUARTER) >= _LEAST_TOLD:
        blind = part_of_fund(odds.case.fund.capacity.no_data, odds.case.portfolio)
        late += f" That counts {blind} as unsellable, for want of volumes."
    if gate is None:
        return late
    return f"{late} The chance that a gate of {percent(gate)} closes is {chances_phrase(odds.gated)}."


def odds_line(calm: Case) -> list[Point]:
    """A line for a fund's page, if its history and its terms allow one."""
    try:
        odds = odds_of(calm, flows_of(calm.fund), calm.fund.tools.gate)
    except InputError:
        return []
    return [Point("Odds in today's markets", sentences(odds_finding(odds), NO_CRISIS))]
