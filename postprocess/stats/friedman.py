"""Friedman's test on the solvers' ranks by mean error, and the tests that follow it.

The procedures are those that Demšar (2006, JMLR 7) recommends: Holm's against one solver, and
Nemenyi's critical difference between any two. A test holds them equal to those of `scipy.stats`.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from math import comb, erfc, pi, sqrt

import numpy as np

from ...suites.objective import Array
from .significance import LEVEL, SIMILAR, holm, mark


def tied_ranks(low: Array, high: Array) -> Array:
    """Of values that lie between these bounds: along the last axis, from 1 for the least.

    Each value that is surely less adds 1 to a rank, and each that may be equal adds a half.
    """
    less = (high[..., None, :] < low[..., None]).sum(axis=-1)
    greater = (low[..., None, :] > high[..., None]).sum(axis=-1)
    return np.asarray((low.shape[-1] + 1 + less - greater) / 2)


def friedman_test(ranks: Array) -> tuple[float, float]:
    """The statistic, corrected for ties, and its p-value, from the ranks (function, solver)."""
    k = ranks.shape[1]
    centred = ranks - (k + 1) / 2
    if not centred.any():
        return 0.0, 1.0
    statistic = float((k - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum())
    if k > 2:
        from scipy.special import chdtrc  # a tenth of a report's time, which two solvers can save

        return statistic, float(chdtrc(k - 1, statistic))
    # With two solvers it is the sign test, whose exact p is known.
    won, lost = int((centred[:, 0] < 0).sum()), int((centred[:, 0] > 0).sum())
    as_lopsided = sum(comb(won + lost, wins) for wins in range(min(won, lost) + 1))
    return statistic, min(1.0, 2 * as_lopsided / 2 ** (won + lost))


def critical_difference(solvers: int, functions: int) -> float:
    """Nemenyi's."""
    return _range_quantile(solvers) / sqrt(2) * _deviation(solvers, functions)


def _deviation(solvers: int, functions: int) -> float:
    """Of the difference of two mean ranks."""
    return sqrt(solvers * (solvers + 1) / (6 * functions))


def post_hoc(
    mean_ranks: Mapping[str, float], against: str, functions: int, overall: float
) -> dict[str, tuple[float, float, str]]:
    """Each other solver's p, adjusted p and mark. None differs unless the `overall` p says so."""
    deviation = _deviation(len(mean_ranks), functions)
    if against not in mean_ranks:
        return {}
    leads = {s: mean_ranks[against] - rank for s, rank in mean_ranks.items() if s != against}
    p = [erfc(abs(lead) / deviation / sqrt(2)) for lead in leads.values()]
    if len(leads) == 1:
        p = [overall]
    adjusted = holm(np.array(p)).tolist()
    return {
        label: (plain, corrected, mark(leads[label], corrected) if overall < LEVEL else SIMILAR)
        for label, plain, corrected in zip(leads, p, adjusted, strict=True)
    }


@cache
def _range_quantile(k: int) -> float:
    """What the range of k standard normal variables exceeds with the chance `LEVEL`."""
    from scipy.special import ndtr

    z, step = np.linspace(-9, 9, 361, retstep=True)
    density = np.exp(-(z**2) / 2) / sqrt(2 * pi)
    low, high = 0.0, 12.0
    while high - low > 1e-12:
        q = (low + high) / 2
        within = k * step * (density * (ndtr(z) - ndtr(z - q)) ** (k - 1)).sum()
        low, high = (q, high) if within < 1 - LEVEL else (low, q)
    return low


def cliques(ranks: Sequence[float], p: float, difference: float | None) -> list[tuple[int, int]]:
    """The longest runs of rising mean ranks that are not shown to differ: first and last places."""
    if p >= LEVEL:
        return [(0, len(ranks) - 1)]
    if difference is None:
        return []
    runs: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = sum(other <= rank + difference for other in ranks) - 1
        if last > first and not (runs and last <= runs[-1][1]):
            runs.append((first, last))
    return runs
