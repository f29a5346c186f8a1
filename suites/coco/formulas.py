"""The 24 noiseless bbob functions, less f_opt, as COCO implements them.

Each takes an `Instance` p and the unknown point x. `p.gamma` and `p.axes` are 1 up to 40-D, and
matter on bbob-largescale. A value of NaN means that rounding decides the result, which is then
COCO's to give.
"""

import math
from collections.abc import Callable
from functools import partial
from math import pi

import numpy as np

from ..fast.expression import (
    Expression,
    cos_turns,
    exp,
    f_pen,
    largest,
    log,
    maximum,
    minimum,
    norm2,
    sqrt,
    steps,
    t_asy,
    t_osz,
    total,
    unless,
    waves,
    zigzags,
)
from .instance import Instance, normal, uniform


def error(function: int) -> float:
    """The most that rounding parts a formula from cocoex, over max(1, value).

    It is over twice the largest seen. benchmarks/engine_accuracy.py checks it.
    """
    if function in (16, 19, 23):  # their waves are short, or their angles large
        return 5e-11
    return 2e-11 if function in (17, 18, 21, 22) else 4e-12


def sphere(p: Instance, x: Expression) -> Expression:
    return p.gamma * norm2(x - p.x_opt)


def separable_ellipsoid(p: Instance, x: Expression) -> Expression:
    z = t_osz(x - p.x_opt)
    return p.gamma * (1e6**p.ramp @ z**2)


def separable_rastrigin(p: Instance, x: Expression) -> Expression:
    z = p.Lambda(10) * t_asy(t_osz(x - p.x_opt), 0.2)
    return p.gamma * (_ripples(z) + norm2(z))


def bueche_rastrigin(p: Instance, x: Expression) -> Expression:
    odd = np.arange(1, p.D + 1) % 2 == 1
    z = p.Lambda(10) * t_osz(x - np.where(odd, abs(p.x_opt), p.x_opt))
    z = maximum(z, np.where(odd, 10.0, 1.0) * z)  # tenfold where odd and positive
    return p.gamma * (_ripples(z) + norm2(z)) + 100 * f_pen(x)


def linear_slope(p: Instance, x: Expression) -> Expression:
    return p.gamma * (10**p.ramp @ maximum(5 - np.sign(p.x_opt) * x, 0))


def attractive_sector(p: Instance, x: Expression) -> Expression:
    z = np.sign(p.x_opt) * p.R_Lambda_Q(10, x - p.x_opt)  # positive in the sector
    return t_osz(p.gamma * norm2(maximum(z, 100 * z))) ** 0.9


def step_ellipsoid(p: Instance, x: Expression) -> Expression:
    z = p.Lambda_Q(10) @ (x - p.x_opt)
    slope = (p.D if p.large_scale else 1) / 1e4
    ellipsoid = 100**p.ramp @ (p.R @ steps(z)) ** 2
    return 0.1 * p.gamma * maximum(slope * abs(z[:1]), ellipsoid) + f_pen(x)


def rosenbrock(p: Instance, x: Expression) -> Expression:
    return p.gamma * total(_rosenbrock_terms(x - 0.75 * p.x_opt + 1))


def rotated_rosenbrock(p: Instance, x: Expression) -> Expression:
    z = p.Q @ (x - 0.75 * p.x_opt) + 1 if p.large_scale else p.Q @ x + 0.5
    return p.gamma * total(_rosenbrock_terms(z))


def ellipsoid(p: Instance, x: Expression) -> Expression:
    z = t_osz(p.R @ (x - p.x_opt))
    return p.gamma * (1e6**p.ramp @ z**2)


def discus(p: Instance, x: Expression) -> Expression:
    z = t_osz(p.R @ (x - p.x_opt))
    return p.gamma * (1e6 * norm2(z[: p.axes]) + norm2(z[p.axes :]))


def bent_cigar(p: Instance, x: Expression) -> Expression:
    z = p.R @ t_asy(p.R @ (x - p.x_opt), 0.5)
    return p.gamma * (norm2(z[: p.axes]) + 1e6 * norm2(z[p.axes :]))


def sharp_ridge(p: Instance, x: Expression) -> Expression:
    z = p.R_Lambda_Q(10, x - p.x_opt)
    return p.gamma * (norm2(z[: p.axes]) + 100 * sqrt(norm2(z[p.axes :])))


def different_powers(p: Instance, x: Expression) -> Expression:
    z = p.R @ (x - p.x_opt)
    return p.gamma * sqrt(total(abs(z) ** (2 + 4 * p.ramp)))


def rastrigin(p: Instance, x: Expression) -> Expression:
    z = p.R_Lambda_Q(10, t_asy(t_osz(p.R @ (x - p.x_opt)), 0.2))
    return p.gamma * (_ripples(z) + norm2(z))


def weierstrass(p: Instance, x: Expression) -> Expression:
    z = p.R_Lambda_Q(1 / 100, t_osz(p.R @ (x - p.x_opt)))
    f0 = -sum(0.5**k for k in range(12))
    return 10 * (total(waves(z + 0.5)) / p.D - f0) ** 3 + 10 / p.D * f_pen(x)


def schaffers(p: Instance, x: Expression, conditioning: float) -> Expression:
    y = t_asy(p.R @ (x - p.x_opt), 0.5)
    squares = (p.Lambda_Q(conditioning) @ y) ** 2
    s = sqrt(squares[:-1] + squares[1:])
    root = sqrt(s)
    sines = 0.5 - 0.5 * cos_turns(50 / pi * s**0.2)  # sin²(50·s^⅕)
    mean = total(root * (1 + sines)) / (p.D - 1)
    f = mean**2 + 10 * f_pen(x)

    # √s has a cusp at 0, into which solvers converge. It magnifies the rounding error of s,
    # which is under 1e-14·Λ·|y|, by up to 1/√s.
    drift = 1e-14 / (p.D - 1) * sqrt(norm2(y)) * total(p.Lambda(conditioning)[1:] / root)
    return unless(f, 2 * mean * drift - error(17) * maximum(1, f))


def griewank_rosenbrock(p: Instance, x: Expression) -> Expression:
    s = _rosenbrock_terms(p.Q @ x + 0.5)
    return 10 / (p.D - 1) * (total(s) / 4000 - total(cos_turns(s / (2 * pi)))) + 10


def schwefel(p: Instance, x: Expression) -> Expression:
    signs, centre = np.sign(uniform(p.D, p.seed) - 0.5), 4.2096874637  # 2·|x_opt|
    mixing = np.eye(p.D) + 0.25 * np.eye(p.D, k=-1)  # adds a quarter of the coordinate before
    z = 100 * ((p.Lambda(10)[:, None] * mixing) @ (2 * signs * x - centre) + centre)
    sines = cos_turns(sqrt(abs(z)) / (2 * pi) - 0.25)
    return 0.01 * (418.9828872724339 - total(z * sines) / p.D + f_pen(z, bound=500))


def gallagher(p: Instance, x: Expression, peaks: int, reach: float, first: float) -> Expression:
    """The peaks lie within ±`reach`, and the highest has the conditioning `first`."""
    heights = np.array([10, *np.linspace(1.1, 9.1, peaks - 1)])
    order = np.argsort(uniform(peaks - 1, p.seed))
    alphas = np.array([first, *1000 ** (order / (peaks - 2))])
    axes = np.array([np.argsort(uniform(p.D, p.seed + 1000 * i)) for i in range(peaks)])
    c = alphas[:, None] ** (axes / (p.D - 1) - 0.5) / (2 * p.D)
    y = (2 * reach * uniform(peaks * p.D, p.seed).reshape(peaks, p.D) - reach) @ p.Q.T
    y[0] *= 1.0 if p.boxed else 0.8

    z = p.Q @ x
    # ln(height) − Σ c·(z − y)², multiplied out, so that two matrix products give all the peaks.
    logs = (2 * c * y) @ z - c @ z**2 + (np.log(heights) - (c * y * y).sum(axis=1))
    return t_osz(10 - exp(largest(logs))) ** 2 + f_pen(x)


def katsuura(p: Instance, x: Expression) -> Expression:
    z, i = p.R_Lambda_Q(100, x - p.x_opt), np.arange(1.0, p.D + 1)
    product = exp(10 / p.D**1.2 * total(log(1 + i * zigzags(z))))
    return 10 / p.D**2 * (product - 1) + f_pen(x)


def lunacek(p: Instance, x: Expression) -> Expression:
    s = 1 - 1 / (2 * math.sqrt(p.D + 20) - 8.2)
    mu0 = 2.5
    mu1 = -math.sqrt((mu0**2 - 1) / s)
    x_hat = 2 * np.sign(normal(p.D, p.seed)) * x
    centred = x_hat - mu0
    funnels = minimum(norm2(centred), p.D + s * norm2(x_hat - mu1))
    return p.gamma * (funnels + _ripples(p.R_Lambda_Q(100, centred))) + 1e4 * f_pen(x)


def _ripples(z: Expression) -> Expression:
    return 10 * (z.size - total(cos_turns(z)))


def _rosenbrock_terms(z: Expression) -> Expression:
    return 100 * (z[:-1] ** 2 - z[1:]) ** 2 + (z[:-1] - 1) ** 2


FUNCTIONS: dict[int, Callable[[Instance, Expression], Expression]] = {
    1: sphere,
    2: separable_ellipsoid,
    3: separable_rastrigin,
    4: bueche_rastrigin,
    5: linear_slope,
    6: attractive_sector,
    7: step_ellipsoid,
    8: rosenbrock,
    9: rotated_rosenbrock,
    10: ellipsoid,
    11: discus,
    12: bent_cigar,
    13: sharp_ridge,
    14: different_powers,
    15: rastrigin,
    16: weierstrass,
    17: partial(schaffers, conditioning=10),
    18: partial(schaffers, conditioning=1000),
    19: griewank_rosenbrock,
    20: schwefel,
    21: partial(gallagher, peaks=101, reach=5, first=math.sqrt(1000)),
    22: partial(gallagher, peaks=21, reach=4.9, first=1000),
    23: katsuura,
    24: lunacek,
}
