"""The record as the manual has it: a part of a page for each topic, between two comments."""

import math
import re

from validation.evidence import Evidence


def _part(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)


def with_part(page: str, name: str, text: str) -> str:
    """The page with other text in one part."""
    if not _part(name).search(page):
        raise ValueError(f"The page has no place for {name}. Add the lines `<!-- {name} -->` and `<!-- end -->`.")
    return _part(name).sub(lambda _: f"\n{text}\n\n", page, count=1)


def recorded_errors(page: str, name: str) -> dict[str, float]:
    """The errors that the page gives for a topic, by their names."""
    part = _part(name).search(page)
    _, _, errors = (part[0] if part else "").partition("| Error | Size |")
    return {error: float(size) for error, size in re.findall(r"^\| (.+) \| ([\d.]+) \|$", errors, re.MULTILINE)}


def faults(page: str, name: str, evidence: Evidence | None) -> list[str]:
    """Where the page flatters lst: an error that has grown, that it leaves out, or that is no longer measured."""
    if evidence is None:
        return [f"{name}: the folder has no files for it."]
    recorded = recorded_errors(page, name)
    found = []
    for error in evidence.errors:
        size = recorded.pop(error.name, None)
        if size is None:
            found.append(f"{name}: '{error.name}' is {error.shown}, and is not on the page.")
        elif math.isnan(error.size) or float(error.shown) > size:
            found.append(f"{name}: '{error.name}' has grown from {size:g} to {error.shown}.")
    return found + [f"{name}: '{error}' is on the page, and was not measured." for error in recorded]
