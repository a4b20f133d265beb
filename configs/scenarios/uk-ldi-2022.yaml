# Later shocks win, field by field. Second-hand means from a summary, not from the source itself.
name: uk-ldi-2022
description: The gilt crisis, when yields jumped and margin was called.
redemption: 10%
other_outflows: 10%
source: assumption, for both
shocks:
  - volume_multiplier: 0.6
    spread_multiplier: 2
    volatility_multiplier: 2
    source: assumption
  - where: {asset_class: [sovereign, corporate, securitized, derivative]}
    yield_change: 160bp
    source: >-
      30-year gilt yields rose 160 bp within days (Bank of England, as reported; second-hand). Irish sterling LDI
      funds must now withstand 300 bp (Central Bank of Ireland, second-hand).
  - where: {asset_class: [sovereign, corporate, securitized]}
    volume_multiplier: 0.4
    spread_multiplier: 4
    volatility_multiplier: 3
    source: assumption
  - where: {asset_class: [equity, fund, other]}
    price_change: -5%
    source: assumption
