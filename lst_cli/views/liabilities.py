"""A fund's past flows and its investors, as people are shown them."""

import numpy as np

from lst_cli.core.arrays import largest
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Provenance
from lst_cli.engine.statistics.flows import tails_by_horizon
from lst_cli.funds.liabilities import Concentration, FlowHistory, Register
from lst_cli.models.columns import factorize
from lst_cli.result import Table, Unit

TAIL_UNITS = {"day": Unit.DAYS, "var": Unit.SHARE, "cvar": Unit.SHARE, "worst": Unit.SHARE, "observations": Unit.COUNT}
_HORIZONS = (1, 2, 5, 10, 20, 60)


def tails_table(history: FlowHistory, horizon: int, confidence: float) -> Table:
    """The tail of net redemptions over this horizon and the usual ones, where the history is long enough."""
    tails = tails_by_horizon(history.units, sorted({*_HORIZONS, horizon}), confidence)
    rows = [(day, *tail) for day, tail in tails.items()]
    return Table.of("horizons", f"Net redemptions by horizon, at {percent(confidence)}", TAIL_UNITS, rows)


def history_caveats(history: FlowHistory, horizon: int, confidence: float) -> Provenance:
    """What a tail that is drawn from this history rests on."""
    note = "Windows overlap, and subscriptions are netted against redemptions."
    return Provenance.of(history.doubts(horizon, confidence), history.provenance, note)


def investors_table(register: Register) -> Table:
    """Each investor's share of the fund, the largest first."""
    weights = register.holdings / register.holdings.sum()
    rows = [(register.investors[row], weights[row]) for row in largest(weights, weights.size).tolist()]
    return Table.of("investors", "The largest investors", {"investor": Unit.TEXT, "weight": Unit.SHARE}, rows)


def types_table(register: Register) -> Table:
    """The share of each type of investor; empty if the register has no types."""
    kind, names = factorize(register.types.tolist())
    rows = zip(names, np.bincount(kind, register.values) / register.holdings.sum()) if any(names) else ()
    return Table.of("types", "By investor type", {"type": Unit.TEXT, "weight": Unit.SHARE}, rows)


def register_finding(top: Concentration) -> str:
    """What the largest investors hold."""
    answer = (
        f"Of {count(top.investors, 'investor')}, the largest holds {percent(top.top_1)} of the fund, the largest "
        f"five {percent(top.top_5)}, and the largest ten {percent(top.top_10)}."
    )
    if percent(top.top_1_direct) != percent(top.top_1):
        answer += (
            f" A nominee or a platform is many investors: without them, the largest holds {percent(top.top_1_direct)}."
        )
    return answer
