# Later shocks win, field by field. Each says whether its figures were measured or are assumed.
# Second-hand means from a summary or a copy, not from the source itself.
name: march-2020
description: The start of the pandemic, from the peak in shares to their trough. Rates fell.
margin_days: 5  # an assumption
source: >-
  It sets no redemption, since one fund can lose far more than its sector. That month, US bond funds lost 5.2%, high-
  yield funds 4.1%, bank-loan funds 13.6%, and European dollar LVNAV money funds almost 30% (ICI; FEDS Note, 17 June
  2022; BIS Quarterly Review, September 2021; all second-hand).
fx: {USD: 8.0%}
fx_basis: measured
fx_source: the broad dollar index, 19 February to 23 March 2020 (FRED, second-hand)
shocks:
  - where: {asset_class: equity}
    price_change: -34%
    basis: measured
    source: the S&P 500, 19 February to 23 March 2020 (FRED, second-hand)
  - where: {asset_class: equity, sector: Energy}
    price_change: -56%
    basis: measured
    source: &sectors >-
      adjusted closes of the Select Sector SPDR funds over the same days (second-hand)
  - where: {asset_class: equity, sector: [Financials, Financial Services]}
    price_change: -43%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Real Estate}
    price_change: -38%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Industrials}
    price_change: -42%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Materials, Basic Materials]}
    price_change: -36%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: Utilities}
    price_change: -35%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Consumer Discretionary, Consumer Cyclical]}
    price_change: -34%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Consumer Staples, Consumer Defensive]}
    price_change: -24%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Health Care, Healthcare]}
    price_change: -28%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Information Technology, Technology]}
    price_change: -31%
    basis: measured
    source: *sectors
  - where: {asset_class: equity, sector: [Communication, Communication Services]}
    price_change: -30%
    basis: measured
    source: *sectors
  - where: {asset_class: [sovereign, corporate, securitized]}
    rate_change: -80bp
    basis: measured
    source: the 10-year Treasury yield, 19 February to 23 March 2020 (FRED, second-hand)
  - where: {asset_class: corporate}
    credit_spread_change: 299bp
    basis: measured
    source: ICE's US investment-grade spread, 19 February to 23 March 2020 (FRED, second-hand)
  - where: {asset_class: corporate, rating: {max: BB+}}
    credit_spread_change: 730bp
    basis: measured
    source: ICE's US high-yield spread, 19 February to 23 March 2020 (FRED, second-hand)
  - where: {asset_class: securitized}
    credit_spread_change: 330bp
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign, segment: municipal}
    credit_spread_change: 200bp
    basis: assumed
    source: assumption
  - where: {asset_class: sovereign, rating: {max: BBB+}}
    credit_spread_change: 299bp
    basis: assumed
    source: assumption; as for investment-grade corporates
  - where: {asset_class: sovereign, rating: {max: BB+}}
    credit_spread_change: 730bp
    basis: assumed
    source: assumption; as for high-yield corporates
  - where: {segment: [treasury, agency, agency_mbs, tba]}
    credit_spread_change: 0
    basis: assumed
    source: assumption; paper that the US government backs takes no credit shock
  - where: {asset_class: [fund, other]}
    price_change: -20%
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
    implied_volatility_multiplier: 2
    initial_margin_multiplier: 1.4
    basis: assumed
    source: assumption
  - where: {asset_class: derivative, underlying: rates}
    implied_volatility_multiplier: 2
    basis: measured
    source: the MOVE index, 19 February to 23 March 2020 (second-hand)
  - where: {asset_class: derivative, underlying: equity}
    implied_volatility_multiplier: 4.3
    initial_margin_multiplier: 1.8
    basis: measured
    source: VIX, 19 February to 23 March 2020, and the margin on E-mini futures (Clarus; both second-hand)
