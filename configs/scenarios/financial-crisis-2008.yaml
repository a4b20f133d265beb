# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: financial-crisis-2008
description: The autumn of 2008, after Lehman Brothers failed.
redemption: 15%
margin_days: 5  # an assumption
source: assumption
fx: {USD: 8.3%}
fx_basis: measured
fx_source: the broad dollar index, 12 September to 15 December 2008 (FRED, second-hand)
shocks:
  - where: {asset_class: equity}
    price_change: -30%
    basis: measured
    source: the S&P 500, 12 September to 15 December 2008 (FRED, second-hand)
  - where: {asset_class: equity, sector: Energy}
    price_change: -30%
    basis: measured
    source: &sectors >-
      adjusted closes of the Select Sector SPDR funds over the same days, and of Vanguard's for real estate and
      communication (second-hand)
  - where: {asset_class: equity, sector: [Financials, Financial Services]}
    price_change: -44%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Real Estate}
    price_change: -47%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Industrials}
    price_change: -34%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Materials, Basic Materials]}
    price_change: -39%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Utilities}
    price_change: -21%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Consumer Discretionary, Consumer Cyclical]}
    price_change: -33%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Consumer Staples, Consumer Defensive]}
    price_change: -20%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Health Care, Healthcare]}
    price_change: -22%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Information Technology, Technology]}
    price_change: -30%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Communication, Communication Services]}
    price_change: -28%
    basis: measured
    source: *sectors
  - where: {asset_class: [sovereign, corporate, securitized]}
    rate_change: -121bp
    basis: measured
    source: the 10-year Treasury yield, 12 September to 15 December 2008 (FRED, second-hand)
  - where: {asset_class: corporate}
    credit_spread_change: 307bp
    basis: measured
    source: ICE's US investment-grade spread, 12 September to 15 December 2008 (FRED, second-hand)
  - where: {asset_class: corporate, rating: {max: BB+}}
    credit_spread_change: 1328bp
    basis: measured
    source: ICE's US high-yield spread, 12 September to 15 December 2008 (FRED, second-hand)
  - where: {asset_class: securitized}
    credit_spread_change: 820bp
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign, segment: municipal}
    credit_spread_change: 200bp
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign, rating: {max: BBB+}}
    credit_spread_change: 307bp
    basis: assumed
    source: assumption; as for investment-grade corporates
  - where: {asset_class: sovereign, rating: {max: BB+}}
    credit_spread_change: 1328bp
    basis: assumed
    source: assumption; as for high-yield corporates
  - where: {segment: [treasury, agency, agency_mbs, tba]}
    credit_spread_change: 0
    basis: assumed
    source: assumption; paper that the US government backs takes no credit shock
  - where: {asset_class: [fund, other]}
    price_change: -25%
    basis: assumed
    source: assumption
  - volume_multiplier: 0.5
    spread_multiplier: 3
    volatility_multiplier: 3
    basis: assumed
    source: assumption
  - where: {asset_class: equity}
    spread_multiplier: 3
    basis: measured
    source: equity trading costs almost tripled (Hu, Jain and Jain, 2011, second-hand)
  - where: {asset_class: equity}
    volatility_multiplier: 4.6
    basis: measured
    source: VIX peaked at 4.6 times its average of the year before (VIX closes, second-hand)
  - where: {asset_class: equity}
    volume_multiplier: 0.75
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign}
    volume_multiplier: 0.7
    spread_multiplier: 2
    volatility_multiplier: 2
    basis: assumed
    source: >-
      assumption on what a seller could trade. Measured volume in Treasuries fell from 1.20 to 0.54 times that of the
      year before, from September to December (SIFMA, primary)
  - where: {asset_class: corporate}
    volume_multiplier: 0.25
    spread_multiplier: 5
    basis: assumed
    source: >-
      assumption on what a seller could trade. Measured volume was 0.97 to 1.05 times that of the year before (SIFMA,
      primary)
  - where: {asset_class: corporate, rating: {max: BB+}}
    volume_multiplier: 0.15
    basis: assumed
    source: >-
      assumption on what a seller could trade. Measured volume was 0.85 to 1.22 times that of the year before (SIFMA,
      primary)
  - where: {asset_class: securitized}
    volume_multiplier: 0.1
    spread_multiplier: 8
    basis: assumed
    source: assumption
  - where: {asset_class: [fund, other]}
    volume_multiplier: 0.3
    basis: assumed
    source: assumption
  - where: {asset_class: derivative}
    implied_volatility_multiplier: 1.7
    initial_margin_multiplier: 1.4
    basis: assumed
    source: assumption
  - where: {asset_class: derivative, underlying: rates}
    implied_volatility_multiplier: 1.7
    basis: measured
    source: the MOVE index, 12 September to 15 December 2008 (second-hand)
  - where: {asset_class: derivative, underlying: equity}
    implied_volatility_multiplier: 2.2
    basis: measured
    source: VIX, 12 September to 15 December 2008 (second-hand)
  - where: {asset_class: derivative, underlying: equity}
    initial_margin_multiplier: 1.8
    basis: assumed
    source: assumption
