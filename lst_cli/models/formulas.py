"""Power laws, by which an assumption can estimate a volume or a spread from a bond's size, age and term."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lst_cli.core.errors import suggest
from lst_cli.models.scalars import POSITIVE, Numeric, Scalar

TERMS = ("size", "age", "term")
_POWER = Numeric(low=-10, high=10)
_MULTIPLE = Numeric(low=0, high=1000, bare=1000)


@dataclass(frozen=True)
class Formula:
    """`base` times each term to its power. `otherwise` stands in for a term that a position lacks."""

    base: float
    powers: Mapping[str, float]
    otherwise: Mapping[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return " · ".join([f"{self.base:.4g}", *(f"{term}^{power:.3g}" for term, power in self.powers.items())])


@dataclass(frozen=True)
class ValueOrFormula(Scalar):
    """A plain value of one kind, or a formula whose base is of that kind."""

    kind: Scalar

    def parse(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return self.kind.parse(value)
        _refuse_unknown(value, ("base", *TERMS, "otherwise"))
        if value.get("base") is None:
            raise ValueError("a formula needs a `base`, as in {base: 5e6, size: 1.2, age: -0.6}")
        otherwise = value.get("otherwise") or {}
        if not isinstance(otherwise, dict):
            raise ValueError("`otherwise` must give terms their values, as in {size: 0.75, age: 4}")
        _refuse_unknown(otherwise, TERMS)
        return Formula(
            _part(self.kind, value, "base"),
            {term: _part(_POWER, value, term) for term in TERMS if term in value},
            {term: _part(POSITIVE, otherwise, term) for term in otherwise},
        )

    def json_schema(self) -> dict[str, Any]:
        formula = {"type": "object", "required": ["base"], "propertyNames": {"enum": ["base", *TERMS, "otherwise"]}}
        return {"anyOf": [self.kind.json_schema(), formula]}


def _refuse_unknown(given: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for name in given:
        if name not in known:
            raise ValueError(f"{name} is no part of a formula. {suggest(str(name), known)}")


def _part(kind: Scalar, given: Mapping[str, Any], name: str) -> float:
    try:
        return float(kind.parse(given[name]))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


class RangeKind(Scalar):
    """The cautious and the hopeful multiple of an assumed capacity."""

    def parse(self, value: Any) -> tuple[float, float]:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError("must be two multiples, the cautious and the hopeful one, as in [0.5, 2]")
        low, high = map(_MULTIPLE.parse, value)
        if not low <= 1 <= high:
            raise ValueError(f"must run from at most 1 to at least 1, as in [0.5, 2], not from {low:g} to {high:g}")
        return low, high

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "minItems": 2, "maxItems": 2}
