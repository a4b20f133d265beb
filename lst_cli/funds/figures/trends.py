"""How a fund's holdings have traded in the last five days, against their own past."""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import Floats, divide
from lst_cli.engine.statistics import monitoring
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import class_names, factorize


@dataclass(frozen=True)
class Trend:
    """Securities, or groups of them. An array has a row for each of `monitoring.METRICS`, and a column a label."""

    labels: list[str]
    recent: Floats
    before: Floats


@dataclass(frozen=True)
class Trends:
    """The holdings that have a price history."""

    securities: Trend
    issuers: Trend
    classes: Trend
    ratios: dict[str, float]  # by metric, recent over before for them all together; NaN where there is none
    weight: float  # their share of net assets


def trends_of(fund: Fund) -> Trends:
    """Measure each holding, and each issuer and class."""
    positions, everything = fund.positions, _measured(fund)
    size = np.abs(positions.market_value)
    if "pool" in positions:  # a market's trading counts once, however many lots the fund holds there
        pool, _ = factorize([own or row for row, own in enumerate(positions.pool)])
        watched = np.flatnonzero(~np.isnan(everything).all(axis=(0, 1)))
        later = np.delete(watched, np.unique(pool[watched], return_index=True)[1])
        size, everything[:, :, later] = np.bincount(pool[watched], size[watched], pool.size)[pool], np.nan
    rows = np.flatnonzero(~np.isnan(everything).all(axis=(0, 1)))
    figures, size, ids = everything[:, :, rows], size[rows], positions.id[rows].tolist()

    def grouped(labels: list[str]) -> Trend:
        group, distinct = factorize(labels)
        by_group = monitoring.by_group(figures, group, size)
        return Trend(distinct, by_group[:, 0], by_group[:, 1])

    whole = grouped([fund.name for _ in ids])
    ratios = divide(whole.recent, whole.before, np.nan).ravel() if ids else np.full(len(monitoring.METRICS), np.nan)
    issuers = [issuer or name or own for issuer, name, own in zip(positions.issuer[rows], positions.name[rows], ids)]
    return Trends(
        securities=Trend(ids, figures[:, 0], figures[:, 1]),
        issuers=grouped(issuers),
        classes=grouped(class_names(positions.asset_class[rows])),
        ratios=dict(zip(monitoring.METRICS, ratios.tolist())),
        weight=float(size.sum()) / fund.net_assets,
    )


def _measured(fund: Fund) -> Floats:
    """Metric by period by position, each from the first history that has the position."""
    figures = np.full((len(monitoring.METRICS), 2, fund.positions.size), np.nan)
    for match in fund.matches:
        quotes = match.quotes
        if quotes.data.is_history:
            wanted = np.flatnonzero(
                (match.security >= 0) & ~match.stopped_early(fund.calendar) & np.isnan(figures).all(axis=(0, 1))
            )
            rows = quotes.last_rows(quotes.data.options.window + monitoring.RECENT_DAYS)[:, match.security[wanted]]
            figures[:, :, wanted] = monitoring.measures(
                quotes.traded_values(rows) * match.rate[wanted], quotes.spreads(rows), quotes.returns(rows)[0]
            )
    return figures
