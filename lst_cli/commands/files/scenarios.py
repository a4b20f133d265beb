"""`lst scenarios`: the bundled library."""

from datetime import date
from pathlib import Path
from typing import Annotated

from lst_cli.commands.shared.options import File
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core import bundled
from lst_cli.core.provenance import Provenance
from lst_cli.funds.stress.scenario import read_scenario
from lst_cli.models.scenario import Shock
from lst_cli.readers.input_files import read_input
from lst_cli.readers.paths import bundled_or_own
from lst_cli.result import Figure, Result, Table, Unit, View

_CAUTION = "Each number says whether it was measured or is assumed. None has a regulator's approval."
_SHOCK_UNITS = dict.fromkeys(("volume_multiplier", "spread_multiplier", "volatility_multiplier"), Unit.NUMBER) | {
    "price_change": Unit.SHARE,
    "yield_change": Unit.BP,
    "sellable": Unit.SHARE,
    "rate_change": Unit.BP,
    "credit_spread_change": Unit.BP,
    "basis": Unit.TEXT,
    "implied_volatility_multiplier": Unit.NUMBER,
    "initial_margin_multiplier": Unit.NUMBER,
}


@command
def scenarios(
    name: Annotated[File | None, Option("A scenario to show in full, ready to copy.", "NAME")] = None,
) -> Result:
    """List the bundled scenarios, or show one in full.

    Example: lst scenarios march-2020 > my-scenario.yaml
    """
    if name is not None:
        return _in_full(str(name))
    library = {key: read_scenario(key, Path(), date.today()).terms for key in bundled.names("scenarios")}
    table = Table.of(
        "scenarios",
        "Scenarios",
        {"name": Unit.TEXT, "redemption": Unit.SHARE, "description": Unit.TEXT},
        [(key, terms.redemption, terms.description) for key, terms in library.items()],
    )
    answer = (
        f"There are {len(library)} bundled scenarios. Use one with --scenario NAME, or see it with `lst scenarios "
        "NAME`."
    )
    figures = [Figure("scenarios", len(library), Unit.COUNT)]
    return Result(
        "scenarios",
        "Scenario library",
        answer,
        figures,
        [table],
        provenance=Provenance.of(_CAUTION),
        exhibits=lambda: [View(table, len(library))],
    )


def _in_full(name: str) -> Result:
    scenario = read_scenario(name, Path(), date.today())
    terms = scenario.terms

    def row(shock: Shock) -> tuple[object, ...]:
        return shock.scope, *(getattr(shock, field) for field in _SHOCK_UNITS), shock.source

    table = Table.of(
        "shocks",
        "Shocks; the later one wins",
        {"where": Unit.TEXT, **_SHOCK_UNITS, "source": Unit.TEXT},
        map(row, terms.shocks),
    )
    currencies = Table.of(
        "fx",
        "Currency moves",
        {"currency": Unit.TEXT, "move": Unit.SHARE, "basis": Unit.TEXT, "source": Unit.TEXT},
        [(code, move, terms.fx_basis, terms.fx_source) for code, move in terms.fx.items()],
    )
    redemption_unit = Unit.SHARE if isinstance(terms.redemption, float) else Unit.TEXT
    with read_input(bundled_or_own("scenarios", name, Path(name))).text() as text:
        as_written = text.read()
    return Result(
        "scenarios",
        f"Scenario {scenario.name}",
        terms.description or scenario.name,
        [
            Figure("redemption", terms.redemption, redemption_unit, "Redemption"),
            Figure("other_outflows", terms.other_outflows, Unit.SHARE, "Other outflows"),
            Figure("in_kind", terms.in_kind, Unit.SHARE, "At most in kind" if terms.in_kind < 1 else None),
            Figure("horizon", terms.horizon, Unit.DAYS, "Horizon"),
        ],
        [table, currencies],
        {"name": name},
        provenance=Provenance.of(terms.source, scenario.record),
        exhibits=lambda: [View(table, len(terms.shocks)), View(currencies)],
        verbatim=as_written,
    )
