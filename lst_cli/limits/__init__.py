"""Limits, and what a status rests on. Every command that judges a fund does it here."""
