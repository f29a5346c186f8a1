"""Reading a table of other people's results: a paper's means, or a row for each run.

Every number in the file is either used, or named as passed over: see `sheet.passed_over`.
"""

import gc
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ....driver.account.caveats import Caveat, parsing_note
from ....suites.errors import InputError
from ....suites.suite import SuiteInfo
from ...words import counted, ranges, series
from ..curve import Cell
from ..limits import MOST_RIVALS
from ..solver import Mean, Runs, SolverData, quoted_solver
from . import biases
from .blocks import selection, titles
from .cells import Unclear, grids_of, require_at_most, stem_of
from .figures import Figure, figures_of, result_of
from .headings import NAMELIKE, Glossary, Named, dimensions_in
from .numbering import renumbering
from .numerals import Notation, holds_number
from .sheet import Entry, Sheet, passed_over

ROUNDED = 8  # values of fewer digits than this have lost small errors to their bias
# The names of sheets that are no algorithm's.
UNNAMED = re.compile(
    r"((work)?sheet|tab|table|tabelle|blatt|feuille?|hoja|foglio|planilha|folha|blad|arkusz|list"
    r"|лист|工作表|シート|page|data|results?|summary|comparison|runs|raw|all|cec|bbob)?[\W\d_]*",
    re.I,
)

Placed = dict[str, dict[Cell, list[Entry]]]  # by solver and problem


@dataclass
class Rival:
    label: str
    figures: dict[Cell, list[Figure]] = field(default_factory=dict)
    measures: dict[Sheet, str] = field(default_factory=dict)  # "errors" or "values"
    results: dict[Cell, Runs | Mean] = field(default_factory=dict)
    notes: list[Caveat] = field(default_factory=list)


def read(
    path: Path, suite: SuiteInfo, dimensions: Sequence[int], functions: Sequence[int], origin: str
) -> list[SolverData]:
    """The table's rivals. `dimensions` and `functions` are the experiment's.

    Messages call the file `origin`.
    """
    collects = gc.isenabled()
    gc.disable()  # it would search the cells again and again, for longer than it takes to read them
    try:
        return _Reading(path, suite, dimensions, set(functions), origin).solvers()
    except Unclear as reason:
        raise InputError(f"cannot compare with {origin}{reason}") from None
    except OSError as error:
        raise InputError(f"cannot compare with {origin}: {error.strerror}.") from None
    finally:
        if collects:
            gc.enable()


@dataclass
class _Reading:
    path: Path
    suite: SuiteInfo
    dimensions: Sequence[int]
    functions: set[int]
    origin: str
    notes: dict[str, None] = field(default_factory=dict)  # on the whole file
    left: dict[str, list[Figure]] = field(default_factory=lambda: defaultdict(list))  # by why
    withdrawn: dict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))

    @cached_property
    def glossary(self) -> Glossary:
        return Glossary(self.suite)

    def solvers(self) -> list[SolverData]:
        grids = grids_of(self.path)
        sheets = selection.sheets_of(grids, self.glossary)
        entries, statistic = selection.entries_of(sheets, self.suite)
        stated = {word for sheet in sheets for word in sheet.stated}
        firsts = {entry.function: entry for entry in reversed(entries)}
        firsts = dict(sorted(firsts.items(), key=lambda item: item[1].row))
        if renumbered := biases.is_renumbered(firsts, stated, self.suite):
            self._note(f"{self.origin}: its functions are {renumbering(self.suite)}.")
        if statistic not in ("mean", ""):
            self._note(f"{self.origin} has each {statistic} result, which is ranked as a mean.")
        placed = self._place(entries, biases.official_numbers(firsts, renumbered, self.suite))
        notations = _notations(entries)
        rivals = [self._rival(label, cells, notations) for label, cells in placed.items()]
        self._settle_measures(rivals, renumbered)
        included = self.suite.biases
        if renumbered:
            included = dict(biases.biases_in(_values(rivals), stated, self.suite))
        for rival in rivals:
            self._add_results(rival, included)
        if not any(rival.results for rival in rivals):
            raise Unclear(_no_result(placed))

        unused = self._passed_over(sheets, rivals)
        unused += [phrase for grid in grids for phrase in grid.passed_over]
        passed = tuple(dict.fromkeys(unused))
        shared = list(map(parsing_note, self.notes))
        solvers = []
        for rival in rivals:
            if rival.results:
                notes = tuple(dict.fromkeys([*shared, *rival.notes]))
                solver = quoted_solver(rival.label, self.origin, rival.results, notes)
                kind = _statistic(rival, statistic)
                solvers.append(replace(solver, statistic=kind, passed_over=passed))
                shared = []  # those on the whole file are said once
        return solvers

    def _note(self, note: str) -> None:
        self.notes[note] = None

    def _place(self, entries: list[Entry], numbers: dict[Named, int]) -> Placed:
        placed: Placed = defaultdict(lambda: defaultdict(list))
        dimensions: dict[tuple[int, str], int] = {}
        names = {sheet: self._name_of(sheet) for sheet in {entry.sheet for entry in entries}}
        for entry in entries:
            function = numbers[entry.function]
            if function not in self.suite.functions:
                if holds_number(entry.text):
                    self.withdrawn[f"F{function} (not in {self.suite.name})"].append(entry)
                continue
            if (written := (function, entry.facets.dimension)) not in dimensions:
                dimensions[written] = self._dimension(entry, function)
            label = entry.facets.solver or names[entry.sheet]
            placed[label][function, dimensions[written]].append(entry)

        require_at_most(MOST_RIVALS, len(placed), "algorithms")
        spellings: dict[str, str] = {}
        for label, cells in placed.items():
            if (other := spellings.setdefault(label.casefold().rstrip("."), label)) != label:
                raise next(iter(cells.values()))[0].unclear(
                    f"{label!r} and {other!r} may be one algorithm. Spell them alike, or rename "
                    "one."
                )

        every = [some for cells in placed.values() for some in cells.values()]
        if every and all(map(_are_runs, every)) and not any(map(_has_other_columns, names)):
            self._note(f"{self.origin} has no column `run`; each of its rows is taken to be a run.")
            for some in every:
                some[:] = [e._replace(facets=e.facets.of_run(str(e.line))) for e in some]
        return placed

    def _name_of(self, sheet: Sheet) -> str:
        """Of the algorithm whose results stand on it, if no cell names one."""
        name = self.glossary.facets_of(sheet.name).solver
        return stem_of(self.path) if UNNAMED.fullmatch(name) else name

    def _dimension(self, entry: Entry, function: int) -> int:
        possible = self.suite.only_in.get(function, self.suite.dimensions)
        text = entry.facets.dimension
        if not text and len(possible) == 1:
            return possible[0]
        if not text:
            text = " or ".join(dimensions_in(stem_of(self.path)) or map(str, self.dimensions))
            self._note(f"{self.origin} states no dimension within, and is taken to be in {text}-D.")
        if not re.fullmatch(r"\d+([.,]0{1,2})?", text):
            raise entry.unclear(
                f"the dimension may be {text}. Add a column `dimension` of whole numbers, or a "
                f"title such as `D = {possible[0]}` above the rows."
            )
        return int(re.split("[.,]", text)[0])

    def _rival(
        self, label: str, cells: dict[Cell, list[Entry]], notations: dict[Sheet, Notation]
    ) -> Rival:
        rival = Rival(label)
        if NAMELIKE.fullmatch(label) and self.glossary.keywords.facets_of(label).statistic:
            self._note(f"{self.origin}: {label} is taken to be an algorithm, and no statistic.")
        for cell, entries in cells.items():
            if {entry.facets.measure for entry in entries} >= {"errors", "values"}:
                unwanted = "errors" if self.suite.collection else "values"
                entries = [entry for entry in entries if entry.facets.measure != unwanted]
            if not (figures := figures_of(entries, label, cell[0], notations)):
                continue
            if len(figures) < len({entry.facets.run for entry in entries if entry.text}):
                rival.notes.append(Caveat("runs that have no number are left out.", subject=label))
            if math.isinf(figures[0].number.value) and not figures[0].entry.facets.run:
                self.left["without a finite mean"] += figures
            else:
                rival.figures[cell] = figures
        return rival

    def _settle_measures(self, rivals: list[Rival], renumbered: bool) -> None:
        """Whether each rival's numbers on each sheet are errors or values."""
        lowest = biases.lowest_biases(renumbered, self.suite)
        titled: dict[Sheet, bool] = {}
        assumed: dict[str, None] = {}
        for rival in rivals:
            by_sheet: dict[Sheet, biases.Numbers] = defaultdict(list)
            for (function, _), figures in rival.figures.items():
                for figure in figures:
                    by_sheet[figure.entry.sheet].append((function, figure))
            for sheet, numbers in by_sheet.items():
                if sheet not in titled:
                    titled[sheet] = titles.speaks_of_errors(sheet.titles)
                said = biases.stated_measure(numbers, rival.label, sheet, titled[sheet], self.suite)
                if not said and lowest:
                    biases.require_errors(numbers, rival.label, titled[sheet], lowest)
                if not said and not titled[sheet]:
                    assumed[rival.label] = None
                rival.measures[sheet] = said or "errors"
        if assumed:
            self._note(f"The numbers of {series(assumed)} are taken to be errors, f - f_opt.")

    def _add_results(self, rival: Rival, included: dict[int, float]) -> None:
        every = (figure for figures in rival.figures.values() for figure in figures)
        rounded = all(figure.number.digits < ROUNDED for figure in every)
        for (function, dimension), figures in rival.figures.items():
            if function not in self.functions or dimension not in self.dimensions:
                self.left["on problems that the experiment lacks"] += figures
                continue
            sheets = {figure.entry.sheet for figure in figures} if not self.suite.collection else ()
            own = {one: included[function] for one in sheets if rival.measures[one] == "values"}
            result = rival.results[function, dimension] = result_of(
                figures, own, rounded, self.suite
            )
            if isinstance(result, Mean) and figures[0].entry.facets.run:
                note = (
                    f"Where the runs of {rival.label} have few digits beside the bias, only their "
                    "mean counts."
                )
                rival.notes.append(parsing_note(note))

    def _passed_over(self, sheets: list[Sheet], rivals: list[Rival]) -> list[str]:
        used = [rival.figures[cell] for rival in rivals for cell in rival.results]
        accounted: dict[Sheet, list[Entry]] = {sheet: [] for sheet in sheets}
        for figures in [*used, *self.left.values()]:
            for figure in figures:
                accounted[figure.entry.sheet].append(figure.entry)
                if figure.sd_entry:
                    accounted[figure.sd_entry.sheet].append(figure.sd_entry)
        for entries in self.withdrawn.values():
            for entry in entries:
                accounted[entry.sheet].append(entry)
        phrases = [phrase for sheet in sheets for phrase in passed_over(sheet, accounted[sheet])]
        phrases += self.withdrawn
        phrases += [f"{counted(len(some), 'result')} {why}" for why, some in self.left.items()]
        return phrases + [f"the algorithm {one.label!r}" for one in rivals if not one.results]


def _notations(entries: list[Entry]) -> dict[Sheet, Notation]:
    texts: dict[Sheet, list[str]] = defaultdict(list)
    for entry in entries:
        texts[entry.sheet].append(entry.text)
    notations = {}
    for sheet, cells in texts.items():
        stated = sheet.stated
        mark = "," if "decimal comma" in stated else "." if "decimal point" in stated else ""
        notations[sheet] = Notation(cells, sheet.separator, mark)
    return notations


def _are_runs(entries: list[Entry]) -> bool:
    """Whether these are rows under a plain `error` or `value`, too many to be a slip."""
    plain = all(e.facets.measure and not e.facets.statistic and not e.facets.run for e in entries)
    on_one_sheet = len({entry.sheet for entry in entries}) == 1
    return plain and on_one_sheet and len({entry.line for entry in entries}) == len(entries) > 2


def _has_other_columns(sheet: Sheet) -> bool:
    """Such a column may be what tells the rows apart, such as the evaluations spent."""
    headers = (block.header for block in sheet.blocks)
    return any(len(one.names) > len(one.keys) + len(one.columns) for one in headers)


def _values(rivals: list[Rival]) -> biases.Numbers:
    return [
        (function, figure)
        for rival in rivals
        for (function, _), figures in rival.figures.items()
        for figure in figures
        if rival.measures[figure.entry.sheet] == "values"
    ]


def _no_result(placed: Placed) -> str:
    reason = "it has no result on this experiment's problems."
    if held := {cell for cells in placed.values() for cell in cells}:
        functions, dimensions = zip(*held, strict=True)
        reason += f" It names {ranges(functions, 'f')} in dimension {ranges(dimensions)}."
    return reason


def _statistic(rival: Rival, statistic: str) -> str:
    """What its numbers were read as."""
    kinds: dict[str, bool] = {}  # each with whether it has deviations
    for cell in rival.results:
        first = rival.figures[cell][0]
        measure = rival.measures[first.entry.sheet]
        kind = f"{measure} of single runs" if first.entry.facets.run else f"{statistic} {measure}"
        kinds[kind] = kinds.get(kind, False) or first.sd is not None
    return series(f"{kind} with deviations" if has else kind for kind, has in kinds.items())
