"""What every result on a fund has in common: its subject, parameters, caveats and turns of phrase."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lst_cli.core.arrays import Floats, Mask, at_least, largest
from lst_cli.core.formatting import count, money, percent
from lst_cli.core.provenance import Note, Part, Provenance
from lst_cli.engine.measures.coverage import Coverage
from lst_cli.funds.stress.case import Case
from lst_cli.limits.caveats import capacity_notes, data_warnings, part_assumed, stress_notes
from lst_cli.limits.payment_caveats import payment_caveats
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.views.fund import data_parameters, subject
from lst_cli.views.selling import MANNER, mostly_lacks_volumes, some_days

_SLIVER = 0.02


def case_result(
    command: str,
    title: str,
    case: Case,
    answer: str,
    figures: Sequence[Figure],
    tables: Sequence[Table],
    exhibits: Callable[[], Sequence[View | Chart]],
    *,
    parameters: Mapping[str, Any] | None = None,
    provenance: Part = None,
    uses_capacity: bool = True,
    exit_code: int = 0,
) -> Result:
    """A result on a stress case, with everything that it rests on."""
    fund, volume = case.fund, case.shocks.even_volume
    used = {
        "scenario": case.scenario.name,
        "redemption": case.redemption,
        "other_outflows": case.scenario.terms.other_outflows if case.other_outflows else 0.0,
    }
    if uses_capacity:
        used |= {"horizon": case.horizon, "policy": case.policy, "skip_least_liquid": case.skip}
        optional = {"volume_multiplier": volume, "max_cost": case.cost_terms.max_cost}
        used |= {key: value for key, value in optional.items() if value is not None}
        provenance = [data_warnings(case), provenance, capacity_notes(case)]
    scaled = f" Volumes times {volume:g}." if uses_capacity and volume is not None else ""
    return Result(
        command,
        title,
        answer,
        figures,
        tables,
        data_parameters(fund) | used | dict(parameters or {}),
        Provenance.of(
            replace(fund.provenance, notes=()),  # its notes come last
            case.provenance,
            payment_caveats(case),
            stress_notes(case),
            provenance,
            fund.provenance.notes,
        ),
        exhibits,
        f"{subject(fund)} Scenario: {case.scenario.name}.{scaled}",
        fund.currency,
        exit_code=exit_code,
    )


def positions_table(name: str, title: str, case: Case, chosen: Mask, **columns: tuple[Unit, Floats]) -> Table:
    """The ids of some positions in the file's order, with columns that are given in the portfolio's shape."""
    shaped = {"id": (Unit.TEXT, case.fund.entries.id), **columns}
    return Table(name, title, lambda: [Column(key, unit, values[chosen]) for key, (unit, values) in shaped.items()])


def top_rows(table: Table, by: str, most: int, title: str | None = None) -> Table:
    """The rows with the largest figures in one column."""
    return table.select(rows=largest(table.columns[by].values, most).tolist(), title=title)


def redemption_phrase(case: Case) -> str:
    """Such as "an 8% redemption"."""
    rate = percent(case.redemption)
    article = "an" if rate.startswith(("8", "11%", "11.", "18%", "18.")) else "a"
    return f"{article} {rate} redemption"


def outflow_phrase(case: Case) -> str:
    """Such as "a 20% redemption (USD 28.3 m)"."""
    beside = {"dated payments": case.dues.by(case.horizon), "other outflows": case.other_outflows}
    also_due = " and ".join(name for name, amount in beside.items() if amount)
    with_it = f" with {also_due}" if also_due else ""
    cash = f" in cash; {percent(1 - case.in_cash)} of the redemption goes in kind" if case.in_cash < 1 else ""
    return f"{redemption_phrase(case)}{with_it} ({money(case.outflow, case.fund.currency)}{cash})"


def nothing_due_phrase(case: Case) -> str:
    """A sentence for a case without an outflow."""
    return f"Nothing is due in cash within {count(case.horizon, 'day')}: the redemption is all paid in kind."


def repaid_phrase(case: Case) -> str:
    """A sentence, if the case's policy counts on what matures within the horizon."""
    repaid = float(case.repaid().sum())
    return f" Maturities bring {money(repaid, case.fund.currency)} without a sale." if repaid else ""


def when_covered(coverage: Coverage, verb: str = "covered ") -> str:
    """Such as "covered by day 5 keeping the weights", with the day for 99% where 100% never comes."""
    manner, day = MANNER[coverage.policy], coverage.time_to_liquidity()
    if math.isfinite(day):
        return f"{verb}by day {day:,.0f} {manner}"
    nearly = coverage.time_to_liquidity(0.99)
    if math.isfinite(nearly):
        return f"never {verb}in full {manner} (99% by day {nearly:,.0f})"
    limit = f" ({percent(coverage.ceiling)} at most)" if coverage.policy != "optimal-pro-rata" else ""
    return f"never {verb}in full {manner}{limit}"


def later_phrase(case: Case) -> str:
    """A sentence, if what is due after the horizon holds coverage down."""
    day = case.coverage().binding_day
    if day == case.horizon:
        return ""
    due = money(case.dues.by(day) - case.dues.by(case.horizon), case.fund.currency)
    return f" Day {day:,} binds: a further {due} is due by then, and cash can't be spent twice."


def sliver_hint(case: Case) -> str:
    """A sentence, if a sliver that is illiquid or very slow is all that holds the slicing policies back."""
    if mostly_lacks_volumes(case):
        return ""
    portfolio = case.portfolio
    live = (portfolio.sliced > 0) & ~portfolio.cash
    share = portfolio.slice_for(case.outflow)
    days = portfolio.days_to_settle(share)
    stuck = live & np.isinf(portfolio.days_to_cash)
    late = live & (days > case.horizon)
    if case.weight_of(late) > _SLIVER / 2:
        if np.isinf(days[live & ~stuck]).any():
            return ""
        late = stuck
    weight = case.weight_of(late)
    if not 0 < weight <= _SLIVER or (late & np.isinf(days) & ~stuck).any():
        return ""
    needed = case.weight_of((portfolio.days_to_cash >= portfolio.days_to_cash[late].min()) & ~portfolio.cash)
    if not at_least(2 * _SLIVER, needed):
        return ""
    step = 10 ** math.floor(math.log10(max(needed, 1e-4)))
    suggestion = percent(math.ceil(needed / step) * step)
    what = "stops an even slice from finishing" if np.isinf(days[late]).all() else "holds back an even slice"
    return Note(f"Only {percent(weight)} of net assets {what}.", f"--skip-least-liquid {suggestion} leaves it out.")


def range_phrase(case: Case, measure: Callable[[Case], str], figure: str = "the answer") -> str:
    """A sentence with a figure at each end of the assumed capacity's range, if any is assumed."""
    if not case.assumed_weight:
        return ""
    cautious, hopeful = case.with_assumed_capacity("cautious"), case.with_assumed_capacity("hopeful")
    low, high = measure(cautious), measure(hopeful)
    if cautious.missed_payments and not case.missed_payments:
        low += ", with a payment missed"
    assumed = f" The capacity of {part_assumed(case)} is assumed"
    if low == high:
        return f"{assumed}: at either end of its range {figure} is {low}."
    if (case.assumed_multiple("cautious"), case.assumed_multiple("hopeful")) == (0.5, 2):
        return f"{assumed}: at half of it {figure} is {low}, and at twice, {high}."
    return f"{assumed}: at the cautious end of its range {figure} is {low}, and at the hopeful end, {high}."


def day_phrase(day: float) -> str:
    """ "day 5", or "never"."""
    return f"day {day:,.0f}" if math.isfinite(day) else "never"


def by_day(table: Table, value: str, title: str) -> View:
    """One figure by day and policy, on the days that are worth a row."""
    wide = table.pivot("day", "policy", value, title)
    shown = wide.select(rows=[day - 1 for day in some_days(len(wide))])
    return View(shown, 13, of=len(table) if len(shown) < len(wide) else None)
