"""The three forms of a competition's function: basic, hybrid and composition."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate, pairwise
from math import ceil
from operator import add
from typing import NamedTuple

import numpy as np

from ...fast.expression import Expression, exp, maximum, norm2, sqrt
from . import basic
from .data import Frame

ROTATION = 2 * basic.ULP  # the rounding error of a rotated point, over its length


class Estimate(NamedTuple):
    value: Expression
    drift: Expression | None = None  # the most that rounding can move it, beside a cusp


@dataclass(frozen=True)
class Basic:
    """F(x) = f(M·rate·(x − o)).

    `noise` is what rounding adds to the error for each coordinate, however small the value is.
    """

    f: Callable[[Expression], Expression]
    rate: float = 1.0
    noise: float = 0.0
    drift: Callable[[Expression, Expression], Expression] | None = None
    rotated: bool = True
    leading: bool = False  # in a hybrid it takes the first coordinates, in place of its own

    def unrotated(self) -> "Basic":
        return replace(self, rotated=False)

    def allowance(self, dimension: int) -> float:
        return self.noise * dimension

    def at(self, y: Expression, frame: Frame) -> Estimate:
        """y is x − o."""
        if not self.rotated:
            return Estimate(self.f(self._scaled(y)))
        return self._estimate((self.rate * frame.matrix) @ y, y)

    def on_part(self, part: Expression, y: Expression, frame: Frame) -> Estimate:
        """In a hybrid, which has rotated y already."""
        return self._estimate(self._scaled(part), y)

    def _scaled(self, z: Expression) -> Expression:
        return z if self.rate == 1 else self.rate * z

    def _estimate(self, z: Expression, y: Expression) -> Estimate:
        drift = self.drift and self.drift(z, ROTATION * self.rate * sqrt(norm2(y)))
        return Estimate(self.f(z), drift)


@dataclass(frozen=True)
class Lunacek(Basic):
    """Its two funnels are mirrored by the signs of o, and only its ripples are rotated."""

    def at(self, y: Expression, frame: Frame) -> Estimate:
        z = self._mirrored(y, frame)
        return Estimate(basic.lunacek(z, frame.matrix @ z))

    def on_part(self, part: Expression, y: Expression, frame: Frame) -> Estimate:
        return Estimate(self.f(self._mirrored(part, frame)))

    def _mirrored(self, z: Expression, frame: Frame) -> Expression:
        # In a hybrid, the code takes the signs of o's first coordinates, whatever the part.
        return np.where(frame.shift[: z.size] < 0, -2, 2) * self.rate * z


class Hybrid:
    """F(x) = Σ gᵢ(zᵢ), where the zᵢ are parts of the shuffled M·(x − o), with the shares pᵢ."""

    def __init__(self, *parts: tuple[float, Basic]) -> None:
        self.shares = [p for p, _ in parts]
        self.functions = [g for _, g in parts]

    def allowance(self, dimension: int) -> float:
        return sum(g.allowance(stop - start) for g, start, stop in self._parts(dimension))

    def at(self, y: Expression, frame: Frame) -> Estimate:
        z = frame.matrix[frame.shuffle] @ y
        parts = [
            g.on_part(z[: stop - start] if g.leading else z[start:stop], y, frame)
            for g, start, stop in self._parts(y.size)
        ]
        drifts = [part.drift for part in parts if part.drift]
        return Estimate(_sum([part.value for part in parts]), _sum(drifts) if drifts else None)

    def _parts(self, dimension: int) -> list[tuple[Basic, int, int]]:
        ends = [0, *accumulate(ceil(p * dimension) for p in self.shares[:-1]), dimension]
        return [(g, *span) for g, span in zip(self.functions, pairwise(ends), strict=True)]


class Component(NamedTuple):
    g: Basic | Hybrid
    sigma: float
    factor: float  # λ
    bias: float


class Composition:
    """F(x) = Σ ωᵢ·(λᵢ·gᵢ(x) + biasᵢ), from rows of (g, σ, λ, bias)."""

    def __init__(self, *rows: tuple[Basic | Hybrid, float, float, float]) -> None:
        self.components = [Component(*row) for row in rows]

    def allowance(self, dimension: int) -> float:
        """A component's error counts beside its bias, as the engine's errors are relative."""
        return max(c.factor * c.g.allowance(dimension) / max(1, c.bias) for c in self.components)

    def at(self, x: Expression, frames: Sequence[Frame]) -> Estimate:
        weights, values, drifts = [], [], []
        for (g, sigma, factor, bias), frame in zip(self.components, frames, strict=True):
            y = x - frame.shift
            d2 = maximum(1e-198, norm2(y))  # at o itself, the code's weight is 1e99
            w = exp(d2 / (-2 * x.size * sigma**2)) * (1 / sqrt(d2))
            value, drift = g.at(y, frame)
            weights.append(w)
            values.append(w * (factor * value + bias))
            if drift:
                drifts.append(w * factor * drift)
        share = 1 / _sum(weights)
        return Estimate(share * _sum(values), share * _sum(drifts) if drifts else None)


Form = Basic | Hybrid | Composition


def _sum(terms: Sequence[Expression]) -> Expression:
    return reduce(add, terms)
