"""`lst validate`: what was read, and as what?"""

import math
from typing import Unpack

import numpy as np

from lst_cli.commands.files import validate_tables as tables
from lst_cli.commands.shared.inputs import open_case
from lst_cli.commands.shared.options import DataOptions, FundArgument
from lst_cli.commands.shared.results import case_result
from lst_cli.commands.shared.signature import command
from lst_cli.core.arrays import largest
from lst_cli.core.formatting import amount, count, listing, percent
from lst_cli.core.provenance import Provenance
from lst_cli.funds.figures.sensitivities import Sensitivities, sensitivities
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.result import Chart, Figure, Result, Table, Unit, View


@command
def validate(fund: FundArgument = None, **options: Unpack[DataOptions]) -> Result:
    """Check a fund's files: what was read as what, whether it adds up, and where each capacity came from.

    It also sets the fund's sensitivities to rates, spreads, shares and currencies beside those that the file states.

    Example: lst validate holdings.csv --market-data prices.csv
    """
    case = open_case(fund, options)
    loaded, risks = case.fund, sensitivities(case.fund)
    positions = tables.positions(loaded)
    found = [
        positions,
        tables.columns(loaded),
        tables.skipped(loaded),
        tables.merged(loaded),
        tables.grouped("classes", "By asset class", positions, "asset_class"),
        tables.grouped("capacities", "Where the capacities come from", positions, "capacity_source"),
        tables.checks(loaded),
        tables.sensitivities(risks),
        tables.rules(loaded),
    ]
    return case_result(
        "validate",
        "The fund as read",
        case,
        _answer(case, risks),
        _figures(case, risks),
        found,
        lambda: _exhibits(loaded, {table.name: table for table in found}),
        provenance=[_read_the_rest(loaded), risks.disagreements],
    )


def _read_the_rest(fund: Fund) -> Provenance:
    """Open the files that only some commands need, so that their faults show here too."""
    terms, found = fund.terms, Provenance()
    if terms.flows or terms.investors:
        from lst_cli.funds.liabilities import flows_of, investors_of

        found += flows_of(fund).provenance if terms.flows else None
        found += investors_of(fund).provenance if terms.investors else None
    if terms.limits or terms.scenarios:
        from lst_cli.limits.rulebook import GivenRules, rulebook_of

        found += rulebook_of(fund, GivenRules()).inputs
    if terms.correlation is not None or terms.cost_model != "sqrl":
        from lst_cli.funds.stress.costing import read_cost_model
        from lst_cli.funds.stress.risk import stated_correlation

        read_cost_model(fund, None)
        stated_correlation(fund)
    return found


def _figures(case: Case, risks: Sensitivities) -> list[Figure]:
    fund = case.fund
    return [
        Figure("positions", fund.positions.size, Unit.COUNT),
        Figure("market_value", float(fund.positions.market_value.sum()), Unit.MONEY),
        Figure("net_assets", fund.net_assets, Unit.MONEY),
        Figure("as_of", fund.as_of, Unit.TEXT),
        Figure("no_data_weight", case.no_data_weight, Unit.SHARE),
        Figure("assumed_weight", case.assumed_weight, Unit.SHARE),
        Figure("reconciled", fund.reconciled, Unit.FLAG),
        Figure("duration", risks.duration, Unit.NUMBER),
        Figure("spread_duration", risks.spread_duration, Unit.NUMBER),
        Figure("stated_duration", risks.stated_duration, Unit.NUMBER),
        Figure("stated_spread_duration", risks.stated_spread_duration, Unit.NUMBER),
        Figure("no_duration_weight", risks.no_duration_weight, Unit.SHARE),
    ]


def _answer(case: Case, risks: Sensitivities) -> str:
    fund = case.fund
    total = f"{fund.currency} {amount(float(fund.positions.market_value.sum()))}"
    sentences = [f"Read {count(fund.positions.size, 'position')} that add up to {total}."]
    if fund.reconciled:
        agreed = dict.fromkeys(one.check for one in fund.book.reconciliation.checks if one.agrees)
        sentences.append(f"They agree with the file's own figures{f' ({listing(list(agreed))})' if agreed else ''}.")
    data = f"{percent(case.no_data_weight)} of net assets has no liquidity data"
    data = data if case.no_data_weight else "Every long position has liquidity data"
    sentences.append(
        data + (f", and {percent(case.assumed_weight)} rests on assumptions." if case.assumed_weight else ".")
    )
    durations = [
        f"a {what} of {ours:.2f} years" + ("" if math.isnan(theirs) else f" (the file states {theirs:.2f})")
        for what, ours, theirs in (
            ("duration", risks.duration, risks.stated_duration),
            ("spread duration", risks.spread_duration, risks.stated_spread_duration),
        )
        if abs(ours) > 0
    ]
    if durations:
        lacking = risks.no_duration_weight
        without = f", not counting exposure of {percent(lacking)} of net assets for which none is known"
        sentences.append(f"The fund has {listing(durations)}{without if lacking else ''}.")
    return " ".join(sentences)


def _exhibits(fund: Fund, found: dict[str, Table]) -> list[View | Chart]:
    positions, classes, columns = found["positions"], found["classes"], found["columns"]
    top = largest(np.abs(fund.positions.market_value), 8).tolist()
    shown = ("id", "asset_class", "market_value", "weight", "daily_capacity")
    views: list[View | Chart] = [
        View(found["checks"]),
        View(classes, bar="weight"),
        Chart(classes.select("asset_class", "weight"), "bar", "weight"),
        View(found["sensitivities"], 16),
        View(found["capacities"]),
        View(found["rules"].select("rule", "positions", "weight")),
        View(positions.select(*shown, rows=top, title="The largest positions"), of=len(positions)),
    ]
    if any(terms := positions.columns["terms"].raw()):
        estimated = largest(np.abs(fund.positions.market_value) * np.array(list(map(bool, terms))), 5).tolist()
        title = "The largest estimates, and their terms (size in billions, age and term in years)"
        views.append(View(positions.select("id", "terms", rows=estimated, title=title), of=len(positions)))
    for file in dict.fromkeys(columns["file"]):
        views.append(View(columns.where(file=file).select("column", "field", "note", title=f"Columns of {file}"), 40))
    return [*views, View(found["skipped"].select("line", "reason", "text"), 8), View(found["merged"], 5)]
