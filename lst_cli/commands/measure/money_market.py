"""`lst money-market`: a money fund's limits, ESMA's tests, and redemptions crossed with market events."""

from collections.abc import Sequence
from typing import Annotated, Unpack

from lst_cli.commands.shared.inputs import cost_terms_of, open_case, open_fund, outflow_flags, path_of, refuse_unused
from lst_cli.commands.shared.options import CostOptions, File, FundArgument, LeaverOptions
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core import bundled
from lst_cli.core.provenance import Provenance
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.limits.checks import Examiner, checks_under
from lst_cli.limits.regimes.money_funds import METRICS
from lst_cli.limits.regimes.money_funds.calibration import EsmaCalibration
from lst_cli.limits.regimes.money_funds.caveats import caveats, stated_figures
from lst_cli.limits.regimes.money_funds.esma import EsmaTests
from lst_cli.limits.regimes.money_funds.holdings import holdings_of
from lst_cli.limits.regimes.money_funds.stress import Events, MoneyStress
from lst_cli.limits.rulebook import GivenRules, NamedScenario, rulebook_of
from lst_cli.models.base import listed
from lst_cli.models.fund import UnderAll
from lst_cli.models.scalars import Share, SignedRate
from lst_cli.readers.documents import read_document
from lst_cli.result import Figure, Result, Unit, View
from lst_cli.views import money_funds as views
from lst_cli.views.fund import data_parameters, subject

_ESMA = bundled.CONFIGS / "money-funds" / "esma.yaml"
_REDEMPTIONS = (0.0, 0.1, 0.25, 0.4)


class MoneyOptions(CostOptions, LeaverOptions, total=False):
    """What a fee is costed by, and a notice in place of the rates."""


@command
def money_market(
    fund: FundArgument = None,
    *,
    redemption: Annotated[
        float | str | Sequence[float | str] | None,
        Option("One day's net redemption. Default: 0, 10%, 25% and 40%.", "RATE", each=UnderAll),
    ] = None,
    rate_shock: Annotated[SignedRate, Option("The rise in rates.", "RATE")] = 0.01,
    spread_shock: Annotated[SignedRate, Option("The rise in the spreads of credit paper.", "RATE")] = 0.01,
    default_loss: Annotated[Share, Option("What the largest issuer's credit paper loses.", "RATE")] = 0.45,
    calibration: Annotated[File | None, Option("ESMA's tables, in place of the bundled ones.", "FILE")] = None,
    **options: Unpack[MoneyOptions],
) -> Result:
    """A money fund's limits, ESMA's stress tests, and what a run does to its price.

    The fund is a Form N-MFP, or a fund file with `money_market`. For an exit code on a breach, use `lst check`.

    Example: lst money-market fund.yaml --redemption 30% --rate-shock 150bp
    """
    loaded = open_fund(fund, options)
    holdings, stated = holdings_of(loaded), stated_figures(loaded)
    rulebook = rulebook_of(loaded, GivenRules(asked=[NamedScenario(BASELINE.name, BASELINE)]))
    examiner = Examiner(loaded, rulebook)
    checks = [examiner.measure(check) for check in checks_under(BASELINE, loaded, rulebook) if check.metric in METRICS]
    checks.sort(key=lambda check: list(METRICS).index(check.metric))
    if outflow_flags(options):
        redemption = open_case(loaded, {**options, "redemption": redemption}).redemption
        if redemption >= 1:
            refuse_unused(outflow_flags(options), "takes the whole fund, which leaves nothing to test")
    redemptions = sorted(set(_REDEMPTIONS if redemption is None else listed(redemption)))
    stress = MoneyStress(holdings, Events(rate_shock, spread_shock, default_loss), cost_terms_of(options))
    rows = list(stress.rows(redemptions))
    limits, stressed = views.limits_table(checks), views.stress_table(rows)
    findings = [views.limits_finding(holdings, checks), views.stress_finding(stress, rows, redemptions)]
    figures = [Figure(metric, holdings.figure(metric), METRICS[metric].unit) for metric in views.MAIN_FIGURES]
    figures.append(Figure("breaches", sum(check.fails for check in checks), Unit.COUNT))
    figures += [
        Figure(name, figure, Unit.DAYS if name.endswith(("wam", "wal")) else Unit.SHARE)
        for name, figure in stated.items()
    ]
    provenance = Provenance.of(caveats(loaded), stress.provenance, rulebook.inputs)
    tests, esma = None, []
    if holdings.terms.is_us:
        refuse_unused({"calibration": calibration}, "is for EU funds, since ESMA's tests are not run on a US one")
    else:
        file = read_document(path_of(calibration, options) if calibration else _ESMA, EsmaCalibration)
        tests = EsmaTests(holdings, file.content)
        esma = [views.esma_table(tests)]
        findings.append(views.esma_finding(tests))
        figures += views.esma_figures(tests)
        provenance += [tests.caveats(), file.source.record]
    sizes = {"rate_shock": rate_shock, "spread_shock": spread_shock, "default_loss": default_loss}
    return Result(
        "money-market",
        "A money fund's limits and stress tests",
        "\n".join(findings),
        figures,
        [limits, *esma, stressed, views.positions_table(holdings, stress, tests)],
        data_parameters(loaded) | holdings.terms.model_dump() | {"redemption": redemptions} | sizes,
        provenance + loaded.provenance,
        lambda: [
            View(limits, len(limits)),
            *([views.filing_view(holdings, stated)] if stated else []),
            *views.stress_views(stressed, stress),
            *(View(table, len(table)) for table in esma),
        ],
        subject(loaded),
        loaded.currency,
    )
