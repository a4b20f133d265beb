"""Streams a filing with the SEC as one small tree for each holding, and reads typed values from such a tree."""

import math
from array import array
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from lst_cli.core.errors import MAX_PROBLEMS, Problem, raise_problems
from lst_cli.models.columns import Columns, day_number, text_array
from lst_cli.models.position import MAX_POSITIONS, TEXT_FIELDS
from lst_cli.models.scalars import DATE, NUMBER, Scalar
from lst_cli.readers.formats.markup import parse_xml
from lst_cli.readers.source import Source

MAX_ELEMENTS = 1_000_000  # in one part; a swap on a basket of 3,000 shares has about 30,000
_NOT_GIVEN = ("N/A", "XXXX")  # the second stands for what the SEC keeps from the public


def stream_parts(source: Source, holding: str, facts: Sequence[str], on_part: Callable[[Element, int], None]) -> None:
    """Call `on_part(element, line)` for each holding, and each of some facts about the fund, by their tags."""
    too_many = f"has more than the limit of {MAX_POSITIONS:,} positions"
    if source.data.count(f"{holding}>".encode()) > 2 * MAX_POSITIONS:  # counting is far quicker than parsing
        raise source.error(too_many)
    opened: list[Element] = []
    has_root, elements, holdings = False, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal has_root, elements, holdings
        if opened:
            opened.append(SubElement(opened[-1], tag, attributes))
            elements += 1
            if elements > MAX_ELEMENTS:
                raise source.error(f"has an <{opened[0].tag}> of more than the limit of {MAX_ELEMENTS:,} elements")
        elif not has_root and tag != "edgarSubmission":
            raise source.error(f"is XML with the root <{tag}>, not an N-PORT or N-MFP filing", hint="Save it as CSV.")
        elif tag == holding or tag in facts:
            opened.append(Element(tag, attributes))
            elements = 0
            holdings += tag == holding
            if holdings > MAX_POSITIONS:
                raise source.error(too_many)
        has_root = True

    def end(_tag: str, content: str, line: int) -> None:
        if opened:
            element = opened.pop()
            element.text = content
            if not opened:
                on_part(element, line)

    parse_xml(source, start, end)


def child(element: Element | None, *tags: str) -> Element | None:
    """The element at the end of a path of direct children."""
    for tag in tags:
        if element is None:
            break
        element = element.find(tag)
    return element


def text(element: Element | None, tag: str) -> str:
    """A direct child's text; blank where it is not given."""
    written = "" if element is None else element.findtext(tag, "")
    return "" if written in _NOT_GIVEN else written


def attribute(element: Element | None, name: str) -> str:
    """An attribute; blank where it is not given."""
    written = "" if element is None else element.get(name, "").strip()
    return "" if written in _NOT_GIVEN else written


def either(holding: Element, tag: str, conditional: str) -> str:
    """A code that the form gives as an element, or as an attribute of another that says more."""
    return text(holding, tag) or attribute(holding.find(conditional), tag)


class Values:
    """Parses numbers and dates. A fault in a `strict` one stops the run; any other is blank, and is remembered."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.line = 1  # of the part in hand
        self.problems: list[Problem] = []
        self.unreadable: list[str] = []

    def refuse(self, tag: str, message: str) -> None:
        """Record a fault that stops the run."""
        self.problems.append(Problem(message, self.file, self.line, tag))
        if len(self.problems) > MAX_PROBLEMS:
            raise_problems(self.problems)

    def require(self, tag: str, written: str | None) -> None:
        """Refuse a blank."""
        if not written:
            self.refuse(tag, "is missing")

    def parse(self, kind: Scalar, tag: str, written: str, strict: bool = False) -> Any:
        """The value; None if it is blank or can't be read."""
        try:
            return kind.parse(written) if written else None
        except ValueError as error:
            if strict:
                self.refuse(tag, str(error))
            else:
                self.unreadable.append(f"{tag} on line {self.line}")
            return None

    def number(self, element: Element | None, name: str, strict: bool = False) -> float:
        """The number in a direct child or an attribute; NaN where there is none."""
        number = self.parse(NUMBER, name, text(element, name) or attribute(element, name), strict)
        return math.nan if number is None else float(number)

    def day(self, element: Element | None, tag: str, strict: bool = False) -> float:
        """The date in a direct child, in days since 1970. The year 9999 stands for never."""
        day = self.parse(DATE, tag, text(element, tag), strict)
        return math.nan if day is None or day.year == date.max.year else day_number(day)


class FilingRows:
    """Rows that are gathered a field at a time. A field that no row has takes no room."""

    def __init__(self) -> None:
        self.size = 0
        self._cells: dict[str, tuple[array[int], Any]] = {}

    def add(self, fields: dict[str, Any]) -> None:
        self.update(self.size, fields)
        self.size += 1

    def update(self, row: int, fields: dict[str, Any]) -> None:
        for field, value in fields.items():
            if value == value and value != "":  # neither NaN nor blank
                if field not in self._cells:
                    self._cells[field] = array("q"), [] if field in TEXT_FIELDS else array("d")
                places, cells = self._cells[field]
                places.append(row)
                cells.append(value)

    def columns(self) -> Columns:
        rows = Columns(self.size)
        for field, (places, cells) in self._cells.items():
            is_text = field in TEXT_FIELDS
            rows.data[field] = rows.texts(field) if is_text else rows.numbers(field)
            rows.data[field][np.array(places)] = text_array(cells) if is_text else np.array(cells)
        return rows
