"""A money fund's days and liquid shares, worked out from its holdings, against those that its Form N-MFP3 states."""

from pathlib import Path
from xml.etree import ElementTree

import lst_cli
from validation.evidence import Error, Evidence, table

_FIGURES = {"wam": "WAM", "wal": "WAL", "daily": "daily liquid", "weekly": "weekly liquid"}


def _flags_that_differ(path: Path, result: lst_cli.Result) -> tuple[int, int]:
    """How many securities the filer flags otherwise than lst, and how many there are. They come first, in order."""
    securities = ElementTree.parse(path).findall(".//{*}scheduleOfPortfolioSecuritiesInfo")
    theirs = [
        tuple(security.findtext(f"{{*}}{span}LiquidAssetSecurityFlag") == "Y" for span in ("daily", "weekly"))
        for security in securities
    ]
    ours = zip(result.tables["positions"]["daily"], result.tables["positions"]["weekly"])
    return sum(flags != found for flags, found in zip(theirs, ours)), len(securities)


def measure(folder: Path) -> Evidence | None:
    """Each filing that states all four figures, which the older form doesn't."""
    rows, in_days, in_points, differing = [], [], [], 0
    for path in sorted(folder.glob("nmfp/*.xml")):
        result = lst_cli.money_market(path)
        if result.summary["stated_daily"] is None:
            continue
        for metric, name in _FIGURES.items():
            ours, stated = result.summary[metric], result.summary[f"stated_{metric}"]
            if metric in ("wam", "wal"):
                rows.append((path.stem, f"{name}, in days", f"{ours:.2f}", f"{stated:g}"))
                in_days.append(abs(ours - stated))
            else:
                rows.append((path.stem, name, f"{ours:.2%}", f"{stated:.2%}"))
                in_points.append(100 * abs(ours - stated))
        differ, securities = _flags_that_differ(path, result)
        rows.append((path.stem, "securities with the filer's flags", f"{securities - differ}", f"{securities}"))
        differing += differ
    if not rows:
        return None
    errors = [
        Error("largest miss on a WAM or a WAL, in days", max(in_days)),
        Error("largest miss on a liquid share, in points", max(in_points), 2),
        Error("securities flagged otherwise", differing, 0),
    ]
    return Evidence([table(("Filing", "Figure", "lst", "Stated"), rows)], errors)
