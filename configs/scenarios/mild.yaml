# Later shocks win, field by field. Second-hand means from a summary, not from the source itself.
name: mild
description: Hypothetical. A bad week, with thinner markets and small falls.
redemption: 10%
source: assumption
shocks:
  - volume_multiplier: 0.8
    spread_multiplier: 1.5
    volatility_multiplier: 1.3
    source: assumption
  - where: {asset_class: equity}
    price_change: -8%
    source: assumption
  - where: {asset_class: sovereign}
    yield_change: 25bp
    source: assumption
  - where: {asset_class: [corporate, securitized]}
    volume_multiplier: 0.6
    spread_multiplier: 2
    yield_change: 75bp
    source: assumption
  - where: {asset_class: [fund, other]}
    price_change: -5%
    source: assumption
