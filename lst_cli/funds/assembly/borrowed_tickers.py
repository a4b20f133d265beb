"""Derivatives that go by the ticker of their underlying, and must not take its market data."""

import re

import numpy as np

from lst_cli.core.arrays import Ints, Mask
from lst_cli.funds.assembly.market.quotes import Quotes
from lst_cli.models.identifiers import read_ticker
from lst_cli.models.position import Positions

_CALL_OR_PUT = re.compile(r"(?i)\b(?:call|put)s?\b.*\d|\d.*\b(?:call|put)s?\b|\d{6}[CP]\d{8}|\d [CP] ?\d")
_CONTRACT_SYMBOL = re.compile(
    r"""
    [A-Z0-9 ][FGHJKMNQUVXZ]\d{1,4}\b      # a future's month and year: ESH3
    | ^[A-Z]{1,3}1\b | =F$ | !$           # the front month: ES1, ES=F, ES1!
    | \d(?:[CP]\d|[CP]E$|FUT$) | \ .*\d   # an expiry or a strike: ALD250117C00012000, ALD 01/17/25 C12
    | ^[A-Z]{4}[WR]$ | [-./\ +](?:WS|WT|RT)$  # a listed warrant or right
    """,
    re.VERBOSE,
)


def borrows_its_match(positions: Positions, quotes: Quotes, security: Ints, by_ticker: Mask, price_fits: Mask) -> Mask:
    """The derivatives whose match in a source is their underlying. `security` is each one's there, or -1.

    A match stands if the source calls its row a derivative, or if the ticker is a contract's own, as `ESH3` is.
    """
    option = positions.option > 0
    if "name" in positions:  # a broker may class an option with the shares, so that only its name tells
        rows = np.flatnonzero(by_ticker & ~price_fits & ~positions.is_bond)
        option[rows] |= np.array([bool(_CALL_OR_PUT.search(name[:200])) for name in positions.name[rows]], bool)
    derivative = (option | positions.is_class("derivative")) & (security >= 0)
    if not derivative.any():
        return derivative
    theirs = quotes.figures
    of_shares = theirs.is_class("equity")[security]
    of_a_contract = (theirs.is_class("derivative") | (theirs.numbers("option") > 0))[security]
    # A snapshot that a user has keyed by the fund's own ids means those very positions.
    doubtful = by_ticker & ~of_a_contract & (option | positions.has("ticker") | quotes.data.is_history)
    for row in np.flatnonzero(derivative & doubtful):
        doubtful[row] = not _CONTRACT_SYMBOL.search(read_ticker(positions.ticker[row] or positions.key[row]).symbol)
    return np.asarray(derivative & (doubtful | of_shares))
