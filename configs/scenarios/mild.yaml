# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: mild
description: Hypothetical. A bad week, with thinner markets and small falls.
redemption: 10%
source: assumption
fx: {USD: 2%}
fx_basis: assumed
fx_source: assumption
shocks:
  - volume_multiplier: 0.8
    spread_multiplier: 1.5
    volatility_multiplier: 1.3
    basis: assumed
    source: assumption
  - where: {asset_class: equity}
    price_change: -8%
    basis: assumed
    source: assumption
  - where: {asset_class: [sovereign, corporate, securitized]}
    rate_change: 25bp
    basis: assumed
    source: assumption
  - where: {asset_class: [corporate, securitized]}
    volume_multiplier: 0.6
    spread_multiplier: 2
    credit_spread_change: 50bp
    basis: assumed
    source: assumption
  - where: {segment: [treasury, agency, agency_mbs, tba]}
    credit_spread_change: 0
    basis: assumed
    source: assumption; paper that the US government backs takes no credit shock
  - where: {asset_class: [fund, other]}
    price_change: -5%
    basis: assumed
    source: assumption
  - where: {asset_class: derivative}
    implied_volatility_multiplier: 1.3
    initial_margin_multiplier: 1.1
    basis: assumed
    source: assumption
