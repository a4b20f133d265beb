"""The options that several commands share."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated, Any, TypedDict

from lst_cli.commands.shared.signature import Option
from lst_cli.core.formatting import quoted
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.limits import PolicyName
from lst_cli.models.scalars import CURRENCY, DATE, POSITIVE, Day, Multiplier, Positive, Scalar, Share, Text
from lst_cli.models.scenario import Redemption

PathLike = str | os.PathLike[str]
_DATA, _STRESS, _COSTS = "The fund's data", "The stress", "Costs"


class _PathKind(Scalar):
    """A path as text, or else something that was loaded from one."""

    def __init__(self, loaded: type | tuple[()] = ()) -> None:
        self._loaded = loaded

    def parse(self, value: Any) -> Any:
        if isinstance(value, self._loaded):
            return value
        if not isinstance(value, str | os.PathLike) or not os.fspath(value) or "\x00" in str(value):
            raise ValueError(f"{quoted(value)} is not a path")
        return os.fspath(value)


class _RatesKind(Scalar):
    def parse(self, value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping):
            code, equals, rate = str(value).partition("=")
            if not equals:
                raise ValueError(f"{quoted(value)} is not a rate. Write it like GBP=1.25")
            value = {code: rate}
        return {CURRENCY.parse(code): POSITIVE.parse(rate) for code, rate in value.items()}


File = Annotated[PathLike, _PathKind()]
ScenarioLike = Annotated[PathLike | Scenario, _PathKind(Scenario)]
FundLike = Annotated[PathLike | Fund, _PathKind(Fund)]
DateLike = Annotated[date | str, DATE]
ExchangeRate = Annotated[Any, _RatesKind()]
OneOrSeveral = float | str | Sequence[float | str] | None

FundArgument = Annotated[
    FundLike | None, Option("A fund file, or a holdings file. Default: $LST_FUND, then ./fund.yaml.", "FUND")
]
ScenarioOption = Annotated[
    ScenarioLike | None,
    Option("A scenario file, or a bundled one's name (see `lst scenarios`).", "NAME|FILE", panel=_STRESS),
]
HorizonOption = Annotated[
    Day | None,
    Option(
        "Trading days in which to pay. Default: the scenario's, else the dealing terms', else 5.", "DAYS", panel=_STRESS
    ),
]
PolicyOption = Annotated[
    str | Sequence[str] | None,
    Option(
        "How to sell: pro-rata, optimal-pro-rata, waterfall or cash-first. Default: the fund's.",
        "POLICY",
        each=PolicyName,
        panel=_STRESS,
    ),
]
SkipOption = Annotated[
    Share | None, Option("Share of net assets that the slicing policies may leave out.", "RATE", panel=_STRESS)
]
VolumeOption = Annotated[
    Multiplier | None, Option("Scale every volume, in place of the scenario's multipliers.", "X", panel=_STRESS)
]
AsOfOption = Annotated[
    DateLike | None,
    Option("The run's date: fills {as_of} in paths, and ends an undated fund's market data.", "DATE", panel=_DATA),
]
MarketDataOption = Annotated[
    PathLike | Sequence[PathLike] | None,
    Option("Volumes or prices: a snapshot, a history, or a folder of histories.", "PATH", each=File, panel=_DATA),
]
AssumptionsOption = Annotated[
    PathLike | Sequence[PathLike] | None,
    Option("Rules that fill blanks: a file, `estimated` or `indicative`.", "NAME|FILE", each=File, panel=_DATA),
]
ScenariosOption = Annotated[
    PathLike | Scenario | Sequence[PathLike | Scenario] | None,
    Option("A scenario file, or a bundled one's name.", "NAME|FILE", each=ScenarioLike, panel=_STRESS),
]


class DataOptions(TypedDict, total=False):
    """What can be added to a fund as it is loaded."""

    market_data: MarketDataOption
    assumptions: AssumptionsOption
    as_of: AsOfOption
    fx: Annotated[
        Mapping[str, float] | str | Sequence[str] | None,
        Option("The fund's currency per unit of another.", "GBP=1.25", each=ExchangeRate, panel=_DATA),
    ]
    net_assets: Annotated[Positive | None, Option("Net assets, in place of what the files say.", "AMOUNT", panel=_DATA)]
    sheet: Annotated[Text | None, Option("The workbook's sheet that has the holdings.", "NAME", panel=_DATA)]
    fund_size: Annotated[
        Positive | None, Option("The whole fund's size, for a TPT file that is one share class.", "AMOUNT", panel=_DATA)
    ]
    portfolio: Annotated[Text | None, Option("Which fund to read from a file that holds several.", "NAME", panel=_DATA)]
    names: Annotated[File | None, Option("A file of your own column and class names.", "FILE", panel=_DATA)]


class CostOptions(DataOptions, total=False):
    """What selling costs, and the most that it may."""

    max_cost: Annotated[
        Share | None, Option("Sell no faster than this cost allows. Default: the scenario's.", "RATE", panel=_COSTS)
    ]
    cost_model: Annotated[
        File | None,
        Option(
            "sqrl, benchmarks, or a file of coefficients. Default: the fund's, else sqrl.", "NAME|FILE", panel=_COSTS
        ),
    ]
    explicit_cost: Annotated[
        Share | None, Option("Brokerage and taxes, as a share of each sale.", "RATE", panel=_COSTS)
    ]


class SliceOptions(CostOptions, total=False):
    """What bears on a pro-rata sale of any size."""

    scenario: ScenarioOption
    skip_least_liquid: SkipOption
    volume_multiplier: VolumeOption


class SaleOptions(CostOptions, total=False):
    """How the fund sells, and into what market."""

    horizon: HorizonOption
    policy: PolicyOption
    skip_least_liquid: SkipOption
    volume_multiplier: VolumeOption


class MarketOptions(SaleOptions, total=False):
    """Those, under a scenario."""

    scenario: ScenarioOption


class LeaverOptions(TypedDict, total=False):
    """A notice, which stands in for --redemption."""

    amount: Annotated[Positive | None, Option("Or: the money that leaves.", "AMOUNT", panel=_STRESS)]
    investor: Annotated[Text | None, Option("Or: who leaves, by name in the fund's register.", "NAME", panel=_STRESS)]


class _RateOption(TypedDict, total=False):
    redemption: Annotated[
        Redemption | None,
        Option(
            "Share of net assets that leaves; or from the fund's data: var99, cvar99, worst, top_1, top_1_direct, "
            "top_5, top_10. Default: the scenario's, else 20%.",
            "RATE",
            panel=_STRESS,
        ),
    ]


class OutflowOptions(_RateOption, LeaverOptions, total=False):
    """The three ways to give one redemption."""


class StressOptions(MarketOptions, OutflowOptions, total=False):
    """A sale under a scenario, at one redemption."""


class RedemptionOptions(CostOptions, OutflowOptions, total=False):
    """A scenario and a redemption, for commands that sell nothing by a policy."""

    scenario: ScenarioOption
