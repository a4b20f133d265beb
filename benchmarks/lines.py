"""A measured figure beside its target."""

from typing import NamedTuple

from benchmarks.timing import peak_megabytes


class Line(NamedTuple):
    """One figure. `met` is None where it has no target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def within(what: str, most: float, seconds: list[float]) -> Line:
    ours, floor = seconds
    return Line(
        what,
        f"{ours / floor:.2f} ({ours * 1e3:,.4g} ms / {floor * 1e3:,.4g} ms)",
        f"at most {most:g}",
        ours <= most * floor,
    )


def fits(what: str, command: list[str]) -> Line:
    peak = peak_megabytes(command)
    return Line(f"{what}: peak memory", f"{peak:,.0f} MB", "under 1 GB", peak < 1000)
