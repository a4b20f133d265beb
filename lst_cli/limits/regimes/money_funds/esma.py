"""The ten stress tests of ESMA's guidelines for money funds. A loss is positive, in money, and for each entry."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Mask, divide, filled
from lst_cli.core.provenance import Notice, Part
from lst_cli.core.word_lists import key
from lst_cli.engine.scan import Probe, last_pass
from lst_cli.funds.assembly.money_market import WEEK
from lst_cli.funds.liabilities import investors_of
from lst_cli.limits.regimes.money_funds.calibration import GRADES, EsmaCalibration, Rows
from lst_cli.limits.regimes.money_funds.caveats import warning_on
from lst_cli.limits.regimes.money_funds.holdings import MoneyHoldings
from lst_cli.limits.regimes.money_funds.rules import YEAR
from lst_cli.models.columns import Texts, map_distinct
from lst_cli.models.currencies import major
from lst_cli.pricing.market import major_currencies

_BP, _PERCENT = 1e-4, 1e-2
_WORST_NOTCHES = (1, 4, 7, 10, 13, 16)  # of each grade but the last
_PRECISION = 2**-40  # of what is tradable


class Reverse(NamedTuple):
    """How much can be sold in a week before a limit is broken, as a share of net assets, and which limits."""

    sold: float
    tradable: float
    stopped_by: list[str]


class Macro(NamedTuple):
    """The market shocks together, and then a sale at the shocked values."""

    market: Floats
    liquidity: Floats
    cover: tuple[float, float]


class EsmaTests:
    """One fund under one calibration."""

    def __init__(self, holdings: MoneyHoldings, tables: EsmaCalibration) -> None:
        self.holdings, self.tables = holdings, tables
        self.fund, self.entries, self.value = holdings.fund, holdings.entries, holdings.value
        self.register = investors_of(self.fund) if self.fund.terms.investors else None
        self.outflow = self._blended(tables.outflows_weekly)
        self.macro_outflow = self._blended(tables.outflows_macro)
        rating = np.where(self.entries.is_unrated, np.nan, self.entries.rating)  # an implied one earns nothing
        self._grade = np.array(GRADES, object)[np.searchsorted(_WORST_NOTCHES, filled(rating, np.inf))]
        self._currency = major_currencies(self.entries.currency, self.fund.currency)
        self._against = major_currencies(self.entries.against, self.fund.currency)
        country = map_distinct(self.entries.country, _country_code, object)
        self._country = np.where((country == "") & (holdings.treasury | holdings.agency), "US", country)

    def _blended(self, outflows: Mapping[str, float]) -> float:
        rates = {"retail": outflows["retail"], "other": outflows["professional"]}
        return _PERCENT * (self.register.mean_rate(rates) if self.register else rates["other"])

    def _at_tenor(self, rows: Rows, names: Texts, tenors: Sequence[str], otherwise: Sequence[float]) -> Floats:
        """Each entry's figure in the row of its name, at the tenor nearest its maturity: on a tie, the longer."""
        days = np.array([self.tables.tenor_days[tenor] for tenor in tenors])
        longest_first = np.argsort(-days)
        left = filled(self.holdings.left, filled(np.abs(self.entries.duration) * YEAR, 0.0))
        column = longest_first[np.abs(left[:, None] - days[longest_first]).argmin(axis=1)]
        places = {name: place for place, name in enumerate(rows)}
        row = map_distinct(names, lambda name: places.get(name, -1), int)
        return np.asarray(np.array([*rows.values(), otherwise])[row, column])

    def _spilled(self, loss: Floats, value: Floats) -> Floats:
        """A money fund that is held also loses as the rest of the fund does."""
        funds = self.holdings.money_fund
        others = float(value @ ~funds)
        return np.asarray(loss + funds * value * (float(loss @ ~funds) / others if others else 0.0))

    def of_net_assets(self, loss: Floats) -> float:
        """A test's result."""
        return float(loss.sum()) / self.fund.net_assets

    @cached_property
    def losses(self) -> dict[str, Floats]:
        """Tests 1 to 6."""
        holdings, tables = self.holdings, self.tables
        direct = {
            "credit": self._credit(),
            "concentration": self._concentration(),
            "rates": self._rates(holdings.reset),
            "index_spread": self._rates(np.where(self.entries.has("reset_date"), holdings.life, holdings.reset)),
            "fx_eur_up": self._fx(tables.fx_eur_up),
            "fx_eur_down": self._fx(tables.fx_eur_down),
        }
        spilled = {test: self._spilled(loss, self.value) for test, loss in direct.items()}
        return {"liquidity": self._liquidity(self.value, self.outflow)} | spilled

    def _liquidity(self, value: Floats, outflow: float) -> Floats:
        holdings, tables = self.holdings, self.tables

        def by_rating(rows: Rows) -> Floats:
            return self._at_tenor(rows, self._grade, tables.discount_tenors, rows["other"])

        unlisted = [np.nan] * len(tables.discount_tenors)
        by_country = self._at_tenor(
            tables.discount_sovereign_by_country, self._country, tables.discount_tenors, unlisted
        )
        of_sovereign = filled(by_country, by_rating(tables.discount_sovereign_by_rating))
        discount = _PERCENT * np.where(holdings.sovereign, of_sovereign, by_rating(tables.discount_corporate))
        kinds = {
            "cash": holdings.deposit,
            "sovereign": holdings.sovereign,
            "securitized": holdings.securitized,
            "money_fund": holdings.money_fund,
            "non_financial": holdings.corporate & (self.entries.non_financial == 1),
            "financial": holdings.corporate,
        }
        impacts = [tables.price_impact[kind] for kind in kinds]
        impact = np.select(list(kinds.values()), impacts, tables.price_impact["other"])
        euro = self.fund.money.rate("EUR", "ESMA's price impact is stated", self.fund.file)
        euros_sold = outflow * value / euro
        return np.asarray(self._spilled(value * discount * holdings.bond, value) + value * impact * euros_sold)

    def _credit(self) -> Floats:
        holdings, tables = self.holdings, self.tables
        listed = tables.spread_sovereign
        rows = dict.fromkeys(tables.advanced_countries, listed["advanced"])
        rows |= dict.fromkeys(tables.eu_countries, listed["eu"]) | listed
        of_sovereign = self._at_tenor(rows, self._country, tables.spread_sovereign_tenors, listed["emerging"])
        kinds = {
            "covered": self.entries.says("segment", "covered"),
            "securitized": holdings.securitized,
            "non_financial": self.entries.non_financial == 1,
            "financial": holdings.bond,
        }
        column = np.select(list(kinds.values()), [tables.spread_columns.index(kind) for kind in kinds])
        by_grade = np.array([tables.spread_corporate[grade] for grade in GRADES])
        of_others = by_grade[map_distinct(self._grade, GRADES.index, int), column]
        spread = _BP * np.where(holdings.sovereign, of_sovereign, of_others)
        return np.where(holdings.bond, self.value * spread * holdings.life / YEAR, 0.0)

    @cached_property
    def defaulted(self) -> Mask:
        """The bonds of the two largest issuers."""
        return self.holdings.largest_issuers(self.value, self.holdings.bond, 2)

    def _concentration(self) -> Floats:
        given_default = self.tables.loss_given_default
        share = np.where(self.entries.subordinated == 1, given_default["subordinated"], given_default["senior"])
        unsecured = np.maximum(self.value - filled(self.entries.collateral, 0.0), 0.0)
        return np.asarray(self.defaulted * unsecured * _PERCENT * share)

    def _is_derivative_on(self, underlying: str) -> Mask:
        return np.asarray(self.entries.is_class("derivative") & self.entries.says("underlying", underlying))

    @cached_property
    def _exposure(self) -> Floats:
        """Each derivative's notional times its delta; NaN for an option without one."""
        entries = self.entries
        return np.asarray(entries.notional * np.where(entries.is_option, entries.delta, filled(entries.delta, 1.0)))

    def _rates(self, days: Floats) -> Floats:
        holdings, tables = self.holdings, self.tables
        rows = dict.fromkeys(tables.advanced_currencies, tables.rates_default["advanced"]) | tables.rates
        shock = _BP * self._at_tenor(rows, self._currency, tables.rate_tenors, tables.rates_default["emerging"])
        of_assets = np.where(holdings.bonds_and_cash & ~holdings.money_fund, self.value * days / YEAR, 0.0)
        of_derivatives = filled(self._exposure * self.entries.duration, 0.0) * self._is_derivative_on("rates")
        return np.asarray((of_assets + of_derivatives) * shock)

    def _moves(self, changes: Mapping[str, float], currencies: Texts) -> Floats:
        """Each currency's change against the fund's; NaN if either is not quoted."""
        in_dollars, own = _dollar_factors(changes), major(self.fund.currency)

        def move(code: str) -> float:
            return 0.0 if code == own else in_dollars.get(code, np.nan) / in_dollars.get(own, np.nan) - 1

        return map_distinct(currencies, move)

    def _fx(self, changes: Mapping[str, float]) -> Floats:
        move = filled(self._moves(changes, self._currency), 0.0)
        against = filled(self._moves(changes, self._against), 0.0)
        exposure = filled(self._exposure, 0.0) * self._is_derivative_on("fx")
        return np.asarray(-self.value * move - exposure * (move - against))

    @cached_property
    def bucket(self) -> Floats:
        """1 or 2 for what counts towards the weekly cover, and 0 for the rest."""
        holdings = self.holdings
        is_top, is_good = np.isin(self._grade, GRADES[:2]), np.isin(self._grade, GRADES[:3])
        first = holdings.weekly | (holdings.quick_public_debt & is_top)
        second = (holdings.sold_within_a_week & is_good) | (holdings.securitized & holdings.free_to_sell & is_top)
        return np.select([first, second], [1.0, 2.0], 0.0)

    def _cover(self, value: Floats, leaving: float) -> tuple[float, float]:
        first, second = (
            _PERCENT * weight * float((value * self.holdings.unpledged) @ (self.bucket == number))
            for number, weight in enumerate(self.tables.bucket_weights, 1)
        )
        return (first / leaving, (first + second) / leaving) if leaving > 0 else (np.nan, np.nan)

    @property
    def weekly_cover(self) -> tuple[float, float]:
        """Test 7: the first bucket, and both, over a week's outflow."""
        return self._cover(self.value, self.outflow * self.fund.net_assets)

    @property
    def top_two_cover(self) -> tuple[float, float]:
        """Test 8: the same over the two largest investors; NaN without a register."""
        holdings = self.register.holdings if self.register else np.full(1, np.nan)
        return self._cover(self.value, float(np.sort(holdings)[-2:].sum() / holdings.sum()) * self.fund.net_assets)

    @cached_property
    def reverse(self) -> Reverse:
        """Test 9. Each limit holds on one stretch of the way, so halving finds where the first one ends."""
        portfolio, holdings = self.fund.portfolio, self.holdings
        by_capacity = divide(portfolio.whole_sale.by(WEEK), portfolio.value, 0.0)
        share = np.where(holdings.weekly, 1.0, filled(self.entries.weekly_tradable, by_capacity))
        tradable = self.value * np.minimum(share, holdings.unpledged)
        most = self.of_net_assets(tradable)
        already = self._broken(self.value)
        if already:
            return Reverse(0.0, most, already)

        def probe(sold: float) -> Probe:
            return Probe(not self._broken(self.value - sold * tradable), np.nan)

        edge = last_pass(probe, (0.0, 1.0), precision=0.0, least_step=_PRECISION)
        if edge is None:
            return Reverse(most, most, [])
        return Reverse(edge * most, most, self._broken(self.value - (edge + _PRECISION) * tradable))

    def _broken(self, value: Floats) -> list[str]:
        """The limits of the fund's type that assets of these values would break. With nothing left, none is."""
        holdings = self.holdings
        limited = holdings.type.breach if value.any() else {}
        return [metric for metric in limited if holdings.breaks(metric, holdings.figure(metric, value))]

    @cached_property
    def macro(self) -> Macro:
        """Test 10."""
        losses = self.losses
        market = losses["credit"] + losses["rates"] + max(losses["fx_eur_up"], losses["fx_eur_down"], key=np.sum)
        shocked = np.maximum(self.value - market * self.holdings.asset, 0.0)
        leaving = self.macro_outflow * (self.fund.net_assets - float(market.sum()))
        return Macro(market, self._liquidity(shocked, self.macro_outflow), self._cover(shocked, leaving))

    def caveats(self) -> Part:
        """What the tests had to assume, or leave out."""
        holdings, entries, tables = self.holdings, self.entries, self.tables
        on_rates, on_fx = self._is_derivative_on("rates"), self._is_derivative_on("fx")
        unquoted = np.zeros(entries.size, bool)
        for changes in (tables.fx_eur_up, tables.fx_eur_down):
            unquoted |= (holdings.asset | on_fx) & np.isnan(self._moves(changes, self._currency))
            unquoted |= on_fx & np.isnan(self._moves(changes, self._against))
        unmeasured = (on_fx & np.isnan(self._exposure)) | (on_rates & np.isnan(self._exposure * entries.duration))
        unmeasured |= entries.is_class("derivative") & ~entries.has("underlying")
        superseded = f"ESMA's tables are those of the {tables.edition}, which a newer one has replaced."
        return [
            Notice("old-calibration", superseded, "Give the newer with --calibration.") if tables.superseded else None,
            warning_on(holdings, unquoted, "fx-not-listed", "ESMA's tables don't move the currency of"),
            warning_on(
                holdings,
                holdings.sovereign & (self._country == ""),
                "no-country",
                "Sovereigns without a known country take the spreads of emerging markets",
                "Give `country` as a code, such as DE, or EU for a body of the Union.",
            ),
            warning_on(
                holdings,
                holdings.bond & ~entries.has("rating"),
                "unrated",
                "ESMA's tests take unrated paper as the worst grade",
                "Give the issuer's long-term `rating`.",
            ),
            warning_on(
                holdings,
                unmeasured,
                "unshocked",
                "ESMA's tests leave out derivatives whose exposure is not known",
                "Give `underlying`, `notional`, an option's `delta`, and on rates a `duration`.",
            ),
            self.register.provenance if self.register else "Without a register, every investor counts as professional.",
        ]


def _dollar_factors(changes: Mapping[str, float]) -> dict[str, float]:
    """What the changes in the quotes multiply each currency's dollar value by."""
    euro = 1 + _PERCENT * changes["EURUSD"]
    factors = {"USD": 1.0}
    for pair, change in changes.items():
        base, quote, factor = pair[:3], pair[3:], 1 + _PERCENT * change
        if quote == "USD":
            factors[base] = factor
        else:
            factors[quote] = (euro if base == "EUR" else 1.0) / factor
    return factors


def _country_code(country: str) -> str:
    """The two letters of a country that is given by a code or by its English name; blank if it is not known."""
    code = _country_codes().get(key(country), country.upper())
    return code if len(code) == 2 else "euro_area" if key(country) == key("euro area") else ""


@cache
def _country_codes() -> dict[str, str]:
    from holidays.registry import COUNTRIES

    codes = {key(name): names[1] for names in COUNTRIES.values() for name in names}
    return codes | {key("EL"): "GR", key("European Union"): "EU"}
