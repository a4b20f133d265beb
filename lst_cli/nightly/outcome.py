"""The records of a night: what came of each fund, under each scenario and against each limit."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lst_cli.core.provenance import InputFile, Notice

# A status hides those before it. Only the history knows `missing`.
SEVERITY = {
    status: rank for rank, status in enumerate(("ok", "warn", "unproven", "breach", "stale", "suspect", "missing"))
}

DATA_METRICS = ("no_data_weight", "assumed_weight")  # a gap in the data is one gap, however many scenarios are run
# These don't depend on how the fund sells, so a limit on one stays the same limit when the policy or horizon changes.
METRICS_WITHOUT_TERMS = (*DATA_METRICS, "illiquid_share", "sec_illiquid", "sec_highly_liquid", "net_assets")


def gravest(*statuses: str) -> str:
    """The status that hides the others."""
    return max(statuses, key=SEVERITY.__getitem__)


def limit_key(metric: str, policy: str, horizon: int) -> str:
    """What a limit is known by from night to night, with its fund and scenario. Its levels are no part of that."""
    return metric if metric in METRICS_WITHOUT_TERMS else f"{metric} {policy} {horizon}"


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


class Check(NamedTuple):
    """One limit, for one fund and scenario, on one night. The history adds the fields from `previous` on."""

    fund: str
    scenario: str
    metric: str
    policy: str
    horizon: int
    value: float | None
    limit: float | None  # the level that sets the status
    status: str
    bottleneck: str | None = None
    warn: float | None = None
    breach: float | None = None
    measured: str = "none"  # the status of tonight's figure alone, or `none` if there is no figure
    stated: bool = True  # False for what is checked whatever the limits, and listed only when it fails
    previous: float | None = None
    since: str | None = None
    state: str | None = None  # new, continuing, cleared or waived
    held: str | None = None  # why it stays open without a failing figure: failed, suspect or jump
    cause: str | None = None  # of a new breach: size, holdings, market or terms

    @property
    def key(self) -> tuple[str, str]:
        """What tells it from the fund's other checks."""
        return self.scenario, limit_key(self.metric, self.policy, self.horizon)

    @property
    def counted_as(self) -> tuple[str, ...]:
        """Checks that agree in this are one breach to a reader."""
        return (self.fund, self.metric) if self.metric in DATA_METRICS else (self.fund, *self.key)


class Size(NamedTuple):
    """What shows a holdings file that was cut short, or has lost its data. The weights are those before any stress."""

    net_assets: float
    positions: int
    no_data_weight: float
    assumed_weight: float


class Change(NamedTuple):
    """Something about a fund that differs from the last night on which it was seen."""

    fund: str
    kind: str  # jump, limit-changed, limit-removed, fund-gone or restated
    message: str


@dataclass
class Outcome:
    """What came of one file. With `errors`, it failed, though some scenarios may still have rows."""

    file: str
    name: str | None = None  # None until it is known: a file that fails may not say
    id: str | None = None  # as the fund file gives it
    followed_as: str = ""  # what the history follows it by
    is_fund: bool = True
    lost: bool = False  # with its worker, so that nothing is known of what it read
    size: Size | None = None
    stale: bool = False
    suspect: bool = False
    rows: list[Row] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)  # each failing check's bottleneck for a reader, by id
    errors: list[str] = field(default_factory=list)
    failing_since: str | None = None
    warnings: list[Notice] = field(default_factory=list)
    warned_before: frozenset[str] = frozenset()  # the codes of its warnings on its last night
    inputs: list[InputFile] = field(default_factory=list)
    listings: dict[str, list[str]] = field(default_factory=dict)  # the names in each folder that it looked into
    named_files: list[str] = field(default_factory=list)  # whether it read them or not
    digest: str = ""  # of all that its figures rest on
    contents: dict[str, bytes] = field(default_factory=dict)  # its inputs by hash, on their way to the archive
    packed: tuple[bytes, bytes] | None = None  # for the second pass, on shared capacity

    @property
    def label(self) -> str:
        """What to call it."""
        return self.name or self.file

    def warn(self, code: str, message: str) -> None:
        """Add a warning."""
        self.warnings.append(Notice(code, message))

    def raise_status(self, status: str, scenario: str | None = None) -> None:
        """Make the status of its rows, or of one scenario's, at least this grave."""
        self.rows = [
            row._replace(status=gravest(row.status, status)) if scenario in (None, row.scenario) else row
            for row in self.rows
        ]

    def make_suspect(self, reason: str) -> None:
        """Mark its figures as not to be trusted tonight."""
        self.suspect = True
        self.warn("suspect", f"Suspect: {reason}")
        self.raise_status("suspect")
