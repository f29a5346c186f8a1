"""A grid as it is understood, and the account of its numbers.

Rules choose the entries. What they leave is found here, from the cells alone, so that a rule that
errs can put a number among those that are passed over, but cannot make it vanish.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ...words import ranges, series
from .cells import FileRow, Unclear
from .headings import Facets, Named
from .numerals import MISSING, holds_number, is_numeric

APART = 3  # more rows or columns than this are named in one phrase


class NoResults(Unclear):
    """Why a sheet is no table of results. That does no harm if another sheet is one."""


class Header(NamedTuple):
    keys: dict[int, str]  # by column: what it tells of its rows
    columns: dict[int, Facets]  # those with results
    names: dict[int, str]  # of all columns, as written


@dataclass(eq=False)
class Sheet:
    rows: list[FileRow]
    name: str = ""  # in a workbook
    place: str = ""  # such as "sheet 'Means'"; empty if a message need not say it
    separator: str = ""
    stated: set[str] = field(default_factory=set)  # by the lines that answer our questions
    titles: list[FileRow] = field(default_factory=list)  # and notes
    blocks: "list[Block]" = field(default_factory=list)
    reasons: dict[int, str] = field(default_factory=dict)  # by row: what to call it, if it is left

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except Unclear as reason:
            raise self.placed(reason) from None

    def placed(self, reason: Unclear) -> Unclear:
        if self.place:
            reason.args = (f", {self.place}{reason}",)
        return reason


class Entry(NamedTuple):
    """A cell that is taken for a result, or for its deviation."""

    sheet: Sheet
    row: int  # an index of the sheet's rows
    column: int
    text: str
    function: Named
    facets: Facets

    @property
    def line(self) -> int:
        return self.sheet.rows[self.row].line

    def unclear(self, reason: str) -> Unclear:
        return self.sheet.placed(Unclear(reason, self.line))


@dataclass
class Block:
    """Rows of numbers that follow one another."""

    header: Header
    body: range  # of the sheet's rows
    titles: list[FileRow] = field(default_factory=list)  # those that speak of it
    entries: list[Entry] = field(default_factory=list)


def passed_over(sheet: Sheet, accounted: Iterable[Entry]) -> list[str]:
    """A name for every number of the sheet that is in none of these entries, nor labels a row."""
    taken: dict[int, set[int]] = {}
    for entry in accounted:
        taken.setdefault(entry.row, set()).add(entry.column)
    if not taken:
        return [f"the {sheet.place}" if sheet.name else sheet.place]
    headers = {index: block.header for block in sheet.blocks for index in block.body}
    columns: dict[str, None] = {}
    rows: list[int] = []
    for index, row in enumerate(sheet.rows):
        if (header := headers.get(index)) is None:
            if any(map(is_numeric, row.cells)):
                rows.append(index)
            continue
        for column, cell in enumerate(row.cells):
            if column in taken.get(index, ()) or header.keys.get(column, "aside") != "aside":
                continue
            if holds_number(cell):
                if index not in taken:
                    rows.append(index)
                    break
                name = header.names.get(column)
                columns[repr(name) if name else f"no. {column + 1}"] = None
    phrases = [*_name_rows(sheet, rows, taken), *_listed("column", list(columns))]
    return [f"{phrase} of {sheet.place}" if sheet.place else phrase for phrase in phrases]


def _name_rows(sheet: Sheet, rows: list[int], taken: Iterable[int]) -> list[str]:
    """By the words that no row in use has, such as "Best" in "F1, Best"; else by their lines."""
    if not rows:
        return []
    common = {cell for index in taken for cell in sheet.rows[index].cells}
    reasons, labels, lines = [], [], []
    for index in rows:
        row = sheet.rows[index]
        words = [cell for cell in row.cells if cell not in common and _is_label(cell)]
        if index in sheet.reasons:
            reasons.append(sheet.reasons[index])
        elif words:
            labels.append(repr(words[0]))
        else:
            lines.append(row.line)
    phrases = [*dict.fromkeys(reasons), *_listed("row", list(dict.fromkeys(labels)))]
    if lines:
        phrases.append(f"{'lines' if len(set(lines)) > 1 else 'line'} {ranges(lines)}")
    return phrases


def _is_label(cell: str) -> bool:
    is_function = re.fullmatch(r"[Ff]\d+", cell)
    return len(cell) < 80 and not (holds_number(cell) or MISSING.fullmatch(cell) or is_function)


def _listed(noun: str, names: list[str]) -> list[str]:
    if len(names) > APART:
        return [f"the {noun}s {series(names)}"]
    return [f"the {noun} {name}" for name in names]
