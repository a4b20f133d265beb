"""The options that the commands on dealing share, and the check on requests."""

import math
from collections.abc import Sequence
from typing import Annotated

from lst_cli.commands.shared.options import OneOrSeveral
from lst_cli.commands.shared.signature import Option
from lst_cli.core.arrays import MAX_DAYS, at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import percent
from lst_cli.engine.tools.gates import Gate
from lst_cli.models.fund import GateBase, Unfilled
from lst_cli.models.scalars import Days, Share

GateOption = Annotated[
    Share | None,
    Option("The most that is paid for one dealing day, as a share of net assets. Default: the fund's.", "RATE"),
]
UnfilledOption = Annotated[Unfilled | None, Option("carry (the default) or cancel what the gate refuses.", "RULE")]
BaseOption = Annotated[
    GateBase | None, Option("The gate is a share of initial (the default) or current net assets.", "BASE")
]
SuspendOption = Annotated[Days | None, Option("Days at the start on which nothing is paid.", "DAYS")]
RequestOption = Annotated[
    OneOrSeveral,
    Option("One dealing day's requests, as a share of the fund at the start.", "RATE", each=Share),
]
ThresholdOption = Annotated[
    Share | None, Option("The net flow from which the price swings. Default: the fund's, else 0.", "RATE")
]
MaxFactorOption = Annotated[Share | None, Option("A cap on the swing factor. Default: the fund's.", "RATE")]


def check_requests(amounts: Sequence[float], may_repeat: bool = False) -> None:
    """Refuse flows that can't be. Where requests are cancelled, the same units may ask again."""
    if not any(amounts):
        raise InputError("no redemption was requested", hint="Give --request 5%, once for each dealing day.")
    if len(amounts) > MAX_DAYS:
        raise InputError(f"there are more requests than the limit of {MAX_DAYS:,}", hint="Add up each day's.")
    if not may_repeat and not at_least(1, math.fsum(amounts)):
        raise InputError(
            f"the requests add up to {percent(math.fsum(amounts))}: more units than exist", field="--request"
        )


def gate_phrase(gate: Gate) -> str:
    """Such as "5% a day"."""
    return f"{percent(gate.limit)} a {'day' if gate.interval == 1 else 'dealing day'}"


def interval_note(gate: Gate) -> str | None:
    """A note for a fund that deals less often than daily."""
    if gate.interval == 1:
        return None
    return (
        f"The fund deals every {gate.interval} trading days, first on day {gate.interval}. The gate, and each "
        "request, is one dealing day's."
    )
