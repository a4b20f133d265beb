"""What opens a page on a verdict: the box, the cause in money, and the doubt that matters most."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import clause, listing, money, sentences
from lst_cli.funds.stress.case import Case
from lst_cli.limits.checks import Check
from lst_cli.limits.gauge import Gauge
from lst_cli.limits.judge import Trial, Verdict
from lst_cli.limits.metrics import MISSED_PAYMENTS
from lst_cli.limits.payment_caveats import missed_warning
from lst_cli.limits.wording import evidence, not_covered, other_end
from lst_cli.result import Banner

_SLIGHT = 0.05  # of a figure. A doubt that moves it by less is left to the annex
_OF_NET_ASSETS = ("illiquid_share", "no_data_weight", "assumed_weight", "sec_illiquid", "sec_highly_liquid")


class CoverageSum(NamedTuple):
    """Coverage in money, by the day that binds. A fund with liabilities repays their share along with a redemption."""

    day: int
    repaid: float  # those liabilities
    owed: float
    raised: float
    unmet: float

    @classmethod
    def of(cls, gauge: Gauge) -> "CoverageSum":
        """The amounts whose ratio is a gauge's coverage."""
        case, coverage = gauge.case, gauge.coverage
        day = coverage.binding_day
        sold_for_leavers = case.leaving / case.at_horizon(day).portfolio.pass_through
        owed = sold_for_leavers + case.dues.by(day)
        raised = coverage.rcr * owed if owed else float(coverage.raised.sum())
        return cls(day, sold_for_leavers - case.leaving, owed, raised, max(1 - coverage.rcr, 0.0) * owed)


def cannot_pay(trial: Trial) -> bool:
    """Whether someone is left unpaid under a scenario, be that within the fund's limits or not."""
    return trial.gauge is None or trial.gauge.case.missed_payments > 0 or not at_least(trial.gauge.coverage.rcr, 1)


def verdict_box(verdict: Verdict, further: Mapping[str, object] | None = None) -> Banner:
    """The box of a page. Only a firm pass with nothing against it is green.

    `further` has the page's own reservations, each with whether it holds.
    """
    has_limits = any(check.stated for check in verdict.checks)
    if verdict.status == "breach":
        doubt = {"firm": "", "assumed": ", on an assumption", "unknown": ", on incomplete data"}[verdict.basis]
        fails = "The fund is in breach of its limits" if has_limits else "The fund fails the stress test"
        return Banner(fails + doubt, "breach", in_terminal=False)
    if verdict.status == "unproven":
        return Banner("The fund is not proven to pass", "unproven", in_terminal=False)
    passes = "The fund is within its limits" if has_limits else "The fund passes"
    unpaid = listing([trial.scenario.name for trial in verdict.trials if cannot_pay(trial)], most=3)
    reservations = {
        "but fails its own rulebook": verdict.own_breaches,
        f"but can't pay in time under {unpaid}": unpaid,
        "but only on an assumption": verdict.basis != "firm",
        "with a warning": verdict.status == "warn",
        **(further or {}),
    }
    if not_covered(verdict):
        reservations["but not everything was checked"] = True
    for reservation, holds in reservations.items():
        if holds:
            return Banner(f"{passes}, {reservation}", "warn", in_terminal=False)
    return Banner(passes, "ok", in_terminal=False)


def missed_in_money(case: Case) -> str:
    """A sentence, if a payment is missed."""
    missed = missed_warning(case)
    return missed.opens if missed else ""


def coverage_in_money(gauge: Gauge) -> str:
    """Such as "By day 5, the fund raises USD 18.4 m and owes USD 20.0 m, so it is USD 1.6 m short."."""
    amounts, currency = CoverageSum.of(gauge), gauge.case.fund.currency
    if not amounts.owed:
        return "The redemption is all paid in kind."
    raised, owed = money(amounts.raised, currency), money(amounts.owed, currency)
    short = f", so it is {money(amounts.unmet, currency)} short" if amounts.unmet else ""
    return f"By day {amounts.day:,}, the fund raises {raised} and owes {owed}{short}."


def in_money(check: Check, verdict: Verdict) -> str:
    """A sentence on the money behind a check's figure, if there is any."""
    gauge, currency = verdict.examiner.gauge(check), verdict.fund.currency
    if gauge is None:
        left = verdict.trial(check.scenario).every_check[0].value
        return f"It loses {money(verdict.fund.net_assets - left, currency)}."
    if check.on is MISSED_PAYMENTS:
        return missed_in_money(gauge.case)
    if check.on.is_coverage or check.metric == "time_to_liquidity":
        return coverage_in_money(gauge)
    base = gauge.case.portfolio.net_assets if check.metric in _OF_NET_ASSETS else math.nan
    if check.metric == "cost" and not check.fault:
        base = float(gauge.case.sale().attainable.sum())
    amount = check.value * base
    return f"That comes to {money(amount, currency)}." if amount > 0 else ""


def cause(verdict: Verdict) -> str:
    """The deciding figure against its limit, and the money behind it."""
    check = verdict.deciding
    amounts = in_money(check, verdict)
    if check.on is MISSED_PAYMENTS and check.fails and not (check.limit or check.wiped_out):
        is_alone = all(breach.scenario == check.scenario for breach in verdict.breaches)
        blamed = check.bottleneck_label and f"{check.bottleneck_label} weighs on it most."
        return sentences(amounts if is_alone else f"Under {check.scenario}, {clause(amounts)}", blamed)
    return sentences(evidence(verdict), amounts)


def main_doubt(verdict: Verdict) -> str:
    """The doubt that moves the deciding figure most, and how far. Nothing, if a firm figure hardly moves."""
    deciding = verdict.deciding
    figure = f"{deciding.on.name} under {deciding.scenario}"
    if ends := other_end(verdict):
        return f"For {figure}, {clause(ends)}"
    if not verdict.doubts:
        return ""
    widest = verdict.doubts[0]
    cautious, hopeful = widest.cautious.value, widest.hopeful.value
    show = deciding.on.show
    if show(cautious) == show(hopeful) or math.isclose(cautious, hopeful, rel_tol=_SLIGHT):
        return ""
    return (
        f"The widest doubt is {widest.doubt.name}: {figure} is {show(cautious)} at its cautious end, and "
        f"{show(hopeful)} at its hopeful end."
    )
