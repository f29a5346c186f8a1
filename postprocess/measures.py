"""COCO's measures of the trials on one function in one dimension."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..suites.objective import Array
from .logs import TARGETS, Curve


def runtimes(trials: Sequence[Curve], targets: ArrayLike = TARGETS) -> Array:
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
