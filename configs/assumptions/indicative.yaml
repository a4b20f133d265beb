# Orders of magnitude for one security on a normal day. EVERY FIGURE HERE IS AN ASSUMPTION, with no source.
# They give a fund without volumes a first answer. For bonds, `estimated` does better.
# A share's volume may be many times its guess: nine in ten lie within the `range`.
# Rules fill blanks only, and the first rule that has a field wins.
name: indicative
currency: USD
rules:
  - {where: {restricted: true}, no_market: true}
  - {where: {segment: private}, no_market: true}
  - {where: {segment: loan}, settlement_days: 15, source: assumption}

  - {where: {asset_class: equity, segment: small_cap}, source: assumption, range: [0.1, 10],
     daily_traded_value: 2e6, half_spread: 20bp, volatility: 45%, settlement_days: 2}
  - {where: {asset_class: equity}, source: assumption, range: [0.02, 50],
     daily_traded_value: 20e6, half_spread: 5bp, volatility: 30%, settlement_days: 2}

  - {where: {asset_class: sovereign, segment: municipal}, source: assumption,
     daily_traded_value: 0.1e6, half_spread: 40bp, volatility: 6%, settlement_days: 1}
  - {where: {asset_class: sovereign, rating: {min: AA-}}, source: assumption,
     daily_traded_value: 200e6, half_spread: 2bp, volatility: 6%, settlement_days: 1}
  - {where: {asset_class: sovereign}, source: assumption,  # rated lower, or not at all
     daily_traded_value: 10e6, half_spread: 20bp, volatility: 10%, settlement_days: 2}

  - {where: {asset_class: corporate, outstanding: {max: 250e6}}, source: assumption,  # a small issue seldom trades
     daily_traded_value: 0.5e6}
  - {where: {asset_class: corporate, rating: {max: BB+}}, source: assumption,
     daily_traded_value: 2e6, half_spread: 40bp, volatility: 10%, settlement_days: 2}
  - {where: {asset_class: corporate}, source: assumption,  # investment grade, or unrated
     daily_traded_value: 3e6, half_spread: 15bp, volatility: 7%, settlement_days: 2}

  - {where: {asset_class: securitized}, source: assumption,
     daily_traded_value: 2e6, half_spread: 25bp, volatility: 6%, settlement_days: 3}
  - {where: {asset_class: [fund, derivative]}, source: assumption,  # the whole position in a day
     days_to_liquidate: 1, half_spread: 5bp, volatility: 20%, settlement_days: 3}
