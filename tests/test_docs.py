"""Runs the manual's examples. In a `console` block, `...` stands for anything."""

import re
import shutil

import pytest

from lst_cli.commands.files.schema import FORMATS
from lst_cli.readers.documents import read_document
from tests.helpers import PAPER, ROOT, SAMPLES, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_and_links(page, lst, tmp_path):
    shutil.copytree(SAMPLES, "sample_funds")
    shutil.copy(PAPER, "fund.yaml")
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"\$ lst (.*)\n((?:[^$].*\n|\n)*)", block):
            done = lst(line)
            assert done.code == 0, done.err
            assert re.match(
                ".*".join(re.escape(part.strip("\n")) for part in shown.split("...")), done.out, re.DOTALL
            ), done.out
    for block in blocks(page, "yaml"):
        read_document(tmp_path / write("example.yaml", block), FORMATS[block.split()[1]])
    for block in blocks(page, "python"):
        exec(block, {})
    for target in re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()
