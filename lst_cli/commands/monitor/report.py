"""The command: a fund's report, or the pack of a batch."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Unpack

from lst_cli.commands.decide.inputs import VerdictOptions, open_rulebook
from lst_cli.commands.monitor.history import SinceOption, UntilOption, history_result
from lst_cli.commands.shared.inputs import path_of, refuse_unused, run_date
from lst_cli.commands.shared.options import File, FundLike
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Provenance
from lst_cli.funds.fund import Fund
from lst_cli.limits.judge import judge
from lst_cli.nightly.plan import log_of, read_batch_file
from lst_cli.readers.documents import YamlFile, is_document
from lst_cli.readers.input_files import InputFiles, read_input, recording
from lst_cli.readers.paths import resolve
from lst_cli.reports.fund.findings import Findings
from lst_cli.reports.fund.month_before import read_month_before
from lst_cli.reports.fund.page import fund_report
from lst_cli.result import Result
from lst_cli.views.verdict import verdict_parameters

_MOST_NOTES = 1_000_000  # bytes


@command
def report(
    fund: Annotated[
        FundLike | None, Option("A fund or holdings file; or a batch file, for a period's pack.", "FUND|BATCH")
    ] = None,
    *,
    notes: Annotated[File | None, Option("A text file of the manager's comments, shown as written.", "FILE")] = None,
    history: Annotated[
        File | None,
        Option("The nightly history: for a fund's figures of a month before. Default: a batch file's own.", "FILE"),
    ] = None,
    since: SinceOption = None,
    until: UntilOption = None,
    **options: Unpack[VerdictOptions],
) -> Result:
    """One page or workbook for a committee: the verdict, the scenarios, what would help, and then the detail.

    The verdict is that of `lst check`. Without --scenario, the page also shows mild, march-2020 and severe, as beyond
    the fund's limits. Given a batch file, it is the pack for a period, from the stored runs.

    Example: lst report fund.yaml --scenario baseline --scenario march-2020 --output report.html
    """
    comments = [_comments(path_of(notes, options))] if notes else []
    path = None if fund is None or isinstance(fund, Fund) else path_of(fund, options)
    if path and _is_batch(path):
        on_a_fund = {key: value for key, value in options.items() if key != "as_of"}
        refuse_unused(on_a_fund, "is for a fund's report: a batch's comes from its stored runs")
        result = _pack(path, history, since, until or options.get("as_of"), options)
    else:
        refuse_unused({"since": since, "until": until}, "is for the report on a batch file")
        verdict = judge(*open_rulebook(fund, options))
        findings = Findings.of(verdict, with_usual_scenarios=not options.get("scenario"))
        before = read_month_before(path_of(history, options), verdict.fund) if history else None
        result = fund_report(findings, before, verdict_parameters(verdict, options.get("limits")))
    return replace(result, sections=[*comments, *result.sections])


def _comments(path: Path) -> Result:
    with read_input(path, _MOST_NOTES).text() as stream:
        text = stream.read().strip("\n").expandtabs(4)
    return Result("report", "The manager's comments", text, quoted=True)


def _is_batch(path: Path) -> bool:
    return path.is_dir() or (path.is_file() and is_document(path) and "funds" in YamlFile(path).tree)


def _pack(path: Path, history: object, since: Any, until: Any, options: Mapping[str, Any]) -> Result:
    terms, folder, inputs = read_batch_file(path)
    if history is None and terms.history is None:
        raise InputError("is needed: a batch's report comes from its stored runs", field="--history")
    store = path_of(history, options) if history else resolve(str(terms.history), folder, run_date(options))
    with recording(InputFiles()) as files:
        log = log_of(terms, folder, run_date(options))
    result = history_result("report", store, since, until, batch=terms.name or path.resolve().stem, log=log)
    return replace(result, provenance=Provenance.of(inputs, list(files.records), result.provenance))
