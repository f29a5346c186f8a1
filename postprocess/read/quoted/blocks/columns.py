"""What each column of a block holds. Its heading proposes, and its cells decide."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from ..cells import FileRow, Unclear
from ..headings import NAMELIKE, SUMMARY, Facets, Glossary, key_of
from ..numerals import MARKS, MISSING, is_numeric
from ..sheet import Header, NoResults
from . import evidence

Cells = list[list[str]]  # by column


def header_of(rows: list[FileRow], body: list[FileRow], glossary: Glossary) -> Header:
    """`rows` are those of the header."""
    line = rows[-1].line
    width = max(len(row.cells) for row in rows + body)
    own = [[row.at(column).rstrip("†‡^ ") for row in rows] for column in range(width)]
    cells = [[row.at(column) for row in body] for column in range(width)]
    words = glossary.keywords if _rows_name_functions(own, cells, glossary) else glossary
    keys = _keys(own, cells, glossary, words)
    names = {column: " ".join(filter(None, own[column])) for column in keys}
    levels: dict[int, list[str]] = {}
    merged = [""] * len(rows)  # a merged cell is saved in its first column
    for column in range(width):
        if column in keys:
            continue
        if not any(own[column]):
            _require_no_numbers(body, column)
            continue
        top = next(level for level, heading in enumerate(own[column]) if heading)
        merged[top:] = own[column][top:]
        levels[column], names[column] = list(merged), " ".join(filter(None, merged))
    columns = _facets(levels, cells, words, line)

    if 0 not in keys and "function" not in keys.values() and 0 in columns:
        raise Unclear(
            f"no column is headed `function` or `algorithm`; the first is {names[0]!r}.", line
        )
    if keys.get(0) == "first":
        across = any(facets.function for facets in columns.values())
        wanted = "solver" if across else "function"
        if wanted in keys.values() and names[0]:
            raise Unclear(
                f"the first column, {names[0]!r}, may hold results or name the rows. Move it "
                "behind the column that names them, or delete it.",
                line,
            )
        keys[0] = "aside" if wanted in keys.values() else wanted
    kept = _with_results(columns, set(keys.values()))
    if not kept:
        raise NoResults(
            f"no column holds means or runs' results, in {rows[-1].text!r}. Head one `mean`, "
            "`error` or `value`.",
            line,
        )
    nameless = [column for column, facets in kept.items() if not facets.solver]
    if 0 < len(nameless) < len(kept):
        raise Unclear(
            f"column {nameless[0] + 1}, {names[nameless[0]]!r}, names no algorithm, and others do. "
            "Put the name in its heading, or delete the columns that hold no results.",
            line,
        )
    return Header(keys, kept, names)


def _require_no_numbers(body: list[FileRow], column: int) -> None:
    for row in body:
        cell = row.at(column)
        if not MISSING.fullmatch(cell) and not re.fullmatch(MARKS, cell):
            raise Unclear(
                f"{cell!r} is in column {column + 1}, which has no heading. Give it one, "
                "such as `GWO std`. A number with a comma needs quotation marks.",
                row.line,
            )


def _keyword(headings: list[str]) -> str:
    return next(filter(None, map(key_of, reversed(headings))), "")


def _rows_name_functions(own: Cells, cells: Cells, glossary: Glossary) -> bool:
    for column, headings in enumerate(own):
        key = _keyword(headings)
        if key == "function" and not (column and any(map(glossary.titled, headings))):
            if any(map(glossary.names_function, set(cells[column]))):
                return True
        elif not column and key != "solver" and any(map(glossary.titled, set(cells[0]))):
            return True
    return False


def _keys(own: Cells, cells: Cells, glossary: Glossary, words: Glossary) -> dict[int, str]:
    """What the columns that hold no results tell of their rows."""
    keys: dict[int, str] = {}
    late = False  # whether a column of results came before
    for column, headings in enumerate(own):
        if column and any(map(words.titled, headings)):
            late = True
        elif key := _key(headings, set(cells[column]) - {""}, column, late, glossary):
            keys[column] = key
        elif any(headings) and not evidence.COUNTER.fullmatch(headings[-1]):
            late = True

    across = any(words.facets_of(heading).function for one in own[1:] for heading in one)
    doubtful = []
    for column, headings in enumerate(own):
        heading = " ".join(filter(None, headings))
        is_function = keys.get(column) in ("function", "first") and not across
        counter = evidence.COUNTER.fullmatch(heading) and not words.titled(heading)
        if (counter and not is_function) or (keys.get(column) == "run" and "RUN" in headings):
            doubtful.append(column)
    for column in doubtful:
        labels: list[Iterator[str]] = [
            accumulate(cells[other], lambda above, cell: cell or above)
            for other, key in keys.items()
            if other != column and key != "aside"
        ]
        groups = list(zip(*labels, strict=True)) or [()] * len(cells[column])
        if keys.get(column) != "run":
            if evidence.count_rows(cells[column], groups):
                keys[column] = "run"
        elif not evidence.tell_apart(cells[column], groups) and set(cells[column]) != {"1"}:
            del keys[column]
    return keys


def _key(headings: list[str], cells: set[str], column: int, late: bool, glossary: Glossary) -> str:
    key = _keyword(headings)
    is_letter = any(len(heading) == 1 for heading in headings)  # algorithms may be called A to F
    if key == "dimension" and cells <= set(map(str, glossary.suite.dimensions)):
        return key
    if late and is_letter:
        return ""
    if key in ("aside", "suite", "budget") or (key == "dimension" and not is_letter):
        return key
    if not key and any(headings) and column and late:
        return ""
    if column and evidence.are_measured(cells) and "RUN" not in headings:
        return ""
    if key == "remark":
        return "aside"
    if key == "statistic" and cells and all(cell.isdecimal() for cell in cells):
        return "aside" if column else "first"
    if cells and not late and column and key != "function":
        labels = [cell for cell in cells if not is_numeric(cell) and not re.fullmatch(MARKS, cell)]
        said = list(map(glossary.keywords.facets_of, labels))
        statistics = sum(bool(one.statistic and not one.solver) for one in said)
        if statistics > len(cells) / 2 and key != "solver":
            return "statistic"
        only_dimensions = all(one == Facets(dimension=one.dimension) for one in said)
        if not any(headings) and len(said) == len(cells) and only_dimensions:
            return "dimension"
    if column == 0 and (not key or key == "solver"):
        names = [cell for cell in cells if glossary.titled(cell) or not SUMMARY.fullmatch(cell)]
        named = list(map(glossary.names_function, names))
        if not key or (any(named) and all(named)):  # the corner may speak of the other headings
            return "first" if any(named) or not any(headings) else ""
    return key


def _facets(
    levels: dict[int, list[str]], cells: Cells, words: Glossary, line: int
) -> dict[int, Facets]:
    """What the headings above each column say, from the top down."""
    said = {column: list(map(words.facets_of, headings)) for column, headings in levels.items()}
    _restore_names(said, levels, cells, words)
    columns: dict[int, Facets] = {}
    for column, parts in said.items():
        facets = Facets()
        if any(part.statistic == "other" for part in parts):
            columns[column] = Facets(statistic="other")
            continue
        for part in parts:
            facets = facets.joined(part, line)
        if is_numeric(facets.solver) or facets.solver in ("n", "N"):
            raise Unclear(
                f"the heading {facets.solver!r} is unclear. Write an algorithm's name, or one "
                "such as `dimension`, `F1`, `run 1` or `10-D`.",
                line,
            )
        left = columns.get(column - 1, Facets())
        is_bare_sd = facets.statistic == "sd" and not facets.solver and not facets.function
        if is_bare_sd and left.statistic in ("", "mean"):
            facets = left._replace(statistic="sd")
        columns[column] = facets
    return columns


def _restore_names(
    said: dict[int, list[Facets]], levels: dict[int, list[str]], cells: Cells, words: Glossary
) -> None:
    """Takes a keyword for an algorithm where it stands among algorithms, and behaves as one."""
    named = {c: i for c, parts in said.items() for i, part in enumerate(parts) if part.solver}
    if not named:
        return
    level = next(iter(named.values()))
    bare = [column for column in named if not any(part.statistic for part in said[column])]
    uses = Counter(headings[level] for headings in levels.values())
    neighbour = next(iter(named))
    for column, parts in said.items():
        if column in named:
            neighbour = column
            continue
        name, _, rest = levels[column][level].replace("_", " ").partition(" ")
        after = words.facets_of(rest)
        if not NAMELIKE.fullmatch(name) or after.solver or parts[level].function:
            continue
        others = [*parts[:level], after, *parts[level + 1 :]]
        if any(part.statistic in ("mean", "sd", "both") for part in others):
            is_name = words.facets_of(name).statistic != "mean" and not name.islower()
        elif rest or not bare or uses[name] > 1 or name.islower():
            is_name = False
        else:
            fits = evidence.fit_statistic(name, cells[column], cells[neighbour])
            is_name = len(bare) > 1 if fits is None else not fits  # each would have a deviation
        if is_name:
            parts[level] = after._replace(solver=name)


def _with_results(columns: dict[int, Facets], keys: set[str]) -> dict[int, Facets]:
    runs = "run" in keys or any(facets.run for facets in columns.values())
    across = "function" not in keys and any(facets.function for facets in columns.values())
    return {
        column: facets
        for column, facets in columns.items()
        if facets.statistic != "other"
        and (facets.statistic != "best" or runs)
        and not (facets.solver and "solver" in keys)
        and (facets.function or not across)
    }
