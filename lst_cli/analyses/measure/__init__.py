"""Commands that measure a fund's liquidity."""

COMMANDS: tuple[str, ...] = ("rcr", "ttl", "schedule", "hqla", "reverse-stress", "cost", "redemptions", "buckets")
