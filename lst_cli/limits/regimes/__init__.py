"""Regulatory regimes. Each module here lists its own in `REGIMES`, and needs to be named nowhere else."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from lst_cli.core.bundled import modules_of
from lst_cli.core.provenance import Part
from lst_cli.funds.fund import Fund
from lst_cli.limits.gauge import Metric
from lst_cli.models.fund import FundFile
from lst_cli.models.limits import Limit
from lst_cli.result import Chart, Figure, Table, View

NOT_A_FILING = "This supports a filing and is not one."


@dataclass(frozen=True, kw_only=True)
class RegimeSection:
    """What a regime shows of a fund besides its limits: the answer of `buckets`, and a section of the report."""

    title: str
    finding: str
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    exhibits: Sequence[View | Chart] = ()
    parameters: Mapping[str, Any] = field(default_factory=dict)
    provenance: Part = None
    appendix: bool = True  # whether a report has it in the annex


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
    section: Callable[..., RegimeSection] | None = None  # of a `Case`, with any options as keywords
    options: Sequence[str] = ()  # those of `buckets` that are for it
    table_prefix: str = ""  # for the names of its tables in a report, where they could be taken for others
    tools_needed: int = 0  # how many liquidity management tools the EU asks of a fund under it


@cache
def known_regimes() -> dict[str, Regime]:
    """Every regime, by its key."""
    return {regime.key: regime for module in modules_of(__name__) for regime in module.REGIMES}


def regimes_of(terms: FundFile) -> list[Regime]:
    """Those that a fund names, in its order, and then those that follow from its terms."""
    named = [known_regimes()[key] for key in dict.fromkeys(terms.regimes)]
    return named + [regime for regime in known_regimes().values() if regime.applies and regime.applies(terms)]


def tools_needed(terms: FundFile) -> int:
    """How many tools a fund's regimes ask for; 0 if none does. The fewest count: that rule is the exception."""
    return min((regime.tools_needed for regime in regimes_of(terms) if regime.tools_needed), default=0)
