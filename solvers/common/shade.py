"""What L-SHADE and jSO share: a generation of differential evolution, and its parameters.

Equations are numbered as in Tanabe and Fukunaga's paper on L-SHADE. A late generation has as few as
four points, so its cost is the number of NumPy calls, which we keep small.
"""

from collections.abc import Callable
from math import inf, pi
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...suites import Problem
from ...suites.objective import Array
from .solver import Remark

LAST_SIZE = 4  # N_min
SPREAD = 0.1  # of F and CR round their memories
TERMINAL = -1.0  # ⊥ in a memory of CR. Any negative entry gives CR = 0.
FAR = 1e100  # stands in for the bounds of a problem that has none

Indices = NDArray[np.intp]


class Population:
    """The individuals `x`, best first, and the archive of parents that were beaten."""

    def __init__(
        self, problem: Problem, size: int, archive_rate: float, rng: np.random.Generator
    ) -> None:
        self._problem, self._rng, self._archive_rate = problem, rng, archive_rate
        self._budget = problem.remaining
        self._first_size = size = min(size, self._budget)
        lower, upper = problem.lower_bounds, problem.upper_bounds
        self._bounds = (_plain(lower), _plain(upper)) if problem.bounded else (-FAR, FAR)
        self.x = rng.uniform(lower, upper, (size, problem.dimension))
        self.fitness: Array = problem(self.x)
        # The individuals end where the archive begins, so that one index draws from both.
        self._rows = np.empty((size + int(archive_rate * size), problem.dimension))
        self.archive = self._rows[size:size]
        self._keep_best(size)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return 1 - self._problem.remaining / self._budget

    def trials(self, cr: Array, f: Array, f_best: Array, p: float, others: bool = False) -> Array:
        """A trial point for each individual. With `others`, none is its own p-best."""
        x, (size, dimension) = self.x, self.x.shape
        both = self._rows[self._first_size - size :]
        draws = self._rng.random((4, size))
        top = max(nearest(p * size), 2)
        best, r1, r2 = partners(draws, top, size + len(self.archive), others)

        # Equation 3, current-to-pbest/1: F_w·(x_pbest − x) + F·(x_r1 − x_r2). Working in place
        # keeps a large population in the processor's cache.
        u, v = x.take(best, axis=0), x.take(r1, axis=0)
        u -= x
        u *= f_best[:, None]
        v -= both.take(r2, axis=0)
        v *= f[:, None]
        u += v
        crossed = self._rng.random(out=v) < cr[:, None]  # Equation 5
        crossed[np.arange(size), (draws[3] * dimension).astype(np.intp)] = True
        u *= crossed
        u += x
        return repaired(u, x, *self._bounds)

    def select(self, trials: Array) -> tuple[Indices, Array]:
        """Evaluate, select and shrink. Gives the trials that won, and by how much."""
        values = self._problem(trials)
        (won,) = (values < self.fitness).nonzero()
        with np.errstate(over="ignore"):
            gains = self.fitness[won] - values[won]
        if len(won):
            self._retire(self.x.take(won, axis=0))
        (kept,) = (values <= self.fitness).nonzero()  # Equation 6
        self.x[kept] = trials.take(kept, axis=0)
        self.fitness = np.minimum(values, self.fitness)
        first = self._first_size
        self._keep_best(nearest(first + (LAST_SIZE - first) * self.progress))  # Equation 10
        return won, gains

    def _retire(self, parents: Array) -> None:
        """Into the archive. Once that is full, each takes the place of a random member."""
        start, held, room = self._first_size, len(self.archive), self._room
        free = min(room - held, len(parents))
        if free:
            self.archive = self._rows[start : start + held + free]
            self.archive[held:] = parents[:free]
        if room:
            places = (room * self._rng.random(len(parents) - free)).astype(np.intp)
            self.archive[places] = parents[free:]

    def _keep_best(self, size: int) -> None:
        order = self.fitness.argsort(kind="stable")[:size]
        rows = self._rows[self._first_size - len(order) : self._first_size]
        rows[:] = self.x.take(order, axis=0)
        self.x, self.fitness = rows, self.fitness[order]
        self._room = int(self._archive_rate * size)
        self.archive = self.archive[: self._room]


def parameters(memory: Array, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Equations 1 and 2: CR and F for each individual, round a random column of (M_CR, M_F)."""
    slot, quantile = rng.random((2, size))
    m_cr, m_f = memory.take((slot * memory.shape[1]).astype(np.intp), axis=1)
    cr = np.minimum(np.maximum(m_cr + SPREAD * rng.standard_normal(size), 0), m_cr >= 0)
    # The Cauchy distribution's positive part, by inversion: the same as drawing until F > 0.
    f = m_f + SPREAD * np.tan(pi / 2 - quantile * np.arctan2(SPREAD, -m_f))
    return cr, np.minimum(f, 1)


def partners(draws: Array, top: int, pool: int, others: bool) -> tuple[Indices, Indices, Indices]:
    """For each i: one of the `top` best, an r1 ≠ i, and an r2 in the `pool` that is neither."""
    size = draws.shape[1]
    i = np.arange(size)
    best = (draws[0] * (top - (i < top) if others else top)).astype(np.intp)
    if others:
        best += best >= i
    r1 = (draws[1] * (size - 1)).astype(np.intp)
    r1 += r1 >= i
    r2 = (draws[2] * (pool - 2)).astype(np.intp)
    r2 += r2 >= np.minimum(i, r1)
    r2 += r2 >= np.maximum(i, r1)
    return best, r1, r2


def repaired(u: Array, x: Array, lower: Array | float, upper: Array | float) -> Array:
    """Equation 4, in place: a coordinate beyond a bound goes halfway from its parent's to it."""
    for bound, beyond in ((lower, u < lower), (upper, u > upper)):
        (at,) = beyond.ravel().nonzero()
        if len(at):
            crossed = bound[at % len(bound)] if isinstance(bound, np.ndarray) else bound
            u.put(at, (x.take(at) + crossed) / 2)
    return u


def _plain(bounds: Array) -> Array | float:
    """One number if they are all the same, which NumPy compares more quickly."""
    return bounds.item(0) if (bounds == bounds[0]).all() else bounds


def means(cr: Array, f: Array, gains: Array) -> tuple[float, float]:
    """Equations 7 to 9: the Lehmer means of the successful CR and F, weighted by their gains."""
    most = gains[gains.argmax()]
    weights = gains / most if most < inf else gains == inf
    return _lehmer(cr, weights), _lehmer(f, weights)


def _lehmer(successes: Array, weights: Array) -> float:
    total = successes.dot(weights)
    return float((weights * successes).dot(successes) / total) if total else TERMINAL


def nearest(number: float) -> int:
    """Halves round up, as in the authors' programs."""
    return int(number + 0.5)


def starved(name: str, first_size: Callable[[int], int]) -> Remark:
    """The remark on a run whose budget ends before its first generation begins."""

    def remark(options: dict[str, Any], budgets: dict[int, int]) -> str:
        given = options.get("population")
        short = [f"{d}-D" for d in sorted(budgets) if budgets[d] <= (given or first_size(d))]
        if not short:
            return ""
        return (
            f"In {', '.join(short)}, {name}'s first population takes the whole budget, so it is "
            "random search there. The option population sets a smaller one."
        )

    return remark
