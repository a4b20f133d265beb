"""The section on liabilities: the terms on which investors leave, how they have left before, and who they are."""

from lst_cli.commands.measure.redemptions import redemptions
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, percent
from lst_cli.core.provenance import Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.reports.fund.breaking import if_sold_fastest, largest_payable
from lst_cli.reports.fund.chapter import Chapter, left_out, renamed, sentences
from lst_cli.reports.fund.findings import Findings
from lst_cli.result import Chart, Column, LimitLine, Point, Result, Table, Unit, View

_TITLE = "Investors and flows"
_NAMES = {"horizons": "flows", "investors": "register", "types": "investor_types"}


def chapter(findings: Findings) -> Chapter:
    """The redemptions that the fund's own data suggest, against the largest that it can pay."""
    fund, case = findings.fund, findings.hardest.case
    if not (fund.terms.flows or fund.terms.investors):
        lack = "Its file has no history of flows and no register of investors to set the scenarios against."
        return Chapter(_TITLE, sentences(_dealing_terms(fund), lack))
    try:
        found = _redemptions(fund, case.horizon)
    except InputError as error:
        text, warning = left_out("The evidence from flows and investors", error)
        return Chapter(_TITLE, sentences(_dealing_terms(fund), text), provenance=Provenance.of(warning))
    sizes, payable = _sizes(found), largest_payable(case)
    return Chapter(
        _TITLE,
        sentences(_dealing_terms(fund), _on_flows(found), _on_register(found), _against(case, sizes, payable)),
        [_chart(case, sizes, payable), *_views(found)],
        headlines=[
            Point("Investors", _against(case, sizes, payable), "warn" if payable < max(sizes.values()) else "ok")
        ],
        tables=[renamed(table, _NAMES[table.name]) for table in found.table_list],
        provenance=found.provenance,
    )


def _against(case: Case, sizes: dict[str, float], payable: float) -> str:
    """What the fund can pay, against the redemptions that it can't; or against the largest, if it can pay them all."""
    named = {f"{name} ({percent(size)})": size for name, size in sizes.items()}
    opening = f"Under {case.scenario.name}, the fund can pay {percent(payable)} of net assets in full and in time"
    if beyond := [name for name, size in named.items() if size > payable]:
        return sentences(f"{opening}, which is less than {listing(beyond)}.", if_sold_fastest(case))
    return f"{opening}, which covers {max(named, key=named.__getitem__)}."


def _redemptions(fund: Fund, horizon: int) -> Result:
    """Over the horizon; over one day if the history is too short for that."""
    try:
        return redemptions(fund, horizon=horizon, as_of=fund.files.additions.as_of)
    except InputError:
        return redemptions(fund, as_of=fund.files.additions.as_of)


def _dealing_terms(fund: Fund) -> str:
    if (terms := fund.terms.timing) is None:
        return "The fund's file gives no dealing terms."
    notice = f"on {count(terms.notice_days, 'trading day')} of notice" if terms.notice_days else "without notice"
    paid = f"{count(terms.settlement_days, 'trading day')} later" if terms.settlement_days else "on the same day"
    return f"The fund deals {terms.frequency}, {notice}, and pays {paid}."


def _on_flows(found: Result) -> str:
    if found.summary.get("worst") is None:
        return ""
    days = count(found.parameters["horizon"], "day")
    return f"The worst net redemption in its history, over {days}, was {percent(found.summary['worst'])}."


def _on_register(found: Result) -> str:
    if "top_1" not in (summary := found.summary):
        return ""
    direct = summary["top_1_direct"]
    nominee = f" ({percent(direct)} without nominees)" if direct is not None and direct != summary["top_1"] else ""
    one, five = percent(summary["top_1"]), percent(summary["top_5"])
    return f"The largest investor holds {one}{nominee}, and the top five {five}."


def _sizes(found: Result) -> dict[str, float]:
    days = count(found.parameters["horizon"], "day")
    names = {
        "var": f"a 1-in-100 outflow over {days}",
        "worst": f"its worst outflow over {days}",
        "top_1": "the largest investor's stake",
        "top_5": "the five largest stakes",
    }
    return {name: found.summary[key] for key, name in names.items() if found.summary.get(key) is not None}


def _chart(case: Case, sizes: dict[str, float], payable: float) -> Chart:
    sizes = sizes | {f"the redemption of {case.scenario.name}": case.redemption}
    tones = ["warn" if size > payable else None for size in sizes.values()]
    columns = [Column("redemption", Unit.TEXT, list(sizes)), Column("size", Unit.SHARE, [*sizes.values()], tones=tones)]
    table = Table("redemptions", "Possible redemptions, against what can be paid", lambda: columns)
    line = LimitLine(f"The most that can be paid in time under {case.scenario.name}", payable)
    return Chart(table, "bar", "share of net assets", limits=[line])


def _views(found: Result) -> list[View]:
    tables, views = found.tables, []
    if "horizons" in tables:
        flows = tables["horizons"].select(title="Net redemptions in the fund's history, as shares of net assets")
        headings = {"day": "over (days)", "var": "1 in 100", "cvar": "average beyond that", "observations": "periods"}
        views.append(View(flows.headed(**headings), note="Only 1 period in 100 had more than the “1 in 100” figure."))
    if "investors" in tables:
        views += [
            View(tables[name].headed(weight="share of the fund"), 5, on_page=10) for name in ("investors", "types")
        ]
    return views
