"""A competition's result files, LABEL_FUNCTION_D.txt: those of one entrant, or of many."""

import re
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....driver.account.caveats import Caveat, parsing_note
from ....suites.cec.competitions import SUITES
from ....suites.errors import InputError
from ....suites.suite import SuiteInfo
from ...words import counted, series
from ..curve import Cell, loosened
from ..solver import Runs, SolverData, quoted_solver
from . import matrix
from .matrix import Matrix, Unfit

NAME = re.compile(r"([^.].*)_F?(\d+)_D?(\d+)D?\.(?:txt|dat|csv)", re.IGNORECASE)
MOST_NAMED = 3  # files in a note


class File(NamedTuple):
    path: Path
    label: str
    cell: Cell


def files_in(place: Path) -> list[File]:
    """Those that are named as result files: this one, or all in this folder and below it."""
    paths = [place] if place.is_file() else sorted(place.rglob("*"))
    named = ((path, NAME.fullmatch(path.name)) for path in paths)
    return [File(p, m[1], (int(m[2]), int(m[3]))) for p, m in named if m and p.is_file()]


def read(place: Path, suite: SuiteInfo, cells: Container[Cell], origin: str) -> list[SolverData]:
    """The entrants, on the experiment's `cells`. A file that does not fit gets a note."""
    if not suite.checkpoints:
        raise InputError(
            f"{origin} seems to hold a competition's result files, and there are none of the suite "
            f"{suite.name}."
        )
    fitting, unfit = _matrices(files_in(place), suite)
    if not fitting:
        file, reason = next(iter(unfit.items()))
        raise InputError(
            f"{origin} holds no result files of {suite.name}; are they of another year? "
            f"For example, {file.path.name} {reason}."
        )
    notes = [*_on_year(list(fitting), place, suite, origin), *_on_unfit(unfit, cells)]
    rivals = []
    for label, files in _entrants(fitting, place).items():
        if _has_bias(files, suite):
            notes.append(f"{label} is left out: its numbers seem to include the functions' biases.")
            continue
        own = {cell: found for cell, found in files.items() if cell in cells}
        results = {cell: Runs(own[cell].errors, suite.checkpoints[cell[1]]) for cell in sorted(own)}
        rivals.append(
            quoted_solver(label, origin, dict(results), tuple(_oddities(label, own, suite)))
        )
    if not rivals:
        raise InputError(f"cannot compare with {origin}: {notes[-1]} Subtract them first.")
    rivals.sort(key=lambda rival: rival.label.casefold())
    *others, last = rivals
    return [*others, replace(last, notes=(*last.notes, *map(parsing_note, notes)))]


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


def _on_unfit(unfit: dict[File, str], cells: Container[Cell]) -> Iterator[str]:
    missed = [f"{file.path.name} {reason}" for file, reason in unfit.items() if file.cell in cells]
    if len(missed) > MOST_NAMED:
        missed[MOST_NAMED:] = [f"and {len(missed) - MOST_NAMED} more"]
    if missed:
        yield f"Files that do not fit are left out: {'; '.join(missed)}."


def _on_year(files: list[File], place: Path, suite: SuiteInfo, origin: str) -> Iterator[str]:
    """Where two years' files look alike, only a folder's name or a withdrawn function tells."""
    kin = (competition.info for competition in SUITES.values())
    twins = {info.name: info for info in kin if info.checkpoints == suite.checkpoints}
    if len(twins) < 2:
        return
    years = set()
    for file in files:
        folders = re.sub(r"[-_ ']", "", f"{origin}/{file.path.relative_to(place).parent}".lower())
        named = re.findall("|".join(twins), folders)
        years.add(named[-1] if named else "")
    functions = {file.cell[0] for file in files}
    if functions < suite.functions.keys() and suite.name not in years:
        years |= {name for name, info in twins.items() if functions == info.functions.keys()}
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


def _entrants(fitting: dict[File, Matrix], place: Path) -> dict[str, dict[Cell, Matrix]]:
    """Files of one label are one entrant's, unless they disagree: then each place has its own."""
    versions = {(file.label, file.cell, found.errors.tobytes()) for file, found in fitting.items()}
    counts = Counter(version[:2] for version in versions)
    shared = {label for (label, _), count in counts.items() if count > 1}
    entrants: dict[str, dict[Cell, Matrix]] = {}
    for file, found in fitting.items():
        label = file.label
        if label in shared:
            where = file.path.relative_to(place).with_name(f"*{file.path.suffix}")
            label += f" ({where.as_posix()})"
        printable = "".join(c if c.isprintable() else "?" for c in label)
        entrants.setdefault(printable, {})[file.cell] = found
    return entrants


def _has_bias(files: dict[Cell, Matrix], suite: SuiteInfo) -> bool:
    """Whether, on several functions, no number is below the bias and one is close to it."""
    least = [m.errors.min() / suite.biases[f] for (f, _), m in files.items() if f in suite.biases]
    return len(least) > 2 and 1 - 1e-6 <= min(least) <= 1.01


def _oddities(label: str, files: dict[Cell, Matrix], suite: SuiteInfo) -> Iterator[Caveat]:
    final = float(loosened(suite.log_format.final_target))
    rising = negative = short = numbered = 0
    coarse = set()
    for (_, d), (errors, lengths, decimals) in files.items():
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
            f"The last row of {label} seems to be a checkpoint's number; it is not used."
        )
    if coarse:
        yield Caveat(
            f"errors have {min(coarse)} decimals, so a 0 may be above the last target.",
            subject=label,
        )
