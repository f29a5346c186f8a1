"""`Problem`, the one gate through which every evaluation passes."""

from collections.abc import Callable
from math import inf, isfinite
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .objective import Array, Objective

PATIENCE = 1000  # refused calls, after which a solver is taken to swallow every exception


class Stop(BaseException):
    """The trial is over. Not an `Exception`, so that `except Exception` lets it through."""


class BadPoint(ValueError):
    """The solver asked for something that is not a finite point of the problem's dimension."""


class Problem:
    """A function to minimise, with the attributes of a `cocoex.Problem`.

    `problem(x)` gives a float for shape (D,) and an array for shape (n, D); a NaN value comes back
    as +inf. A call that goes past the budget or the final target evaluates the points before that
    limit and raises `Stop`. A call that raises anything else ends the trial too: the exception is
    kept as `fault`, and later calls raise `Stop`.
    """

    number_of_objectives = 1
    number_of_constraints = 0
    evaluations_constraints = 0

    def __init__(
        self, objective: Objective, budget: int, on_runaway: Callable[[], object] | None = None
    ) -> None:
        self.id = self.name = objective.id
        self.id_function = objective.function
        self.id_instance = objective.instance
        self.dimension = self.number_of_variables = len(objective.lower)
        self.id_triple = (self.id_function, self.dimension, self.id_instance)
        self.number_of_integer_variables = objective.integer_variables
        self.lower_bounds = objective.lower.copy()
        self.upper_bounds = objective.upper.copy()
        self.bounded = objective.bounded
        self.fault: Exception | None = None
        self._objective = objective
        self._shape = (self.dimension,)
        self._budget = budget
        self._evaluations = 0
        self._best_f = inf
        self._best_x = np.full(self.dimension, np.nan)
        self._proposals = 0
        self._refusals = 0
        self._on_runaway = on_runaway

    @property
    def evaluations(self) -> int:
        return self._evaluations

    @property
    def remaining(self) -> int:
        """The evaluations left in the budget."""
        return self._budget - self._evaluations

    @property
    def refused(self) -> bool:
        """Whether a call has raised `Stop`."""
        return self._refusals > 0

    @property
    def final_target_hit(self) -> bool:
        return bool(self._objective.target_hit)

    @property
    def best_observed_fvalue1(self) -> float:
        return self._best_f

    @property
    def best_observed_solution(self) -> Array:
        return self._best_x.copy()

    @property
    def initial_solution(self) -> Array:
        return self._objective.initial.copy()

    def initial_solution_proposal(self, restart_number: int | None = None) -> Array:
        """As in COCO: `initial_solution` first, then triangular draws from `numpy.random`."""
        if restart_number is None:
            restart_number = self._proposals
            self._proposals += 1
        centre, lower, upper = self.initial_solution, self._objective.lower, self._objective.upper
        if restart_number <= 0:
            return centre
        x = np.random.triangular(lower, centre, upper)
        whole = self.number_of_integer_variables
        x[:whole] = np.random.randint(lower[:whole].astype(int), upper[:whole].astype(int) + 1)
        return x

    def __call__(self, x: ArrayLike) -> Any:
        if self._evaluations >= self._budget or self._objective.target_hit or self.fault:
            self._refuse()
        try:
            points = _as_floats(x)
            if points.shape == self._shape:
                return self._one(points)
            if points.shape[1:] == self._shape:
                return self._many(points)
            d = self.dimension
            raise BadPoint(f"x has shape {points.shape}; the problem takes ({d},) or (n, {d})")
        except Exception as error:
            self.fault = error
            raise

    def _one(self, x: Array) -> float:
        if not isfinite(sum(x.tolist())):  # the quickest screen; a sum can also overflow
            _require_finite(x)
        value = self._objective.one(x)
        if value != value:
            value = inf
        if value < self._best_f or not self._evaluations:
            self._best_f, self._best_x = value, x.copy()
        self._evaluations += 1
        return value

    def _many(self, points: Array) -> Array:
        if not len(points):
            return np.empty(0)
        allowed = points[: self.remaining]
        _require_finite(allowed)
        values = np.fmin(self._objective.many(allowed), inf)  # fmin turns NaN into +inf
        best = values.argmin()
        if values[best] < self._best_f or not self._evaluations:
            self._best_f, self._best_x = float(values[best]), points[best].copy()
        self._evaluations += len(values)
        if len(values) < len(points):
            self._refuse()
        return values

    def _refuse(self) -> NoReturn:
        self._refusals += 1
        if self._refusals == PATIENCE and self._on_runaway:
            self._on_runaway()
        raise Stop(f"the trial on {self.id} ended after {self._evaluations} evaluations")

    def __deepcopy__(self, memo: object = None) -> "Problem":
        return self  # libraries copy their objective, and a copy would count and log apart

    __copy__ = __deepcopy__

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Problem counts and logs in one process, so it cannot be pickled")

    def __repr__(self) -> str:
        return f"<Problem {self.id}: {self._evaluations} of {self._budget} evaluations>"


def _as_floats(x: ArrayLike) -> Array:
    try:
        points = np.asarray(x)
        return points if points.dtype == np.float64 else points.astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise BadPoint(f"x must be an array of real numbers, not {x!r:.80}") from None


def _require_finite(points: Array) -> None:
    if not np.isfinite(points).all():
        raise BadPoint(f"x holds {'NaN' if np.isnan(points).any() else 'an infinite value'}")
