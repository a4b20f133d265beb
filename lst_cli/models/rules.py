"""Filters on positions, and the rules that fill or replace their fields."""

import math
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import Field

from lst_cli.core.errors import suggest
from lst_cli.models.base import Document, Model, listed
from lst_cli.models.formulas import Formula, RangeKind, ValueOrFormula
from lst_cli.models.position import FIELDS, FILTER_FIELDS, TEXT_FIELDS, HasFields, with_fields
from lst_cli.models.scalars import FLAG, Currency, Scalar, Text


class Condition(NamedTuple):
    """A test on one field: any of `values`, or else from `low` to `high` inclusive."""

    field: str
    text: str
    values: tuple[Any, ...] = ()
    low: Any = None
    high: Any = None


class _WhereKind(Scalar):
    def parse(self, value: Any) -> tuple[Condition, ...]:
        if not isinstance(value, dict):
            raise ValueError("must be position fields with their values, such as {asset_class: equity}")
        return tuple(self._condition(field, test) for field, test in value.items())

    def _condition(self, field: str, test: Any) -> Condition:
        if field not in FILTER_FIELDS:
            raise ValueError(f"{field} is not a position field. {suggest(field, FILTER_FIELDS)}")
        parse = FILTER_FIELDS[field].kind.parse
        if test in (None, [], {}):
            raise ValueError(f"{field} needs a value, a list of values, or a range")
        if not isinstance(test, dict):
            tests = listed(test)
            return Condition(field, f"{field} {' or '.join(map(str, tests))}", tuple(map(parse, tests)))
        is_ordered = field not in (*TEXT_FIELDS, "asset_class") and FILTER_FIELDS[field].kind is not FLAG
        if set(test) - {"min", "max"} or not is_ordered:
            raise ValueError(f"{field}: a range has the keys min and max, and is for numbers, dates and ratings")
        low, high = (parse(test[end]) if end in test else None for end in ("min", "max"))
        if field == "rating":  # a better rating is a lower notch
            low, high = high, low
        if any(isinstance(end, float) and math.isnan(end) for end in (low, high)):
            raise ValueError("rating: a range needs real ratings; match unrated positions with `rating: NR`")
        if low is not None and high is not None and low > high:
            raise ValueError(f"{field}: min is above max")
        return Condition(field, f"{field} " + " ".join(f"{end} {test[end]}" for end in test), (), low, high)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "object", "propertyNames": {"enum": list(FILTER_FIELDS)}}


Where = Annotated[tuple[Condition, ...], _WhereKind()]


class Filtered(Model):
    """Something that applies to the positions that pass `where`, with a word on where its figures come from."""

    # Not `tuple` itself: reading the signature of a built-in slows the start.
    where: Where = Field(default_factory=lambda: (), description="Position fields to match; none matches all")
    source: Text | None = Field(default=None, description="Where the figures come from")

    @property
    def scope(self) -> str:
        """The filter in words."""
        return ", ".join(condition.text for condition in self.where) or "all positions"


class RuleBase(Filtered, HasFields):
    """An assumption or an override."""

    reason: Text | None = None


class AssumptionBase(RuleBase):
    """A rule that fills blanks. Unlike an override, it may estimate by a formula, and say how far off it may be."""

    daily_traded_value: Annotated[Any, ValueOrFormula(FIELDS["daily_traded_value"].kind)] = Field(
        default=None, description="Value that the market trades in a day, or a formula for it"
    )
    half_spread: Annotated[Any, ValueOrFormula(FIELDS["half_spread"].kind)] = Field(
        default=None, description="Half the bid-ask spread, or a formula for it"
    )
    range: Annotated[tuple[float, float], RangeKind()] | None = Field(
        default=None, description="The cautious and the hopeful multiple of its capacity. Default: 0.5 and 2"
    )
    no_market: bool = Field(default=False, description="The rest of this set gives these positions no capacity")

    def formulas(self) -> dict[str, Formula]:
        """The fields that it estimates."""
        return {field: value for field, value in self.given().items() if isinstance(value, Formula)}


if TYPE_CHECKING:
    Override = RuleBase
    Rule = AssumptionBase
else:
    Override, Rule = with_fields("Override", RuleBase), with_fields("Rule", AssumptionBase)


class RulesFile(Document):
    """A set of assumptions. Its amounts are in `currency`, else in the fund's."""

    name: Text | None = None
    description: Text | None = None
    currency: Currency | None = None
    rules: list[Rule]
