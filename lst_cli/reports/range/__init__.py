"""What people read of a range of funds: the night's page, and the pack for a period.

`standing` holds what is known of each fund, which `night` and `pack` fill in and set out. The other modules are the
parts that the two have in common, but for `record`, which only the pack has.
"""
