"""A run on a fund, one dealing day after another."""
