"""Small runs."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import IMPORTS, LST, best_of, process
from lst_cli.core.bundled import EXAMPLE_FUND


def start_up(folder: Path) -> Iterator[Line]:
    """Small runs, against the bare imports."""
    table = str(inputs.holdings(folder / "10k.csv", 10_000))
    dated = folder / "dated.yaml"
    deposit = "  - {id: DEPOSIT, asset_class: cash, market_value: 1e6, maturity: 2026-12-31}\n"
    dated.write_text(EXAMPLE_FUND.read_text().replace("positions:\n", f"as_of: 2026-06-30\npositions:\n{deposit}"))
    for what, most, arguments in (
        ("`rcr`, the paper's fund", 1.5, ["rcr", str(EXAMPLE_FUND)]),
        ("`rcr`, the same with a date to count", 2, ["rcr", str(dated)]),
        ("`rcr`, 10,000 positions from CSV", 2, ["rcr", table]),
        ("`cash-buffer --eta 2`", 2.5, ["cash-buffer", "--eta", "2"]),
    ):
        yield within(f"{what} / the imports", most, best_of(15, process([LST, *arguments]), process(IMPORTS)))


BENCHMARKS = (start_up,)
