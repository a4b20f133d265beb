"""Limits on a fund's figures, and a file of them.

Each metric and regime is one record in `limits/`, beside the code that measures it. These models look them up when a
file first names one, which is the only import against the flow of data.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import ConfigDict, Field, ValidationInfo, WrapValidator, field_validator, model_validator

from lst_cli.engine.policies import POLICIES, Policy
from lst_cli.models.base import Document, Model, OneOrMany, model_or_file
from lst_cli.models.scalars import Choice, Day, Scalar, Text

if TYPE_CHECKING:
    from lst_cli.limits.gauge import Metric


def _metrics() -> Mapping[str, "Metric"]:
    from lst_cli.limits.metrics import known_metrics

    return known_metrics()


def _regimes() -> Mapping[str, object]:
    from lst_cli.limits.regimes import known_regimes

    return {key: regime for key, regime in known_regimes().items() if regime.applies is None}


@dataclass(frozen=True)
class _KeyOf(Scalar):
    """A choice among names that are looked up only when one is given."""

    records: Callable[[], Mapping[str, object]]

    def parse(self, value: Any) -> str:
        return Choice(tuple(self.records())).parse(value)

    def json_schema(self) -> dict[str, Any]:
        return {"enum": list(self.records())}


class _Level(Scalar):
    """Left as written until the metric is known."""

    def parse(self, value: Any) -> Any:
        return value


METRIC, REGIME = _KeyOf(_metrics), _KeyOf(_regimes)
PolicyName = Annotated[Policy, Choice(POLICIES)]


class Limit(Model):
    """A warning level, a breach level or both, for one metric."""

    metric: Annotated[str, METRIC]
    policy: PolicyName | None = None
    horizon: Day | None = None
    scenario: Text | None = None
    warn: Annotated[float, _Level()] | None = None
    breach: Annotated[float, _Level()] | None = None

    @field_validator("warn", "breach")
    @classmethod
    def _in_the_metrics_unit(cls, value: Any, info: ValidationInfo) -> Any:
        return _metrics()[info.data["metric"]].level.parse(value) if "metric" in info.data else value

    @model_validator(mode="after")
    def _levels_in_order(self) -> Self:
        if self.warn is None and self.breach is None:
            raise ValueError("needs `warn`, `breach` or both")
        metric = _metrics()[self.metric]
        if self.warn is not None and self.breach is not None and metric.harm(self.warn) > metric.harm(self.breach):
            side = "above" if metric.is_floor else "below"
            raise ValueError(f"`warn` must come before `breach`: {side} it, for {self.metric}")
        return self


if TYPE_CHECKING:
    _LimitOrFile = Limit | str
else:  # a union would report each fault of a limit twice
    _LimitOrFile = Annotated[Limit, WrapValidator(model_or_file, json_schema_input_type=Limit | str)]


class HasRules(Document):
    """The keys by which a fund file, a batch file and a file of limits all say what a fund is held to."""

    limits: Annotated[list[_LimitOrFile], OneOrMany] = Field(
        default=[], description="Limits, or files that bring their limits and scenarios"
    )
    scenarios: Annotated[list[Text], OneOrMany] = Field(default=[], description="Default: baseline")


class LimitsFile(HasRules):
    """The limits and scenarios of a file of any kind."""

    model_config = ConfigDict(extra="ignore")
