"""From a command's fund argument and shared options to a fund, and to a stress case."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Unpack

from lst_cli.commands.shared.options import AsOfOption, DataOptions, File, FundArgument, FundLike, OutflowOptions
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import flag_of
from lst_cli.engine.policies import POLICIES, Policy
from lst_cli.funds.assembly.assumptions import read_rule_sets
from lst_cli.funds.assembly.fund_files import Additions
from lst_cli.funds.assembly.loading import read_fund
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case, CostTerms
from lst_cli.funds.stress.scenario import Scenario, read_scenario
from lst_cli.funds.stress.stressing import DEFAULT_REDEMPTION, stress
from lst_cli.models.scenario import Leaver, RedemptionAsked
from lst_cli.readers.paths import resolve

_DATA_KEYS = tuple(DataOptions.__annotations__)
_REPEATED_KEYS = ("market_data", "assumptions", "fx")  # these add to what a fund was loaded with


@command
def load_fund(fund: FundArgument = None, **options: Unpack[DataOptions]) -> Fund:
    """Read a fund file, or a holdings file with its `market_data`, once, for any number of analyses."""
    return open_fund(fund, options)


@command
def load_scenario(
    scenario: Annotated[File, Option("A file, or a bundled name.")], *, as_of: AsOfOption = None
) -> Scenario:
    """Read a scenario file, or a bundled scenario by its name."""
    return read_scenario(str(scenario), Path(), run_date({"as_of": as_of}))


def run_date(options: Mapping[str, Any]) -> date:
    """`--as-of`, else today."""
    return options.get("as_of") or date.today()


def path_of(text: object, options: Mapping[str, Any]) -> Path:
    """A path that an option gives, with the run's date filled in."""
    return resolve(str(text), Path(), run_date(options))


def default_fund() -> str | None:
    """The fund for a command that names none: $LST_FUND, then ./fund.yaml."""
    return os.environ.get("LST_FUND") or ("fund.yaml" if Path("fund.yaml").exists() else None)


def open_fund(fund: FundLike | None, options: Mapping[str, Any]) -> Fund:
    """The fund to work on. One that is already loaded is read again only if options add to its data."""
    data = {key: options[key] for key in _DATA_KEYS if key in options}
    if isinstance(fund, Fund):
        if not data:
            return fund
        added = {key: fund.options.get(key, []) + data[key] for key in _REPEATED_KEYS if key in data}
        data = fund.options | data | added
        fund = fund.path
    fund = fund or default_fund()
    if fund is None:
        hint = "Name a fund or holdings file, set LST_FUND, or write ./fund.yaml with `lst init`."
        raise InputError("no fund was given", hint=hint)
    additions = Additions(
        as_of=data.get("as_of"),
        market_data=data.get("market_data", ()),
        assumptions=read_rule_sets(data.get("assumptions", ()), "", Path(), run_date(data)),
        fx={code: rate for rates in data.get("fx", ()) for code, rate in rates.items()},
        net_assets=data.get("net_assets"),
        sheet=data.get("sheet"),
        names=data.get("names"),
        fund_size=data.get("fund_size"),
        fund=data.get("portfolio"),
    )
    return replace(read_fund(path_of(fund, data), additions), options=data)


def open_scenario(scenario: object, options: Mapping[str, Any]) -> Scenario | None:
    """The scenario that an option names, if any."""
    if scenario is None or isinstance(scenario, Scenario):
        return scenario
    return read_scenario(str(scenario), Path(), run_date(options))


def without_max_cost(scenario: Scenario | None) -> Scenario | None:
    """The scenario for a command that sells nothing: a ceiling on cost would ask for spreads that it doesn't need."""
    return scenario and replace(scenario, terms=scenario.terms.model_copy(update={"max_cost": None}))


def open_case(
    fund: FundLike | None, options: Mapping[str, Any], default_redemption: float = DEFAULT_REDEMPTION
) -> Case:
    """The fund under the stress that the options describe."""
    scenario = open_scenario(options.get("scenario"), options)
    return stress(open_fund(fund, options), scenario, **stress_terms_of(options), default_redemption=default_redemption)


def stress_terms_of(options: Mapping[str, Any]) -> dict[str, Any]:
    """What the options put in place of a scenario's terms and the fund's, as keywords of `stress` or `StressTerms`."""
    return {
        "redemption": _redemption_of(options),
        "horizon": options.get("horizon"),
        "policy": next(iter(options.get("policy", ())), None),
        "skip_least_liquid": options.get("skip_least_liquid"),
        "volume_multiplier": options.get("volume_multiplier"),
        "cost_terms": cost_terms_of(options),
    }


def outflow_flags(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were given of --redemption, --amount and --investor."""
    return {key: options[key] for key in OutflowOptions.__annotations__ if options.get(key) is not None}


def _redemption_of(options: Mapping[str, Any]) -> RedemptionAsked | None:
    given = outflow_flags(options)
    if len(given) > 1:
        refuse_unused(given, "each of these says what leaves: give only one")
    return Leaver(**given) if given.keys() - {"redemption"} else given.get("redemption")


def cost_terms_of(options: Mapping[str, Any]) -> CostTerms:
    """The cost model, explicit cost and ceiling that the options give."""
    return CostTerms(options.get("cost_model"), options.get("explicit_cost"), options.get("max_cost"))


def policies_of(options: Mapping[str, Any]) -> list[Policy]:
    """The policies to show side by side: those given, else all."""
    return list(dict.fromkeys(options.get("policy") or POLICIES))


def refuse_unused(given: Mapping[str, Any], reason: str) -> None:
    """An option that would have no effect is an error, so that nobody believes it was applied."""
    if unused := [name for name, value in given.items() if value is not None]:
        raise InputError(reason, field=", ".join(map(flag_of, unused)))
