"""The rules by which the CEC competitions of 2017 and 2022 ranked their entrants."""

from collections.abc import Sequence
from math import inf

import numpy as np

from ...suites.objective import Array

TENTHS = {10: 1, 30: 2, 50: 3, 100: 4}  # the dimensions' weights in 2017; whole, so SR is exact


def weighted_sums(values: Array, dimensions: Sequence[int]) -> Array:
    """2017's SE from mean errors, or its SR from their ranks, given as (problem, solver)."""
    weights = np.array([TENTHS[d] for d in dimensions])
    return np.asarray((weights[:, None] * values).sum(axis=0) / 10)


def points(sums: Array) -> Array:
    """Half of 2017's score: 50 for the least sum, even if it is 0, and the others in proportion."""
    least = sums.min()
    return np.array([0 if own == inf else 50 if own == least else 50 * least / own for own in sums])


def trials_beaten(errors: Sequence[Array], evaluations: Sequence[Array]) -> Array:
    """2022's score on one problem, from each solver's trials. A solved one has the error 0.

    The sum of a solver's n ranks, less n(n + 1)/2, is the number of times that one of its trials
    beats another solver's, where a tie counts a half.
    """
    beyond = 1 + max(map(np.max, evaluations))  # less this, a solved trial's key is below 0
    keys = [
        np.where(error == 0, spent - beyond, error)
        for error, spent in zip(errors, evaluations, strict=True)
    ]
    pooled, scores = np.sort(np.concatenate(keys)), []
    for own in keys:
        first, last = pooled.searchsorted(own, "left"), pooled.searchsorted(own, "right")
        ranks = len(pooled) - (first + last - 1) / 2
        scores.append(ranks.sum() - len(own) * (len(own) + 1) / 2)
    return np.array(scores)
