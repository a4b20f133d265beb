"""Whether a fund has chosen the liquidity management tools that the EU asks for.

Article 16 of the AIFMD asks for two, or one in a money-market fund; suspensions and side pockets don't count. ESMA
suggests one that limits the quantity redeemed and one against dilution (second-hand).
"""

from typing import NamedTuple

from lst_cli.models.fund import FundFile, Tools


class ToolChoice(NamedTuple):
    """The tools in a fund's file that count towards the rule, by what they do."""

    on_quantity: list[str]
    against_dilution: list[str]
    others: list[str]
    needed: int

    @property
    def chosen(self) -> list[str]:
        """All of them."""
        return [*self.on_quantity, *self.against_dilution, *self.others]

    @property
    def meets_rule(self) -> bool:
        """Whether there are enough."""
        return len(self.chosen) >= self.needed


def tool_choice(terms: FundFile, money_market: bool) -> ToolChoice:
    """Read the choice from the fund's `tools` and `dealing`. Its ordinary notice period is not a tool."""
    tools = terms.tools or Tools()
    on_quantity = {"a gate": tools.gate is not None, "longer notice": tools.notice > 0}
    against_dilution = {"swing pricing": tools.swing, "a levy": tools.levy, "a redemption fee": tools.fee > 0}
    return ToolChoice(
        [name for name, chosen in on_quantity.items() if chosen],
        [name for name, chosen in against_dilution.items() if chosen],
        ["redemption in kind"] if terms.dealing and terms.dealing.in_kind else [],
        1 if money_market else 2,
    )
