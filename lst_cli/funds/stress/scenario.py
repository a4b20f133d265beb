"""A scenario, read from a file or from the bundled library."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.provenance import InputFile, Provenance
from lst_cli.models.scenario import ScenarioFile, Shock
from lst_cli.pricing.market import MARKET_FIELDS, NEUTRAL
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own, resolve


@dataclass(frozen=True)
class Scenario:
    """What `load_scenario` returns. Public: `name`."""

    name: str
    terms: ScenarioFile
    record: InputFile | None = None
    is_bundled: bool = True

    @cached_property
    def provenance(self) -> Provenance:
        """Its file, as an input."""
        return Provenance.of(self.record)

    @cached_property
    def settings(self) -> list[tuple[Shock, dict[str, float]]]:
        """Each shock, with the fields that it sets."""
        return [
            (shock, {name: getattr(shock, name) for name in NEUTRAL if getattr(shock, name) is not None})
            for shock in self.terms.shocks
        ]

    @cached_property
    def moves_prices(self) -> bool:
        """Whether it moves any price, rate or spread, though perhaps none of a given fund's."""
        return any(values.get(name) for _, values in self.settings for name in MARKET_FIELDS)

    @cached_property
    def goes_by(self) -> set[str]:
        """The fields by which its shocks pick out positions."""
        return {condition.field for shock in self.terms.shocks for condition in shock.where}


BASELINE = Scenario("baseline", ScenarioFile.model_construct())


def read_scenario(name: str, folder: Path, run_date: date) -> Scenario:
    """A bundled scenario by its name, or else a file."""
    path = bundled_or_own("scenarios", name, resolve(name, folder, run_date))
    file = read_document(path, ScenarioFile)
    is_bundled = path.is_relative_to(bundled.CONFIGS)
    return Scenario(file.content.name or path.stem, file.content, file.source.record, is_bundled)
