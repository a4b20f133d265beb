"""`lst what-if`: may these trades go ahead?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, Unpack

from lst_cli.commands.decide.inputs import VerdictOptions, open_rulebook
from lst_cli.commands.decide.trade_sentences import describe_trades, trade_caveats
from lst_cli.commands.shared.inputs import path_of
from lst_cli.commands.shared.options import File, FundArgument
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import TOLERANCE, at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount, quoted
from lst_cli.core.provenance import Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.trading.booking import open_ledger
from lst_cli.funds.trading.ledger import Ledger
from lst_cli.funds.trading.orders import Proposal, listed_proposal, named_orders
from lst_cli.limits.pre_trade import PreTradeCheck, check_trades
from lst_cli.models.scalars import POSITIVE, Positive, Scalar
from lst_cli.readers.input_files import read_input
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.views.verdict import (
    for_reading,
    level_column,
    naming_columns,
    value_column,
    verdict_figures,
    verdict_parameters,
    verdict_provenance,
    verdict_subject,
)


class _AmountsKind(Scalar):
    """`ID=AMOUNT`, or from Python a mapping of ids to amounts."""

    def parse(self, value: Any) -> list[tuple[str, float]]:
        if not isinstance(value, Mapping):
            name, _, amount = str(value).rpartition("=")
            if not name.strip():
                raise ValueError(f"{quoted(value)} is not a trade. Write an id and money, like AAPL=250000")
            value = {name.strip(): amount}
        return [(str(name), POSITIVE.parse(amount)) for name, amount in value.items()]


Amounts = Mapping[str, float] | str | Sequence[str] | None
_EACH = Annotated[Any, _AmountsKind()]


@command
def what_if(
    fund: FundArgument = None,
    *,
    buy: Annotated[Amounts, Option("Buy more of a position, in money.", "ID=AMOUNT", each=_EACH)] = None,
    sell: Annotated[Amounts, Option("Sell some of a position, in money.", "ID=AMOUNT", each=_EACH)] = None,
    trades: Annotated[
        File | None,
        Option("A table of ids and values, negative for sales, with any position fields for a new security.", "FILE"),
    ] = None,
    pay: Annotated[
        Positive | None, Option("Then pay this much to leavers, and judge the fund that is left.", "AMOUNT")
    ] = None,
    **options: Unpack[VerdictOptions],
) -> Result:
    """May these trades go ahead? The limits before and after.

    Trades are paid from and into cash, without cost. The limits and scenarios are those of `lst check`. Exit 3 if a
    breach is new or worse, else 4 if the fund is then unproven. `largest` is the share of the trades up to which
    no breach is new or worse.

    Example: lst what-if fund.yaml --buy A7=2e6 --sell A1=2e6
    """
    if not (buy or sell or trades or pay):
        raise InputError(
            "no trade was given", hint="Give --buy ID=AMOUNT, --sell ID=AMOUNT, --trades FILE or --pay AMOUNT."
        )
    loaded, rulebook = open_rulebook(fund, options)
    if pay and at_least(pay, loaded.net_assets):
        message = f"{amount(pay)} would leave nothing of net assets of {loaded.currency} {amount(loaded.net_assets)}"
        raise InputError(message, field="--pay", hint="Give it in the fund's currency.")
    bought, sold = _pairs(buy), _pairs(sell)
    proposal = _read_proposal(loaded, trades, options) if trades else Proposal()
    named = named_orders(loaded, [*bought, *((name, -size) for name, size in sold)])
    ledger = open_ledger(loaded, replace(proposal, orders=(*proposal.orders, *named)))
    ledger = replace(ledger, paid_out=pay or 0.0)
    _refuse_unfunded(ledger, loaded)
    pre_trade = check_trades(ledger, rulebook)
    checks, listed = _checks_table(pre_trade), _trades_table(ledger)
    given = {"buy": [f"{name}={size}" for name, size in bought], "sell": [f"{name}={size}" for name, size in sold]}
    return Result(
        "what-if",
        "Before and after the trades",
        describe_trades(ledger, pre_trade),
        figures=[
            Figure("status_before", pre_trade.before.status, Unit.TEXT),
            *verdict_figures(pre_trade.after),
            Figure("largest", pre_trade.largest, Unit.SHARE),
            Figure("cash_before", ledger.balances.usable, Unit.MONEY, "Free cash before"),
            Figure("cash_after", ledger.balances.usable - ledger.spent, Unit.MONEY, "Free cash after"),
            Figure("cash_raised", -ledger.net_purchase, Unit.MONEY),
        ],
        table_list=[checks, listed],
        parameters=verdict_parameters(pre_trade.before, options.get("limits"))
        | {key: value for key, value in (given | {"trades": trades, "pay": pay}).items() if value},
        provenance=trade_caveats(ledger, pre_trade) + _after_the_trades(verdict_provenance(pre_trade.after)),
        exhibits=lambda: [
            View(for_reading(checks, [change.after for change in pre_trade.changes], pre_trade.after), 40),
            *_coverage_chart(pre_trade),
            *([View(listed, 8)] if listed else []),
        ],
        subject=verdict_subject(pre_trade.before),
        currency=loaded.currency,
        exit_code=pre_trade.exit_code,
    )


def _refuse_unfunded(ledger: Ledger, fund: Fund) -> None:
    """Leavers who are paid with money that nobody lends would leave a fund that only looks sound."""
    line = fund.tools.borrowing * fund.net_assets
    lacking = min(ledger.overdraft(), ledger.paid_out) - line
    if lacking > TOLERANCE * fund.net_assets:
        means = "free cash and its credit line" if line else "free cash"
        raise InputError(
            f"is {fund.currency} {amount(lacking)} more than the fund's {means}, after any trades",
            field="--pay",
            hint="Raise it with --sell or --trades. `lst optimize --amount` lists the cheapest sale.",
        )


def _after_the_trades(provenance: Provenance) -> Provenance:
    """A warning that becomes part of the answer says which state of the fund it is about."""
    warnings = [
        warning.within("After the trades") if warning.opens or warning.closes else warning
        for warning in provenance.warnings
    ]
    return replace(provenance, warnings=tuple(warnings))


def _pairs(parsed: Any) -> list[tuple[str, float]]:
    return [pair for pairs in parsed or () for pair in pairs]


def _read_proposal(fund: Fund, path: object, options: Mapping[str, Any]) -> Proposal:
    from lst_cli.readers.trades import read_trades

    return listed_proposal(fund, read_trades(read_input(path_of(path, options)), fund.currency))


def _checks_table(pre_trade: PreTradeCheck) -> Table:
    after = [change.after for change in pre_trade.changes]
    return Table(
        "checks",
        "Each limit",
        lambda: [
            *naming_columns(after),
            value_column("before", [change.before for change in pre_trade.changes]),
            value_column("after", after),
            level_column(after),
            Column("status", Unit.TEXT, [check.status for check in after]),
            Column("change", Unit.TEXT, [change.effect for change in pre_trade.changes]),
        ],
    )


def _trades_table(ledger: Ledger) -> Table:
    def rows() -> list[tuple[str, float, float, float, float]]:
        columns = (ledger.widened.entries.id, ledger.traded, ledger.held, ledger.widened.daily_capacity)
        trades = list(zip(*(column[ledger.is_traded].tolist() for column in columns)))
        trades += [(stake.id, stake.traded, stake.held, math.nan) for stake in ledger.stakes]
        trades.sort(key=lambda row: -abs(row[1]))
        return [(name, traded, held, held + traded, daily) for name, traded, held, daily in trades]

    units = {"id": Unit.TEXT} | dict.fromkeys(("value", "held_before", "held_after", "daily_capacity"), Unit.MONEY)
    return Table.of("trades", "The trades, largest first", units, rows)


def _coverage_chart(pre_trade: PreTradeCheck) -> list[Chart]:
    rows = [
        (
            was.scenario.name,
            was.gauge.coverage.rcr if was.gauge else math.nan,
            becomes.gauge.coverage.rcr if becomes.gauge else math.nan,
        )
        for was, becomes in zip(pre_trade.before.trials, pre_trade.after.trials)
    ]
    units = {"scenario": Unit.TEXT, "before": Unit.RATIO, "after": Unit.RATIO}
    return [Chart(Table.of("checks", "Coverage before and after the trades", units, rows), "bar", "RCR", 1.0)]
