"""Text whose cells are parted by spaces, as it comes out of a PDF. So are its titles' words."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ...limits import MOST_CELLS
from . import separated
from .grid import LONGEST_CELL, FileRow, require_at_most

_NUMBER = re.compile(r"[-+−<(*]*[.,]?\d[-+−–\d.,e×x^±/()=≈~*†⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]*", re.I)
_NO_RESULT = re.compile(r"[-+−–—=≈~*†/]+|n/?a|nan|inf|∞", re.I)
_TITLE = re.compile(
    r"(?:table|tab\.) ?(?:[a-z]?\d|[ivx]+\b).*"
    r"|[^\d=]*(?<!/)\b[a-z]+ ?= ?\d.*"
    r"|(?:dim|dimensions?|cec):? \d+|d: \d+|\d+ (?:d|dimensions?)",
    re.I,
)


def is_pasted(text: str, separator: str) -> bool:
    """Whether the separator stands only in titles, or as a decimal comma."""
    lines = [line[:LONGEST_CELL] for line in text.split("\n", 200)[:200] if line.strip()]
    spaced = [_is_spaced_row(line, separator) for line in lines]
    for line, is_row in zip(lines, spaced, strict=True):
        cells = [cell.strip(' "') for cell in line.split(separator)]
        if not is_row and any(_NUMBER.match(cell) and not _has_word(cell) for cell in cells[1:]):
            return False
    return any(
        is_row
        and separator not in above
        and above.split()[1:]
        and not _ends_in_result(above.split())
        for above, is_row in zip(lines, spaced[1:], strict=False)
    )


def rows_of(text: str) -> Iterator[FileRow]:
    """A title, or a note below the rows, is one cell."""
    text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    text = re.sub(r" ?(±|\+/-|×) ?", r"\1", text).replace(" (", "(")
    text = re.sub(r"(?<=\d[eE]) ([-+−]) (?=\d)", r"\1", text)
    require_at_most(MOST_CELLS, text.count(" "), "cells")
    rows = list(separated.rows_of(text, " "))
    for above, row in pairwise(rows):
        if _lacks_merged_cell(row.cells, above.cells):
            row.cells.insert(0, "")
    titles = {row.line for row in rows if _TITLE.fullmatch(row.text[:LONGEST_CELL])}
    titles |= _prose([row for row in rows if row.line not in titles])
    for row in rows:
        yield FileRow(row.line, [row.text]) if row.line in titles else row


def _lacks_merged_cell(cells: list[str], above: list[str]) -> bool:
    """As "Std 0.1 0.2" does below "F1 Mean 1.5 2.5"."""
    if len(cells) != len(above) - 1 or not (_ends_in_result(cells) and _ends_in_result(above)):
        return False
    words = [_has_word(cell) for cell in cells]
    return words[0] and not any(words[1:]) and words == [_has_word(cell) for cell in above[1:]]


def _prose(rows: list[FileRow]) -> set[int]:
    """The lines of words above a header, and below the last row.

    Any other stays in cells, as it may be a header or a row with a slip, which the reader names.
    """
    results = [_ends_in_result(row.cells) for row in rows]
    headers = [
        i
        for i, (row, below) in enumerate(pairwise(rows))
        if not results[i] and results[i + 1] and len(row.cells) == len(below.cells)
    ]
    if not headers:
        return set()
    lines = set()
    for end in *headers, len(rows):
        width = len(rows[end if end < len(rows) else headers[-1]].cells)
        for i in reversed(range(end)):
            cells = rows[i].cells
            if (results[i] and end != headers[0]) or (cells[1:] and not _are_words(cells)):
                break
            if len(cells) != width or (end == headers[0] and any(map(_NUMBER.fullmatch, cells))):
                lines.add(rows[i].line)
    return lines


def _are_words(cells: list[str]) -> bool:
    words = sum(map(_has_word, cells))
    return words > sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _has_word(text: str) -> bool:
    return bool(re.search(r"[^\W\d_]{2}|\d-?D", text)) and not _NO_RESULT.fullmatch(text)


def _ends_in_result(cells: list[str]) -> bool:
    return len(cells) > 1 and bool(_NUMBER.fullmatch(cells[-1]) or _NO_RESULT.fullmatch(cells[-1]))


def _is_spaced_row(line: str, separator: str) -> bool:
    return separator not in re.sub(r"(?<=\d),(?=\d)", "", line) and _ends_in_result(line.split())
