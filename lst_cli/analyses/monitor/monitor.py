"""`lst monitor`: is liquidity drying up?"""

from dataclasses import replace
from typing import Annotated, Unpack

import numpy as np

from lst_cli.analyses.monitor.indicators import indicator_table, indicators_result
from lst_cli.analyses.shared.inputs import default_fund, open_fund, path_of, run_date
from lst_cli.analyses.shared.options import DataOptions, File, FundArgument
from lst_cli.analyses.shared.results import data_parameters, subject
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import Floats, divide, filled
from lst_cli.core.formatting import count, listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.statistics import monitoring
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import class_names, factorize
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View, joined

_UNITS = dict(zip(monitoring.METRICS, (Unit.MONEY, Unit.BP, Unit.SHARE, Unit.NUMBER, Unit.NUMBER)))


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
        parts, parameters = [_holdings(loaded)], data_parameters(loaded)
    if indicators:
        parts.append(indicators_result(path_of(indicators, options), run_date(options)))
    else:
        parts[0] = replace(parts[0], table_list=[*parts[0].table_list, indicator_table([])])
    return joined(parts, parameters | {"indicators": indicators})


def _measured(fund: Fund) -> Floats:
    """Metric by period by position, each from the first history that has the position."""
    figures = np.full((len(monitoring.METRICS), 2, fund.positions.size), np.nan)
    for match in fund.matches:
        quotes = match.quotes
        if quotes.data.is_history:
            wanted = np.flatnonzero((match.security >= 0) & ~match.stopped_early & np.isnan(figures).all(axis=(0, 1)))
            rows = quotes.last_rows(quotes.data.options.window + monitoring.RECENT_DAYS)[:, match.security[wanted]]
            figures[:, :, wanted] = monitoring.measures(
                quotes.traded_values(rows) * match.rate[wanted], quotes.spreads(rows), quotes.returns(rows)[0]
            )
    return figures


def _table(name: str, title: str, labels: list[str], figures: Floats) -> Table:
    recent, before = (figures[:, period].T.ravel() for period in (0, 1))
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


def _holdings(fund: Fund) -> Result:
    positions, everything = fund.positions, _measured(fund)
    rows = np.flatnonzero(~np.isnan(everything).all(axis=(0, 1)))
    figures, size = everything[:, :, rows], np.abs(positions.market_value)[rows]
    ids = positions.id[rows].tolist()
    issuers = [issuer or name or own for issuer, name, own in zip(positions.issuer[rows], positions.name[rows], ids)]
    tables = [_table("securities", "Securities", ids, figures)]
    for name, title, labels in (
        ("issuers", "Issuers", issuers),
        (
            "classes",
            "By class: the last five days against the window before",
            class_names(positions.asset_class[rows]),
        ),
    ):
        group, distinct = factorize(labels)
        tables.append(_table(name, title, distinct, monitoring.by_group(figures, group, size)))
    whole = monitoring.by_group(figures, np.zeros(rows.size, np.intp), size)
    ratios = (
        dict(zip(monitoring.METRICS, divide(whole[:, 0], whole[:, 1], np.nan).ravel().tolist())) if rows.size else {}
    )
    watched = float(size.sum()) / fund.net_assets

    def exhibits() -> list[View | Chart]:
        traded = tables[0].where(metric="traded_value")
        driest = np.argsort(filled(np.array(traded.columns["ratio"].values, float), np.inf), kind="stable")[:8].tolist()
        fallen = traded.select(
            "id", "recent", "before", "ratio", rows=driest, title="Where traded value has fallen most"
        )
        return [
            View(tables[2], 20),
            View(fallen, of=len(tables[0])),
            Chart(fallen.select("id", "ratio"), "bar", "times its past", 1.0),
        ]

    warnings = list(fund.warnings)
    changes = [
        f"{metric.replace('_', ' ')} is {ratios[metric]:.2f} times"
        for metric in monitoring.METRICS[:3]
        if not np.isnan(ratios.get(metric, np.nan))
    ]
    answer = (
        f"Over the last five days, {listing(changes)} what it was before, for {count(rows.size, 'holding')} that make "
        f"up {percent(watched)} of net assets."
    )
    if not changes:
        answer = "No holding has a price history of more than five days to be set against."
        warnings.append(
            Notice("no-history", "Monitoring the holdings needs a price history: give one with --market-data.")
        )
    return Result(
        "monitor",
        "Liquidity monitoring",
        answer,
        [
            Figure("monitored_weight", watched, Unit.SHARE),
            *(Figure(f"{metric}_ratio", ratios.get(metric), Unit.RATIO) for metric in monitoring.METRICS),
        ],
        tables,
        provenance=Provenance.of(
            warnings,
            "Idle days are per five days. For a group, traded value is the sum, and the rest are means "
            "weighted by holding.",
            *fund.provenance.notes,
            fund.provenance.inputs,
        ),
        exhibits=exhibits,
        subject=subject(fund),
        currency=fund.currency,
    )
