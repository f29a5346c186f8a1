"""A competition's result files, LABEL_FUNCTION_D.txt: those of one entrant, or of many."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....driver.account.caveats import Caveat, parsing_note
from ....suites.cec.competitions import SUITES
from ....suites.errors import InputError
from ....suites.suite import SuiteInfo
from ...words import counted, ranges, series
from ..contents import name_files, name_problems, printable
from ..curve import Cell, loosened
from ..solver import Runs, SolverData, quoted_solver
from . import matrix
from .matrix import Matrix, Unfit
from .numbering import Numbering, code_numbers, numbering_of, renumbering

NAME = re.compile(r"([^.].*)_F?(\d+)_D?(\d+)D?\.(?:txt|dat|csv)", re.IGNORECASE)
MOST_NAMED = 3  # files in a note


class File(NamedTuple):
    path: Path
    label: str
    cell: Cell


@dataclass(frozen=True, eq=False)
class Entrant:
    label: str
    numbering: Numbering
    cells: dict[File, Cell]  # the suite's problem for each of its files, whether it fits or not
    matrices: dict[File, Matrix]


def result_files(paths: Iterable[Path]) -> list[File]:
    """Those that are named as such."""
    named = ((path, NAME.fullmatch(path.name)) for path in paths)
    return [File(path, m[1], (int(m[2]), int(m[3]))) for path, m in named if m]


def read(
    place: Path, paths: list[Path], suite: SuiteInfo, cells: Container[Cell], origin: str
) -> list[SolverData]:
    """The entrants in a folder's files, or in one file, on the experiment's `cells`.

    A file that does not fit gets a note.
    """
    if not suite.checkpoints:
        raise InputError(
            f"{origin} seems to hold a competition's result files, and there are none of the suite "
            f"{suite.name}."
        )
    files = result_files(paths)
    fitting, unfit = _matrices(files, suite)
    if not fitting:
        file, reason = next(iter(unfit.items()))
        raise InputError(
            f"{origin} holds no result files of {suite.name}; are they of another year? "
            f"For example, {file.path.name} {reason}."
        )
    folder = place
    if place.is_file():  # the entrant's other files tell how this one is numbered
        folder, files = place.parent, result_files(place.parent.iterdir())
    entrants = [
        _entrant(*pair, fitting, suite) for pair in _by_label(files, fitting, folder).items()
    ]
    notes = list(_on_year(entrants, folder, suite, origin))
    notes += _on_unfit(unfit, entrants, cells)
    biased = [entrant for entrant in entrants if _has_bias(entrant, suite)]
    for entrant in biased:
        notes.append(
            f"{entrant.label} is left out: its numbers seem to include the functions' biases."
        )
    if not (kept := [entrant for entrant in entrants if entrant not in biased]):
        raise InputError(f"cannot compare with {origin}: {notes[-1]} Subtract them first.")
    passed_over = tuple(_passed_over(kept, paths, folder, cells))
    *others, last = [
        replace(_rival(entrant, suite, cells, origin), passed_over=passed_over)
        for entrant in sorted(kept, key=lambda entrant: entrant.label.casefold())
    ]
    return [*others, replace(last, notes=(*last.notes, *map(parsing_note, notes)))]


def _rival(entrant: Entrant, suite: SuiteInfo, cells: Container[Cell], origin: str) -> SolverData:
    found = {entrant.cells[file]: one for file, one in entrant.matrices.items()}
    own = {cell: found[cell] for cell in sorted(found) if cell in cells}
    results = {c: Runs(one.errors, suite.checkpoints[c[1]], one.lengths) for c, one in own.items()}
    notes = *_on_numbering(entrant, suite), *_oddities(entrant.label, own, suite)
    rival = quoted_solver(entrant.label, origin, dict(results), notes)
    return replace(rival, statistic="the runs' errors")


def _passed_over(
    entrants: list[Entrant], paths: list[Path], folder: Path, cells: Container[Cell]
) -> Iterator[str]:
    taken = {file.path for entrant in entrants for file in entrant.matrices}
    yield from name_files((path for path in paths if path not in taken), folder)
    others = set()
    parts: Counter[str] = Counter()
    for entrant in entrants:
        for file, found in entrant.matrices.items():
            if entrant.cells[file] in cells:
                parts.update(found.passed_over)
            else:
                others.add(entrant.cells[file])
    if others:
        yield f"the files of {name_problems(others)}"
    for part, count in parts.items():
        yield f"{part} of {counted(count, 'file')}"


def _matrices(files: list[File], suite: SuiteInfo) -> tuple[dict[File, Matrix], dict[File, str]]:
    """The files that can be read, and why the others cannot."""
    fitting, unfit = {}, {}
    for file in files:
        try:
            if (d := file.cell[1]) not in suite.checkpoints:
                raise Unfit(f"is of {d}-D")
            fitting[file] = matrix.read(file.path, suite.checkpoints[d], len(suite.instances))
        except Unfit as reason:
            unfit[file] = str(reason)
    return fitting, unfit


def _on_unfit(
    unfit: dict[File, str], entrants: list[Entrant], cells: Container[Cell]
) -> Iterator[str]:
    placed = {file: cell for entrant in entrants for file, cell in entrant.cells.items()}
    missed = [
        f"{file.path.name} {reason}"
        for file, reason in unfit.items()
        if placed.get(file, file.cell) in cells
    ]
    if len(missed) > MOST_NAMED:
        missed[MOST_NAMED:] = [f"and {len(missed) - MOST_NAMED} more"]
    if missed:
        yield f"Files that do not fit are left out: {'; '.join(missed)}."


def _on_year(entrants: list[Entrant], place: Path, suite: SuiteInfo, origin: str) -> Iterator[str]:
    """Where two years' files look alike, only a folder's name or a withdrawn function tells."""
    kin = (competition.info for competition in SUITES.values())
    twins = {info.name: info for info in kin if info.checkpoints == suite.checkpoints}
    if len(twins) < 2:
        return
    years = set()
    for file in (file for entrant in entrants for file in entrant.matrices):
        folders = re.sub(r"[-_ ']", "", f"{origin}/{file.path.relative_to(place).parent}".lower())
        named = re.findall("|".join(twins), folders)
        years.add(named[-1] if named else "")
    numbers = [{file.cell[0] for file in entrant.cells} for entrant in entrants]
    for name, info in twins.items():
        if info.functions.keys() < suite.functions.keys() and suite.name not in years:
            either = info.functions.keys(), code_numbers(info).keys()
            if set().union(*numbers) in either or all(own in either for own in numbers):
                years.add(name)
    if others := sorted(years - {"", suite.name}):
        raise InputError(
            f"{origin} holds result files of {series(others)}, to judge by their folder's name or "
            f"their functions; this is {suite.name}."
        )
    if "" in years:
        yield (
            f"The result files of {series(twins)} look alike. Those in {origin} are taken to be "
            f"of {suite.name}."
        )


def _by_label(files: list[File], fitting: dict[File, Matrix], place: Path) -> dict[str, list[File]]:
    """Files of one label are one entrant's, unless they disagree: then each place has its own."""
    versions = {(file.label, file.cell, found.errors.tobytes()) for file, found in fitting.items()}
    counts = Counter(version[:2] for version in versions)
    shared = {label for (label, _), count in counts.items() if count > 1}
    entrants: dict[str, list[File]] = {}
    for file in files:
        label = file.label
        if label in shared:
            where = file.path.relative_to(place).with_name(f"*{file.path.suffix}")
            label += f" ({where.as_posix()})"
        entrants.setdefault(printable(label), []).append(file)
    return {label: own for label, own in entrants.items() if any(file in fitting for file in own)}


def _entrant(
    label: str, files: list[File], fitting: dict[File, Matrix], suite: SuiteInfo
) -> Entrant:
    numbering = numbering_of({file.cell[0] for file in files}, suite)
    numbers = code_numbers(suite) if numbering is Numbering.REPORT else {}
    cells = {file: (numbers.get(file.cell[0], file.cell[0]), file.cell[1]) for file in files}
    if numbering is Numbering.CODE and _mixes_numberings(files, suite):
        numbering = Numbering.UNCLEAR
    return Entrant(label, numbering, cells, {f: fitting[f] for f in files if f in fitting})


def _mixes_numberings(files: list[File], suite: SuiteInfo) -> bool:
    """Whether the files of some dimension, taken alone, are numbered as in the report."""
    numbers = defaultdict(set)
    for function, dimension in (file.cell for file in files):
        numbers[dimension].add(function)
    return any(numbering_of(own, suite) is Numbering.REPORT for own in numbers.values())


def _on_numbering(entrant: Entrant, suite: SuiteInfo) -> Iterator[Caveat]:
    if entrant.numbering is Numbering.REPORT:
        yield Caveat(f"its files are {renumbering(suite)}.", subject=entrant.label)
    elif entrant.numbering is Numbering.UNCLEAR:
        yield Caveat(
            f"its files are taken to be numbered as {suite.name} is, "
            f"{ranges(suite.functions, 'F')}, but some may be numbered "
            f"1 to {len(suite.functions)}, as in the organisers' final report.",
            "If so, they are compared on the wrong functions: rename them.",
            entrant.label,
        )


def _has_bias(entrant: Entrant, suite: SuiteInfo) -> bool:
    """Whether, on several functions, no number is below the bias and one is close to it.

    Files that are numbered as in the report may have the biases of either numbering.
    """
    for cells in entrant.cells, {file: file.cell for file in entrant.cells}:
        least = [
            found.errors.min() / suite.biases[cells[file][0]]
            for file, found in entrant.matrices.items()
            if cells[file][0] in suite.biases
        ]
        if len(least) > 2 and 1 - 1e-6 <= min(least) <= 1.01:
            return True
    return False


def _oddities(label: str, files: dict[Cell, Matrix], suite: SuiteInfo) -> Iterator[Caveat]:
    final = float(loosened(suite.log_format.final_target))
    rising = negative = short = numbered = 0
    coarse = set()
    for (_, d), (errors, lengths, decimals, _) in files.items():
        rising += int((errors[1:] > np.maximum(errors[:-1], final)).any(axis=0).sum())
        negative += int((errors < -final).any(axis=0).sum())
        if lengths is not None and lengths.max() <= len(errors) + 1:
            numbered += 1
        elif lengths is not None:
            short += int(((errors[-1] > final) & (lengths < suite.checkpoints[d][-1])).sum())
        if decimals and 0.5 * 10**-decimals > final and not errors.all():
            coarse.add(decimals)
    if counts := sorted(
        {found.errors.shape[1] for found in files.values()} - {len(suite.instances)}
    ):
        yield Caveat(
            f"there are problems with {series(map(str, counts))} runs, where the competition asks "
            f"for {len(suite.instances)}.",
            subject=label,
        )
    if rising:
        yield parsing_note(
            f"In {counted(rising, 'run')} of {label} the error rises; it is taken as written."
        )
    if negative:
        yield parsing_note(
            f"In {counted(negative, 'run')} of {label} the error is negative; it counts as 0."
        )
    if short:
        yield parsing_note(
            f"In {counted(short, 'run')} of {label} the stated length is below the budget "
            "although the function is unsolved; the errors are taken as written."
        )
    if numbered:
        yield parsing_note(
            f"The last row of {label} seems to be a checkpoint's number; only the "
            "competition's own ranking uses it."
        )
    if coarse:
        yield Caveat(
            f"errors have {min(coarse)} decimals, so a 0 may be above the last target.",
            subject=label,
        )
