"""Coverage with a row for each fund and a column for each scenario. A cell is coloured only by its own limit."""

from collections.abc import Collection, Sequence

from lst_cli.core.formatting import count, ratio
from lst_cli.nightly.outcome import Row
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import FundStanding, is_known
from lst_cli.result import Result, Table, View

_NOTE = (
    "Each fund sells by its own policy, within the days beside its name. The word after a figure is the result of the "
    "limit on that very figure. The status counts all the fund's limits, which may be on other policies or measures."
)


def coverage_section(funds: Sequence[FundStanding], in_detail: Collection[str]) -> Result:
    """A fund that has no detail of its own is found at its row."""

    def exhibits() -> list[View]:
        anchors = [None if fund.name in in_detail else words.fund_anchor(fund.name) for fund in funds]
        return [View(_table(funds, in_detail), 20, on_page=layout.EVERY_ROW, note=_NOTE, anchors=anchors)]

    return layout.section(layout.COVERAGE, exhibits=exhibits)


def _table(funds: Sequence[FundStanding], in_detail: Collection[str]) -> Table:
    statuses = list(map(words.status_text, funds))
    named = [f"{fund.name} ({_terms(fund.rows[0])})" if fund.rows else fund.name for fund in funds]
    links = [words.fund_anchor(fund.name) if fund.name in in_detail else None for fund in funds]
    columns = [
        words_column("fund (policy, horizon)", named, links=links),
        words_column("status", [text for text, _ in statuses], tones=[tone for _, tone in statuses]),
    ]
    cells = [{row.scenario: _cell(fund, row) for row in fund.rows} for fund in funds]
    for scenario in dict.fromkeys(name for own in cells for name in own):
        texts, tones = zip(*(own.get(scenario, ("not run", "missing")) for own in cells))
        columns.append(words_column(scenario, texts, tones=tones, name=f"#{len(columns)}"))
    return Table("results", "Redemption coverage ratio under each scenario", lambda: columns)


def _terms(row: Row) -> str:
    return f"{row.policy}, {count(row.horizon, 'day')}"


def _cell(fund: FundStanding, row: Row) -> tuple[str, str | None]:
    if not is_known(row.rcr) and not is_known(row.shortfall):
        return "wiped out", "breach"
    figure, usual = ratio(row.rcr) if is_known(row.rcr) else "-", fund.rows[0]
    if (row.policy, row.horizon) != (usual.policy, usual.horizon):
        figure += f" ({_terms(row)})"
    if check := fund.coverage_limits.get((row.scenario, row.policy, row.horizon)):
        return f"{figure} {words.RESULTS[check.measured]}", check.measured
    if row in fund.short_without_limit:
        return f"{figure} short, no limit", "missing"
    return f"{figure} no limit", None
