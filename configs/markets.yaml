# What lst takes as given about markets, where a fund's files are silent. EVERY ROW IS AN ASSUMPTION.

# The days from a sale to its cash, for shares, bonds and held funds. The first row that fits counts. `currency` is the one
# in which a position trades, and `since` the first trade date. `settlement_days`, or a rule of your own, replaces it.
settlement:
  - {days: 15, asset_class: [corporate], segment: [loan]}
  - {days: 2, segment: [tba, agency_mbs]}
  - {days: 3, asset_class: [securitized]}
  - {days: 1, segment: [treasury, agency, money_market]}
  - {days: 1, asset_class: [sovereign], currency: [GBP, INR]}
  - {days: 1, currency: [USD], since: 2024-05-28}
  - {days: 1, currency: [CAD, MXN], since: 2024-05-27}
  - {days: 1, currency: [INR], since: 2023-01-27}
  - {days: 1, currency: [EUR, GBP, CHF], since: 2027-10-11}
  - {days: 2}

# Whose holidays a fund keeps, by its currency, as the `holidays` package names them. Any other currency keeps its
# country's. A fund's `calendar` replaces it.
calendars:
  USD: [XNYS, XFED]
  EUR: [XECB]
  AED: [XDFM]
  ARS: [XBUE]
  AUD: [XASX]
  BRL: [BVMF]
  CAD: [XTSE]
  CHF: [XSWX]
  CNH: [XHKG]
  CNY: [XSHG]
  COP: [XBOG]
  CZK: [XPRA]
  DKK: [XCSE]
  GBP: [XLON]
  HKD: [XHKG]
  HUF: [XBUD]
  IDR: [XIDX]
  INR: [XNSE]
  ISK: [XICE]
  JPY: [XJPX]
  KRW: [XKRX]
  MXN: [XMEX]
  MYR: [XKLS]
  NOK: [XOSL]
  NZD: [XNZE]
  OMR: [XMUS]
  PHP: [XPHS]
  PKR: [XKAR]
  PLN: [XWAR]
  QAR: [DSMD]
  SAR: [XSAU]
  SEK: [XSTO]
  SGD: [XSES]
  THB: [XBKK]
  TRY: [XIST]
  TWD: [XTAI]
  VND: [XSTC]
  ZAR: [XJSE]
