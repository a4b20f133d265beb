# The reference parameters of ESMA's guidelines on stress tests of money-market funds, section 5 (primary).
# A newer edition came in January 2026 (second-hand). Copy this file, put its figures in, and give it to --calibration.
edition: 2024 calibration
reference: ESMA50-43599798-12301
published: 2025-02-24
superseded: true

# Tables 1 to 3: liquidity discount, in percent of value
discount_tenors: [3M, 6M, 1Y, 1.5Y, 2Y]
discount_sovereign_by_country:    # table 1
  DE: [0.19, 0.23, 0.27, 0.37, 0.47]
  ES: [0.23, 0.4, 0.44, 0.53, 0.61]
  FR: [0.21, 0.27, 0.28, 0.38, 0.48]
  IT: [0.2, 0.3, 0.32, 0.42, 0.51]
  NL: [0.21, 0.34, 0.33, 0.41, 0.48]
discount_sovereign_by_rating:     # table 2; other is under BBB or unrated
  AAA: [0.2, 0.28, 0.3, 0.39, 0.48]
  AA: [0.21, 0.27, 0.28, 0.38, 0.48]
  A: [0.23, 0.4, 0.44, 0.53, 0.61]
  BBB: [0.23, 0.4, 0.44, 0.53, 0.61]
  other: [0.3, 0.53, 0.57, 0.68, 0.79]
discount_corporate:               # table 3; other is under BBB or unrated
  AAA: [0.62, 0.92, 1.16, 1.25, 1.34]
  AA: [0.62, 0.92, 1.16, 1.26, 1.36]
  A: [0.63, 0.93, 1.18, 1.26, 1.36]
  BBB: [0.64, 0.94, 1.21, 1.28, 1.36]
  other: [0.83, 1.22, 1.58, 1.67, 1.76]

# Table 4: the fraction of the price lost for each euro sold. ESMA's heading says percent, but its example uses
# a fraction: 8e-13 x 150 million = 0.012%.
price_impact:
  cash: 0.0
  sovereign: 1.0e-13
  non_financial: 4.3e-13
  financial: 8.0e-13
  securitized: 4.0e-13
  money_fund: 2.7e-13
  other: 4.7e-13                  # with repos

# Table 5: rise in government credit spreads, in bp. advanced is an advanced economy outside the EU and the US.
spread_sovereign_tenors: [3M, 6M, 1Y, 2Y]
spread_sovereign:
  AT: [35, 45, 55, 60]
  BE: [30, 40, 55, 60]
  BG: [50, 60, 75, 95]
  HR: [40, 50, 65, 70]
  CY: [40, 50, 65, 70]
  CZ: [55, 70, 95, 105]
  DK: [15, 35, 45, 50]
  FI: [30, 40, 50, 60]
  FR: [15, 30, 40, 45]
  DE: [10, 20, 30, 35]
  GR: [60, 80, 95, 110]
  HU: [55, 80, 95, 115]
  IE: [25, 35, 50, 55]
  IT: [55, 70, 85, 105]
  LV: [45, 60, 75, 85]
  LT: [45, 55, 70, 85]
  LU: [15, 25, 35, 50]
  MT: [45, 50, 50, 85]
  NL: [15, 25, 35, 40]
  PL: [45, 60, 70, 85]
  PT: [35, 45, 55, 65]
  RO: [40, 55, 65, 80]
  SK: [40, 45, 70, 75]
  SI: [30, 35, 50, 55]
  ES: [50, 60, 70, 75]
  SE: [15, 25, 35, 40]
  euro_area: [25, 35, 50, 60]
  eu: [30, 40, 50, 60]
  GB: [15, 30, 40, 45]
  CH: [25, 35, 40, 40]
  "NO": [15, 30, 35, 45]
  US: [15, 25, 30, 40]
  JP: [30, 30, 35, 40]
  advanced: [20, 30, 35, 40]
  emerging: [85, 110, 145, 200]

# Table 6: rise in other credit spreads, in bp, at any maturity. CCC is CCC or worse.
spread_columns: [non_financial, covered, financial, securitized]
spread_corporate:
  AAA: [110, 90, 120, 110]
  AA: [120, 110, 130, 140]
  A: [150, 140, 160, 200]
  BBB: [190, 180, 220, 240]
  BB: [270, 260, 300, 336]
  B: [340, 310, 350, 336]
  CCC: [380, 360, 410, 336]

loss_given_default: {senior: 45, subordinated: 75}    # table 7, in percent

# Tables 8 and 9: rise in swap rates, in bp
rate_tenors: [1M, 3M, 6M, 1Y, 2Y]
rates:                            # table 8
  EUR: [90, 90, 120, 130, 140]
  BGN: [120, 140, 160, 170, 180]
  CZK: [100, 110, 120, 150, 180]
  DKK: [90, 100, 120, 130, 140]
  HUF: [110, 120, 140, 160, 180]
  PLN: [110, 110, 140, 160, 180]
  RON: [120, 140, 160, 170, 180]
  SEK: [90, 90, 120, 130, 140]
  GBP: [100, 100, 120, 130, 140]
  NOK: [100, 100, 120, 130, 140]
  RUB: [210, 210, 220, 220, 260]
  CHF: [80, 90, 110, 130, 140]
  TRY: [230, 270, 310, 340, 380]
  CAD: [100, 110, 130, 140, 150]
  USD: [100, 110, 130, 140, 150]
  AUD: [100, 130, 130, 150, 160]
  NZD: [100, 130, 140, 150, 160]
  CLP: [170, 190, 220, 240, 280]
  COP: [230, 250, 250, 260, 270]
  MXN: [160, 180, 200, 220, 250]
  CNY: [100, 120, 140, 170, 190]
  HKD: [110, 130, 150, 170, 190]
  INR: [120, 140, 160, 180, 200]
  JPY: [10, 10, 10, 20, 30]
  KRW: [100, 120, 130, 170, 200]
  MYR: [40, 60, 80, 110, 120]
  SGD: [120, 130, 140, 150, 160]
  THB: [50, 70, 90, 120, 130]
  ZAR: [150, 160, 160, 190, 220]
rates_default:                    # table 9
  eu: [100, 110, 140, 150, 170]
  advanced: [90, 100, 120, 140, 150]
  emerging: [150, 170, 180, 200, 230]

# Tables 10 and 11: change in percent of each quote. AAABBB is the price of one AAA in BBB.
fx_eur_up:                        # table 10
  {EURCZK: 6, EURHUF: 16, EURPLN: 10, EURRON: 3, EURSEK: 11, EURRSD: 2, EURNOK: 9,
   EURGBP: 10, EURCHF: 6, EURRUB: 46, EURTRY: 20, USDCAD: -5, EURUSD: 6, AUDUSD: 8,
   NZDUSD: 7, USDARS: 9, USDBRL: -18, USDMXN: -8, USDCNY: -3, USDHKD: -1, USDINR: -2,
   USDJPY: -6, USDKRW: -9, USDMYR: -4, USDSGD: -4, USDTHB: -5, USDTWD: -3, USDZAR: -11}
fx_eur_down:                      # table 11
  {EURCZK: -6, EURHUF: -9, EURPLN: -5, EURRON: -2, EURSEK: -3, EURRSD: -2, EURNOK: -9,
   EURGBP: -5, EURCHF: -10, EURRUB: -44, EURTRY: -7, USDCAD: 10, EURUSD: -12, AUDUSD: -15,
   NZDUSD: -15, USDARS: 18, USDBRL: 14, USDMXN: 11, USDCNY: 7, USDHKD: 1, USDINR: 8,
   USDJPY: 16, USDKRW: 12, USDMYR: 6, USDSGD: 5, USDTHB: 10, USDTWD: 7, USDZAR: 20}

bucket_weights: [100, 85]                          # table 12, in percent
outflows_weekly: {professional: 40, retail: 30}    # table 13, in percent
outflows_macro: {professional: 20, retail: 10}     # table 14, in percent

# The rest is ours, not ESMA's.
tenor_days: {1M: 30, 3M: 91, 6M: 182, 1Y: 365, 1.5Y: 548, 2Y: 730}
# Who takes the advanced row of tables 5 and 9. Any other unlisted country or currency takes emerging.
advanced_countries: [AU, CA, HK, IL, IS, KR, NZ, SG, TW]
advanced_currencies: [ILS, ISK, TWD]
# Table 5 has no row for Estonia, or for EU bodies (country EU).
eu_countries: [EE, EU]
