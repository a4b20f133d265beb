
# First: how fast it can sell, when it has to pay, and how much may leave.
# market_data: [prices.csv]    # volumes: a snapshot, a price history, or a folder of histories
${estimates}assumptions: [estimated]     # bundled estimates, for whatever has no volumes. They are in USD
# fx_rates: {USD: RATE}        # the fund's currency per unit of another
# dealing: {frequency: daily, notice_days: 0, settlement_days: 2}   # notice + settlement + 1 is then the horizon
# redemption: 10%              # default: 20%
# scenarios: [baseline, march-2020]
# limits: [{metric: rcr, warn: 1.2, breach: 1.0}]   # default: coverage of 1, and no missed payment

# Then, as far as they apply:
# participation: 10%           # the share of a day's volume that the fund can take
# policy: waterfall            # or pro-rata, optimal-pro-rata, cash-first
# skip_least_liquid: 1%        # what the slicing policies may leave out
# overrides:                   # replace what the files say; every output lists them
#   - {where: {id: SMALL}, sellable: 0%, reason: trading halted}
# tools: {gate: 10%, swing: true, borrowing: 10%}
# margin: {collateral: [{where: {asset_class: sovereign}, haircut: 2%}]}   # what can be posted besides cash
# flows: units.csv             # for --redemption var99
# investors: register.csv      # for --redemption top_1
