"""The liquidity management tools in a fund's file, counted as the EU counts them.

Article 16 of the AIFMD asks for two, or one in a money-market fund; suspensions and side pockets don't count, nor does
routine dealing in kind (Regulation 2026/466, Article 8(2)). That a setting has to be able to act is a rule of ours.
"""

from typing import NamedTuple

from lst_cli.models.fund import FundFile, Tools

WIDEST_GATE = 0.5  # a gate of this much of the fund, or more, never closes in time


class ToolChoice(NamedTuple):
    """The tools in a fund's file that count towards the rule, by what they do, and the settings that don't."""

    on_quantity: list[str]
    against_dilution: list[str]
    not_counted: list[str]
    needed: int

    @property
    def chosen(self) -> list[str]:
        """All that count."""
        return [*self.on_quantity, *self.against_dilution]

    @property
    def meets_rule(self) -> bool:
        """Whether there are enough. The rule asks more than a count, so no sentence says that it is met."""
        return len(self.chosen) >= self.needed


def gate_works(gate: float | None) -> bool:
    """Whether a gate both lets something through and could close."""
    return gate is not None and 0 < gate < WIDEST_GATE


def threshold_works(threshold: float, gate: float | None) -> bool:
    """Whether a flow that gets through the gate could be over a swing's threshold."""
    return gate is None or threshold < gate


def tool_choice(terms: FundFile, needed: int) -> ToolChoice:
    """Read the choice from the fund's `tools`. Its ordinary `dealing` terms are no tools."""
    tools = terms.tools or Tools()
    is_reached, is_shut = threshold_works(tools.threshold, tools.gate), tools.max_factor == 0
    on_quantity = {"a gate": gate_works(tools.gate), "longer notice": tools.notice > 0}
    against_dilution = {
        "swing pricing": tools.swing and is_reached and not is_shut,
        "a levy": tools.levy,
        "a redemption fee": tools.fee > 0,
    }
    not_counted = {
        "a gate of 0, which is a suspension": tools.gate == 0,
        f"a gate of {WIDEST_GATE:.0%} or more": bool(tools.gate) and not gate_works(tools.gate),
        "a swing whose threshold is at or over the gate": tools.swing and not is_reached,
        "a swing that is capped at 0": tools.swing and is_reached and is_shut,
        "routine dealing in kind": bool(terms.dealing and terms.dealing.in_kind),
    }
    return ToolChoice(_named(on_quantity), _named(against_dilution), _named(not_counted), needed)


def _named(holds: dict[str, bool]) -> list[str]:
    return [name for name, is_so in holds.items() if is_so]
