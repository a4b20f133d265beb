# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: woodford-2019
description: A run on one equity fund with small and unquoted holdings, in calm markets.
redemption: 8.2%
horizon: 2
source: Requests of 8.2% of net assets in two days (the FCA's letter, as reported; second-hand).
shocks:
  - volume_multiplier: 0.8
    spread_multiplier: 1.5
    volatility_multiplier: 1.2
    basis: assumed
    source: assumption; the market knows what the fund must sell
  - where: {segment: small_cap}
    volume_multiplier: 0.4
    spread_multiplier: 3
    price_change: -10%
    basis: assumed
    source: assumption
