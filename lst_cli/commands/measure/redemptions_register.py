"""The part of `lst redemptions` that comes from the investor register."""

import numpy as np

from lst_cli.core.arrays import largest
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, percent
from lst_cli.core.provenance import Provenance
from lst_cli.funds.liabilities import Concentration, Register
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.columns import factorize
from lst_cli.result import Chart, Figure, Result, Table, Unit, View


def register_result(register: Register, scenario: Scenario | None) -> Result:
    """The register's concentration, and the redemption that a scenario's rates by investor type come to."""
    found = register.concentration
    figures = [
        *(Figure(key, getattr(found, key), Unit.SHARE) for key in ("top_1", "top_5", "top_10", "top_1_direct")),
        Figure("herfindahl", found.herfindahl, Unit.NUMBER, "Concentration (Herfindahl index)"),
        Figure("investors", found.investors, Unit.COUNT),
    ]
    answer, investors, types = _answer(found), _investors(register), _types(register)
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


def _investors(register: Register) -> Table:
    weights = register.holdings / register.holdings.sum()
    rows = [(register.investors[row], weights[row]) for row in largest(weights, weights.size).tolist()]
    return Table.of("investors", "The largest investors", {"investor": Unit.TEXT, "weight": Unit.SHARE}, rows)


def _types(register: Register) -> Table:
    kind, names = factorize(register.types.tolist())
    rows = zip(names, np.bincount(kind, register.values) / register.holdings.sum()) if any(names) else ()
    return Table.of("types", "By investor type", {"type": Unit.TEXT, "weight": Unit.SHARE}, rows)


def _answer(found: Concentration) -> str:
    answer = (
        f"Of {count(found.investors, 'investor')}, the largest holds {percent(found.top_1)} of the fund, the largest "
        f"five {percent(found.top_5)}, and the largest ten {percent(found.top_10)}."
    )
    if percent(found.top_1_direct) != percent(found.top_1):
        answer += (
            " A nominee or a platform is many investors: without them, the largest holds "
            f"{percent(found.top_1_direct)}."
        )
    return answer
