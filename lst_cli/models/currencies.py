"""Currency codes and signs, and the minor units in which some exchanges quote."""

import re
from collections.abc import Mapping

MINOR_UNITS = {"GBX": ("GBP", 100), "ZAC": ("ZAR", 100), "ILA": ("ILS", 100), "KWF": ("KWD", 1000), "USX": ("USD", 100)}
MINOR_SPELLINGS = {"GBp": "GBX", "ZAr": "ZAC", "ZAc": "ZAC", "ILs": "ILA", "KWd": "KWF", "USd": "USX"}
# Roughly how many of each a dollar buys. It only ever tells which way round a file's own rate is, and values nothing.
PER_DOLLAR = {
    "AED": 3.7, "ARS": 1000, "AUD": 1.5, "BGN": 1.8, "BRL": 5.5, "CAD": 1.35, "CHF": 0.9, "CLP": 900, "CNH": 7,
    "CNY": 7, "COP": 4000, "CZK": 23, "DKK": 6.8, "EGP": 40, "EUR": 0.9, "GBP": 0.77, "GBX": 77, "HKD": 7.8,
    "HUF": 350, "IDR": 16000, "ILS": 3.6, "INR": 85, "ISK": 135, "JPY": 140, "KRW": 1350, "KWD": 0.31, "MXN": 19,
    "MYR": 4.4, "NGN": 1200, "NOK": 10, "NZD": 1.65, "PHP": 57, "PKR": 280, "PLN": 4, "QAR": 3.6, "RON": 4.6,
    "RUB": 85, "SAR": 3.75, "SEK": 10, "SGD": 1.33, "THB": 34, "TRY": 35, "TWD": 31, "USD": 1, "VND": 25000,
    "ZAR": 18,
}  # fmt: skip
CODES = frozenset(PER_DOLLAR)
# A bare $ or ¥ belongs to several currencies, so it names none.
SIGNS = {
    "US$": "USD", "A$": "AUD", "C$": "CAD", "HK$": "HKD", "S$": "SGD", "NZ$": "NZD", "R$": "BRL", "€": "EUR",
    "£": "GBP", "₹": "INR", "Rs": "INR", "Euro": "EUR", "Euros": "EUR", "US Dollar": "USD", "$": "", "¥": "",
    "pence": "GBX", "p": "GBX", "RMB": "CNY",
}  # fmt: skip


def is_code(currency: str) -> bool:
    """Whether a text has the form of a currency's code."""
    return re.fullmatch("[A-Za-z]{3}", currency) is not None


def major(currency: str) -> str:
    """The currency of which this may be a minor unit."""
    return MINOR_UNITS[currency][0] if currency in MINOR_UNITS else currency


def exchange_rate(currency: str, fund_currency: str, rates: Mapping[str, float]) -> float | None:
    """The fund's currency per unit of `currency`, or None if the rates don't give it. Blank is the fund's own."""
    if currency in ("", fund_currency):
        return 1.0
    if currency in rates:
        return rates[currency]
    if currency in MINOR_UNITS:
        whole, parts = MINOR_UNITS[currency]
        rate = exchange_rate(whole, fund_currency, rates)
        return None if rate is None else rate / parts
    if major(fund_currency) == currency:
        return float(MINOR_UNITS[fund_currency][1])
    return None


def missing_rate_hint(currency: str, fund_currency: str) -> str:
    """How to supply an exchange rate."""
    code = major(currency)
    if not is_code(code):
        return "Write the currency as its code, such as USD."
    return f"Give it as --fx {code}=RATE, or under `fx_rates` in the fund file, in {fund_currency} per {code}."
