"""`lst buckets`: the liquidity profile that a regime asks for."""

from collections.abc import Iterator
from typing import Annotated, Unpack

from lst_cli.commands.shared.inputs import open_case, path_of, refuse_unused
from lst_cli.commands.shared.options import File, FundArgument, RedemptionOptions, VolumeOption
from lst_cli.commands.shared.results import case_result
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import Ints
from lst_cli.core.atomic_write import write_file
from lst_cli.funds.stress.case import Case
from lst_cli.limits.regimes import known_regimes
from lst_cli.limits.regimes.filings import calendar_profile
from lst_cli.models.scalars import Choice, PositiveShare, Share
from lst_cli.result import Result

_REGIMES = {key: regime for key, regime in known_regimes().items() if regime.section and not regime.applies}
_DEFAULT = "aifmd"
_ANNEX_IV_BUCKETS = ("0to1", "2to7", "8to30", "31to90", "91to180", "181to365", "365More")


@command
def buckets(
    fund: FundArgument = None,
    *,
    regime: Annotated[
        Annotated[str, Choice(tuple(_REGIMES))] | None,
        Option(f"One of {', '.join(_REGIMES)}. Default: the fund's first regime, else {_DEFAULT}.", "REGIME"),
    ] = None,
    xml: Annotated[File | None, Option("Write Annex IV's two profile elements to this file.", "FILE")] = None,
    highly_liquid_min: Annotated[
        Share | None, Option("The fund's highly liquid minimum, for Rule 22e-4.", "RATE")
    ] = None,
    trade_size: Annotated[
        PositiveShare | None,
        Option("The share of each position at which Rule 22e-4 judges it. Default: the fund's.", "RATE"),
    ] = None,
    volume_multiplier: VolumeOption = None,
    **options: Unpack[RedemptionOptions],
) -> Result:
    """The liquidity profile for AIFMD, Form PF, SEC Rule 22e-4 or SEBI's test.

    Rule 22e-4 judges each position at a trade of --trade-size of it; without one, at --redemption.

    Example: lst buckets fund.yaml --regime aifmd --xml profile.xml
    """
    case = open_case(fund, {**options, "volume_multiplier": volume_multiplier})
    chosen = _REGIMES[regime or next((key for key in case.fund.terms.regimes if key in _REGIMES), _DEFAULT)]
    given = {"highly_liquid_min": highly_liquid_min, "trade_size": trade_size}
    for name, value in {"xml": xml, **given}.items():
        if name not in chosen.options:
            takers = " or ".join(key for key, taker in _REGIMES.items() if name in taker.options)
            refuse_unused({name: value}, f"is for --regime {takers}")
    assert chosen.section is not None
    section = chosen.section(case, **{name: value for name, value in given.items() if value is not None})
    result = case_result(
        "buckets",
        "Liquidity profile",
        case,
        section.finding,
        section.figures,
        section.tables,
        lambda: section.exhibits,
        parameters={"regime": chosen.key, **section.parameters},
        provenance=section.provenance,
    )
    if xml:
        write_file(path_of(xml, options), [_annex_iv_profiles(case)], result.inputs)
    return result


def _annex_iv_profiles(case: Case) -> bytes:
    """`LiquidityRiskProfile`, as in ESMA's schema (version 1.2). Its `InvestorGroups` are the filer's to add."""
    profile = calendar_profile(case)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<LiquidityRiskProfile>",
        "  <PortfolioLiquidityProfile>",
        *_rates("Portfolio", profile.assets),
        f"    <UnencumberedCash>{profile.cash:.0f}</UnencumberedCash>",
        "  </PortfolioLiquidityProfile>",
    ]
    if profile.investors is not None:
        rates = _rates("Investor", profile.investors)
        lines += ["  <InvestorLiquidityProfile>", *rates, "  </InvestorLiquidityProfile>"]
    return "\n".join([*lines, "</LiquidityRiskProfile>", ""]).encode()


def _rates(side: str, millionths: Ints) -> Iterator[str]:
    for bucket, share in zip(_ANNEX_IV_BUCKETS, millionths.tolist()):
        tag = f"{side}LiquidityInDays{bucket}Rate"
        yield f"    <{tag}>{share // 10_000}.{share % 10_000:04d}</{tag}>"
