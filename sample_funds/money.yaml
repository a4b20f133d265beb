# A made-up euro money-market fund. See docs/reference/money-funds.md.
name: Sample euro liquidity
currency: EUR
as_of: 2026-06-30
money_market: {type: lvnav, shadow_price: 0.9999}
investors: data/register.csv
tools: {gate: 10%}
positions:
  - {id: CASH, asset_class: cash, issuer: North Bank, market_value: 40e6}
  - {id: DEPOSIT, asset_class: cash, issuer: South Bank, market_value: 45e6, maturity: 2026-07-30, notice_days: 2}
  - {id: REPO-1, asset_class: cash, segment: reverse_repo, issuer: East Dealer, market_value: 70e6, maturity: 2026-07-01}
  - {id: REPO-2, asset_class: cash, segment: reverse_repo, issuer: West Dealer, market_value: 50e6, maturity: 2026-07-06}
  - {id: BILL-NL, asset_class: sovereign, issuer: Netherlands, country: NL, rating: AAA, market_value: 80e6, maturity: 2026-09-28, settlement_days: 1, weekly_tradable: 100%}
  - {id: BILL-ES, asset_class: sovereign, issuer: Spain, country: ES, rating: A, market_value: 60e6, maturity: 2026-11-27, settlement_days: 2, weekly_tradable: 80%}
  - {id: CP-ALDER, asset_class: corporate, issuer: Alder Foods, non_financial: true, rating: A, market_value: 24e6, maturity: 2026-08-29, settlement_days: 2, weekly_tradable: 50%}
  - {id: CP-BIRCH, asset_class: corporate, issuer: Birch Power, non_financial: true, rating: A-, market_value: 22e6, maturity: 2026-07-30, settlement_days: 2, weekly_tradable: 50%}
  - {id: CD-CEDAR, asset_class: corporate, issuer: Cedar Bank, rating: AA-, market_value: 23e6, maturity: 2026-10-28, settlement_days: 2, weekly_tradable: 40%}
  - {id: CD-ELM, asset_class: corporate, issuer: Elm Bank, rating: A+, market_value: 21e6, maturity: 2026-09-28, settlement_days: 2, weekly_tradable: 40%}
  - {id: FRN-FIR, asset_class: corporate, issuer: Fir Bank, rating: AA, market_value: 20e6, maturity: 2027-04-26, reset_date: 2026-07-30, settlement_days: 2, weekly_tradable: 30%}
  - {id: ABCP, asset_class: securitized, issuer: Hazel Funding, rating: AA, market_value: 20e6, maturity: 2026-08-14, settlement_days: 2, weekly_tradable: 30%}
  - {id: FUND, asset_class: cash, segment: money_fund, issuer: Larch Liquidity, rating: AAA, market_value: 25e6, settlement_days: 1}
