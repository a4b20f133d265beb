"""Fits the formulas of assumption rules to a desk's own figures."""
