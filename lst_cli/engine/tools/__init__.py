"""Liquidity management tools: cash buffers, gates, swing pricing, side pockets and redemptions in kind."""
