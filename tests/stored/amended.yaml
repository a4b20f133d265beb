# New expectations for acceptance cases that a newer rule makes wrong, each worked out apart from the code.
- set: decisions
  name: nor is it a pass if the shock missed the fund
  why: a pass on an unknown basis is unproven
  exit: 4
  expect: {summary.status: unproven}
- set: cash
  name: a dated payable is no loan
  why: the payable falls due on day 2, so cash of 100 stands against it and leavers of 50
  expect: {summary.rcr: 0.66667}
- set: cash
  name: a payment after the horizon is looked at
  why: cash is not spent twice, so 8 days of 10 stand against leavers of 10 and a payment of 100
  expect: {summary.rcr: 0.72727, summary.shortfall: 0.0300, summary.binding_day: 8, summary.missed_payments: 0.0200}
- {set: batch, name: a folder of funds, why: Slow covers 50 of 200 and coverage has to reach 1 without a limit, exit: 3}
- {set: batch, name: two funds sell into one market, why: Big covers 500 of 600 and coverage has to reach 1 without a limit, exit: 3}
- {set: nights, name: a limit that is removed is mailed, why: F covers 50 of 200 and coverage has to reach 1 without a limit, exit: 3}
- {set: nights, name: a jump is mailed without being asked for, why: the first night is a breach without a limit and a jump ends no breach, exit: 3}
- {set: nights, name: the bottleneck of a waterfall is what stays unsold, why: it covers 50 of 200 and coverage has to reach 1 without a limit, exit: 3}
- set: options
  name: N-PORT, 132 options without a delta
  why: its money fund of USD 6.3 m is cash and no longer falls by 20%, which takes 0.35% off the loss of 3.9%
  expect: {summary.nav_change: {between: [-0.0585, -0.0325]}}
- set: core
  name: a real fund as downloaded, on real volumes
  why: no day counts as more than ten times the median volume, which cuts a few days of index changes
  expect:
    coverage[policy=waterfall].rcr: [0.4027, 0.7769, 1.1226, 1.4623, 1.7838]
    coverage[policy=pro-rata].rcr: [0.3568, 0.6328, 0.8315, 0.9314, 0.9740]
