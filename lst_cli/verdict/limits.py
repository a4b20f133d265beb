"""Measures a stress case against a limit."""

from collections.abc import Callable
from dataclasses import dataclass, fields

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import percent
from lst_cli.engine.measures.buckets import sec_values
from lst_cli.engine.measures.coverage import ILLIQUID_THRESHOLD, Profile
from lst_cli.engine.statistics.monitoring import standing
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.models.limits import METRICS, Limit

SEVERITY = {"ok": 0, "warn": 1, "breach": 2, "stale": 3, "missing": 4}  # only the history knows the last


@dataclass
class Check:
    """One limit, for one fund and scenario. The history adds `previous`, `since` and `state`."""

    fund: str
    scenario: str
    metric: str
    value: float | None
    limit: float | None
    status: str
    previous: float | None = None
    since: str | None = None
    state: str | None = None
    bottleneck: str | None = None
    policy: str = ""
    horizon: int = 0
    key: str = ""  # tells a fund's limits on one metric apart, from night to night


CHECK_FIELDS = tuple(field.name for field in fields(Check))


def _breaking_redemption(case: Case) -> float:
    found = case.breaking_redemption()
    return 1.0 if found.status == "survives" else found.value


def _illiquid_share(case: Case) -> float:
    profile = Profile(case.portfolio)
    return profile.illiquid_share(profile.illiquid_from(ILLIQUID_THRESHOLD))


def _sec_share(case: Case, bucket: int) -> float:
    return float(sec_values(case.portfolio, case.redemption)[bucket]) / case.portfolio.net_assets


def _cost(case: Case) -> float:
    """A sale that raises little is cheap for the wrong reason, and must not pass a ceiling."""
    sale = case.sale()
    if (share := case.met_by(sale)) < 0.5:
        raise InputError(f"the sale raises only {percent(share)} of the outflow")
    return costing(case).unit_cost(sale)


MEASURES: dict[str, Callable[[Case], float]] = {
    "rcr": lambda case: case.coverage().rcr,
    "breaking_redemption": _breaking_redemption,
    "sec_highly_liquid": lambda case: _sec_share(case, 0),
    "shortfall": lambda case: case.coverage().shortfall,
    "time_to_liquidity": lambda case: case.coverage().time_to_liquidity(),
    "illiquid_share": _illiquid_share,
    "sec_illiquid": lambda case: _sec_share(case, -1),
    "no_data_weight": lambda case: case.no_data_weight,
    "assumed_weight": lambda case: case.assumed_weight,
    "cost": _cost,
    "missed_payments": lambda case: case.missed_payments,
}


def judge(limit: Limit, value: float) -> tuple[str, float | None]:
    """The status, and the level that sets it."""
    return standing(value, limit.warn, limit.breach, METRICS[limit.metric].floor)
