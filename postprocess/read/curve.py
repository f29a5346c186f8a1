"""A trial as a report knows it: its best error against its evaluations."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...driver.store.results import Solution
from ...driver.trial import FAULTS
from ...suites.logs.formats import BBOB
from ...suites.objective import Array
from ...suites.own.gauge import Cell as Cell
from ...suites.own.gauge import Gauge
from ...suites.recording import Recording

TOLERANCE = 1 + 1e-9  # logs keep ten digits, so an error this close to a target has reached it


def loosened(targets: ArrayLike) -> Array:
    """The largest errors that reach these targets. With two objectives, some are negative."""
    return np.maximum(np.multiply(targets, TOLERANCE), np.divide(targets, TOLERANCE))


class Front(NamedTuple):
    """With two objectives, a sample of the points of a trial that no other dominates."""

    nadir: Array
    points: Array


@dataclass(frozen=True, eq=False)
class Curve:
    """One trial: after `steps[i]` evaluations, its best error had fallen to `errors[i]`."""

    instance: int
    evaluations: int
    steps: Array
    errors: Array
    optimum: float = 0.0  # what the log subtracted from the function's values
    status: str = ""  # as in trials.csv, if the data tell
    solution: Solution | None = None  # on a collection
    front: Front | None = None
    recordings: dict[str, Recording] = field(default_factory=dict)  # its solver's, by name

    @property
    def failed(self) -> bool:
        return self.status in FAULTS

    @property
    def final_error(self) -> float:
        return float(self.errors[-1]) if len(self.errors) else np.inf

    def runtimes(self, targets: ArrayLike = BBOB.targets) -> Array:
        """The evaluations that it took to reach each target error: inf if it never did."""
        first = (-self.errors).searchsorted(-loosened(targets))
        return np.concatenate([self.steps, [np.inf]])[first]

    def errors_at(self, evaluations: ArrayLike) -> Array:
        """The best error logged within each number of evaluations: inf before the first."""
        last = self.steps.searchsorted(np.asarray(evaluations), "right")
        return np.concatenate([[np.inf], self.errors])[last]

    def gauged(self, gauge: Gauge) -> "Curve":
        """A curve of values, as errors in units of its problem's scale."""
        return replace(self, errors=gauge.errors(self.errors), optimum=gauge.optimum)


def without_repeats(trials: list[Curve], instances_differ: bool) -> list[Curve]:
    """Where all trials on an instance are identical, the first alone. All instances may be one.

    Trials without any value are alike by accident, as are some among others that differ.
    """
    groups: dict[int, list[Curve]] = {}
    for trial in trials:
        groups.setdefault(trial.instance if instances_differ else 0, []).append(trial)
    kept = []
    for first, *others in groups.values():
        repeated = len(first.steps) and all(_same(first, other) for other in others)
        kept += [first] if repeated else [first, *others]
    return kept if len(kept) < len(trials) else trials


def _same(a: Curve, b: Curve) -> bool:
    return np.array_equal(a.steps, b.steps) and np.array_equal(a.errors, b.errors)
