# Later shocks win, field by field. Second-hand means from a summary, not from the source itself.
name: severe
description: Hypothetical. A run while markets seize up, with margin calls.
redemption: 30%
other_outflows: 2%
source: assumption
shocks:
  - volume_multiplier: 0.4
    spread_multiplier: 4
    volatility_multiplier: 3
    source: assumption
  - where: {asset_class: equity}
    price_change: -35%
    source: assumption
  - where: {asset_class: sovereign}
    volume_multiplier: 0.5
    yield_change: 150bp
    source: assumption
  - where: {asset_class: corporate}
    volume_multiplier: 0.25
    spread_multiplier: 5
    yield_change: 350bp
    source: assumption
  - where: {asset_class: corporate, rating: {max: BB+}}
    volume_multiplier: 0.15
    yield_change: 800bp
    source: assumption
  - where: {asset_class: securitized}
    volume_multiplier: 0.1
    spread_multiplier: 6
    yield_change: 500bp
    source: assumption
  - where: {asset_class: [fund, other]}
    volume_multiplier: 0.25
    price_change: -25%
    source: assumption
