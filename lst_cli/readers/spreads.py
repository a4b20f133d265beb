"""The two ways in which a file may give a spread."""

from lst_cli.core.arrays import filled
from lst_cli.models.columns import Columns


def halve_spread(rows: Columns) -> None:
    """Keep a spread as `half_spread` alone, however it was given."""
    if "bid_ask_spread" in rows:
        rows.data["half_spread"] = filled(rows.numbers("half_spread"), rows.data.pop("bid_ask_spread") / 2)
