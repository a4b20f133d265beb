# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: dash-for-cash
description: The ten days of March 2020 in which even government bonds were sold for cash. Rates rose.
margin_days: 5  # an assumption
source: >-
  It sets no redemption, since one fund can lose far more than its sector. Volumes and costs are those of march-2020.
fx: {USD: 6.0%}
fx_basis: measured
fx_source: the broad dollar index, 9 to 18 March 2020 (FRED, second-hand)
shocks:
  - where: {asset_class: equity}
    price_change: -13%
    basis: measured
    source: the S&P 500, 9 to 18 March 2020 (FRED, second-hand)
  - where: {asset_class: equity, sector: Energy}
    price_change: -29%
    basis: measured
    source: &sectors >-
      adjusted closes of the Select Sector SPDR funds over the same days (second-hand)
  - where: {asset_class: equity, sector: [Financials, Financial Services]}
    price_change: -16%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Real Estate}
    price_change: -18%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Industrials}
    price_change: -18%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Materials, Basic Materials]}
    price_change: -15%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Utilities}
    price_change: -13%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Consumer Discretionary, Consumer Cyclical]}
    price_change: -19%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Consumer Staples, Consumer Defensive]}
    price_change: -5%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Health Care, Healthcare]}
    price_change: -9%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Information Technology, Technology]}
    price_change: -9%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Communication, Communication Services]}
    price_change: -11%
    basis: measured
    source: *sectors
  - where: {asset_class: [sovereign, corporate, securitized]}
    rate_change: 64bp
    basis: measured
    source: the 10-year Treasury yield, 9 to 18 March 2020 (FRED, second-hand)
  - where: {asset_class: corporate}
    credit_spread_change: 115bp
    basis: measured
    source: ICE's US investment-grade spread, 9 to 18 March 2020 (FRED, second-hand)
  - where: {asset_class: corporate, rating: {max: BB+}}
    credit_spread_change: 236bp
    basis: measured
    source: ICE's US high-yield spread, 9 to 18 March 2020 (FRED, second-hand)
  - where: {asset_class: securitized}
    credit_spread_change: 150bp
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign, segment: municipal}
    credit_spread_change: 100bp
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign, rating: {max: BBB+}}
    credit_spread_change: 115bp
    basis: assumed
    source: assumption; as for investment-grade corporates
  - where: {asset_class: sovereign, rating: {max: BB+}}
    credit_spread_change: 236bp
    basis: assumed
    source: assumption; as for high-yield corporates
  - where: {segment: [treasury, agency, agency_mbs, tba]}
    credit_spread_change: 0
    basis: assumed
    source: assumption; paper that the US government backs takes no credit shock
  - where: {asset_class: [fund, other]}
    price_change: -10%
    basis: assumed
    source: assumption
  - volume_multiplier: 0.5
    spread_multiplier: 3
    volatility_multiplier: 2.66
    basis: assumed
    source: assumption, after the multipliers for equities
  - where: {asset_class: equity}
    spread_multiplier: 3
    volatility_multiplier: 2.66
    basis: measured
    source: >-
      the one-month stress multipliers of Roncalli and others, Part 2 (second-hand); VIX peaked at 5.4 times
  - where: {asset_class: equity}
    volume_multiplier: 0.75
    basis: assumed
    source: assumption; equity volume rose in March 2020, but depth fell
  - where: {asset_class: sovereign}
    volume_multiplier: 0.6
    basis: assumed
    source: >-
      assumption on what a seller could trade. Measured volume in Treasuries was 1.55 times that of the year before in
      March 2020 (SIFMA, primary)
  - where: {asset_class: corporate}
    spread_multiplier: 3
    basis: measured
    source: >-
      US investment-grade costs rose from under 30 to nearly 90 bp (FEDS Note, 7 October 2020, primary). The bid-ask
      spreads of highly rated US corporates rose 3.6 times
  - where: {asset_class: corporate}
    volume_multiplier: 0.4
    basis: assumed
    source: >-
      assumption on what a seller could trade. Measured volume was 1.38 times that of the year before in March 2020
      (SIFMA, primary), but dealers turned sellers (O'Hara and Zhou, 2021)
  - where: {asset_class: corporate, rating: {max: BB+}}
    volume_multiplier: 0.3
    basis: assumed
    source: >-
      assumption on what a seller could trade. Measured volume was 1.67 times that of the year before in March 2020
      (SIFMA, primary)
  - where: {asset_class: securitized}
    volume_multiplier: 0.25
    spread_multiplier: 4
    basis: assumed
    source: assumption
  - where: {asset_class: derivative}
    implied_volatility_multiplier: 1
    initial_margin_multiplier: 1.2
    basis: assumed
    source: assumption
  - where: {asset_class: derivative, underlying: equity}
    implied_volatility_multiplier: 1.4
    basis: measured
    source: VIX, 9 to 18 March 2020 (second-hand)
  - where: {asset_class: derivative, underlying: equity}
    initial_margin_multiplier: 1.3
    basis: assumed
    source: assumption
