"""Text with commas, semicolons, tabs or bars, read in blocks."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np

from lst_cli.readers.formats.grid import Block, Sheet, to_blocks
from lst_cli.readers.source import Source

_DELIMITERS = "\t;,|"
_CHUNK = 1 << 16  # small enough for its cells to stay in the processor's cache
_LONGEST_LINE = 1 << 22
_END = "\x00"


def delimited_sheets(source: Source) -> list[Sheet]:
    """The file split at each delimiter that it holds, the likeliest first."""
    sample = source.opening[:8192]
    if stated := re.match(r'"?sep=(.)', sample):
        delimiters = [stated[1]]
    else:
        delimiters = [delimiter for delimiter in _DELIMITERS if delimiter in sample] or [","]
        if len(delimiters) > 1:
            unquoted = re.sub(r'"[^"]*"', "", sample).splitlines()
            delimiters.sort(key=lambda delimiter: -sum(delimiter in line for line in unquoted))
    return [Sheet(partial(_blocks, source, delimiter), delimiter=delimiter) for delimiter in delimiters]


def _blocks(source: Source, delimiter: str) -> Iterator[Block]:
    line = 1
    with source.text() as stream:

        def next_line() -> str:
            text = stream.readline(_LONGEST_LINE)
            if len(text) == _LONGEST_LINE:
                raise source.error(f"has a line longer than the limit of {_LONGEST_LINE:,} characters")
            return text

        while chunk := stream.read(_CHUNK):
            chunk += next_line()
            if _END in chunk:
                raise source.error("holds binary data", line + chunk.count("\n", 0, chunk.index(_END)))
            chunk = chunk.removesuffix("\n").rstrip("\x1a").replace("\ufeff", "")
            if block := _split_plainly(chunk, delimiter, line):
                yield block
                line += block.lines.size
            else:
                rows, starts = _split_with_quotes(source, chunk, iter(next_line, ""), delimiter, line)
                yield from to_blocks(rows, np.array(starts[:-1]))
                line = starts[-1]


def _split_plainly(chunk: str, delimiter: str, line: int) -> Block | None:
    """The fast way, for rows of one width with no quotes: a single split, then a slice for each column."""
    if '"' in chunk:
        return None
    rows, stride = chunk.count("\n") + 1, chunk.partition("\n")[0].count(delimiter) + 2
    cells = chunk.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
    if len(cells) != rows * stride - 1 or cells[stride - 1 :: stride].count("\n") != rows - 1:
        return None
    return Block([cells[column::stride] for column in range(stride - 1)], np.arange(line, line + rows))


def _split_with_quotes(
    source: Source, chunk: str, rest: Iterator[str], delimiter: str, line: int
) -> tuple[list[list[str]], list[int]]:
    """The rows that start in this chunk, and the line on which each starts, with one more for the next row."""
    lines = [text + "\n" for text in chunk.split("\n")]
    reader = csv.reader(chain(lines, rest, [_END]), delimiter=delimiter, skipinitialspace=True)
    rows, starts = [], [line]
    unclosed = "a quote opens here and never closes"
    try:
        while reader.line_num < len(lines):
            rows.append(next(reader))
            starts.append(line + reader.line_num)
    except csv.Error:
        message = f"a cell is longer than the limit of {csv.field_size_limit():,} characters, or {unclosed}"
        raise source.error(message, starts[-1]) from None
    if rows[-1] and rows[-1][-1].endswith(_END):
        raise source.error(unclosed, starts[-2], "The file may be cut off: fetch it again, or mend the quote.")
    return rows, starts
