"""A money fund's stress tests, as `lst money-market` and the report show them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.arrays import Floats
from lst_cli.core.formatting import basis_points, listing, percent, ratio, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import CostTerms
from lst_cli.limits.regimes import RegimeSection
from lst_cli.limits.regimes.money_funds import METRICS
from lst_cli.limits.regimes.money_funds.calibration import EsmaCalibration
from lst_cli.limits.regimes.money_funds.caveats import its_band, stated_figures
from lst_cli.limits.regimes.money_funds.esma import EsmaTests
from lst_cli.limits.regimes.money_funds.holdings import MoneyHoldings, holdings_of
from lst_cli.limits.regimes.money_funds.rules import MAIN_FIGURES
from lst_cli.limits.regimes.money_funds.stress import USUAL_EVENTS, USUAL_REDEMPTIONS, Events, MoneyStress, StressRow
from lst_cli.readers.documents import read_document
from lst_cli.result import Chart, Column, Figure, Table, Unit, View

_BUNDLED_TABLES = bundled.CONFIGS / "money-funds" / "esma.yaml"
_TESTS = {
    "liquidity": "loss on selling into a thin market",
    "credit": "loss if credit spreads widen",
    "concentration": "loss if the two largest issuers default",
    "rates": "loss if rates rise",
    "index_spread": "loss if spreads over the index widen",
    "fx_eur_up": "loss if the euro rises",
    "fx_eur_down": "loss if the euro falls",
    "weekly_cover_1": "bucket 1 over a week's outflow",
    "weekly_cover_2": "both buckets over that outflow",
    "top_two_cover_1": "bucket 1 over the two largest investors",
    "top_two_cover_2": "both buckets over those two",
    "reverse": "sold in a week before a limit breaks",
    "macro_market": "loss on spreads, rates and currencies",
    "macro_liquidity": "loss on selling after that",
    "macro": "those two together",
    "macro_cover_1": "bucket 1 over the macro outflow",
    "macro_cover_2": "both buckets over that outflow",
}
_EVENTS = {
    "none": "no event",
    "rates": "the move in rates",
    "spreads": "the move in spreads",
    "rates-and-spreads": "the moves in rates and spreads together",
    "default": "a default",
}
_TRIGGERS = {
    "tell-board": "the board has to be told",
    "board-decides": "the board has to choose a fee, a gate of 10% a day, a suspension or nothing",
    "must-act": "the fund has to charge a fee or suspend",
}


def stress_section(
    fund: Fund,
    cost_terms: CostTerms,
    redemptions: Sequence[float] = USUAL_REDEMPTIONS,
    events: Events = USUAL_EVENTS,
    calibration: Path | None = None,
) -> RegimeSection:
    """Redemptions crossed with events; ESMA's tests for an EU type; and for a filing, its own figures."""
    holdings, stated = holdings_of(fund), stated_figures(fund)
    stress = MoneyStress(holdings, events, cost_terms)
    rows = list(stress.rows(redemptions))
    tables, findings = [_stress_table(rows)], [_stress_finding(stress, rows, redemptions)]
    exhibits = [*([_filing_view(holdings, stated)] if stated else []), *_stress_views(tables[0], stress, events)]
    figures = [
        Figure(name, figure, Unit.DAYS if name.endswith(("wam", "wal")) else Unit.SHARE)
        for name, figure in stated.items()
    ]
    tests, provenance = None, stress.provenance
    if not holdings.terms.is_us:
        file = read_document(calibration or _BUNDLED_TABLES, EsmaCalibration)
        tests = EsmaTests(holdings, file.content)
        tables.insert(0, _esma_table(tests))
        exhibits.append(View(tables[0], len(tables[0])))
        findings.append(_esma_finding(tests))
        figures += _esma_figures(tests)
        provenance = Provenance.of(provenance, tests.caveats(), file.source.record)
    return RegimeSection(
        title="The money fund's stress tests",
        finding="\n".join(findings),
        figures=figures,
        tables=[*tables, _positions_table(holdings, stress, tests)],
        exhibits=exhibits,
        parameters={"redemption": list(redemptions), **events._asdict()},
        provenance=provenance,
        appendix=False,
    )


def _filing_view(holdings: MoneyHoldings, stated: Mapping[str, float]) -> View:
    """Our figures beside the filing's."""
    units = [METRICS[metric].unit for metric in MAIN_FIGURES]

    def filed(kind: str) -> list[float]:
        return [stated.get(f"{kind}_{metric}", math.nan) for metric in MAIN_FIGURES]

    columns = [
        Column("metric", Unit.TEXT, MAIN_FIGURES),
        Column("ours", Unit.NUMBER, [holdings.figure(metric) for metric in MAIN_FIGURES], units),
        Column("stated", Unit.NUMBER, filed("stated"), units),
        Column("by_its_flags", Unit.NUMBER, filed("flagged"), units),
    ]
    worst = stated["worst_day"]
    note = f"On the month's worst day, net redemptions were {percent(worst)} of net assets." if worst > 0 else ""
    return View(Table("filing", "Beside the filing's own figures", columns), note=note)


def _esma_table(tests: EsmaTests) -> Table:
    """The result of each test."""
    macro = tests.macro
    losses = tests.losses | {"macro_market": macro.market, "macro_liquidity": macro.liquidity}
    losses["macro"] = macro.market + macro.liquidity
    results = {test: (tests.of_net_assets(loss), Unit.BP) for test, loss in losses.items()}
    covers = {"weekly_cover": tests.weekly_cover, "top_two_cover": tests.top_two_cover, "macro_cover": macro.cover}
    for test, (first, both) in covers.items():
        results |= {f"{test}_1": (first, Unit.RATIO), f"{test}_2": (both, Unit.RATIO)}
    results["reverse"] = tests.reverse.sold, Unit.SHARE
    values, units = zip(*(results[test] for test in _TESTS))
    columns = [
        Column("test", Unit.TEXT, list(_TESTS)),
        Column("value", Unit.NUMBER, values, units),
        Column("meaning", Unit.TEXT, list(_TESTS.values())),
    ]
    return Table("esma", f"ESMA's tests, {tests.tables.edition}; losses are of net assets", columns)


def _esma_figures(tests: EsmaTests) -> list[Figure]:
    """What the tests rest on, for scripts."""
    return [
        Figure("edition", tests.tables.edition, Unit.TEXT),
        Figure("outflow", tests.outflow, Unit.SHARE),
        Figure("macro_outflow", tests.macro_outflow, Unit.SHARE),
        Figure("defaulted", tests.holdings.issuers_of(tests.defaulted), Unit.TEXT),
        Figure("tradable", tests.reverse.tradable, Unit.SHARE),
        Figure("reverse_stopped_by", tests.reverse.stopped_by, Unit.TEXT),
    ]


def _esma_finding(tests: EsmaTests) -> str:
    """The cover, the combined loss, the defaults and the reverse test."""
    macro, reverse, top_two = tests.macro, tests.reverse, tests.top_two_cover[1]
    investors = "" if math.isnan(top_two) else f", and {ratio(top_two)} times what the two largest investors hold"
    issuers = listing(tests.holdings.issuers_of(tests.defaulted))
    stop = listing([METRICS[metric].name for metric in reverse.stopped_by])
    if not stop:
        selling = f"All that is tradable in a week, {percent(reverse.sold)} of net assets, can go within the limits."
    elif reverse.sold:
        selling = f"It can sell {percent(reverse.sold)} of net assets in a week before it breaks its limit on {stop}."
    else:
        selling = f"It has no room to sell within its limit on {stop}."
    return sentences(
        f"In ESMA's tests ({tests.tables.edition}), liquid assets are {ratio(tests.weekly_cover[1])} times a week's "
        f"outflow of {percent(tests.outflow)}{investors}.",
        f"The macro shock costs {percent(tests.of_net_assets(macro.market + macro.liquidity))} of net assets.",
        issuers and f"A default of {issuers} costs {percent(tests.of_net_assets(tests.losses['concentration']))}.",
        selling,
    )


def _stress_table(rows: Sequence[StressRow]) -> Table:
    """Each redemption under each event."""
    kinds = (Unit.SHARE, Unit.TEXT, Unit.DAYS, Unit.DAYS, Unit.SHARE, Unit.SHARE, Unit.BP, Unit.FLAG, Unit.TEXT)
    units = dict(zip(StressRow._fields, (*kinds, Unit.BP), strict=True))
    return Table.of("stress", "One day's redemption under each market event", units, rows)


def _stress_finding(stress: MoneyStress, rows: Sequence[StressRow], asked: Sequence[float]) -> str:
    """The first redemption that sets off each trigger, a fee, or a break of the band; and those that can't be paid."""
    findings = []
    for trigger, consequence in _TRIGGERS.items():
        first = min((row.redemption for row in rows if row.trigger == trigger), default=None)
        if first is not None:
            findings.append(f"{_at(first)}, {consequence}.")
    if any(row.trigger in ("board-decides", "must-act") for row in rows):
        findings.append("A gate or a suspension lasts at most 15 working days.")
    if rows and not findings:
        findings.append(f"No redemption that is tried, up to {percent(rows[-1].redemption)} in a day, hits a trigger.")
    charged = next((row for row in rows if row.fee), None)
    if charged:
        findings.append(f"{_at(charged.redemption)}, leavers pay a fee of {percent(charged.fee or 0.0)}.")
    findings.append(_first_broken(stress.holdings, rows))
    if stress.holdings.band is not None and rows:
        findings.append(_band_phrase(stress.holdings, rows))
    unpaid = [percent(rate) for rate in asked if not any(row.redemption == rate for row in rows)]
    return sentences(*findings, f"Its bonds and cash can't cover a redemption of {listing(unpaid)}." if unpaid else "")


def _first_broken(holdings: MoneyHoldings, rows: Sequence[StressRow]) -> str:
    """Of the limits that hold today, those that the least redemption breaks."""
    kept = [metric for metric in MAIN_FIGURES if not holdings.breaks(metric, holdings.figure(metric))]
    for row in rows:
        broken = [METRICS[metric].name for metric in kept if holdings.breaks(metric, getattr(row, metric))]
        if broken:
            return f"Paying {percent(row.redemption)} from the most liquid breaks its limit on {listing(broken)}."
    return ""


def _at(redemption: float) -> str:
    return f"After a day's redemption of {percent(redemption)}" if redemption else "Even without a redemption"


def _band_phrase(holdings: MoneyHoldings, rows: Sequence[StressRow]) -> str:
    band = its_band(holdings)
    first: dict[str, float] = {}
    for row in rows:
        if row.outside_band:
            first.setdefault(row.event, row.redemption)
    if not first:
        widest = max(abs(row.deviation) for row in rows)
        return f"The price stays within {band}: at worst it is {basis_points(widest)} off."
    cases = []
    for rate in sorted(set(first.values())):
        names = [_EVENTS[event] for event, least in first.items() if least == rate]
        under = "in today's markets" if _EVENTS["none"] in names else f"on {', or '.join(names)}"
        cases.append(under + (f" with {percent(rate)} redeemed" if rate else ""))
    then = " It must then deal at market value." if holdings.terms.type == "lvnav" else ""
    return f"The price leaves {band} {'; and '.join(cases)}.{then}"


def _stress_views(table: Table, stress: MoneyStress, sizes: Events) -> list[View | Chart]:
    """What each redemption leaves, which no event changes; and the gap in the price, which each does."""
    if not len(table):
        return []
    shown = ["redemption", *MAIN_FIGURES, "trigger", *(["fee"] if any(table["fee"]) else [])]
    after = table.where(event="none").select(*shown, title="After one day's redemption, paid from the most liquid")
    gaps = table.pivot("event", "redemption", "deviation", "The gap in the price, by event and redemption")
    events, *by_redemption = gaps.columns.values()
    marked = [
        replace(column, tones=["breach" if stress.holdings.is_outside_band(gap) else None for gap in column.values])
        for column in by_redemption
    ]
    issuer = listing(stress.holdings.issuers_of(stress.defaulted))
    on_credit = "It holds no credit paper to widen or default."
    if issuer:
        on_credit = (
            f"Spreads move {basis_points(sizes.spread_shock)}, and {issuer} loses {percent(sizes.default_loss)}."
        )
    note = f"Rates move {basis_points(sizes.rate_shock)}. {on_credit}"
    liquid = after.select("redemption", "daily", "weekly", title="Liquid assets after one day's redemption")
    return [
        View(_with_breaches_marked(after, stress.holdings), len(after)),
        View(Table(gaps.name, gaps.title, [events, *marked]), note=note),
        Chart(liquid, "line", "share of assets"),
    ]


def _with_breaches_marked(table: Table, holdings: MoneyHoldings) -> Table:
    columns = [
        replace(column, tones=["breach" if holdings.breaks(name, figure) else None for figure in column.values])
        for name, column in table.columns.items()
    ]
    return Table(table.name, table.title, columns)


def _positions_table(holdings: MoneyHoldings, stress: MoneyStress, tests: EsmaTests | None) -> Table:
    """Each position's days, what it counts as, and its loss in each test and event."""
    kinds = ("sovereign", "corporate", "securitized", "deposit", "repo", "money_fund")

    def build() -> list[Column]:
        kind = np.select([getattr(holdings, name) for name in kinds], kinds, "other")
        columns: dict[str, tuple[Unit, Floats]] = {
            "id": (Unit.TEXT, holdings.entries.id),
            "kind": (Unit.TEXT, np.where(holdings.entries.is_class("derivative"), "derivative", kind)),
            "value": (Unit.MONEY, holdings.entries.market_value),
            **{name: (Unit.DAYS, getattr(holdings, name)) for name in ("left", "life", "reset")},
            **{name: (Unit.FLAG, getattr(holdings, name)) for name in ("daily", "weekly", "allowance")},
        }
        losses = {f"event_{event}": stress.losses[event] for event in ("rates", "spreads", "default")}
        if tests:
            columns["bucket"] = Unit.COUNT, tests.bucket
            macro = {"macro_market": tests.macro.market, "macro_liquidity": tests.macro.liquidity}
            losses = tests.losses | macro | losses
        columns |= {name: (Unit.MONEY, loss) for name, loss in losses.items()}
        return [Column(name, unit, values[holdings.fund.held]) for name, (unit, values) in columns.items()]

    return Table("positions", "Each position: its days, what it counts as, and its losses", build)
