funds: [fund-v3.yaml]
assumptions: [{daily_traded_value: 50}]
history: history-v3.sqlite
