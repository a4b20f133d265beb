name: Renamed fund
id: stored-2
positions:
  - {id: CASH, asset_class: cash, market_value: 100}
  - {id: X, market_value: 1900, daily_traded_value: 400}
