"""The remedies that are a line in the fund file: collateral, a credit line, longer notice, and a cap."""

from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np

from lst_cli.core.arrays import MAX_DAYS
from lst_cli.funds.dealing import dealing_interval
from lst_cli.funds.filters import matches
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.stressing import contractual_horizon
from lst_cli.limits.checks import Examiner
from lst_cli.limits.judge import Verdict
from lst_cli.limits.remedies.remedy import Remedy
from lst_cli.models.fund import CollateralRule, Dealing
from lst_cli.models.position import DEALING_INTERVALS
from lst_cli.result import Unit

# Regulation 2016/2251, Annex II: a class, its lowest rating, and the haircuts in percent up to 1 year, up to 5, and
# beyond. The row for other sovereigns is ours, and takes the highest haircut of that table.
_HAIRCUTS = (
    ("sovereign", "AA-", (0.5, 2, 4)),
    ("sovereign", "BBB-", (1, 3, 6)),
    ("sovereign", None, (15, 15, 15)),
    ("corporate", "AA-", (1, 4, 8)),
    ("corporate", "BBB-", (2, 6, 12)),
)
_YEARS = (1, 5, None)
_FOREIGN_HAIRCUT = 8
_MOST_NOTICE = 260  # trading days. To ask for over a year more is to close the fund
_LEAST_CAP = 0.001  # of net assets. Under it, the fund is as good as closed


class PostCollateral(Remedy):
    """The fund may post its sovereigns, and then its corporates of BBB- or better. The size is the calls so met."""

    key, unit = "collateral", Unit.MONEY

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.end = max((case.obligations.margin_call for case in verdict.cases), default=0.0)
        if not self.end:
            self.obstacle = "no margin is called"
        elif not self.rules:
            self.obstacle = "it has no bonds that qualify"

    @cached_property
    def rules(self) -> list[dict[str, Any]]:
        """What to add to `margin.collateral`: a rule for each haircut that some holding takes."""
        entries = self.fund.entries
        unclaimed = np.zeros(entries.size, bool)
        unclaimed[self.fund.accounts[-1].rows] = True
        unclaimed &= (entries.market_value > 0) & (entries.restricted != 1)
        rules = []
        for rule in self._every_rule():
            claimed = unclaimed & matches(entries, CollateralRule.model_validate(rule).where)
            if claimed.any():
                rules.append(rule)
                unclaimed &= ~claimed
        return rules

    def _every_rule(self) -> list[dict[str, Any]]:
        """A rule uses up its positions before the next is asked, so the narrower ones come first."""
        today = self.fund.start_date
        foreign = sorted(set(self.fund.entries.currency.tolist()) - {"", self.fund.currency})
        rules = []
        for asset_class, rating, haircuts in _HAIRCUTS:
            for years, haircut in zip(_YEARS, haircuts):
                where: dict[str, Any] = {"asset_class": asset_class}
                if rating:
                    where["rating"] = {"min": rating}
                if years and not (today and rating):
                    continue
                if years and today:
                    where["maturity"] = {"max": today + timedelta(days=365 * years)}
                if foreign:
                    rules.append({"where": where | {"currency": foreign}, "haircut": f"{haircut + _FOREIGN_HAIRCUT}%"})
                rules.append({"where": where, "haircut": f"{haircut}%"})
        return rules

    @cached_property
    def _posting(self) -> Fund:
        margin = self.fund.terms.margin
        collateral = [*(margin.collateral or ()), *map(CollateralRule.model_validate, self.rules)]
        return self.with_terms(margin=margin.model_copy(update={"collateral": collateral}))

    def changed(self, size: float) -> Fund:
        return replace(self._posting, most_posted=size)

    def as_written(self, size: float) -> Examiner:
        """A fund file says what may be posted, and not how much."""
        return self.verdict.examiner.of(self._posting)


class CreditLine(Remedy):
    """`tools.borrowing`, as a share of net assets. It includes any line that the fund has."""

    key, unit = "credit-line", Unit.SHARE

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.start = self.fund.tools.borrowing
        if not any(case.missed_payments for case in verdict.cases):
            self.obstacle = "no dated payment is missed"

    def changed(self, size: float) -> Fund:
        return self.with_terms(tools=self.fund.tools.under({"borrowing": size}))


class LongerNotice(Remedy):
    """Trading days that are added to the horizon. A horizon that a scenario or a limit states stays as it is."""

    key, unit = "notice", Unit.DAYS

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        asked = verdict.rulebook.terms.horizon
        self.horizon = asked or contractual_horizon(self.fund)
        self.end = min(_MOST_NOTICE, MAX_DAYS - self.horizon)
        failing = [trial.scenario for trial in verdict.trials if trial.status == "breach"]
        if not asked and all(scenario.terms.horizon for scenario in failing):
            self.obstacle = "the scenario sets the horizon"

    def dealing(self, size: float) -> dict[str, int]:
        """The keys of `dealing` that give the longer horizon."""
        timing = self.fund.terms.timing
        days = self.horizon + int(size) - 1
        settlement_days = min(timing.settlement_days if timing else self.horizon - 1, days)
        return {"notice_days": days - settlement_days, "settlement_days": settlement_days}

    def changed(self, size: float) -> Fund:
        return self.with_terms(dealing=(self.fund.terms.dealing or Dealing()).model_copy(update=self.dealing(size)))

    def examiner(self, size: float) -> Examiner:
        rulebook = self.verdict.rulebook
        if rulebook.terms.horizon:
            rulebook = replace(rulebook, terms=replace(rulebook.terms, horizon=self.horizon + int(size)))
        return Examiner(self.changed(size), rulebook)


class DealingCap(Remedy):
    """`dealing.cap`, for a fund that deals monthly or less often. It starts at the largest redemption, and falls."""

    key, unit = "cap", Unit.SHARE
    end = _LEAST_CAP

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.start = max([self.end, *(case.redemption for case in verdict.cases)])
        if dealing_interval(self.fund.terms) < DEALING_INTERVALS["monthly"]:
            self.obstacle = "it deals more often than monthly"

    def changed(self, size: float) -> Fund:
        return self.with_terms(dealing=(self.fund.terms.dealing or Dealing()).model_copy(update={"cap": size}))
