"""`python -m validation FOLDER` prints the record's tables for the real files in a folder."""

import argparse
import sys
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from lst_cli import InputError
from lst_cli.core.bundled import modules_of
from validation.evidence import Evidence
from validation.record import faults, with_part

ROOT = Path(__file__).parent.parent


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    """Returns the exit code: 1 if `--check` finds a fault, and 2 for bad input."""
    topics = {module.__name__.rpartition(".")[2]: module for module in modules_of("validation.topics")}
    parser = argparse.ArgumentParser("python -m validation", description="Set lst against real outcomes.")
    parser.add_argument("folder", type=Path, help="the real files, named as docs/validation.md says")
    parser.add_argument("--topic", action="append", choices=list(topics), help="only this one; may be repeated")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--check", action="store_true", help="fail if an error is larger than the page records")
    action.add_argument("--write", action="store_true", help="put the tables on the page, and the README's figures")
    options = parser.parse_args(arguments)
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    page = root / "docs" / "validation.md"
    try:
        found: dict[str, Evidence | None] = {
            name: topics[name].measure(options.folder) for name in options.topic or topics
        }
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    if options.check:
        return _check(page.read_text(encoding="utf-8"), found)
    for name, evidence in found.items():
        print(f"## {name}\n\n{evidence.text if evidence else 'The folder has no files for it.'}\n")
        if evidence and options.write:
            _write(page, name, evidence.text)
    if options.write and not options.topic:
        headlines = [evidence.headline for evidence in found.values() if evidence and evidence.headline]
        bullets = [textwrap.fill(f"- {headline}", 120, subsequent_indent="  ") for headline in headlines]
        _write(root / "README.md", "validation", "\n".join(bullets))
    return 0


def _check(page: str, found: Mapping[str, Evidence | None]) -> int:
    all_faults = [fault for name, evidence in found.items() for fault in faults(page, name, evidence)]
    for fault in all_faults:
        print(fault)
    measured = sum(len(evidence.errors) for evidence in found.values() if evidence)
    print(f"validation: {measured} errors measured, {len(all_faults)} faults")
    return 1 if all_faults else 0


def _write(page: Path, name: str, text: str) -> None:
    page.write_text(with_part(page.read_text(encoding="utf-8"), name, text), encoding="utf-8")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
