"""The EU's rule on liquidity management tools, as people are shown it."""

from lst_cli.core.formatting import count, listing
from lst_cli.funds.figures.eu_tools import ToolChoice


def eu_tools_finding(choice: ToolChoice, under_the_rule: bool = True) -> str:
    """How many tools the fund's file has, how many the EU asks for, and which of its settings don't count."""
    chosen, left_out = choice.chosen, choice.not_counted
    has = f"{count(len(chosen), 'tool')} ({listing(chosen, most=len(chosen))})" if chosen else "no tools"
    rule = f", and the EU has required {choice.needed} since 16 April 2026" if under_the_rule else ""
    others = f" Not counted: {'; '.join(left_out)}." if left_out else ""
    return f"The fund's file has {has}{rule}.{others}"
