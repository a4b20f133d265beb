"""Commands that measure a fund's liquidity."""

COMMANDS: tuple[str, ...] = (
    "rcr",
    "ladder",
    "ttl",
    "schedule",
    "hqla",
    "reverse-stress",
    "cost",
    "redemptions",
    "odds",
    "buckets",
    "money-market",
)
