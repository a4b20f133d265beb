"""The reverse stress test of a case: the redemption and the volume at which it breaks."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from lst_cli.engine.measures.reverse import Threshold, VolumeTest, volume_for_dues, volume_for_later_days
from lst_cli.engine.policies import Policy
from lst_cli.funds.stress.case import Case

FRONTIER_STEPS = 10


@dataclass(frozen=True)
class ReverseTest:
    """A missed payment breaks the fund too. Every day is held to the horizon's outflow, and to the later days."""

    case: Case
    _redemptions: dict[tuple[Policy, int, float], Threshold] = field(default_factory=dict)
    _volumes: dict[tuple[Policy, float], VolumeTest] = field(default_factory=dict)

    @cached_property
    def volume_for_dues(self) -> float:
        """The least multiplier on volume at which no payment is missed, by the fund or by a master."""
        case = self.case
        masters = [master for master in case.obligations.masters if master.dues]
        alone = (volume_for_dues(master.alone(case.portfolio), master.in_full, master.all_lines) for master in masters)
        return max([volume_for_dues(case.portfolio, case.dues, case.credit_line), *alone])

    def redemption(self, policy: Policy, day: int, minimum: float) -> Threshold:
        """The largest redemption up to which every one has at least the minimum coverage by a day."""
        key = policy, day, minimum
        if key not in self._redemptions:
            self._redemptions[key] = self.case.breaking_redemption(*key)
        return self._redemptions[key]

    def volume(self, policy: Policy, day: int, minimum: float) -> Threshold:
        """The least multiplier on volume at which the case's own redemption has it."""
        key = policy, minimum
        if key not in self._volumes:
            case = self.case
            floor = self.volume_for_dues
            if case.later_days is not None:
                floor = max(floor, volume_for_later_days(case.later_days, minimum))
            self._volumes[key] = VolumeTest(case.portfolio, policy, case.outflow, minimum, case.horizon, floor)
        return self._volumes[key].on(day)

    def frontier(self, minimum: float) -> list[tuple[float, Threshold]]:
        """The breaking redemption at the horizon, at multipliers from 0.1 to 1."""
        multipliers = [step / FRONTIER_STEPS for step in range(1, FRONTIER_STEPS + 1)]
        thinner = (replace(self.case, portfolio=self.case.portfolio.with_volume(volume)) for volume in multipliers)
        return [(volume, case.breaking_redemption(minimum=minimum)) for volume, case in zip(multipliers, thinner)]
