"""Assumptions and overrides: the rules that fill and replace a position's fields."""
