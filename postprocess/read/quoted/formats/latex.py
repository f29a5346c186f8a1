"""LaTeX: each `tabular` with its caption, the bare rows of one, or a table that a report wrote."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from ...limits import MOST_CELLS, MOST_COLUMNS, MOST_DEPTH, MOST_MARKUP, MOST_TABLES
from .grid import FileRow, Grids, Unclear, has_digit, require_at_most
from .tex import ARGUMENTS, ROW_ENDS, TABULARS, Cursor, Printer, Token, tokens_of

FLOATS = {  # what holds a caption, with its arguments
    **dict.fromkeys(("table", "table*", "sidewaystable", "sidewaystable*"), "o"),
    **dict.fromkeys(("subtable", "minipage"), "ooom"),
    "wraptable": "omom",
}
HEADINGS = "\\chapter", "\\section", "\\subsection", "\\subsubsection", "\\paragraph"
DEFINITIONS = {
    **dict.fromkeys(("\\newcommand", "\\renewcommand", "\\providecommand"), "moom"),
    "\\newcolumntype": "mom",
    "\\newenvironment": "moomm",
}
LONGEST_TITLE = 300  # characters of a paragraph; a longer one is prose
_ROW = re.compile(r"&[^&\n]*(?:\\\\|\\tabularnewline)(?![^\s\\\[%*])")
_COMMENT = re.compile(r"\s*+\\(iffalse\b|begin\{comment\})")
_CODE = re.compile(r"(?:[^\\%]++|\\.?)*+")  # a line up to its comment
_TABULAR = re.compile(rf"\\begin *\{{(?:{'|'.join(map(re.escape, TABULARS))})\}}")


def is_latex(text: str) -> bool:
    return bool(_TABULAR.search(text) or _ROW.search(text))


def read(text: str, grids: Grids) -> None:
    signs = sum(map(text.count, "\\{&$^_~[]\n")) - text.count("\\\\")
    require_at_most(MOST_MARKUP, signs, "commands, signs and lines of LaTeX")
    if is_ours := "\\gdef\\arenaA{" in text:  # it offers its caption in a comment
        text = re.sub(r"(?m)^% (?!Needs booktabs)", "", text)
    text = _without_comments(text, grids)
    document, tokens = _Document(grids), tokens_of(text)
    if _TABULAR.search(text) and not any(cells[1:] for cells in _cells_by_row(tokens)):
        document.read(tokens)
    else:
        document.tables.append(_Table(document.rows_of(tokens, is_bare=True)))
    for table in document.finish():
        rows = [*table.titles, *table.rows]
        grids.add(map(_with_characters, rows) if is_ours else rows)
    if not is_ours:
        grids.pass_over_lines("the text", document.prose)


def _without_comments(text: str, grids: Grids) -> str:
    lines, numbers, closing = [], [], ""
    for number, line in enumerate(text.split("\n"), 1):
        if opening := _COMMENT.match(line):
            closing = r"\\fi\b" if opening[1] == "iffalse" else r"\\end\{comment\}"
        code = _CODE.match(line)
        end = code.end() if code and not closing else 0
        if closing and re.search(closing, line):
            closing = ""
        if end < len(line) and has_digit(line[end:]):
            numbers.append(number)
        lines.append(line[:end])
    grids.pass_over_lines("what is commented out", numbers)
    return "\n".join(lines)


@dataclass
class _Table:
    rows: list[FileRow]
    titles: list[FileRow] = field(default_factory=list)


@dataclass
class _Float:
    """A float, or the file outside them. A caption is listed with the tables before it."""

    start: int  # the number of tables before it
    captions: list[tuple[int, FileRow]] = field(default_factory=list)


class _Document:
    """Finds the tables, and gives each its headings, its caption, and the lines just above it."""

    def __init__(self, grids: Grids) -> None:
        self.tables: list[_Table] = []
        self.prose: list[int] = []  # the lines with numbers that are no titles
        self._grids = grids
        self._floats = [_Float(0)]
        self._headings: dict[int, FileRow] = {}  # by level
        self._opening: list[FileRow] | None = None  # the file's first lines speak of every table
        self._loose: list[Token] = []
        self._above: list[FileRow] = []
        self._is_paper = False
        self._cells = 0

    def read(self, tokens: Sequence[Token]) -> None:
        cursor = Cursor(tokens)
        for token in cursor:
            word = token.text
            if word == "{":
                self.read(token.group)
            elif word == "\\begin":
                self._begin(cursor.name(), cursor, token.line)
            elif word == "\\end":
                if cursor.name() in FLOATS and self._floats[1:]:
                    self._end_float()
            elif word in ("\\caption", "\\subcaption", "\\captionof"):
                *_, caption = cursor.skip("mom" if word == "\\captionof" else "om")
                self._floats[-1].captions.append((len(self.tables), _title(caption, token.line)))
            elif word in HEADINGS:
                level = HEADINGS.index(word)
                self._headings = {k: row for k, row in self._headings.items() if k < level}
                self._headings[level] = _title(cursor.skip("om")[0], token.line)
            elif word in ("\\def", "\\gdef"):
                self._define(cursor)
            elif word == "\\arenapanel":
                _, head, body = cursor.skip("mmm")
                self._add([*head, *body])
            elif word in ARGUMENTS or word in DEFINITIONS:
                cursor.skip(ARGUMENTS.get(word) or DEFINITIONS.get(word, ""))
            else:
                self._loose.append(token)

    def finish(self) -> list[_Table]:
        while self._floats:
            self._end_float()
        self.prose += [row.line for row in self._above if has_digit(row.text)]
        return self.tables

    def rows_of(self, tokens: Sequence[Token], *, is_bare: bool = False) -> list[FileRow]:
        rows: list[FileRow] = []
        for cells in _cells_by_row(tokens):
            if is_bare:
                rows += _take_titles(cells, is_first=not rows)
            texts: list[str] = []
            line = next((t.line for cell in cells for t in cell if _is_content(t)), 0)
            for cell in cells:
                printer = Printer()
                text = printer.text_of(cell)
                self.prose += printer.footnotes
                if text and 0 < -printer.rows - 1 <= len(rows):  # it is written in its last row
                    first = rows[printer.rows + 1].cells
                    if first[len(texts) : len(texts) + 1] == [""]:
                        first[len(texts)], text = text, ""
                texts.append(text)
                if printer.columns > 1:
                    require_at_most(MOST_COLUMNS, len(texts) + printer.columns, "columns", line)
                    texts += [""] * (printer.columns - 1)
            self._cells += len(texts)
            require_at_most(MOST_CELLS, self._cells, "cells")
            rows.append(FileRow(line, texts))
        return rows

    def _begin(self, name: str, cursor: Cursor, line: int) -> None:
        if name in TABULARS:
            cursor.skip(TABULARS[name])
            self._add(_body(cursor, name, line))
        elif name in FLOATS:
            cursor.skip(FLOATS[name])
            self._sort_loose()
            self._floats.append(_Float(len(self.tables)))
            require_at_most(MOST_DEPTH, len(self._floats), "environments within each other", line)
        elif name == "document":
            self._sort_loose()
            self._is_paper = True
        else:
            cursor.skip("m" if name == "adjustbox" else "o")

    def _define(self, cursor: Cursor) -> None:
        """A report's file defines its table in several layouts, of which the first is whole."""
        name = cursor.peek()
        body = next((token.group for token in cursor if token.text == "{"), ())
        if name == "\\arenaA":
            self.read(body)
        elif name == "\\arenanote" and self.tables:
            self._loose.clear()
            _restore_names(self.tables[-1].rows, note := _title(body, 0).text)
            if has_digit(note):
                self._grids.pass_over("the note below the table")
            cursor.place = len(cursor.tokens)  # the rest chooses a layout

    def _add(self, body: Sequence[Token]) -> None:
        self._sort_loose()
        titles = [*(self._opening or ()), *self._headings.values(), *self._above]
        self.tables.append(_Table(self.rows_of(body), titles))
        self._above = []
        require_at_most(MOST_TABLES, len(self.tables), "tables")

    def _end_float(self) -> None:
        self._sort_loose()
        ended = self._floats.pop()
        if self.tables[ended.start :]:  # so these lines are notes below
            self.tables[-1].rows += self._above
            self._above = []
        are_above = bool(ended.captions) and ended.captions[0][0] == ended.start
        places = sorted({ended.start, len(self.tables), *(place for place, _ in ended.captions)})
        after = dict(pairwise(places))
        before = {end: start for start, end in after.items()}
        require_at_most(MOST_TABLES, len(ended.captions), "captions")
        for place, caption in ended.captions:
            if are_above and place in after:
                tables = self.tables[place : after[place]]
            else:
                tables = self.tables[before.get(place, place) : place]
            for table in tables:
                table.titles.append(caption)
            if not tables and has_digit(caption.text):
                self.prose.append(caption.line)

    def _sort_loose(self) -> None:
        """Tell titles from prose, in the text since the last table or float."""
        lines = [_title(list(own), line) for line, own in groupby(self._loose, lambda t: t.line)]
        self._loose = []
        titles = []
        for _, group in groupby(lines, lambda row: bool(row.text)):
            paragraph = list(group)
            is_prose = self._is_paper and len(self._floats) == 1
            is_prose |= sum(len(row.text) for row in paragraph) > LONGEST_TITLE
            for row in paragraph:
                if not is_prose and re.search(r"[^\W\d]", row.text):
                    titles.append(row)
                elif has_digit(row.text):
                    self.prose.append(row.line)
        if self._opening is None:  # but a line such as D = 10 is of the first table alone
            self._opening = [row for row in titles if not re.search(r"(?i)\bd|\d-?d", row.text)]
            self._opening += [row for row in titles if row.text.startswith("decimal")]
            shared = {row.line for row in self._opening}
            titles = [row for row in titles if row.line not in shared]
        self._above += titles


def _title(tokens: Sequence[Token], line: int) -> FileRow:
    return FileRow(line, [Printer(keeps_unknown=False).text_of(tokens)])


def _is_content(token: Token) -> bool:
    """Whether it tells a row's line. A rule before the row, and its arguments, do not."""
    return token.text == "&" or not (token.text.isspace() or token.text[0] in "\\{[]")


def _body(cursor: Cursor, name: str, line: int) -> Sequence[Token]:
    start, depth = cursor.place, 1
    for token in cursor:
        depth += {"\\begin": 1, "\\end": -1}.get(token.text, 0)
        if not depth:
            body = cursor.tokens[start : cursor.place - 1]
            cursor.name()
            return body
    raise Unclear(f"this {name} has no end. Add \\end{{{name}}}.", line)


def _cells_by_row(tokens: Sequence[Token]) -> Iterator[list[list[Token]]]:
    """A cell keeps the & that ends it. A `tabular` within a cell only breaks its lines."""
    cursor, depth = Cursor(tokens), 0
    cells: list[list[Token]] = [[]]
    for token in cursor:
        if token.text in ROW_ENDS and not depth:
            cursor.skip("o")
            yield cells
            cells = [[]]
            continue
        cells[-1].append(token)
        if token.text == "&" and not depth:
            cells.append([])
        elif token.text in ("\\begin", "\\end"):
            depth = depth + 1 if token.text == "\\begin" else max(depth - 1, 0)
    yield cells


def _take_titles(cells: list[list[Token]], *, is_first: bool) -> list[FileRow]:
    """Above a bare row, a title needs no \\\\ at its end. It then seems part of the first cell."""
    if not any(token.text == "\n" for token in cells[0][0 if is_first else 1 :]):
        return []
    lines = [(line, list(own)) for line, own in groupby(cells[0], lambda token: token.line)]
    rows = [_title(own, line) for line, own in lines]
    filled = [i for i, row in enumerate(rows) if row.text]
    kept = filled[-1] if filled and not is_first else len(rows) - 1
    cells[0] = [token for _, own in lines[kept:] for token in own]
    return [row for row in rows[:kept] if row.text]


def _with_characters(row: FileRow) -> FileRow:
    """A report writes [U+00B3] for a character that LaTeX cannot set."""
    code = re.compile(r"\[U\+((?:10|[\dA-F])?[\dA-F]{4})\]", re.ASCII)
    return FileRow(row.line, [code.sub(lambda c: chr(int(c[1], 16)), cell) for cell in row.cells])


def _restore_names(rows: list[FileRow], note: str) -> None:
    """A report cuts a long name short, and gives it in full at the end of its note."""
    parts = re.split(r"\. \^(\d+?)(?=\D)", note.removesuffix("."))
    names = dict(zip(parts[1::2], parts[2::2], strict=True))
    for row in rows:
        for column, cell in enumerate(row.cells):
            row.cells[column] = names.get(cell.partition("…^")[2], cell)
