# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: h2o-2019
description: A run on bond funds that held illiquid private notes, in calm markets.
redemption: 15%
horizon: 4
source: About 15% of six funds in four days, and over 27% of one (Financial Times, second-hand).
shocks:
  - volume_multiplier: 0.9
    spread_multiplier: 1.25
    volatility_multiplier: 1.1
    basis: assumed
    source: assumption
  - where: {asset_class: [corporate, securitized]}
    volume_multiplier: 0.6
    spread_multiplier: 2
    basis: assumed
    source: assumption
  - where: {asset_class: corporate, rating: {max: BB+}}
    volume_multiplier: 0.3
    spread_multiplier: 3
    basis: assumed
    source: assumption
