"""Whose number each cell of a table holds.

A table is one or more blocks: titles, a header of one or more rows, and rows of numbers. The
columns at the left and the headings above each say something of a cell, such as its function or its
solver. Together they must say it all, and nothing twice.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice

from .....suites.suite import SuiteInfo
from ...limits import MOST_BLOCKS, MOST_RESULTS
from ..cells import FileRow, Unclear, require_at_most
from ..headings import (
    NAMELIKE,
    SUMMARY,
    Facets,
    Glossary,
    Named,
    NoFunction,
    dimensions_in,
    is_test,
    key_of,
)
from ..numerals import DATE, MARKS, MISSING, PLAIN, holds_number, is_numeric, roughly
from ..sheet import Block, Entry, Header, NoResults, Sheet
from . import evidence
from .columns import header_of
from .titles import caption_below, facets_in, name_as_title, other_subject

SENTENCE = 8  # a line below the table of more words than this is a note, and no stray title
DEVIATION = re.compile(rf"(?:± ?(.+?)|\(±? ?(.+)\)){MARKS}")  # as it stands below a mean
NO_RESULT = Facets(statistic="other")


def blocks_of(sheet: Sheet, glossary: Glossary) -> list[Block]:
    rows = sheet.rows
    kinds = [_has_results(row, glossary) for row in rows]
    if not any(kinds):
        raise NoResults(
            "this is no .tgz or .zip archive, no index of logs and no table with rows of numbers."
        )
    if kinds[0]:
        raise Unclear(
            f"{rows[0].text[:60]!r} has no header above it. Add one, such as "
            "`function,GWO,PSO`, or `function,run 1,run 2`.",
            rows[0].line,
        )
    runs = [list(run) for _, run in groupby(range(len(rows)), kinds.__getitem__)]
    require_at_most(MOST_BLOCKS, len(runs) // 2, "blocks of rows")
    name, results = name_as_title(sheet.name), 0
    blocks: list[Block] = []
    header, dimension, corner, subject = None, "", "", name
    for above, indices in zip(runs[::2], runs[1::2], strict=False):
        titles, headings = _parted([rows[index] for index in above])
        body = range(indices[0], indices[-1] + 1)
        if not blocks:
            titles = name + titles
        sheet.titles += titles
        if found := dimensions_in("; ".join(row.text for row in titles)):
            dimension = " or ".join(found)
        if not blocks or _changes_subject(titles, bool(headings), glossary):
            subject = titles + name if blocks else titles
        if headings:
            if header and headings[0].cells[0] != corner and not key_of(headings[0].cells[0]):
                raise _stray(headings[0])
            corner = headings[0].cells[0]
            if not key_of(corner) and (
                said := other_subject([FileRow(headings[0].line, [corner])])
            ):
                subject = [said, *subject]
            header = header_of(headings, rows[body.start : body.stop], glossary)
        if header is None:
            raise Unclear("a header is missing, such as `function,GWO,PSO`.", rows[body[0]].line)
        block = Block(header, body, subject)
        titled = facets_in(subject)._replace(dimension=dimension)
        block.entries += islice(_entries(sheet, block, titled, glossary), MOST_RESULTS + 1)
        require_at_most(MOST_RESULTS, results := results + len(block.entries), "results")
        blocks.append(block)
    below = runs[-1] if len(runs) % 2 else []
    caption = caption_below([rows[index] for index in below], sheet.titles)
    for block in blocks:
        block.titles = block.titles + caption
    for index in below:
        row = rows[index]
        is_note = dimension and len(row.text.split()) > SENTENCE
        if not is_note and set(dimensions_in(row.text)) - {dimension}:
            raise Unclear(f"{row.text!r} has no numbers below it. Move it above them.", row.line)
        if not any(re.match(r"[-+]?[\d#]\S*$", cell) for cell in row.cells[1:]):
            sheet.titles.append(row)
        elif SUMMARY.fullmatch(row.cells[0]):
            blocks.append(Block(blocks[-1].header, range(index, index + 1)))
        else:
            raise _stray(row)
    return blocks


def _changes_subject(titles: list[FileRow], has_header: bool, glossary: Glossary) -> bool:
    """A title holds on below "Unimodal" or "D = 30", and below a header that repeats."""
    for title in titles:
        said = glossary.keywords.facets_of(title.text)
        if said.statistic or said.measure or other_subject([title]):
            return True
        if has_header and re.search(
            r"\b(table|means?|errors?|values?|results)\b", title.text, re.I
        ):
            return True
    return False


def _stray(row: FileRow) -> Unclear:
    return Unclear(
        f"{row.text!r} has no number, and is no header like the first. Correct it, or delete it.",
        row.line,
    )


def _has_results(row: FileRow, glossary: Glossary) -> bool:
    corner = row.cells[0]
    if corner.startswith("#"):
        return False
    if key := key_of(corner):  # which may be the name of an algorithm or a problem
        numbers = list(filter(is_numeric, row.cells[1:]))
        may_head = key in ("function", "dimension", "solver") and not glossary.titled(corner)
        return evidence.are_measured(numbers) if may_head else bool(numbers)
    first, *rest = filter(None, row.cells)
    last = rest[-1] if rest else first
    if PLAIN.fullmatch(last) or (not corner and _deviation_in(last)):
        return True
    if rest and (MISSING.fullmatch(last) or re.fullmatch(rf"{MARKS}|\d+(/\d+)+", last)):
        return True  # of missing results, or of a test's verdicts
    return glossary.names_function(corner) or any(
        is_numeric(cell.lstrip("<> ")) or DATE.fullmatch(cell) for cell in (first, *rest)
    )


def _deviation_in(cell: str) -> str:
    found = DEVIATION.fullmatch(cell)
    number = (found[1] or found[2]) if found else ""
    return number if is_numeric(number) else ""


def _parted(rows: list[FileRow]) -> tuple[list[FileRow], list[FileRow]]:
    """The titles, and the rows of the header."""
    headings: list[FileRow] = []
    titles: list[FileRow] = []
    for row in reversed(rows):
        first, alone = row.cells[0], not any(row.cells[1:])
        corner = not first or key_of(first)
        fits = corner or not headings or not headings[-1].cells[0]
        if not alone and fits and first[:2] != "# ":
            headings.append(row)
        else:
            titles.append(row)
    return titles[::-1], headings[::-1]


def _entries(sheet: Sheet, block: Block, titled: Facets, glossary: Glossary) -> Iterator[Entry]:
    header = block.header
    labels = _Labels(header, sheet.rows[block.body.start : block.body.stop], glossary)
    naming = [column for column, key in header.keys.items() if key != "statistic"]
    last = max(header.columns)
    wholes: dict[tuple[Facets, int], Facets] = {}
    in_footer = False
    for index in block.body:
        row = sheet.rows[index]
        if is_named := any(map(row.at, naming)):
            in_footer = labels.is_footer(row)
        if in_footer:
            continue
        facets, run, names = labels.read(row)
        texts = list(map(row.at, header.columns))
        if facets.statistic in ("other", "best") or not any(texts):
            continue
        if not is_named and not facets.statistic and _are_deviations(texts):
            facets = facets._replace(statistic="sd")
        elif len(row.cells) <= last:
            raise Unclear(
                f"{row.text!r} has fewer cells than the header. Put a dash for each missing one.",
                row.line,
            )
        for (column, heading), text in zip(header.columns.items(), texts, strict=True):
            if (whole := wholes.get((facets, column))) is None:
                joined = facets.joined(heading, row.line)
                whole = Facets(*(own or title for own, title in zip(joined, titled, strict=True)))
                wholes[facets, column] = whole
            if run:
                whole = whole.joined(Facets(run=run), row.line) if whole.run else whole.of_run(run)
            if whole.statistic == "sd":
                text = _deviation_in(text) or text
            written = (*names, whole.function) if whole.function else names
            if not written and glossary.facets_of(sheet.name).function:
                written = (glossary.facets_of(sheet.name).function,)
            yield Entry(sheet, index, column, text, function_in(written, glossary, row.line), whole)


def _are_deviations(texts: list[str]) -> bool:
    numbers = list(filter(holds_number, texts))
    # Whole numbers in brackets may be ranks.
    ranks = all(re.fullmatch(r"\([1-9]\d?\)", text) for text in numbers)
    return not ranks and all(map(_deviation_in, numbers))


def function_in(names: tuple[str, ...], glossary: Glossary, line: int) -> Named:
    if not names:
        raise Unclear("no function is named. Add a column `function`.", line)
    try:
        return glossary.function_of(names)
    except NoFunction as reason:
        raise Unclear(str(reason), line) from None


class _Labels:
    """What the keys at the left of a block's rows say. The rows are read from the top down."""

    def __init__(self, header: Header, body: list[FileRow], glossary: Glossary) -> None:
        self.header, self.glossary = header, glossary
        self.columns = {
            key: [column for column, its in header.keys.items() if its == key]
            for key in ("function", "run", "solver")
        }
        self.above: dict[int, str] = {}  # a merged cell is saved in its first row
        self.known: dict[tuple[str, ...], tuple[Facets, tuple[str, ...]]] = {}
        self.keys = {c: key for c, key in header.keys.items() if key not in ("aside", "run")}
        self.solvers: dict[str, Facets] = {}
        for column in self.columns["solver"]:
            self.solvers |= self._solvers_in(column, body)

    def _solvers_in(self, column: int, body: list[FileRow]) -> dict[str, Facets]:
        uses = Counter(row.at(column) for row in body)
        rows = {row.at(column): row for row in body if row.at(column)}
        said = {cell: self.glossary.keywords.facets_of(cell.rstrip("†‡^ ")) for cell in rows}
        plain = {one.solver for one in said.values() if one.statistic not in ("other", "best")}
        plain.discard("")
        named = [rows[cell] for cell, one in said.items() if one.solver in plain]
        for cell, one in said.items():
            if is_test(cell):
                said[cell] = NO_RESULT
            elif NAMELIKE.fullmatch(cell) and not one.solver and one.statistic != "mean":
                if self._is_algorithm(cell, rows[cell], named, uses[cell]):
                    said[cell] = Facets(solver=cell)
                elif one.statistic != "sd":
                    said[cell] = NO_RESULT
            elif one.statistic in ("other", "best") and (not one.solver or one.solver in plain):
                said[cell] = NO_RESULT
            elif one.statistic not in ("mean", "sd", "both"):
                said[cell] = Facets(solver=cell.rstrip("†‡^ "))
        return said

    def _is_algorithm(self, word: str, row: FileRow, others: list[FileRow], uses: int) -> bool:
        """Whether a keyword in the column of algorithms is one, and no footer of the others."""
        cells = list(map(row.at, self.header.columns))
        if not others or (word.isupper() and len(self.keys) + len(self.columns["run"]) > 1):
            return True
        if word.lower() in evidence.ORDERS:
            if self.columns["function"]:
                return True
            return not all(
                roughly(row.at(column)) in [roughly(other.at(column)) for other in others]
                for column in self.header.columns
            )
        fits = evidence.fit_statistic(word, cells, cells)
        if fits is None:
            return uses == 1 and len(others) > 1
        among_others = uses == 1 and word.isupper() and row.line < others[-1].line
        return among_others or not fits

    def is_footer(self, row: FileRow) -> bool:
        words = self.glossary.keywords
        for run in map(row.at, self.columns["run"]):
            if not run.isdecimal() and (SUMMARY.fullmatch(run) or words.facets_of(run).statistic):
                return True
        solvers = [self.solvers[cell] for cell in map(row.at, self.columns["solver"]) if cell]
        if NO_RESULT in solvers:
            return True
        if names := list(filter(None, map(row.at, self.columns["function"]))):
            if any(map(self.glossary.names_function, names)):
                return False
            return any(map(self._is_summary, names))
        first = "" if 0 in self.header.columns else row.cells[0]
        if self.header.keys.get(0) == "solver":
            is_name = NAMELIKE.fullmatch(first) or not first.isalpha()
            return not is_name and bool(SUMMARY.fullmatch(first))
        return self.header.keys.get(0) != "statistic" and bool(SUMMARY.fullmatch(first))

    def _is_summary(self, cell: str) -> bool:
        said = self.glossary.facets_of(cell)
        is_statistic = said.statistic in ("other", "best") and not (said.solver or said.function)
        return is_statistic or (not said.function and bool(SUMMARY.fullmatch(cell)))

    def read(self, row: FileRow) -> tuple[Facets, str, tuple[str, ...]]:
        """What a row's keys say, its run, and its names for its function."""
        if any(map(row.at, self.columns["function"])):
            self.above.update({column: row.at(column) for column in self.columns["function"]})
        for column, key in self.keys.items():
            if (cell := row.at(column)) or key == "statistic" or column not in self.above:
                self.above[column] = cell
        cells = tuple(self.above[column] for column in self.keys)
        runs = list(map(row.at, self.columns["run"]))
        if not (all(cells) and all(runs)):
            self._require_keys(row)
        if cells not in self.known:
            self.known[cells] = self._said(cells, row.line)
        facets, names = self.known[cells]
        return facets, ", ".join(runs), names

    def _require_keys(self, row: FileRow) -> None:
        if not any(map(row.at, self.header.columns)):
            return
        for column, key in self.header.keys.items():
            is_missing = not (row.at(column) or self.above.get(column))
            if is_missing and key not in ("aside", "function"):
                raise Unclear(f"the {key} is missing in column {column + 1}.", row.line)

    def _said(self, cells: tuple[str, ...], line: int) -> tuple[Facets, tuple[str, ...]]:
        facets, names = Facets(), []
        for cell, key in zip(cells, self.keys.values(), strict=True):
            if not cell:
                continue
            said = Facets()
            if key == "function":
                found = self.glossary.facets_of(cell)
                if re.fullmatch(r"[Ff]\d+", found.function):  # such as "F1 mean" or "F1 (30-D)"
                    cell, said = found.function, found._replace(function="")
                names.append(cell)
            elif key == "suite":
                require_suite(cell, self.glossary.suite, line)
            elif key == "budget":
                said = Facets(budget=cell)
            elif key == "dimension":
                said = Facets(dimension=" or ".join(dimensions_in(cell)) or cell)
            elif key == "solver":
                said = self.solvers[cell]
                if not said.solver:
                    raise Unclear(f"{cell!r} names no algorithm. Write the name before it.", line)
            else:
                said = self.glossary.keywords.facets_of(cell)
                if said.solver or said.function:
                    raise Unclear(
                        f"{cell!r} is no statistic that is known here. Write `mean` or `std`, or "
                        "delete its row.",
                        line,
                    )
            facets = facets.joined(said, line)
        return facets, tuple(names)


def require_suite(name: str, suite: SuiteInfo, line: int) -> None:
    if len({re.sub(r"[\W_]", "", one.casefold()) for one in (name, suite.name)}) > 1:
        raise Unclear(f"it holds data of the suite {name}; this is {suite.name}.", line)
