"""The odds of a run (ours): `paths` of flows, the `means` to pay them, and the `run` of one against the other."""

MONTH, QUARTER = 20, 60  # trading days
