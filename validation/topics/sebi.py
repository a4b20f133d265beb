"""The days of SEBI's test, against those that Indian funds published."""

import csv
import json
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import lst_cli
from validation.evidence import Error, Evidence, table

_DAY, _PRICES = "2026-03-31", "nse-2026-q1.csv"
_KEYS = ("days_25", "days_50")


def _is_near(ours: float, published: float) -> bool:
    """Within a day or a tenth."""
    return abs(ours - published) <= max(1, 0.1 * published)


def _test(india: Path, fund: str) -> lst_cli.Result:
    holdings = {"file": str(india.resolve() / f"holdings-{_DAY}.csv"), "fund": fund}
    terms = {"currency": "INR", "as_of": _DAY, "holdings": holdings, "market_data": str(india.resolve() / _PRICES)}
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "fund.yaml")
        path.write_text(json.dumps(terms), encoding="utf-8")
        return lst_cli.buckets(path, regime="sebi")


def measure(folder: Path) -> Evidence | None:
    """Each fund that published. The table has every one that lst misses on either figure."""
    india = folder / "india"
    if not (india / f"published-{_DAY}.csv").exists():
        return None
    with (india / f"published-{_DAY}.csv").open(encoding="utf-8") as stream:
        published = list(csv.DictReader(stream))
    rows, misses, too_quick = [], [], 0
    for report in published:
        summary = _test(india, report["fund"]).summary
        pairs = [(summary[key], float(report[key])) for key in _KEYS]
        misses.append(abs(pairs[1][0] - pairs[1][1]))
        missed = [ours - theirs for ours, theirs in pairs if not _is_near(ours, theirs)]
        if missed:
            rows.append((report["fund"], *(" and ".join(f"{days:g}" for days in side) for side in zip(*pairs))))
            too_quick += min(missed) < 0
    errors = [
        Error("funds that are not within a day or 10% on both figures", len(rows), 0),
        Error("of those, funds for which lst is too quick", too_quick, 0),
        Error("mean miss for 50%, in days", mean(misses)),
    ]
    headline = (
        f"SEBI's days are within a day or 10% of what {len(published) - len(rows)} of {len(published)} Indian funds "
        f"published, by a reading that was chosen for its fit to them. For {too_quick}, lst is too quick."
    )
    return Evidence([table(("Fund that is missed", "lst", "Published"), rows)], errors, headline)
