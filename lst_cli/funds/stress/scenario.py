"""A scenario, read from a file or from the bundled library."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.provenance import InputFile
from lst_cli.models.scenario import ScenarioFile
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own, resolve


@dataclass(frozen=True)
class Scenario:
    """What `load_scenario` returns. Public: `name`."""

    name: str
    terms: ScenarioFile
    record: InputFile | None = None
    is_bundled: bool = True


BASELINE = Scenario("baseline", ScenarioFile.model_construct())


def read_scenario(name: str, folder: Path, run_date: date) -> Scenario:
    """A bundled scenario by its name, or else a file."""
    path = bundled_or_own("scenarios", name, resolve(name, folder, run_date))
    file = read_document(path, ScenarioFile)
    return Scenario(
        file.content.name or path.stem, file.content, file.source.record, path.is_relative_to(bundled.CONFIGS)
    )
