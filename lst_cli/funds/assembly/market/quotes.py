"""A market data source as of a date: one row of figures for each security. Later rows are never seen."""

from collections import defaultdict
from datetime import date
from functools import cached_property, lru_cache

import numpy as np

from lst_cli.core.arrays import TRADING_DAYS, Floats, Ints, Mask, divide, filled
from lst_cli.core.word_lists import config
from lst_cli.engine.statistics import prices
from lst_cli.funds.identity import security_codes
from lst_cli.models.columns import Columns, Texts, day_number, present
from lst_cli.models.identifiers import Ticker, read_ticker
from lst_cli.readers.market import SUPPLIED, MarketData


class Quotes:
    """`figures` holds the position fields that the source supplies, with its last `close` and `date`."""

    def __init__(self, data: MarketData, until: date) -> None:
        self.data, self.until = data, until
        self.seen: Mask = ~(data.rows.numbers("date") > day_number(until))
        size = data.securities.size
        self.figures = Columns(size)
        for name in (*SUPPLIED, "price", "date"):
            if name in data.rows:
                column = data.rows.data[name]
                given = self.seen & present(column)
                latest = np.full(size, "" if column.dtype == object else np.nan, column.dtype)
                latest[data.security[given]] = column[given]
                self.figures.data["close" if name == "price" else name] = latest
        self.splits: Mask = np.zeros(size, bool)
        self._indexes: dict[str, dict[str, list[int]]] = {}
        if "bid" in data.rows and "ask" in data.rows:
            quoted = prices.mean(self.spreads(self._window)) / 2
            self.figures.data["half_spread"] = filled(self.figures.numbers("half_spread"), quoted)
        if data.is_history:
            self._summarise_history()

    def last_rows(self, length: int) -> Ints:
        """Each security's last rows, as a matrix of row numbers with the latest at the bottom; -1 where it has none."""
        rows = np.flatnonzero(self.seen)
        counts = np.bincount(self.data.security[rows], minlength=self.figures.size)
        back = np.arange(max(min(length, int(counts.max())), 1), 0, -1)[:, None]
        return np.where(back <= counts, np.append(rows, -1)[np.maximum(np.cumsum(counts) - back, -1)], -1)

    @cached_property
    def _window(self) -> Ints:
        return self.last_rows(self.data.options.window)

    def series(self, name: str, rows: Ints) -> Floats:
        """One column of the source at those rows."""
        return np.append(self.data.rows.numbers(name), np.nan)[rows]

    def traded_values(self, rows: Ints) -> Floats:
        """The source's own figure, or else `close · volume`, which a share split leaves unchanged."""
        volume = self.series("daily_volume", rows)
        computed = np.where(volume == 0, 0.0, self.series("price", rows) * volume)
        return filled(self.series("daily_traded_value", rows), computed)

    def spreads(self, rows: Ints) -> Floats:
        """`(ask − bid) / mid`, where both are quoted and in order."""
        bid, ask = self.series("bid", rows), self.series("ask", rows)
        return np.where((bid > 0) & (ask >= bid), divide(2 * (ask - bid), ask + bid, np.nan), np.nan)

    def returns(self, rows: Ints) -> tuple[Floats, Mask]:
        """Log returns of the adjusted close. Without one, those of the close, less the days that look like splits."""
        adjusted = self.series("adjusted_close", rows)
        unadjusted = np.isnan(adjusted).all(axis=0)
        returns = prices.log_returns(np.where(unadjusted, self.series("price", rows), adjusted))
        splits = prices.looks_like_split(returns) & unadjusted
        return np.where(splits, np.nan, returns), np.asarray(splits.any(axis=0))

    @cached_property
    def dated_returns(self) -> tuple[Floats, Floats]:
        """The days and the returns in the window, each as a matrix of rows by securities."""
        return self.series("date", self._window), self.returns(self._window)[0]

    @cached_property
    def stopped(self) -> Floats:
        """For each security with no trade on any of the source's last dates, the last of those; NaN for the others."""
        rows, stopped = self.data.rows, np.full(self.figures.size, np.nan)
        days, span = rows.numbers("date"), int(config("instruments")["history"]["halted_after"])
        dates = np.unique(days[self.seen & ~np.isnan(days)])
        if not self.data.is_history or dates.size < span:
            return stopped
        traded = (rows.numbers("daily_volume") > 0) | (rows.numbers("daily_traded_value") > 0)
        stopped[:] = dates[-1]
        stopped[self.data.security[self.seen & traded & (days >= dates[-span])]] = np.nan
        return stopped

    def mean_volumes(self, first_day: float) -> Floats:
        """Each security's mean daily volume in units from a day on, with no day cut; 0 if it has none.

        Once a security has had a row, a date of the source on which it has none is a day without a trade.
        """
        rows, security, size = self.data.rows, self.data.security, self.figures.size
        days = rows.numbers("date")
        volume = filled(rows.numbers("daily_volume"), rows.numbers("daily_traded_value") / rows.numbers("price"))
        within = self.seen & (days >= first_day)
        dates, starts = np.unique(days[within]), np.full(size, np.inf)
        np.fmin.at(starts, security, days)
        blanks = np.bincount(security[within & np.isnan(volume)], minlength=size)
        counted = dates.size - dates.searchsorted(starts) - blanks
        return divide(np.bincount(security[within], np.nan_to_num(volume[within]), size), counted.astype(float), 0.0)

    def _summarise_history(self) -> None:
        """Only these means have their largest days cut. `series` and `traded_values` give each day as it was."""
        figures, rows = self.figures, self._window
        most = float(config("instruments")["history"]["largest_day"])
        if "price" not in self.data.rows:
            for name in ("daily_volume", "daily_traded_value"):
                figures.data[name] = prices.mean(prices.without_spikes(self.series(name, rows), most))
            return
        traded = self.traded_values(rows)
        returns, self.splits = self.returns(rows)
        figures.data.pop("daily_volume", None)
        figures.data["daily_traded_value"] = prices.mean(prices.without_spikes(traded, most))
        figures.data["volatility"] = filled(figures.numbers("volatility"), prices.volatility(returns))
        figures.data["date"] = prices.last(np.where(np.isnan(traded), np.nan, self.series("date", rows)))

    @cached_property
    def steps(self) -> tuple[Floats, Floats]:
        """Each security's largest lasting step in trading over the last year, as new level over old, and its day."""
        rows = self.last_rows(max(self.data.options.window, TRADING_DAYS))
        traded = self.traded_values(rows) if "price" in self.data.rows else self.series("daily_volume", rows)
        factor, row = prices.largest_step(filled(traded, self.series("daily_traded_value", rows)))
        return factor, self.series("date", rows[row, np.arange(row.size)])

    @cached_property
    def value_over_volume(self) -> Floats:
        """Each security's stated traded value over `close · volume`, where the source has all three."""
        value, volume, close = (
            self.series(name, self._window) for name in ("daily_traded_value", "daily_volume", "price")
        )
        return prices.mean(divide(value, close * volume, np.nan))

    @cached_property
    def codes(self) -> dict[str, Texts]:
        """Each security's ISIN, CUSIP and SEDOL, as far as the source gives them or they follow from its ISIN."""
        return security_codes(self.data.securities)

    @cached_property
    def tickers(self) -> list[str]:
        """Each security's ticker, else its id, in capitals."""
        securities = self.data.securities
        return [(ticker or own).upper() for ticker, own in zip(securities.texts("ticker"), securities.texts("id"))]

    def listing(self, security: int) -> Ticker:
        """A security's symbol, and its market if its ticker names one."""
        return read_ticker(self.tickers[security])

    def index(self, name: str) -> dict[str, list[int]]:
        """The securities by a code, by `id`, by `ticker` as it is spelt, or by its `symbol`."""
        if name not in self._indexes:
            if name in ("ticker", "symbol"):
                keys = self.tickers if name == "ticker" else [read_ticker(ticker).symbol for ticker in self.tickers]
            else:
                keys = (self.codes[name] if name in self.codes else self.data.securities.texts(name)).tolist()
            index = defaultdict(list)
            for number, text in enumerate(keys):
                if text:
                    index[text].append(number)
            self._indexes[name] = dict(index)
        return self._indexes[name]


@lru_cache(maxsize=16)
def quotes_of(data: MarketData, until: date) -> Quotes:
    """The source as of a date, worked out once for all the funds of a batch."""
    return Quotes(data, until)
