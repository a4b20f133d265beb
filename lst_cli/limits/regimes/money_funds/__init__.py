"""Money-market funds. Each type is a regime, which a fund takes by its `money_market`.

The limits are on what the fund holds today, so no scenario moves them. `esma` and `stress` have the stress tests, and
`section` shows them; those are imported only when they are needed.
"""

from functools import partial

from lst_cli.core.arrays import Floats
from lst_cli.funds.stress.case import Case
from lst_cli.limits.gauge import Gauge, Metric, largest_row
from lst_cli.limits.regimes import Regime, RegimeSection
from lst_cli.limits.regimes.money_funds.caveats import caveats
from lst_cli.limits.regimes.money_funds.holdings import holdings_of
from lst_cli.limits.regimes.money_funds.rules import FLOORS, TYPES
from lst_cli.models.fund import FundFile
from lst_cli.models.money_market import EU_TYPES
from lst_cli.models.scalars import AMOUNT, SHARE
from lst_cli.result import Unit

_WORDS = {
    "wam": ("the WAM", "the weighted average maturity: the calendar days for which its rates are fixed"),
    "wal": ("the WAL", "the weighted average life: the calendar days until its principal is repaid"),
    "daily": ("the daily liquid share", "the part of its assets that the rules count as cash within a business day"),
    "weekly": ("the weekly liquid share", "the same within five business days"),
    "one_issuer": ("the share of one issuer", "the most of its assets in one issuer's corporate and securitized paper"),
    "one_bank": ("the share of one bank", "the most of its assets on deposit with one bank"),
    "one_repo": ("the share of one repo party", "the most of its assets in reverse repos with one counterparty"),
    "one_fund": ("the share of one money fund", "the most of its assets in one other money fund"),
    "all_securitized": ("the securitized share", "the part of its assets in securitizations and asset-backed paper"),
    "all_funds": ("the share of all money funds", "the part of its assets in other money funds"),
    "illiquid": ("the restricted share", "the part of its assets that Rule 2a-7 calls illiquid"),
}


def _parts(key: str, gauge: Gauge) -> Floats:
    holdings = holdings_of(gauge.case.fund)
    return holdings.parts(key, holdings.value)


def _metric(key: str) -> Metric:
    parts = partial(_parts, key)
    is_days, is_floor = key in ("wam", "wal"), key in FLOORS
    return Metric(
        key=key,
        name=_WORDS[key][0],
        meaning=_WORDS[key][1],
        measure=lambda gauge: float(parts(gauge).sum()),
        is_floor=is_floor,
        unit=Unit.DAYS if is_days else Unit.SHARE,
        level=AMOUNT if is_days else SHARE,
        bottleneck=lambda gauge: None if is_floor else largest_row(parts(gauge)),
        parts=parts,
        is_unstressed=True,
    )


METRICS = {key: _metric(key) for key in _WORDS}


def _section(case: Case) -> RegimeSection:
    from lst_cli.limits.regimes.money_funds.section import stress_section

    return stress_section(case.fund, case.cost_terms)


def _regime(key: str) -> Regime:
    def applies(terms: FundFile) -> bool:
        return terms.money_market is not None and terms.money_market.type == key

    return Regime(
        key=key,
        title=f"the rules for {TYPES[key].title}",
        metrics=tuple(METRICS.values()),
        limits=lambda _: TYPES[key].limits,
        applies=applies,
        replaces_coverage=True,
        caveats=caveats,
        section=_section,
        tools_needed=1 if key in EU_TYPES else 0,
    )


REGIMES = tuple(map(_regime, TYPES))
