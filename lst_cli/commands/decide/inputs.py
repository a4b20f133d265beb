"""From the options of a command that decides to a fund and its rulebook."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from lst_cli.commands.shared.inputs import open_fund, open_scenario, path_of, run_date, stress_terms_of
from lst_cli.commands.shared.options import File, FundLike, OutflowOptions, SaleOptions, ScenariosOption
from lst_cli.commands.shared.signature import Option
from lst_cli.core.errors import InputError
from lst_cli.funds.assembly.assumptions import read_rule_sets
from lst_cli.funds.assembly.fund_files import market_sources
from lst_cli.funds.assembly.loading import read_fund
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import BASELINE, Scenario
from lst_cli.limits.rulebook import (
    GivenRules,
    NamedScenario,
    Rulebook,
    Rules,
    StressTerms,
    read_limits_file,
    rulebook_of,
    rules_in,
)
from lst_cli.models.limits import LimitsFile
from lst_cli.readers.vocabulary import vocabulary

if TYPE_CHECKING:
    from lst_cli.models.batch import BatchFile


class VerdictOptions(SaleOptions, OutflowOptions, total=False):
    """The limits that a fund is held to, and the scenarios."""

    limits: Annotated[
        File | None,
        Option(
            "A file whose `limits` and `scenarios` add to the fund's own. A batch file also brings its market data "
            "and assumptions.",
            "FILE",
        ),
    ]
    scenario: ScenariosOption


def open_rulebook(fund: FundLike | None, options: Mapping[str, Any]) -> tuple[Fund, Rulebook]:
    """The fund, with any data that a batch file adds, and what it is held to."""
    if len(options.get("policy", ())) > 1:
        raise InputError("takes one policy here", field="--policy", hint="Give each limit its own `policy`.")
    loaded, rules = open_fund(fund, options), Rules()
    asked = [
        NamedScenario(
            given.name if isinstance(given, Scenario) else str(given), open_scenario(given, options) or BASELINE
        )
        for given in options.get("scenario", ())
    ]
    path = path_of(options["limits"], options) if "limits" in options else loaded.path
    if path.resolve() != loaded.path.resolve():
        file = read_limits_file(path)
        rules = rules_in(file, run_date(options)) + Rules(inputs=(file.source.record,))
        if not isinstance(file.content, LimitsFile):
            loaded = _with_batch_data(loaded, path, file.content, run_date(options))
    return loaded, rulebook_of(loaded, GivenRules(rules, asked, StressTerms(**stress_terms_of(options))))


def _with_batch_data(fund: Fund, path: Path, batch: "BatchFile", day: date) -> Fund:
    """As in the batch, its data comes after the fund's own and before that of the flags."""
    if not batch.market_data and not batch.assumptions:
        return fund
    market = market_sources([(source, path.parent) for source in batch.market_data], day, vocabulary())
    rules = read_rule_sets(batch.assumptions, path.name, path.parent, day, checked=False)
    own = fund.files.additions
    additions = replace(own, market_data=[*market, *own.market_data], assumptions=[*rules, *own.assumptions])
    return replace(read_fund(fund.path, additions), options=fund.options)
