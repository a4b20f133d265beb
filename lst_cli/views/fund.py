"""How a result names its fund."""

from typing import Any

from lst_cli.core.formatting import count, money
from lst_cli.funds.fund import Fund


def subject(fund: Fund) -> str:
    """The fund in a line."""
    dated = f", as of {fund.as_of}" if fund.as_of else ""
    return f"{fund.name}: {money(fund.net_assets, fund.currency)} in {count(fund.positions.size, 'position')}{dated}."


def data_parameters(fund: Fund) -> dict[str, Any]:
    """The fund, and the options that it was loaded with."""
    given = {key: value for key, value in fund.options.items() if key not in ("as_of", "fx")}
    rates = {"fx_rates": dict(fund.money.rates)} if fund.money.rates else {}
    return {"fund": fund.name, "currency": fund.currency, "as_of": fund.as_of, **given, **rates}
