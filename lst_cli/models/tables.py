"""How a file names a table: a path alone, or a path with options for reading it."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from lst_cli.models.asset_classes import ASSET_CLASS
from lst_cli.models.base import Document, Model, OneOrMany
from lst_cli.models.scalars import CURRENCY, Choice, Date, Day, Positive, Scalar, Text


class _Alias(Scalar):
    """A choice with several spellings."""

    def __init__(self, **spellings: tuple[str, ...]) -> None:
        self._meanings = {spelling: name for name, others in spellings.items() for spelling in (name, *others)}

    def parse(self, value: Any) -> str:
        return self._meanings[Choice(tuple(self._meanings)).parse(value)]

    def json_schema(self) -> dict[str, Any]:
        return {"enum": list(self._meanings)}


class _MarketCurrency(Scalar):
    def parse(self, value: Any) -> str:
        return "local" if value == "local" else CURRENCY.parse(value)


DecimalMark = Annotated[Literal["point", "comma"], _Alias(point=(".", "dot"), comma=(",",))]
DateOrder = Annotated[Literal["dmy", "mdy"], _Alias(dmy=("day-first", "day"), mdy=("month-first", "month"))]


class TableFile(Model):
    """A table, and whatever the reader can't tell from the table itself."""

    file: Text
    sheet: Text | None = None
    columns: dict[str, Text] = Field(default={}, description="Field: its header, a column number such as '#3', or none")
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    scale: Positive | None = Field(default=None, description="Multiplies the money columns")

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [{"type": "string"}, handler(schema)]}


class HoldingsFile(TableFile):
    """A table of positions."""

    classes: dict[str, Annotated[str, ASSET_CLASS]] = Field(default={}, description="The file's label: its asset class")
    fund: Text | None = Field(default=None, description="Which fund to read from a file that holds several")
    fund_size: Positive | None = Field(
        default=None, description="The whole fund's net assets, if the file is one share class's slice"
    )


class MarketFile(TableFile):
    """A snapshot, a price history, a folder of histories, or a list of identifiers."""

    file: Annotated[list[Text], OneOrMany, Field(min_length=1)]  # type: ignore[assignment]
    combine: Annotated[Literal["add", "latest"], Choice(("add", "latest"))] | None = Field(
        default=None, description="For files that give other volumes for one day: add venues up, or use the later file"
    )
    window: Day = Field(default=63, description="Rows of history to use")
    currency: Annotated[str, _MarketCurrency()] | None = Field(default=None, description="A code, or local")


class FlowsFile(TableFile):
    """A history of units, or of net flows."""

    since: Date | None = Field(default=None, description="Leave out the rows before this date")


class OwnNames(Document):
    """A user's additions to the bundled column and class names."""

    columns: dict[str, Annotated[list[Text], OneOrMany]] = {}
    classes: dict[Annotated[str, ASSET_CLASS], Annotated[list[Text], OneOrMany]] = {}
