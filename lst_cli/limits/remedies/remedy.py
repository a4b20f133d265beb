"""What every remedy answers."""

from dataclasses import replace
from typing import Any, ClassVar

from lst_cli.funds.fund import Fund
from lst_cli.limits.checks import Examiner
from lst_cli.limits.judge import Verdict
from lst_cli.result import Unit


class Remedy:
    """One kind of change to a fund in breach. Its size runs from `start`, which changes nothing, to `end`."""

    key: ClassVar[str]
    unit: ClassVar[Unit]
    start: float = 0.0
    end: float = 1.0
    obstacle: str = ""  # why this fund can't try it

    def __init__(self, verdict: Verdict) -> None:
        self.verdict, self.fund = verdict, verdict.fund

    @classmethod
    def suits(cls, fund: Fund) -> bool:
        """Whether it is for this kind of fund at all."""
        return True

    def changed(self, size: float) -> Fund:
        """The fund with the remedy at one size."""
        raise NotImplementedError

    def completed(self, size: float) -> float:
        """What a size comes to in fact, if the remedy comes in pieces."""
        return size

    def examiner(self, size: float) -> Examiner:
        """What measures that fund."""
        return self.verdict.examiner.of(self.changed(size))

    def as_written(self, size: float) -> Examiner:
        """The same, for the fund as its files would have it once a user has acted."""
        return self.examiner(size)

    def with_terms(self, **terms: Any) -> Fund:
        """The fund with some keys of its file replaced."""
        files = self.fund.files
        return replace(self.fund, files=replace(files, terms=files.terms.model_copy(update=terms)))
