"""The holdings files that follow a published standard, and so need no search for their layout."""

import re
from datetime import date

from lst_cli.models.tables import HoldingsFile
from lst_cli.readers.formats.detect import format_of
from lst_cli.readers.source import Source
from lst_cli.readers.tables.table import ReadTable

_MONEY_FORM = r"<(?:\w+:)?submissionType\b[^<>]*>\s*(N-MFP[^<\s]*)"
_JSON_LIST = r"[\s\ufeff]*\[\s*[\[\]{]"
# The number of a TPT's CIC or category, and then its name or the next number. A date such as 12 May 2025 is neither.
_CLASS_FIELD = r"""(?:12|131)(?:_|[ .:)-]+[^\W\d_](?![^\W\d_]*[ ./-]+(?:19|20)\d\d)|["']?[;,\t|]["' ]*0*1[34]\b)"""


def read_filing(source: Source, options: HoldingsFile, where: str, as_of: date | None) -> ReadTable | None:
    """The file's holdings; None if it follows no standard.

    `where` says where options go, for messages. `as_of` is the fund file's date, if it gives one.
    """
    is_xml = format_of(source) == "xml"
    if not is_xml and (table := _read_if_tpt(source, options, where, as_of)):
        return table
    if options.fund_size is not None:
        raise source.error(
            "is not read as a TPT, and only a TPT is scaled from a share class to the size of its fund",
            hint="Leave out --fund-size and `fund_size`. To state net assets, give --net-assets.",
        )
    if not is_xml:
        return None
    money_form = re.search(_MONEY_FORM, source.opening)
    if money_form:
        from lst_cli.readers.formats.nmfp import read_nmfp

        return read_nmfp(source, money_form[1])
    from lst_cli.readers.formats.nport.reader import read_nport

    return read_nport(source)


def _read_if_tpt(source: Source, options: HoldingsFile, where: str, as_of: date | None) -> ReadTable | None:
    """A table whose columns the user names is read as they say, whatever its headers."""
    head = source.opening if format_of(source) == "text" else None
    list_start = r"\s*\[" if source.path.suffix.lower() == ".json" else _JSON_LIST
    is_json = head is not None and re.match(list_start, head)
    if not is_json and (options.columns or (head is not None and not _may_be_tpt(head))):
        return None
    from lst_cli.readers.formats.tpt.deliveries import find_in_grids, read_json_rows

    deliveries = [read_json_rows(source)] if is_json else find_in_grids(source, options.sheet)
    if not deliveries:
        return None
    from lst_cli.readers.formats.tpt.reader import read_tpt

    return read_tpt(source.name, deliveries, options, where, as_of)


def _may_be_tpt(head: str) -> bool:
    """Whether some cell starts like that header. This spares an ordinary table the search."""
    before = (head[max(match.start() - 8, 0) : match.start()] for match in re.finditer(_CLASS_FIELD, head))
    return any(text.rstrip("0 \"'")[-1:] in ";,\t|\r\n" for text in before)
