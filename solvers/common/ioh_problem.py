"""A `Problem` as code for IOHexperimenter's package `ioh` expects it, without the optimum."""

import sys
import threading
from dataclasses import dataclass, field
from enum import Enum
from math import inf, nan
from operator import attrgetter, itemgetter
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from ...suites.objective import Array, Kind
from ...suites.problem import FLOAT, Forwarded, Problem

# ioh's internal points and values are measured from the optimum, and its log holds both.
TELLTALE = {"optimum", "log_info", "current_internal", "current_best_internal"}
UNREAD = 256  # evaluations, after which they are summed up although nobody has asked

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
        offered = ", ".join(each for each in dir(self) if each[0] != "_" and each != "record")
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


class _Follower:
    """Calls a problem, and keeps what a `State` holds: making one for each call would be slow."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._lock = problem, threading.Lock()
        self._best: Valued = np.full(problem.dimension, nan).tobytes(), inf
        self._current: Valued = b"", nan
        self._count = 0
        self._improved = False
        self._unread: list[Valued] = []  # any thread appends to it, with no lock

    def evaluate(self, x: ArrayLike) -> Any:
        values, unread = self._problem(x), self._unread
        if type(values) is float and type(x) is ndarray and x.dtype is FLOAT:
            unread.append((x.tobytes(), values))
        elif (points := np.asarray(x, float)).ndim == 1:
            unread.append((points.tobytes(), values := float(values)))
        else:
            unread += [*zip(map(ndarray.tobytes, points), values.tolist(), strict=False)]
        if len(unread) > UNREAD:
            self.state()
        return values

    def state(self) -> State:
        with self._lock:
            if new := self._unread[:]:
                del self._unread[: len(new)]
                least = min(new, key=itemgetter(1))  # the first, among equals
                self._improved = least is new[-1] and least[1] < self._best[1]
                # Even at an infinite value, or the best point would be NaN.
                if least[1] < self._best[1] or not self._count:
                    self._best = least
                self._current, self._count = new[-1], self._count + len(new)
            hit = self._count > 0 and self._problem.final_target_hit
            best, current = Solution(*self._best), Solution(*self._current)
            return State(best, current, self._count, self._improved, hit)


class IohProblem(_Part):
    """Its state begins anew, also where `problem` has been used, as it has before a restart."""

    def __init__(self, problem: Problem) -> None:
        if problem.kind is Kind.BIOBJECTIVE:
            raise TypeError("a class for ioh takes one objective")
        self._problem = problem
        self.bounds = Bounds(problem)
        self.meta_data = MetaData(
            problem.dimension, problem.id_function, problem.id_instance, problem.id
        )
        follower = _Follower(problem)  # apart, since `__getattr__` slows every attribute here
        self._evaluate, self._state = follower.evaluate, follower.state

    @property
    def state(self) -> State:
        return self._state()

    def record(self, name: str, value: float) -> None:
        """As `Problem.record`. ioh has no such method."""
        self._problem.record(name, value)

    __call__ = Forwarded(attrgetter("_evaluate"))

    def __deepcopy__(self, memo: object = None) -> "IohProblem":
        return self  # as a `Problem` does

    __copy__ = __deepcopy__
