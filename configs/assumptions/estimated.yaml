# What one security trades on a normal day, from its kind, size and age. Each rule's `source` gives its standing: fitted,
# a market average, or an assumption. lst counts them ALL as assumptions: `lst calibrate` fits your desk's own figures.
# Rules fill blanks only, and the first rule that has a field wins. docs/reference/estimates.md says what was checked.
name: estimated
currency: USD
rules:
  - {where: {restricted: true}, no_market: true}
  - {where: {segment: private}, no_market: true}
  - {where: {past_maturity: true}, no_market: true}

  - {where: {asset_class: property}, days_to_liquidate: 190, settlement_days: 0, range: [0.5, 2],
     source: "assumption; about nine months from the decision to sell a building to its completion"}

  # Traded value a day. A turnover needs the amount `outstanding`; without it, the next rule counts.
  - where: {segment: treasury}
    turnover: 0.9%
    source: market average; off-the-run issues had 35% of 614bn a day on 96% of 23.9tn (SIFMA, 2022; New York Fed)
  - {where: {segment: treasury}, daily_traded_value: 300e6, source: assumption}
  - where: {segment: tba}
    daily_traded_value: 2e9
    half_spread: 3bp
    settlement_days: 2
    source: assumption, from 229bn a day in all TBAs (SIFMA, 2019)
  - where: {segment: agency_mbs}
    daily_traded_value: 100e6
    half_spread: 10bp
    settlement_days: 2
    source: assumption, from 17bn a day in all pools (SIFMA, 2019)
  - {where: {segment: agency}, turnover: 0.24%, source: "market average (SIFMA, 2019)"}
  - {where: {segment: agency}, daily_traded_value: 1.8e6, source: assumption}
  - {where: {segment: municipal}, turnover: 0.29%, source: "market average (SIFMA, 2019)"}
  - {where: {segment: municipal}, daily_traded_value: 0.1e6, source: assumption}
  - {where: {asset_class: securitized}, turnover: 0.1%, source: "market average (SIFMA, 2019)"}
  - {where: {asset_class: securitized}, daily_traded_value: 0.25e6, source: assumption}
  - {where: {asset_class: sovereign}, turnover: 0.5%, source: assumption}
  - {where: {asset_class: sovereign, rating: {min: AA-}}, daily_traded_value: 200e6, source: assumption}
  - {where: {asset_class: sovereign}, daily_traded_value: 10e6, source: assumption}
  - {where: {asset_class: [corporate, other], segment: money_market}, daily_traded_value: 20e6, source: assumption}
  - {where: {segment: loan}, settlement_days: 15, source: assumption}
  - {where: {asset_class: [corporate, other], segment: covered}, daily_traded_value: 10e6, source: assumption}
  - where: {asset_class: corporate, rating: {max: BB+}}
    daily_traded_value: {base: 2.57e6, size: 1.01, age: -0.63, otherwise: {size: 0.75, age: 4}}
    range: [0.17, 2]
    source: fitted to 962 US high-yield bonds, about 2011 to 2017, whose capped trades understate it; `otherwise` is assumed
  - where: {asset_class: corporate, rating: NR}
    daily_traded_value: {base: 5.49e6, size: 1.20, age: -0.58, otherwise: {size: 0.75, age: 4}}
    range: [0.17, 2]
    source: assumption; the fit for investment grade, with the range of high yield
  - where: {asset_class: corporate, rating: {min: BBB-}}
    daily_traded_value: {base: 5.49e6, size: 1.20, age: -0.58, otherwise: {size: 0.75, age: 4}}
    half_spread: {base: 4.58bp, term: 0.44}
    range: [0.3, 2]
    source: fitted to 231 bonds of five US issuers rated A to AAA, 2017 to 2022; `otherwise` is assumed
  - where: {asset_class: equity}  # whose `outstanding` is its market capitalisation
    turnover: 0.5%
    range: [0.2, 4]
    source: market average; US and Indian shares, 2021 to 2026

  # Everything else is as in `indicative`.
  - {where: {asset_class: equity, segment: small_cap}, source: assumption, range: [0.1, 10],
     daily_traded_value: 2e6, half_spread: 20bp, volatility: 45%, settlement_days: 2}
  - {where: {asset_class: equity}, source: assumption, range: [0.02, 50],
     daily_traded_value: 20e6, half_spread: 5bp, volatility: 30%, settlement_days: 2}
  - {where: {asset_class: sovereign, segment: municipal}, source: assumption,
     half_spread: 40bp, volatility: 6%, settlement_days: 1}
  - {where: {asset_class: sovereign, rating: {min: AA-}}, source: assumption,
     half_spread: 2bp, volatility: 6%, settlement_days: 1}
  - {where: {asset_class: sovereign}, source: assumption, half_spread: 20bp, volatility: 10%, settlement_days: 2}
  - {where: {asset_class: corporate, rating: {max: BB+}}, source: assumption,
     half_spread: 40bp, volatility: 10%, settlement_days: 2}
  - {where: {asset_class: corporate}, source: assumption, half_spread: 15bp, volatility: 7%, settlement_days: 2}
  - {where: {asset_class: securitized}, source: assumption, half_spread: 25bp, volatility: 6%, settlement_days: 3}
  - {where: {asset_class: [fund, derivative]}, source: assumption,  # the whole position in a day
     days_to_liquidate: 1, half_spread: 5bp, volatility: 20%, settlement_days: 3}
