"""A check and a verdict in words, for every command and page. They name no shell flag."""

import math

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import count, listing, percent, ratio, sentence, sentences
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.shocks import what_shocks_need
from lst_cli.funds.stress.stressing import contractual_horizon
from lst_cli.limits.caveats import part_assumed
from lst_cli.limits.checks import Check
from lst_cli.limits.doubts import ENDS, End, known_doubts
from lst_cli.limits.doubts.trading import NO_DATA
from lst_cli.limits.grading import MOST_UNSHOCKED, Sway, turning_end
from lst_cli.limits.judge import Verdict
from lst_cli.limits.metrics import MISSED_PAYMENTS, SOLVENCY
from lst_cli.limits.regimes import regimes_of

_NOTABLE = 0.05  # of net assets. A smaller part without data, or with estimates, is left to the warnings
STATUS_WORDS = {"ok": "passes", "warn": "warning", "unproven": "unproven", "breach": "breach"}
_USUAL_PAYOUT = 3  # days from dealing to paying investors
_UNRECONCILED = "its holdings don't add up to the totals that their file states"
# What to fetch where a status is not known, and no doubt is the cause.
_TO_SUPPLY = {
    "unreconciled": "Mend the holdings file, or how it is read, before anything else.",
    "no-cost-data": "To settle that, give their `half_spread` and `volatility`.",
}


def limit_name(check: Check, verdict: Verdict) -> str:
    """What a check is on, with any policy and horizon that are not its scenario's."""
    usual = verdict.trial(check.scenario).every_check[0]
    policy = check.policy if check.policy != usual.policy else None
    days = f"within {count(check.horizon, 'day')}" if check.horizon != usual.horizon else None
    return ", ".join(filter(None, [check.on.name.removeprefix("the "), policy, days]))


def with_terms(text: str, check: Check) -> str:
    """Such as "coverage (waterfall, 5 days)". A metric that no policy or horizon changes has no brackets."""
    return f"{text} ({check.policy}, {count(check.horizon, 'day')})" if check.on.has_terms else text


def value_phrase(check: Check, value: float) -> str:
    """One of a check's figures. If it fails, it never reads the same as the limit."""
    metric, level = check.on, check.limit or 0.0
    if check.wiped_out and (metric is SOLVENCY or math.isnan(value)):
        return "wiped out"
    shown = metric.show(value)
    if check.status in ("warn", "breach") and metric.harm(value) > metric.harm(level) and shown == metric.show(level):
        return f"just {'under' if metric.is_floor else 'over'} {shown}"
    return shown


def bound_phrase(check: Check, level: float | None) -> str:
    """Such as "at least 1.00"."""
    if check.on is SOLVENCY:
        return "above zero"
    return f"{'at least' if check.on.is_floor else 'at most'} {check.on.show(level or 0.0)}"


def levels_phrase(check: Check) -> str:
    """Such as "warn 1.20, breach 1.00"."""
    levels = {"warn": check.warn, "breach": check.breach}
    return ", ".join(f"{name} {check.on.show(level)}" for name, level in levels.items() if level is not None)


def standing_phrase(check: Check) -> str:
    """Such as "coverage is 0.90, against a floor of 1.00"."""
    metric, level = check.on, check.limit or 0.0
    if check.wiped_out or metric is SOLVENCY:
        return "the fund is wiped out" if check.wiped_out else "the fund survives"
    if math.isnan(check.value):
        return f"{metric.name} can't be computed"
    if metric.is_floor and check.value == math.inf:
        return "nothing is due in cash"
    if metric is MISSED_PAYMENTS and level == 0:
        return f"payments of {percent(check.value)} of net assets are missed" if check.value else "no payment is missed"
    shown, bound = value_phrase(check, check.value), metric.show(level)
    kind = "warning level" if level != check.breach else "floor" if metric.is_floor else "ceiling"
    fact = "the outflow is never covered in full" if math.isinf(check.value) else f"{metric.name} is {shown}"
    return f"{fact}, against a {kind} of {bound}"


def describe(verdict: Verdict, cause: str = "") -> str:
    """The verdict and how sure it is, the figure or `cause` that decides it, what to fetch, and what wasn't checked."""
    parts = [headline(verdict), cause or evidence(verdict), other_end(verdict), what_to_supply(verdict)]
    return sentences(*parts, _pays_at_once(verdict), _others(verdict), *not_covered(verdict))


def headline(verdict: Verdict) -> str:
    """One sentence, such as "Fails under march-2020, but only if sales settle in 2 days, which is assumed."."""
    deciding = verdict.deciding
    everywhere = listing([trial.scenario.name for trial in verdict.trials])
    if verdict.status == "unproven":
        unproven = listing([trial.scenario.name for trial in verdict.trials if trial.status == "unproven"])
        return f"Is not proven to pass under {unproven}: {unknown_phrase(deciding, verdict)}."
    if verdict.status == "breach":
        alike = [check.scenario for check in verdict.checks if check.fails and _has_same_footing(check, deciding)]
        opening = f"Fails under {listing(list(dict.fromkeys(alike)))}"
    else:
        opening = f"Passes{' with a warning' if verdict.status == 'warn' else ''} under {everywhere}"
    return f"{opening}, {footing(verdict)}."


def footing(verdict: Verdict) -> str:
    """What a pass or a fail rests on, such as "and that is firm"."""
    deciding = verdict.deciding
    if deciding.unknown:
        return f"but that is not known for sure: {unknown_phrase(deciding, verdict)}"
    if deciding.basis == "firm":
        return f"and that is firm{' within the range of the estimates' if _estimated(verdict) else ''}"
    if not verdict.doubts:
        return "but only on what is assumed"
    sway, end = _relied_on(verdict)
    taken = sway.doubt.taken(verdict.fund, end)
    if sway.at(end).fails != deciding.fails and not _fails_anyway(verdict, sway, end):
        return f"but only if {taken}, which is assumed"
    return f"but only on what is assumed, above all that {taken}"


def evidence(verdict: Verdict) -> str:
    """The deciding figure against its limit, with the position behind it."""
    check = verdict.deciding
    text = f"Under {check.scenario}, " if len(verdict.trials) > 1 else ""
    text += standing_phrase(check)
    if check.status in ("warn", "breach") and check.bottleneck_label and not check.fault:
        text += f"; {check.bottleneck_label} weighs on it most"
    return f"{sentence(text)}."


def other_end(verdict: Verdict) -> str:
    """The deciding figure at the other end of what is assumed, where that matters."""
    deciding, show = verdict.deciding, verdict.deciding.on.show
    if deciding.basis == "assumed":
        it = deciding.on.name if deciding.on is MISSED_PAYMENTS else "it"
        if verdict.doubts:
            sway, end = _relied_on(verdict)
            if sway.at(end).fails != deciding.fails:
                return f"At the {end} end of that assumption, {it} is {show(sway.at(end).value)}."
        there = verdict.grader.bound(deciding, turning_end(deciding))
        return f"With every assumption at its {'best' if deciding.fails else 'worst'}, {it} is {show(there.value)}."
    part = _estimated(verdict) if deciding.basis == "firm" else ""
    if not part:
        return ""
    cautious, hopeful = verdict.grader.range_of(deciding)
    return (
        f"The capacity of {part} is assumed, not measured: the figure is {show(cautious)} at the cautious end, and "
        f"{show(hopeful)} at the hopeful."
    )


def what_to_supply(verdict: Verdict) -> str:
    """Where the basis isn't firm: the one thing to fetch next."""
    if verdict.basis == "firm":
        return ""
    first = _TO_SUPPLY.get(verdict.deciding.unknown or "", "")
    gauge = verdict.examiner.gauge(verdict.deciding)
    if verdict.deciding.unknown in ("unshocked", "no-notional") and gauge and gauge.case.move:
        first = what_shocks_need(verdict.fund, gauge.case.move)
    if not verdict.doubts:
        return first or _only_together(verdict)
    turns_on = verdict.deciding.unknown or _relied_on(verdict)[0].doubt.code
    for sway in verdict.doubts[1:]:
        if sway.doubt.code == turns_on:
            first = f"To know {sway.doubt.name}, give {sway.supply}."
    widest = verdict.doubts[0]
    return f"{first} The widest {'other ' if first else ''}doubt is {widest.doubt.name}: give {widest.supply}.".strip()


def _only_together(verdict: Verdict) -> str:
    """Where no doubt moves the deciding figure alone: those that do together."""
    doubts = verdict.grader.needed_to_turn(verdict.deciding)
    if not doubts:
        return ""
    names = "; and ".join(doubt.name for doubt in doubts)
    return f"That takes doubts together: {names}. To settle the first, give {doubts[0].supply_for(verdict.fund)}."


def unknown_phrase(check: Check, verdict: Verdict) -> str:
    """Why a check's status can't be known."""
    gauge = verdict.examiner.gauge(check)
    if check.unknown == "unreconciled":
        return _UNRECONCILED
    if check.unknown == "unshocked" and gauge:
        return _unshocked_phrase(gauge.case)
    if check.unknown == "no-notional" and gauge:
        contracts = listing(gauge.case.fund.entries.id[gauge.case.of_unknown_size].tolist(), most=3)
        return f"the shocks can't move {contracts}, whose size no file gives"
    for doubt in known_doubts():
        if doubt.code == check.unknown:
            return doubt.taken(verdict.fund, turning_end(check))
    return "some positions lack the data that their cost needs"


def _unshocked_phrase(case: Case) -> str:
    """What a scenario's shocks could not move."""
    what = f"{percent(case.unshocked_weight)} of net assets"
    if case.unshocked_weight > 1:
        what = f"exposure of {ratio(case.unshocked_weight)} times net assets"
    return f"the shocks of {case.scenario.name} could not be applied to {what}"


def blind_spot(verdict: Verdict) -> str:
    """A sentence, if a figure that rests on this verdict can't be relied on, whatever its status."""
    causes = [_UNRECONCILED] if verdict.fund.reconciled is False else []
    causes += [_unshocked_phrase(case) for case in verdict.cases if not at_least(MOST_UNSHOCKED, case.unshocked_weight)]
    if verdict.rests_on_sales and any(not at_least(_NOTABLE, case.no_data_weight) for case in verdict.cases):
        causes.append(NO_DATA.taken(verdict.fund, "hopeful"))
    return f"That is not known for sure: {causes[0]}." if causes else ""


def not_covered(verdict: Verdict) -> list[str]:
    """Sentences on what a pass leaves out: the fund's own scenarios, limits that weren't checked, and shortfalls."""
    left_out = []
    if verdict.own_breaches:
        worst = min(verdict.own_breaches, key=lambda check: check.room)
        left_out.append(f"But it fails its own rulebook: under {worst.scenario}, {standing_phrase(worst)}.")
    skipped = verdict.rulebook.not_run
    if skipped:
        names = listing(list(dict.fromkeys(str(limit.scenario) for limit in skipped)))
        left_out.append(f"Not checked: {count(len(skipped), 'limit')} under {names}, which was not run.")
    for regime in regimes_of(verdict.fund.terms):
        lacking = regime.lacking(verdict.fund.terms)
        if lacking:
            left_out.append(f"Not checked: {regime.title}, which needs the fund's `{lacking}`.")
    for trial in verdict.trials:
        is_limited = any(check.on.is_coverage and check.breach is not None for check in trial.checks)
        if trial.gauge and not is_limited and not at_least(trial.gauge.coverage.rcr, 1):
            shown = ratio(trial.gauge.coverage.rcr)
            left_out.append(f"Coverage under {trial.scenario.name} is only {shown}, but no limit is set on it.")
    return left_out


def _pays_at_once(verdict: Verdict) -> str:
    """A sentence, if coverage fails only on the day to which a blank in the dealing terms brings the horizon."""
    deciding, dealing = verdict.deciding, verdict.fund.terms.timing
    if dealing is None or "settlement_days" in dealing.model_fields_set:
        return ""
    if not (deciding.fails and deciding.on.is_coverage) or deciding.horizon != contractual_horizon(verdict.fund):
        return ""
    if verdict.examiner.measure(deciding._replace(horizon=deciding.horizon + _USUAL_PAYOUT)).fails:
        return ""
    return (
        f"Its `dealing` has no `settlement_days`, so investors are taken to be paid on day {deciding.horizon:,}: "
        f"{_USUAL_PAYOUT} days more would be enough."
    )


def _has_same_footing(check: Check, deciding: Check) -> bool:
    """Whether the deciding check's reason is true of another. What turns one check may not turn the next."""
    return check is deciding or check.basis == deciding.basis == "firm" or check.unknown == deciding.unknown is not None


def _relied_on(verdict: Verdict) -> tuple[Sway, End]:
    """The doubt, and its end, that does most to turn the deciding check."""
    deciding = verdict.deciding
    towards = -1 if deciding.fails else 1
    tried = [(sway, end) for sway in verdict.doubts for end in ENDS]
    return max(tried, key=lambda pair: towards * deciding.on.harm(pair[0].at(pair[1]).value))


def _fails_anyway(verdict: Verdict, sway: Sway, end: End) -> bool:
    """Whether the deciding scenario has a breach that stands at that end of the doubt."""
    for check in verdict.breaches:
        if check.scenario == verdict.deciding.scenario:
            there = [other.at(end) for other in verdict.grader.sways(check) if other.doubt is sway.doubt]
            if not there or there[0].fails:
                return True
    return False


def _estimated(verdict: Verdict) -> str:
    """The part of the fund with an assumed capacity, if that is much, and the deciding figure moves with it."""
    gauge = verdict.examiner.gauge(verdict.deciding)
    if gauge is None or verdict.deciding.fault or gauge.case.assumed_weight <= _NOTABLE:
        return ""
    cautious, hopeful = verdict.grader.range_of(verdict.deciding)
    return part_assumed(gauge.case) if cautious != hopeful else ""


def _others(verdict: Verdict) -> str:
    """The other checks at the fund's status. Where it is wiped out every limit fails, and only the cause is told."""
    if verdict.status not in ("warn", "breach"):
        return ""
    places: dict[str, dict[str, None]] = {}
    for check in verdict.checks:
        is_consequence = check.wiped_out and check.on is not SOLVENCY
        if check is not verdict.deciding and check.status == verdict.status and not is_consequence:
            places.setdefault(check.on.name, {})[check.scenario] = None
    names = "; ".join(f"{name} under {listing(list(where), most=3)}" for name, where in places.items())
    opening = "Also in breach" if verdict.status == "breach" else "At a warning level"
    return f"{opening}: {names}." if names else ""
