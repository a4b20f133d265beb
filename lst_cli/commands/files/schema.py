"""`lst schema`: the file formats, for editors."""

from typing import Annotated, Any

from pydantic import BaseModel

from lst_cli.commands.shared.signature import Option, command
from lst_cli.models.batch import BatchFile
from lst_cli.models.coefficients import CostModelFile, MatrixFile
from lst_cli.models.fund import FundFile
from lst_cli.models.indicators import IndicatorsFile
from lst_cli.models.rules import RulesFile
from lst_cli.models.scalars import Choice
from lst_cli.models.scenario import ScenarioFile
from lst_cli.models.tables import OwnNames
from lst_cli.readers.desk import DeskFile

FORMATS: dict[str, type[BaseModel]] = {
    "fund": FundFile,
    "scenario": ScenarioFile,
    "batch": BatchFile,
    "assumptions": RulesFile,
    "matrix": MatrixFile,
    "cost-model": CostModelFile,
    "indicators": IndicatorsFile,
    "names": OwnNames,
    "desk": DeskFile,
}


@command
def schema(
    kind: Annotated[
        str, Choice(tuple(FORMATS)), Option(f"One of {', '.join(FORMATS)}. Default: fund.", "KIND")
    ] = "fund",
) -> dict[str, Any]:
    """Print a file format's JSON Schema, for an editor to check and complete your YAML.

    Example: lst schema fund > fund.schema.json
    """
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **FORMATS[kind].model_json_schema()}
