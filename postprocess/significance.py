"""COCO's rank-sum test between solvers, and Holm's correction for making many such tests."""

from collections.abc import Sequence
from itertools import combinations
from math import erfc, sqrt

import numpy as np

from ..suites.objective import Array
from .logs import Curve
from .measures import ert, runtimes

LEVEL = 0.05


def rank_sums(samples: Sequence[Sequence[Curve]], targets: Array) -> tuple[Array, Array]:
    """z and two-sided p as (solver, solver, target), from trials on one function and dimension.

    z is positive where the first solver is the better. Two solvers' trials are ranked up to the
    length of their shortest unsuccessful one: by runtime if they had reached the target by then,
    and behind those by the error they had. A solver that ranks better, but has the larger ERT or
    spent no less on average, gets p = 1.
    """
    times = [runtimes(trials, targets) for trials in samples]
    lengths = [np.array([[trial.evaluations] for trial in trials]) for trials in samples]
    runs = list(zip(times, lengths, strict=True))
    shortest = [np.where(np.isinf(t), n, np.inf).min(axis=0) for t, n in runs]
    effort = [np.minimum(t, n).mean(axis=0) for t, n in runs]
    erts = [ert(trials, targets) for trials in samples]
    limits = np.unique(shortest)
    errors = [np.array([trial.errors_at(limits) for trial in trials]) for trials in samples]

    def ranked(i: int, limit: Array) -> Array:
        return np.where(times[i] <= limit, -1 / times[i], errors[i][:, limits.searchsorted(limit)])

    def cheaper(i: int, j: int) -> Array:
        return (erts[i] <= erts[j]) & (np.isinf(erts[i]) | (effort[i] < effort[j]))

    z = np.zeros((len(samples), len(samples), len(targets)))
    p = np.ones_like(z)
    for i, j in combinations(range(len(samples)), 2):
        limit = np.minimum(shortest[i], shortest[j])
        a, b = ranked(i, limit)[:, None], ranked(j, limit)[None]
        lead = ((a < b).sum(axis=(0, 1)) - (a > b).sum(axis=(0, 1))) / 2
        z[i, j] = lead / _deviation(len(samples[i]), len(samples[j]))
        z[j, i] = -z[i, j]
        upheld = np.where(lead > 0, cheaper(i, j), cheaper(j, i))
        p[i, j] = p[j, i] = np.where(upheld, [_two_sided(score) for score in z[i, j]], 1)
    return z, p


def holm(p: Array) -> Array:
    """p-values adjusted so that, in the whole array, any false finding has at most that chance."""
    order = np.argsort(p, axis=None)
    adjusted = np.empty(p.size)
    adjusted[order] = np.maximum.accumulate(p.ravel()[order] * np.arange(p.size, 0, -1))
    return np.minimum(adjusted, 1).reshape(p.shape)


def smallest_p(n: int, m: int) -> float:
    """The p-value when each of n trials beats each of m."""
    return _two_sided(n * m / 2 / _deviation(n, m))


def _deviation(n: int, m: int) -> float:
    return sqrt(n * m * (n + m + 1) / 12)  # as in COCO, not lowered for ties


def _two_sided(z: float) -> float:
    return erfc(abs(z) / sqrt(2))
