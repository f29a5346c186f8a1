"""A problem as a built-in search sees it: without fixed variables, and free of its unit."""

import numpy as np

from ...suites.objective import Array, Objective
from ...suites.problem import Problem


class Reduced(Objective):
    """A problem as a function of its free variables, in units of its scale or of `unit`.

    So a tolerance on values means the same in any unit. The problem keeps the books, and raises
    `Stop`.
    """

    def __init__(self, problem: Problem, unit: float | None = None) -> None:
        self._problem, self._unit = problem, unit or problem.scale
        self._free = problem.lower_bounds < problem.upper_bounds
        super().__init__(problem.lower_bounds[self._free], problem.upper_bounds[self._free])
        self.id, self.bounded, self.joint = problem.id, problem.bounded, problem.joint
        self.own, self.constraints = problem.own, problem.number_of_constraints
        self.objectives = problem.number_of_objectives
        self.nadir = problem.largest_fvalues_of_interest
        self.initial = problem.initial_solution[self._free]
        self.integrality = problem.integrality[self._free]
        self.on_record = problem.record

    def one(self, x: Array) -> float:
        return float(self._problem(self._whole(x))) / self._unit

    def both(self, x: Array) -> Array:
        return np.asarray(self._problem(self._whole(x)))

    def constraint(self, x: Array) -> Array:
        return np.asarray(self._problem.constraint(self._whole(x)))

    def many(self, points: Array) -> Array:
        whole = np.tile(self._problem.lower_bounds, (len(points), 1))
        whole[:, self._free] = points
        with np.errstate(over="ignore"):
            return np.asarray(self._problem(whole)) / self._unit

    def _whole(self, x: Array) -> Array:
        point = self._problem.lower_bounds.copy()
        point[self._free] = x
        return point
