"""The catalogue against the source and the manual. Run as a module, this writes the manual's lists."""

import ast
import re

from lst_cli.core.provenance import Notice
from lst_cli.core.warning_codes import CODES, gravest_first
from tests.helpers import ROOT

PAGE = ROOT / "docs" / "reference" / "warnings.md"
RANKS = {1: "Part of the verdict", 2: "Could change the answer", 3: "Could move a figure a little", 4: "For the record"}
# The calls that make a warning, and the place of the code among their arguments.
MAKERS = {"Notice": 0, "of_error": 0, "warn": 0, "_warn": 0, "Change": 1}


def current_page():
    parts = [PAGE.read_text(encoding="utf-8").partition("\n## ")[0]]
    for rank, title in RANKS.items():
        parts.append(f"\n## {title}\n\n")
        parts += [f"- `{code}`: {meaning}\n" for code, (own_rank, meaning) in CODES.items() if own_rank == rank]
    return "".join(parts)


def source_nodes():
    for path in (ROOT / "lst_cli").rglob("*.py"):
        if path.name != "warning_codes.py":
            yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_the_manual_has_the_catalogue():
    assert PAGE.read_text(encoding="utf-8") == current_page(), "run `make docs`"


def test_the_catalogue_is_sorted():
    assert list(CODES) == sorted(CODES)


def test_the_catalogue_has_the_codes_in_the_source_and_no_others():
    texts, given = set(), set()
    for node in source_nodes():
        if isinstance(node, ast.Constant):
            texts.add(node.value)
        elif isinstance(node, ast.Call):
            place = MAKERS.get(re.split(r"\W", ast.unparse(node.func))[-1])
            if place is not None and len(node.args) > place + 1:
                code = node.args[place]
                assert not isinstance(code, ast.JoinedStr), f"write {ast.unparse(code)} out, so that it can be found"
                given |= {code.value} if isinstance(code, ast.Constant) else set()
    assert len(given) > 100 and given - set(CODES) == set()
    assert set(CODES) - texts == set()


def test_the_verdict_comes_first_and_then_what_touches_most():
    expected = [
        Notice("payment-missed", "", weight=0.001),
        Notice("unshocked", "", weight=5.0),
        Notice("zero-volume", "", weight=0.3),
        Notice("skipped-rows", ""),
        Notice("date-order", ""),
        Notice("no-liquidity-data", "", weight=0.0001),
        Notice("other-sheets", ""),
    ]
    assert gravest_first(expected[::-1]) == expected


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
