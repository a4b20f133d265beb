"""`lst explain`: why did a figure change?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, Unpack

from lst_cli.commands.monitor.replay import ArchiveOption
from lst_cli.commands.shared.inputs import (
    open_fund,
    open_scenario,
    path_of,
    refuse_unused,
    stress_terms_of,
)
from lst_cli.commands.shared.options import CostOptions, FundLike, StressOptions
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, money, percent, sentences
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.settings import Edit
from lst_cli.funds.stress.scenario import BASELINE, Scenario
from lst_cli.limits.attribution import CAUSES, Attribution, Cause, Mover, Side, attribute, movers
from lst_cli.limits.caveats import data_warnings
from lst_cli.limits.metrics import metric_of
from lst_cli.limits.rulebook import StressTerms
from lst_cli.models.limits import METRIC
from lst_cli.models.scalars import Text
from lst_cli.nightly.replay import PastNight, open_night
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.result.text import cell
from lst_cli.version import __version__

_MOST_POSITIONS = 20
_CAUSES: dict[Cause, str] = {
    "size": "the fund's size",
    "holdings": "what it holds",
    "market": "the market's liquidity",
    "terms": "its settings or the terms of the test",
}
_STEPS = (
    "The steps, in order: the earlier weights at the later net assets (size); the later positions in the earlier "
    "markets (holdings); the later capacities, settlement and spreads (market); the later settings and "
    "scenario (terms). Another order would split the change otherwise."
)


@command
def explain(
    before: Annotated[FundLike, Option("The earlier fund or holdings file, or a night's dated folder.", "BEFORE")],
    after: Annotated[FundLike, Option("The later one.", "AFTER")],
    *,
    metric: Annotated[Annotated[str, METRIC], Option("Any metric that a limit can be set on.", "METRIC")] = "rcr",
    fund: Annotated[Text | None, Option("For two folders: the fund's name or id.", "NAME")] = None,
    archive: ArchiveOption = None,
    **options: Unpack[StressOptions],
) -> Result:
    """Split the change in a figure into size, holdings, market and terms.

    Two nights are read from their archive, under the first of their scenarios unless --scenario names another.

    Example: lst explain results/2026-06-29 results/2026-06-30 --fund "Sample credit" --scenario march-2020
    """
    if len(options.get("policy") or ()) > 1:
        raise InputError("takes one policy here", field="--policy")
    paths = [path_of(given, options) for given in (before, after) if not isinstance(given, Fund)]
    folders = [path for path in paths if path.is_dir()]
    if len(folders) == 1:
        raise InputError("is a folder, and the other is not", file=str(folders[0]), hint="Give two of a kind.")
    nights = []
    if folders:
        refuse_unused(
            {key: options.get(key) for key in CostOptions.__annotations__}, "is for two files: a night has its own"
        )
        nights = [open_night(folder, path_of(archive, options) if archive else None) for folder in folders]
        earlier, later = _sides(nights, fund, options)
    else:
        refuse_unused({"fund": fund, "archive": archive}, "is for two nights' folders")
        scenario = open_scenario(options.get("scenario"), options) or BASELINE
        terms = StressTerms(**stress_terms_of(options))
        earlier, later = (Side(open_fund(given, options), scenario, terms) for given in (before, after))
    change = attribute(earlier, later, metric)
    if not any(reading.gauge and not reading.fault for reading in change.path):
        raise InputError(f"{metric} can't be computed on either date: {change.path[-1].fault}")
    named = {"before": str(getattr(before, "path", before)), "after": str(getattr(after, "path", after))}
    result = _result(change, earlier, later, named)
    return replace(result, finding=sentences(result.finding, _other_versions(nights)))


def _terms(terms: StressTerms, options: Mapping[str, Any]) -> StressTerms:
    """The options' stress, at these terms' costs: a night keeps its own."""
    return replace(StressTerms(**stress_terms_of(options)), cost_terms=terms.cost_terms)


def _other_versions(nights: Sequence[PastNight]) -> str:
    """A correction to lst moves a published figure, but is no step here."""
    older = [night.manifest for night in nights if night.manifest.version != __version__]
    runs = listing([f"{manifest.as_of} was run by lst {manifest.version}" for manifest in older])
    return f"Both figures are computed again, and may not be those published: {runs}." if older else ""


def _sides(nights: Sequence[PastNight], name: str | None, options: Mapping[str, Any]) -> list[Side]:
    if name is None and any(len(night.manifest.funds) > 1 for night in nights):
        names = listing([entry.name or entry.file for entry in nights[1].manifest.funds])
        raise InputError("is needed, as the nights have several funds", field="--fund", hint=f"They are {names}.")
    found = [night.manifest.fund(name) if name else night.manifest.funds[0] for night in nights]
    # It may have been renamed in between, and another fund may have had its name.
    known_as = next((entry.id or entry.name for entry in reversed(found) if entry), name)
    funds = [
        next((other for other in night.manifest.funds if other.id and other.id == known_as), entry)
        or night.funds(known_as)[0]
        for entry, night in zip(found, nights)
    ]
    wanted = options.get("scenario")
    then, now = (night.reopen(fund) for night, fund in zip(nights, funds))
    later = now.side(wanted.name if isinstance(wanted, Scenario) else wanted)
    earlier = then.side(later.scenario.name if wanted or then.has(later.scenario.name) else None)
    return [replace(side, terms=_terms(side.terms, options)) for side in (earlier, later)]


def _result(change: Attribution, earlier: Side, later: Side, parameters: dict[str, Any]) -> Result:
    unit, fund = metric_of(change.metric).unit, later.fund
    steps = [(cause, step, end.value) for (cause, step), end in zip(change.steps.items(), change.path[1:])]
    causes = Table.of("causes", "The change, step by step", {"cause": Unit.TEXT, "change": unit, "to": unit}, steps)
    summed, moved = movers(earlier, later, change.metric, _MOST_POSITIONS)
    units = dict.fromkeys(Mover._fields, Unit.MONEY) | dict.fromkeys(("id", "name"), Unit.TEXT)
    units |= dict.fromkeys(("before", "after", "change"), Unit.NUMBER if summed == "rcr" else metric_of(summed).unit)
    positions = Table.of("positions", f"The positions whose part of {summed} moved most", units, moved)
    settings = Table.of("settings", "The settings that differ", dict.fromkeys(Edit._fields, Unit.TEXT), change.edits)
    sizes = [money(side.fund.net_assets, fund.currency) for side in (earlier, later)]
    shown = ["id", *(["name"] if any(mover.name for mover in moved) else []), "change", "value_before", "value_after"]
    return Result(
        "explain",
        f"Why {change.metric} changed",
        sentences(_finding(change, moved[0] if moved and summed == change.metric else None), _edited(change.edits)),
        [
            Figure("before", change.before, unit, "Before"),
            Figure("after", change.after, unit, "After"),
            Figure("largest_cause", change.main_cause, Unit.TEXT),
        ],
        [causes, positions, settings],
        parameters | {"metric": change.metric, "fund": fund.name, "scenario": later.scenario.name},
        _provenance(change, earlier, later),
        lambda: [
            View(causes),
            *([View(settings)] if change.edits else []),
            Chart(causes.select("cause", "change"), "bar", change.metric),
            View(positions.select(*shown), 8),
        ],
        f"{fund.name}: net assets of {sizes[0]}, and then {sizes[1]}.",
        fund.currency,
    )


def _finding(change: Attribution, mover: Mover | None) -> str:
    unit, name = metric_of(change.metric).unit, "RCR" if change.metric == "rcr" else change.metric

    def figure(value: float) -> str:
        return "no figure" if math.isnan(value) else cell(value, unit)

    def signed(value: float) -> str:
        return f"{'+' if value > 0 else ''}{cell(value, unit)}"

    cause = change.main_cause
    if cause is None:
        return f"{name} is {figure(change.after)} on both dates, and no step moves it."
    step, place = change.steps[cause], CAUSES.index(cause)
    effect = f"which takes it to {figure(change.path[place + 1].value)}" if math.isnan(step) else f"at {signed(step)}"
    sentence = f"{name} went from {figure(change.before)} to {figure(change.after)}."
    sentence += f" The largest cause is {_CAUSES[cause]}, {effect}."
    if mover and cause != "terms":
        sentence += f" Of the positions, {mover.id} moved it most, by {signed(mover.change)}."
    return sentence


def _edited(edits: Sequence[Edit]) -> str:
    if len(edits) == 1:
        return edits[0].sentence
    return f"These settings have changed: {listing([edit.key for edit in edits], most=20)}." if edits else ""


def _provenance(change: Attribution, earlier: Side, later: Side) -> Provenance:
    provenance = Provenance.of(_STEPS)
    for when, side, found in (("Before", earlier, change.path[0]), ("After", later, change.path[-1])):
        own = side.fund.provenance
        if found.gauge:
            case = found.gauge.case
            own += [case.provenance, data_warnings(case)]
            provenance += (
                f"{when}: {percent(case.redemption)} redeemed within {count(case.horizon, 'day')}, by the "
                f"{case.policy} policy, under {side.scenario.name}."
            )
        if found.fault:
            own += Notice("not-computed", f"{change.metric} can't be computed: {found.fault}")
        dated = [replace(notice, closes=notice.closes if side is later else "").within(when) for notice in own.warnings]
        provenance += [dated, own.inputs, side.files.records if side.files else None]
    return provenance
