name: Stored fund
redemption: 80%
positions:
  - {id: X, name: Example, market_value: 100, settlement_days: 0}
