"""Positions of one fund that sell into one market, and so share its capacity (ours).

They are lots that keep their own terms, or rows that hold one security under several ids. Each has the part of the
capacity that is its part of what they can sell together: `C_i = C · α_i v_i / Σ α_j v_j`, with v a long value and α the
sellable share.
"""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.core.word_lists import key
from lst_cli.funds.identity import TICKER_TRAITS, Identity, Links, cells_of, identities, link, security_codes
from lst_cli.models.columns import factorize
from lst_cli.models.identifiers import cusip_in, read_ticker, sedol_in
from lst_cli.models.position import SECURITY_CODES, Positions

_ISIN_LENGTH = 12
_CODE_LENGTHS = frozenset((7, 9, _ISIN_LENGTH))  # of a SEDOL, a CUSIP and an ISIN
_ENDS_IN_A_MARKET = re.compile(r"(?i) (?:[A-Z][A-Z12]|EQUITY)$")
# A listing in another currency is another market, and so is a contract with other terms.
_MARKET = ("currency", "maturity")
_IN_ONE_FUND: Links = {
    "isin": _MARKET,
    "cusip": ("isin", *_MARKET),
    "sedol": ("isin", "cusip", *_MARKET),
    "ticker": ("sedol", *TICKER_TRAITS),
}


def share_capacity(entries: Positions, daily: Floats, among: Mask) -> Floats:
    """Daily capacities, with each pool's divided between its long positions, of those `among` that have a market's."""
    if "pool" not in entries:
        return daily
    rows = np.flatnonzero(among & entries.has("pool") & (entries.market_value > 0))
    pool, _ = factorize(entries.pool[rows].tolist())
    free = entries.market_value[rows] * filled(entries.sellable[rows], 1.0)
    shared = daily.copy()
    shared[rows] *= divide(free, np.bincount(pool, free)[pool].astype(float), 1.0)
    return shared


def find_pools(positions: Positions, instrument: Ints | None) -> tuple[Positions, list[Notice]]:
    """The positions with `pool` set, if any share a market. Lots of one instrument have one `instrument` number."""
    rows = np.flatnonzero(_may_repeat(positions))
    if not rows.size and instrument is None:
        return positions, []
    instrument = np.arange(positions.size) if instrument is None else instrument
    pool, notices = instrument, list[Notice]()
    # One row speaks for each instrument. A derivative's ticker or code may be that of its underlying.
    rows = rows[~positions.is_class("cash", "derivative")[rows] & ~(positions.option[rows] > 0)]
    rows = rows[np.unique(instrument[rows], return_index=True)[1]]
    if rows.size > 1:
        known = _identities(positions, rows)
        security = link(known, _IN_ONE_FUND)
        renumbered = np.arange(positions.size)
        renumbered[instrument[rows]] = positions.size + security
        pool = renumbered[instrument]
        nameless = link([identity._replace(name="") for identity in known], _IN_ONE_FUND)
        notices = _warnings(positions, rows, security, nameless)
    _, first, pool, members = np.unique(pool, return_index=True, return_inverse=True, return_counts=True)
    if members.max() == 1:
        return positions, notices
    return positions.with_columns(pool=np.where(members[pool] > 1, positions.id[first[pool]], "")), notices


def repeated(cells: Iterable[str], size: int) -> Mask:
    """The cells that are not blank and may occur twice. Sorting hashes is far quicker than filling a set."""
    hashes = np.fromiter(map(hash, cells), np.int64, size)
    ordered = np.sort(hashes)
    twice = ordered[1:][(ordered[1:] == ordered[:-1]) & (ordered[1:] != hash(""))]
    return np.isin(hashes, twice) if twice.size else np.zeros(size, bool)


def _may_repeat(positions: Positions) -> Mask:
    """A quick sieve for the rows whose ticker or code another row has too."""
    twice = np.zeros(positions.size, bool)
    for field in positions.which_of(*SECURITY_CODES):
        codes = positions.texts(field)
        if field != "isin" and "isin" in positions and not (positions.has("isin") == positions.has(field)).all():
            codes = security_codes(positions)[field]
        twice |= repeated(codes.tolist(), positions.size)
    if "ticker" in positions:
        tickers = (ticker or own for ticker, own in zip(positions.ticker.tolist(), positions.key.tolist()))
        plain = (ticker if ticker.isalnum() and ticker.isupper() else read_ticker(ticker).symbol for ticker in tickers)
        twice |= repeated(plain, positions.size)
    return twice | _spelt_twice(positions)


def _spelt_twice(positions: Positions) -> Mask:
    """The rows that may hold one security because an id is a code, or a ticker with its market."""
    twice = np.zeros(positions.size, bool)
    is_bare = (positions.own_id > 0) & ~positions.has(*SECURITY_CODES)
    bare = (positions.key if is_bare.all() else positions.key[is_bare]).tolist()
    if "ticker" not in positions and " " in "".join(bare):
        symbols = (read_ticker(own).symbol if _ENDS_IN_A_MARKET.search(own) else own for own in positions.key.tolist())
        twice |= repeated(symbols, positions.size)
    lengths = set(map(len, bare)) & _CODE_LENGTHS
    if lengths and (any(name in positions for name in SECURITY_CODES) or lengths > {_ISIN_LENGTH}):
        ids = positions.key.tolist()
        codes = zip(*(positions.texts(name).tolist() for name in SECURITY_CODES), ids)
        first = (isin or cusip or sedol or own for isin, cusip, sedol, own in codes)
        twice |= repeated((cusip_in(code) or sedol_in(code) or code for code in first), positions.size)
    return twice


def _identities(positions: Positions, rows: Ints) -> list[Identity]:
    cells = cells_of(positions, rows)
    cells["name"] = list(map(key, positions.name[rows]))
    # Each row is its own instrument, however alike two look; but an id stands for a ticker that the row lacks.
    stands_in = ~positions.has("ticker")[rows]
    return [
        identity._replace(id=identity.id if blank and identity.id == own else f"\n{own}")
        for identity, own, blank in zip(identities(cells), positions.id[rows], stands_in)
    ]


def _warnings(positions: Positions, rows: Ints, security: Ints, nameless: Ints) -> list[Notice]:
    long = positions.market_value[rows] > 0
    rows, security, nameless = rows[long], security[long], nameless[long]
    notices = []
    members = np.bincount(security)[security]
    together = members > 1
    if together.any():
        names = listing(positions.id[rows[together][np.argsort(security[together], kind="stable")]].tolist(), most=6)
        message = f"Some securities are held in several positions, which share one capacity: {names}."
        notices.append(Notice("held-twice", message))
    apart = np.bincount(nameless)[nameless] > members
    if apart.any():
        tickers = listing(sorted(set(positions.ticker[rows[apart]]) - {""}))
        fact = f"Positions with different names share the ticker {tickers}, and each counts a whole capacity."
        advice = "If they are one security, give them one name or an ISIN."
        notices.append(Notice("one-ticker", fact, advice))
    # Nothing is in doubt about an issuer's bonds that each have a code.
    doubtful = ~(positions.is_bond & positions.has(*SECURITY_CODES))[rows]
    uses = Counter(ticker for ticker, _ in set(zip(positions.ticker[rows[doubtful]], nameless[doubtful])) if ticker)
    if several := sorted(ticker for ticker, securities in uses.items() if securities > 1):
        message = (
            f"Positions that share the ticker {listing(several)} differ in code, currency, class or terms, so each "
            "counts as a security with a capacity of its own."
        )
        notices.append(Notice("ticker-reused", message))
    return notices
