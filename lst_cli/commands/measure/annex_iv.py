"""The two liquidity profiles of an AIFMD Annex IV filing, named and ordered as in ESMA's schema (version 1.2)."""

from lst_cli.core.arrays import Ints

_BUCKETS = ("0to1", "2to7", "8to30", "31to90", "91to180", "181to365", "365More")


def _rates(side: str, millionths: Ints) -> list[str]:
    tags = (f"{side}LiquidityInDays{bucket}Rate" for bucket in _BUCKETS)
    return [
        f"    <{tag}>{share // 10_000}.{share % 10_000:04d}</{tag}>" for tag, share in zip(tags, millionths.tolist())
    ]


def liquidity_profile(portfolio: Ints, cash: float, investors: Ints | None) -> bytes:
    """`LiquidityRiskProfile`, from shares in millionths. Its `InvestorGroups` are the filer's to add."""
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<LiquidityRiskProfile>", "  <PortfolioLiquidityProfile>"]
    lines += [
        *_rates("Portfolio", portfolio),
        f"    <UnencumberedCash>{cash:.0f}</UnencumberedCash>",
        "  </PortfolioLiquidityProfile>",
    ]
    if investors is not None:
        lines += ["  <InvestorLiquidityProfile>", *_rates("Investor", investors), "  </InvestorLiquidityProfile>"]
    return "\n".join([*lines, "</LiquidityRiskProfile>", ""]).encode()
