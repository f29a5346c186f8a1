"""A file of text as rows of cells, however it was encoded and separated."""

import codecs
import csv
import io
import re
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

SEPARATORS = "\t;|,"  # the comma is last, as it also stands within numbers
WORKBOOKS = ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")


class Unclear(Exception):
    """Why a table cannot be read with certainty, and what would mend it."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(f"{f', line {line}' if line else ''}: {reason}")  # follows the file's name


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


def grids_of(path: Path) -> list[Grid]:
    return [Grid(*rows_of(path))]


def rows_of(path: Path) -> tuple[list[FileRow], str]:
    """The rows that hold anything, without a margin of empty columns, and their separator."""
    if path.suffix.lower() in WORKBOOKS:
        raise Unclear("this is a spreadsheet's own format. Save it as CSV.")
    text = re.sub(r"\r\n?", "\n", _decoded(path.read_bytes()))
    if stated := re.match(r'"?sep=(.)"?\n', text):  # Excel's way to name it
        separator, text = stated[1], text[stated.end() - 1 :]
    else:
        separator = next((one for one in SEPARATORS if _separates(one, text)), " ")
    rows = _split(text, separator)
    if not rows:
        raise Unclear("the file is empty.")
    wide = [row for row in rows if sum(map(bool, row.cells)) > 1] or rows
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in wide)
    return [
        FileRow(row.line, [row.text] if any(row.cells[:margin]) else row.cells[margin:])
        for row in rows
    ], separator


def _decoded(data: bytes) -> str:
    """Bytes that are no UTF-8 are taken as Windows-1252, also among those that are."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    else:
        encoding = "utf-8"
    with suppress(UnicodeError):
        text = re.sub(
            "[\udc80-\udcff]",
            lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252"),
            data.decode(encoding, "surrogateescape"),
        )
        if "\0" not in text:
            return re.sub(r"\ufeff|\x1b\[[\d;]*m|\x1a", "", text)  # or colours, or DOS's end
    raise Unclear(
        "this is no .tgz or .zip archive, no index of logs and no table in a known encoding. "
        "Save a table as CSV in UTF-8."
    )


def _separates(separator: str, text: str) -> bool:
    """Whether it parts the header and the rows. Titles and notes may lack it."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", text).split("\n") if line.strip()]
    parted = sum(separator in line.strip(" ") for line in lines)
    if separator == "\t" and not any("\t" in line.strip() for line in lines):
        return False
    return parted >= max(2, len(lines) / 3)


def _split(text: str, separator: str) -> list[FileRow]:
    if separator == " ":
        text = re.sub(r"[^\S\n]*(±|\+/-|×)[^\S\n]*", r"\1", text)
        text = re.sub(r"[^\S\n]+\(", "(", text)
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    limit = csv.field_size_limit(max(len(text), 1))  # a point in 1000-D is one cell
    try:
        for cells in reader:
            if any(separator in cell.partition("\n")[2] for cell in cells):
                raise Unclear("a quotation mark is not closed. Delete it.", line)
            row = FileRow(line, [_plain(cell) for cell in cells])
            if row.text and not re.fullmatch(r"(:?[-=_]{3,}:? ?)+", row.text):  # or a rule
                rows.append(row)
            line = reader.line_num + 1
    finally:
        csv.field_size_limit(limit)
    return rows


def _plain(cell: str) -> str:
    """With one kind of space and of dash, and with ^ before what was raised."""
    if not cell.isascii():
        cell = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda raised: "^" + raised[0].translate(RAISED), cell)
        cell = re.sub("[−‐‑‒–—―]", "-", unicodedata.normalize("NFKC", cell))
    cell = " ".join(cell.split())
    if not cell.isprintable():
        cell = "".join(filter(str.isprintable, cell)).strip()
    as_text = re.fullmatch(r"""="(.*)"|'([-+\d].*)|\*\*(.+)\*\*""", cell)  # or in bold
    return as_text[as_text.lastindex or 0] if as_text else cell
