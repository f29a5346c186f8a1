"""Describing a sample of errors, some of which may be infinite."""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read.curve import TOLERANCE, Curve

QUARTILES = 0.25, 0.5, 0.75
FLOAT_ROUNDING = 1e-14  # of a function's value: about 50 steps from one float to the next
WITHIN = 0.999  # of a printed mean's rounding, so that intervals which only touch stay apart


class Description(NamedTuple):
    best: float
    median: float
    mean: float
    std: float | None  # of the sample; None for a single error, or if one is infinite
    worst: float


def errors_at(trials: Sequence[Curve], final: float, budget: int) -> Array:
    """Sorted, so that equal samples have equal means to the last bit.

    A trial stops at the final target, so how far below it the trial landed is chance: it counts 0.
    """
    errors = np.sort([trial.errors_at(budget) for trial in trials])
    return np.where(errors <= TOLERANCE * final, 0, errors)


def merge_ties(samples: Sequence[Array], size: float) -> list[Array]:
    """Errors that differ by the rounding of floats all become the least of them.

    `size` is the magnitude of the optimum, which was subtracted after the values were rounded.
    """
    errors = np.unique(np.concatenate([sample.ravel() for sample in samples]))
    with np.errstate(invalid="ignore", over="ignore"):
        apart = np.diff(errors, prepend=-inf) > FLOAT_ROUNDING * (size + abs(errors))
    least = errors[apart | np.isinf(errors)]
    return [least[least.searchsorted(sample, "right") - 1] for sample in samples]


def bounds(value: float, rounding: float = 0.0, size: float = 0.0) -> tuple[float, float]:
    """Where a value may truly lie, if it was printed with this `rounding`. Two tie if they meet."""
    if abs(value) == inf:
        return value, value
    margin = WITHIN * rounding or FLOAT_ROUNDING * (size + abs(value)) / 2
    return value - margin, value + margin


def describe(errors: Array) -> Description:
    """Of sorted errors."""
    best, worst = float(errors[0]), float(errors[-1])
    median = float(errors[(len(errors) - 1) // 2] / 2 + errors[len(errors) // 2] / 2)
    if worst == inf:
        mean, std = inf, None
    elif best == worst:  # a sum's rounding would give equal errors a deviation
        mean, std = median, 0.0 if len(errors) > 1 else None
    else:
        scale = float(abs(errors).max())  # squares of the largest errors would overflow
        scaled = errors / scale
        mean, std = scale * float(scaled.mean()), scale * float(scaled.std(ddof=1))
    return Description(best=best, median=median, mean=mean, std=std, worst=worst)


def quantiles(errors: Array, shares: Sequence[float] = QUARTILES) -> Array:
    """Along the first axis. One that rests on an infinite error is NaN."""
    found = np.quantile(errors.clip(max=1e300), shares, axis=0)
    return np.where(found < 1e290, found, np.nan)


def unbeaten(
    values: Mapping[str, float], rounding: Mapping[str, float], worded: Callable[[float], str]
) -> set[str]:
    """Those than which no other is less, in the digits that are shown and that are known."""
    return {label for label in values if not beaten_by(label, values, rounding, worded)}


def beaten_by(
    label: str,
    values: Mapping[str, float],
    rounding: Mapping[str, float],
    worded: Callable[[float], str],
) -> list[str]:
    spans = {name: bounds(value, rounding.get(name, 0)) for name, value in values.items()}
    less = (other for other, (_, high) in spans.items() if high < spans[label][0])
    return [other for other in less if worded(values[other]) != worded(values[label])]
