# A starter fund with made-up positions: replace them with yours. Rates are written 0.2, 20% or 20bp.
name: My fund
currency: USD
# as_of: 2026-06-30            # the date of the holdings
# net_assets: 100e6            # default: the sum of the positions

# Each position needs a value and a capacity; costs also need a spread and a volatility.
positions:
  - {id: CASH, asset_class: cash, market_value: 3e6}
  - {id: LARGE, asset_class: equity, quantity: 400000, price: 110, daily_volume: 900000, half_spread: 3bp, volatility: 22%}
  - {id: SMALL, asset_class: equity, segment: small_cap, quantity: 600000, price: 25, daily_volume: 150000,
     half_spread: 20bp, volatility: 40%}
  - {id: GOVT, asset_class: sovereign, rating: AA+, face_value: 20e6, price: 99, duration: 6, daily_traded_value: 300e6,
     half_spread: 1bp, volatility: 6%}
  - {id: CORP, asset_class: corporate, rating: BBB, face_value: 19e6, price: 96, duration: 5, days_to_liquidate: 30,
     half_spread: 20bp, volatility: 7%}
correlation: 0.3               # for tracking risk: one number, a matrix, or a CSV file
# holdings: holdings.csv       # or take the positions from the file that you already have
