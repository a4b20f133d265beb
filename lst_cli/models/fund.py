"""The fund file."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, WrapValidator, field_validator, model_validator

from lst_cli.core.formatting import listing, quoted
from lst_cli.core.provenance import Acknowledged
from lst_cli.models.base import Model, OneOrMany, model_or_file
from lst_cli.models.limits import REGIME, HasRules, PolicyName
from lst_cli.models.money_market import MoneyMarket
from lst_cli.models.position import DEALING_INTERVALS, Position
from lst_cli.models.rules import Filtered, Override, Rule
from lst_cli.models.scalars import (
    CURRENCY,
    Amount,
    Choice,
    Currency,
    Date,
    Day,
    Days,
    Numeric,
    Positive,
    PositiveShare,
    Scalar,
    Share,
    Text,
)
from lst_cli.models.scenario import Redemption
from lst_cli.models.tables import FlowsFile, HoldingsFile, MarketFile, TableFile

CORRELATION = Numeric(low=-1, high=1, bare=1)
RISK_FREE = Numeric(low=-0.05, high=1, bare=0.2)

Priority = Annotated[Literal["fifo", "pro-rata"], Choice(("fifo", "pro-rata"))]
Unfilled = Annotated[Literal["carry", "cancel"], Choice(("carry", "cancel"))]
GateBase = Annotated[Literal["initial", "current"], Choice(("initial", "current"))]


def _under_all(share: float) -> float:
    if share >= 1:
        raise ValueError("must be under 100%")
    return share


UnderAll = Annotated[Share, AfterValidator(_under_all)]


Assumptions = Annotated[
    list[Annotated[Rule, WrapValidator(model_or_file, json_schema_input_type=Rule | str)]],
    OneOrMany,
]
MarketData = Annotated[list[MarketFile], OneOrMany]


class _CorrelationKind(Scalar):
    """One number, a list of rows, or the name of a CSV file."""

    def parse(self, value: Any) -> float | str | list[list[float]]:
        if isinstance(value, list):
            if not all(isinstance(row, list) and len(row) == len(value) for row in value):
                raise ValueError(f"is not square: each of its {len(value)} rows needs {len(value)} entries")
            return [[CORRELATION.parse(cell) for cell in row] for row in value]
        is_file = isinstance(value, str) and value.strip("0123456789+-.,%e ") not in ("", "nan", "inf")
        return str(value) if is_file else CORRELATION.parse(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["number", "string", "array"]}


class _RiskFreeKind(Scalar):
    """A yield for each currency, or the name of a CSV file."""

    def parse(self, value: Any) -> dict[str, float] | str:
        if isinstance(value, dict):
            return {CURRENCY.parse(code): RISK_FREE.parse(rate) for code, rate in value.items()}
        if not isinstance(value, str) or not value.strip("0123456789+-.,%bp "):
            raise ValueError("must be a yield for each currency, as in {EUR: 2.4%}, or the name of a file")
        return value

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["object", "string"], "additionalProperties": RISK_FREE.json_schema()}


class Dealing(Model):
    """The terms on which investors leave."""

    frequency: Annotated[str, Choice(tuple(DEALING_INTERVALS))] = "daily"
    notice_days: Days = 0
    settlement_days: Days = 0
    in_kind: Share = Field(default=0.0, description="The share of a redemption that is paid in kind")
    cap: PositiveShare | None = Field(default=None, description="The most that its rules let out on a dealing day")

    @field_validator("cap")
    @classmethod
    def _is_no_gate(cls, cap: float | None, info: ValidationInfo) -> float | None:
        frequency = info.data.get("frequency")
        if cap and frequency and DEALING_INTERVALS[frequency] < DEALING_INTERVALS["monthly"]:
            raise ValueError(
                f"is for a fund that deals monthly or less often, and this one deals {frequency}. Give its "
                "`frequency`, or else make this a gate, as `tools.gate`"
            )
        return cap

    @property
    def how_often(self) -> str:
        """Its frequency, as it follows "deals"."""
        return self.frequency if self.frequency.endswith("ly") else f"{self.frequency}ly"

    @property
    def has_timing(self) -> bool:
        """Whether it says when investors are paid, which `in_kind` alone does not."""
        return self.model_fields_set != {"in_kind"}


class CollateralRule(Filtered):
    """Positions that can be posted or repoed to meet a call."""

    haircut: UnderAll = 0.0


class Margin(Model):
    """How the fund meets margin calls."""

    due_day: Day = Field(default=1, description="The day on which calls are due")
    collateral: Annotated[list[CollateralRule], OneOrMany] | None = Field(
        default=None, description="What can be posted, in this order; [] for cash only. Default: the best bonds"
    )


class Payment(Model):
    """An amount that the fund has to pay on a known day."""

    day: Day | None = None
    date: Date | None = None
    amount: Amount
    name: Text | None = None
    accrued: bool = Field(default=False, description="True if net assets are already net of it")

    @model_validator(mode="after")
    def _has_one_day(self) -> Self:
        if (self.day is None) == (self.date is None):
            raise ValueError("a payment needs either a `day` or a `date`")
        return self


class Tools(Model):
    """The fund's own settings for its liquidity management tools: defaults for the flags of the same names."""

    gate: Share | None = None
    priority: Priority = "fifo"
    unfilled: Unfilled = "carry"
    base: GateBase = "initial"
    suspend: Days = 0
    notice: Days = 0
    swing: bool = False
    threshold: Share = 0.0
    max_factor: Share | None = None
    levy: bool = False
    fee: Share = 0.0
    borrowing: Share = 0.0

    def under(self, flags: Mapping[str, object]) -> "Tools":
        """These settings, with those flags that were given in their place."""
        return self.model_copy(update={key: value for key, value in flags.items() if value is not None})


class WarningCode(Scalar):
    """A code in the catalogue of warnings, which is loaded only for a fund that names one."""

    def parse(self, value: Any) -> str:
        from lst_cli.core.warning_codes import CODES

        code = str(value).strip().lower().replace("_", "-")
        if code in CODES:
            return code
        from difflib import get_close_matches

        nearest = get_close_matches(code, CODES, n=3, cutoff=0)
        raise ValueError(f"{quoted(value)} is not the code of a warning. The nearest are {listing(nearest)}")

    def json_schema(self) -> dict[str, Any]:
        from lst_cli.core.warning_codes import CODES

        return {"enum": list(CODES)}


class Acknowledgement(Model):
    """A kind of warning that the fund accepts, and why."""

    code: Annotated[str, WarningCode()]
    reason: Text

    @model_validator(mode="after")
    def _gives_a_reason(self) -> Self:
        if not self.reason:
            raise ValueError("the `reason` is blank. Say why the warning can be accepted")
        return self


class FundFile(HasRules):
    """A fund: its positions, where their market data is, and its terms."""

    name: Text | None = None
    id: Text | None = Field(default=None, description="What the history follows it by. Default: its name")
    currency: Currency | None = Field(default=None, description="Default: what the holdings file states, else USD")
    as_of: Date | None = Field(default=None, description="The date of the holdings")
    calendar: Annotated[list[Text], OneOrMany] = Field(
        default=[], description="Whose holidays it keeps: a market, a country or `weekdays`. Default: its currency's"
    )
    holidays: Annotated[list[Date], OneOrMany] = Field(default=[], description="Further days on which it is closed")
    net_assets: Positive | None = Field(default=None, description="Default: the sum of the positions")
    policy: PolicyName = "waterfall"
    skip_least_liquid: Share = 0.0
    participation: PositiveShare = 0.1
    fx_rates: dict[Currency, Positive] = Field(default={}, description="The fund's currency per unit of each other")
    risk_free: Annotated[dict[str, float] | str, _RiskFreeKind()] | None = Field(
        default=None, description="Government yields, to rate bonds by. Default: the bundled ones for USD and EUR"
    )
    positions: list[Position] = []
    holdings: HoldingsFile | None = None
    names: Text | None = Field(default=None, description="A file of your own column and class names")
    market_data: MarketData = []
    assumptions: Assumptions = Field(default=[], description="Rules, or files of rules, that fill blanks")
    overrides: list[Override] = Field(default=[], description="Rules that replace what the files say")
    dealing: Dealing | None = None
    margin: Margin = Field(default_factory=Margin.model_construct)
    payments: list[Payment] = Field(default=[], description="What it has to pay on known days")
    correlation: Annotated[float | str | list[list[float]], _CorrelationKind()] | None = None
    cost_model: Text = "sqrl"
    tracking_risk: Annotated[str, Choice(("equity", "bond"))] = "equity"
    flows: FlowsFile | None = None
    investors: TableFile | None = None
    tools: Tools | None = None
    redemption: Redemption | None = Field(default=None, description="Unless a scenario has its own. Default: 20%")
    trade_size: PositiveShare | None = Field(default=None, description="For Rule 22e-4: the share of each position")
    regimes: Annotated[list[Annotated[str, REGIME]], OneOrMany] = Field(
        default=[], description="The regulatory rules that it is held to"
    )
    money_market: MoneyMarket | None = Field(default=None, description="For a money fund. Default: its filing's")
    acknowledge: list[Acknowledgement] = Field(default=[], description="Warnings to be shown as notes, with a reason")

    @property
    def acknowledged(self) -> list[Acknowledged]:
        """What it acknowledges, as parts of a provenance."""
        return [Acknowledged(entry.code, entry.reason) for entry in self.acknowledge]

    @property
    def timing(self) -> Dealing | None:
        """Its dealing terms, if they say when investors are paid."""
        return self.dealing if self.dealing and self.dealing.has_timing else None

    @property
    def most_per_dealing_day(self) -> float | None:
        """The lower of its cap and its gate; None if it has neither."""
        levels = (self.dealing.cap if self.dealing else None, self.tools.gate if self.tools else None)
        return min((level for level in levels if level is not None), default=None)

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not self.positions and self.holdings is None:
            raise ValueError("the fund holds nothing. Give `positions`, `holdings` or both")
        return self
