"""One solver's errors, as the files that a CEC competition takes.

A file has a row for each checkpoint, and a column for each run.
"""

import re
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...driver.account.caveats import on_solvers
from ...driver.files import path_of, write_atomically
from ...driver.loading.naming import checked
from ...driver.notices import shortfalls
from ...driver.store.folder import opened
from ...driver.store.results import Results, Solution, read, solutions
from ...suites.cec.competitions import BOUND, SUITES, Competition
from ...suites.errors import InputError
from ..read.curve import Cell, Curve
from ..read.store import from_store
from ..words import counted, ranges, series
from .coco import of_label


class Written(NamedTuple):
    folder: Path
    files: list[Path]
    name: str
    trials: int
    warnings: list[str]


def export_cec(
    output: str | PathLike[str],
    label: str,
    to: str | PathLike[str],
    *,
    name: str | None = None,
    force: bool = False,
) -> Written:
    """Write a label's `NAME_FUNCTION_D.txt` for each of its problems to the folder `to`."""
    folder = path_of(to)
    name = label if name is None else checked(name, "Choose another --name.")
    with opened(path_of(output)) as store:
        results = of_label(read(store), label)
        competition = _entered(results)
        (solver,) = from_store(store, results)
        cells, points = solver.curves, solutions(store, results)
    texts = {
        folder / f"{name}_{f}_{d}.txt": _table(competition, (f, d), runs)
        for (f, d), runs in cells.items()
    }
    warnings = [*_gaps(competition, cells), *_departures(results, points)]
    try:
        earlier = _earlier(folder, name, list(texts), force)
        for file, text in texts.items():
            write_atomically(file, text)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}.") from None
    if others := [file.name for file in earlier if file not in texts]:
        warnings.append(
            f"{folder} also holds {counted(len(others), 'older file')} of {name}, such as "
            f"{others[0]}, which this export did not replace."
        )
    return Written(folder, list(texts), name, len(results.trials), warnings)


def _entered(results: Results) -> Competition:
    """The competition whose files these results can fill."""
    suite, [label] = results.suite, results.solvers
    if not suite.checkpoints:
        raise InputError(
            f"--format cec is for the built-in suites {series(SUITES)}, and this experiment is on "
            f"{suite.name}."
        )
    for d in sorted({trial.dimension for trial in results.trials}):
        if label.budgets[d] != suite.protocol[d]:
            raise InputError(
                f"{label.name} had {label.budgets[d]:,} evaluations in {d}-D, and the files of "
                f"{suite.name} are for {suite.protocol[d]:,}. Run it with --budget protocol."
            )
    if lacking := list(shortfalls(results)):
        raise InputError(
            f"{'; '.join(lacking)}. A competition's file cannot show a run without a result, and "
            "would flatter the solver without that run."
        )
    return SUITES[suite.name]


def _table(competition: Competition, cell: Cell, runs: list[Curve]) -> str:
    """Each error has the digits that give it back exactly."""
    info, (f, d) = competition.info, cell
    errors = np.column_stack([run.errors_at(info.checkpoints[d]) for run in runs])
    for row, column in np.argwhere(np.isinf(errors)):
        raise InputError(
            f"on f{f} in {d}-D, instance {runs[column].instance} had no finite value after "
            f"{info.checkpoints[d][row]:,} evaluations. A competition's file cannot show that."
        )
    solved = errors <= info.log_format.final_target
    errors[solved] = competition.solved
    rows = errors.tolist()
    if competition.lengths:  # a run that gave up counts as one that used the whole budget
        ends = zip(runs, solved[-1], strict=True)
        rows.append([run.evaluations if hit else info.protocol[d] for run, hit in ends])
    return "".join(" ".join(map(repr, row)) + "\n" for row in rows)


def _earlier(folder: Path, name: str, files: list[Path], force: bool) -> list[Path]:
    """The files that the folder has under this name. Any would be read with the new ones."""
    if not folder.exists():
        return []
    ours = re.compile(rf"{re.escape(name)}_\d+_\d+\.txt")
    found = [file for file in folder.iterdir() if ours.fullmatch(file.name)]
    found = sorted({*found, *(file for file in files if file.exists())})  # if case is ignored
    for file in found:
        if file.is_dir():
            raise InputError(f"{file} is a folder.")
        if not force:
            raise InputError(f"{file} exists. Choose another folder, or write to it with --force.")
    return found


def _gaps(competition: Competition, cells: dict[Cell, list[Curve]]) -> Iterator[str]:
    """How the files fall short of a whole entry."""
    info = competition.info
    dimensions = sorted({d for _, d in cells})
    if others := [f"{d}-D" for d in info.dimensions if d not in dimensions]:
        yield f"The competition has more dimensions: these files lack {series(others)}."
    for d in dimensions:
        if absent := [f for f in info.functions if (f, d) not in cells]:
            yield f"The competition has more functions: {d}-D lacks {ranges(absent, 'f')}."
    if (counts := {len(runs) for runs in cells.values()}) != {len(info.instances)}:
        yield (
            f"The competition has {len(info.instances)} runs of each problem, and these files have "
            f"{series(map(str, sorted(counts)))}."
        )


def _departures(results: Results, points: list[Solution]) -> Iterator[str]:
    """What a reader of the files should know, and cannot see in them."""
    if stopped := sum(trial.status == "stopped" for trial in results.trials):
        yield (
            f"In {counted(stopped, 'run')} the solver returned before the budget, without reaching "
            "1e-8. The last error stands at each later checkpoint."
        )
    if outside := sum(any(abs(x) > BOUND for x in point.x) for point in points):
        yield (
            f"In {counted(outside, 'run')} the best point lies outside the competition's domain, "
            f"[-{BOUND:g}, {BOUND:g}]."
        )
    yield from (caveat.sentence for caveat in on_solvers(results))
