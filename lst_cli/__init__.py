"""Liquidity stress testing of investment funds. There is one function a command, with its flags as keywords.

    fund = lst_cli.load_fund("fund.yaml")
    lst_cli.rcr(fund, redemption=0.2, horizon=5).summary["rcr"]

Only what `__all__` lists is public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Notice
from lst_cli.version import __version__

if TYPE_CHECKING:
    from lst_cli.commands.decide.capacity import capacity
    from lst_cli.commands.decide.check import check
    from lst_cli.commands.decide.cure import cure
    from lst_cli.commands.decide.what_if import what_if
    from lst_cli.commands.files.calibrate import calibrate
    from lst_cli.commands.files.init import init
    from lst_cli.commands.files.scenarios import scenarios
    from lst_cli.commands.files.schema import schema
    from lst_cli.commands.files.validate import validate
    from lst_cli.commands.manage.cash_buffer import cash_buffer
    from lst_cli.commands.manage.gate import gate
    from lst_cli.commands.manage.in_kind import in_kind
    from lst_cli.commands.manage.optimize import optimize
    from lst_cli.commands.manage.side_pocket import side_pocket
    from lst_cli.commands.manage.simulate import simulate
    from lst_cli.commands.manage.swing import swing
    from lst_cli.commands.manage.tools import tools
    from lst_cli.commands.measure.buckets import buckets
    from lst_cli.commands.measure.cost import cost
    from lst_cli.commands.measure.hqla import hqla
    from lst_cli.commands.measure.ladder import ladder
    from lst_cli.commands.measure.money_market import money_market
    from lst_cli.commands.measure.odds import odds
    from lst_cli.commands.measure.rcr import rcr
    from lst_cli.commands.measure.redemptions import redemptions
    from lst_cli.commands.measure.reverse_stress import reverse_stress
    from lst_cli.commands.measure.schedule import schedule
    from lst_cli.commands.measure.ttl import ttl
    from lst_cli.commands.monitor.batch import batch
    from lst_cli.commands.monitor.explain import explain
    from lst_cli.commands.monitor.history import history
    from lst_cli.commands.monitor.monitor import monitor
    from lst_cli.commands.monitor.replay import replay
    from lst_cli.commands.monitor.report import report
    from lst_cli.commands.shared.inputs import load_fund, load_scenario
    from lst_cli.funds.fund import Fund
    from lst_cli.funds.stress.scenario import Scenario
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
    "calibrate",
    "capacity",
    "cash_buffer",
    "check",
    "cost",
    "cure",
    "explain",
    "gate",
    "history",
    "hqla",
    "in_kind",
    "init",
    "ladder",
    "load_fund",
    "load_scenario",
    "money_market",
    "monitor",
    "odds",
    "optimize",
    "rcr",
    "redemptions",
    "replay",
    "report",
    "reverse_stress",
    "scenarios",
    "schedule",
    "schema",
    "side_pocket",
    "simulate",
    "swing",
    "tools",
    "ttl",
    "validate",
    "what_if",
]

_HOMES = {
    "load_fund": "commands.shared.inputs",
    "load_scenario": "commands.shared.inputs",
    "Fund": "funds.fund",
    "Scenario": "funds.stress.scenario",
    "Result": "result",
    "Table": "result",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import each name when it is first used: start-up is most of a run."""
        from lst_cli.commands import COMMANDS, function_for

        if name in _HOMES:
            globals()[name] = getattr(import_module(f"lst_cli.{_HOMES[name]}"), name)
        elif name.replace("_", "-") in COMMANDS:
            globals()[name] = function_for(name.replace("_", "-"))
        else:
            raise AttributeError(f"module 'lst_cli' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
