# Benchmark costs by asset class; sqrl.yaml has the formula. For bonds, x is the day's sale over the amount
# outstanding, and for corporate bonds DTS (duration times spread, as a fraction) stands in for σ.
name: benchmarks
source: Roncalli and others, Liquidity Stress Testing in Asset Management, Part 2; second-hand, units unverified.
rules:
  - {where: {asset_class: equity, segment: small_cap}, spread: 1.4, impact: 0.5, exponent: 0.5}
  - {where: {asset_class: equity}, spread: 1.25, impact: 0.4, exponent: 0.5}
  - {where: {asset_class: sovereign}, spread: 1.25, impact: 3, exponent: 0.25, against: outstanding}
  - {where: {asset_class: corporate}, spread: 1.5, impact: 0.125, exponent: 0.25, against: outstanding, risk: dts}
  - {spread: 1.25, impact: 0.4, exponent: 0.5, source: "for other classes, an assumption: as for large caps."}
