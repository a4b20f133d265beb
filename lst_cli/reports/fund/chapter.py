"""What the report's sections have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.stress.case import Case
from lst_cli.reports.fund.findings import reason
from lst_cli.result import Chart, Point, Result, Table, View

STATUS_WORDS = {"unproven": "unproven", "ok": "passes", "warn": "warning", "breach": "breach"}


@dataclass(frozen=True)
class Chapter:
    """One section of the report, with its lines for the first page and its tables for scripts."""

    title: str
    text: str
    exhibits: Sequence[View | Chart] = ()
    points: Sequence[Point] = ()  # in the section
    headlines: Sequence[Point] = ()  # on the first page, from where they lead to the section
    tables: Sequence[Table] = ()
    provenance: Provenance = field(default_factory=Provenance)
    appendix: bool = False
    in_full: bool = False  # the terminal shows its tables too

    def section(self) -> Result:
        """As a section of a result."""
        return Result(
            "report",
            self.title,
            self.text,
            exhibits=lambda: self.exhibits,
            points=self.points,
            anchor=self.title,
            appendix=self.appendix,
            in_terminal="all" if self.in_full else "answer",
        )

    def linked_headlines(self) -> list[Point]:
        """Its lines for the first page."""
        return [replace(one, link=self.title) for one in self.headlines]


def left_out(what: str, error: InputError) -> tuple[str, Notice]:
    """A sentence in place of what could not be worked out, and a warning that says what it needs."""
    warning = Notice("section-left-out", f"{what} is left out: {replace(error.problems[0], file=None)}")
    return f"{what} is left out, since {reason(error)}.", warning


def owed(case: Case) -> float:
    """All that the fund has to raise: the outflow, with the liabilities that are repaid along with it."""
    return case.outflow / case.portfolio.pass_through


def under(case: Case) -> str:
    """Such as "Under severe"."""
    return f"Under {case.scenario.name}"


def sentences(*parts: str | None) -> str:
    """Those that are there, as a paragraph."""
    return " ".join(filter(None, parts))


def renamed(table: Table, name: str) -> Table:
    """A table under another name."""
    return Table(name, table.title, lambda: list(table.columns.values()))
