"""Other people's trials, written anew in the one form that the report and cocopp both read.

So cocopp meets no stranger's text, and none of the forms on which it fails or miscounts.
"""

from pathlib import Path

import numpy as np

from ....suites.logs.formats import BIOBJECTIVE
from ....suites.logs.logger import INF_LOGGED
from ....suites.objective import Array
from .files import DataFile, LoggedTrial

_OPENING = "% evaluations | 0 | best error - Fopt ({optimum!r})\n"
_BIOBJECTIVE_OPENING = (
    "% instance = {instance}, reference value = {optimum!r}\n% evaluations | error\n"
)


def copied(file: DataFile, trials: list[LoggedTrial], path: Path) -> DataFile:
    """Write the trials to the .dat file `path`, and to a .tdat file beside it."""
    by_target, by_time, items = [], [], []
    header, opening, line = {"suite": file.suite}, _OPENING, "{} 0 {!r}\n"
    if file.log_format is BIOBJECTIVE:
        header["indicator"], opening, line = "hyp", _BIOBJECTIVE_OPENING, "{} {!r}\n"
    for trial in trials:
        heading = opening.format(instance=trial.instance, optimum=float(trial.optimum))
        error = min(trial.curve().final_error, INF_LOGGED)
        rows = trial.by_time
        if rows[-1, 0] < trial.evaluations:  # cocopp takes a trial's length from its last line
            rows = np.vstack([rows, [trial.evaluations, error]])
        by_target.append(heading + _lines(trial.by_target, line))
        by_time.append(heading + _lines(rows, line))
        items.append(f"{trial.instance}:{trial.evaluations}|{error:.1e}")
    path.write_text("".join(by_target), encoding="ascii")
    path.with_suffix(".tdat").write_text("".join(by_time), encoding="ascii")
    return DataFile(file.info, header, *file.cell, path, items)


def _lines(rows: Array, line: str) -> str:
    if rows[0, 0] > 1:  # cocopp insists on the first evaluation
        rows = np.vstack([[1, np.inf], rows])
    errors = np.nan_to_num(rows[:, 1], nan=INF_LOGGED, posinf=INF_LOGGED, neginf=-INF_LOGGED)
    steps = rows[:, 0].astype(int).tolist()
    return "".join(map(line.format, steps, errors.tolist()))
