"""The three forms of a competition's function: basic, hybrid and composition."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate, pairwise
from math import ceil
from operator import add
from typing import Any, NamedTuple

import numpy as np

from ...fast.expression import Expression, exp, norm2, sqrt
from . import basic
from .basic import Estimate
from .data import Frame

ROTATION = 2 * basic.ULP  # the rounding error of a rotated point, over its length


@dataclass(frozen=True)
class Basic:
    """F(x) = f(M·rate·(x − o)).

    `noise` is what rounding adds to the error for each coordinate, however small the value is.
    """

    f: Callable[..., Any]  # one of `basic`
    rate: float = 1.0
    noise: float = 0.0
    cusp: bool = False
    rotated: bool = True
    leading: bool = False  # in a hybrid it takes the first coordinates, in place of its own

    def unrotated(self) -> "Basic":
        return replace(self, rotated=False)

    def allowance(self, dimension: int) -> float:
        return self.noise * dimension

    def at(self, y: Expression, frame: Frame) -> Estimate:
        """y is x − o."""
        if self.rotated:
            return self._estimate((self.rate * frame.matrix) @ y, y)
        return Estimate(self._estimate(_times(self.rate, y), y).value)  # z has no error of its own

    def on_part(self, part: Expression, y: Expression, frame: Frame) -> Estimate:
        """In a hybrid, which has rotated y already."""
        return self._estimate(_times(self.rate, part), y)

    def _estimate(self, z: Expression, y: Expression) -> Estimate:
        if self.cusp:
            return self.f(z, ROTATION * self.rate * sqrt(norm2(y)))
        return Estimate(self.f(z))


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
            d2 = norm2(y)
            w = exp(d2 / (-2 * x.size * sigma**2)) * sqrt(1 / d2)  # at o, it makes the value NaN
            value, drift = g.at(y, frame)
            value = _times(factor, value)
            weights.append(w)
            values.append(w * (value + bias if bias else value))
            if drift:
                drifts.append(w * _times(factor, drift))
        share = 1 / _sum(weights)
        return Estimate(share * _sum(values), share * _sum(drifts) if drifts else None)


Form = Basic | Hybrid | Composition


def _times(factor: float, z: Expression) -> Expression:
    return z if factor == 1 else factor * z


def _sum(terms: Sequence[Expression]) -> Expression:
    return reduce(add, terms)
