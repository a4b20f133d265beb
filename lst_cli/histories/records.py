"""The records of a night: what came of each fund, and what the history adds to each of the judge's checks."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lst_cli.core.provenance import Acknowledged, Note, Notice, Provenance
from lst_cli.funds.settings import Settings
from lst_cli.limits.checks import STATUSES, Check

SEVERITY = {status: rank for rank, status in enumerate((*STATUSES, "stale", "suspect"))}  # each hides those before it
TROUBLE = ("warn", "breach")  # the statuses that are followed from night to night
NO_FIGURE = "none"

Key = tuple[str, str]  # `Check.key`


def storable(text: str) -> str:
    """A name as the history has it. A file's name may hold bytes that are no text, which SQLite refuses."""
    return text if text.isascii() else text.encode(errors="replace").decode()


class Row(NamedTuple):
    """One fund under one scenario, by the fund's own policy. A fund that is wiped out has NaN for its figures."""

    fund: str
    scenario: str
    policy: str
    rcr: float
    shortfall: float
    time_to_liquidity: float
    no_data_weight: float
    holdings_date: str | None
    market_date: str | None
    status: str
    redemption: float
    horizon: int
    assumed_weight: float
    bottleneck: str | None
    basis: str | None  # None on a night that was not graded


class Size(NamedTuple):
    """What shows a holdings file that was cut short, or has lost its data. The weights are those before any stress."""

    net_assets: float
    positions: int
    no_data_weight: float
    assumed_weight: float


class Change(NamedTuple):
    """Something about a fund that differs from the last night on which it was seen."""

    fund: str
    kind: str  # jump, setting-changed, limit-changed, limit-removed, fund-gone or restated
    message: str
    key: str | None = None  # what the files call the thing that has changed
    before: str | None = None  # of a setting
    after: str | None = None

    @property
    def notice(self) -> Notice:
        """As a warning."""
        advice = f"The files call it `{self.key}`." if self.key and self.kind != "setting-changed" else ""
        return Notice(self.kind, self.message, advice)


class Failure(NamedTuple):
    """A file that could not be run, or a pattern that found none."""

    file: str
    message: str
    fund: str | None
    since: str | None  # the first of the nights in a row on which it has failed, if there is a history

    @property
    def text(self) -> str:
        """The message, starting with the file."""
        return self.message if self.message.startswith(self.file) else f"{self.file}: {self.message}"


@dataclass(frozen=True)
class Brief:
    """What was said of one fund on one night, where its figures alone don't tell it."""

    amounts: Mapping[Key, str] = field(default_factory=dict)  # each breach in money
    remedies: str = ""
    doubt: str = ""  # the one that matters most
    regulation: str = ""

    def stored(self) -> str | None:
        """As JSON without any advice on what to type, unless it is empty."""
        if self == Brief():
            return None
        words = {name: Note.of(text).statement for name, text in vars(self).items() if name != "amounts"}
        return json.dumps(words | {"amounts": list(self.amounts.items())})

    @classmethod
    def from_stored(cls, text: str | None) -> "Brief":
        """The other way."""
        fields = json.loads(text or "{}")
        return cls({(scenario, key): words for (scenario, key), words in fields.pop("amounts", ())}, **fields)


@dataclass(frozen=True)
class Outcome:
    """What came of one file. With `errors`, it failed, though some scenarios may still have rows."""

    file: str
    name: str | None = None  # None until it is known: a file that fails may not say
    id: str | None = None  # as the fund file gives it
    digest: str = ""  # of all that its figures rest on
    size: Size | None = None
    settings: Settings | None = None
    stale: bool = False
    suspect: bool = False
    rows: Sequence[Row] = ()  # each with the judge's status
    checks: Sequence[Check] = ()
    brief: Brief = field(default_factory=Brief)
    errors: Sequence[str] = ()
    warnings: Sequence[Notice] = ()
    acknowledged: Sequence[Acknowledged] = ()

    @property
    def label(self) -> str:
        """What to call it."""
        return self.name or self.file

    def with_warning(self, warning: Notice) -> "Outcome":
        """The same, with one more warning."""
        return replace(self, warnings=Provenance.of(self.warnings, warning, self.acknowledged).warnings)

    def made_suspect(self, reason: str, advice: str = "") -> "Outcome":
        """The same, with figures that are not to be trusted tonight."""
        return replace(self, suspect=True).with_warning(Notice("suspect", f"It is suspect: {reason}", advice))

    def failed(self, error: str) -> "Outcome":
        """The same file, without any figures."""
        return Outcome(self.file, self.name, self.id, self.digest, errors=[*self.errors, error])


class Ending(NamedTuple):
    """How a breach or a warning has ended tonight."""

    state: str  # that of its episode
    status: str
    limit: float | None  # the level that it had crossed
    edits: Sequence[str]  # the keys of the settings that have changed since it last failed


class Finding(NamedTuple):
    """One of the judge's checks on one night, with what the history knows of it.

    A breach that was open has a finding even on a night that doesn't check it. `check` then has only the limit.
    """

    fund: str
    check: Check
    status: str  # the check's, unless a breach or a warning is held open
    limit: float | None  # the level that sets that status
    measured: str  # the check's status, or `NO_FIGURE`
    previous: float | None = None
    since: str | None = None
    state: str | None = None  # new, continuing, cleared or waived
    held: str | None = None  # why it stays open without a failing figure
    cause: str | None = None  # of a new breach: size, holdings, market or terms
    ending: Ending | None = None  # it is not stored

    @classmethod
    def of(cls, fund: str, check: Check) -> "Finding":
        """A check of which nothing more is known."""
        return cls(fund, check, check.status, check.limit, check.status)

    @property
    def counted_as(self) -> tuple[str, ...]:
        """Findings that agree in this are one breach."""
        return self.fund, *self.check.counted_as

    def cells(self) -> tuple[Any, ...]:
        """As a row of `FINDING_COLUMNS`."""
        return self.fund, *self[2:-1], *(getattr(self.check, name) for name in _CHECK_FIELDS)


# A check's own status is in the column `measured`.
_CHECK_FIELDS = (
    *("scenario", "metric", "policy", "horizon", "warn", "breach", "stated", "value", "fault", "lacks_cost_data"),
    *("wiped_out", "basis", "unknown", "bottleneck", "bottleneck_label"),
)
CHECK_COLUMNS = ("measured", "limit", *_CHECK_FIELDS)
FINDING_COLUMNS = ("fund", *Finding._fields[2:-1], *_CHECK_FIELDS)


def stored_check(cells: Sequence[Any]) -> Check:
    """The check in a row of `CHECK_COLUMNS`. SQLite has no NaN, and keeps a null for it."""
    fields = dict(zip(("status", "limit", *_CHECK_FIELDS), cells))
    if fields["value"] is None:
        fields["value"] = math.nan
    return Check(**fields)
