"""`lst money-market`: a money fund's limits, ESMA's tests, and redemptions crossed with market events."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Unpack

from lst_cli.commands.shared.inputs import cost_terms_of, open_case, open_fund, outflow_flags, path_of, refuse_unused
from lst_cli.commands.shared.options import CostOptions, File, FundArgument, LeaverOptions, OneOrSeveral
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.formatting import sentence, sentences
from lst_cli.core.provenance import Provenance
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.limits.checks import Check
from lst_cli.limits.judge import Verdict, judge
from lst_cli.limits.regimes.money_funds import METRICS
from lst_cli.limits.regimes.money_funds.caveats import NOT_CHECKED, ONLY_PURCHASES, caveats
from lst_cli.limits.regimes.money_funds.holdings import MoneyHoldings, holdings_of
from lst_cli.limits.regimes.money_funds.rules import MAIN_FIGURES
from lst_cli.limits.regimes.money_funds.section import stress_section
from lst_cli.limits.regimes.money_funds.stress import USUAL_EVENTS, USUAL_REDEMPTIONS, Events
from lst_cli.limits.rulebook import GivenRules, NamedScenario, rulebook_of
from lst_cli.limits.wording import headline, standing_phrase, unknown_phrase, what_to_supply
from lst_cli.models.base import listed
from lst_cli.models.fund import UnderAll
from lst_cli.models.scalars import Share, SignedRate
from lst_cli.result import Column, Figure, Result, Table, Unit, View
from lst_cli.views.fund import data_parameters, subject
from lst_cli.views.verdict import level_column, value_column


class MoneyOptions(CostOptions, LeaverOptions, total=False):
    """What a fee is costed by, and a notice in place of the rates."""


@command
def money_market(
    fund: FundArgument = None,
    *,
    redemption: Annotated[
        OneOrSeveral,
        Option("One day's net redemption. Default: 0, 10%, 25% and 40%.", "RATE", each=UnderAll),
    ] = None,
    rate_shock: Annotated[SignedRate, Option("The rise in rates.", "RATE")] = USUAL_EVENTS.rate_shock,
    spread_shock: Annotated[
        SignedRate, Option("The rise in the spreads of credit paper.", "RATE")
    ] = USUAL_EVENTS.spread_shock,
    default_loss: Annotated[
        Share, Option("What the largest issuer's credit paper loses.", "RATE")
    ] = USUAL_EVENTS.default_loss,
    calibration: Annotated[File | None, Option("ESMA's tables, in place of the bundled ones.", "FILE")] = None,
    **options: Unpack[MoneyOptions],
) -> Result:
    """A money fund's limits, ESMA's stress tests, and what a run does to its price.

    The fund is a Form N-MFP, or a fund file with `money_market`. For an exit code on a breach, use `lst check`.

    Example: lst money-market fund.yaml --redemption 30% --rate-shock 150bp
    """
    loaded = open_fund(fund, options)
    holdings = holdings_of(loaded)
    if holdings.terms.is_us:
        refuse_unused({"calibration": calibration}, "is for EU funds, since ESMA's tests are not run on a US one")
    if outflow_flags(options):
        redemption = open_case(loaded, {**options, "redemption": redemption}).redemption
        if redemption >= 1:
            refuse_unused(outflow_flags(options), "takes the whole fund, which leaves nothing to test")
    redemptions = sorted(set(USUAL_REDEMPTIONS if redemption is None else listed(redemption)))
    events = Events(rate_shock, spread_shock, default_loss)
    tables = path_of(calibration, options) if calibration else None
    section = stress_section(loaded, cost_terms_of(options), redemptions, events, tables)
    verdict = _on_its_holdings(holdings)
    checks = sorted(verdict.checks, key=lambda check: list(METRICS).index(check.metric))
    limits = _limits_table(holdings, checks)
    return Result(
        "money-market",
        "A money fund's limits and stress tests",
        f"{_limits_finding(holdings, verdict)}\n{section.finding}",
        [
            *(Figure(metric, holdings.figure(metric), METRICS[metric].unit) for metric in MAIN_FIGURES),
            Figure("breaches", len(verdict.breaches), Unit.COUNT),
            *section.figures,
        ],
        [limits, *section.tables],
        data_parameters(loaded) | holdings.terms.model_dump() | dict(section.parameters),
        Provenance.of(caveats(loaded), section.provenance, verdict.rulebook.inputs, loaded.provenance),
        lambda: [View(limits, len(limits)), *section.exhibits],
        subject(loaded),
        loaded.currency,
    )


def _on_its_holdings(holdings: MoneyHoldings) -> Verdict:
    """The judge's verdict in today's markets, with only the checks on a money fund's metrics."""
    rulebook = rulebook_of(holdings.fund, GivenRules(asked=[NamedScenario(BASELINE.name, BASELINE)]))
    limits = [limit.model_copy(update={"scenario": None}) for limit in rulebook.limits if limit.metric in METRICS]
    verdict = judge(holdings.fund, replace(rulebook, limits=limits, set_aside=None))
    checks = tuple(check for check in verdict.checks if check.metric in METRICS)
    return replace(verdict, trials=(replace(verdict.trials[0], checks=checks),))


def _limits_finding(holdings: MoneyHoldings, verdict: Verdict) -> str:
    def phrases(status: str) -> str:
        flagged = [(check, holdings.behind(check.metric)) for check in verdict.checks if check.status == status]
        return "; ".join(standing_phrase(check) + (f" ({issuer})" if issuer else "") for check, issuer in flagged)

    breaches, warnings = phrases("breach"), phrases("warn")
    standing = "has no breach"
    if verdict.status == "unproven":
        standing = f"can't be shown to keep its limits: {unknown_phrase(verdict.deciding, verdict)}"
    wam, wal, daily, weekly = (METRICS[metric].show(holdings.figure(metric)) for metric in MAIN_FIGURES)
    return sentences(
        f"As {holdings.type.title}, it {f'is in breach: {breaches}' if breaches else standing}.",
        f"{headline(verdict)} {what_to_supply(verdict)}" if verdict.basis == "assumed" else "",
        warnings and f"{sentence(warnings)}.",
        ONLY_PURCHASES if warnings and holdings.terms.is_us else "",
        f"Its WAM is {wam} and its WAL {wal}; {daily} of its assets is liquid daily, and {weekly} weekly.",
        NOT_CHECKED,
    )


def _limits_table(holdings: MoneyHoldings, checks: Sequence[Check]) -> Table:
    columns = [
        Column("metric", Unit.TEXT, [check.metric for check in checks]),
        value_column("value", checks),
        level_column(checks),
        Column("status", Unit.TEXT, [check.status for check in checks]),
    ]
    if not holdings.terms.is_us:
        columns.append(Column("issuer", Unit.TEXT, [holdings.behind(check.metric) for check in checks]))
    return Table("limits", "Its limits: calendar days, and shares of assets", columns)
