"""From files to checked models and typed columns. Nothing here knows about liquidity."""
