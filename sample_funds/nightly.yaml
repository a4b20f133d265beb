# A batch over the generated sample funds.
funds: [equity.yaml, credit.yaml, multi-asset.yaml]
scenarios: [baseline, mild, march-2020, severe]
# max_age: {holdings: 1, market_data: 3}   # in business days; off here, as the samples' date is fixed
# max_change: {net_assets: 10%, positions: 20%}   # a larger move makes a fund suspect; it needs a history
limits:
  - {metric: rcr, scenario: baseline, policy: waterfall, warn: 1.2, breach: 1.0}
  - {metric: rcr, scenario: march-2020, policy: waterfall, breach: 1.0}
  - {metric: no_data_weight, breach: 10%}
