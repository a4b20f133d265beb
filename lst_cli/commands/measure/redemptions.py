"""`lst redemptions`: how large a redemption should the fund expect?"""

import math
from dataclasses import replace
from typing import Annotated

from lst_cli.commands.shared.inputs import default_fund, path_of, refuse_unused, run_date
from lst_cli.commands.shared.options import AsOfOption, DateLike, File, FundLike
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Notice, Part, Provenance
from lst_cli.engine.statistics.distributions import ZeroInflatedBeta
from lst_cli.engine.statistics.flows import fit, historical_tail, least_sample
from lst_cli.funds.fund import Fund
from lst_cli.funds.liabilities import FlowHistory, Register, read_flows, read_register
from lst_cli.funds.stress.scenario import Scenario, read_scenario
from lst_cli.models.fund import FundFile
from lst_cli.models.scalars import Day, Numeric, PositiveShare, Share, Text
from lst_cli.models.tables import TableFile
from lst_cli.readers.documents import YAML_SUFFIXES, read_document
from lst_cli.readers.paths import resolve
from lst_cli.result import Chart, Figure, Result, Table, Unit, View, joined
from lst_cli.views.liabilities import (
    TAIL_UNITS,
    history_caveats,
    investors_table,
    register_finding,
    tails_table,
    types_table,
)

_MODEL = "A zero-inflated beta, without a history"


@command
def redemptions(
    flows: Annotated[
        FundLike | None,
        Option(
            "A history of units (or of net flows and net assets), or a fund file that names one.",
            "FLOWS",
            also_flag=True,
        ),
    ] = None,
    *,
    confidence: Annotated[
        float, Numeric(positive=True, high=0.999999, bare=1), Option("The level of VaR and CVaR.", "RATE")
    ] = 0.99,
    horizon: Annotated[Day, Option("Rows of the history over which a redemption is measured.", "DAYS")] = 1,
    since: Annotated[
        DateLike | None, Option("Leave out the rows before this date. Default: the fund's.", "DATE")
    ] = None,
    investors: Annotated[
        File | None, Option("An investor register: investor, value, and optionally type.", "FILE")
    ] = None,
    scenario: Annotated[
        File | None, Option("A scenario whose rates by investor type to apply to the register.", "FILE")
    ] = None,
    sheet: Annotated[Text | None, Option("The workbook's sheet that has the history.", "NAME")] = None,
    as_of: AsOfOption = None,
    probability: Annotated[Share | None, Option("The chance of a redemption.", "RATE", panel=_MODEL)] = None,
    mean: Annotated[PositiveShare | None, Option("Its mean size, when there is one.", "RATE", panel=_MODEL)] = None,
    std: Annotated[PositiveShare | None, Option("Its standard deviation.", "RATE", panel=_MODEL)] = None,
) -> Result:
    """How large a redemption should the fund expect? VaR and CVaR from its flows, and concentration from its register.

    Example: lst redemptions units.csv --horizon 5 --confidence 99%
    """
    dates, parts = {"as_of": as_of}, []
    moments = {"probability": probability, "mean": mean, "std": std}
    has_moments = any(value is not None for value in moments.values())
    if flows is None and investors is None and not has_moments:
        flows = default_fund()
    history_file, register_file, acknowledged = _files(flows, dates)
    if investors:
        register_file = TableFile(file=str(path_of(investors, dates)))
    if history_file:
        refuse_unused(moments, "can't go with a history, to which the distribution is fitted")
        options = history_file.model_copy(update={"sheet": sheet} if sheet else {})
        history = read_flows(path_of(options.file, dates), options, since, run_date(dates))  # type: ignore[arg-type]
        since = since or getattr(options, "since", None)
        parts.append(_from_history(history, confidence, horizon))
    elif has_moments:
        if probability is None or mean is None or std is None:
            raise InputError("must be given together", field="--probability, --mean, --std")
        refuse_unused({"since": since, "sheet": sheet}, "needs a history")
        parts.append(_from_model(ZeroInflatedBeta(probability, mean, std), confidence, horizon))
    if register_file:
        register = read_register(path_of(register_file.file, dates), register_file)
        shock = read_scenario(str(scenario), path_of(".", dates), run_date(dates)) if scenario else None
        parts.append(_from_register(register, shock))
    else:
        refuse_unused({"scenario": scenario}, "needs a register: give --investors")
    if not parts:
        raise InputError(
            "no flows or investors were given",
            hint="Name a history, or give --investors, or --probability, --mean and --std.",
        )
    result = joined(parts, {"confidence": confidence, "horizon": horizon, "since": since, **moments})
    return replace(result, provenance=result.provenance + acknowledged)


def _files(
    given: FundLike | None, dates: dict[str, DateLike | None]
) -> tuple[TableFile | None, TableFile | None, Part]:
    """The history and the register: the file itself, or those that a fund names, with what it acknowledges."""
    if given is None:
        return None, None, None
    if isinstance(given, Fund):
        path, terms = given.path, given.terms
    else:
        path = path_of(given, dates)
        if path.suffix.lower() not in YAML_SUFFIXES:
            return TableFile(file=str(path)), None, None
        terms = read_document(path, FundFile).content

    def located(table: TableFile | None) -> TableFile | None:
        return table and table.model_copy(update={"file": str(resolve(table.file, path.parent, run_date(dates)))})

    return located(terms.flows), located(terms.investors), terms.acknowledged


def _from_history(history: FlowHistory, confidence: float, horizon: int) -> Result:
    windows = history.windows(horizon)
    tail, law = historical_tail(windows, confidence), fit(windows)
    figures = [
        Figure(key, value, Unit.COUNT if key == "observations" else Unit.SHARE) for key, value in tail._asdict().items()
    ]
    if law:
        figures += [
            Figure("probability", law.probability, Unit.SHARE, "Fitted beta: chance of a redemption"),
            Figure("mean", law.size, Unit.SHARE, "  its mean"),
            Figure("std", law.deviation, Unit.SHARE, "  its standard deviation"),
            Figure("fitted_var", law.value_at_risk(confidence), Unit.SHARE, "  VaR"),
            Figure("fitted_cvar", law.expected_shortfall(confidence), Unit.SHARE, "  CVaR"),
        ]
    table = tails_table(history, horizon, confidence)
    answer = (
        f"In {percent(confidence)} of {count(tail.observations, 'window')} of {count(horizon, 'day')}, net redemptions "
        f"were at most {percent(tail.var)} (VaR). From there up they averaged {percent(tail.cvar)} (CVaR), and the "
        f"worst was {percent(tail.worst)}."
    )
    return Result(
        "redemptions",
        "Redemption shocks",
        answer,
        figures,
        [table],
        provenance=history_caveats(history, horizon, confidence) + _few_windows(history, horizon, confidence),
        exhibits=lambda: [
            View(table, bar="var"),
            Chart(table.select("day", "var", "cvar", "worst"), "line", "redemption"),
        ],
        subject=f"{history.record.path}: {history.period}.",
    )


def _few_windows(history: FlowHistory, horizon: int, confidence: float) -> Notice | None:
    """Windows that overlap repeat the same few episodes, however many of them there are."""
    separate, needed = (history.units.size - 1) // horizon, least_sample(confidence)
    if horizon == 1 or separate >= needed:
        return None
    fact = (
        f"The history has {count(separate, 'window')} of {count(horizon, 'day')} without overlap, and "
        f"{percent(confidence)} confidence needs {needed:,}. Expect this VaR to be exceeded more often than that says."
    )
    return Notice("few-windows", fact, "`lst odds` allows for that.")


def _from_register(register: Register, scenario: Scenario | None) -> Result:
    """The register's concentration, and the redemption that a scenario's rates by investor type come to."""
    top = register.concentration
    figures = [
        *(Figure(key, getattr(top, key), Unit.SHARE) for key in ("top_1", "top_5", "top_10", "top_1_direct")),
        Figure("herfindahl", top.herfindahl, Unit.NUMBER, "Concentration (Herfindahl index)"),
        Figure("investors", top.investors, Unit.COUNT),
    ]
    answer = register_finding(top)
    investors = investors_table(register)
    types = types_table(register)
    if scenario:
        if not isinstance(scenario.terms.redemption, dict):
            raise InputError(f"'{scenario.name}' has no redemption rates by investor type", field="--scenario")
        rate = register.mean_rate(scenario.terms.redemption)
        figures.append(Figure("redemption", rate, Unit.SHARE))
        answer += f" At the rates of '{scenario.name}', {percent(rate)} of the fund leaves."
    return Result(
        "redemptions",
        "Redemption shocks",
        answer,
        figures,
        [investors, types],
        provenance=Provenance.of(register.provenance, scenario.record if scenario else None),
        exhibits=lambda: [
            View(investors, 10, "weight"),
            Chart(investors.select(rows=range(min(10, len(investors)))), "bar", "weight"),
            View(types, bar="weight"),
        ],
    )


def _from_model(law: ZeroInflatedBeta, confidence: float, horizon: int) -> Result:
    if not law.exists:
        most = percent(math.sqrt(law.size * (1 - law.size)))
        raise InputError(
            f"no beta distribution with a mean of {percent(law.size)} has so large a deviation: it must be "
            f"under {most}",
            field="--std",
        )
    var, cvar = law.value_at_risk(confidence), law.expected_shortfall(confidence)
    figures = [
        Figure("var", var, Unit.SHARE),
        Figure("cvar", cvar, Unit.SHARE),
        Figure("worst", None, Unit.SHARE),
        Figure("observations", None, Unit.COUNT),
    ]
    rows = [
        (level, law.value_at_risk(level), law.expected_shortfall(level))
        for level in sorted({0.9, 0.95, 0.99, 0.999, confidence})
    ]
    horizons = Table.of("horizons", "At the horizon", TAIL_UNITS, [(horizon, var, cvar, None, None)])
    table = Table.of("levels", "By confidence", {"confidence": Unit.SHARE, "var": Unit.SHARE, "cvar": Unit.SHARE}, rows)
    answer = (
        f"At {percent(confidence)} confidence, the redemption is at most {percent(var)} (VaR); beyond that level it "
        f"averages {percent(cvar)} (CVaR)."
    )
    note = (
        f"A redemption comes with probability {percent(law.probability)}; its size is beta, with mean "
        f"{percent(law.size)} and deviation {percent(law.deviation)}."
    )
    return Result(
        "redemptions",
        "Redemption shocks",
        answer,
        figures,
        [horizons, table],
        provenance=Provenance.of(note, f"Those figures are taken to be for the horizon of {count(horizon, 'day')}."),
        exhibits=lambda: [View(table), Chart(table, "bar", "redemption")],
    )
