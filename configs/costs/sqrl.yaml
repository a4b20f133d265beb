# The cost of a day's sale, as a share of its value: c(x) = fee + spread · s + impact · σ · x^exponent up to the
# threshold, going on with exponent_above from there. s is the half spread, σ the daily volatility, and x the sale
# over the day's volume. The first rule that matches a position counts.
name: square-root-linear
source: Roncalli (2021), section 2.2.2.
rules:
  - {spread: 1, impact: 0.4, exponent: 0.5, threshold: 5%, exponent_above: 1}
