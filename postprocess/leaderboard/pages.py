"""A reader of one published page: cocopp's pptables.html, with the data sets of one year.

It has a table for each function and dimension, with a column for each target and a row for each
data set. A cell's sort key holds its ERT, over that of a reference algorithm if the head names one.
The rows are never closed, and the text of a cell is rounded to two digits.
"""

import re
from html import unescape
from math import inf
from typing import NamedTuple

from ..read.curve import Cell

_TABLE = re.compile(r"<table\b.*?<thead>(.*?)</thead>(.*?)</table>", re.S)
_TITLE = re.compile(r"\bf(\d+), (\d+)-D")
_COLUMN = re.compile(r"<td[^>]*>([^<]*)<br>([^<]*)</td>")
_NAME = re.compile(r"<th[^>]*>(.*?)</th>", re.S)
_CELL = re.compile(r"<td([^>]*)>(.*?)</td>", re.S)
_KEY = re.compile(r'sorttable_customkey="([\d.]+)"')
_BLANK, _INFINITE = "&nbsp;", "&infin;"


class Unreadable(Exception):
    """A page that cannot be trusted. The text completes a sentence that starts with its name."""


class ErtRow(NamedTuple):
    keys: list[float]  # by target: inf where no trial reached it
    spent: float  # the median length of the trials if none reached the last target, else 0


class ErtTable(NamedTuple):
    targets: tuple[float, ...]
    reference: list[float] | None  # its ERTs, rounded
    rows: dict[str, ErtRow]  # by the name of the data set


def read_page(content: bytes) -> dict[Cell, ErtTable]:
    text = content.decode("latin-1")
    if not text.rstrip().lower().endswith("</html>"):
        raise Unreadable("is cut short")
    tables: dict[Cell, ErtTable] = {}
    for head, body in _TABLE.findall(text):
        if not (title := _TITLE.search(head)):
            raise _changed("a table names no function and dimension")
        try:
            tables[int(title[1]), int(title[2])] = _table(head, body)
        except ValueError:
            raise _changed(f"the table of {title[0]} cannot be read") from None
    if len(tables) != text.lower().count("<table"):
        raise _changed("a table has no head, no end, or a twin")
    return tables


def _table(head: str, body: str) -> ErtTable:
    *columns, (last, _) = _COLUMN.findall(head)
    if last != "#succ" or not columns:
        raise ValueError
    targets = tuple(float(target) for target, _ in columns)
    reference = None
    if any(ert != _BLANK for _, ert in columns):
        reference = [inf if ert == _INFINITE else float(ert) for _, ert in columns]
    rows = dict(_row(line, len(targets)) for line in body.split("<tr>")[1:])
    if not rows or len(rows) != body.count("<tr"):
        raise ValueError
    return ErtTable(targets, reference, rows)


def _row(line: str, targets: int) -> tuple[str, ErtRow]:
    name = _NAME.search(line)
    cells = _CELL.findall(line, name.end())[:-1] if name else []  # the last counts successes
    if not name or len(cells) != targets:
        raise ValueError
    # Older pages leave a cell blank where neither the data set nor the reference has an ERT.
    keys = [inf if text == _BLANK or _INFINITE in text else _key(tag) for tag, text in cells]
    tag, text = cells[-1]
    spent = _key(tag) if _INFINITE in text and "<i>" in text else 0.0
    printable = "".join(c if c.isprintable() else " " for c in unescape(name[1]))
    return printable.strip() or "unnamed", ErtRow(keys, spent)


def _key(tag: str) -> float:
    if not (key := _KEY.search(tag)):
        raise ValueError
    return float(key[1])


def _changed(detail: str) -> Unreadable:
    return Unreadable(f"has a layout that this version does not know ({detail})")
