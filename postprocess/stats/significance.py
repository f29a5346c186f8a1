"""Rank-sum tests with their effect size, two paired tests, and Holm's correction.

A test holds z and p equal to those of `scipy.stats`, whose import takes longer than a small report.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, product
from math import erfc, floor, log2, sqrt

import numpy as np

from ...suites.objective import Array
from ..read.curve import Curve
from .measures import ert, runtimes
from .samples import merge_ties

LEVEL = 0.05
BETTER, SIMILAR, WORSE = "+", "≈", "−"  # not a hyphen, which a spreadsheet takes for a formula
EXACT_UP_TO = 8  # trials in the smaller sample, as in SciPy
# SciPy's signed-rank test is exact for so many pairs, and for fewer if there are zeros or ties.
EXACT_PAIRS, EXACT_TIED_PAIRS = 50, 13
FLIPPED = 8  # the largest differences, whose signs are flipped in every way
SIGNS = np.array(list(product([-1.0, 1.0], repeat=FLIPPED)))


def rank_sums(
    samples: Sequence[Sequence[Curve]], targets: Array, size: float = 0.0
) -> tuple[Array, Array]:
    """z and two-sided p as (solver, solver, target), from trials on one function and dimension.

    z is positive where the first solver is the better. Two solvers' trials are ranked up to the
    length of their shortest unsuccessful one: by runtime if they had reached the target by then,
    and behind those by the error they had. A solver that ranks better, but has the larger ERT or
    spent no less on average, gets p = 1. `size` is that of `merge_ties`.
    """
    times = [runtimes(trials, targets) for trials in samples]
    lengths = [np.array([[trial.evaluations] for trial in trials]) for trials in samples]
    runs = list(zip(times, lengths, strict=True))
    shortest = [np.where(np.isinf(t), n, np.inf).min(axis=0) for t, n in runs]
    effort = [np.minimum(t, n).mean(axis=0) for t, n in runs]
    erts = [ert(trials, targets) for trials in samples]
    limits = np.unique(shortest)
    errors = [np.array([trial.errors_at(limits) for trial in trials]) for trials in samples]
    errors = merge_ties(errors, size)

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
    columns = zip(a.reshape(len(a), -1).T, b.reshape(len(b), -1).T, strict=True)
    leads = np.array([_lead(*pair) for pair in columns]).reshape(a.shape[1:])
    return leads / _deviation(len(a), len(b))


def a12(lead: Array | float, n: int, m: int) -> Array:
    """Vargha and Delaney's A₁₂: the share of pairs that the first sample wins, and half the ties.

    `lead` is Mann and Whitney's U less its mean.
    """
    return np.asarray((n * m + np.round(2 * lead)) / (2 * n * m))


def a12_of_z(z: Array, n: int, m: int) -> Array:
    """That of the samples whose `z_score` this is."""
    return a12(z * _deviation(n, m), n, m)


def _lead(a: Array, b: Array) -> float:
    """Half of the pairs in which `a` is lower, less those in which it is higher."""
    b = np.sort(b)
    return (len(a) * len(b) - int((b.searchsorted(a, "right") + b.searchsorted(a)).sum())) / 2


def _deviation(n: int, m: int) -> float:
    return sqrt(n * m * (n + m + 1) / 12)  # as in COCO, not lowered for ties


def two_sided(z: float) -> float:
    return erfc(abs(z) / sqrt(2))


def mark(lead: float, p: float) -> str:
    if p >= LEVEL:
        return SIMILAR
    return BETTER if lead > 0 else WORSE


def sign_flip(differences: Array) -> float:
    """The two-sided p of their sum, if each difference is as likely to have the other sign.

    This is Fisher's randomisation test for pairs. It is exact for up to `FLIPPED` differences, and
    takes the sum of any smaller ones as normal.
    """
    sizes = np.sort(abs(differences[differences != 0]))[::-1]
    largest, rest = sizes[:FLIPPED], sizes[FLIPPED:]
    shortfalls = abs(differences.sum()) - SIGNS[:, : len(largest)] @ largest
    if spread := sqrt(2 * rest @ rest):
        tail = sum(map(erfc, (shortfalls / spread).tolist())) / 2 / len(SIGNS)
    else:
        tail = float(np.mean(shortfalls <= 1e-9 * sizes.sum()))
    return min(1.0, 2 * max(tail, 0.5 ** len(sizes)))


def pairs_needed(level: float) -> int:
    """The fewest differences with which `sign_flip` can fall below a level."""
    return floor(log2(2 / level)) + 1


def signed_rank(differences: Array) -> tuple[float, float, float]:
    """Wilcoxon's test: the ranks of the positive differences, those of the negative, and p.

    Zeros are dropped, and equal sizes share their ranks. p is two-sided.
    """
    nonzero = differences[differences != 0]
    if not (n := len(nonzero)):
        return 0.0, 0.0, 1.0
    _, group, ties = np.unique(abs(nonzero), return_inverse=True, return_counts=True)
    doubled = (2 * ties.cumsum() - ties + 1)[group]  # the ranks, as whole numbers
    plus, minus = int(doubled[nonzero > 0].sum()), int(doubled[nonzero < 0].sum())
    untied = len(ties) == len(differences)
    if len(differences) <= (EXACT_PAIRS if untied else EXACT_TIED_PAIRS):
        ways = np.zeros(plus + minus + 1)  # to choose signs that give each sum
        ways[0] = 1
        for rank in doubled:
            ways[rank:] = ways[rank:] + ways[:-rank]
        p = min(1.0, 2 * float(ways[: min(plus, minus) + 1].sum()) / 2**n)
    else:
        p = two_sided((plus - minus) / sqrt(doubled @ doubled))
    return plus / 2, minus / 2, p


def mann_whitney(a: Array, b: Array) -> tuple[float, float]:
    """Mann and Whitney's U less its mean, positive if `a` is lower; and the two-sided p."""
    n, m = len(a), len(b)
    lead = _lead(a, b)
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
