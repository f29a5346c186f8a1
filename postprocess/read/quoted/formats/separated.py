"""Text whose cells are parted by tabs, semicolons, bars or commas."""

import csv
import io
import re
from collections.abc import Iterator

from .grid import FileRow, Unclear

SEPARATORS = "\t;|,"  # the comma is last, as it also stands within numbers


def separator_of(text: str) -> str:
    """The one that parts the header and the rows, or else a space. Titles and notes may lack it."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", text).split("\n") if line.strip()]
    for separator in SEPARATORS:
        if separator == "\t" and not any("\t" in line.strip() for line in lines):
            continue
        if sum(separator in line for line in lines) >= max(2, len(lines) / 3):
            return separator
    return " "


def rows_of(text: str, separator: str) -> Iterator[FileRow]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    limit = csv.field_size_limit(max(len(text), 1))  # a point in 1000-D is one cell
    try:
        for cells in reader:
            runs_on = reader.line_num > line or (cells and "\n" in cells[-1])
            if runs_on and any(separator in cell.partition("\n")[2] for cell in cells):
                raise Unclear("a quotation mark is not closed. Delete it.", line)
            if cells:
                yield FileRow(line, cells)
            line = reader.line_num + 1
    finally:
        csv.field_size_limit(limit)
