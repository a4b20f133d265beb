"""Moves in a fund's size or data that are too large to take on trust. The thresholds are ours."""

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import amount, percent
from lst_cli.limits.metrics import metric_of
from lst_cli.models.batch import MaxChange
from lst_cli.nightly.outcome import Size

JUMP_IN_NET_ASSETS = 0.25
JUMP_IN_POSITIONS = 0.30
FEWEST_POSITIONS_IN_A_JUMP = 5
JUMP_IN_WEIGHT = 0.10  # of net assets


def jumps(then: Size | None, now: Size | None) -> list[str]:
    """Each move that is a jump, in words. There are none if either night's size is not known."""
    if then is None or now is None:
        return []
    found = []
    if _exceeds(then.net_assets, now.net_assets, JUMP_IN_NET_ASSETS):
        found.append(_net_assets(then, now))
    if abs(now.positions - then.positions) >= FEWEST_POSITIONS_IN_A_JUMP and _exceeds(
        then.positions, now.positions, JUMP_IN_POSITIONS
    ):
        found.append(_positions(then, now))
    for name in ("no_data_weight", "assumed_weight"):
        before, after = getattr(then, name), getattr(now, name)
        if at_least(abs(after - before), JUMP_IN_WEIGHT):
            found.append(f"{metric_of(name).name} ({name}) went from {percent(before)} to {percent(after)}")
    return found


def beyond(most: MaxChange, then: Size, now: Size) -> list[str]:
    """Each move that is larger than a batch's `max_change` allows, in words."""
    found = []
    if most.net_assets is not None and _exceeds(then.net_assets, now.net_assets, most.net_assets):
        found.append(f"{_net_assets(then, now)}, over the limit of {percent(most.net_assets)}")
    if most.positions is not None and _exceeds(then.positions, now.positions, most.positions):
        found.append(f"{_positions(then, now)}, over the limit of {percent(most.positions)}")
    return found


def _exceeds(before: float, after: float, share: float) -> bool:
    return not (at_least(before * (1 + share), after) and at_least(after, before * (1 - share)))


def _net_assets(then: Size, now: Size) -> str:
    move = _move(then.net_assets, now.net_assets)
    return f"net assets {move}, from {amount(then.net_assets)} to {amount(now.net_assets)}"


def _positions(then: Size, now: Size) -> str:
    return (
        f"the count of positions {_move(then.positions, now.positions)}, from {then.positions:,} to {now.positions:,}"
    )


def _move(before: float, after: float) -> str:
    return f"{'rose' if after > before else 'fell'} by {percent(abs(after / before - 1))}"
