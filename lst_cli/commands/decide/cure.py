"""`lst cure`: what would end the breach?"""

from typing import Unpack

from lst_cli.commands.decide.inputs import VerdictOptions, open_rulebook
from lst_cli.commands.shared.options import FundArgument
from lst_cli.commands.shared.signature import command
from lst_cli.core.provenance import Note
from lst_cli.limits.judge import judge
from lst_cli.limits.remedies.search import Cures, find_cures
from lst_cli.limits.wording import describe, evidence, headline, not_covered
from lst_cli.result import Figure, Point, Result, Unit, View
from lst_cli.views.remedies import describe_cures, line_to_write, remedies_table, remedies_view, trades_table
from lst_cli.views.verdict import verdict_parameters, verdict_provenance, verdict_subject

_METHOD_NOTE = (
    "Each remedy is taken alone, before the stress, and leaves no room to spare. A sale's cost and days are in today's "
    "markets, and its cost is not taken off net assets."
)


@command
def cure(fund: FundArgument = None, **options: Unpack[VerdictOptions]) -> Result:
    """What would end the breach? The least of each remedy that does.

    It tries a sale, collateral, a credit line, closing derivatives, longer notice and a cap, each alone, against the
    limits and scenarios of `lst check`; for a money fund, first a switch into overnight government paper. Exit 3 if
    none cures the fund, and 4 if it is then unproven.

    Example: lst cure fund.yaml --scenario uk-ldi-2022
    """
    verdict = judge(*open_rulebook(fund, options))
    cures = find_cures(verdict)
    best, trades = cures.best, trades_table(cures)
    return Result(
        "cure",
        "What would end the breach",
        _answer(cures),
        figures=[
            Figure("status_before", verdict.status, Unit.TEXT),
            Figure("best", best and best.remedy.key, Unit.TEXT),
            Figure("size", best and best.size, best.remedy.unit if best else Unit.NUMBER),
        ],
        table_list=[remedies_table(cures), trades],
        parameters=verdict_parameters(verdict, options.get("limits")),
        provenance=verdict_provenance(verdict) + (_METHOD_NOTE if verdict.breaches else None),
        exhibits=lambda: [*remedies_view(cures), *([View(trades, 8)] if trades else [])],
        subject=verdict_subject(verdict),
        currency=verdict.fund.currency,
        exit_code=cures.exit_code,
        points=_lines_to_write(cures),
    )


def _answer(cures: Cures) -> str:
    verdict = cures.verdict
    if not verdict.breaches:
        return f"There is no breach to cure. {describe(verdict)}"
    return Note.joined(headline(verdict), evidence(verdict), describe_cures(cures), *not_covered(verdict))


def _lines_to_write(cures: Cures) -> list[Point]:
    lines = {dose.remedy.key: line_to_write(dose) for dose in cures.first(len(cures.searches))}
    where = {"collateral": ", after its own rules"} if cures.verdict.fund.terms.margin.collateral else {}
    return [
        Point(f"For {key}, set in the fund file{where.get(key, '')}", f"`{line}`")
        for key, line in lines.items()
        if line
    ]
