"""Restarts, and functions that are safe to hand to SciPy and to libraries like it."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from math import isfinite

import numpy as np

from ...suites import Problem
from ...suites.objective import Array
from .stepper import Box

Function = Callable[[Array], float]
LARGEST = 1e307  # stands in for infinity, whose differences defeat SciPy's tests for convergence


class _Lost(ArithmeticError):
    """The method has computed a point that is not finite."""


def optimize() -> object:
    """`scipy.optimize`, which SciPy imports at its first use."""
    return import_module("scipy.optimize")


def relaunch(run: Callable[[Function], object], problem: Problem, restarts: bool) -> str:
    """Call `run` with the problem's function: once, or with `restarts` until the trial ends."""
    box = Box.of(problem)

    def f(x: Array) -> float:
        if not isfinite(x.dot(x)):
            raise _Lost
        return min(max(problem(box.clip(x)), -LARGEST), LARGEST)  # SciPy oversteps by rounding

    while True:
        with suppress(_Lost), np.errstate(over="ignore", invalid="ignore"):
            run(f)
        if not restarts:
            return "converged"


def on_columns(problem: Problem) -> Callable[[Array], Array]:
    """As the function of `relaunch`, for SciPy's `vectorized`: each column is a point."""
    box = Box.of(problem)

    def f(columns: Array) -> Array:
        if not np.isfinite(columns).all():
            raise _Lost
        values: Array = problem(box.clip(columns.T))
        return np.minimum(np.maximum(values, -LARGEST), LARGEST)

    return f


def constraints(problem: Problem) -> list[dict[str, object]]:
    """The `constraints` argument of `scipy.optimize.minimize`, for which feasible is 0 or more."""
    return [{"type": "ineq", "fun": slack(problem)}] if problem.number_of_constraints else []


def slack(problem: Problem) -> Callable[[Array], Array]:
    """The constraints' values with their signs reversed, as safe as the function of `relaunch`."""
    box = Box.of(problem)

    # SciPy asks again at the base of its differences. That would make one design two evaluations.
    @lru_cache(maxsize=problem.dimension + 2 if problem.joint else 0)
    def excess(x: bytes) -> Array:
        return np.asarray(problem.constraint(box.clip(np.frombuffer(x))))

    def at(x: Array) -> Array:
        if not isfinite(x.dot(x)):
            raise _Lost
        return np.clip(-excess(x.tobytes()), -LARGEST, LARGEST)

    return at


def bounds(box: Box) -> Array | None:
    """The `bounds` argument of `scipy.optimize.minimize`."""
    return np.column_stack([box.lower, box.upper]) if box.bounded else None
