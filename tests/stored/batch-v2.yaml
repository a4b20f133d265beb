funds: [fund-v2.yaml]
max_change: {net_assets: 150%}
limits: [{metric: rcr, breach: 0.9}]
history: history-v2.sqlite
out: results-v2
archive: archive-v2
