# New expectations for acceptance cases that a newer rule makes wrong, each worked out apart from the code.
- set: decisions
  name: nor is it a pass if the shock missed the fund
  why: a pass on an unknown basis is unproven
  exit: 4
  expect: {summary.status: unproven}
- set: cash
  name: a payment after the horizon is looked at
  why: cash is not spent twice, so 8 days of 10 stand against leavers of 10 and a payment of 100
  expect: {summary.rcr: 0.72727, summary.shortfall: 0.0300, summary.binding_day: 8, summary.missed_payments: 0.0200}
