"""The random parts of a problem, drawn as COCO draws them since 2009."""

from functools import cached_property
from math import ceil, cos, log, pi, sqrt

import numpy as np
from numpy.typing import NDArray

from ..fast.expression import Expression
from ..objective import Array

MODULUS = 2**31 - 1
MILLION = 1_000_000  # the step between the seeds of a problem's parts
TWINS = {4: 3, 18: 17}  # functions that take another's seed
BLOCK = 40  # a larger rotation is made of blocks of this size, between two permutations

# By function, the millions that the seed of the first permutation adds. The second adds one more.
R_PERMUTED = {10: 2, 11: 2, 12: 2, 14: 2, 13: 3, 15: 3, 6: 4, 7: 4, 16: 5, 17: 5, 23: 5, 24: 5}
Q_PERMUTED = {6: 2, 7: 2, 9: 2, 19: 2, 16: 3, 17: 3, 23: 3, 24: 3, 13: 5, 15: 5}


class Instance:
    """One problem's parts, under the names that the definitions use."""

    def __init__(self, function: int, dimension: int, instance: int, suite: str = "bbob") -> None:
        self._function = TWINS.get(function, function)
        self.D = dimension
        self.seed = self._function + 10_000 * instance
        self.boxed, self.large_scale = suite == "bbob-boxed", suite == "bbob-largescale"
        self.ramp: Array = np.arange(dimension) / (dimension - 1)  # (i − 1)/(D − 1)
        self.gamma = min(1, BLOCK / dimension)  # keeps values from growing with D
        self.axes = ceil(dimension / BLOCK)  # the distinct ones of the discus, cigar and ridge

    @cached_property
    def x_opt(self) -> Array:
        """A point on a grid in [−4, 4)^D, or in all of the box, with no coordinate at 0."""
        seed = self.seed + (MILLION if self._function == 12 else 0)
        reach = 5 if self.boxed else 4
        x = 2 * reach * np.floor(1e4 * uniform(self.D, seed)) / 1e4 - reach
        x[x == 0] = -1e-5
        return x

    @cached_property
    def R(self) -> Array:
        return self._rotation(self.seed + MILLION, R_PERMUTED.get(self._function))

    @cached_property
    def Q(self) -> Array:
        return self._rotation(self.seed, Q_PERMUTED.get(self._function))

    def Lambda(self, alpha: float) -> Array:
        """The diagonal of Λ^α."""
        return alpha ** (self.ramp / 2)

    def Lambda_Q(self, alpha: float) -> Array:
        return self.Lambda(alpha)[:, None] * self.Q

    def R_Lambda_Q(self, alpha: float, z: Expression) -> Expression:
        """R·Λ^α·Q·z: as one matrix, unless that would fill in the zeros between the blocks."""
        if self.D <= BLOCK:
            return (self.R @ self.Lambda_Q(alpha)) @ z
        return self.R @ (self.Lambda_Q(alpha) @ z)

    def _rotation(self, seed: int, permuted: int | None) -> Array:
        if self.D <= BLOCK:
            return rotation(self.D, seed)
        m = np.zeros((self.D, self.D))
        for k in range(self.D // BLOCK):
            block = slice(k * BLOCK, (k + 1) * BLOCK)
            m[block, block] = rotation(BLOCK, seed + k * MILLION)
        if permuted is None:
            return m
        before = permutation(self.D, self.seed + permuted * MILLION)
        after = permutation(self.D, self.seed + (permuted + 1) * MILLION)
        return m[np.ix_(after, before.argsort())]


def uniform(count: int, seed: int) -> Array:
    """Park and Miller's minimal standard generator, shuffled through a table of 32."""
    states = [seed]
    for _ in range(40 + count):
        states.append(16807 * states[-1] % MODULUS)
    table = states[40:8:-1]
    drawn = [table[0]]
    for state in states[41:]:
        slot = drawn[-1] // 67108865
        drawn.append(table[slot])
        table[slot] = state
    return np.array(drawn[1:]) / MODULUS


def normal(count: int, seed: int) -> Array:
    """Box and Muller's method, by `math`: NumPy's logarithm can differ from C's in the last bit."""
    pairs = uniform(2 * count, seed).reshape(2, count).T.tolist()
    return np.array([sqrt(-2 * log(u)) * cos(2 * pi * v) for u, v in pairs])


def rotation(dimension: int, seed: int) -> Array:
    """Gram–Schmidt on normal columns.

    It magnifies rounding errors, so its sums run in order (`cumsum`), and round as COCO's do.
    """
    columns = normal(dimension**2, seed).reshape(dimension, dimension)
    for j, column in enumerate(columns):
        column /= sqrt((column * column).cumsum()[-1])
        later = columns[j + 1 :]
        later -= (later * column).cumsum(axis=1)[:, -1:] * column
    return columns.T.copy()


def permutation(dimension: int, seed: int) -> NDArray[np.intp]:
    """Each place, in a random order, swaps with another that is at most D/3 away."""
    places, reach = list(range(dimension)), dimension // 3
    for k, i in enumerate(uniform(dimension, seed).argsort().tolist(), start=1):
        low, high = max(0, i - reach), min(dimension - 1, i + reach)
        j = low + int(uniform(1, seed + 1000 * k)[0] * (high - low))
        j += j >= i
        places[i], places[j] = places[j], places[i]
    return np.array(places)
