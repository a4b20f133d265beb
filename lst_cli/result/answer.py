"""An analysis's answer, with all that it rests on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from lst_cli.core.provenance import InputFile, Note, Notice, Provenance
from lst_cli.result.exhibits import Banner, Chart, Point, View
from lst_cli.result.tables import Figure, Table, plain


@dataclass(frozen=True, eq=False)
class Result:
    """An answer.

    Public: `command`, `answer`, `summary`, `tables`, `parameters`, `warnings`, `assumptions`, `inputs`, `exit_code`.

    People get the banner, the answer, the points, the labelled figures and the exhibits, and then the `sections`, each
    of which is a Result laid out in the same way. A page lists the sections in its contents, but not the sections of a
    section. Scripts get only the outermost result's figures and tables.
    """

    command: str
    title: str
    finding: str  # what the command found, in a sentence or a few; a `Note`, if it ends in advice on what to type
    figures: Sequence[Figure] = ()
    table_list: Sequence[Table] = ()
    parameters: dict[str, Any] = field(default_factory=dict)
    provenance: Provenance = field(default_factory=Provenance)
    exhibits: Callable[[], Sequence[View | Chart]] = field(default=tuple, repr=False)
    subject: str = ""  # what it is about, in a line
    currency: str = ""
    sections: Sequence["Result"] = ()
    verbatim: str | None = None  # a file to copy, which the terminal shows as it is
    exit_code: int = 0
    silent: bool = False  # nothing here needs a person, and quiet was asked for
    banner: Banner | None = None
    points: Sequence[Point] = ()
    # These are for a result that is a section of another.
    anchor: str | None = None
    appendix: bool = False  # it is detail for the annex, which is folded on a screen and printed in full
    in_terminal: Literal["all", "answer", "nothing"] = "all"
    quoted: bool = False  # its finding is a person's own words, which are shown as they were written

    @property
    def answer(self) -> str:
        """The finding, between the warnings that are too grave to be left under it, acknowledged or not."""
        return " ".join(self._sentences())

    @property
    def statement(self) -> str:
        """The answer for a reader who has no shell: without the advice."""
        return Note.joined(*self._sentences()).statement

    def _sentences(self) -> list[str]:
        warnings = self.provenance.warnings
        parts = [*(warning.opening for warning in warnings), self.finding, *(warning.closing for warning in warnings)]
        return list(dict.fromkeys(filter(None, parts)))

    @property
    def warnings(self) -> list[Notice]:
        """What a reader should know before trusting it."""
        return [warning for warning in self.provenance.warnings if not warning.acknowledged]

    @property
    def assumptions(self) -> list[str]:
        """What was taken as given, and the warnings that the fund acknowledges."""
        acknowledged = [warning.statement for warning in self.provenance.warnings if warning.acknowledged]
        return [*self.provenance.notes, *acknowledged]

    @property
    def inputs(self) -> list[InputFile]:
        """The files that it rests on."""
        return list(self.provenance.inputs)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The headline figures: rates as fractions, and None for "never" or "undefined"."""
        return {figure.key: plain(figure.value, figure.unit) for figure in self.figures}

    @cached_property
    def tables(self) -> dict[str, Table]:
        """The tables by name, the main one first."""
        return {table.name: table for table in self.table_list}

    def only(self, name: str) -> "Result":
        """The result with one table alone, shown in full."""
        table = self.tables[name]
        return replace(self, table_list=[table], exhibits=lambda: [View(table, len(table))], sections=(), verbatim=None)


@dataclass(frozen=True, eq=False)
class MailedResult(Result):
    """Under `--quiet`, the command line prints `new_errors` and then `news`, in place of the view and the warnings."""

    new_errors: Sequence[str] = ()
    news: Sequence[str] = ()


def joined(parts: Sequence[Result], parameters: dict[str, Any]) -> Result:
    """Several parts of one command's answer as one result."""
    return replace(
        parts[0],
        finding=Note.joined(*(part.finding for part in parts)),
        figures=[figure for part in parts for figure in part.figures],
        table_list=[table for part in parts for table in part.table_list],
        parameters=parameters,
        provenance=Provenance.of(part.provenance for part in parts),
        exhibits=lambda: [exhibit for part in parts for exhibit in part.exhibits()],
    )
