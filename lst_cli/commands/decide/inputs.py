"""From the options of a command that decides to a fund and its rulebook."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import ConfigDict

from lst_cli.commands.shared.inputs import open_fund, open_scenario, path_of, run_date, stress_terms_of
from lst_cli.commands.shared.options import File, FundLike, RedemptionOption, SaleOptions, ScenariosOption
from lst_cli.commands.shared.signature import Option
from lst_cli.core import bundled
from lst_cli.core.errors import InputError, suggest
from lst_cli.funds.assembly.assumptions import read_rule_sets
from lst_cli.funds.assembly.loading import read_fund
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import BASELINE, Scenario, read_scenario
from lst_cli.limits.rulebook import Rulebook, StressTerms
from lst_cli.models.base import Document, OneOrMany
from lst_cli.models.fund import Assumptions, MarketData
from lst_cli.models.limits import Limit
from lst_cli.models.scalars import Text
from lst_cli.readers.documents import YAML_SUFFIXES, YamlFile
from lst_cli.readers.input_files import exists
from lst_cli.readers.market import read_market_data
from lst_cli.readers.paths import resolve
from lst_cli.readers.vocabulary import vocabulary


class VerdictOptions(SaleOptions, total=False):
    """The limits that a fund is held to, and the scenarios."""

    limits: Annotated[
        File | None,
        Option(
            "A file with `limits`, which add to the fund's own. A batch file also brings its scenarios, market data "
            "and assumptions.",
            "FILE",
        ),
    ]
    scenario: ScenariosOption
    redemption: RedemptionOption


class _AnyLimits(Document):
    """The limits of a file of any kind."""

    model_config = ConfigDict(extra="ignore")
    limits: list[Limit] = []


class _BatchLimits(_AnyLimits):
    """What a batch file says of each of its funds."""

    scenarios: Annotated[list[Text], OneOrMany] = []
    market_data: MarketData = []
    assumptions: Assumptions = []


@dataclass(frozen=True)
class _LimitsFile:
    path: Path
    terms: _AnyLimits


def open_rulebook(fund: FundLike | None, options: Mapping[str, Any]) -> tuple[Fund, Rulebook]:
    """The fund, with any data that a batch file adds, and what it is held to."""
    if len(options.get("policy", ())) > 1:
        raise InputError("takes one policy here", field="--policy", hint="Give each limit its own `policy`.")
    loaded, day = open_fund(fund, options), run_date(options)
    named = [(str(one) if not isinstance(one, Scenario) else one.name, one) for one in options.get("scenario", ())]
    scenarios = [(name, open_scenario(one, options) or BASELINE) for name, one in named]
    sources = [_LimitsFile(loaded.path, _AnyLimits.model_construct(limits=loaded.terms.limits))]
    given: Sequence[Limit] = ()
    if "limits" in options and (path := path_of(options["limits"], options)).resolve() != loaded.path.resolve():
        sources.insert(0, _read_limits(path))
        given = sources[0].terms.limits
        if isinstance(batch := sources[0].terms, _BatchLimits):
            loaded = _with_batch_data(loaded, path, batch, day)
            scenarios = scenarios or [(name, read_scenario(name, path.parent, day)) for name in batch.scenarios]
    scenarios = scenarios or _named_by_limits(sources, day)
    terms = StressTerms(**stress_terms_of(options))
    return loaded, Rulebook(_distinct(scenarios), given, _aliases(scenarios), terms, defaults=True)


def _read_limits(path: Path) -> _LimitsFile:
    file = YamlFile(path)
    is_fund = bool({"positions", "holdings"} & file.tree.keys())
    terms = file.checked(_AnyLimits if is_fund else _BatchLimits).content
    if not terms.limits and ("funds" not in file.tree or is_fund):
        raise file.source.error("has no `limits`", hint="Write them as in `limits: [{metric: rcr, breach: 1}]`.")
    if "funds" in file.tree:  # only the batch's own model knows all its keys, and so a misspelt one
        from lst_cli.models.batch import BatchFile

        file.checked(BatchFile)
    return _LimitsFile(path, terms)


def _with_batch_data(fund: Fund, path: Path, batch: _BatchLimits, day: date) -> Fund:
    """As in the batch, its data comes after the fund's own and before that of the flags."""
    if not batch.market_data and not batch.assumptions:
        return fund
    market = [read_market_data(resolve(one.file, path.parent, day), one, vocabulary()) for one in batch.market_data]
    rules = read_rule_sets(batch.assumptions, path.name, path.parent, day, checked=False)
    own = fund.files.additions
    additions = replace(own, market_data=[*market, *own.market_data], assumptions=[*rules, *own.assumptions])
    return replace(read_fund(fund.path, additions), options=fund.options)


def _named_by_limits(sources: Sequence[_LimitsFile], day: date) -> list[tuple[str, Scenario]]:
    """Baseline, and each scenario that a limit names: a bundled one, or a file beside the limit's own."""
    found, lacking = [(BASELINE.name, BASELINE)], []
    for source in sources:
        for name in dict.fromkeys(limit.scenario for limit in source.terms.limits if limit.scenario):
            if name.casefold() not in _aliases(found):
                if file := _scenario_file(name, source.path.parent, day):
                    found.append((name, read_scenario(file, source.path.parent, day)))
                else:
                    lacking.append((name, source.path))
    for name, path in lacking:
        if name.casefold() not in _aliases(found):
            raise InputError(
                f"a limit names the scenario '{name}', which is neither bundled nor a file beside this one",
                file=bundled.display(path),
                field="limits",
                hint=f"{suggest(name, bundled.names('scenarios'))} Or give its file with --scenario.",
            )
    return found


def _scenario_file(name: str, folder: Path, day: date) -> str | None:
    if name.casefold() in bundled.names("scenarios"):
        return name.casefold()
    spellings = [name] if name.endswith(YAML_SUFFIXES) else [f"{name}{suffix}" for suffix in YAML_SUFFIXES]
    return next((one for one in spellings if exists(resolve(one, folder, day))), None)


def _aliases(scenarios: Sequence[tuple[str, Scenario]]) -> dict[str, str]:
    """A limit may refer to a scenario by its name, or by its file with or without folder and suffix."""
    return {
        alias.casefold(): scenario.name
        for given, scenario in scenarios
        for alias in (Path(given).stem, Path(given).name, given, scenario.name)
    }


def _distinct(scenarios: Sequence[tuple[str, Scenario]]) -> list[Scenario]:
    distinct: list[Scenario] = []
    for _, scenario in scenarios:
        if scenario not in distinct:
            distinct.append(scenario)
    for name, times in Counter(scenario.name for scenario in distinct).items():
        if times > 1:
            raise InputError(f"two scenarios are called '{name}'", hint="Give each its own `name`.")
    return distinct
