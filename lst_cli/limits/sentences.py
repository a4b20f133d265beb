"""A verdict in words. They name no shell flag, so that a report can use them as they are."""

import math

import numpy as np

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import amount, basis_points, count, listing, percent, ratio
from lst_cli.engine.portfolio import Portfolio
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.limits.basis import MOST_UNSHOCKED, GradedCheck, GradedVerdict, Reliance
from lst_cli.limits.ends import assumed_rows
from lst_cli.limits.judge import SOLVENCY, LimitCheck, Status, Verdict, is_floor

METRIC_NAMES = {
    "rcr": "coverage",
    "breaking_redemption": "the breaking redemption",
    "sec_highly_liquid": "the highly liquid share",
    "shortfall": "the shortfall",
    "time_to_liquidity": "the time to liquidity",
    "illiquid_share": "the illiquid share",
    "sec_illiquid": "the illiquid share of Rule 22e-4",
    "no_data_weight": "the share without data",
    "assumed_weight": "the share with an assumed capacity",
    "cost": "the cost of selling",
    "missed_payments": "the largest missed payment",
    SOLVENCY: "net assets",
}
_UNRECONCILED = "its holdings don't add up to the totals that their file states"
_MOST_WITHOUT_DATA = 0.05  # of net assets. A smaller gap is left to the warnings
COVERAGE_METRICS = ("rcr", "shortfall", "time_to_liquidity", "breaking_redemption")
_NUMBERS = ("no", "one", "two", "three", "four", "five")


def figure(metric: str, value: float) -> str:
    """A metric's value in a sentence."""
    if not math.isfinite(value):
        return "not known" if math.isnan(value) else "never"
    if metric == "time_to_liquidity":
        return count(value, "day") if value == int(value) else f"{value:g} days"
    return {"rcr": ratio, "cost": basis_points, SOLVENCY: amount}.get(metric, percent)(value)


def standing_phrase(check: LimitCheck) -> str:
    """Such as "coverage is 0.90, against a floor of 1.00"."""
    name, level = METRIC_NAMES[check.metric], check.level or 0.0
    if check.metric == SOLVENCY or (check.gauge is None and not check.fault):
        return "the fund is wiped out" if check.status != "ok" else "the fund survives"
    if math.isnan(check.value):
        return f"{name} can't be computed"
    if check.metric == "missed_payments" and level == 0:
        return f"payments of {percent(check.value)} of net assets are missed" if check.value else "no payment is missed"
    shown, bound = figure(check.metric, check.value), figure(check.metric, level)
    if shown == bound and check.status != "ok":
        shown = f"just {'under' if is_floor(check.metric) else 'over'} {shown}"
    kind = "warning level" if level != check.limit.breach else "floor" if is_floor(check.metric) else "ceiling"
    found = "the outflow is never covered in full" if math.isinf(check.value) else f"{name} is {shown}"
    return f"{found}, against a {kind} of {bound}"


def describe(graded: GradedVerdict) -> str:
    """The verdict and how sure it is, then the figure that decides it, then what was not checked."""
    deciding, verdict = graded.deciding, graded.verdict
    if deciding is None:
        return f"No limit applies under {_scenarios(verdict)}, so nothing was checked."
    parts = [headline(graded), _evidence(deciding.check, verdict), other_end(graded), *_others(graded), *gaps(verdict)]
    return " ".join(filter(None, parts))


def in_brief(graded: GradedVerdict) -> str:
    """What fails, where and how firmly, with any missed payment and what was not checked."""
    deciding, verdict = graded.deciding, graded.verdict
    if deciding is None:
        return describe(graded)
    told = {one.check.scenario for one in graded.checks if one.check.status == "breach" and _alike(one, deciding)}
    others = [one.scenario.name for one in verdict.trials if one.status == "breach" and one.scenario.name not in told]
    missed = [one.scenario.name for one in verdict.trials if one.gauge and one.gauge.case.missed_payments]
    parts = [
        headline(graded),
        _evidence(deciding.check, verdict),
        f"It also fails under {listing(others)}." if others else "",
        f"A payment is missed under {listing(missed)}."
        if missed and deciding.check.metric != "missed_payments"
        else "",
    ]
    return " ".join(filter(None, [*parts, *gaps(verdict)]))


def part_of_fund(value: float, portfolio: Portfolio) -> str:
    """Some long positions as a share of net assets; of all its holdings, where leverage would put that over 100%."""
    if at_least(portfolio.net_assets, value):
        return f"{percent(min(value / portfolio.net_assets, 1))} of net assets"
    share = value / float(portfolio.value.sum())
    return "all of the fund's holdings" if at_least(share, 1) else f"{percent(share)} of the fund's holdings"


def headline(graded: GradedVerdict) -> str:
    """One sentence, such as "Fails under march-2020, but only if sales settle in two days, which is assumed."."""
    deciding, verdict = graded.deciding, graded.verdict
    if deciding is None:
        return "Nothing was checked."
    if graded.status == "breach":
        alike = [one.check.scenario for one in graded.checks if one.check.status == "breach" and _alike(one, deciding)]
        opening = f"Fails under {listing(list(dict.fromkeys(alike)))}"
    else:
        opening = f"Passes{' with a warning' if graded.status == 'warn' else ''} under {_scenarios(verdict)}"
    if deciding.doubt:
        return f"{opening}, but that is not known for sure: {doubt_phrase(deciding)}."
    if reliance := graded.reliance:
        condition = _reliance_phrase(reliance, verdict.fund)
        if reliance.is_enough:
            return f"{opening}, but only if {condition}, which is assumed."
        return f"{opening}, but only on what is assumed, above all that {condition}."
    return f"{opening}, and that is firm{' within the range of the estimates' if _estimated(deciding) else ''}."


def doubt_phrase(graded: GradedCheck) -> str:
    """Why a check's status can't be known."""
    gauge = graded.check.gauge
    if graded.doubt == "unreconciled":
        return _UNRECONCILED
    if gauge and graded.doubt != "no-cost-data":
        return _no_data(gauge.case) if graded.doubt == "no-data" else unshocked_phrase(gauge.case)
    return "some positions lack the data that their cost needs"


def blind_spot(verdict: Verdict) -> str:
    """A sentence, if a figure that rests on this verdict can't be relied on, whatever its status."""
    if verdict.fund.reconciled is False:
        return f"That is not known for sure: {_UNRECONCILED}."
    cases = [trial.gauge.case for trial in verdict.trials if trial.gauge]
    doubts = [unshocked_phrase(case) for case in cases if not at_least(MOST_UNSHOCKED, case.unshocked_weight)]
    doubts += [_no_data(case) for case in cases if not at_least(_MOST_WITHOUT_DATA, case.no_data_weight)]
    return f"That is not known for sure: {doubts[0]}." if doubts else ""


def _no_data(case: Case) -> str:
    part = part_of_fund(case.no_data_weight * case.portfolio.net_assets, case.portfolio)
    return f"{part} has no liquidity data, and counts as illiquid"


def unshocked_phrase(case: Case) -> str:
    """What a scenario's shocks could not move."""
    what = f"{percent(case.unshocked_weight)} of net assets"
    what = what if case.unshocked_weight <= 1 else f"exposure of {ratio(case.unshocked_weight)} times net assets"
    return f"the shocks of {case.scenario.name} could not be applied to {what}"


def gaps(verdict: Verdict) -> list[str]:
    """Sentences on what a pass does not cover: limits whose scenario was not run, and shortfalls without a limit."""
    sentences = []
    if skipped := verdict.rulebook.not_run(verdict.fund):
        names = listing(list(dict.fromkeys(str(one.scenario) for one in skipped)))
        sentences.append(f"Not checked: {count(len(skipped), 'limit')} under {names}, which was not run.")
    for trial in verdict.trials:
        if trial.gauge and not any(check.metric in COVERAGE_METRICS for check in trial.checks):
            name, rcr = trial.scenario.name, trial.gauge.coverage.rcr
            if not at_least(rcr, 1):
                sentences.append(f"Coverage under {name} is only {ratio(rcr)}, but no limit is set on it.")
    return sentences


def _scenarios(verdict: Verdict) -> str:
    checked = [trial for trial in verdict.trials if trial.checks] or verdict.trials
    return listing([trial.scenario.name for trial in checked])


def _alike(one: GradedCheck, deciding: GradedCheck) -> bool:
    """Whether the deciding check's reason is true of another. What turns one check may not turn the next."""
    return one is deciding or one.basis == deciding.basis == "firm" or one.doubt == deciding.doubt is not None


def _evidence(check: LimitCheck, verdict: Verdict) -> str:
    where = f"Under {check.scenario}, " if len(verdict.trials) > 1 else ""
    text = f"{where}{standing_phrase(check)}"
    if check.gauge and check.status != "ok" and not check.fault:
        row = check.gauge.bottleneck_row(check.metric)
        text += "" if row is None else f"; {verdict.fund.label(row)} weighs on it most"
    return f"{text[0].upper()}{text[1:]}."


def _estimated(graded: GradedCheck) -> str:
    """The part of the fund with an assumed capacity, if that is much, and the check's figure moves with it."""
    gauge, moves = graded.check.gauge, graded.cautious.value != graded.hopeful.value
    if gauge is None or not moves or graded.check.fault or gauge.case.assumed_weight <= _MOST_WITHOUT_DATA:
        return ""
    return part_of_fund(gauge.case.assumed_weight * gauge.case.portfolio.net_assets, gauge.case.portfolio)


def other_end(graded: GradedVerdict) -> str:
    """The deciding figure at the other end of what is assumed, where that matters."""
    if graded.deciding is None:
        return ""
    if (reliance := graded.reliance) is None:
        if graded.basis != "firm" or not (share := _estimated(graded.deciding)):
            return ""
        low, high = (figure(end.metric, end.value) for end in (graded.deciding.cautious, graded.deciding.hopeful))
        return (
            f"The capacity of {share} is assumed, not measured: the figure is {low} at the "
            f"cautious end, and {high} at the hopeful."
        )
    if not reliance.is_enough:
        there = graded.deciding.cautious if reliance.end == "cautious" else graded.deciding.hopeful
        return f"With every assumption at its {reliance.end} end, it is {figure(there.metric, there.value)}."
    cautious = reliance.end == "cautious"
    change = {
        "settlement": "With slower settlement" if cautious else "With settlement a day sooner",
        "capacity": f"At the {reliance.end} end of those capacities",
        "spreads": "At twice those spreads" if cautious else "At half those spreads",
    }[reliance.assumption]
    return f"{change}, it is {figure(reliance.there.metric, reliance.there.value)}."


def _others(graded: GradedVerdict) -> list[str]:
    """The other checks at the fund's status. A missed payment is always told."""
    status: Status = graded.status
    rest = [one.check for one in graded.checks if one is not graded.deciding and one.check.status != "ok"]
    ruined = {trial.scenario.name for trial in graded.verdict.trials if trial.wiped_out}
    # Where the fund is wiped out every limit fails, and only the cause is worth telling.
    rest = [check for check in rest if check.scenario not in ruined or check.metric == SOLVENCY]
    alike = [check for check in rest if check.status == status]
    sentences = []
    if alike:
        places: dict[str, dict[str, None]] = {}
        for check in alike:
            places.setdefault(METRIC_NAMES[check.metric], {})[check.scenario] = None
        names = "; ".join(f"{name} under {listing(list(where), most=3)}" for name, where in places.items())
        sentences.append(f"{'Also in breach' if status == 'breach' else 'At a warning level'}: {names}.")
    if status == "warn" and (missed := [one for one in rest if one.metric == "missed_payments"]):
        sentences.append(f"Under {missed[0].scenario}, {standing_phrase(missed[0])}.")
    return sentences


def _reliance_phrase(reliance: Reliance, fund: Fund) -> str:
    if reliance.assumption == "spreads":
        return f"spreads are as {'narrow' if reliance.end == 'cautious' else 'wide'} as they are taken to be"
    value = fund.portfolio.value
    if reliance.assumption == "capacity":
        share = part_of_fund(float(value[fund.capacity.assumed].sum()), fund.portfolio)
        return f"{share} sells as {'fast' if reliance.end == 'cautious' else 'slowly'} as estimated"
    rows = assumed_rows(fund, "settlement_days")
    rows = rows | fund.settlement_unknown if reliance.end == "cautious" else rows
    distinct, place = np.unique(np.nan_to_num(fund.entries.settlement_days[rows]), return_inverse=True)
    days = int(distinct[np.bincount(place, value[rows]).argmax()])
    sales = "sales" if distinct.size == 1 else "most sales"
    if days == 0:
        return f"{sales} settle on the same day"
    return f"{sales} settle in {_NUMBERS[days] if days < len(_NUMBERS) else days} day{'s' if days > 1 else ''}"
