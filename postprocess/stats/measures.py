"""The measures of the trials on one function in one dimension."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import ceil, log10

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...suites.objective import Array
from ..read.curve import TOLERANCE, Curve

RESAMPLES = 2000
RESTART_SAMPLES = 100  # at least, for each target
DRAWN_RESTARTS = 50  # one by one. Any further ones are counted, and each has the mean length.
AOCC_LEAST, AOCC_MOST = 1e-8, 1e2  # the errors that earn 1 and 0


def runtimes(trials: Sequence[Curve], targets: ArrayLike) -> Array:
    """Evaluations to reach each target, as (trial, target): inf where it was not reached."""
    return np.array([trial.runtimes(targets) for trial in trials])


def weights(trials: Sequence[Curve]) -> Array:
    """Each trial's share, such that an instance counts once however often it was run."""
    counts = Counter(trial.instance for trial in trials)
    return np.array([1 / (counts[trial.instance] * len(counts)) for trial in trials])


def ert(trials: Sequence[Curve], targets: ArrayLike) -> Array:
    """Expected running time: all evaluations spent short of a target, per trial that reached it."""
    times, share = runtimes(trials, targets), weights(trials)
    spent = np.minimum(times, [[trial.evaluations] for trial in trials])
    with np.errstate(divide="ignore"):
        return (share @ spent) / (share @ np.isfinite(times))


def counted_targets(initial_errors: Sequence[float], targets: Array) -> NDArray[np.bool]:
    """As (instance, target), whether the initial solution falls short of the target."""
    return ~(np.array(initial_errors)[:, None] <= TOLERANCE * targets)


def rank(score: ArrayLike, rivals: ArrayLike) -> int:
    """From 1 for the highest. Equal scores share the better rank."""
    return 1 + int(np.greater(rivals, score).sum())


def scores(times: Array, counted: NDArray[np.bool], budgets: Sequence[int]) -> Array:
    """The area and the share, as (trial, budget, 2), from the runtimes (trial, target).

    The share is that of the `counted` targets reached within the budget. The area lies under that
    share as a function of log(evaluations), from 1 to the budget, and is scaled to 1 for a trial
    that hits all targets at once. A trial with no target to count scores 0.
    """
    limits = np.array(budgets, dtype=float)[:, None]
    reached = times[:, None] <= limits
    areas = reached * (1 - np.log(np.minimum(times[:, None], limits)) / np.log(limits.clip(2)))
    weight = counted / counted.sum(axis=1, keepdims=True).clip(1)
    return np.stack([(part * weight[:, None]).sum(axis=2) for part in (areas, reached)], axis=2)


def aocc(trials: Sequence[Curve], budgets: Sequence[int]) -> Array:
    """The area over the convergence curve (López-Ibáñez et al., 2024), as (trial, budget).

    With e the best error so far, clipped to [1e-8, 1e2], it is the mean of 1 − (log₁₀ e + 8) / 10
    over the evaluations from 1 to the budget. A trial keeps its last error once it has ended, and
    earns nothing before its first. Improvements that its log left out earn nothing either.
    A collection's curves hold values, so pass them `gauged`.
    """
    limits = np.array(budgets, dtype=float)[:, None]
    areas = np.zeros((len(trials), len(budgets)))
    for row, trial in enumerate(trials):
        decades = np.log10(AOCC_MOST / trial.errors.clip(AOCC_LEAST, AOCC_MOST))
        gains = np.diff(decades, prepend=0) / log10(AOCC_MOST / AOCC_LEAST)
        held_for = (limits - trial.steps + 1).clip(0, limits)
        areas[row] = (held_for / limits) @ gains
    return areas


def resampled(trials: Sequence[Curve], values: Array, stream: int) -> Array | None:
    """Bootstrap replicates of the mean of `values`, which has a row for each trial.

    Instances are drawn, each with all its repetitions; of a lone instance, the repetitions are.
    There are no replicates of a single trial. Equal streams make equal draws.
    """
    values = by_instance(trials, values)[1]
    return np.tensordot(_draws(len(values), stream), values, 1) if len(values) > 1 else None


def by_instance(trials: Sequence[Curve], values: Array) -> tuple[Array, Array]:
    """The instances, and each one's mean of `values`. A lone instance keeps its repetitions."""
    found = [trial.instance for trial in trials]
    instances, index, counts = np.unique(found, return_inverse=True, return_counts=True)
    if len(instances) == 1:
        return np.array(found), values
    sums = np.zeros((len(instances), *values.shape[1:]))
    np.add.at(sums, index, values)
    return instances, (sums.T / counts).T


@lru_cache(maxsize=64)
def _draws(units: int, stream: int) -> Array:
    # Drawing n - 1 of n gives the mean its unbiased variance; n would understate it by 1/n.
    rng = np.random.default_rng([units, stream])
    return rng.multinomial(units - 1, np.full(units, 1 / units), RESAMPLES) / (units - 1)


def log_grid(last: int, per_decade: int, extra: Sequence[int]) -> list[float]:
    """Whole numbers of evaluations, evenly spaced on a log scale, and the `extra` ones."""
    even = np.floor(10 ** (np.arange(int(log10(last) * per_decade) + 1) / per_decade))
    return np.unique([*even, *extra]).tolist()


def ecdf(times: Array, shares: Array, grid: Array) -> Array:
    """The share of the runtimes (trial, target) within each number of evaluations of the grid."""
    mass = np.repeat(shares / times.shape[1], times.shape[1])
    return np.bincount(np.searchsorted(grid, times.ravel()), mass, len(grid) + 1).cumsum()[:-1]


def restarted(trials: Sequence[Curve], targets: Array, stream: int) -> tuple[Array, Array]:
    """COCO's simulated restarts: after a trial that misses a target, another is drawn at random.

    Gives runtimes (sample, target), whose mean estimates the ERT, and each sample's share.
    """
    rng = np.random.default_rng(stream)
    times, share = runtimes(trials, targets), weights(trials)
    lengths = np.array([trial.evaluations for trial in trials])
    edges = share.cumsum()[:-1]
    copies = ceil(RESTART_SAMPLES / len(trials))
    first = np.tile(np.arange(len(trials)), copies)
    total = times[first]
    sample, target = np.nonzero(np.isinf(total) & np.isfinite(times).any(axis=0))
    spent = lengths[first[sample]]
    for _ in range(DRAWN_RESTARTS):
        drawn = edges.searchsorted(rng.random(len(sample)))
        total[sample, target] = spent + times[drawn, target]
        missed = np.isinf(times[drawn, target])
        sample, target, spent = sample[missed], target[missed], (spent + lengths[drawn])[missed]
    for column in np.unique(target):
        here, hit = target == column, np.isfinite(times[:, column])
        chance = share[hit].sum()
        misses = rng.geometric(chance, here.sum()) - 1
        wasted = misses * np.average(lengths[~hit], weights=share[~hit])
        last = rng.choice(times[hit, column], here.sum(), p=share[hit] / chance)
        total[sample[here], column] = spent[here] + wasted + last
    return total, share[first] / copies
