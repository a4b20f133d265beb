# A made-up leveraged gilt fund, as a pension scheme would hold to match its liabilities. See docs/ladder.md.
name: Sample leveraged gilts
currency: GBP
as_of: 2026-06-30
dealing: {frequency: weekly, settlement_days: 4}
assumptions:
  - {where: {asset_class: sovereign}, rating: AA, settlement_days: 1, half_spread: 4bp, volatility: 14%}
positions:
  - {id: CASH, asset_class: cash, market_value: 12e6}
  - {id: DEPOSIT, asset_class: cash, market_value: 20e6, maturity: 2026-07-06}
  - {id: BILL, asset_class: sovereign, market_value: 18e6, maturity: 2026-07-03, coupon: 0%, daily_traded_value: 100e6}
  - {id: GILT-2036, asset_class: sovereign, market_value: 250e6, maturity: 2036-07-31, duration: 8, daily_traded_value: 900e6}
  - {id: GILT-2046, asset_class: sovereign, market_value: 300e6, maturity: 2046-01-22, duration: 13, daily_traded_value: 500e6, pledged: 60%}
  - {id: GILT-2061, asset_class: sovereign, market_value: 200e6, maturity: 2061-10-22, duration: 20, daily_traded_value: 300e6, pledged: 65%}
  - {id: REPO-JULY, asset_class: cash, market_value: -120e6, maturity: 2026-07-07, loan: true, counterparty: North Bank}
  - {id: REPO-SEPT, asset_class: cash, market_value: -180e6, maturity: 2026-09-30, loan: true, counterparty: South Bank}
  - {id: SWAP-20Y, asset_class: derivative, underlying: rates, market_value: 0, notional: 200e6, duration: 14, counterparty: Clearing House}
  - {id: SWAP-30Y, asset_class: derivative, underlying: rates, market_value: 0, notional: 100e6, duration: 18, counterparty: North Bank}
