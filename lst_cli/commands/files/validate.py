"""`lst validate`: what was read, and as what?"""

import math
from typing import Unpack

import numpy as np

from lst_cli.commands.shared.inputs import open_case
from lst_cli.commands.shared.options import DataOptions, FundArgument
from lst_cli.commands.shared.results import case_result
from lst_cli.commands.shared.signature import command
from lst_cli.core.arrays import largest
from lst_cli.core.formatting import amount, count, listing, percent
from lst_cli.core.provenance import Provenance
from lst_cli.funds.assembly.estimates import TermsUsed, terms_used
from lst_cli.funds.assembly.market.matching import MATCHED_ON
from lst_cli.funds.figures.sensitivities import Sensitivities, sensitivities
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.models.columns import class_names, factorize, text_array
from lst_cli.models.formulas import TERMS
from lst_cli.models.ratings import rating_name
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View


@command
def validate(fund: FundArgument = None, **options: Unpack[DataOptions]) -> Result:
    """Check a fund's files: what was read as what, whether it adds up, and where each capacity came from.

    It also sets the fund's sensitivities to rates, spreads, shares and currencies beside those that the file states.

    Example: lst validate holdings.csv --market-data prices.csv
    """
    case = open_case(fund, options)
    loaded, risks = case.fund, sensitivities(case.fund)
    positions = _positions_table(loaded)
    tables = [
        positions,
        _columns_table(loaded),
        _skipped_table(loaded),
        _merged_table(loaded),
        _grouped_table("classes", "By asset class", positions, "asset_class"),
        _grouped_table("capacities", "Where the capacities come from", positions, "capacity_source"),
        _checks_table(loaded),
        _sensitivities_table(risks),
        _rules_table(loaded),
    ]
    return case_result(
        "validate",
        "The fund as read",
        case,
        _answer(case, risks),
        _figures(case, risks),
        tables,
        lambda: _exhibits(loaded, {table.name: table for table in tables}),
        provenance=[_read_the_rest(loaded), risks.disagreements],
    )


def _read_the_rest(fund: Fund) -> Provenance:
    """Open the files that only some commands need, so that their faults show here too."""
    terms, provenance = fund.terms, Provenance()
    if terms.flows or terms.investors:
        from lst_cli.funds.liabilities import flows_of, investors_of

        provenance += flows_of(fund).provenance if terms.flows else None
        provenance += investors_of(fund).provenance if terms.investors else None
    if terms.limits or terms.scenarios:
        from lst_cli.limits.rulebook import GivenRules, rulebook_of

        provenance += rulebook_of(fund, GivenRules()).inputs
    if terms.correlation is not None or terms.cost_model != "sqrl":
        from lst_cli.funds.stress.costing import read_cost_model
        from lst_cli.funds.stress.risk import stated_correlation

        read_cost_model(fund, None)
        stated_correlation(fund)
    return provenance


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
        agreed = dict.fromkeys(check.check for check in fund.book.reconciliation.checks if check.agrees)
        sentences.append(f"They agree with the file's own figures{f' ({listing(list(agreed))})' if agreed else ''}.")
    data = "Every long position has liquidity data"
    if case.no_data_weight:
        data = f"{percent(case.no_data_weight)} of net assets has no liquidity data"
    assumed = f", and {percent(case.assumed_weight)} rests on assumptions" if case.assumed_weight else ""
    sentences.append(f"{data}{assumed}.")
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


def _exhibits(fund: Fund, tables: dict[str, Table]) -> list[View | Chart]:
    positions, classes, columns = tables["positions"], tables["classes"], tables["columns"]
    top = largest(np.abs(fund.positions.market_value), 8).tolist()
    shown = ("id", "asset_class", "market_value", "weight", "daily_capacity")
    views: list[View | Chart] = [
        View(tables["checks"]),
        View(classes, bar="weight"),
        Chart(classes.select("asset_class", "weight"), "bar", "weight"),
        View(tables["sensitivities"], 16),
        View(tables["capacities"]),
        View(tables["rules"].select("rule", "positions", "weight")),
        View(positions.select(*shown, rows=top, title="The largest positions"), of=len(positions)),
    ]
    terms = positions.columns["terms"].raw()
    if any(terms):
        estimated = largest(np.abs(fund.positions.market_value) * np.array(list(map(bool, terms))), 5).tolist()
        title = "The largest estimates, and their terms (size in billions, age and term in years)"
        views.append(View(positions.select("id", "terms", rows=estimated, title=title), of=len(positions)))
    for file in dict.fromkeys(columns["file"]):
        views.append(View(columns.where(file=file).select("column", "field", "note", title=f"Columns of {file}"), 40))
    return [*views, View(tables["skipped"].select("line", "reason", "text"), 8), View(tables["merged"], 5)]


def _positions_table(fund: Fund) -> Table:
    """Each position as it was understood."""

    def build() -> list[Column]:
        held = fund.positions
        matched_on = np.full(held.size, -1)
        for match in reversed(fund.matches):
            if match.matched_on.size == held.size:  # not so once other funds' positions have been looked through
                matched_on = np.where(match.matched_on >= 0, match.matched_on, matched_on)
        used = terms_used(fund.entries, fund.capacity, fund.start_date)
        rules = text_array(origin.rule for origin in fund.capacity.origins.known)
        return [
            Column("id", Unit.TEXT, held.id),
            Column("asset_class", Unit.TEXT, class_names(held.asset_class)),
            Column("market_value", Unit.MONEY, held.market_value),
            Column("weight", Unit.SHARE, held.market_value / fund.net_assets),
            Column("daily_capacity", Unit.MONEY, fund.daily_capacity[fund.held]),
            Column("capacity_source", Unit.TEXT, fund.capacity.describe()[fund.held]),
            Column("matched_on", Unit.TEXT, np.array([*MATCHED_ON, None], object)[matched_on]),
            Column("name", Unit.TEXT, held.name),
            Column("segment", Unit.TEXT, held.segment),
            Column("rating", Unit.TEXT, list(map(rating_name, held.rating.tolist()))),
            Column("currency", Unit.TEXT, held.currency),
            Column("underlying", Unit.TEXT, held.underlying),
            Column("notional", Unit.MONEY, held.notional),
            Column("duration", Unit.NUMBER, held.duration),
            Column("spread_duration", Unit.NUMBER, held.spread_duration),
            Column("half_spread", Unit.BP, held.half_spread),
            Column("rule", Unit.TEXT, rules[fund.capacity.origin[fund.held]]),
            *(Column(name, Unit.NUMBER, used.values[name][fund.held]) for name in TERMS),
            Column("terms", Unit.TEXT, _terms_in_words(used)[fund.held]),
        ]

    return Table("positions", "Positions, as read", build)


def _terms_in_words(used: TermsUsed) -> list[str]:
    """Such as "size 0.75 (assumed), age 2.5"."""
    words: list[list[str]] = [[] for _ in used.values["size"]]
    for name, values in used.values.items():
        for row in np.flatnonzero(~np.isnan(values)).tolist():
            words[row].append(f"{name} {values[row]:.3g}{' (assumed)' if used.assumed[name][row] else ''}")
    return [", ".join(parts) for parts in words]


def _rules_table(fund: Fund) -> Table:
    """The assumption rules that gave some position its capacity."""

    def rows() -> list[tuple[object, ...]]:
        capacity, rules = fund.capacity, []
        for number in np.unique(capacity.origin[capacity.assumed]).tolist():
            origin, chosen = capacity.origins.known[number], capacity.origin == number
            weight = float(fund.entries.market_value[chosen].sum()) / fund.net_assets
            formula = origin.formulas.get("daily_traded_value")
            rules.append(
                (origin.rule, int(chosen.sum()), weight, formula and str(formula), *origin.range, origin.source)
            )
        return rules

    units = {"rule": Unit.TEXT, "positions": Unit.COUNT, "weight": Unit.SHARE, "formula": Unit.TEXT}
    units |= {"cautious": Unit.NUMBER, "hopeful": Unit.NUMBER, "source": Unit.TEXT}
    return Table.of("rules", "The rules behind the assumed capacities", units, rows)


def _grouped_table(name: str, title: str, positions: Table, key: str) -> Table:
    """The count, value and weight of the positions, by one of their columns."""

    def build() -> list[Column]:
        group, labels = factorize(positions.columns[key].values)
        summed = (positions.columns[field] for field in ("market_value", "weight"))
        sums = [Column(column.name, column.unit, np.bincount(group, column.values)) for column in summed]
        return [Column(key, Unit.TEXT, labels), Column("positions", Unit.COUNT, np.bincount(group)), *sums]

    return Table(name, title, build)


def _columns_table(fund: Fund) -> Table:
    """What each column of each file was read as."""
    readings = [reading for table in fund.book.tables for reading in table.readings]
    readings += [reading for match in fund.matches for reading in match.quotes.data.readings]
    units = dict.fromkeys(("file", "column", "field", "note"), Unit.TEXT)
    rows = [(reading.file, reading.header, reading.field, reading.note) for reading in readings]
    return Table.of("columns", "Columns", units, rows)


def _skipped_table(fund: Fund) -> Table:
    """The lines that were left out, and why."""
    return Table.of(
        "skipped",
        "Lines that are not positions",
        {"file": Unit.TEXT, "line": Unit.COUNT, "reason": Unit.TEXT, "text": Unit.TEXT},
        [(table.file, row.line, row.reason, row.text) for table in fund.book.tables for row in sorted(table.skipped)],
    )


def _merged_table(fund: Fund) -> Table:
    """The positions that came as several rows."""
    held = fund.positions
    rows = zip(held.id[held.lots > 1], held.lots[held.lots > 1])
    return Table.of("merged", "Rows added up as lots", {"id": Unit.TEXT, "lots": Unit.COUNT}, rows)


def _checks_table(fund: Fund) -> Table:
    """Each figure that the file states, beside the one that its rows give."""
    units = {"check": Unit.TEXT, "stated": Unit.NUMBER, "found": Unit.NUMBER, "agrees": Unit.FLAG}
    rows = [(check.check, check.stated, check.found, check.agrees) for check in fund.book.reconciliation.checks]
    return Table.of("checks", "Against the file's own figures", units, rows)


def _sensitivities_table(risks: Sensitivities) -> Table:
    """Ours beside the file's own."""
    units = {"factor": Unit.TEXT, "currency": Unit.TEXT, "amount": Unit.MONEY, "stated": Unit.MONEY}
    title = "The loss from 1 bp more in rates or spreads, or 1% off shares or a currency"
    return Table.of("sensitivities", title, units, risks.rows)
