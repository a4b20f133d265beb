"""What Regulation 2017/1131 and SEC Rule 2a-7, as amended in 2023, ask of each type of money fund."""

from collections.abc import Mapping
from dataclasses import dataclass

from lst_cli.models.limits import Limit

YEAR = 365  # days
MAIN_FIGURES = ("wam", "wal", "daily", "weekly")
FLOORS = ("daily", "weekly")  # every other limit is a ceiling


@dataclass(frozen=True)
class FundType:
    """One type's limits by their metrics. Days are calendar days, and shares are of assets."""

    title: str
    breach: Mapping[str, float]
    warn: Mapping[str, float]  # those that only restrict what it may buy
    is_stable: bool = False  # it deals at par. A US retail fund does too

    @property
    def limits(self) -> list[Limit]:
        """Its limits, as the judge takes them."""
        hard = [Limit.model_construct(metric=metric, breach=float(level)) for metric, level in self.breach.items()]
        return hard + [Limit.model_construct(metric=metric, warn=level) for metric, level in self.warn.items()]


_SHORT_TERM = {"wam": 60, "wal": 120}
_STANDARD = {"wam": 182, "wal": 365}  # six months and twelve
_EU_CAPS = {"one_bank": 0.1, "one_repo": 0.15, "one_fund": 0.05, "all_securitized": 0.2, "all_funds": 0.175}
_EU_STABLE = {"daily": 0.1, "weekly": 0.3, "one_issuer": 0.05} | _EU_CAPS
_EU_VARIABLE = {"daily": 0.075, "weekly": 0.15, "one_issuer": 0.1} | _EU_CAPS
_US_TAX_EXEMPT = {"weekly": 0.5, "illiquid": 0.05}
_US_TAXABLE = {"daily": 0.25} | _US_TAX_EXEMPT

TYPES = {
    "cnav": FundType("an EU public debt CNAV fund", _SHORT_TERM | _EU_STABLE, {}, is_stable=True),
    "lvnav": FundType("an EU LVNAV fund", _SHORT_TERM | _EU_STABLE, {}, is_stable=True),
    "short-vnav": FundType("an EU short-term VNAV fund", _SHORT_TERM | _EU_VARIABLE, {}),
    "standard-vnav": FundType("an EU standard VNAV fund", _STANDARD | _EU_VARIABLE, {}),
    "us-government": FundType("a US government money fund", _SHORT_TERM, _US_TAXABLE, is_stable=True),
    "us-prime": FundType("a US prime money fund", _SHORT_TERM, _US_TAXABLE),
    "us-tax-exempt": FundType("a US tax-exempt money fund", _SHORT_TERM, _US_TAX_EXEMPT),
}
