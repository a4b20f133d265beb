# Later shocks win, field by field. Second-hand means from a summary, not from the source itself.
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
    source: the one-week stress multipliers for equities of Roncalli and others, Part 2 (second-hand); an assumption for other classes
  - where: {asset_class: [corporate, sovereign], rating: {max: BB+}}
    price_change: -2.25%
    source: the middle of an impact of 150 to 300 bp in high-yield and emerging bonds (press reports, second-hand)
