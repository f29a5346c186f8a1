"""Reading a table of other people's results: a paper's means, or a row for each run."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....driver.account.caveats import Caveat, parsing_note
from ....suites.errors import InputError
from ....suites.suite import SuiteInfo
from ...words import ranges, series
from ..curve import Cell
from ..solver import Mean, Runs, SolverData, quoted_solver
from . import exported, layouts
from .cells import FileRow, Unclear, grids_of
from .headings import dimensions_in
from .layouts import Entry, Sheet
from .numerals import Notation, Number

ROUNDED = 8  # values of fewer digits than this have lost small errors to their bias
ANSWER = (
    "Add a first line that says `values` if the numbers include it, or `errors` if they do not."
)


class Figure(NamedTuple):
    """A mean or a run's result, as it was read."""

    entry: Entry
    number: Number
    sd: float | None = None


Figures = dict[Cell, list[Figure]]  # one solver's


def read(
    path: Path, suite: SuiteInfo, dimensions: Sequence[int], functions: Sequence[int], origin: str
) -> list[SolverData]:
    """The table's rivals. `dimensions` and `functions` are the experiment's.

    Messages call the file `origin`.
    """
    try:
        return _rivals(path, suite, dimensions, functions, origin)
    except Unclear as reason:
        raise InputError(f"cannot compare with {origin}{reason}") from None
    except OSError as error:
        raise InputError(f"cannot compare with {origin}: {error.strerror}.") from None


def _rivals(
    path: Path, suite: SuiteInfo, dimensions: Sequence[int], functions: Sequence[int], origin: str
) -> list[SolverData]:
    ((rows, separator, *_),) = grids_of(path)
    stated, rows = layouts.statements(rows)
    sheet = exported.sheet_of(rows, suite) or layouts.sheet_of(rows, suite)
    _require_year(sheet.titles, suite)
    mark = "," if "decimal comma" in stated else "." if "decimal point" in stated else ""
    notation = Notation((entry.text for entry in sheet.entries), separator, mark)
    notes = []
    if sheet.unused:
        notes.append(f"{origin}: left out are {series(dict.fromkeys(sheet.unused))}.")

    placed = _placed(sheet, suite, dimensions, path, origin, notes)
    rivals = []
    assumed: list[str] = []
    for label, cells in placed.items():
        found = {cell: _figures(entries, label, notation, suite) for cell, entries in cells.items()}
        figures = {cell: some for cell, some in found.items() if some}
        own: list[Caveat] = []
        measure = _measure(figures, label, stated, sheet, suite, assumed) if figures else ""
        if any(cell in figures and len(figures[cell]) < _runs(cells[cell]) for cell in cells):
            own.append(Caveat("runs that have no number are left out.", subject=label))
        digits = max((one.number.digits for some in figures.values() for one in some), default=0)
        results = {
            cell: _result(some, measure, digits < ROUNDED, label, suite, own)
            for cell, some in figures.items()
            if cell[0] in functions and cell[1] in dimensions
        }
        if results:
            rivals.append((label, results, own))
        else:
            notes.append(f"{origin}: {label} has no result on this experiment's problems.")
    if assumed:
        notes.append(f"The numbers of {series(assumed)} are taken to be errors, f - f_opt.")
    if not rivals:
        held = {cell for cells in placed.values() for cell in cells}
        reason = "it has no result on this experiment's problems."
        if held:
            functions, dimensions = zip(*held, strict=True)
            reason += f" It names {ranges(functions, 'f')} in dimension {ranges(dimensions)}."
        raise Unclear(reason)
    solvers = []
    for label, results, own in rivals:
        said = dict.fromkeys([*map(parsing_note, notes), *own])
        solvers.append(quoted_solver(label, origin, results, tuple(said)))
        notes = []  # those on the whole file are said once
    return solvers


def _placed(
    sheet: Sheet,
    suite: SuiteInfo,
    dimensions: Sequence[int],
    path: Path,
    origin: str,
    notes: list[str],
) -> dict[str, dict[Cell, list[Entry]]]:
    """The entries by solver and problem."""
    placed: dict[str, dict[Cell, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in _of_suite(sheet.entries, suite, origin, notes):
        cell = entry.function, _dimension(entry, suite, dimensions, path, origin, notes)
        placed[entry.facets.solver or path.stem][cell].append(entry)

    spellings: dict[str, str] = {}
    for label, cells in placed.items():
        if (other := spellings.setdefault(label.casefold().rstrip("."), label)) != label:
            raise Unclear(
                f"{label!r} and {other!r} may be one algorithm. Spell them alike, or rename one.",
                next(iter(cells.values()))[0].line,
            )

    every = [entries for cells in placed.values() for entries in cells.values()]
    if not sheet.unused and every and all(map(_are_runs, every)):
        notes.append(f"{origin} has no column `run`; each of its rows is taken to be a run.")
        for entries in every:
            entries[:] = [e._replace(facets=e.facets._replace(run=str(e.line))) for e in entries]
    return placed


def _are_runs(entries: list[Entry]) -> bool:
    """Whether these are rows under a plain `error` or `value`, too many to be a slip."""
    plain = all(e.facets.measure and not e.facets.statistic and not e.facets.run for e in entries)
    return plain and len({entry.line for entry in entries}) == len(entries) > 2


def _runs(entries: list[Entry]) -> int:
    return len({entry.facets.run for entry in entries if entry.text})


def _require_year(titles: list[FileRow], suite: SuiteInfo) -> None:
    for row in titles:
        years = re.findall(r"\bCEC[-_ '’]*(?:20)?(\d\d)\b", row.text, re.I)
        if years and not suite.collection and str(suite.competition)[2:] not in years:
            raise Unclear(
                f"{row.text!r} speaks of CEC 20{years[0]}; this is {suite.name}. If the numbers "
                "are of this suite, delete that line.",
                row.line,
            )


def _of_suite(entries: list[Entry], suite: SuiteInfo, origin: str, notes: list[str]) -> list[Entry]:
    """Without a withdrawn function. Some papers close its gap, and so renumber all that follow."""
    last, named = max(suite.functions), {entry.function for entry in entries}
    for entry in entries:
        if (function := entry.function) in suite.functions:
            continue
        if not min(suite.functions) < function < last:
            raise Unclear(
                f"{suite.name} has no F{function}, only {ranges(suite.functions, 'F')}. "
                "Renumber it, or delete it.",
                entry.line,
            )
        if last not in named:
            raise Unclear(
                f"{suite.name} has no F{function}, and the table no F{last}, so its F{function} "
                f"may be the official F{function + 1}, and so on. If so, renumber them. "
                f"If not, delete F{function}.",
                entry.line,
            )
        notes.append(f"{origin}: F{function} is left out, as {suite.name} has none.")
    return [entry for entry in entries if entry.function in suite.functions]


def _dimension(
    entry: Entry,
    suite: SuiteInfo,
    dimensions: Sequence[int],
    path: Path,
    origin: str,
    notes: list[str],
) -> int:
    possible = suite.only_in.get(entry.function, suite.dimensions)
    text = entry.facets.dimension
    if not text and len(possible) == 1:
        return possible[0]
    if not text and (text := " or ".join(dimensions_in(path.stem) or map(str, dimensions))):
        notes.append(f"{origin} states no dimension within, and is taken to be in {text}-D.")
    if not re.fullmatch(r"\d+([.,]0{1,2})?", text):
        raise Unclear(
            f"the dimension may be {text}. Add a column `dimension` of whole numbers, or a title "
            f"such as `D = {possible[0]}` above the rows.",
            entry.line,
        )
    return int(re.split("[.,]", text)[0])


def _figures(
    entries: list[Entry], label: str, notation: Notation, suite: SuiteInfo
) -> list[Figure]:
    """A solver's one mean on a problem, or its runs."""
    if {entry.facets.measure for entry in entries} >= {"errors", "values"}:
        unwanted = "errors" if suite.collection else "values"
        entries = [entry for entry in entries if entry.facets.measure != unwanted]
    seen: dict[tuple[str, bool], Entry] = {}
    figures, deviations = [], []
    for entry in entries:
        facets = entry.facets
        is_sd = facets.statistic == "sd"
        if (first := seen.setdefault((facets.run, is_sd), entry)) is not entry:
            what = f"run {facets.run}" if facets.run else "deviation" if is_sd else "result"
            raise Unclear(
                f"{label} has a second {what} on F{entry.function}: {entry.text!r}, after "
                f"{first.text!r} in line {first.line}. Delete one, or tell them apart by a heading "
                "or a column, such as `run`, `dimension` or `algorithm`.",
                entry.line,
            )
        text = re.sub(r"^± ?|^\((.*)\)$", r"\1", entry.text) if is_sd else entry.text
        numbers = notation.read(text, entry.line, with_sd=facets.statistic == "both")
        if facets.run and (facets.statistic not in ("", "best") or len(numbers) > 1):
            raise Unclear(
                f"{entry.text!r} is given as a mean or a deviation, and as one run's result. "
                "Keep either the runs or the means.",
                entry.line,
            )
        if numbers and not is_sd:
            figures.append(Figure(entry, numbers.pop(0)))
        deviations += [(entry, number.value) for number in numbers]
    for entry, sd in deviations:
        if sd < 0 or len(deviations) > 1 or not figures:
            fault = "is negative" if sd < 0 else "is given twice" if figures else "has no mean"
            raise Unclear(
                f"the standard deviation of {label}, {entry.text!r}, {fault}. Correct it, or put "
                "a dash in its place.",
                entry.line,
            )
        figures[0] = figures[0]._replace(sd=sd)
    for figure in figures:
        one, first = figure.entry.facets, figures[0].entry
        if (bool(one.run), one.budget) != (bool(first.facets.run), first.facets.budget):
            raise Unclear(
                f"this result of {label} and that in line {first.line} differ in their budget, or "
                "only one is a mean. Keep one kind.",
                figure.entry.line,
            )
    return figures


def _measure(
    figures: Figures,
    label: str,
    stated: set[str],
    sheet: Sheet,
    suite: SuiteInfo,
    assumed: list[str],
) -> str:
    """Whether a solver's numbers are "errors" or "values". If nothing says, it joins `assumed`."""
    every = [figure for some in figures.values() for figure in some]
    line = every[0].entry.line
    said = {figure.entry.facets.measure for figure in every} | stated
    if len(said := said & {"errors", "values"}) > 1:
        raise Unclear(f"the numbers of {label} are called both errors and values. Keep one.", line)
    titles = " ".join(row.text for row in sheet.titles)
    titled = bool(re.search(r"(?<!standard )\berrors?\b", titles, re.I))
    if suite.collection:
        if said == {"errors"} or (titled and not said):
            raise Unclear(
                f"it speaks of errors, but on {suite.name} only values can be compared. If the "
                "numbers are the problems' own values, say `values` in a first line or the heading."
            )
        return "values"
    if said == {"values"} and not suite.biases:
        raise Unclear(
            f"it speaks of values, but on {suite.name} only errors, f - f_opt, can be compared. "
            "If the numbers are errors, write `error` for `value`."
        )
    if said:
        return said.pop()
    if suite.biases:
        # A value is never below its bias, so numbers that mostly are cannot be values.
        telling = [one for one in every if suite.biases[one.entry.function] > 0]
        above = [
            one
            for one in telling
            if one.number.value + one.number.rounding >= suite.biases[one.entry.function]
        ]
        negative = any(one.number.value < -1e-8 for one in every)
        mostly_below = len(above) < len(telling) / 2
        if negative or not (mostly_below or (titled and len(above) < max(len(telling), 1))):
            entry = (above or every)[0].entry
            raise Unclear(
                f"{entry.text!r} of {label} may include the bias of F{entry.function}, "
                f"{suite.biases[entry.function]:g}. {ANSWER}",
                entry.line,
            )
    if not titled:
        assumed.append(label)
    return "errors"


def _result(
    figures: list[Figure],
    measure: str,
    rounded: bool,
    label: str,
    suite: SuiteInfo,
    notes: list[Caveat],
) -> Runs | Mean:
    entry, number, sd = figures[0]
    bias = suite.biases[entry.function] if measure == "values" and not suite.collection else 0.0
    values = np.array([figure.number.value - bias for figure in figures])
    if suite.collection:
        values[np.isinf(values)] = math.nan
    else:
        for figure, error in zip(figures, values, strict=True):
            if error < -figure.number.rounding - 1e-8:
                raise Unclear(_too_low(figure.entry, measure, suite), figure.entry.line)
        values = np.maximum(values, 0)
    budget = _budget(entry)
    if not entry.facets.run:
        if math.isinf(number.value):
            raise Unclear(f"{entry.text!r} is no mean. Put a dash in its place.", entry.line)
        return Mean(float(values[0]), sd, number.rounding, budget)
    rounding = max(figure.number.rounding for figure in figures)
    if bias and rounded and values.min() < 100 * rounding:
        note = f"Where the runs of {label} have few digits beside the bias, only their mean counts."
        notes.append(parsing_note(note))
        return Mean(float(values.mean()), None, rounding, budget)
    return Runs(values[np.newaxis], (budget,) if budget else ())


def _too_low(entry: Entry, measure: str, suite: SuiteInfo) -> str:
    if measure == "values":
        return (
            f"{entry.text!r} is below the least value of F{entry.function}, "
            f"{suite.biases[entry.function]:g}. Correct it, or write `errors` for `values`."
        )
    fix = "say `values` in a first line" if suite.biases else "subtract each optimal value"
    return f"{entry.text!r} is negative, so it is no error. If the numbers are values, {fix}."


def _budget(entry: Entry) -> int | None:
    if not (text := entry.facets.budget):
        return None
    if re.fullmatch(r"[1-9]\d{0,2}([., '’]\d{3})+", text):
        return int(re.sub(r"\D", "", text))
    if re.fullmatch(r"[1-9]\d*([.,]0+|([.,]\d+)?e\+?\d\d?)?", text, re.I):
        return round(float(text.replace(",", ".")))
    raise Unclear(f"{text!r} is no budget. Write the number of evaluations.", entry.line)
