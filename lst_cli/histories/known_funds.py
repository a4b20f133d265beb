"""Which of tonight's funds is which of the earlier nights', and which have gone."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection
from typing import NamedTuple

from lst_cli.histories.records import Outcome, storable


class KnownFund(NamedTuple):
    """A fund as it was last seen."""

    followed_as: str
    id: str | None
    name: str
    file: str
    last_seen: str
    has_run: bool = True  # False if it has only ever failed, so that its name may be no more than its file's


def identify(outcomes: Sequence[Outcome], known: Sequence[KnownFund]) -> list[tuple[Outcome, str]]:
    """Each outcome with a name, and what it is followed as: its id, else its name.

    One that gains an id carries on from its name. A file that fails without giving a name is taken for the fund that
    was last in it. A failure that would be taken for a fund that is here already is followed as nothing.
    """
    oldest_first = sorted(known, key=lambda fund: fund.last_seen)
    given = {outcome.id or outcome.name for outcome in outcomes}
    files = {outcome.file for outcome in outcomes}
    unclaimed = [fund for fund in oldest_first if (fund.id or fund.name) not in given]
    by_id = {fund.id or fund.name: fund for fund in oldest_first}
    by_name = {fund.name: fund for fund in unclaimed}
    by_file = {key: fund for fund in unclaimed for key in _file_keys(fund.file)[: 1 if fund.file in files else None]}
    in_use = {fund.followed_as for fund in known}
    here: set[tuple[str, str]] = set()
    identified = {}
    for outcome in sorted(outcomes, key=lambda outcome: (not outcome.rows, not (outcome.id or outcome.name))):
        own_id, stated = outcome.id, outcome.id or outcome.name
        if stated:
            earlier, namesake = by_id.get(storable(stated)), by_name.get(outcome.name or "")
            if not earlier and namesake and not (namesake.id and outcome.id):
                earlier = namesake
        else:
            earlier = next((by_file[key] for key in _file_keys(outcome.file) if key in by_file), None)
            own_id = earlier.id if earlier else None
        name = outcome.name or (earlier.name if earlier else Path(outcome.file).stem)
        followed_as = earlier.followed_as if earlier else _unused(storable(own_id or name), in_use)
        claims = {("id", followed_as), ("name", name)}
        if claims & here:
            followed_as = ""
        else:
            here |= claims
        identified[outcome.file] = replace(outcome, name=name, id=own_id), followed_as
    return [identified[outcome.file] for outcome in outcomes]


def names_in(database: Connection, batch: str | None) -> dict[str, str]:
    """What a fund is followed as, by each name and id that it has had. A name belongs to the last fund that had it."""
    query = (
        "SELECT fund, id, followed_as FROM funds JOIN runs USING (run) WHERE batch = coalesce(?, batch) "
        "AND followed_as IS NOT NULL GROUP BY 1, 2, 3 ORDER BY max(funds.as_of)"
    )
    return {text: followed_as for *texts, followed_as in database.execute(query, (batch,)) for text in texts if text}


def without_dates(place: str) -> str:
    """A path in a form that is the same for every day's version of the file."""
    return re.sub(r"\d{4}[-_.]?\d\d[-_.]?\d\d|\d\d[-_.]?\d\d[-_.]?\d{4}", "{date}", place)


def _file_keys(file: str) -> list[tuple[int, str]]:
    """What a file is known by, surest first: its path, that path on any date, and its name."""
    return list(enumerate((file, without_dates(file), Path(file).name)))


def _unused(text: str, in_use: set[str]) -> str:
    """A new fund may take the name under which a renamed one is still followed."""
    while text in in_use:
        text += "+"
    in_use.add(text)
    return text


def gone(identified: Sequence[tuple[Outcome, str]], known: Sequence[KnownFund]) -> list[KnownFund]:
    """The known funds that are neither among tonight's results nor among its failures."""
    here = {followed_as for _, followed_as in identified}
    files = {outcome.file for outcome, _ in identified}
    return [fund for fund in known if fund.followed_as not in here and (fund.has_run or fund.file not in files)]
