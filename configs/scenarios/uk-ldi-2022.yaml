# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: uk-ldi-2022
description: The gilt crisis, when yields jumped and margin was called.
redemption: 10%
other_outflows: 10%
margin_stand_in: true
margin_days: 3
source: assumption, for all of these
fx: {GBP: -5%}
fx_basis: assumed
fx_source: assumption
shocks:
  - volume_multiplier: 0.6
    spread_multiplier: 2
    volatility_multiplier: 2
    basis: assumed
    source: assumption
  - where: {asset_class: [sovereign, corporate, securitized, derivative]}
    rate_change: 160bp
    basis: measured
    source: >-
      30-year gilt yields rose 160 bp within days (Bank of England, as reported; second-hand). That all of it was in
      risk-free rates is an assumption. Sterling LDI funds in Ireland and Luxembourg must withstand 300 bp (Central
      Bank of Ireland, primary)
  - where: {asset_class: [sovereign, corporate, securitized]}
    volume_multiplier: 0.4
    spread_multiplier: 4
    volatility_multiplier: 3
    basis: assumed
    source: assumption; the bid-ask spreads of gilts rose about 2.5 times (MarketAxess, second-hand)
  - where: {asset_class: [equity, fund, other]}
    price_change: -5%
    basis: assumed
    source: assumption
  - where: {asset_class: derivative}
    implied_volatility_multiplier: 1.5
    initial_margin_multiplier: 1.65
    basis: assumed
    source: assumption
  - where: {asset_class: derivative, underlying: rates}
    initial_margin_multiplier: 1.65
    basis: measured
    source: the margin on sterling swaps (Clarus, second-hand)
  - where: {asset_class: derivative, underlying: equity}
    implied_volatility_multiplier: 1.1
    initial_margin_multiplier: 1
    basis: assumed
    source: assumption
