"""Currency codes and signs, and the minor units in which some exchanges quote."""

from collections.abc import Mapping

MINOR_UNITS = {"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS"}
CODES = frozenset((
    "AED", "ARS", "AUD", "BGN", "BRL", "CAD", "CHF", "CLP", "CNH", "CNY", "COP", "CZK", "DKK", "EGP", "EUR", "GBP",
    "GBX", "HKD", "HUF", "IDR", "ILS", "INR", "ISK", "JPY", "KRW", "KWD", "MXN", "MYR", "NGN", "NOK", "NZD", "PHP",
    "PKR", "PLN", "QAR", "RON", "RUB", "SAR", "SEK", "SGD", "THB", "TRY", "TWD", "USD", "VND", "ZAR",
))  # fmt: skip
# A bare $ or ¥ belongs to several currencies, so it names none.
SIGNS = {
    "US$": "USD", "A$": "AUD", "C$": "CAD", "HK$": "HKD", "S$": "SGD", "NZ$": "NZD", "R$": "BRL", "€": "EUR",
    "£": "GBP", "₹": "INR", "Rs": "INR", "Euro": "EUR", "Euros": "EUR", "US Dollar": "USD", "$": "", "¥": "",
    "pence": "GBX", "p": "GBX",
}  # fmt: skip


def major(currency: str) -> str:
    """The currency of which this may be a hundredth."""
    return MINOR_UNITS.get(currency, currency)


def exchange_rate(currency: str, fund_currency: str, rates: Mapping[str, float]) -> float | None:
    """The fund's currency per unit of `currency`, or None if the rates don't give it. Blank is the fund's own."""
    if currency in ("", fund_currency):
        return 1.0
    if currency in rates:
        return rates[currency]
    if currency in MINOR_UNITS:
        rate = exchange_rate(MINOR_UNITS[currency], fund_currency, rates)
        return None if rate is None else rate / 100
    if major(fund_currency) == currency:
        return 100.0
    return None


def missing_rate_hint(currency: str, fund_currency: str) -> str:
    """How to supply an exchange rate."""
    code = major(currency)
    return f"Give it as --fx {code}=RATE, or under `fx_rates` in the fund file, in {fund_currency} per {code}."
