"""NiaPy's nature-inspired algorithms."""

from collections.abc import Collection
from functools import cache
from inspect import getsource
from math import ceil, inf
from typing import Any

import niapy
import numpy as np

from ...suites.objective import Array
from ...suites.problem import Problem
from ..common.scipy import Function, relaunch
from .optimiser import Optimiser, Options, keywords, seed_from

ALGORITHMS = {
    name: found
    for family in (niapy.algorithms.basic, niapy.algorithms.modified, niapy.algorithms.other)
    for name, found in vars(family).items()
    if isinstance(found, type) and issubclass(found, niapy.algorithms.Algorithm)
}
NO_OPTIONS = "seed", "callbacks", "initialization_function", "individual_type"


class Adapter(Optimiser):
    @staticmethod
    def names() -> Collection[str]:
        return ALGORITHMS

    def defaults(self) -> Options:
        found: Options = {"max_iters": None}
        for cls in reversed(ALGORITHMS[self.name].__mro__[:-1]):  # each passes the rest to its base
            found |= keywords(cls, NO_OPTIONS)
        return found

    def search(
        self, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        given = dict(options)
        iterations = given.pop("max_iters", None)
        algorithm = ALGORITHMS[self.name](seed=seed_from(rng), **given)
        if not iterations and _has_schedule(self.name):
            iterations = ceil(budget / algorithm.population_size)

        def run(f: Function) -> None:
            task = niapy.task.Task(
                _Problem(problem, f), max_evals=budget, max_iters=iterations or inf
            )
            algorithm.run(task)
            if algorithm.exception:  # outside the main process, `run` raises nothing
                raise algorithm.exception

        relaunch(run, problem, restarts=False)


@cache
def _has_schedule(name: str) -> bool:
    """Whether it goes by the share of its iterations that is spent, as the hawks' energy does."""
    return any("task.max_iters" in getsource(cls) for cls in ALGORITHMS[name].__mro__[:-1])


class _Problem(niapy.problems.Problem):  # type: ignore[misc]
    def __init__(self, problem: Problem, f: Function) -> None:
        super().__init__(problem.dimension, problem.lower_bounds, problem.upper_bounds)
        self._f = f

    def _evaluate(self, x: Any) -> float:
        point: Array = np.asarray(x, dtype=float)
        return self._f(point)
