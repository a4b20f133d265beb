"""Finds each position's row in a market data source. No holding ever takes another company's volume."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice
from lst_cli.core.word_lists import config
from lst_cli.funds.assembly.capacity import unit_counts
from lst_cli.funds.assembly.market.quotes import Quotes
from lst_cli.funds.assembly.money import Money
from lst_cli.funds.assembly.pools import repeated
from lst_cli.funds.calendars import Calendar
from lst_cli.funds.identity import security_codes
from lst_cli.models.columns import Texts, factorize, map_distinct, to_date
from lst_cli.models.currencies import major
from lst_cli.models.identifiers import Ticker, agree, read_ticker
from lst_cli.models.position import SECURITY_CODES, Positions
from lst_cli.readers.venues import ORDINARY_SHARES

_CALL_OR_PUT = re.compile(r"(?i)\b(?:call|put)s?\b.*\d|\d.*\b(?:call|put)s?\b|\d{6}[CP]\d{8}|\d [CP] ?\d")
_CONTRACT_SYMBOL = re.compile(
    r"""
    [A-Z0-9 ][FGHJKMNQUVXZ]\d{1,4}\b      # a future's month and year: ESH3
    | ^[A-Z]{1,3}1\b | =F$ | !$           # the front month: ES1, ES=F, ES1!
    | \d(?:[CP]\d|[CP]E$|FUT$) | \ .*\d   # an expiry or a strike: ALD250117C00012000, ALD 01/17/25 C12
    | ^[A-Z]{4}[WR]$ | [-./\ +](?:WS|WT|RT)$  # a listed warrant or right
    """,
    re.VERBOSE,
)
MATCHED_ON = (*SECURITY_CODES, "id", "ticker")
_BY_ID, _BY_TICKER = MATCHED_ON.index("id"), MATCHED_ON.index("ticker")
_PRICES_APART = 1.5
OLD_AFTER = 5  # trading days


@dataclass(frozen=True)
class Match:
    """For each position: its security in the source (or -1), how it was found, and the rate for the source's money."""

    quotes: Quotes
    security: Ints
    matched_on: Ints
    rate: Floats

    def column(self, name: str) -> Floats:
        """One of the source's figures for each position."""
        return np.append(self.quotes.figures.numbers(name), np.nan)[self.security]

    def stopped_early(self, calendar: Calendar) -> Mask:
        """The positions whose rows end well before the others'."""
        days = self.column("date")
        last = to_date(np.nanmax(days, initial=0))
        old = [day for day in np.unique(days[~np.isnan(days)]) if calendar.age_over(OLD_AFTER, to_date(day), last)]
        return np.isin(days, old)


class Matcher:
    """Matches a fund to one source: on ISIN, CUSIP or SEDOL, then on the source's id, then, with care, on ticker."""

    def __init__(self, positions: Positions, quotes: Quotes, money: Money) -> None:
        self._positions, self._quotes, self._money = positions, quotes, money
        self._securities, self._name = quotes.data.securities, quotes.data.name
        self._security = np.full(positions.size, -1)
        self._matched_on = np.full(positions.size, -1)
        self._open = ~positions.is_class("cash")
        stated = quotes.data.options.currency
        self._local = stated == "local"
        self._states_currency = bool(stated) or bool(self._securities.has("currency").any())
        currencies = self._securities.texts("currency")
        self._currency: Texts = np.where(currencies == "", "" if self._local else stated or money.currency, currencies)
        self._codes = security_codes(positions)
        self.notices: list[Notice] = []
        self.in_minor_unit = np.zeros(positions.size, bool)  # whose closes are found to be in pence, and are rescaled

    def match(self) -> Match:
        """Match, and gather warnings in `notices`."""
        positions = self._positions
        for name in SECURITY_CODES:
            if self._quotes.index(name):
                if name in self._codes:
                    self._by_code(self._codes[name], name, name)
                self._by_code(positions.key, name, name, ~positions.has(name))
        if "id" in self._securities:
            self._by_code(positions.key, "id", "id", (positions.own_id > 0) | ~positions.has("ticker"))
            for name, codes in self._codes.items():
                self._by_code(codes, "id", name)
        self._by_ticker()
        rate = self._rates()
        self.in_minor_unit = self._is_in_minor_unit(rate)
        rate = np.where(self.in_minor_unit, rate / 100, rate)
        self._check_prices(rate)
        return Match(self._quotes, self._security, self._matched_on, rate)

    def _warn(self, code: str, fact: str, advice: str = "") -> None:
        self.notices.append(Notice(code, f"{self._name}: {fact}", advice))

    def _names(self, rows: Mask | list[int]) -> str:
        return largest_first(self._positions, rows)[1]

    def _trades_in(self, row: int) -> str:
        own = self._positions.data["currency"][row] if "currency" in self._positions else ""
        return major(own or self._money.currency)

    def _same_currency(self, row: int, security: int) -> bool:
        return major(self._currency[security]) in ("", self._trades_in(row))

    def _same_market(self, row: int, ours: Ticker, security: int) -> bool:
        """Whether two tickers of one symbol are one listing. One that names its market is in that market's currency."""
        theirs = self._quotes.listing(security)
        if ours.market and not theirs.market:
            return major(self._currency[security] or self._trades_in(row)) == ours.currency
        if ours.market:
            in_its_money = major(self._currency[security]) == ours.currency
            return ours.market == theirs.market and (in_its_money or self._same_currency(row, security))
        return self._same_currency(row, security) and theirs.currency in ("", self._trades_in(row))

    def _contradicts(self, row: int, security: int) -> bool:
        """Whether both have a code of one kind, and the two differ. A security has a SEDOL for each market."""
        both = [name for name in ("isin", "cusip") if name in self._codes and name in self._quotes.codes]
        return not agree(
            [self._codes[name][row] for name in both], [self._quotes.codes[name][security] for name in both]
        )

    @cached_property
    def _own_prices(self) -> Floats:
        return own_prices(self._positions)

    def _one_series(self, row: int, securities: Sequence[int]) -> Sequence[int]:
        """Of a symbol's several series, the one whose price fits. If that leaves several, the ordinary shares."""
        if len(securities) < 2 or "series" not in self._securities:
            return securities
        series, figures = self._securities.texts("series"), self._quotes.figures
        if len(set(series[securities])) < len(securities):
            return securities
        fitting = np.array(securities)
        rate = filled(self._money.rates_of(self._currency[fitting]), self._positions.fx[row])
        rate = np.where(self._currency[fitting] == "", self._positions.fx[row], rate)
        with np.errstate(divide="ignore", invalid="ignore"):
            distance = np.abs(np.log(figures.numbers("close")[fitting] * rate / self._own_prices[row]))
        priced = not np.isnan(distance).all()
        if priced:
            fitting = fitting[np.argsort(distance)][: int((distance <= np.log(_PRICES_APART)).sum())]
            days = figures.numbers("date")[fitting]  # a share that moved to another series trades there
            fitting = fitting[~(days < np.fmax.reduce(days, initial=0))]
        ordinary = [security for security in fitting.tolist() if series[security].upper() == ORDINARY_SHARES]
        return ordinary or (fitting[:1].tolist() if priced else []) or securities

    def _set(self, row: int, security: int, matched_on: str) -> None:
        self._security[row] = security
        self._matched_on[row] = MATCHED_ON.index(matched_on)
        self._open[row] = False

    def _by_code(self, ours: Texts, theirs: str, matched_on: str, among: Mask | bool = True) -> None:
        index, rows = self._quotes.index(theirs), np.flatnonzero(self._open & among)
        for row, code in zip(rows.tolist(), ours[rows].tolist()):
            fitting: Sequence[int] = index.get(code, ())
            if len(fitting) > 1:  # one security on several exchanges
                fitting = self._one_series(
                    row, [security for security in fitting if self._same_currency(row, security)]
                )
            if len(fitting) == 1 and not (theirs == "id" and self._contradicts(row, fitting[0])):
                self._set(row, fitting[0], matched_on)

    def _by_ticker(self) -> None:
        positions, exact = self._positions, self._quotes.index("ticker")
        rows = np.flatnonzero(self._open)
        if not exact or not rows.size:
            return
        tickers = positions.first_text("ticker", "key")
        # A bond's ticker is its issuer's, whose shares trade quite differently.
        bond = positions.has("ticker") & (positions.is_bond | (positions.has("maturity") & ~positions.is_option))
        source_bond = self._quotes.figures.is_bond | self._quotes.figures.has("outstanding")
        refused: dict[str, list[int]] = {"ticker-currency": [], "ticker-bond": [], "ticker-several": []}
        for row, ticker in zip(rows.tolist(), tickers[rows].tolist()):
            ours = read_ticker(ticker)
            named = exact.get(ticker.upper()) or self._quotes.index("symbol").get(ours.symbol, [])
            candidates = [security for security in named if not self._contradicts(row, security)]
            fitting = self._one_series(
                row, [security for security in candidates if self._same_market(row, ours, security)]
            )
            if len(fitting) == 1 and (not bond[row] or source_bond[fitting[0]]):
                self._set(row, fitting[0], "ticker")
            elif candidates:
                code = {0: "ticker-currency", 1: "ticker-bond"}.get(len(fitting), "ticker-several")
                refused[code].append(row)
        reasons = {
            "ticker-currency": (
                "they trade in another currency than the source's",
                "If its rows are each in their position's currency, give it `currency: local`; else give it a "
                "`currency`, or add ISINs.",
            ),
            "ticker-bond": ("they are bonds, and a ticker names only the issuer", "Add ISINs to the source."),
            "ticker-several": ("more than one of its securities fits", "Add ISINs."),
        }
        for code, chosen in refused.items():
            if chosen:
                text = f"{count(len(chosen), 'ticker match', 'ticker matches')} refused ({self._names(chosen)})"
                reason, advice = reasons[code]
                self._warn(code, f"{text}: {reason}.", advice)

    def _rates(self) -> Floats:
        """The fund's currency per unit of the source's, for each position; the holdings' own rate is second best."""
        currency = np.append(self._currency, "")[self._security]
        rate = self._money.rates_of(currency)
        if not self._local and not np.isnan(rate).any():
            return rate
        own_rate, own = self._positions.fx, self._positions.currency
        in_minor, own_minor = (
            map_distinct(codes, lambda code: 0.01 if major(code) != code else 1.0) for codes in (currency, own)
        )
        same = map_distinct(currency, major, object) == map_distinct(own, major, object)
        rate = filled(rate, np.where(same, own_rate * in_minor / own_minor, np.nan))
        return np.where((currency == "") & (self._security >= 0), own_rate, rate)

    def _close_over_price(self, rate: Floats) -> Floats:
        close = np.append(self._quotes.figures.numbers("close"), np.nan)[self._security] * rate
        return divide(close, self._own_prices, np.nan)

    def _is_in_minor_unit(self, rate: Floats) -> Mask:
        """Some exchanges quote in a hundredth of their currency, and their histories seldom say so."""
        if not self._quotes.data.is_history:
            return self.in_minor_unit
        terms = config("instruments")["history"]["minor_unit"]
        ratio = self._close_over_price(rate)
        rows = (ratio >= float(terms["from"])) & (ratio <= float(terms["to"]))
        for row in np.flatnonzero(rows).tolist():
            rows[row] = (self._currency[self._security[row]] or self._trades_in(row)) in terms["currencies"]
        return np.asarray(rows)

    def _check_prices(self, rate: Floats) -> None:
        positions, ratio = self._positions, self._close_over_price(rate)
        apart = (ratio > _PRICES_APART) | ((ratio < 1 / _PRICES_APART) & (ratio > 0))
        self._drop_derivatives((ratio > 0) & ~apart)
        by_ticker = self._matched_on == _BY_TICKER
        compared = int((by_ticker & (ratio > 0)).sum())
        if not self._states_currency and compared and 2 * int((by_ticker & apart).sum()) >= compared:
            self._warn(
                "another-market",
                f"its prices are far from the fund's for {int((by_ticker & apart).sum())} of "
                f"{count(compared, 'ticker match', 'ticker matches')} ({self._names(by_ticker & apart)}), so it seems "
                "to describe another market, or to quote in pence, and none is used.",
                "If they are right, give the source its `currency`.",
            )
            self._unset(by_ticker)
        self._keep_one_claim(ratio, apart)
        apart &= self._security >= 0
        if apart.any():
            first, names = largest_first(positions, apart)
            times = max(ratio[first], 1 / ratio[first])
            cause = "pence against pounds" if 70 < times < 140 else "a split, an old price or another company"
            self._warn(
                "price-mismatch",
                f"the last close is over {_PRICES_APART} times from the position's own price for {names} "
                f"({positions.texts('id')[first]}: {times:,.1f} times). The likely cause is {cause}; nothing "
                "is rescaled.",
            )
        by_ticker = self._matched_on == _BY_TICKER
        if by_ticker.any() and not positions.has("currency").any() and len(set(positions.country) - {""}) > 1:
            self._warn(
                "ticker-only",
                f"{count(int(by_ticker.sum()), 'position')} matched on ticker alone, in holdings that span several "
                "countries and state no trading currency. Some may be other companies.",
                "Add ISINs or SEDOLs to the source.",
            )

    def _drop_derivatives(self, price_fits: Mask) -> None:
        positions, by_ticker = self._positions, self._matched_on == _BY_TICKER
        borrowed = _borrows_its_match(positions, self._quotes, self._security, by_ticker, price_fits)
        for_sale = borrowed & (positions.market_value > 0)
        if for_sale.any():
            self._warn(
                "ticker-derivative",
                f"not used for {self._names(for_sale)}: a derivative doesn't trade as its underlying does.",
                "If the row is the contract's own, give it the `asset_class` derivative.",
            )
        self._unset(borrowed)

    def _keep_one_claim(self, ratio: Floats, apart: Mask) -> None:
        """Where several holdings claim one security by ticker or by one id, at most one is right: whose price fits."""
        if self._claims(self._security >= 0).max() < 2:
            return
        positions = self._positions
        by_shared_id = (self._matched_on == _BY_ID) & repeated(positions.key, positions.size)
        weak = (self._matched_on == _BY_TICKER) | by_shared_id
        derivative = positions.is_class("derivative") | (positions.option > 0)  # it bears its underlying's ticker
        self._unset(weak & derivative & (self._claims((self._security >= 0) & ~derivative) > 0))
        matched = self._security >= 0
        contested = weak & (self._claims(matched) > 1)
        fits = matched & (((ratio > 0) & ~apart) | ~contested)
        lost = contested & ~(fits & (self._claims(fits) == 1))
        if lost.any():
            self._warn(
                "ticker-shared", f"not used for {self._names(lost)}, whose ticker other holdings share.", "Add ISINs."
            )
            self._unset(lost)

    def _claims(self, among: Mask) -> Ints:
        """For each position, how many of these holdings claim its security. A pool is one holding."""
        rows = np.flatnonzero(among)
        if "pool" in self._positions:
            holders = [pool or row for pool, row in zip(self._positions.pool[rows], rows)]
            claims = list(zip(holders, self._security[rows]))
            rows = rows[np.unique(factorize(claims)[0], return_index=True)[1]]
        return np.asarray(np.bincount(self._security[rows], minlength=self._securities.size + 1)[self._security])

    def _unset(self, rows: Mask) -> None:
        self._security[rows] = self._matched_on[rows] = -1


def largest_first(positions: Positions, rows: Mask | list[int]) -> tuple[int, str]:
    """The largest of some positions, and their ids for a warning."""
    chosen = np.arange(positions.size)[rows]
    ranked = chosen[np.argsort(-np.abs(positions.market_value[chosen]), kind="stable")]
    return int(ranked[0]), listing(positions.id[ranked[:5]].tolist(), ranked.size)


def quote_sizes(positions: Positions) -> Floats:
    """What one unit is worth at a price of 1: its multiplier, or a hundredth for a face amount."""
    by_face = positions.has("face_value") & ~positions.has("quantity")
    return np.where(by_face, 0.01, filled(positions.multiplier, 1.0))


def own_prices(positions: Positions) -> Floats:
    """Each position's price in the fund's currency, as an exchange would quote it: per unit, or per 100 of face."""
    value = np.abs(np.where(positions.by_weight > 0, np.nan, positions.market_value))
    implied = divide(value, np.abs(unit_counts(positions)) * quote_sizes(positions), np.nan)
    return np.where(positions.is_class("derivative"), np.nan, filled(implied, positions.price * positions.fx))


def _borrows_its_match(positions: Positions, quotes: Quotes, security: Ints, by_ticker: Mask, price_fits: Mask) -> Mask:
    """The derivatives whose match in a source is their underlying. `security` is each one's there, or -1.

    A match stands if the source calls its row a derivative, or if the ticker is a contract's own, as `ESH3` is.
    """
    option = positions.option > 0
    if "name" in positions:  # a broker may class an option with the shares, so that only its name tells
        rows = np.flatnonzero(by_ticker & ~price_fits & ~positions.is_bond)
        option[rows] |= np.array([bool(_CALL_OR_PUT.search(name[:200])) for name in positions.name[rows]], bool)
    derivative = (option | positions.is_class("derivative")) & (security >= 0)
    if not derivative.any():
        return derivative
    theirs = quotes.figures
    of_shares = theirs.is_class("equity")[security]
    of_a_contract = (theirs.is_class("derivative") | (theirs.numbers("option") > 0))[security]
    # A snapshot that a user has keyed by the fund's own ids means those very positions.
    doubtful = by_ticker & ~of_a_contract & (option | positions.has("ticker") | quotes.data.is_history)
    for row in np.flatnonzero(derivative & doubtful):
        doubtful[row] = not _CONTRACT_SYMBOL.search(read_ticker(positions.ticker[row] or positions.key[row]).symbol)
    return np.asarray(derivative & (doubtful | of_shares))
