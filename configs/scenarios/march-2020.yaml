# Later shocks win, field by field. Second-hand means from a summary, not from the source itself.
name: march-2020
description: The dash for cash at the start of the pandemic.
source: >-
  It sets no redemption, since one fund can lose far more than its sector. That month, US bond funds lost 5.2%,
  high-yield funds 4.1%, bank-loan funds 13.6%, and European dollar LVNAV money funds almost 30% (ICI; FEDS Note,
  17 June 2022; BIS Quarterly Review, September 2021; all second-hand).
shocks:
  - volume_multiplier: 0.5
    spread_multiplier: 3
    volatility_multiplier: 2.66
    source: assumption, after the multipliers for equities
  - where: {asset_class: equity}
    spread_multiplier: 3
    volatility_multiplier: 2.66
    source: the one-month stress multipliers of Roncalli and others, Part 2 (second-hand); VIX peaked at 5.4 times
  - where: {asset_class: equity}
    volume_multiplier: 0.75
    price_change: -25%
    source: assumption; equity volume rose that month, but depth fell
  - where: {asset_class: sovereign}
    volume_multiplier: 0.6
    yield_change: 25bp
    source: assumption
  - where: {asset_class: corporate}
    spread_multiplier: 3
    source: US investment-grade costs rose from under 30 to nearly 90 bp (FEDS Note, 7 October 2020, second-hand)
  - where: {asset_class: corporate}
    volume_multiplier: 0.4
    yield_change: 200bp
    source: assumption
  - where: {asset_class: corporate, rating: {max: BB+}}
    volume_multiplier: 0.3
    yield_change: 600bp
    source: assumption
  - where: {asset_class: securitized}
    volume_multiplier: 0.25
    spread_multiplier: 4
    yield_change: 250bp
    source: assumption
  - where: {asset_class: [fund, other]}
    price_change: -20%
    source: assumption
