"""Limits on a fund's figures."""

from typing import Annotated, Any, NamedTuple, Self

from pydantic import ValidationInfo, field_validator, model_validator

from lst_cli.engine.policies import POLICIES, Policy
from lst_cli.models.base import Model
from lst_cli.models.scalars import AMOUNT, SHARE, Choice, Day, Numeric, Scalar, Text

PolicyName = Annotated[Policy, Choice(POLICIES)]


class Metric(NamedTuple):
    """Whether a limit on this metric is a floor (else a ceiling), and the kind of value that it takes."""

    floor: bool
    kind: Numeric


METRICS = {
    "rcr": Metric(True, Numeric(low=0, high=1000, bare=20)),
    "breaking_redemption": Metric(True, SHARE),
    "sec_highly_liquid": Metric(True, SHARE),
    "shortfall": Metric(False, SHARE),
    "time_to_liquidity": Metric(False, AMOUNT),
    "illiquid_share": Metric(False, SHARE),
    "sec_illiquid": Metric(False, SHARE),
    "no_data_weight": Metric(False, SHARE),
    "assumed_weight": Metric(False, SHARE),
    "cost": Metric(False, SHARE),
    "missed_payments": Metric(False, SHARE),
}


class _Level(Scalar):
    """Left as written until the metric is known."""

    def parse(self, value: Any) -> Any:
        return value


class Limit(Model):
    """A warning level, a breach level or both, for one metric."""

    metric: Annotated[str, Choice(tuple(METRICS))]
    policy: PolicyName | None = None
    horizon: Day | None = None
    scenario: Text | None = None
    warn: Annotated[float, _Level()] | None = None
    breach: Annotated[float, _Level()] | None = None

    @field_validator("warn", "breach")
    @classmethod
    def _in_the_metrics_unit(cls, value: Any, info: ValidationInfo) -> Any:
        return METRICS[info.data["metric"]].kind.parse(value) if "metric" in info.data else value

    @model_validator(mode="after")
    def _levels_in_order(self) -> Self:
        if self.warn is None and self.breach is None:
            raise ValueError("needs `warn`, `breach` or both")
        floor = METRICS[self.metric].floor
        if self.warn is not None and self.breach is not None and (self.warn - self.breach) * (1 if floor else -1) < 0:
            raise ValueError(f"`warn` must come before `breach`: {'above' if floor else 'below'} it, for {self.metric}")
        return self
