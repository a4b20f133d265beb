"""A limit in words."""

from lst_cli.core.formatting import count
from lst_cli.limits.metrics import metric_of
from lst_cli.nightly.outcome import METRICS_WITHOUT_TERMS, Check


def metric_text(check: Check) -> str:
    """Such as `rcr (waterfall, 5 days)`."""
    if check.metric in METRICS_WITHOUT_TERMS:
        return check.metric
    return f"{check.metric} ({check.policy}, {count(check.horizon, 'day')})"


def figure_text(check: Check, value: float | None) -> str:
    """A value or a level in the unit of the check's metric. The history stores "not known" as None."""
    return metric_of(check.metric).show(float("nan") if value is None else value)


def levels_text(check: Check) -> str:
    """Such as `warn 1.20, breach 1.00`. A night of format 1 kept only the level that set the status."""
    levels = [("warn", check.warn), ("breach", check.breach)]
    stated = [f"{name} {figure_text(check, level)}" for name, level in levels if level is not None]
    return ", ".join(stated) or figure_text(check, check.limit)
