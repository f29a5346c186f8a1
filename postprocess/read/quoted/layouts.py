"""Whose number each cell of a table holds.

A table is one or more blocks: titles, a header of one or more rows, and rows of numbers. The
columns at the left and the headings above each say something of a cell, such as its function or its
solver. Together they must say it all, and nothing twice.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from ....suites.suite import SuiteInfo
from .cells import FileRow, Unclear
from .headings import (
    SUMMARY,
    Facets,
    dimensions_in,
    facets_of,
    function_of,
    key_of,
    names_function,
)
from .numerals import DATE, MARKS, MISSING, is_numeric

STATEMENT = re.compile(r"[#\s]*`?(errors?|values?|decimal point|decimal comma)`?[.:]?", re.I)


class Entry(NamedTuple):
    line: int
    text: str
    function: int
    facets: Facets


@dataclass
class Sheet:
    entries: list[Entry] = field(default_factory=list)
    titles: list[FileRow] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # the headings of columns that are left out


class Header(NamedTuple):
    keys: dict[int, str]  # by column: one of `KEYS`
    columns: dict[int, Facets]  # those with results


def statements(rows: list[FileRow]) -> tuple[set[str], list[FileRow]]:
    """What the lines that answer our questions say, and the other rows."""
    said = [STATEMENT.fullmatch(row.text) for row in rows]
    words = {re.sub(r"(error|value)$", r"\1s", one[1].lower()) for one in said if one}
    for pair in ("errors", "values"), ("decimal point", "decimal comma"):
        if words >= set(pair):
            raise Unclear("it says both `{}` and `{}`. Make a file of each part.".format(*pair))
    return words, [row for row, one in zip(rows, said, strict=True) if not one]


def sheet_of(rows: list[FileRow], suite: SuiteInfo) -> Sheet:
    sheet, header, dimension, corner = Sheet(), None, "", ""
    runs = [list(run) for _, run in groupby(rows, lambda row: _has_results(row, suite))]
    if not any(_has_results(run[0], suite) for run in runs):
        raise Unclear(
            "this is no .tgz or .zip archive, no index of logs and no table with rows of numbers."
        )
    if _has_results(runs[0][0], suite):
        raise Unclear(
            f"{runs[0][0].text[:60]!r} has no header above it. Add one, such as "
            "`function,GWO,PSO`, or `function,run 1,run 2`.",
            runs[0][0].line,
        )
    for above, body in zip(runs[::2], runs[1::2], strict=False):
        titles, headings = _parted(above)
        sheet.titles += titles
        if found := dimensions_in("; ".join(row.text for row in titles)):
            dimension = " or ".join(found)
        if headings:
            if header and headings[0].cells[0] != corner and not key_of(headings[0].cells[0]):
                raise _stray(headings[0])
            corner = headings[0].cells[0]
            header = _header(headings, body, suite, sheet.unused)
        if header is None:
            raise Unclear("a header is missing, such as `function,GWO,PSO`.", body[0].line)
        sheet.entries += _entries(body, header, dimension, suite)
    for row in runs[-1] if len(runs) % 2 else ():
        if set(dimensions_in(row.text)) - {dimension}:
            raise Unclear(f"{row.text!r} has no numbers below it. Move it above them.", row.line)
        if any(re.match(r"[-+]?[\d#]\S*$", cell) for cell in row.cells[1:]):
            if not SUMMARY.fullmatch(row.cells[0]):
                raise _stray(row)
        else:
            sheet.titles.append(row)
    return sheet


def _stray(row: FileRow) -> Unclear:
    return Unclear(
        f"{row.text!r} has no number, and is no header like the first. Correct it, or delete it.",
        row.line,
    )


def _has_results(row: FileRow, suite: SuiteInfo) -> bool:
    if key_of(row.cells[0]) or row.cells[0].startswith("#"):
        return False
    first, *rest = filter(None, row.cells)
    if rest and (MISSING.fullmatch(rest[-1]) or re.fullmatch(rf"{MARKS}|\d+(/\d+)+", rest[-1])):
        return True  # of missing results, or of a test's verdicts
    return names_function(row.cells[0], suite) or any(
        is_numeric(cell.lstrip("<> ")) or DATE.fullmatch(cell) for cell in (first, *rest)
    )


def _parted(rows: list[FileRow]) -> tuple[list[FileRow], list[FileRow]]:
    """The titles, and the rows of the header."""
    headings: list[FileRow] = []
    titles: list[FileRow] = []
    for row in reversed(rows):
        first, alone = row.cells[0], not any(row.cells[1:])
        corner = not first or key_of(first)
        if not alone and (corner or not headings or not headings[0].cells[0]) and first[:2] != "# ":
            headings.insert(0, row)
        else:
            titles.insert(0, row)
    return titles, headings


def _header(
    rows: list[FileRow], body: list[FileRow], suite: SuiteInfo, unused: list[str]
) -> Header:
    keys, names = {}, {}
    columns: dict[int, Facets] = {}
    merged = [""] * len(rows)  # a merged cell is saved in its first column
    line = rows[-1].line
    for column in range(max(len(row.cells) for row in rows + body)):
        own = [row.at(column) for row in rows]
        cells = [row.at(column) for row in body if row.at(column)]
        if key := _key(own, cells, column, bool(columns), suite):
            keys[column] = key
            continue
        if not any(own):
            for row in body:
                cell = row.at(column)
                if not MISSING.fullmatch(cell) and not re.fullmatch(MARKS, cell):
                    raise Unclear(
                        f"{cell!r} is in column {column + 1}, which has no heading. Give it one, "
                        "such as `GWO std`. A number with a comma needs quotation marks.",
                        row.line,
                    )
            continue
        top = next(level for level, heading in enumerate(own) if heading)
        merged[top:] = own[top:]
        facets = Facets()
        for heading in filter(None, merged):
            facets = facets.joined(facets_of(heading, suite), line)
        if is_numeric(facets.solver) or facets.solver in ("n", "N"):
            raise Unclear(
                f"the heading {facets.solver!r} is unclear. Write an algorithm's name, or one "
                "such as `dimension`, `F1`, `run 1` or `10-D`.",
                line,
            )
        left = columns.get(column - 1, Facets())
        if facets.statistic == "sd" and not facets.solver and not facets.function:
            facets = left._replace(statistic="sd") if left.statistic in ("", "mean") else facets
        columns[column], names[column] = facets, " ".join(filter(None, merged))

    if 0 not in keys and "function" not in keys.values() and 0 in columns:
        raise Unclear(
            f"no column is headed `function` or `algorithm`; the first is {names[0]!r}.", line
        )
    if keys.get(0) == "first":
        across = any(facets.function for facets in columns.values())
        wanted = "solver" if across else "function"
        if wanted in keys.values() and (heading := " ".join(row.at(0) for row in rows).strip()):
            raise Unclear(
                f"the first column, {heading!r}, may hold results or name the rows. Move it "
                "behind the column that names them, or delete it.",
                line,
            )
        keys[0] = "aside" if wanted in keys.values() else wanted
    runs = "run" in keys.values() or any(facets.run for facets in columns.values())
    kept = {
        column: facets
        for column, facets in columns.items()
        if facets.statistic != "other"
        and (facets.statistic != "best" or runs)
        and not (facets.solver and "solver" in keys.values())
    }
    if not kept:
        raise Unclear(
            f"no column holds means or runs' results, in {rows[-1].text!r}. Head one `mean`, "
            "`error` or `value`.",
            line,
        )
    for column, facets in kept.items():
        if not facets.solver and any(other.solver for other in kept.values()):
            raise Unclear(
                f"column {column + 1}, {names[column]!r}, names no algorithm, and others do. "
                "Put the name in its heading, or delete the columns that hold no results.",
                line,
            )
    unused += [names[column] for column in columns if column not in kept]
    return Header(keys, kept)


def _key(headings: list[str], cells: list[str], column: int, late: bool, suite: SuiteInfo) -> str:
    """What a column tells of its rows, if it holds no results. It is `late` if others did."""
    key = next(filter(None, map(key_of, reversed(headings))), "")
    is_dimension = key == "dimension" and set(cells) <= set(map(str, suite.dimensions))
    if late and len("".join(headings)) == 1 and not is_dimension:
        return ""  # algorithms may be called A to F
    if key in ("aside", "suite"):
        return key
    if cells and not late:
        said = [facets_of(cell, suite) for cell in set(cells)]
        if sum(bool(one.statistic and not one.solver) for one in said) > len(said) / 2 and column:
            return "statistic"
        if (
            column
            and not any(headings)
            and all(one == Facets(dimension=one.dimension) for one in said)
        ):
            return "dimension"
    if column == 0 and (not key or key == "solver"):
        named = [names_function(cell, suite) for cell in cells if not SUMMARY.fullmatch(cell)]
        if not key or (any(named) and all(named)):  # the corner may speak of the other headings
            return "first" if any(named) or not any(headings) else ""
    return key


def _entries(
    body: list[FileRow], header: Header, dimension: str, suite: SuiteInfo
) -> Iterator[Entry]:
    above: dict[int, str] = {}  # a merged cell is saved in its first row
    in_footer = False
    for row in body:
        if not any(row.at(column) for column in header.keys if header.keys[column] != "statistic"):
            if in_footer:
                continue
        elif in_footer := _is_footer(row, header, suite):
            continue
        facets, names = _said(row, header, above, suite)
        if facets.statistic in ("other", "best") or not any(map(row.at, header.columns)):
            continue
        if len(row.cells) <= max(header.columns):
            raise Unclear(
                f"{row.text!r} has fewer cells than the header. Put a dash for each missing one.",
                row.line,
            )
        for column, heading in header.columns.items():
            whole = facets.joined(heading, row.line)
            function = [*names, whole.function] if whole.function else names
            if not function:
                raise Unclear("no function is named. Add a column `function`.", row.line)
            whole = whole._replace(dimension=whole.dimension or dimension)
            yield Entry(row.line, row.at(column), function_of(function, suite, row.line), whole)


def _is_footer(row: FileRow, header: Header, suite: SuiteInfo) -> bool:
    runs = [row.at(column) for column, key in header.keys.items() if key == "run"]
    if any(SUMMARY.fullmatch(run) or facets_of(run, suite).statistic for run in runs):
        return True
    names = [row.at(column) for column, key in header.keys.items() if key == "function"]
    if any(names):
        return not any(names_function(name, suite) for name in names) and any(
            map(SUMMARY.fullmatch, names)
        )
    first = "" if 0 in header.columns else row.cells[0]
    if header.keys.get(0) == "solver":  # where Rank-DE is a name, and Rank is not
        return first.isalpha() and bool(SUMMARY.fullmatch(first))
    return header.keys.get(0) != "statistic" and bool(SUMMARY.fullmatch(first))


def _said(
    row: FileRow, header: Header, above: dict[int, str], suite: SuiteInfo
) -> tuple[Facets, list[str]]:
    """What the keys of a row say, and its names for its function."""
    facets, names, run = Facets(), [], []
    if any(row.at(column) for column, key in header.keys.items() if key == "function"):
        above.update({c: row.at(c) for c, key in header.keys.items() if key == "function"})
    for column, key in header.keys.items():
        if key == "aside":
            continue
        cell = row.at(column) or ("" if key in ("statistic", "run") else above.get(column, ""))
        above[column] = cell
        if key == "function":
            said = facets_of(cell, suite)
            if re.fullmatch(r"[Ff]\d+", said.function):  # such as "F1 mean" or "F1 (30-D)"
                cell, facets = said.function, facets.joined(said._replace(function=""), row.line)
            if cell:
                names.append(cell)
        elif not cell:
            if any(map(row.at, header.columns)):
                raise Unclear(f"the {key} is missing in column {column + 1}.", row.line)
        elif key == "run":
            run.append(cell)
        elif key == "suite":
            require_suite(cell, suite, row.line)
        elif key == "budget":
            facets = facets._replace(budget=cell)
        elif key == "dimension":
            found = " or ".join(dimensions_in(cell)) or cell
            facets = facets.joined(Facets(dimension=found), row.line)
        else:
            said = facets_of(cell, suite)
            if key == "statistic" and (said.solver or said.function):
                raise Unclear(
                    f"{cell!r} is no statistic that is known here. Write `mean` or `std`, or "
                    "delete its row.",
                    row.line,
                )
            if key == "solver" and said.statistic not in ("mean", "sd", "both"):
                said = Facets(solver=cell)
            if key == "solver" and not said.solver:
                raise Unclear(f"{cell!r} names no algorithm. Write the name before it.", row.line)
            facets = facets.joined(said, row.line)
    return facets._replace(run=", ".join(run)), names


def require_suite(name: str, suite: SuiteInfo, line: int) -> None:
    if len({re.sub(r"[\W_]", "", one.casefold()) for one in (name, suite.name)}) > 1:
        raise Unclear(f"it holds data of the suite {name}; this is {suite.name}.", line)
