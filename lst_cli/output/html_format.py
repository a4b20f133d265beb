"""A result as one page that opens offline, asks for nothing, fits a phone, and prints on A4."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from lst_cli.output.cells import (
    TONES,
    assumed,
    banner_of,
    figure_text,
    page_warnings,
    paragraphs,
    rows_left_out,
    without_advice,
)
from lst_cli.output.page import charts, tables
from lst_cli.output.page.anchors import Anchors, css_string, prose
from lst_cli.result import Chart, Result, View, plain
from lst_cli.result.text import printable
from lst_cli.version import __version__

_FOLDER = Path(__file__).with_name("page")
_MOST_LISTED = 40  # items of a parameter that is a list
_RUNNING_TITLE = 110  # characters that fit in a printed page's margin
# The page's own sections. No other anchor can be one of these, since it would be printable.
_ANNEX, _ASSUMPTIONS, _WARNINGS, _INPUTS = "\0annex", "\0assumptions", "\0warnings", "\0inputs"


@dataclass(frozen=True)
class _Part:
    """A result or a section, with its exhibits worked out once."""

    result: Result
    anchor: str
    currency: str
    exhibits: list[View | Chart]
    parts: list["_Part"]

    @classmethod
    def of(cls, result: Result, place: str, currency: str) -> "_Part":
        currency = result.currency or currency
        parts = [cls.of(section, f"{place}.{number}", currency) for number, section in enumerate(result.sections)]
        exhibits = [exhibit for exhibit in result.exhibits() if len(exhibit.table)]
        return cls(result, result.anchor or place, currency, exhibits, parts)

    def anchors(self) -> Iterator[str | None]:
        yield self.anchor
        for exhibit in self.exhibits:
            if isinstance(exhibit, Chart):
                yield exhibit.anchor
            elif exhibit.anchors:
                yield from exhibit.anchors[tables.shown_rows(exhibit)]
        for part in self.parts:
            yield from part.anchors()


def render(result: Result) -> Iterator[bytes]:
    """The page."""
    whole = _Part.of(result, "\0", "")
    anchors = Anchors([*whole.anchors(), _ANNEX, _ASSUMPTIONS, _WARNINGS, _INPUTS])
    assumptions = list(map(without_advice, assumed(result)))
    warnings = page_warnings(result)
    ending = {_WARNINGS: "Warnings and gaps in the data"} if warnings else {}
    ending |= {_ASSUMPTIONS: "Assumptions"} if assumptions else {}
    ending |= {_INPUTS: "Inputs"}
    conclusions = {part.anchor: part.result.title for part in whole.parts if not part.result.appendix}
    title = result.title if len(result.title) <= _RUNNING_TITLE else f"{result.title[:_RUNNING_TITLE]}..."
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_tidy
    )
    page = environment.from_string((_FOLDER / "page.html.jinja").read_text(encoding="utf-8")).render(
        style=Markup((_FOLDER / "page.css").read_text(encoding="utf-8")),
        running_title=Markup(css_string(title)),
        most_columns=tables.MOST_COLUMNS,
        whole=_laid_out(whole, anchors),
        contents=conclusions | {_ANNEX: "Annex"} if conclusions else {},
        annex=_ANNEX,
        link=lambda words, anchor: Markup(anchors.link(words, anchor)),
        prose=lambda words: Markup(prose(words)),
        place=lambda anchor: Markup(anchors.place(anchor)),
        ending=ending,
        lists={_WARNINGS: warnings, _ASSUMPTIONS: assumptions},
        warnings=_WARNINGS,
        parameters={key: plain(value) for key, value in result.parameters.items() if value is not None},
        inputs=result.inputs,
        version=__version__,
    )
    yield page.encode(errors="replace")


def _tidy(value: Any) -> Any:
    if isinstance(value, list):
        value = ", ".join(map(str, value[:_MOST_LISTED])) + (", ..." if len(value) > _MOST_LISTED else "")
    return printable(value) if type(value) is str else value


def _laid_out(part: _Part, anchors: Anchors) -> dict[str, Any]:
    """What the template needs of a part."""
    result, place = part.result, Markup(anchors.place(part.anchor))
    banner, lines = banner_of(result), paragraphs(result)
    above = ["", *(exhibit.table.title for exhibit in part.exhibits)]
    exhibits = [_exhibit(exhibit, title, part.currency, anchors) for exhibit, title in zip(part.exhibits, above)]
    return {
        "title": result.title,
        "subject": result.subject,
        "place": place,
        "banner": banner and {"words": banner.words, "tone": _tone(banner.tone)},
        "quoted": result.quoted,
        "appendix": result.appendix,
        "answer": lines if result.quoted else list(filter(None, lines)),
        "points": [(point.label, without_advice(point.text), _tone(point.tone), point.link) for point in result.points],
        "figures": _cards(result, part.currency),
        "groups": [(small, list(group)) for small, group in groupby(exhibits, lambda exhibit: exhibit["small"])],
        "parts": [_laid_out(section, anchors) for section in part.parts],
    }


def _cards(result: Result, currency: str) -> list[list[tuple[str, str]]]:
    """The labelled figures. One whose label is indented shares the card of the figure before it."""
    cards: list[list[tuple[str, str]]] = []
    for figure in result.figures:
        if figure.label:
            if not (cards and figure.label.startswith(" ")):
                cards.append([])
            cards[-1].append((figure.label.strip(), figure_text(figure, currency)))
    return cards


def _tone(tone: str | None) -> str:
    return tone if tone is not None and tone in (*TONES, "ok") else ""


def _exhibit(exhibit: View | Chart, title_above: str, currency: str, anchors: Anchors) -> dict[str, Any]:
    title = exhibit.table.title
    if isinstance(exhibit, View):
        rest = rows_left_out(exhibit, len(range(len(exhibit.table))[tables.shown_rows(exhibit)]))
        return {
            "small": False,
            "title": title,
            "note": exhibit.note,
            "table": Markup(tables.to_html(exhibit, currency, anchors)),
            "rest": rest and f"{rest} are shown.",
        }
    return {
        "small": exhibit.small,
        "title": "" if title == title_above and not exhibit.small else Markup(anchors.link(title, exhibit.link)),
        "note": exhibit.note,
        "place": Markup(anchors.place(exhibit.anchor)),
        "chart": Markup(charts.to_html(exhibit, currency)),
    }
