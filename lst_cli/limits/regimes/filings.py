"""The regimes that ask for a fund's liquidity in buckets of calendar days, and set no limit on it."""

from functools import partial
from typing import NamedTuple

from lst_cli.core.arrays import Ints
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.measures.buckets import MILLIONTHS, calendar_values, investor_shares, millionths, unencumbered_cash
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.limits.regimes import NOT_A_FILING, Regime, RegimeSection
from lst_cli.models.position import DEALING_INTERVALS
from lst_cli.result import Chart, Figure, Table, Unit, View

_BUCKETS = ("0-1 days", "2-7 days", "8-30 days", "31-90 days", "91-180 days", "181-365 days", "over 365 days")


class CalendarProfile(NamedTuple):
    """For AIFMD Annex IV and Form PF. The seven buckets are in millionths, and add up exactly."""

    assets: Ints
    investors: Ints | None  # None without dealing terms
    cash: float  # unencumbered, in money


def calendar_profile(case: Case) -> CalendarProfile:
    """How soon the assets turn into cash, and how soon investors can have it."""
    investors = None
    if dealing := case.fund.terms.timing:
        delay = dealing.notice_days + dealing.settlement_days
        most = case.fund.terms.most_per_dealing_day
        investors = millionths(investor_shares(DEALING_INTERVALS[dealing.frequency], delay, most))
    return CalendarProfile(millionths(calendar_values(case.portfolio)), investors, unencumbered_cash(case.portfolio))


def _section(title: str, case: Case) -> RegimeSection:
    """How soon the assets turn into cash, and how soon investors can have it."""
    profile = calendar_profile(case)
    week, month = _within_week_and_month(profile.assets)
    finding = (
        f"By {title}, {percent(week)} of the portfolio can be turned into cash within 7 calendar days, and "
        f"{percent(month)} within 30."
    )
    sides = {"portfolio": profile.assets}
    if profile.investors is not None:
        sides["investors"] = profile.investors
        finding += f" Investors can take out {percent(_within_week_and_month(profile.investors)[0])} within 7."
    units = {"bucket": Unit.TEXT} | dict.fromkeys(sides, Unit.SHARE)
    rows = zip(_BUCKETS, *(shares / MILLIONTHS for shares in sides.values()))
    both = Table.of("portfolio", f"{title}, in calendar days", units, rows)
    both = both.headed(portfolio="assets that turn into cash", investors="what can be taken out")
    return RegimeSection(
        title=f"Regulatory buckets: {title}",
        finding=finding,
        figures=[
            Figure("within_7_days", week, Unit.SHARE),
            Figure("within_30_days", month, Unit.SHARE),
            Figure("unencumbered_cash", profile.cash, Unit.MONEY, "Unencumbered cash"),
        ],
        tables=[_weights("portfolio", profile.assets), _weights("investors", profile.investors)],
        exhibits=[View(both, bar="portfolio"), Chart(both, "bar", "share")],
        provenance=_caveats(case.fund),
    )


def _within_week_and_month(shares: Ints) -> tuple[float, float]:
    return int(shares[:2].sum()) / MILLIONTHS, int(shares[:3].sum()) / MILLIONTHS


def _weights(name: str, shares: Ints | None) -> Table:
    rows = () if shares is None else zip(_BUCKETS, shares / MILLIONTHS)
    return Table.of(name, name.capitalize(), {"bucket": Unit.TEXT, "weight": Unit.SHARE}, rows)


def _caveats(fund: Fund) -> Provenance:
    notes = Provenance.of(
        f"{NOT_A_FILING} Weights are shares of the long positions, each wholly in one bucket.",
        "Calendar days count as five trading days a week.",
    )
    dealing, gate = fund.terms.timing, fund.terms.most_per_dealing_day
    if not dealing:
        fact = "There is no investor profile, for want of dealing terms."
        return notes + Notice("no-dealing-terms", fact, "Give `dealing` in the fund file.")
    kind = "cap" if gate == dealing.cap else "gate"
    gated = "" if gate is None else f", behind a {kind} of {percent(gate)} each time"
    return notes + f"Investors deal {dealing.how_often}{gated}."


_AIFMD, _FORM_PF = "AIFMD Annex IV", "Form PF"
REGIMES = (
    Regime(key="aifmd", title=_AIFMD, section=partial(_section, _AIFMD), options=("xml",), tools_needed=2),
    Regime(key="form-pf", title=_FORM_PF, section=partial(_section, _FORM_PF)),
)
