"""What the archive tells of tonight: why a breach is new, and whether one that ends would have done so unedited."""

from dataclasses import replace
from functools import cached_property, lru_cache

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Notice
from lst_cli.engine.statistics.monitoring import standing
from lst_cli.funds.settings import RULE_SET, SCENARIO, Edit, with_settings_of
from lst_cli.histories.compare import Followed
from lst_cli.histories.episodes import Episode
from lst_cli.histories.records import Key, Outcome
from lst_cli.histories.timeline import FundNight
from lst_cli.limits.attribution import attribute
from lst_cli.limits.checks import Check
from lst_cli.limits.judge import judge_what_applies
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.nightly.files.archive import Archive
from lst_cli.nightly.files.manifest import folder_of_run, manifest_of, manifest_text, parse_manifest
from lst_cli.nightly.night import Night
from lst_cli.nightly.replay import PastFund, PastNight, open_night
from lst_cli.readers.input_files import recording

_BEYOND_RECALL = ("names.", "cost_model.", "batch.")  # settings by which tonight's files can't be read again


class Hindsight:
    """Tonight beside earlier nights. It knows nothing of one that was not archived, or whose folder is gone."""

    def __init__(self, night: Night) -> None:
        self._night = night
        self._out, _, self._archive = night.plan.destinations
        self._past = lru_cache(None)(self._open)
        self._unedited = lru_cache(4)(self._judge_unedited)

    def with_causes(self, fund: Followed) -> Followed:
        """The fund with the largest cause of each new breach."""
        new = [finding.check for finding in fund.findings if (finding.state, finding.status) == ("new", "breach")]
        try:
            both = self._both(fund.earlier, fund.outcome.file) if new and fund.earlier else None
            return fund.with_causes({check.key: _cause_of(check, *both) for check in new}) if both else fund
        except InputError as error:
            notice = Notice("no-cause", f"The cause of its new breach is not known: {error}")
            return replace(fund, outcome=fund.outcome.with_warning(notice))

    def passes_unedited(self, outcome: Outcome, episode: Episode) -> bool:
        """Whether tonight's data is proven to pass an episode's limit under the settings with which it last failed."""
        last = episode.last
        try:
            check = self._unedited(episode.last_night, outcome.file).get(last.key)
        except InputError:
            return False
        if check is None or check.wiped_out or check.basis == "unknown":
            return False
        return standing(check.value, None, last.limit, last.on.is_floor)[0] == "ok"

    def edits_since(self, outcome: Outcome, night: FundNight) -> list[Edit]:
        """How the fund's settings differ from those of a night that did not record them, but for what lst brings."""
        try:
            both = self._both(night, outcome.file)
            edits = both[1].settings.edits_since(both[0].settings) if both else []
        except InputError:
            return []
        bundled_parts = (RULE_SET, *(f"{SCENARIO}{name}." for name in bundled.names("scenarios")))
        return [edit for edit in edits if edit.key != "scenarios" and not edit.key.startswith(bundled_parts)]

    def _judge_unedited(self, earlier: FundNight, file: str) -> dict[Key, Check]:
        both = self._both(earlier, file)
        if both is None:
            return {}
        before, after = both
        if any(mark in edit.key for edit in after.settings.edits_since(before.settings) for mark in _BEYOND_RECALL):
            return {}
        with recording(after.files):
            verdict = judge_what_applies(with_settings_of(before.fund, after.fund), before.rulebook)
        return {check.key: check for check in verdict.every_check}

    def _both(self, earlier: FundNight, file: str) -> tuple[PastFund, PastFund] | None:
        then = self._past(earlier.as_of, earlier.run)
        if then is None:
            return None
        return then.reopen(then.funds(earlier.file)[0]), self._tonight.reopen(self._tonight.funds(file)[0])

    def _open(self, as_of: str, run: int) -> PastNight | None:
        folder = folder_of_run(self._out, as_of, self._night.plan.name, run) if self._out and self._archive else None
        return open_night(folder, self._archive) if folder else None

    @cached_property
    def _tonight(self) -> PastNight:
        assert self._out and self._archive
        text = manifest_text(manifest_of(self._night, self._night.outcomes, {}))
        return PastNight(parse_manifest(self._out, text), Archive(self._archive))


def _cause_of(breach: Check, before: PastFund, after: PastFund) -> str | None:
    """A policy or horizon that the limit states holds on both nights."""
    if not before.has(breach.scenario):
        return "terms"
    if breach.on is SOLVENCY:
        return None
    sides = before.side(breach.scenario), after.side(breach.scenario)
    limits = [limit for limit in after.rulebook.limits_under(sides[1].scenario) if limit.metric == breach.metric]
    policy = next((limit.policy for limit in limits if limit.policy == breach.policy), None)
    horizon = next((limit.horizon for limit in limits if limit.horizon == breach.horizon), None)
    earlier, later = (replace(side, terms=replace(side.terms, policy=policy, horizon=horizon)) for side in sides)
    return attribute(earlier, later, breach.metric).cause_of_breach(breach.limit)
