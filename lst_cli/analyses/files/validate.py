"""`lst validate`: what was read, and as what?"""

from typing import Unpack

import numpy as np

from lst_cli.analyses.shared.inputs import open_case
from lst_cli.analyses.shared.options import DataOptions, FundArgument
from lst_cli.analyses.shared.results import case_result
from lst_cli.analyses.shared.signature import command
from lst_cli.core.arrays import largest
from lst_cli.core.formatting import amount, count, percent
from lst_cli.funds.build.matching import MATCHED_ON
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import class_names, factorize
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View


@command
def validate(fund: FundArgument = None, **options: Unpack[DataOptions]) -> Result:
    """Check a fund's files: what was read as what, what was skipped, and where each capacity came from.

    Example: lst validate holdings.csv --market-data prices.csv
    """
    case = open_case(fund, options)
    loaded = case.fund
    value = loaded.positions.market_value
    _read_the_rest(loaded)
    figures = [
        Figure("positions", loaded.positions.size, Unit.COUNT),
        Figure("market_value", float(value.sum()), Unit.MONEY),
        Figure("net_assets", loaded.net_assets, Unit.MONEY),
        Figure("as_of", loaded.as_of, Unit.TEXT),
        Figure("no_data_weight", case.no_data_weight, Unit.SHARE),
        Figure("assumed_weight", case.assumed_weight, Unit.SHARE),
    ]
    positions = Table("positions", "Positions, as read", lambda: _positions(loaded))
    readings = [reading for table in loaded.book.tables for reading in table.readings]
    readings += [reading for match in loaded.matches for reading in match.quotes.data.readings]
    columns = Table.of(
        "columns",
        "Columns",
        dict.fromkeys(("file", "column", "field", "note"), Unit.TEXT),
        [(one.file, one.header, one.field, one.note) for one in readings],
    )
    skipped = Table.of(
        "skipped",
        "Lines that are not positions",
        {"file": Unit.TEXT, "line": Unit.COUNT, "reason": Unit.TEXT, "text": Unit.TEXT},
        [(table.file, row.line, row.reason, row.text) for table in loaded.book.tables for row in sorted(table.skipped)],
    )
    lots = loaded.positions.lots
    merged = Table.of(
        "merged",
        "Rows added up as lots",
        {"id": Unit.TEXT, "lots": Unit.COUNT},
        zip(loaded.positions.id[lots > 1], lots[lots > 1]),
    )
    classes, capacities = (_grouped(name, title, positions, key) for name, title, key in _GROUPS)

    def exhibits() -> list[View | Chart]:
        top = largest(np.abs(value), 8).tolist()
        files = dict.fromkeys(one.file for one in readings)
        return [
            View(classes, bar="weight"),
            Chart(classes.select("asset_class", "weight"), "bar", "weight"),
            View(capacities),
            View(
                positions.select(
                    "id",
                    "asset_class",
                    "market_value",
                    "weight",
                    "daily_capacity",
                    rows=top,
                    title="The largest positions",
                ),
                of=value.size,
            ),
            *(
                View(columns.where(file=file).select("column", "field", "note", title=f"Columns of {file}"), 40)
                for file in files
            ),
            View(skipped.select("line", "reason", "text"), 8),
            View(merged, 5),
        ]

    covered = 1 - case.no_data_weight
    answer = (
        f"Read {count(value.size, 'position')} that add up to {loaded.currency} {amount(float(value.sum()))}. "
        + (
            f"{percent(case.no_data_weight)} of net assets has no liquidity data"
            if covered < 1
            else "Every long position has liquidity data"
        )
        + (f", and {percent(case.assumed_weight)} rests on assumptions." if case.assumed_weight else ".")
    )
    return case_result(
        "validate",
        "The fund as read",
        case,
        answer,
        figures,
        [positions, columns, skipped, merged, classes, capacities],
        exhibits,
    )


_GROUPS = (
    ("classes", "By asset class", "asset_class"),
    ("capacities", "Where the capacities come from", "capacity_source"),
)


def _read_the_rest(fund: Fund) -> None:
    """Open the files that only some commands need, so that their faults show here too."""
    terms = fund.terms
    if terms.flows or terms.investors:
        from lst_cli.funds.liabilities import flows_of, investors_of

        for wanted, read in ((terms.flows, flows_of), (terms.investors, investors_of)):
            if wanted:
                read(fund)
    if terms.correlation is not None or terms.cost_model != "sqrl":
        from lst_cli.funds.stress.costing import read_cost_model
        from lst_cli.funds.stress.risk import stated_correlation

        read_cost_model(fund, None)
        stated_correlation(fund)


def _positions(fund: Fund) -> list[Column]:
    positions = fund.positions
    matched_on = np.full(positions.size, -1)
    for match in reversed(fund.matches):
        matched_on = np.where(match.matched_on >= 0, match.matched_on, matched_on)
    return [
        Column("id", Unit.TEXT, positions.id),
        Column("asset_class", Unit.TEXT, class_names(positions.asset_class)),
        Column("market_value", Unit.MONEY, positions.market_value),
        Column("weight", Unit.SHARE, positions.market_value / fund.net_assets),
        Column("daily_capacity", Unit.MONEY, fund.capacity.daily[fund.held]),
        Column("capacity_source", Unit.TEXT, fund.capacity.describe()[fund.held]),
        Column("matched_on", Unit.TEXT, np.array([*MATCHED_ON, None], object)[matched_on]),
    ]


def _grouped(name: str, title: str, positions: Table, key: str) -> Table:
    def build() -> list[Column]:
        group, labels = factorize(positions.columns[key].values)
        sums = [
            Column(field, one.unit, np.bincount(group, one.values))
            for field in ("market_value", "weight")
            for one in [positions.columns[field]]
        ]
        return [Column(key, Unit.TEXT, labels), Column("positions", Unit.COUNT, np.bincount(group)), *sums]

    return Table(name, title, build)
