# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: severe
description: Hypothetical. A run while markets seize up, with margin calls.
redemption: 30%
in_kind: 50%
other_outflows: 2%
margin_stand_in: true
source: assumption
fx: {USD: 10%}
fx_basis: assumed
fx_source: assumption
shocks:
  - volume_multiplier: 0.4
    spread_multiplier: 4
    volatility_multiplier: 3
    basis: assumed
    source: assumption
  - where: {asset_class: equity}
    price_change: -35%
    basis: assumed
    source: assumption
  - where: {asset_class: [sovereign, corporate, securitized]}
    rate_change: 150bp
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign}
    volume_multiplier: 0.5
    basis: assumed
    source: assumption
  - where: {asset_class: corporate}
    volume_multiplier: 0.25
    spread_multiplier: 5
    credit_spread_change: 200bp
    basis: assumed
    source: assumption
  - where: {asset_class: corporate, rating: {max: BB+}}
    volume_multiplier: 0.15
    credit_spread_change: 650bp
    basis: assumed
    source: assumption
  - where: {asset_class: securitized}
    volume_multiplier: 0.1
    spread_multiplier: 6
    credit_spread_change: 350bp
    basis: assumed
    source: assumption
  - where: {segment: [treasury, agency, agency_mbs, tba]}
    credit_spread_change: 0
    basis: assumed
    source: assumption; paper that the US government backs takes no credit shock
  - where: {asset_class: [fund, other]}
    volume_multiplier: 0.25
    price_change: -25%
    basis: assumed
    source: assumption
  - where: {asset_class: derivative}
    implied_volatility_multiplier: 2
    initial_margin_multiplier: 1.7
    basis: assumed
    source: assumption
  - where: {asset_class: derivative, underlying: equity}
    implied_volatility_multiplier: 4
    initial_margin_multiplier: 2
    basis: assumed
    source: assumption
