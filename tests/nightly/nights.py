"""Funds and nights for the tests of the batch."""

import lst_cli
from tests.helpers import fund, held, write

LIMIT = "limits: [{metric: rcr, breach: 1}]"
UNLIMITED = "limits: [{metric: shortfall, breach: 100%}]"  # it takes the place of "coverage has to reach 1"
ARCHIVED = {"out": "out", "archive": "archive"}


def covered(name, rcr, size=1000, file=None, **terms):
    """A fund of one position, with this RCR (at most 5) at the default 20% in five days."""
    return fund(held("X", size, rcr * size / 25), file=f"funds/{file or name}.yaml", **{"name": name} | terms)


def night(day, terms=LIMIT, batch="n", **options):
    """The funds in `funds/`, on a day of January 2026, with a history."""
    options = {"jobs": 1, "history": "h.db", "as_of": f"2026-01-{day:02}"} | options
    return lst_cli.batch(write(f"{batch}.yaml", f"funds: funds\n{terms}"), **options)


def cells(result, table, *names):
    return [tuple(row[name] for name in names) for row in result.tables[table]]


def states(result):
    return [
        (status, state, since[-2:]) for status, state, since in cells(result, "breaches", "status", "state", "since")
    ]


def kinds(result):
    return result.tables["changes"]["kind"]


def past(**options):
    return lst_cli.history(history="h.db", **options)
