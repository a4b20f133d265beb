"""What the policies mean, for a reader who is no quant."""

from lst_cli.engine.policies import Policy

POLICY_WORDS: dict[Policy, str] = {
    "waterfall": "sells the most liquid assets first, as fast as the market allows",
    "pro-rata": "sells the same share of every position, just enough to pay",
    "optimal-pro-rata": "sells the largest equal share of every position that can be sold in time",
    "cash-first": "spends its cash, then sells the same share of every position, just enough to pay",
}
