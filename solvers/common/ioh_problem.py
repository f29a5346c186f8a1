"""A `Problem` as code for IOHexperimenter's package `ioh` expects it, without the optimum."""

import sys
import threading
from dataclasses import dataclass, field
from enum import Enum
from math import inf, nan
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ...suites.objective import Array, Kind
from ...suites.problem import Problem

# ioh's internal points and values are measured from the optimum, and its log holds both.
TELLTALE = {"optimum", "log_info", "current_internal", "current_best_internal"}

Valued = tuple[bytes, float]  # a point, in the form that is quickest to copy, and its value


class Withheld(AttributeError):
    """An `AttributeError`, so that code which asks with `hasattr` takes its other path."""


class OptimizationType(Enum):
    MIN = 0
    MAX = 1


class _Part:
    """Says why an attribute of ioh's is missing."""

    def _refuse(self, name: str) -> NoReturn:
        if name in TELLTALE:
            raise Withheld(
                f"{name!r} would tell the optimum, which is hidden from solvers. Remove its use: "
                "the trial ends by itself at the final target, and the best point so far is "
                "state.current_best."
            )
        offered = ", ".join(each for each in dir(self) if not each.startswith("_"))
        raise Withheld(f"there is no {name!r} here. Of ioh's attributes, there are: {offered}.")

    if not TYPE_CHECKING:  # mypy would accept any name
        __getattr__ = _refuse


class Bounds(_Part):
    """As in ioh, each reading gives a copy."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @property
    def lb(self) -> Array:
        return self._problem.lower_bounds.copy()

    @property
    def ub(self) -> Array:
        return self._problem.upper_bounds.copy()


@dataclass(frozen=True)
class MetaData(_Part):
    n_variables: int
    problem_id: int
    instance: int
    name: str

    @property
    def optimization_type(self) -> Any:
        """ioh's own constant, for code that has imported it to compare with."""
        return getattr(sys.modules.get("ioh"), "OptimizationType", OptimizationType).MIN


@dataclass(frozen=True)
class Solution(_Part):
    _x: bytes
    y: float

    @property
    def x(self) -> Array:
        return np.frombuffer(self._x).copy()


@dataclass(frozen=True)
class State(_Part):
    """As in ioh, it stays as it was when it was read."""

    current_best: Solution
    current: Solution = field(default_factory=lambda: Solution(b"", nan))
    evaluations: int = 0
    has_improved: bool = False
    final_target_found: bool = False

    @property
    def optimum_found(self) -> bool:
        return self.final_target_found


class IohProblem(_Part):
    """Its state begins anew, also where `problem` has been used, as it has before a restart."""

    def __init__(self, problem: Problem) -> None:
        if problem.kind is Kind.BIOBJECTIVE:
            raise TypeError("a class for ioh takes one objective")
        self._problem, self._lock = problem, threading.Lock()
        self.bounds = Bounds(problem)
        self.meta_data = MetaData(
            problem.dimension, problem.id_function, problem.id_instance, problem.id
        )
        # What a `State` holds, in plain tuples: making one for each call would double its cost.
        unknown = np.full(problem.dimension, nan).tobytes(), inf
        self._now: tuple[Valued, Valued, int, bool] = unknown, (b"", nan), 0, False

    @property
    def state(self) -> State:
        best, current, count, improved = self._now
        hit = count > 0 and self._problem.final_target_hit
        return State(Solution(*best), Solution(*current), count, improved, hit)

    def __call__(self, x: ArrayLike) -> Any:
        values, points = self._problem(x), np.asarray(x, float)
        if points.ndim == 1:
            self._note(points.tobytes(), values := float(values))
        else:
            for point, value in zip(points, values.tolist(), strict=False):  # cut at the budget
                self._note(point.tobytes(), value)
        return values

    def _note(self, point: bytes, value: float) -> None:
        lock, current = self._lock, (point, value)
        lock.acquire()  # `with` would take twice as long
        try:
            best, _, count, _ = self._now
            improved = value < best[1]
            if improved or not count:  # even at an infinite value, or the best point would be NaN
                best = current
            self._now = best, current, count + 1, improved
        finally:
            lock.release()

    def __deepcopy__(self, memo: object = None) -> "IohProblem":
        return self  # as a `Problem` does

    __copy__ = __deepcopy__
