"""Rank-sum tests, as COCO and as journals have them, and Holm's correction for making many.

A test holds z and p equal to those of `scipy.stats`, whose import takes longer than a small report.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from math import erfc, sqrt

import numpy as np

from ...suites.objective import Array
from ..read.curve import Curve
from .measures import ert, runtimes

LEVEL = 0.05
BETTER, SIMILAR, WORSE = "+", "≈", "−"  # not a hyphen, which a spreadsheet takes for a formula
EXACT_UP_TO = 8  # trials in the smaller sample, as in SciPy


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
        z[i, j] = z_score(ranked(i, limit), ranked(j, limit))
        z[j, i] = -z[i, j]
        upheld = np.where(z[i, j] > 0, cheaper(i, j), cheaper(j, i))
        p[i, j] = p[j, i] = np.where(upheld, [two_sided(score) for score in z[i, j]], 1)
    return z, p


def holm(p: Array) -> Array:
    """p-values adjusted so that, in the whole array, any false finding has at most that chance."""
    order = np.argsort(p, axis=None)
    adjusted = np.empty(p.size)
    adjusted[order] = np.maximum.accumulate(p.ravel()[order] * np.arange(p.size, 0, -1))
    return np.minimum(adjusted, 1).reshape(p.shape)


def smallest_p(n: int, m: int) -> float:
    """The p-value when each of n trials beats each of m."""
    return two_sided(n * m / 2 / _deviation(n, m))


def z_score(a: Array, b: Array) -> Array:
    """The rank-sum statistic of two samples along their first axis: positive if `a` is lower."""
    lead = ((a[:, None] < b).sum(axis=(0, 1)) - (a[:, None] > b).sum(axis=(0, 1))) / 2
    return lead / _deviation(len(a), len(b))


def _deviation(n: int, m: int) -> float:
    return sqrt(n * m * (n + m + 1) / 12)  # as in COCO, not lowered for ties


def two_sided(z: float) -> float:
    return erfc(abs(z) / sqrt(2))


def mark(lead: float, p: float) -> str:
    if p >= LEVEL:
        return SIMILAR
    return BETTER if lead > 0 else WORSE


def mann_whitney(a: Array, b: Array) -> tuple[float, float]:
    """Mann and Whitney's U less its mean, positive if `a` is lower; and the two-sided p."""
    n, m = len(a), len(b)
    lead = int((a[:, None] < b).sum() - (a[:, None] > b).sum()) / 2
    ties = np.unique(np.concatenate([a, b]), return_counts=True)[1]
    if not lead:
        return 0, 1.0
    if min(n, m) <= EXACT_UP_TO and ties.max() == 1:
        tail = _cumulative(min(n, m), max(n, m))[round(n * m / 2 - abs(lead))]
        return lead, min(1.0, 2 * float(tail))
    total = n + m
    variance = n * m / 12 * (total + 1 - int((ties**3 - ties).sum()) / (total * (total - 1)))
    return lead, erfc((abs(lead) - 0.5) / sqrt(2 * variance))  # 0.5 corrects for continuity


@lru_cache(maxsize=16)
def _cumulative(n: int, m: int) -> Array:
    """The distribution function of U without ties.

    U's frequencies are the coefficients of the product of (1 − q^(m+i)) / (1 − q^i), i = 1..n.
    """
    counts = [1] + [0] * (n * m)
    for i in range(1, n + 1):
        for u in range(n * m, m + i - 1, -1):
            counts[u] -= counts[u - m - i]
        for u in range(i, n * m + 1):
            counts[u] += counts[u - i]
    return np.cumsum(counts, dtype=float) / float(sum(counts))
