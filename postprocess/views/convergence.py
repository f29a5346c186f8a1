"""The fixed-budget view: the median error against evaluations. A collection has `progress`."""

from collections.abc import Iterator
from math import inf, isnan
from typing import NamedTuple

import numpy as np

from ...driver.account.caveats import FINALS
from ...suites.objective import Array
from ..comparison.lineup import Lineup
from ..comparison.memo import kept
from ..read.curve import Cell
from ..read.solver import Runs
from ..render.html import for_lookup
from ..render.plot import MOST_BANDS, Axis, Plot, Series, Stroke, evaluations_axis
from ..stats.measures import log_grid
from ..stats.samples import quantiles
from .view import Context, Drawing, View
from .wording import problem_name


class Convergence(NamedTuple):
    """Quartiles of log10(error), down to the final target, at the checkpoints within the budget."""

    dimension: int
    function: int
    solver: str
    quartiles: list[list[float | None]]  # lower, median and upper; None before a finite value
    evaluations: list[int]  # in place of those checkpoints, if it is known only at these


def checkpoints(lineup: Lineup, dimension: int) -> list[float]:
    budgets = list(lineup.own_budgets(dimension).values())
    return log_grid(max(budgets), 10, budgets)


def errors_along(lineup: Lineup, dimension: int) -> Iterator[tuple[Cell, str, Array, Array]]:
    """For each problem and solver: the checkpoints in its budget, and each trial's errors there."""
    steps, budgets = np.array(checkpoints(lineup, dimension)), lineup.own_budgets(dimension)
    for cell in lineup.cells_in(dimension):
        for label, trials in lineup.trials(cell).items():
            own = steps[steps <= budgets[label]]
            yield cell, label, own, np.array([trial.errors_at(own) for trial in trials])


@kept
def convergence(lineup: Lineup) -> list[Convergence]:
    def row(cell: Cell, label: str, errors: Array, evaluations: list[int]) -> Convergence:
        bounded = np.nan_to_num(errors, nan=inf).clip(lineup.final_target)
        lines = np.log10(quantiles(bounded)).round(2).tolist()
        quartiles = [[None if isnan(q) else q for q in line] for line in lines]
        return Convergence(cell[1], cell[0], label, quartiles=quartiles, evaluations=evaluations)

    rows = []
    for d in lineup.budgets:
        rows += [row(cell, label, errors, []) for cell, label, _, errors in errors_along(lineup, d)]
    for rival in lineup.quoted:
        for cell, runs in rival.quoted.items():
            if isinstance(runs, Runs) and runs.checkpoints:
                rows.append(row(cell, rival.label, runs.values.T, list(runs.checkpoints)))
    return rows


def convergence_plot(lineup: Lineup, cell: Cell) -> Plot:
    """The median error, down to the final target; with few solvers, between its quartiles."""
    d, steps = cell[1], np.array(checkpoints(lineup, cell[1]))
    rows = [row for row in convergence(lineup) if (row.function, row.dimension) == cell]
    bands, series = len(rows) <= MOST_BANDS, []
    for row in rows:
        lower, median, upper = 10 ** np.array(row.quartiles, dtype=float)
        if row.evaluations:
            series.append(Series(row.solver, np.array(row.evaluations) / d, median, Stroke.POINTS))
        else:
            band = (lower, upper) if bands else None
            series.append(Series(row.solver, steps[: len(median)] / d, median, band=band))
    return Plot(
        title=problem_name(lineup, cell),
        x=evaluations_axis(max([steps[-1], *(n for row in rows for n in row.evaluations)]), d),
        y=Axis("Error: median and quartiles" if bands else "Median error", log=True),
        series=series,
    )


def page(lineup: Lineup) -> Context | None:
    if lineup.overall:
        return None
    rows, steps = convergence(lineup), [checkpoints(lineup, d) for d in lineup.budgets]
    return {
        "has_checkpoints": any(row.evaluations for row in rows),
        "data": {"convergence": for_lookup(rows), "checkpoints": steps},
    }


def figures(lineup: Lineup) -> Iterator[Drawing]:
    for f, d in () if lineup.overall else lineup.cells:
        yield Drawing(f"convergence-f{f}-{d}D", convergence_plot(lineup, (f, d)), FINALS, f, d)


VIEW = View(place=60, page=page, figures=figures, kinds=("convergence",))
