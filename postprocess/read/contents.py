"""What was read of a source, and what was passed over, in words."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from ...suites.suite import SuiteInfo
from ..words import counted, in_dimensions, ranges, series
from .curve import Cell
from .solver import SolverData

ROOM = 150  # characters for a list in the terminal's line


def by_source(rivals: Iterable[SolverData]) -> dict[str, list[SolverData]]:
    sources = defaultdict(list)
    for rival in rivals:
        sources[rival.origin].append(rival)
    return dict(sources)


def line_on(rivals: Sequence[SolverData], suite: SuiteInfo | None) -> str:
    """For the terminal, on the rivals of one source."""
    line = f"Read {rivals[0].origin}: {what_was_read(rivals, suite)}."
    if nouns := passed_over(rivals):
        first, more = _first_few(nouns)
        line += f" Passed over: {'; '.join(first)}"
        line += f"; and {more:,} more, which the page lists." if more else "."
    return printable(line)


def what_was_read(rivals: Sequence[SolverData], suite: SuiteInfo | None) -> str:
    """Such as "mean errors of A and B, on f1-f12 in 10-D"."""
    statistics = series(dict.fromkeys(rival.statistic or "results" for rival in rivals))
    who = _counted_series([rival.label for rival in rivals], "algorithm")
    cells = {cell for rival in rivals for cell in (*rival.curves, *rival.quoted)}
    where = name_problems(cells, suite) if cells else "none of the experiment's problems"
    return f"{statistics} of {who}, on {where}"


def passed_over(rivals: Iterable[SolverData]) -> list[str]:
    return list(dict.fromkeys(noun for rival in rivals for noun in rival.passed_over))


def name_problems(cells: Collection[Cell], suite: SuiteInfo | None = None) -> str:
    """Such as "f1-f3 in 2-D and 5-D". A collection's go by their titles."""
    if suite and suite.collection and all(f in suite.functions for f, _ in cells):
        return _counted_series([suite.title(*cell) for cell in sorted(cells)], "problem")
    dimensions: dict[str, list[int]] = {}
    for d in sorted({d for _, d in cells}):
        dimensions.setdefault(ranges((f for f, at in cells if at == d), "f"), []).append(d)
    return series(f"{which} in {in_dimensions(ds)}" for which, ds in dimensions.items())


def name_files(paths: Iterable[Path], folder: Path) -> list[str]:
    """Those whose names differ only in their numbers go together, and the most come first.

    Hidden files, which systems and editors add, are not named.
    """
    alike = defaultdict(list)
    for path in (path.relative_to(folder) for path in paths):
        if not any(part.startswith(".") for part in path.parts):
            alike[path.parent, re.sub(r"\d+", "0", path.name)].append(path.as_posix())
    return [
        f"{len(names):,} files like {names[0]}" if names[1:] else f"the file {names[0]}"
        for names in sorted(alike.values(), key=len, reverse=True)
    ]


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in text)


def _counted_series(names: list[str], noun: str) -> str:
    first, more = _first_few(names)
    if more:
        return f"{counted(len(names), noun)} ({series([*first, f'{more:,} more'])})"
    return series(first)


def _first_few(items: list[str]) -> tuple[list[str], int]:
    """As many as there is room for, but at least one, and the number of the others."""
    first = [items[0] if len(items[0]) <= ROOM else f"{items[0][:ROOM]}…"]
    for item in items[1:]:
        if len(", ".join([*first, item])) > ROOM:
            break
        first.append(item)
    return first, len(items) - len(first)
