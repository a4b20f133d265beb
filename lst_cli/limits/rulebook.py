"""What a fund is held to: scenarios, limits, and the terms of the stress."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from lst_cli.engine.policies import Policy
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import FUNDS_OWN_COSTS, Case, CostTerms, stress
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.limits import Limit

# `given`: by the rulebook. `default`: for want of any stated limit. `always`: whatever the limits.
Owner = Literal["given", "fund", "default", "always"]

DEFAULT_LIMITS = (
    Limit.model_construct(metric="rcr", breach=1.0),
    Limit.model_construct(metric="missed_payments", breach=0.0),
)


class OwnedLimit(NamedTuple):
    """A limit, and who set it."""

    owner: Owner
    limit: Limit


@dataclass(frozen=True)
class StressTerms:
    """What replaces each scenario's own terms, and the fund's. A limit's own policy and horizon beat these."""

    redemption: float | str | dict[str, float] | None = None
    horizon: int | None = None
    policy: Policy | None = None
    skip_least_liquid: float | None = None
    volume_multiplier: float | None = None
    cost_terms: CostTerms = FUNDS_OWN_COSTS

    def case(self, fund: Fund, scenario: Scenario) -> Case:
        """The fund under a scenario, on these terms."""
        return stress(
            fund,
            scenario,
            redemption=self.redemption,
            horizon=self.horizon,
            policy=self.policy,
            skip_least_liquid=self.skip_least_liquid,
            volume_multiplier=self.volume_multiplier,
            cost_terms=self.cost_terms,
        )


@dataclass(frozen=True)
class Rulebook:
    """The scenarios to run, and the limits that add to a fund's own.

    `aliases` gives a scenario's name for each other way, in lower case, in which a limit may refer to it. With
    `defaults`, a fund to which no stated limit applies is held to `DEFAULT_LIMITS`.
    """

    scenarios: Sequence[Scenario]
    limits: Sequence[Limit] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    terms: StressTerms = StressTerms()
    defaults: bool = False

    def applies(self, limit: Limit, scenario: Scenario) -> bool:
        """Whether a limit holds under a scenario. One that names none holds under all."""
        if not limit.scenario:
            return True
        named = limit.scenario.casefold()
        return named == scenario.name.casefold() or self.aliases.get(named) == scenario.name

    def is_run(self, limit: Limit) -> bool:
        """Whether a limit holds under any of the scenarios."""
        return any(self.applies(limit, scenario) for scenario in self.scenarios)

    def limits_of(self, fund: Fund) -> list[OwnedLimit]:
        """Every limit on a fund: those given, then its own."""
        stated = [OwnedLimit("given", one) for one in self.limits]
        stated += [OwnedLimit("fund", one) for one in fund.terms.limits]
        if self.defaults and not any(self.is_run(one.limit) for one in stated):
            return stated + [OwnedLimit("default", one) for one in DEFAULT_LIMITS]
        return stated

    def not_run(self, fund: Fund) -> list[Limit]:
        """The limits on a fund that name a scenario which is not run."""
        return [one.limit for one in self.limits_of(fund) if not self.is_run(one.limit)]
