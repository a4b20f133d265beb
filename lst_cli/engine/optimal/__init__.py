"""The cheapest sale within limits."""
