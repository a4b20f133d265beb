"""What every analysis returns and every output format renders."""

from lst_cli.result.answer import Result, joined
from lst_cli.result.exhibits import Banner, Chart, LimitLine, Mark, Point, View
from lst_cli.result.tables import Column, Figure, Table, Unit, plain

__all__ = [
    "Banner",
    "Chart",
    "Column",
    "Figure",
    "LimitLine",
    "Mark",
    "Point",
    "Result",
    "Table",
    "Unit",
    "View",
    "joined",
    "plain",
]
