"""Regulatory regimes. Each module here lists its own in `REGIMES`, and needs to be named nowhere else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from lst_cli.core.bundled import modules_of
from lst_cli.core.provenance import Part
from lst_cli.funds.fund import Fund
from lst_cli.limits.gauge import Metric
from lst_cli.models.fund import FundFile
from lst_cli.models.limits import Limit


@dataclass(frozen=True, kw_only=True)
class Regime:
    """A set of rules that a fund may name. Its limits are judged like any others."""

    key: str
    title: str
    metrics: Sequence[Metric] = ()  # those that it adds. Any fund may set limits on them
    limits: Callable[[FundFile], Sequence[Limit]] = lambda _: ()
    lacking: Callable[[FundFile], str | None] = lambda _: None  # a key without which its limits can't be tested
    applies: Callable[[FundFile], bool] | None = None  # for one that follows from a fund's terms, and is never named
    replaces_coverage: bool = False  # whether its limits take the place of "coverage has to reach 1"
    caveats: Callable[[Fund], Part] = lambda _: None  # what a verdict under it rests on


@cache
def known_regimes() -> dict[str, Regime]:
    """Every regime, by its key."""
    return {regime.key: regime for module in modules_of(__name__) for regime in module.REGIMES}


def regimes_of(terms: FundFile) -> list[Regime]:
    """Those that a fund names, in its order, and then those that follow from its terms."""
    named = [known_regimes()[key] for key in dict.fromkeys(terms.regimes)]
    return named + [regime for regime in known_regimes().values() if regime.applies and regime.applies(terms)]
