"""The holdings files that follow a published standard, and so need no search for their layout."""

from lst_cli.models.tables import HoldingsFile
from lst_cli.readers.formats.detect import format_of
from lst_cli.readers.source import Source
from lst_cli.readers.tables.table import ReadTable


def read_filing(source: Source, options: HoldingsFile, where: str) -> ReadTable | None:
    """The file's holdings; None if it follows no standard. `where` says where options go, for messages."""
    if format_of(source) == "xml":
        from lst_cli.readers.formats.nport import read_nport

        return read_nport(source)
    return None
