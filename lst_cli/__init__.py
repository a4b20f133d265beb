"""Liquidity stress testing of investment funds. There is one function a command, with its flags as keywords.

    fund = lst_cli.load_fund("fund.yaml")
    lst_cli.rcr(fund, redemption=0.2, horizon=5).summary["rcr"]

Only what `__all__` lists is public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lst_cli.errors import InputError, Notice
from lst_cli.version import __version__

if TYPE_CHECKING:
    from lst_cli.analyses.batch import batch
    from lst_cli.analyses.buckets import buckets
    from lst_cli.analyses.cash_buffer import cash_buffer
    from lst_cli.analyses.cost import cost
    from lst_cli.analyses.gate import gate
    from lst_cli.analyses.history import history
    from lst_cli.analyses.hqla import hqla
    from lst_cli.analyses.in_kind import in_kind
    from lst_cli.analyses.init import init
    from lst_cli.analyses.monitor import monitor
    from lst_cli.analyses.opening import load_fund, load_scenario
    from lst_cli.analyses.optimize import optimize
    from lst_cli.analyses.rcr import rcr
    from lst_cli.analyses.redemptions import redemptions
    from lst_cli.analyses.report import report
    from lst_cli.analyses.reverse_stress import reverse_stress
    from lst_cli.analyses.scenarios import scenarios
    from lst_cli.analyses.schedule import schedule
    from lst_cli.analyses.schema import schema
    from lst_cli.analyses.side_pocket import side_pocket
    from lst_cli.analyses.simulate import simulate
    from lst_cli.analyses.swing import swing
    from lst_cli.analyses.ttl import ttl
    from lst_cli.analyses.validate import validate
    from lst_cli.funds.fund import Fund
    from lst_cli.funds.scenario import Scenario
    from lst_cli.result import Result, Table

__all__ = [
    "Fund",
    "InputError",
    "Notice",
    "Result",
    "Scenario",
    "Table",
    "__version__",
    "batch",
    "buckets",
    "cash_buffer",
    "cost",
    "gate",
    "history",
    "hqla",
    "in_kind",
    "init",
    "load_fund",
    "load_scenario",
    "monitor",
    "optimize",
    "rcr",
    "redemptions",
    "report",
    "reverse_stress",
    "scenarios",
    "schedule",
    "schema",
    "side_pocket",
    "simulate",
    "swing",
    "ttl",
    "validate",
]

_HOMES = {
    "load_fund": "analyses.opening",
    "load_scenario": "analyses.opening",
    "Fund": "funds.fund",
    "Scenario": "funds.scenario",
    "Result": "result",
    "Table": "result",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import each name when it is first used: start-up is most of a run."""
        if name not in __all__:
            raise AttributeError(f"module 'lst_cli' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"lst_cli.{_HOMES.get(name, f'analyses.{name}')}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
