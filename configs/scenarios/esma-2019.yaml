# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: esma-2019
description: After ESMA's 2019 simulation of a week of redemptions.
redemption: 8.2%
horizon: 5
source: >-
  Weekly redemptions of 5 to 10%, and 8.2% for high yield (press reports of ESMA's simulation, second-hand).
shocks:
  - volume_multiplier: 0.75
    spread_multiplier: 3
    volatility_multiplier: 1.8
    basis: assumed
    source: assumption, after the one-week multipliers for equities of Roncalli and others, Part 2 (second-hand)
  - where: {asset_class: [corporate, sovereign], rating: {max: BB+}}
    price_change: -2.25%
    basis: assumed
    source: assumption; the middle of a simulated impact of 150 to 300 bp on such bonds (press reports, second-hand)
