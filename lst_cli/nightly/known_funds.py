"""Which of tonight's funds is which of the earlier nights', and which have gone."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lst_cli.nightly.finding import without_dates
from lst_cli.nightly.outcome import Outcome, storable


class KnownFund(NamedTuple):
    """A fund as it was last seen."""

    followed_as: str
    id: str | None
    name: str
    file: str
    last_seen: str
    has_run: bool = True  # False if it has only ever failed, so that its name may be no more than its file's


def identify(outcomes: Sequence[Outcome], known: Sequence[KnownFund]) -> None:
    """Say what each is followed as: its id, else its name. One that gains an id carries on from its name.

    A file that fails without giving a name is taken for the fund that was last in it. A failure that would be taken
    for a fund that is here already is followed as nothing.
    """
    oldest_first = sorted(known, key=lambda one: one.last_seen)
    given = {one.id or one.name for one in outcomes}
    by_id = {one.id or one.name: one for one in oldest_first}
    by_name = {one.name: one for one in oldest_first if (one.id or one.name) not in given}
    files = {one.file for one in outcomes}
    by_file = {
        key: one
        for one in oldest_first
        if (one.id or one.name) not in given
        for key in _file_keys(one.file)[: 1 if one.file in files else None]
    }
    in_use = {one.followed_as for one in known}
    here: set[tuple[str, str]] = set()
    for outcome in sorted(outcomes, key=lambda one: (not one.rows, not (one.id or one.name))):
        if text := outcome.id or outcome.name:
            earlier, namesake = by_id.get(storable(text)), by_name.get(outcome.name or "")
            if not earlier and namesake and not (namesake.id and outcome.id):
                earlier = namesake
        else:
            earlier = next((by_file[key] for key in _file_keys(outcome.file) if key in by_file), None)
            outcome.id = earlier.id if earlier else None
        outcome.name = outcome.name or (earlier.name if earlier else Path(outcome.file).stem)
        followed_as = earlier.followed_as if earlier else _unused(storable(outcome.id or outcome.name), in_use)
        own = {("id", followed_as), ("name", outcome.name)}
        if not own & here:
            outcome.followed_as = followed_as
            here |= own


def _file_keys(file: str) -> list[tuple[int, str]]:
    """What a file is known by, surest first: its path, that path on any date, and its name."""
    return list(enumerate((file, without_dates(file), Path(file).name)))


def _unused(text: str, in_use: set[str]) -> str:
    """A new fund may take the name under which a renamed one is still followed."""
    while text in in_use:
        text += "+"
    in_use.add(text)
    return text


def gone(outcomes: Sequence[Outcome], known: Sequence[KnownFund]) -> list[KnownFund]:
    """The known funds that are neither among tonight's results nor among its failures."""
    here, files = {one.followed_as for one in outcomes}, {one.file for one in outcomes}
    return [one for one in known if one.followed_as not in here and (one.has_run or one.file not in files)]
