funds: [fund-v1.yaml]
scenarios: [baseline, scenario-v1.yaml]
max_age: {holdings: 2}
limits: [{metric: rcr, scenario: scenario-v1.yaml, warn: 1.2, breach: 1.0}]
history: history-v1.sqlite
