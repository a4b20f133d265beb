# A made-up fund of buildings, which lets out at most 5% each quarter. See docs/guide/margin.md.
name: Sample property
currency: EUR
as_of: 2026-06-30
dealing: {frequency: quarterly, notice_days: 20, settlement_days: 10, cap: 5%}
payments:
  - {date: 2026-09-15, amount: 9e6, name: refurbishment}
positions:
  - {id: CASH, asset_class: cash, market_value: 14e6}
  - {id: TENANT-DEPOSITS, asset_class: cash, market_value: 6e6, restricted: true}
  - {id: BILL, asset_class: sovereign, rating: AAA, market_value: 12e6, maturity: 2026-10-14, coupon: 0%, daily_traded_value: 200e6, half_spread: 1bp, volatility: 1%}
  - {id: LISTED-REIT, asset_class: equity, sector: Real Estate, market_value: 8e6, daily_traded_value: 6e6, half_spread: 10bp, volatility: 28%}
  - {id: OFFICE-NORTH, asset_class: property, sector: Offices, market_value: 130e6, days_to_liquidate: 220}
  - {id: WAREHOUSE, asset_class: property, sector: Logistics, market_value: 85e6, days_to_liquidate: 120}
  - {id: RETAIL-PARK, asset_class: property, sector: Retail, market_value: 70e6, days_to_liquidate: 260}
  - {id: FLATS, asset_class: property, sector: Housing, market_value: 75e6, days_to_liquidate: 150}
assumptions:
  - {where: {asset_class: property}, settlement_days: 0, half_spread: 2%, volatility: 10%}
