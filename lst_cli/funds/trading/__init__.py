"""A list of trades, and the fund that it would leave."""
