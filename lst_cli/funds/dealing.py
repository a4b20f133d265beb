"""A fund's dealing terms and tools, as the engine's one gate and one swing."""

import math

from lst_cli.engine.tools.gates import Gate
from lst_cli.engine.tools.pricing import Swing
from lst_cli.models.fund import FundFile, Tools
from lst_cli.models.position import DEALING_INTERVALS


def dealing_interval(terms: FundFile) -> int:
    """Trading days from one dealing day to the next."""
    return DEALING_INTERVALS[terms.dealing.frequency] if terms.dealing else 1


def gate_of(tools: Tools, interval: int) -> Gate:
    """The gate and the suspension that the settings describe."""
    return Gate(
        limit=math.inf if tools.gate is None else tools.gate,
        in_order=tools.priority == "fifo",
        carries=tools.unfilled == "carry",
        on_current=tools.base == "current",
        suspended=tools.suspend,
        interval=interval,
    )


def swing_of(tools: Tools) -> Swing:
    """The swing that the settings describe, whether or not it is switched on."""
    return Swing(tools.threshold, tools.max_factor)
