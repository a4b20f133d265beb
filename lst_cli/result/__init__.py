"""What every analysis returns and every output format renders."""

from lst_cli.result.answer import MailedResult, Result, joined
from lst_cli.result.exhibits import Banner, Chart, LimitLine, Mark, Point, View
from lst_cli.result.tables import Column, Figure, Table, Unit, plain

__all__ = [
    "Banner",
    "Chart",
    "Column",
    "Figure",
    "LimitLine",
    "MailedResult",
    "Mark",
    "Point",
    "Result",
    "Table",
    "Unit",
    "View",
    "joined",
    "plain",
]
