"""The tables of `lst validate`."""

import numpy as np

from lst_cli.funds.assembly.estimates import TermsUsed, terms_used
from lst_cli.funds.assembly.market.matching import MATCHED_ON
from lst_cli.funds.figures.sensitivities import Sensitivities
from lst_cli.funds.fund import Fund
from lst_cli.models.columns import class_names, factorize, text_array
from lst_cli.models.formulas import TERMS
from lst_cli.models.ratings import rating_name
from lst_cli.result import Column, Table, Unit


def positions(fund: Fund) -> Table:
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
            Column("daily_capacity", Unit.MONEY, fund.capacity.daily[fund.held]),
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


def rules(fund: Fund) -> Table:
    """The assumption rules that gave some position its capacity."""

    def rows() -> list[tuple[object, ...]]:
        capacity, found = fund.capacity, []
        for number in np.unique(capacity.origin[capacity.assumed]).tolist():
            origin, chosen = capacity.origins.known[number], capacity.origin == number
            weight = float(fund.entries.market_value[chosen].sum()) / fund.net_assets
            formula = origin.formulas.get("daily_traded_value")
            found.append(
                (origin.rule, int(chosen.sum()), weight, formula and str(formula), *origin.range, origin.source)
            )
        return found

    units = {"rule": Unit.TEXT, "positions": Unit.COUNT, "weight": Unit.SHARE, "formula": Unit.TEXT}
    units |= {"cautious": Unit.NUMBER, "hopeful": Unit.NUMBER, "source": Unit.TEXT}
    return Table.of("rules", "The rules behind the assumed capacities", units, rows)


def grouped(name: str, title: str, positions: Table, key: str) -> Table:
    """The count, value and weight of the positions, by one of their columns."""

    def build() -> list[Column]:
        group, labels = factorize(positions.columns[key].values)
        summed = (positions.columns[field] for field in ("market_value", "weight"))
        sums = [Column(one.name, one.unit, np.bincount(group, one.values)) for one in summed]
        return [Column(key, Unit.TEXT, labels), Column("positions", Unit.COUNT, np.bincount(group)), *sums]

    return Table(name, title, build)


def columns(fund: Fund) -> Table:
    """What each column of each file was read as."""
    readings = [reading for table in fund.book.tables for reading in table.readings]
    readings += [reading for match in fund.matches for reading in match.quotes.data.readings]
    units = dict.fromkeys(("file", "column", "field", "note"), Unit.TEXT)
    return Table.of("columns", "Columns", units, [(one.file, one.header, one.field, one.note) for one in readings])


def skipped(fund: Fund) -> Table:
    """The lines that were left out, and why."""
    return Table.of(
        "skipped",
        "Lines that are not positions",
        {"file": Unit.TEXT, "line": Unit.COUNT, "reason": Unit.TEXT, "text": Unit.TEXT},
        [(table.file, row.line, row.reason, row.text) for table in fund.book.tables for row in sorted(table.skipped)],
    )


def merged(fund: Fund) -> Table:
    """The positions that came as several rows."""
    held = fund.positions
    rows = zip(held.id[held.lots > 1], held.lots[held.lots > 1])
    return Table.of("merged", "Rows added up as lots", {"id": Unit.TEXT, "lots": Unit.COUNT}, rows)


def checks(fund: Fund) -> Table:
    """Each figure that the file states, beside the one that its rows give."""
    units = {"check": Unit.TEXT, "stated": Unit.NUMBER, "found": Unit.NUMBER, "agrees": Unit.FLAG}
    rows = [(one.check, one.stated, one.found, one.agrees) for one in fund.book.reconciliation.checks]
    return Table.of("checks", "Against the file's own figures", units, rows)


def sensitivities(risks: Sensitivities) -> Table:
    """Ours beside the file's own."""
    units = {"factor": Unit.TEXT, "currency": Unit.TEXT, "amount": Unit.MONEY, "stated": Unit.MONEY}
    title = "The loss from 1 bp more in rates or spreads, or 1% off shares or a currency"
    return Table.of("sensitivities", title, units, risks.rows)
