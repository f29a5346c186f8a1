"""`replay --plot`: a trial's path over its function of two variables."""

import threading
from contextlib import closing, suppress
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from ....driver.trial import Trial
from ....suites import InputError, Problem
from ....suites.objective import Array, Kind, SlowConstrained
from ....suites.own.calls import ObjectiveError
from ....suites.suite import Suite
from . import text
from .column import NORMAL, STYLE, UNDATED, WIDTH, rendered

GRID = 80  # points along each variable, at which the function is evaluated
LEVELS = 16  # shades of grey, each of which covers an equal part of the plot
MOST_DOTS = 5000
OWN_STYLE: dict[str, Any] = {"axes.grid": False, "hatch.linewidth": 0.25, "savefig.dpi": 300}
RED = "#d7191c"
MARK: dict[str, Any] = {"color": RED, "mec": "white", "mew": 0.5, "clip_on": False, "zorder": 3}


class Landscape:
    """Refuses what it cannot draw before the trial, `follow`s the trial, and then `draw`s it."""

    def __init__(self, file: str | PathLike[str], suite: Suite, trial: Trial) -> None:
        self._file, self._suite, self._trial = Path(file).expanduser(), suite, trial
        self._format = self._file.suffix[1:].lower()
        self.points: list[Array] = []  # all that were evaluated, in order
        self.path: list[Array] = []  # the best point, after each call that improved on it
        if self._format not in UNDATED:
            raise InputError(f"the plot's file {str(file)!r} must end in .pdf, .svg or .png.")
        if not self._file.parent.is_dir():
            raise InputError(f"there is no folder {self._file.parent} for the plot.")
        if trial.id.dimension != 2:
            raise InputError(f"--plot needs a problem in 2-D, not in {trial.id.dimension}-D.")
        if suite.info.log_format.kind is Kind.BIOBJECTIVE:
            raise InputError(f"--plot needs one objective, and {suite.info.name} has two.")

    def follow(self, problem: Problem) -> None:
        """The problem gets a class of its own, so that no other trial pays for this."""
        gate, points, path, lock = type(problem), self.points, self.path, threading.RLock()

        def call(problem: Problem, x: ArrayLike) -> Any:
            with lock:
                before, least = problem.evaluations, problem.best_value
                try:
                    return gate.__call__(problem, x)
                finally:
                    if count := problem.evaluations - before:
                        points.extend(np.array(x, dtype=float, ndmin=2)[:count])
                    if problem.best_value < least:
                        path.append(problem.best_observed_solution)

        problem.__class__ = type(gate.__name__, (gate,), {"__call__": call})

    def draw(self, problem: Problem) -> None:
        with style.context(["default", STYLE, OWN_STYLE]):
            content = rendered(self._figure(problem), self._format)
        try:
            self._file.write_bytes(content)
        except OSError as error:
            raise InputError(f"cannot write {self._file}: {error.strerror}.") from None

    def _figure(self, problem: Problem) -> Figure:
        info, f = self._suite.info, problem.id_function
        found = [problem.best_observed_solution] if problem.best_value < np.inf else []
        path = np.reshape([*self.path, *found], (-1, 2))
        corners = np.vstack([problem.lower_bounds, problem.upper_bounds, path])
        low, high = corners.min(axis=0), corners.max(axis=0)
        fixed = np.where(low == high, np.maximum(abs(low), 1) / 2, 0)
        xs, ys = np.linspace(low - fixed, high + fixed, GRID).T

        figure = Figure(figsize=(WIDTH, 3.7), layout="constrained")
        ax = figure.add_subplot()
        values, infeasible = self._sampled(xs, ys)
        _shade(ax, xs, ys, values, info.sign(f))
        _scatter(ax, np.reshape(self.points, (-1, 2)))
        handles: list[Any] = []
        if found:
            handles += ax.plot(*path.T, color=RED, linewidth=0.8, label="Best so far")
            for point, marker, size, label in (
                (path[0], "o", 4, "First feasible" if infeasible.any() else "First"),
                (path[-1], "*", 8, "Best"),
            ):
                handles += ax.plot(*point, marker, markersize=size, label=label, **MARK)
        if infeasible.any():
            ax.contourf(xs, ys, infeasible, [0.5, 1.5], colors="none", hatches=["////"], zorder=1)
            handles.append(Patch(facecolor="none", hatch="////", label="Infeasible"))
        if handles:
            figure.legend(handles=handles, loc="outside lower center", ncols=4, handlelength=1.4)
        ax.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]], xlabel="x₁", ylabel="x₂")
        name = info.functions[f]
        name = name if info.collection else f"f{f} {name}, instance {problem.id_instance}"
        words = text.plain(f"{self._trial.label} on {name}")
        figure.suptitle("\n".join(text.wrap(words, WIDTH - 0.1, NORMAL)), **text.properties(words))
        return figure

    def _sampled(self, xs: Array, ys: Array) -> tuple[Array, Array]:
        """As (y, x): the values that solvers minimise, and 1 where a constraint is violated."""
        values, infeasible = np.full((GRID, GRID), np.nan), np.zeros((GRID, GRID))
        objective = self._suite.open(*self._trial.id[:3], seed=0, engine=self._trial.engine)
        with suppress(ObjectiveError), closing(objective):
            for row, column in np.ndindex(GRID, GRID):
                point = np.array([xs[column], ys[row]])
                with suppress(ObjectiveError):  # the function may fail where no solver went
                    values[row, column] = objective.one(point)
                    if isinstance(objective, SlowConstrained):
                        infeasible[row, column] = not objective.feasible
                    elif objective.constraints:
                        infeasible[row, column] = objective.constraint(point).max() > 0
        return values, infeasible


def _shade(ax: Axes, xs: Array, ys: Array, values: Array, sign: int) -> None:
    """Better is lighter, and the scale has the user's sign."""
    values = np.ma.masked_invalid(sign * values)
    known = np.ma.compressed(values)
    levels = np.unique(np.quantile(known, np.linspace(0, 1, LEVELS + 1))) if known.size else known
    if len(levels) > 1:
        greys = colormaps["Greys"](np.linspace(0.03, 0.6, len(levels) - 1))[::sign]
        shades = ax.contourf(xs, ys, values, levels, colors=greys)
        label = "Value, maximised" if sign < 0 else "Value"
        bar = ax.figure.colorbar(shades, label=label, aspect=30)
        ticks = levels[:: max(1, len(levels) // 4)].tolist()
        bar.set_ticks(ticks, labels=_distinct(ticks))


def _distinct(values: list[float]) -> list[str]:
    """With four digits, or as many as it takes to tell them apart."""
    digits = next(n for n in range(4, 18) if len({f"{v:.{n}g}" for v in values}) == len(values))
    return [f"{value:.{digits}g}".replace("-", "−") for value in values]


def _scatter(ax: Axes, points: Array) -> None:
    step = 1 + max(0, len(points) - 1) // MOST_DOTS
    numbers = np.arange(1, len(points) + 1)[::step]
    x, y = points[::step].T
    dots = ax.scatter(x, y, s=3, c=numbers, cmap="viridis_r", linewidths=0, zorder=2)
    label = f"Evaluation (one in {step:,} is shown)" if step > 1 else "Evaluation"
    ax.figure.colorbar(dots, location="bottom", label=label, aspect=30, pad=0.02)
