"""What a fund is held to: its limits, its scenarios and the terms of the stress. Every command loads it here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from lst_cli.core import bundled
from lst_cli.core.errors import InputError, suggest
from lst_cli.core.provenance import InputFile
from lst_cli.engine.policies import Policy
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import FUNDS_OWN_COSTS, Case, CostTerms
from lst_cli.funds.stress.scenario import BASELINE, Scenario, read_scenario
from lst_cli.funds.stress.stressing import stress
from lst_cli.limits.regimes import regimes_of
from lst_cli.models.limits import HasRules, Limit, LimitsFile
from lst_cli.models.scenario import RedemptionAsked
from lst_cli.readers.documents import YAML_SUFFIXES, CheckedFile, YamlFile
from lst_cli.readers.input_files import exists
from lst_cli.readers.paths import resolve

_MOST_FILES_DEEP = 5  # files of limits, one within another


@dataclass(frozen=True)
class StressTerms:
    """What replaces each scenario's own terms, and the fund's. A limit's own policy and horizon beat these."""

    redemption: RedemptionAsked | None = None
    horizon: int | None = None
    policy: Policy | None = None
    skip_least_liquid: float | None = None
    volume_multiplier: float | None = None
    cost_terms: CostTerms = FUNDS_OWN_COSTS

    def case(self, fund: Fund, scenario: Scenario) -> Case:
        """The fund under a scenario, on these terms."""
        return stress(fund, scenario, **vars(self))


class NamedScenario(NamedTuple):
    """A scenario, and how it was asked for: by a bundled name, or by its file."""

    written: str
    scenario: Scenario

    @property
    def aliases(self) -> set[str]:
        """A limit may refer to it by its name, or by its file with or without folder and suffix."""
        file = Path(self.written)
        return {alias.casefold() for alias in (self.scenario.name, self.written, file.name, file.stem)}


@dataclass(frozen=True)
class Mention:
    """A scenario that a file names. It is read only if it is to be run, and then once."""

    written: str
    file: Path
    key: str
    line: int | None
    run_date: date

    @cached_property
    def found(self) -> NamedScenario:
        """The bundled scenario of that name, or else the file beside the one that names it."""
        name, folder, known = self.written, self.file.parent, bundled.names("scenarios")
        if name.casefold() in known:
            return NamedScenario(name, read_scenario(name.casefold(), folder, self.run_date))
        spellings = [name] if name.endswith(YAML_SUFFIXES) else [*(name + suffix for suffix in YAML_SUFFIXES), name]
        for spelling in spellings:
            if exists(resolve(spelling, folder, self.run_date)):
                return NamedScenario(name, read_scenario(spelling, folder, self.run_date))
        raise InputError(
            f"names the scenario '{name}', which is neither bundled nor a file beside this one",
            file=bundled.display(self.file),
            line=self.line,
            field=self.key,
            hint=f"{suggest(name, known)} If it is a scenario of your own, list its file under `scenarios`.",
        )


@dataclass(frozen=True)
class Rules:
    """What some files state: limits, the scenarios that they list, and those that their limits name."""

    limits: tuple[Limit, ...] = ()
    listed: tuple[Mention, ...] = ()
    named: tuple[Mention, ...] = ()
    inputs: tuple[InputFile, ...] = ()  # the files of limits that were read for them

    def __add__(self, other: "Rules") -> "Rules":
        return Rules(
            self.limits + other.limits, self.listed + other.listed, self.named + other.named, self.inputs + other.inputs
        )

    def scenarios(self) -> list[NamedScenario]:
        """Those that are listed, or baseline if none is; and with them, any that a limit names."""
        scenarios = [mention.found for mention in self.listed] or [NamedScenario(BASELINE.name, BASELINE)]
        lacking: list[tuple[Mention, InputError]] = []
        for mention in self.named:
            try:
                if not _is_among(mention, scenarios):
                    scenarios.append(mention.found)
            except InputError as error:  # it may be the name inside a file that a later limit names
                lacking.append((mention, error))
        for mention, refusal in lacking:
            if not _is_among(mention, scenarios):
                raise refusal
        return scenarios


def _is_among(mention: Mention, scenarios: Sequence[NamedScenario]) -> bool:
    return any(mention.written.casefold() in named.aliases for named in scenarios)


def rules_in(file: CheckedFile[Any], run_date: date, holders: tuple[Path, ...] = ()) -> Rules:
    """What a fund file, a batch file or a file of limits states, with all that its own files of limits bring."""
    stated: HasRules = file.content
    path = file.source.path
    rules = Rules(
        listed=tuple(
            Mention(name, path, "scenarios", file.line("scenarios", place), run_date)
            for place, name in enumerate(stated.scenarios)
        )
    )
    for place, limit in enumerate(stated.limits):
        line = file.line("limits", place)
        if isinstance(limit, Limit):
            named = (Mention(limit.scenario, path, "limits", line, run_date),) if limit.scenario else ()
            rules += Rules((limit,), named=named)
            continue
        inner, fault = resolve(limit, path.parent, run_date), None
        if not exists(inner):
            fault = f"'{limit}' is neither a file nor a limit such as {{metric: rcr, breach: 1}}"
        elif len(holders) >= _MOST_FILES_DEEP:
            fault = f"files of limits name each other in a loop, or over {_MOST_FILES_DEEP} deep"
        if fault:
            raise InputError(fault, file=file.source.name, line=line, field="limits", hint="Check the file's name.")
        brought = read_limits_file(inner)
        rules += rules_in(brought, run_date, (*holders, path)) + Rules(inputs=(brought.source.record,))
    return rules


def read_limits_file(path: Path) -> CheckedFile[Any]:
    """A file of any kind that has limits or scenarios. A batch file is checked whole, and need have neither."""
    file = YamlFile(path)
    if "funds" in file.tree:
        from lst_cli.models.batch import BatchFile

        return file.checked(BatchFile)
    checked = file.checked(LimitsFile)
    for key in file.tree.keys() - LimitsFile.model_fields.keys():
        if get_close_matches(str(key), ["scenarios"], cutoff=0.8):  # passed over, it would leave them all untested
            raise file.source.error(f"{key}: unknown key", checked.line(key), "Did you mean `scenarios`?")
    if not checked.content.limits and not checked.content.scenarios:
        raise file.source.error("has no `limits`", hint="Write them as in `limits: [{metric: rcr, breach: 1}]`.")
    return checked


@dataclass(frozen=True)
class GivenRules:
    """What a command or a batch adds to each fund's own rules. Scenarios that are `asked` for replace all others."""

    rules: Rules = Rules()
    asked: Sequence[NamedScenario] = ()
    terms: StressTerms = StressTerms()


@dataclass(frozen=True)
class Rulebook:
    """One fund's scenarios and limits.

    `aliases` gives a scenario's name for each other way, in lower case, in which a limit may refer to it.
    """

    scenarios: Sequence[Scenario]
    limits: Sequence[Limit] = ()
    terms: StressTerms = StressTerms()
    aliases: Mapping[str, str] = field(default_factory=dict)
    inputs: Sequence[InputFile] = ()
    set_aside: Rules | None = None  # the fund's whole rules, if other scenarios were asked for

    @classmethod
    def of(cls, rules: Rules, scenarios: Sequence[NamedScenario], terms: StressTerms) -> "Rulebook":
        """These rules under these scenarios, each of which is run once."""
        distinct: list[Scenario] = []
        for _, scenario in scenarios:
            if not any(_is_same(scenario, other) for other in distinct):
                distinct.append(scenario)
        for name, times in Counter(scenario.name for scenario in distinct).items():
            if times > 1:
                raise InputError(f"two scenarios are called '{name}'", hint="Give each its own `name`.")
        aliases = {alias: named.scenario.name for named in scenarios for alias in named.aliases}
        aliases |= {scenario.name.casefold(): scenario.name for scenario in distinct}
        return cls(distinct, rules.limits, terms, aliases, rules.inputs)

    def limits_under(self, scenario: Scenario) -> list[Limit]:
        """The stated limits that hold under a scenario. One that names none holds under all."""
        return [limit for limit in self.limits if _applies(limit, scenario, self.aliases)]

    @cached_property
    def not_run(self) -> list[Limit]:
        """The limits that name a scenario which is not run."""
        return [
            limit
            for limit in self.limits
            if not any(_applies(limit, scenario, self.aliases) for scenario in self.scenarios)
        ]

    def own(self) -> "Rulebook | None":
        """The fund's own rulebook, if other scenarios were asked for."""
        return Rulebook.of(self.set_aside, self.set_aside.scenarios(), self.terms) if self.set_aside else None


def _applies(limit: Limit, scenario: Scenario, aliases: Mapping[str, str]) -> bool:
    if not limit.scenario:
        return True
    named = limit.scenario.casefold()
    return named == scenario.name.casefold() or aliases.get(named) == scenario.name


def _is_same(first: Scenario, second: Scenario) -> bool:
    """One file may be reached by two paths, or be copied beside two funds."""
    return first.name == second.name and first.terms == second.terms


def rulebook_of(fund: Fund, given: GivenRules) -> Rulebook:
    """The rules that are given, then the fund's own, then those of its regimes."""
    rules = given.rules
    if fund.files.document:
        rules += rules_in(fund.files.document, fund.run_date)
    rules += Rules(tuple(limit for regime in regimes_of(fund.terms) for limit in regime.limits(fund.terms)))
    if given.asked:
        return replace(Rulebook.of(rules, given.asked, given.terms), set_aside=rules)
    return Rulebook.of(rules, rules.scenarios(), given.terms)
