"""The history of flows that a command's options, or else its fund, name."""

from collections.abc import Mapping
from typing import Annotated, Any

from lst_cli.commands.shared.inputs import path_of
from lst_cli.commands.shared.options import DateLike, File
from lst_cli.commands.shared.signature import Option
from lst_cli.funds.fund import Fund
from lst_cli.funds.liabilities import FlowHistory, flows_of, read_flows

FlowsOption = Annotated[File | None, Option("A history of units or of net flows. Default: the fund's.", "FILE")]
SinceOption = Annotated[DateLike | None, Option("Leave out the flows before this date.", "DATE")]


def open_flows(fund: Fund, flows: File | None, since: Any, options: Mapping[str, Any]) -> FlowHistory | None:
    """The history up to the date of the holdings; None if none is named."""
    if flows:
        return read_flows(path_of(flows, options), None, since, fund.as_of or fund.run_date)
    return flows_of(fund, since) if fund.terms.flows else None
