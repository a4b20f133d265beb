"""Typed scalars. Each parses text or a Python value, so one definition serves files, flags and the API."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic_core import core_schema

from lst_cli.core.arrays import MAX_DAYS, Floats, Mask
from lst_cli.core.dates import parse_date
from lst_cli.core.errors import suggest
from lst_cli.core.formatting import percent, quoted
from lst_cli.models.currencies import MINOR_SPELLINGS, is_code

LARGEST = 1e18
SMALLEST = 1e-30  # anything nearer to zero is zero, so that no quotient overflows

_NUMBER = r"([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%|bps?)?"
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:(?:,\d{3}){2,}(?:\.\d*)?|,\d{3}\.\d*)"


class Scalar:
    """A kind of value, to be put in `Annotated`."""

    def parse(self, value: Any) -> Any:
        """The checked value; raises ValueError with a message for the user."""
        raise NotImplementedError

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept."""
        return {"type": ["string", "number"]}

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return self.json_schema()


@dataclass(frozen=True)
class Numeric(Scalar):
    """A finite number within bounds. With `bare`, it is a rate: it takes % and bp, and needs one above that size."""

    low: float = -LARGEST
    high: float = LARGEST
    positive: bool = False
    whole: bool = False
    bare: float | None = None

    def parse(self, value: Any) -> float:
        number, has_unit = self._read(value)
        if abs(number) < SMALLEST:
            number = 0.0
        if not has_unit and self.bare is not None and self.bare < abs(number) <= 1e4:
            raise ValueError(f"{number:g} would be {percent(number)}: did you mean {number:g}%?")
        if self.positive and number <= 0:
            raise ValueError(f"must be more than 0, not {self._show(number)}")
        if number < self.low:
            raise ValueError(f"must be at least {self._show(self.low)}, not {self._show(number)}")
        if number > self.high:
            raise ValueError(f"must be at most {self._show(self.high)}, not {self._show(number)}")
        if self.whole and number != int(number):
            raise ValueError(f"must be a whole number, not {number:g}")
        return int(number) if self.whole else number

    def rejects(self, values: Floats, bare: "Mask | bool") -> Mask:
        """Which of a column's values `parse` would refuse. Blanks are NaN, and `bare` marks those without a unit."""
        bad = (values <= 0 if self.positive else values < self.low) | (values > self.high)
        if self.whole:
            bad |= np.floor(values) < values
        if self.bare is not None:
            bad |= (np.abs(values) > self.bare) & bare
        return bad

    def _read(self, value: Any) -> tuple[float, bool]:
        if isinstance(value, Real) and not isinstance(value, bool):
            value = str(value)
        text = value.strip().lower().replace("−", "-") if isinstance(value, str) else ""
        if "," in text and re.fullmatch(_GROUPED, text):
            text = text.replace(",", "")
        match = re.fullmatch(_NUMBER, text) if len(text) < 400 else None
        if not match or (match[2] and self.bare is None):
            example = "1250000.5 or 1.25e6" if self.bare is None else "0.2, 20% or 20bp"
            raise ValueError(f"{quoted(value)} is not a number. Write it like {'5' if self.whole else example}")
        return float(match[1].replace("_", "")) / {None: 1, "%": 100}.get(match[2], 10_000), bool(match[2])

    def _show(self, number: float) -> str:
        if abs(number) >= 1e15:
            return f"{number:g}"
        return percent(number) if self.bare is not None and self.bare <= 1 else f"{number:,.10g}"

    def json_schema(self) -> dict[str, Any]:
        bounds = {"exclusiveMinimum": 0} if self.positive else {"minimum": self.low}
        number = {"type": "integer" if self.whole else "number", **bounds, "maximum": self.high}
        return {"anyOf": [number, {"type": "string", "pattern": r"^[-+]?[0-9.][0-9._,eE+-]* *(%|bps?)?$"}]}


class TextKind(Scalar):
    """Text, as typed."""

    def parse(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError("must be text. Put it in quotes")
        return value.strip()


@dataclass(frozen=True)
class Choice(Scalar):
    """One of a few names, in any case."""

    names: tuple[str, ...]

    def parse(self, value: Any) -> str:
        text = str(value).strip().lower()
        for name in (text, text.replace("_", "-")):
            if name in self.names:
                return name
        raise ValueError(f"{quoted(value)} is not known. {suggest(text, self.names)}")

    def json_schema(self) -> dict[str, Any]:
        return {"enum": list(self.names)}


class DateKind(Scalar):
    """A date, written year first or in another way that is beyond doubt."""

    def parse(self, value: Any) -> date:
        if isinstance(value, date):
            return value.date() if isinstance(value, datetime) else value
        return parse_date(str(value).strip())

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "format": "date"}


class FlagKind(Scalar):
    """True or false, which may also be written yes or no."""

    def parse(self, value: Any) -> bool:
        text = str(value).strip().lower()
        if text not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
            raise ValueError(f"{quoted(value)} is neither true nor false")
        return text in ("true", "yes", "y", "1")

    def json_schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


class CurrencyKind(Scalar):
    """A three-letter currency code. `GBp` and `ZAr` become `GBX` and `ZAC`, so that case no longer matters."""

    def parse(self, value: Any) -> str:
        text = str(value).strip()
        if not is_code(text):
            raise ValueError(f"{quoted(value)} is not a currency. Write its code, such as USD or GBp")
        return MINOR_SPELLINGS.get(text, text.upper())


NUMBER = Numeric()
AMOUNT = Numeric(low=0)
POSITIVE = Numeric(positive=True)
SHARE = Numeric(low=0, high=1, bare=1)
POSITIVE_SHARE = Numeric(positive=True, high=1, bare=1)
VOLATILITY = Numeric(low=0, high=100, bare=3)
DAYS = Numeric(low=0, high=MAX_DAYS, whole=True)
TEXT, DATE, FLAG, CURRENCY = TextKind(), DateKind(), FlagKind(), CurrencyKind()

Number = Annotated[float, NUMBER]
Amount = Annotated[float, AMOUNT]
Positive = Annotated[float, POSITIVE]
Share = Annotated[float, SHARE]
PositiveShare = Annotated[float, POSITIVE_SHARE]
SignedRate = Annotated[float, Numeric(low=-1, high=1, bare=1)]
Volatility = Annotated[float, VOLATILITY]
Multiplier = Annotated[float, Numeric(low=0, high=1000, bare=1000)]
Ratio = Annotated[float, Numeric(positive=True, high=1000, bare=20)]
Days = Annotated[int, DAYS]
Day = Annotated[int, Numeric(low=1, high=MAX_DAYS, whole=True)]
Text = Annotated[str, TEXT]
Date = Annotated[date, DATE]
Currency = Annotated[str, CURRENCY]
