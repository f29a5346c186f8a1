"""`FastObjective`: NumPy computes a batch, and cocoex every value of it that matters."""

from functools import cached_property
from math import ceil

import cocoex
import numpy as np

from ..logger import Logged
from ..objective import Array
from .functions import FUNCTIONS, Formula
from .instance import Instance
from .transforms import within

TOLERANCE = 1e-9  # times max(1, |f|): a larger disagreement with cocoex fails the trial
ERROR = 2e-11  # times max(1, f − f_opt): the most that rounding parts NumPy from cocoex
REACH = 10.0  # ERROR holds for coordinates up to this size
BLOCK = 24_000  # numbers computed at a time, so that temporaries stay in the cache
SMALLEST = 320  # numbers in a batch, below which cocoex is the quicker
FEW = 12  # rows, which Python handles more quickly one by one


class Disagreement(ArithmeticError):
    """NumPy's value of a point is not cocoex's."""


class FastObjective(Logged):
    """A problem of the bbob suite, with the log that COCO's observer would write."""

    def __init__(self, function: int, dimension: int, instance: int) -> None:
        self._cocoex = cocoex.BareProblem("bbob", function, dimension, instance)
        self._f_opt: float = round(self._cocoex.best_value(), 2)
        super().__init__(
            self._exact,
            np.full(dimension, -5),
            np.full(dimension, 5),
            suite="bbob",
            function=function,
            instance=instance,
            optimum=self._cocoex.best_value(),
        )
        self._converged = False  # the last batch was nearly all ties, which only cocoex can order

    def one(self, x: Array) -> float:
        value: float = self._cocoex(x)
        self._logger.record(x, value)
        self.target_hit = self._logger.target_hit
        return value

    def many(self, points: Array) -> Array:
        if points.size < SMALLEST:
            return super().many(points)
        logger = self._logger
        values = self._exact(points) if self._converged else self._estimates(points)
        best = logger.best if logger.evaluations else values.item(0)
        rows = logger.notable(values, margin=2 * ERROR * max(1, best - self._f_opt))
        if not self._converged:
            self._confirm(points, values, rows)
        self._converged = len(rows) > 0.8 * len(points)
        # Where there are many, their exact values narrow them down.
        values = logger.record_many(points, values, rows if len(rows) <= FEW else None)
        self.target_hit = logger.target_hit
        return values

    @cached_property
    def _formula(self) -> Formula:
        # Once it has freed a block this large, glibc stops handing the temporaries' memory back to
        # the system after each use, which would triple their cost.
        np.empty(2**21)
        return FUNCTIONS[self.function](Instance(self.function, len(self.lower), self.instance))

    def _exact(self, points: Array) -> Array:
        return self._cocoex(np.array(points, order="C"))  # it takes writable C arrays only

    def _estimates(self, points: Array) -> Array:
        """NumPy's values, with NaN for those that might miss the tolerance."""
        values = np.empty(len(points))
        size = ceil(len(points) / ceil(points.size / BLOCK))
        for start in range(0, len(points), size):
            block = values[start : start + size]
            x = points[start : start + size].T.copy()
            if within(x, REACH):
                block[:] = self._formula(x)
            else:
                block[:] = self._formula(x.clip(-REACH, REACH))
                block[np.abs(x).max(axis=0) > REACH] = np.nan
        values += self._f_opt
        cancelled = -self._f_opt * ERROR / TOLERANCE  # f is small there, and its error is not
        if cancelled > 1:
            values[np.abs(values) < cancelled] = np.nan
        return values

    def _confirm(self, points: Array, values: Array, rows: list[int]) -> None:
        """Replace the estimates of these rows by cocoex's values."""
        if len(rows) > FEW:
            index = np.array(rows)
            exact = self._exact(points[index])
            wrong = np.abs(values[index] - exact) > TOLERANCE * np.abs(exact).clip(1)
            values[index[~wrong]], rows = exact[~wrong], index[wrong].tolist()
        for row in rows:
            values[row] = self._confirmed(points[row], values.item(row))

    def _confirmed(self, x: Array, estimate: float) -> float:
        """cocoex's value, with which the estimate, unless it is NaN, must agree."""
        exact: float = self._cocoex(x)
        if abs(estimate - exact) > TOLERANCE * max(1, abs(exact)):
            raise Disagreement(
                f"the fast engine gives {estimate!r} and cocoex {exact!r} on {self.id} at "
                f"x = {x.tolist()}. Use --engine coco."
            )
        return exact
