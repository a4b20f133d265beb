"""What the policies and the measures mean, for a reader who is no quant."""

from lst_cli.engine.policies import Policy

POLICY_WORDS: dict[Policy, str] = {
    "waterfall": "sells the most liquid assets first, as fast as the market allows",
    "pro-rata": "sells the same share of every position, just enough to pay",
    "optimal-pro-rata": "sells the largest equal share of every position that can be sold in time",
    "cash-first": "spends its cash, then sells the same share of every position, just enough to pay",
}
METRIC_MEANINGS = {
    "breaking_redemption": "the largest redemption that can be paid in time",
    "shortfall": "what is owed and can't be raised in time, as a share of net assets",
    "time_to_liquidity": "the trading days that it takes to raise all that is owed",
    "illiquid_share": "what is still unsold once a day's sales raise next to nothing",
    "sec_highly_liquid": "what turns into cash within three business days",
    "sec_illiquid": "what can't be sold within seven calendar days",
    "no_data_weight": "the part of net assets that counts as unsellable, since nothing says how fast it sells",
    "assumed_weight": "the part of net assets whose speed of sale is estimated, not measured",
    "cost": "a share of the value sold, in basis points (bp): hundredths of a percent",
    "missed_payments": "the margin or other dated payments that can't be met on their day, as a share of net assets",
}
