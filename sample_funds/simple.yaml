# A made-up fund that is small enough to work out by hand. It can sell a tenth of each day's traded value.
name: Simple fund
positions:
  - {id: Cash, asset_class: cash, market_value: 100e6}
  - {id: Shares, asset_class: equity, market_value: 500e6, daily_traded_value: 1000e6}
  - {id: Bonds, asset_class: corporate, market_value: 400e6, daily_traded_value: 100e6, duration: 5, rating: BBB}
