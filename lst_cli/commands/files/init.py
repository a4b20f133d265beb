"""`lst init`: a starter fund."""

import json
import os
from pathlib import Path
from string import Template
from typing import Annotated

from lst_cli.commands.shared.options import File
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core import bundled
from lst_cli.core.atomic_write import cannot_write
from lst_cli.core.errors import InputError
from lst_cli.readers.input_files import read_input
from lst_cli.result import Figure, Result, Unit


@command
def init(
    holdings: Annotated[File | None, Option("A holdings file for the fund to point at.", "HOLDINGS")] = None,
    *,
    output: Annotated[File, Option("The file to write.", "FILE")] = "fund.yaml",
) -> Result:
    """Write a commented starter fund, or one that points at your holdings file. It never overwrites.

    Example: lst init holdings.csv
    """
    target, templates = Path(output), bundled.CONFIGS / "starter"
    if holdings is None:
        text = (templates / "positions.yaml").read_text(encoding="utf-8")
    else:
        path = read_input(Path(holdings)).path
        file = path if path.is_absolute() else Path(os.path.relpath(path, target.parent))
        template = Template((templates / "holdings.yaml").read_text(encoding="utf-8"))
        text = template.substitute(
            name=json.dumps(path.stem, ensure_ascii=False), file=json.dumps(file.as_posix(), ensure_ascii=False)
        )
    try:
        with target.open("x", encoding="utf-8") as stream:
            stream.write(text + (templates / "options.yaml").read_text(encoding="utf-8"))
    except FileExistsError:
        raise InputError(
            "exists already, and is left as it is", file=str(target), hint="Choose another name with --output."
        ) from None
    except OSError as error:
        raise cannot_write(target, error) from None
    answer = f"Wrote {target}. Edit it, check it with `lst validate {target}`, then run `lst rcr {target}`."
    return Result("init", "A starter fund", answer, [Figure("path", str(target), Unit.TEXT)])
