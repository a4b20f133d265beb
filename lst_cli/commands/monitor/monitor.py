"""`lst monitor`: is liquidity drying up?"""

from dataclasses import replace
from typing import Annotated, Unpack

import numpy as np

from lst_cli.commands.monitor.indicators import indicator_table, indicators_result
from lst_cli.commands.shared.inputs import default_fund, open_fund, path_of, run_date
from lst_cli.commands.shared.options import DataOptions, File, FundArgument
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import divide, filled
from lst_cli.core.formatting import count, listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.statistics import monitoring
from lst_cli.funds.figures.trends import Trend, Trends, trends_of
from lst_cli.funds.fund import Fund
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View, joined
from lst_cli.views.fund import data_parameters, subject

_UNITS = dict(zip(monitoring.METRICS, (Unit.MONEY, Unit.BP, Unit.SHARE, Unit.NUMBER, Unit.NUMBER)))
_IN_THE_ANSWER = ("traded_value", "spread", "volatility")


@command
def monitor(
    fund: FundArgument = None,
    *,
    indicators: Annotated[
        File | None,
        Option(
            "Market-wide series: a table with a date and a column each, or YAML naming one, with thresholds.", "FILE"
        ),
    ] = None,
    **options: Unpack[DataOptions],
) -> Result:
    """Is liquidity drying up? The holdings' last five days against their own past, and your market-wide indicators.

    Example: lst monitor fund.yaml --market-data prices.csv --indicators vix.csv
    """
    parts, parameters = [], {}
    if fund is not None or default_fund() or not indicators:
        loaded = open_fund(fund, options)
        parts, parameters = [_present(loaded, trends_of(loaded))], data_parameters(loaded)
    if indicators:
        parts.append(indicators_result(path_of(indicators, options), run_date(options)))
    else:
        parts[0] = replace(parts[0], table_list=[*parts[0].table_list, indicator_table([])])
    return joined(parts, parameters | {"indicators": indicators})


def _table(name: str, title: str, trend: Trend) -> Table:
    """A row for each label and metric that has a recent figure."""
    labels, recent, before = trend.labels, trend.recent.T.ravel(), trend.before.T.ravel()
    rows = np.flatnonzero(~np.isnan(recent))
    metrics = [monitoring.METRICS[row] for row in (rows % len(_UNITS)).tolist()]
    units = [_UNITS[metric] for metric in metrics]
    columns = [
        Column("id", Unit.TEXT, [labels[row] for row in (rows // len(_UNITS)).tolist()]),
        Column("metric", Unit.TEXT, metrics),
        Column("recent", Unit.NUMBER, recent[rows], units),
        Column("before", Unit.NUMBER, before[rows], units),
        Column("ratio", Unit.RATIO, divide(recent, before, np.nan)[rows]),
    ]
    return Table(name, title, lambda: columns)


def _finding(trends: Trends) -> str:
    """What has changed; blank if nothing could be compared."""
    changes = [
        f"{metric.replace('_', ' ')} is {trends.ratios[metric]:.2f} times"
        for metric in _IN_THE_ANSWER
        if not np.isnan(trends.ratios[metric])
    ]
    if not changes:
        return ""
    holdings = count(len(trends.securities.labels), "holding")
    return (
        f"Over the last five days, {listing(changes)} what it was before, for {holdings} that make up "
        f"{percent(trends.weight)} of net assets."
    )


def _exhibits(securities: Table, classes: Table) -> list[View | Chart]:
    traded = securities.where(metric="traded_value")
    ratios = filled(np.array(traded.columns["ratio"].values, float), np.inf)
    driest = np.argsort(ratios, kind="stable")[:8].tolist()
    fallen = traded.select("id", "recent", "before", "ratio", rows=driest, title="Where traded value has fallen most")
    return [
        View(classes, 20),
        View(fallen, of=len(securities)),
        Chart(fallen.select("id", "ratio"), "bar", "times its past", 1.0),
    ]


def _present(fund: Fund, trends: Trends) -> Result:
    securities = _table("securities", "Securities", trends.securities)
    classes = _table("classes", "By class: the last five days against the window before", trends.classes)
    finding = _finding(trends)
    no_history = Notice("no-history", "Monitoring the holdings needs a price history.", "Give one with --market-data.")
    note = (
        "Idle days are per five days. For a group, traded value is the sum, and the rest are means weighted by holding."
    )
    return Result(
        "monitor",
        "Liquidity monitoring",
        finding or "No holding has a price history of more than five days to be set against.",
        [
            Figure("monitored_weight", trends.weight, Unit.SHARE),
            *(Figure(f"{metric}_ratio", ratio, Unit.RATIO) for metric, ratio in trends.ratios.items()),
        ],
        [securities, _table("issuers", "Issuers", trends.issuers), classes],
        provenance=Provenance.of(note, fund.provenance, None if finding else no_history),
        exhibits=lambda: _exhibits(securities, classes),
        subject=subject(fund),
        currency=fund.currency,
    )
