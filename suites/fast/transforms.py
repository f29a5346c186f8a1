"""What the bbob functions are built from. Points are the columns of an array (D, n).

Sines and cosines come from tangents, which NumPy vectorises in double precision and computes
several times as fast. Case distinctions are arithmetic, since `np.where` is slow on mixed signs.
"""

from functools import cache

import numpy as np

from ..objective import Array

TINY = 1e-300  # stands in for 0 under a logarithm


def t_osz(x: Array) -> Array:
    """T_osz(x) = x·exp(0.049·(sin(c₁·log|x|) + sin(c₂·log|x|))).

    (c₁, c₂) is (10, 7.9) where x > 0, and (5.5, 3.1) elsewhere.
    """
    size = np.abs(x)
    size += TINY
    sign, log = x / size, np.log(size)
    waves = _half_sin(log, sign, 10, 5.5)
    waves += _half_sin(log, sign, 7.9, 3.1)
    waves *= 2 * 0.049
    return np.multiply(x, np.exp(waves, out=waves), out=waves)


def _half_sin(log: Array, sign: Array, positive: float, negative: float) -> Array:
    """½·sin(c·log), with c by the sign. In place, since this is the hottest code."""
    t = (positive - negative) / 4 * sign
    t += (positive + negative) / 4
    t *= log
    np.tan(t, out=t)
    divisor = t * t
    divisor += 1
    t /= divisor
    return t


def t_asy(x: Array, slopes: Array) -> Array:
    """T_asy(x) = x^(1 + slope·√x) where x > 0, and x elsewhere. `slopes` is β·(i − 1)/(D − 1)."""
    positive = np.maximum(x, TINY)
    return x * np.exp(slopes * np.sqrt(positive) * np.log(positive))


def f_pen(x: Array, bound: float = 5.0) -> Array | float:
    """The squared distance from the domain."""
    return 0.0 if within(x, bound) else norm2(x - x.clip(-bound, bound))


def within(x: Array, bound: float) -> bool:
    return -bound <= x.item(x.argmin()) and x.item(x.argmax()) <= bound  # quicker than min and max


def sin(a: Array) -> Array:
    t = np.tan(a / 2)
    return 2 * t / (1 + t * t)


def cos2(a: Array) -> Array:
    """cos² a. So cos 2a = 2·cos2(a) − 1, and sin² a = 1 − cos2(a)."""
    t = np.tan(a)
    t *= t
    t += 1
    return np.divide(1.0, t, out=t)


def cos_turns(turns: Array) -> Array:
    """cos(2π·turns). Whole turns are taken off first, since large angles are slow."""
    return 2 * cos2(np.pi * (turns - np.rint(turns))) - 1


def norm2(z: Array) -> Array:
    return total(z * z)


def total(terms: Array) -> Array:
    """The sum over the coordinates."""
    return _ones(len(terms)).dot(terms)


@cache
def _ones(count: int) -> Array:
    return np.ones(count)
