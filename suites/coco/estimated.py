"""COCO's problems on the fast engine, with cocoex as the reference."""

from collections.abc import Callable
from functools import partial
from typing import Any

import cocoex
import numpy as np

from ..fast.expression import Expression, f_pen, unless
from ..fast.objective import TOLERANCE, FastObjective, Formula
from ..objective import Array
from .formulas import FUNCTIONS, error
from .instance import BLOCK, Instance

REACH = 10.0  # `error` holds for coordinates up to this size
STEPPED = 7  # the function that is made of flat steps


class FastProblem(FastObjective):
    """A problem of bbob, bbob-largescale or bbob-boxed, logged as COCO's observer would."""

    def __init__(
        self,
        function: int,
        dimension: int,
        instance: int,
        suite: str = "bbob",
        singles: bool = True,
    ) -> None:
        if suite == "bbob":
            problem, exact = cocoex.BareProblem(suite, function, dimension, instance), _at_once
            f_opt: float = problem.best_value()
        else:
            options = f"dimensions: {dimension} function_indices: {function}"
            self._suite = cocoex.Suite(suite, f"instances: {instance}", options)  # must live on
            problem, exact = self._suite[0], _one_by_one
            f_opt = optimal_value(function, dimension, instance)
        super().__init__(
            formula(suite, function, instance),
            partial(exact, problem),
            np.full(dimension, -5),
            np.full(dimension, 5),
            suite=suite,
            function=function,
            instance=instance,
            optimum=f_opt,
            single=problem,
            singles=singles,
        )
        self.id = problem.id
        self.compiled_reference = suite == "bbob"  # a `cocoex.Problem` calls NumPy's Python code


def formula(suite: str, function: int, instance: int) -> Formula:
    def value(x: Expression) -> Expression:
        p = Instance(function, x.size, instance, suite)
        f_opt = round(optimal_value(function, 2, instance), 2)
        f = FUNCTIONS[function](p, x) + f_opt
        f = unless(f, f_pen(x, bound=5 if p.boxed else REACH))  # beyond its box, COCO gives inf
        cancelled = -f_opt * error(function) / TOLERANCE  # f is small there, and its error is not
        if cancelled > 1:
            f = unless(f, cancelled - abs(f))
        return f

    return Formula(value, error(function), "cocoex", stepped=function == STEPPED)


def optimal_value(function: int, dimension: int, instance: int) -> float:
    """f_opt to the last digit, which the suites share and cocoex tells for bbob alone.

    Those digits depend on the dimension on f20 only, which has no rotation to limit it.
    """
    dimension = dimension if function == 20 else min(dimension, BLOCK)
    return cocoex.BareProblem("bbob", function, dimension, instance).best_value()


def _at_once(problem: Callable[[Array], Any], points: Array) -> Array:
    return problem(np.array(points, order="C"))  # it takes writable C arrays only


def _one_by_one(problem: Callable[[Array], Any], points: Array) -> Array:
    return np.fromiter(map(problem, points), float, len(points))
