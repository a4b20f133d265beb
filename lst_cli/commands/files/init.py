"""`lst init`: a starter fund, and what to do with it next."""

import json
import os
from pathlib import Path
from string import Template
from typing import Annotated

from lst_cli.commands.decide.inputs import open_rulebook
from lst_cli.commands.shared.inputs import open_fund
from lst_cli.commands.shared.options import File
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core import bundled
from lst_cli.core.atomic_write import cannot_write
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import clause, count, percent, sentence, sentences
from lst_cli.funds.fund import Fund
from lst_cli.limits.judge import Verdict, judge
from lst_cli.limits.wording import evidence, headline
from lst_cli.readers.input_files import read_input
from lst_cli.result import Figure, Point, Result, Unit

_MOST_BLIND = 0.05  # of net assets. With more than this lacking volumes, a verdict without estimates says little
_ON_THE_READING = ("currency-assumed", "share-class")


@command
def init(
    holdings: Annotated[File | None, Option("A holdings file for the fund to point at.", "HOLDINGS")] = None,
    *,
    output: Annotated[File, Option("The file to write.", "FILE")] = "fund.yaml",
) -> Result:
    """Write a fund file for your holdings, and say what to fetch first. Without holdings, a made-up fund.

    Where the holdings lack volumes, the file turns on the bundled estimates. It never overwrites.

    Example: lst init holdings.csv
    """
    target = Path(output)
    steps: list[Point] = []
    if holdings is None:
        _write(target, _template("positions") + _template("options", estimates="# "))
        finding = f"Put your own positions in it, then run `lst check {target}`."
    else:
        _write(target, _pointing_at(read_input(Path(holdings)).path, target.parent))
        finding, steps = _first_run(target)
    figures = [Figure("path", str(target), Unit.TEXT)]
    return Result("init", "A starter fund", f"Wrote {target}. {finding}", figures, points=steps)


def _template(kind: str, /, **blanks: str) -> str:
    return Template((bundled.CONFIGS / "starter" / f"{kind}.yaml").read_text(encoding="utf-8")).substitute(blanks)


def _write(target: Path, text: str) -> None:
    try:
        with target.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError:
        raise InputError(
            "exists already, and is left as it is", file=str(target), hint="Choose another name with --output."
        ) from None
    except OSError as error:
        raise cannot_write(target, error) from None


def _pointing_at(holdings: Path, folder: Path) -> str:
    """The fund file. Holdings that can't be read without an edit get the estimates, which only fill blanks."""
    try:
        fund = open_fund(holdings, {})
    except InputError:
        fund = None
    file = holdings if holdings.is_absolute() else Path(os.path.relpath(holdings, folder))
    blanks = {"name": fund.name if fund else holdings.stem, "file": file.as_posix()}
    quoted = {key: json.dumps(text, ensure_ascii=False) for key, text in blanks.items()}
    estimates = "" if fund is None or _lacks_volumes(fund) else "# "
    return _template("holdings", **quoted) + _template("options", estimates=estimates)


def _lacks_volumes(fund: Fund) -> bool:
    return bool(fund.portfolio.value[fund.capacity.no_data].sum() > _MOST_BLIND * fund.net_assets)


def _first_run(target: Path) -> tuple[str, list[Point]]:
    """The verdict on the file as it was written, and the next steps; or else the edit that it needs."""
    then = Point("Then", f"`lst validate {target}` shows how it is read, and `lst check {target}` judges it.")
    try:
        verdict = judge(*open_rulebook(target, {}))
    except InputError as error:
        return "It needs an edit before it runs.", [Point("Edit first", str(error.problems[0])), then]
    is_firm = verdict.basis == "firm"
    reading = [warning.message for warning in verdict.fund.warnings if warning.code in _ON_THE_READING]
    steps = {"Check": sentences(*reading), "Fetch first": _to_fetch(verdict), "Set": _to_set(verdict)}
    # A figure that a guess could turn is given only as a range, with what to fetch.
    finding = sentences(f"As it stands, the fund {clause(headline(verdict))}", evidence(verdict) if is_firm else "")
    return finding, [*(Point(label, text) for label, text in steps.items() if text), then]


def _to_fetch(verdict: Verdict) -> str:
    if not verdict.doubts:
        return ""
    widest, metric = verdict.doubts[0], verdict.deciding.on
    ends = " to ".join(metric.show(end.value) for end in (widest.cautious, widest.hopeful))
    return f"{sentence(metric.name)} runs from {ends}, by {widest.doubt.name}. Give {widest.supply}."


def _to_set(verdict: Verdict) -> str:
    """The two defaults that every verdict on coverage turns on."""
    if not verdict.deciding.on.is_coverage:
        return ""
    case = verdict.cases[0]
    return (
        f"That is for a redemption of {percent(case.redemption)}, paid in cash within {count(case.horizon, 'day')}. "
        "Give the fund's own `dealing` and `redemption`."
    )
