"""The reports' basic functions, of a point z that is already shifted, scaled and rotated.

Three have a cusp, into which solvers converge, and which magnifies rounding errors. Those also take
`dz`, the rounding error of z, and give an `Estimate`.
"""

import math
from collections.abc import Callable
from math import e, pi
from typing import NamedTuple

import numpy as np

from ...fast.expression import (
    Expression,
    cos_turns,
    exp,
    f_pen,
    folded,
    log,
    minimum,
    norm2,
    product,
    sqrt,
    total,
    waves,
    zigzags,
)

ULP = 2.0**-52


class Estimate(NamedTuple):
    value: Expression
    drift: Expression | None = None  # the most that rounding can move it, beside a cusp


def elliptic(z: Expression) -> Expression:
    return 1e6 ** np.linspace(0, 1, z.size) @ z**2


def bent_cigar(z: Expression) -> Expression:
    return norm2(z[:1]) + 1e6 * norm2(z[1:])


def discus(z: Expression) -> Expression:
    return 1e6 * norm2(z[:1]) + norm2(z[1:])


def zakharov(z: Expression) -> Expression:
    square = ((0.5 * _i(z)) @ z) ** 2  # the reports leave out the factor i
    return norm2(z) + square + square**2


def rosenbrock(z: Expression) -> Expression:
    y = z + 1
    return 100 * norm2(y[:-1] ** 2 - y[1:]) + norm2(z[:-1])


def ackley(z: Expression) -> Expression:
    funnel = exp(-0.2 * sqrt(norm2(z) / z.size))
    return 20 + e - 20 * funnel - exp(total(cos_turns(z)) / z.size)


def weierstrass(z: Expression) -> Expression:
    def wave(k: int) -> Expression:
        return 0.5**k * total(cos_turns(3.0**k * y))

    # Of the terms k = 0, ..., 20, `waves` gives twelve at a time, so three come twice.
    y = z + 0.5
    terms = total(waves(y)) + 0.5**9 * total(waves(3.0**9 * y)) - wave(9) - wave(10) - wave(11)
    return terms + z.size * sum(0.5**k for k in range(21))


def griewank(z: Expression) -> Expression:
    return norm2(z) / 4000 - product(cos_turns(z * (1 / (2 * pi * np.sqrt(_i(z)))))) + 1


def rastrigin(z: Expression) -> Expression:
    return norm2(z) + _ripples(z)


def schwefel(z: Expression) -> Expression:
    y = z + 420.9687462275036
    u = folded(y, 500)
    sines = cos_turns(sqrt(abs(u)) / (2 * pi) - 0.25)
    # The reports round the first constant to 418.9829.
    return 418.9828872724338 * z.size - total(u * sines) + f_pen(y, 500) / (10_000 * z.size)


def katsuura(z: Expression) -> Expression:
    factors = exp(10 / z.size**1.2 * log(product(1 + _i(z) * zigzags(z))))
    return 10 / z.size**2 * (factors - 1)


def happy_cat(z: Expression, dz: Expression) -> Estimate:
    y = z - 1
    r2 = norm2(y)
    root = sqrt(abs(r2 - z.size))
    cusp = sqrt(root)
    drift = _slip(z, dz) * (0.25 / (root * cusp))
    return Estimate(cusp + (0.5 * r2 + total(y)) / z.size + 0.5, drift)


def hgbat(z: Expression, dz: Expression) -> Estimate:
    y = z - 1
    r2, s = norm2(y), total(y)
    cusp = sqrt(abs(r2**2 - s**2))
    # At the cusp, r² = |s|, which is at most D. Both can slip.
    drift = _slip(z, dz) * (2 * z.size / cusp)
    return Estimate(cusp + (0.5 * r2 + s) / z.size + 0.5, drift)


def griewank_rosenbrock(z: Expression) -> Expression:
    def terms(a: Expression, b: Expression) -> Expression:
        s = 100 * (a**2 - b) ** 2 + (a - 1) ** 2
        return norm2(s) / 4000 - total(cos_turns(s / (2 * pi)))

    return _expanded(terms, z + 1) + z.size


def scaffer_f6(z: Expression) -> Expression:
    def terms(a2: Expression, b2: Expression) -> Expression:
        r2 = a2 + b2
        cosines = cos_turns(sqrt(r2) / pi)  # sin² r − ½ = −½·cos 2r
        return total(cosines * (1 / (1 + 0.001 * r2) ** 2))

    return 0.5 * (z.size - _expanded(terms, z**2))


def schaffer_f7(z: Expression, dz: Expression) -> Estimate:
    squares = z**2
    s = sqrt(squares[:-1] + squares[1:])
    roots = sqrt(s)
    mean = total(roots * (1 + _sine_squared(50 * s**0.2))) / (z.size - 1)
    # A term's slope is at most 1/√s + 10/s^0.3. Only small s matter, where that is under 11/√s.
    return Estimate(mean**2, mean * dz * total(22 / (z.size - 1) / roots))


def levy(z: Expression, centre: float = 0.0) -> Expression:
    """The least value is where each coordinate of z is `centre`."""
    v = (z - centre) / 4  # w − 1
    inner = v[:-1] ** 2 * (1 + 10 * _sine_squared(pi * v[:-1] + 1))
    last = v[-1:] ** 2 * (1 + _sine_squared(2 * pi * v[-1:]))
    return _sine_squared(pi * v[:1]) + total(inner) + last


def lunacek(z: Expression, rotated: Expression) -> Expression:
    """z is the reports' x̂ − µ₀. The code leaves out their matrix Λ."""
    s = 1 - 1 / (2 * math.sqrt(z.size + 20) - 8.2)
    mu0 = 2.5
    mu1 = -math.sqrt((mu0**2 - 1) / s)
    return minimum(norm2(z), z.size + s * norm2(z + (mu0 - mu1))) + _ripples(rotated)


def _i(z: Expression) -> np.ndarray:
    return np.arange(1.0, z.size + 1)


def _expanded(terms: Callable[[Expression, Expression], Expression], z: Expression) -> Expression:
    """The sum of terms for each coordinate and the next, where the first follows the last."""
    closing = terms(z[-1:], z[:1])
    return closing + terms(z[:-1], z[1:]) if z.size > 1 else closing


def _ripples(z: Expression) -> Expression:
    return 10 * (z.size - total(cos_turns(z)))


def _sine_squared(angle: Expression) -> Expression:
    return 0.5 - 0.5 * cos_turns(angle / pi)


def _slip(z: Expression, dz: Expression) -> Expression:
    """The rounding error of Σ (z − 1)², where that is about D: from z, and from the sum."""
    root = math.sqrt(z.size)
    return 2 * root * dz + ULP * (2 + root) * z.size
