"""The random parts of a bbob problem, drawn as COCO draws them since 2009."""

from functools import cached_property
from math import cos, log, pi, sqrt

import numpy as np

from ..objective import Array

MODULUS = 2**31 - 1
TWINS = {4: 3, 18: 17}  # functions that take another's seed


class Instance:
    """One problem's parts, under the names that the definitions use. Vectors are columns (D, 1)."""

    def __init__(self, function: int, dimension: int, instance: int) -> None:
        self.D = dimension
        self.seed = TWINS.get(function, function) + 10_000 * instance
        self.ramp: Array = (np.arange(dimension) / (dimension - 1))[:, None]  # (i − 1)/(D − 1)

    @cached_property
    def x_opt(self) -> Array:
        return optimum(self.D, self.seed)

    @cached_property
    def R(self) -> Array:
        return rotation(self.D, self.seed + 1_000_000)

    @cached_property
    def Q(self) -> Array:
        return rotation(self.D, self.seed)

    def Lambda(self, alpha: float) -> Array:
        """The diagonal of Λ^α."""
        return alpha ** (self.ramp / 2)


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


def optimum(dimension: int, seed: int) -> Array:
    """A point on a grid in [−4, 4)^D, with no coordinate at 0."""
    x = 8 * np.floor(1e4 * uniform(dimension, seed)) / 1e4 - 4
    x[x == 0] = -1e-5
    return x[:, None]


def rotation(dimension: int, seed: int) -> Array:
    """Gram–Schmidt on normal columns.

    It magnifies rounding errors, so its sums run in order (`cumsum`), and round as COCO's do.
    """
    columns = normal(dimension**2, seed).reshape(dimension, dimension)
    for j, column in enumerate(columns):
        column /= sqrt(np.cumsum(column * column)[-1])
        later = columns[j + 1 :]
        later -= np.cumsum(later * column, axis=1)[:, -1:] * column
    return columns.T.copy()
