"""A solver behind an adapter, and the refusal of one that cannot handle a suite."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...solvers.common import registry
from ...solvers.common.adapters import REVISION, Adapted, adapted, takes_rng
from ...solvers.common.refusals import mistaken
from ...solvers.common.solver import Solver
from ...suites import Problem, Stop
from ...suites.gates import problem_for
from ...suites.objective import Array, Kind, Objective
from ..parallel.service import time_limit, way_out
from .code import Code, loaded
from .identity.sources import short_hash

TRY_BUDGET, TRY_SECONDS = 150, 5.0
MISTAKES = TypeError, ValueError, IndexError, AttributeError  # of code that wants no number


@dataclass(frozen=True)
class AdaptedCode(Code):
    inner: Code = field(kw_only=True)
    adapter: str = field(kw_only=True)

    @property
    def imports(self) -> str:
        return self.inner.imports

    def load(self) -> Adapted:
        self._require(with_adapter(self.inner, self.adapter) == self)
        return adapted(loaded(self.inner), self.adapter)


def adapted_digest(digest: str, adapter: str) -> str:
    return short_hash((digest, adapter, REVISION))


def with_adapter(code: Code, adapter: str) -> Code:
    digest = adapted_digest(code.digest, adapter)
    names = code.module, code.attribute
    return AdaptedCode(digest, *names, code.may_ignore_seeds, inner=code, adapter=adapter)


class Call(NamedTuple):
    """What a solver comes to without its wrappers, in terms that a paper can state."""

    method: str = ""  # the name of a built-in solver; empty for a user's
    options: dict[str, Any] = {}  # noqa: RUF012
    adapter: str = ""


def unwrapped(solver: object) -> Call:
    """Through any nest of `partial` and `adapted`. Of two values of an option, the outer holds."""
    if isinstance(solver, Adapted):
        return unwrapped(solver.fmin)._replace(adapter=solver.adapter)
    if isinstance(solver, partial):
        inner = unwrapped(solver.func)
        given = {f"argument {n}": value for n, value in enumerate(solver.args, 1)} | solver.keywords
        return inner._replace(options=inner.options | {k: _plain(v) for k, v in given.items()})
    return Call((registry.name_of(solver) or "") if isinstance(solver, Solver) else "")


def _plain(value: object) -> object:
    """A value that JSON holds, and that is the same in every process."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, list | tuple) and len(value) <= 10:
        return [_plain(item) for item in value]
    if isinstance(value, dict) and len(value) <= 10:
        return {str(key): _plain(item) for key, item in value.items()}
    return getattr(value, "__name__", f"an object of type {type(value).__name__}")


class _Bowl(Objective):
    def one(self, x: Array) -> float:
        return float(x @ x)

    def both(self, x: Array) -> Array:
        return np.array([x @ x, (x - 1) @ (x - 1)])

    def constraint(self, x: Array) -> Array:
        return np.array([1 - x.sum()])


def toy(kind: Kind, dimension: int, budget: int, on_runaway: Any = None) -> Problem:
    """A problem of this kind, on which to try a solver before a run."""
    bowl = _Bowl([-5] * dimension, [5] * dimension)
    bowl.constraints = int(kind is Kind.CONSTRAINED)
    if kind is Kind.BIOBJECTIVE:
        bowl.objectives, bowl.nadir = 2, np.full(2, float(dimension))
    return problem_for(bowl, budget, on_runaway)


def failure_on(code: Code, kind: Kind, dimension: int, options: dict[str, Any]) -> str:
    """In a worker: the error of a user's solver that fails on this kind, and not on a plain one.

    Its signature cannot tell. One that is too slow to try gets the benefit of the doubt.
    """

    def error_on(kind: Kind) -> str:
        problem = toy(kind, dimension, TRY_BUDGET, way_out(lambda: ("", "")))
        error = attempt(loaded(code), problem, TRY_BUDGET, options)
        return f"{type(error).__name__}: {error}" if error else ""

    with time_limit(TRY_SECONDS, lambda _: ("", "")):
        error = error_on(kind)
        return "" if error and error_on(Kind.PLAIN) else error


def require_budget_taken(code: Code, dimension: int, options: dict[str, Any]) -> None:
    """In a worker: refuse a function that takes the budget for, say, its bounds.

    The name of its argument is no proof. That it fails before its first evaluation is.
    """
    fmin = loaded(code)
    problem = toy(Kind.PLAIN, dimension, TRY_BUDGET, way_out(lambda: (None, "")))
    with time_limit(TRY_SECONDS, lambda _: (None, "")):
        error = attempt(fmin, problem, TRY_BUDGET, options)
    if isinstance(error, MISTAKES) and not problem.evaluations:
        raise mistaken(fmin, error)


def attempt(fmin: Any, problem: Problem, budget: int, options: dict[str, Any]) -> Exception | None:
    """What a solver raises on a toy problem, before that has ended the search."""
    rng = {"rng": np.random.default_rng(0)} if takes_rng(fmin) else {}
    try:
        with suppress(Stop):
            fmin(problem, budget, **options, **rng)
    except Exception as error:
        return None if problem.refused else error
    finally:
        problem.close()
    return None
