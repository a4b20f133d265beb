"""The tables of Roncalli (2021), figure by figure."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import yaml

import lst_cli
from lst_cli.core.bundled import EXAMPLE_FUND
from lst_cli.engine.policies import Policy
from validation import paper_tables as paper
from validation.evidence import Error, Evidence, table

_PERCENT, _BASIS_POINTS, _MILLIONS = 100, 10_000, 1e-6


class Pair(NamedTuple):
    """A printed figure, and lst's in the same unit."""

    printed: float
    ours: float
    decimals: int

    @property
    def differs(self) -> bool:
        """Whether they are over half a unit of the last printed digit apart."""
        return not abs(self.ours - self.printed) <= 0.5001 * 10.0**-self.decimals


def _coverage(policy: Policy, printed: Sequence[Sequence[float]]) -> Iterator[Pair]:
    days = lst_cli.rcr(EXAMPLE_FUND, policy=policy, horizon=len(printed)).tables["coverage"]
    for (ratio, assets, coverage, shortfall), day in zip(printed, days, strict=True):
        yield Pair(ratio, _PERCENT * day["liquidation_ratio"], 2)
        yield Pair(assets, _MILLIONS * day["liquid_assets"], 3)
        yield Pair(coverage, _PERCENT * day["rcr"], 2)
        yield Pair(shortfall, _PERCENT * day["shortfall"], 2)


def _optimal_pro_rata(_: Path) -> Iterator[Pair]:
    for _slice, days in paper.OPTIMAL_PRO_RATA.values():
        yield from _coverage("optimal-pro-rata", days)


def _hqla(scratch: Path) -> Iterator[Pair]:
    funds = [(shares, billions) for shares in (100, 25) for billions in (1, 5, 7, 10)]
    for column, (shares, billions) in enumerate(funds):
        fund = scratch / f"equal-weights-{column}.csv"
        rows = [f"S{number},equity,{billions * 1e9 / shares}\n" for number in range(shares)]
        fund.write_text("id,asset_class,market_value\n" + "".join(rows))
        for horizon, printed in zip((1, 5, 10, 20, 60), paper.HQLA):
            result = lst_cli.hqla(fund, matrix="risk-sensitive", redemption=0.4, horizon=horizon)
            yield Pair(printed[column], result.summary["rcr"], 2)


def _costs(scratch: Path) -> Iterator[Pair]:
    for number, (quantities, costs, shortfall) in enumerate(paper.FIVE_PORTFOLIOS):
        sale = scratch / f"sale-{number}.csv"
        sale.write_text("id,quantity\n" + "".join(f"A{asset},{units}\n" for asset, units in enumerate(quantities, 1)))
        summary = lst_cli.cost(EXAMPLE_FUND, sell=sale).summary
        for printed, key in zip(costs, ("tracking_risk", "cost", "spread_cost", "impact_cost")):
            yield Pair(printed, _BASIS_POINTS * summary[key], 1)
        yield Pair(shortfall, _PERCENT * summary["liquidation_shortfall"], 1)


def _reverse_stress(scratch: Path) -> Iterator[Pair]:
    terms = yaml.safe_load(EXAMPLE_FUND.read_text(encoding="utf-8"))
    for position, sellable in zip(terms["positions"], (0.2, 0.3, 0, 0.15, 0, 0, 0)):
        position["sellable"] = sellable
    fund = scratch / "stressed.yaml"
    fund.write_text(yaml.safe_dump(terms))
    rows = lst_cli.reverse_stress(fund, policy="waterfall", rcr_min=[0.25, 0.5, 0.75, 1]).tables["liability"]
    printed = [cell for amounts, rates in paper.LIABILITY_REVERSE for cell in zip(amounts, rates)]
    for (amount, rate), row in zip(printed, rows, strict=True):
        yield Pair(amount, _MILLIONS * row["amount"], 1)
        yield Pair(rate, _PERCENT * row["redemption"], 1)


_TABLES: dict[str, Callable[[Path], Iterator[Pair]]] = {
    "coverage, pro rata": lambda _: _coverage("pro-rata", paper.PRO_RATA),
    "coverage, optimal pro rata": _optimal_pro_rata,
    "coverage, waterfall": lambda _: _coverage("waterfall", paper.WATERFALL),
    "coverage by HQLA": _hqla,
    "costs and tracking risk of five sales": _costs,
    "the reverse stress test": _reverse_stress,
}


def measure(_: Path) -> Evidence:
    """The paper's fund is bundled, so this needs no files."""
    with TemporaryDirectory() as scratch:
        tables = {title: list(pairs_of(Path(scratch))) for title, pairs_of in _TABLES.items()}
    rows = [(title, len(pairs), sum(pair.differs for pair in pairs)) for title, pairs in tables.items()]
    figures, misses = sum(row[1] for row in rows), sum(row[2] for row in rows)
    return Evidence(
        [table(("The paper's table", "Figures", "That differ"), rows)],
        [Error("figures that differ in a printed digit", misses, 0)],
        f"Of {figures} figures in the paper's main tables, {figures - misses} come out to the last printed digit, once "
        "a misprint is corrected.",
    )
