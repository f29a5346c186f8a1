"""The one place where the values of a problem in its own unit become errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, inf, isfinite, log10, ulp
from statistics import median, median_low, quantiles
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..logs.logger import PRECISION
from ..objective import Array
from ..suite import SuiteInfo

Cell = tuple[int, int]  # function, dimension

FIRST_TARGET = 2  # its power of ten, at scale 1
ROUNDING = 1e-12  # of a stated optimum, relative to it
UNSUITED = 5  # powers of ten between the sampled scale and 1, from which the default stop is poor
SHOWN = 1e-6  # of a value: a difference that a table's digits show
BELOW = 6  # powers of ten from the worst solver's error down to the last target of a lowered scale


class Sample(NamedTuple):
    """A problem's values, as solvers get them, at the initial solution and a few fixed points."""

    values: list[float]
    feasible: list[bool]
    noise: float | None = None  # how far a second value at one of them was off, if there was one
    retests: int = 0  # the function's

    @property
    def scale(self) -> float | None:
        """The power of ten that puts the first target at the spread of the values, if any is known.

        It is large enough for floats to tell the last target from the optimum.
        """
        finite = [value / 2 for value in self.values[1:] if isfinite(value)]  # lest sums overflow
        if not finite:
            return None
        level = abs(median(finite))
        low, _, high = quantiles(finite, method="inclusive") if finite[1:] else (0, 0, 0)
        if not (spread := high - low or max(finite) - min(finite) or level):
            return 1.0
        power = round(log10(spread) + log10(2)) - FIRST_TARGET
        least = ceil(log10(level) + log10(2 * ulp(1.0) / PRECISION)) if level else power
        return float(f"1e{max(power, least, -290)}")


def failed_sample(retests: int) -> Sample:
    """It tells a report of the retests alone. Like any sample of one point, it is taken again."""
    return Sample([inf], [False], retests=retests)


def noise_between(first: float, second: float, values: Sequence[float]) -> float | None:
    """How far two values at one point differ, or 0 if by the rounding of such `values` alone."""
    if not isfinite(difference := abs(first - second)):
        return None
    level = max(abs(first), median_low(abs(value) for value in values if isfinite(value)))
    return difference if difference > ROUNDING * level else 0.0


def contradicts(value: float, least: float, scale: float) -> bool:
    """Whether a value lies below a stated least one by more than the final target and rounding."""
    return value < least - max(PRECISION * scale, ROUNDING * abs(least))


@dataclass(frozen=True)
class Gauge:
    """What the errors on one problem are measured from, and in which unit.

    `stated`, `optimum` and what `values` gives have the user's sign, and all else the solvers'.
    """

    sign: int
    stated: float | None  # the optimum
    stated_scale: float | None
    sample: Sample | None
    best: float = inf  # of any trial
    lowered: float | None = None  # a report's scale, where the sampled one is too coarse
    retests: int = 0

    def knowing(self, value: float) -> "Gauge":
        return replace(self, best=value) if value < self.best else self

    def separating(self, finals: Sequence[float]) -> "Gauge":
        """With a lower scale, if solvers that end at these values differ within the last target.

        Differences below 1e-8 in the function's own unit are the last digits of convergence, unless
        even the blind sample reaches that target. Floats must still resolve it.
        """
        errors = [error for error in map(self.error, finals) if error <= PRECISION * self.scale]
        if self.stated_scale or not (self.sample and errors):
            return self
        blind = min(map(self.error, self.sample.values[1:]), default=inf)
        floor = 1e-290 if self.stated is None and 0 < blind <= PRECISION * self.first_scale else 1.0
        if max(errors) - min(errors) <= max(SHOWN * abs(self.least), PRECISION * floor):
            return self
        last = max(max(errors) / 10**BELOW, 100 * ulp(self.least))
        lowered = max(float(f"1e{ceil(log10(last / PRECISION))}"), floor)
        return replace(self, lowered=lowered).separating(finals) if lowered < self.scale else self

    @property
    def refuted(self) -> bool:
        """Whether a trial has bettered the stated optimum. The best value then takes its place.

        A mean of retests at the optimum does so every other time, and refutes nothing.
        """
        if self.stated is None or self.retests:
            return False
        return contradicts(self.best, self.sign * self.stated, self.stated_scale or 1)

    @property
    def noise(self) -> float:
        """As the sample showed it, where no retests make up for it."""
        if self.retests or not self.sample:
            return 0.0
        return self.sample.noise or 0.0

    @cached_property
    def least(self) -> float:
        return self.best if self.stated is None or self.refuted else self.sign * self.stated

    @property
    def optimum(self) -> float:
        return self.sign * self.least + 0.0

    @cached_property
    def sampled_scale(self) -> float | None:
        return self.sample.scale if self.sample else None

    @property
    def scale(self) -> float:
        """The error that counts as 1. No target lies beyond the stop at a stated optimum."""
        return self.lowered or self.first_scale

    @property
    def first_scale(self) -> float:
        """The scale as it is known before any trial."""
        sampled = self.sampled_scale or 1.0
        return self.stated_scale or (sampled if self.stated is None else max(sampled, 1.0))

    @property
    def search_scale(self) -> float:
        """The scale that solvers are told, which is that of the stop if there is one."""
        return self.first_scale if self.stated is None else self.stated_scale or 1.0

    @property
    def stop_suits(self) -> bool:
        """False if trials end 1e-8 from the optimum, where that is much or next to nothing."""
        if self.stated is None or self.retests or self.stated_scale or not self.sampled_scale:
            return True
        return abs(log10(self.sampled_scale)) < UNSUITED - 0.5 and ulp(self.stated) < PRECISION

    @property
    def flattens(self) -> bool:
        """Whether the stated scale dwarfs the values' spread, so that solvers see next to none."""
        if not (self.stated_scale and self.sampled_scale):
            return False
        return log10(self.stated_scale / self.sampled_scale) > UNSUITED - 0.5

    @property
    def initial(self) -> float | None:
        """The error of the initial solution, in units of the scale; None without a sample."""
        if not self.sample:
            return None
        return self.errors(self.sample.values[0]).item() if self.sample.feasible[0] else inf

    @property
    def typical(self) -> float | None:
        """The median error of the other sampled points that are feasible, if there are any."""
        if not self.sample:
            return None
        pairs = zip(self.sample.values[1:], self.sample.feasible[1:], strict=True)
        values = [value for value, feasible in pairs if feasible and value < inf]
        return self.errors(median(values)).item() if values and self.least < inf else None

    def error(self, value: float) -> float:
        """In the problem's unit. What lies below the optimum by mere rounding is at it."""
        return max(value - self.least, 0.0) if max(value, self.least) < inf else inf

    def errors(self, values: ArrayLike) -> Array:
        """The same for many values, in units of the scale."""
        if self.least == inf:
            return np.full(np.shape(values), inf)
        with np.errstate(over="ignore"):
            return np.asarray(np.maximum(np.subtract(values, self.least), 0) / self.scale)

    def values(self, errors: ArrayLike) -> Array:
        """The inverse of `errors`, with the user's sign."""
        return np.asarray(self.sign * (self.least + self.scale * np.asarray(errors)))


def gauge_of(suite: SuiteInfo, cell: Cell, samples: Mapping[Cell, Sample]) -> Gauge:
    """Before any trial."""
    f, sample = cell[0], samples.get(cell)
    retests = sample.retests if sample else 0
    if retests and sample == failed_sample(retests):
        sample = None
    return Gauge(suite.sign(f), suite.optima.get(f), suite.scales.get(f), sample, retests=retests)
