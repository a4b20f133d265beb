
# market_data: [prices.csv]    # volumes: a snapshot, a price history, or a folder of histories
# fx_rates: {GBP: 1.25}        # the fund's currency per unit of another
# participation: 10%           # the share of a day's volume that the fund can take
# policy: waterfall            # or pro-rata, optimal-pro-rata, cash-first
# skip_least_liquid: 1%        # what the slicing policies may leave out
# assumptions:                 # fill blanks only; the first rule that has the field wins
#   - {where: {asset_class: equity}, settlement_days: 2}
#   - estimated                # bundled estimates, for a first answer without volumes
# overrides:                   # replace what the files say; every output lists them
#   - {where: {id: SMALL}, sellable: 0%, reason: trading halted}
# dealing: {frequency: daily, notice_days: 0, settlement_days: 2}   # notice + settlement + 1 is then the horizon
# tools: {gate: 10%, swing: true, borrowing: 10%}
# margin: {collateral: [{where: {asset_class: sovereign}, haircut: 2%}]}   # what can be posted besides cash
# flows: units.csv             # for --redemption var99
# investors: register.csv      # for --redemption top_1
# limits: [{metric: rcr, warn: 1.2, breach: 1.0}]   # for `lst check` and the batch
