"""Runs the manual's examples. In a `console` block, `...` stands for anything."""

import os
import re
import shutil
from pathlib import Path

import pytest

from lst_cli.commands.files.schema import FORMATS
from lst_cli.readers.documents import read_document
from tests.helpers import PAPER, ROOT, SAMPLES, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The guide follows a real fund, whose files are not ours to ship.
REAL_FILES = {"ivv.csv": "holdings/ishares-ivv-2022-12-30.csv", "prices.csv": "prices/sp500-2022-q4.csv"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def write_named_examples():
    """A block that starts like `# fund ivv.yaml` is that file."""
    for page in PAGES:
        for block in blocks(page, "yaml"):
            for name in block.partition("\n")[0].split()[2:]:
                write(name, block)


@each_page
def test_examples(page, lst, tmp_path, needs):
    shutil.copytree(SAMPLES, "sample_funds")
    shutil.copy(PAPER, "fund.yaml")
    for block in blocks(page, "yaml"):
        read_document(tmp_path / write("example.yaml", block), FORMATS[block.split()[1]])
    for block in blocks(page, "python"):
        exec(block, {})
    if "ivv.yaml" in page.read_text(encoding="utf-8"):
        folder = needs(Path(os.environ.get("LST_REAL_FILES", "missing")), "the real files in $LST_REAL_FILES")
        for name, path in REAL_FILES.items():
            shutil.copy(folder / path, name)
        write_named_examples()
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"\$ lst (.*)\n((?:[^$].*\n|\n)*)", block):
            done = lst(line)
            is_breach = line.startswith(("check", "batch")) and shown.startswith(("Fails", "New breach", "Continuing"))
            assert done.code == (3 if is_breach else 0), done.err
            pattern = ".*".join(re.escape(part.strip("\n")) for part in shown.split("..."))
            assert re.match(pattern, done.out, re.DOTALL), done.out


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
