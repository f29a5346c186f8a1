"""What every format gives: rows of plain cells, within the limits."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....words import ranges
from ...limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, MOST_TABLES

RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
LONGEST_CELL = 1000  # no number, name or title is longer, and the reader's patterns stay quick
_SIMPLE = re.compile(r"[-+.,\w]*", re.ASCII)
_AS_TEXT = re.compile(r"""="(.*)"|'([-+\d].*)|\*\*(.+)\*\*""")  # or in bold
_RULE = re.compile(r"(?::?[-=_]{3,}+:? ?)++")


class Unclear(Exception):
    """Why a table cannot be read with certainty, and what would mend it."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(f"{f', line {line}' if line else ''}: {reason}")  # follows the file's name


class PastLimit(Unclear):
    """It stops the command, whatever the sheet that it is found in holds."""


class FileRow(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


class Grid(NamedTuple):
    """One table of a file: a text file's only one, a workbook's sheet, or a LaTeX `tabular`."""

    rows: list[FileRow]
    separator: str = ""  # of the cells, in a text that has one
    name: str = ""  # a sheet's, which may speak as a title does
    passed_over: tuple[str, ...] = ()  # what has numbers, and did not become cells


def require_at_most(most: int, count: int, what: str, line: int | None = None) -> None:
    if count > most:
        raise PastLimit(
            f"it has more than {most:,} {what}, which is the limit. Keep only the results that "
            "you compare with.",
            line,
        )


class Grids:
    """A file's tables, as a format finds them. The limits hold for all of them together."""

    def __init__(self) -> None:
        self._grids: list[Grid] = []
        self._passed_over: list[str] = []
        self._rows = self._cells = 0

    def add(self, found: Iterable[FileRow], separator: str = "", name: str = "") -> None:
        """Keep the rows that hold anything, without a margin of empty columns."""
        rows, cut = [], []
        for line, cells in found:
            self._count(line, len(cells))
            if max(map(len, cells), default=0) > LONGEST_CELL:
                cells = list(map(_shortened, cells))
                cut += [line for cell in cells if len(cell) > LONGEST_CELL]
            row = FileRow(line, [c if _SIMPLE.fullmatch(c) else plain(c) for c in cells])
            if (text := row.text) and not _RULE.fullmatch(text):
                rows.append(row)
        self.pass_over_lines(f"the text past {LONGEST_CELL:,} characters of a cell", cut)
        if rows:
            self._grids.append(Grid(_without_margin(rows), separator, plain(name)))
            require_at_most(MOST_TABLES, len(self._grids), "tables")

    def pass_over(self, what: str) -> None:
        self._passed_over.append(what)

    def pass_over_lines(self, what: str, lines: Sequence[int]) -> None:
        if lines := sorted(set(lines)):
            more = f" and {len(lines) - 20:,} more" if lines[20:] else ""
            self.pass_over(f"{what} in line{'s' if lines[1:] else ''} {ranges(lines[:20])}{more}")

    def whole(self) -> list[Grid]:
        """The first table names what was passed over in all the file."""
        if not self._grids:
            but = f", but for {self._passed_over[0]}" if self._passed_over else ""
            raise Unclear(f"the file is empty{but}.")
        first, *others = self._grids
        return [first._replace(passed_over=tuple(self._passed_over)), *others]

    def _count(self, line: int, cells: int) -> None:
        self._rows += 1
        self._cells += cells
        require_at_most(MOST_ROWS, self._rows, "rows")
        require_at_most(MOST_COLUMNS, cells, "columns", line)
        require_at_most(MOST_CELLS, self._cells, "cells")


def has_digit(text: str) -> bool:
    return bool(re.search(r"\d", text))


def plain(cell: str) -> str:
    """With one kind of space and of dash, and with ^ before what was raised."""
    if not cell.isascii():
        cell = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda raised: "^" + raised[0].translate(RAISED), cell)
        cell = re.sub("[−‐‑‒–—―]", "-", unicodedata.normalize("NFKC", cell))
    cell = " ".join(cell.split())
    if not cell.isprintable():
        cell = "".join(filter(str.isprintable, cell)).strip()
    as_text = _AS_TEXT.fullmatch(cell)
    return as_text[as_text.lastindex or 0] if as_text else cell


def _shortened(cell: str) -> str:
    cell = " ".join(cell.split())
    return cell if len(cell) <= LONGEST_CELL else cell[:LONGEST_CELL] + "..."


def _without_margin(rows: list[FileRow]) -> list[FileRow]:
    wide = [row for row in rows if len(row.cells) - row.cells.count("") > 1] or rows
    if any(row.cells[0] for row in wide):
        return rows
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in wide)
    return [
        FileRow(row.line, [row.text] if any(row.cells[:margin]) else row.cells[margin:])
        for row in rows
    ]
