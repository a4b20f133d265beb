# New expectations for acceptance cases that a newer rule makes wrong, each worked out apart from the code.
- set: decisions
  name: nor is it a pass if the shock missed the fund
  why: a pass on an unknown basis is unproven
  exit: 4
  expect: {summary.status: unproven}
