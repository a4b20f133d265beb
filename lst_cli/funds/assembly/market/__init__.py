"""Market data for a fund: which row is which position's, and what it fills in."""
