name: Stored fund
currency: EUR
as_of: 2026-01-05
policy: waterfall
participation: 10%
fx_rates: {GBP: 1.25}
positions:
  - {id: CASH, asset_class: cash, market_value: 100}
  - {id: SHARE, asset_class: equity, quantity: 64, price: 1000, currency: GBp, daily_volume: 16}
  - {id: HALTED, asset_class: corporate, rating: BBB, face_value: 125, price: 80}
assumptions: [{where: {rating: {min: BBB-}}, days_to_liquidate: 5}]
overrides: [{where: {id: HALTED}, sellable: 0%, reason: in default}]
dealing: {frequency: daily, notice_days: 0, settlement_days: 2}
tools: {gate: 10%, swing: true}
limits: [{metric: no_data_weight, breach: 10%}]
