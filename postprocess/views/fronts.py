"""With two objectives, a sample of each solver's non-dominated points on each problem."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..comparison.lineup import Lineup
from ..read.curve import Front
from ..read.initial import ProblemId
from ..render.html import for_lookup
from .view import Context, View

MOST_POINTS = 150_000  # about 1 MB of the page. Further instances are left out.
STEPS = 999  # across a plot


class FrontPlot(NamedTuple):
    function: int
    dimension: int
    instance: int
    low: list[float]  # this and the next are the plot's corners
    high: list[float]
    nadir: list[float]
    points: list[tuple[str, list[list[int]]]]  # each solver's, as whole steps between the corners


def page(lineup: Lineup) -> Context | None:
    found: dict[ProblemId, dict[str, Front]] = {}
    sizes: Counter[int] = Counter()
    for solver in lineup.solvers:
        for cell, trials in solver.curves.items():
            for trial in trials:
                # The first repetition stands for all.
                if trial.front and solver.label not in found.get((*cell, trial.instance), {}):
                    found.setdefault((*cell, trial.instance), {})[solver.label] = trial.front
                    sizes[trial.instance] += len(trial.front.points)
    if not found:
        return None
    instances = sorted(sizes)
    fitting = int((np.cumsum([sizes[i] for i in instances]) <= MOST_POINTS).sum())
    shown = [problem for problem in sorted(found) if problem[2] in instances[: max(1, fitting)]]
    return {"data": {"fronts": for_lookup([_plot(problem, found[problem]) for problem in shown])}}


def _plot(problem: ProblemId, fronts: dict[str, Front]) -> FrontPlot:
    """It ends at the nadir point if any solver got there. The others then have no points."""
    nadir = next(iter(fronts.values())).nadir
    points: dict[str, Array] = {label: front.points for label, front in fronts.items()}
    inside = {label: rows[(rows <= nadir).all(axis=1)] for label, rows in points.items()}
    shown = inside if any(map(len, inside.values())) else points
    every = np.vstack([*shown.values(), nadir])
    low, high = every.min(axis=0), every.max(axis=0)
    span = np.where(high > low, high - low, 1)
    steps = [
        (label, np.rint(STEPS * (rows - low) / span).astype(int).tolist())
        for label, rows in shown.items()
    ]
    corners = {"low": low.tolist(), "high": (low + span).tolist()}
    return FrontPlot(*problem, **corners, nadir=nadir.tolist(), points=steps)


VIEW = View(place=70, page=page)
