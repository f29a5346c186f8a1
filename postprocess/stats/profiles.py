"""Data profiles (Moré and Wild, 2009) and performance profiles (Dolan and Moré, 2002).

A run passes the test of a tolerance τ once f(x₀) − f ≥ (1 − τ)(f(x₀) − f_L), where f_L is the best
value that any run found within the budget. Both profiles give each problem the same weight.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ...suites.logs.formats import BBOB
from ...suites.objective import Array
from ..read.curve import Curve
from .measures import runtimes

TOLERANCES = 1e-1, 1e-3, 1e-5, 1e-7


class DataProfile(NamedTuple):
    """A row of data_profiles.csv: a corner of a step function, which holds until the next row.

    Each solver's starts at 0 gradients, and ends at the largest budget of any problem.
    """

    tolerance: float  # Moré and Wild's τ
    solver: str
    gradients: float  # evaluations / (dimension + 1)
    share: float  # of the runs that have passed the test by then, as a mean over the problems


class PerformanceProfile(NamedTuple):
    """A row of performance_profiles.csv: a corner of a step function, as a `DataProfile` is.

    Each solver's starts at the ratio 1, and all of one tolerance end at the same ratio, 2 or more.
    """

    tolerance: float
    solver: str
    ratio: float  # its evaluations to pass the test, to those of the fastest solver
    share: float


class Race(NamedTuple):
    """The runs on one problem, whose errors are in units of its scale."""

    dimension: int
    budget: int
    starts: Sequence[float | None]  # the errors that may stand for f(x₀), the preferred one first
    runs: Mapping[str, Sequence[Curve]]  # by solver

    def passes(self, tolerance: float) -> dict[str, Array]:
        """The evaluations that each run took to pass the test: inf if not within the budget."""
        least = min(float(run.errors_at(self.budget)) for own in self.runs.values() for run in own)
        if least == inf:
            return {label: np.full(len(own), inf) for label, own in self.runs.items()}
        # A start that is infeasible, or all but as good as f_L, leaves nothing to gain.
        gaps = (start - least for start in self.starts if start is not None)
        gap = next((gap for gap in gaps if BBOB.final_target < gap < inf), BBOB.targets[0])
        target = least + tolerance * gap
        times = {label: runtimes(own, [target])[:, 0] for label, own in self.runs.items()}
        return {label: np.where(own <= self.budget, own, inf) for label, own in times.items()}


def data_profiles(races: Sequence[Race]) -> Iterator[DataProfile]:
    last = max(race.budget / (race.dimension + 1) for race in races)
    for tolerance in TOLERANCES:
        passes = [(race.passes(tolerance), race.dimension + 1) for race in races]
        for label in races[0].runs:
            for corner in _corners([times[label] / size for times, size in passes], 0.0, last):
                yield DataProfile(tolerance, label, *corner)


def performance_profiles(races: Sequence[Race]) -> Iterator[PerformanceProfile]:
    for tolerance in TOLERANCES:
        ratios = [_ratios(race.passes(tolerance)) for race in races]
        last = max(float(each[each < inf].max(initial=2)) for each in ratios)
        for row, label in enumerate(races[0].runs):
            for corner in _corners([each[row] for each in ratios], 1.0, last):
                yield PerformanceProfile(tolerance, label, *corner)


def _ratios(passes: dict[str, Array]) -> Array:
    """As (solver, run). The k-th runs of the solvers compete, for as many runs as all have."""
    times = np.array(list(zip(*passes.values(), strict=False))).T
    return np.divide(times, times.min(axis=0), out=np.full(times.shape, inf), where=times < inf)


def _corners(costs: list[Array], first: float, last: float) -> Iterator[tuple[float, float]]:
    """Where the share of the runs within a cost rises, and to what. Each problem has an array."""
    points = np.unique(np.concatenate([[first, last], *costs]))
    points = points[points <= last]
    shares = np.mean([np.sort(own).searchsorted(points, "right") / len(own) for own in costs], 0)
    return zip(points.tolist(), shares.round(12).tolist(), strict=True)
