"""A money fund's holdings as its rules see them: what each is, its days, what it counts as, and the limited figures."""

from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, at_least, filled
from lst_cli.core.errors import InputError
from lst_cli.funds.assembly.money_market import WEEK, is_money_fund
from lst_cli.funds.fund import Fund
from lst_cli.limits.regimes.money_funds.rules import FLOORS, TYPES
from lst_cli.models.columns import day_number, map_distinct
from lst_cli.models.position import LONGEST_DEPOSIT

UNCLASSED = "unclassed"  # the doubt at whose cautious end what has no class is the longest corporate paper
_LONGEST_SHORT_TERM = 397  # days left. Beyond that, Rule 2a-7 goes by the later of the put and the reset
_LONGEST_DISCOUNT_NOTE = 60  # days left of an agency's, for it to be weekly
_LONGEST_PUBLIC_DEBT = 190  # days left, for the allowance of a stable EU fund
_MOST_ACCRUED = 0.01  # of net assets. If the positions leave more unexplained, some holdings may be missing
_LVNAV_BAND, _BAND = 0.002, 0.005
_STABLE_ALLOWANCE, _VARIABLE_ALLOWANCE = 0.175, 0.075  # of assets


def holdings_of(fund: Fund) -> "MoneyHoldings":
    """Worked out once for each version of a fund."""
    return fund.once("money holdings", lambda: MoneyHoldings(fund))


class MoneyHoldings:
    """Arrays are in the shape of the fund's entries. Each mask has only assets: what is long, and no derivative."""

    def __init__(self, fund: Fund) -> None:
        if fund.terms.money_market is None or fund.start_date is None:
            hint = "Give its type in a fund file, as in `money_market: {type: lvnav}`, or name a Form N-MFP."
            raise InputError("is not a money fund", file=fund.file, field="money_market", hint=hint)
        self.fund, self.terms, self.start = fund, fund.terms.money_market, fund.start_date
        self.type = TYPES[self.terms.type]
        self.entries = entries = fund.entries
        worth = np.where(entries.is_class("derivative"), 0.0, np.maximum(filled(entries.market_value, 0.0), 0.0))
        self.unclassed: Floats = worth * (~entries.has("asset_class") & ~entries.is_bond)  # in money
        remainder = float(fund.portfolio.value[-1])
        self.unclassed[-1] = remainder if remainder > _MOST_ACCRUED * fund.net_assets else 0.0
        self._taken_for_paper: Mask = (self.unclassed > 0) & (fund.ends.get(UNCLASSED) == "cautious")
        self.value: Floats = np.where(self._taken_for_paper, self.unclassed, worth)
        self.asset: Mask = self.value > 0
        self.bond: Mask = (self.asset & entries.is_bond) | self._taken_for_paper
        self.sovereign: Mask = self.bond & entries.is_class("sovereign")
        self.securitized: Mask = self.bond & entries.is_class("securitized")
        self.corporate: Mask = self.bond & ~self.sovereign & ~self.securitized
        self.money_fund: Mask = self.asset & is_money_fund(entries)
        self.repo: Mask = self.asset & entries.is_class("cash") & entries.says("segment", "reverse_repo")
        self.deposit: Mask = self.asset & entries.is_class("cash") & ~self.repo & ~self.money_fund
        self.bonds_and_cash: Mask = self.bond | self.repo | self.deposit | self.money_fund
        self.treasury: Mask = self.bond & entries.says("segment", "treasury")
        self.agency: Mask = self.bond & entries.says("segment", "agency")
        self.restricted: Mask = self.asset & (entries.restricted == 1)
        self.past_due: Mask = self.bond & (entries.past_maturity == 1)
        self.unpledged: Floats = 1 - filled(entries.pledged, 0.0)

    @property
    def band(self) -> float | None:
        """How far a stable fund's market price may be from par; None for one that deals at market value."""
        if not self.type.is_stable and not self.terms.retail:
            return None
        return _LVNAV_BAND if self.terms.type == "lvnav" else _BAND

    def is_outside_band(self, gap: float) -> bool:
        """Whether a market price that far from par is too far."""
        return self.band is not None and not at_least(self.band, abs(gap))

    # Dates, in days since 1970. NaN is none.

    @cached_property
    def _notice(self) -> Floats:
        days = np.where(self.deposit | self.repo, self.entries.notice_days, np.nan)
        return self.fund.calendar.date_of(days, self.start)

    @cached_property
    def _maturity(self) -> Floats:
        """Undated cash matures at once, unless it has to wait for its notice, its put or a money fund's settlement."""
        entries, today = self.entries, day_number(self.start)
        is_placeholder = ~self.bond & self.bonds_and_cash & (entries.maturity - today > LONGEST_DEPOSIT)
        stated = np.where(is_placeholder, np.nan, entries.maturity)
        stated = np.where(self._taken_for_paper, today + _LONGEST_SHORT_TERM, stated)
        paying_days = filled(entries.settlement_days, 0.0) + filled(entries.notice_days, 0.0)
        redeemed = self.fund.calendar.date_of(np.where(self.money_fund, paying_days, np.nan), self.start)
        on_demand = filled(filled(redeemed, np.fmin(self._notice, entries.put_date)), today)
        return np.where(self.bonds_and_cash, filled(stated, on_demand), stated)

    @cached_property
    def _on_demand(self) -> Floats:
        return np.asarray(np.fmin(self._maturity, np.fmin(self.entries.put_date, self._notice)))

    def _days_to(self, dates: Floats) -> Floats:
        return np.asarray(np.maximum(dates - day_number(self.start), 1))

    @cached_property
    def left(self) -> Floats:
        """Calendar days to maturity."""
        return self._days_to(self._maturity)

    @cached_property
    def life(self) -> Floats:
        """Calendar days until the principal can be had: what the WAL averages."""
        dates = self._on_demand if self.terms.is_us else np.fmin(self._maturity, self.entries.put_date)
        return np.where(self.bonds_and_cash, self._days_to(dates), np.nan)

    @cached_property
    def reset(self) -> Floats:
        """Calendar days for which the rate is fixed: what the WAM averages."""
        put, reset = self.entries.put_date, self.entries.reset_date
        dates = np.fmin(self._on_demand if self.terms.is_us else self._maturity, reset)
        if self.terms.is_us:
            is_long = (self.left > _LONGEST_SHORT_TERM) & ~np.isnan(put + reset) & ~self.treasury & ~self.agency
            dates = np.where(is_long, np.minimum(np.maximum(put, reset), self._maturity), dates)
        return np.where(self.bonds_and_cash, self._days_to(dates), np.nan)

    @cached_property
    def without_reset(self) -> Mask:
        """Floating rates that count as fixed, for want of a date."""
        return np.asarray(self.bonds_and_cash & (self.entries.floating == 1) & ~self.entries.has("reset_date"))

    @cached_property
    def past_reset(self) -> Mask:
        """Those whose date is not the next one."""
        return np.asarray(self.bonds_and_cash & (self.entries.reset_date < day_number(self.start)))

    # What each counts as.

    @cached_property
    def _paid_on(self) -> Floats:
        """The business day of its payment; NaN for what is past due, blocked cash, and in the EU a money fund."""
        dates = self._on_demand if self.terms.is_us else np.fmin(self._maturity, self._notice)
        pays = self.bonds_and_cash & ~self.past_due & ~(self.restricted & ~self.entries.has("maturity"))
        if not self.terms.is_us:
            pays &= ~self.money_fund
        return self.fund.calendar.day_of(np.where(pays, dates, np.nan), self.start)

    @cached_property
    def daily(self) -> Mask:
        """Daily liquid assets."""
        return np.asarray((self._paid_on <= 1) | (self.treasury & self.terms.is_us))

    @cached_property
    def weekly(self) -> Mask:
        """Weekly liquid assets, without the EU's allowance."""
        discount_note = self.agency & (self.entries.coupon == 0) & (self.left <= _LONGEST_DISCOUNT_NOTE)
        return np.asarray(self.daily | (self._paid_on <= WEEK) | (discount_note & ~self.past_due & self.terms.is_us))

    @cached_property
    def free_to_sell(self) -> Mask:
        """The assets that nothing keeps from being sold."""
        return np.asarray(self.asset & ~self.restricted & ~self.past_due & (self.entries.sellable != 0))

    @cached_property
    def quick_public_debt(self) -> Mask:
        """Short sovereign paper that settles within a day."""
        is_quick = (self.entries.settlement_days <= 1) & (self.left <= _LONGEST_PUBLIC_DEBT)
        return np.asarray(self.sovereign & self.free_to_sell & is_quick)

    @cached_property
    def sold_within_a_week(self) -> Mask:
        """Sovereign and corporate paper, and money funds, that settle within a week."""
        settles = (filled(self.entries.settlement_days, 0.0) <= WEEK) & ~self._taken_for_paper
        return np.asarray((self.sovereign | self.corporate | self.money_fund) & self.free_to_sell & settles)

    @cached_property
    def allowance(self) -> Mask:
        """What an EU fund may add to its weekly share, up to a cap."""
        eligible = self.quick_public_debt if self.type.is_stable else self.sold_within_a_week
        return np.asarray(eligible & ~self.weekly & (not self.terms.is_us))

    @cached_property
    def issuers(self) -> tuple[list[str], Ints]:
        """The issuers in alphabetical order, each as it is first spelt, and each entry's place among them."""
        entries = self.entries
        names = np.where(entries.has("key"), entries.key, entries.id)
        for field in ("counterparty", "issuer"):
            names = np.where(entries.has(field), entries.texts(field), names)
        folded = map_distinct(names, lambda name: " ".join(name.casefold().split()), object)
        _, first, places = np.unique(folded, return_index=True, return_inverse=True)
        return names[first].tolist(), places

    @cached_property
    def without_issuer(self) -> Mask:
        """What is under a cap on any one issuer, and doesn't name its own."""
        is_capped = self.bonds_and_cash & ~self.sovereign & ~self.money_fund & (not self.terms.is_us)
        return np.asarray(is_capped & ~self.entries.has("issuer", "counterparty"))

    def largest_issuers(self, value: Floats, among: Mask, number: int = 1) -> Mask:
        """The entries `among` some whose issuers have the most of them by value. Ties go alphabetically."""
        places = self.issuers[1]
        totals = np.bincount(places, value * among)
        return np.asarray(among & np.isin(places, np.argsort(-totals, kind="stable")[:number]))

    def issuers_of(self, rows: Mask) -> list[str]:
        """The names behind some entries."""
        names, places = self.issuers
        return [names[place] for place in np.unique(places[rows])]

    # The limited figures.

    def parts(self, metric: str, value: Floats) -> Floats:
        """Each entry's part of a figure, if the assets had these values."""
        if metric in ("wam", "wal"):
            days = filled(self.reset if metric == "wam" else self.life, 0.0)
            return np.asarray(days * value / (float(value @ self.bonds_and_cash) or 1.0))
        weight = value / (float(value.sum()) or 1.0)
        if metric == "daily":
            return np.asarray(weight * self.unpledged * self.daily)
        if metric == "weekly":
            allowed = weight * self.unpledged * self.allowance
            cap = _STABLE_ALLOWANCE if self.type.is_stable else _VARIABLE_ALLOWANCE
            return np.asarray(weight * self.unpledged * self.weekly + allowed * cap / max(float(allowed.sum()), cap))
        capped = self.capped(metric)
        return np.asarray(weight * (self.largest_issuers(value, capped) if metric.startswith("one_") else capped))

    def capped(self, metric: str) -> Mask:
        """The assets to which a cap applies. A money fund may hold no other kind of fund, so any fund is capped."""
        funds = self.money_fund | (self.asset & self.entries.is_class("fund"))
        return {
            "one_issuer": self.corporate | self.securitized,
            "one_bank": self.deposit,
            "one_repo": self.repo,
            "one_fund": funds,
            "all_securitized": self.securitized,
            "all_funds": funds,
            "illiquid": self.restricted,
        }[metric]

    def behind(self, metric: str) -> str | None:
        """The issuer whose share is the figure, for a cap on any one."""
        if not metric.startswith("one_"):
            return None
        return next(iter(self.issuers_of(self.largest_issuers(self.value, self.capped(metric)))), None)

    def breaks(self, metric: str, figure: float) -> bool:
        """Whether a figure is past a breach level of its type."""
        level = self.type.breach.get(metric)
        return level is not None and not (at_least(figure, level) if metric in FLOORS else at_least(level, figure))

    def figure(self, metric: str, value: Floats | None = None) -> float:
        """A limited figure, today or at other values."""
        return float(self.parts(metric, self.value if value is None else value).sum())
