# Later shocks win, field by field. Second-hand means from a summary, not from the source itself.
name: financial-crisis-2008
description: The autumn of 2008, after Lehman Brothers failed.
redemption: 15%
source: assumption
shocks:
  - volume_multiplier: 0.5
    spread_multiplier: 3
    volatility_multiplier: 3
    source: assumption
  - where: {asset_class: equity}
    spread_multiplier: 3
    source: equity trading costs almost tripled (Hu, Jain and Jain, 2011, second-hand)
  - where: {asset_class: equity}
    volatility_multiplier: 4.6
    source: VIX peaked at 4.6 times its average of the year before (VIX closes, second-hand)
  - where: {asset_class: equity}
    volume_multiplier: 0.75
    price_change: -35%
    source: assumption
  - where: {asset_class: sovereign}
    volume_multiplier: 0.7
    spread_multiplier: 2
    volatility_multiplier: 2
    source: assumption
  - where: {asset_class: corporate}
    volume_multiplier: 0.25
    spread_multiplier: 5
    yield_change: 300bp
    source: assumption
  - where: {asset_class: corporate, rating: {max: BB+}}
    volume_multiplier: 0.15
    yield_change: 1000bp
    source: assumption
  - where: {asset_class: securitized}
    volume_multiplier: 0.1
    spread_multiplier: 8
    yield_change: 700bp
    source: assumption
  - where: {asset_class: [fund, other]}
    volume_multiplier: 0.3
    price_change: -25%
    source: assumption
