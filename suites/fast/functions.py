"""The 24 noiseless bbob functions, less f_opt, as COCO implements them.

Each takes an `Instance` and gives the function of points x, the columns of an array (D, n). A
value of NaN means that rounding decides the result, which is then COCO's to give.
"""

from collections.abc import Callable
from functools import partial
from math import pi, sqrt

import numpy as np

from ..objective import Array
from .instance import Instance, normal, optimum, uniform
from .transforms import TINY, cos2, cos_turns, f_pen, norm2, sin, t_asy, t_osz, total

Formula = Callable[[Array], Array]


def sphere(p: Instance) -> Formula:
    return lambda x: norm2(x - p.x_opt)


def separable_ellipsoid(p: Instance) -> Formula:
    weights = 1e6 ** p.ramp.ravel()
    return lambda x: weights @ t_osz(x - p.x_opt) ** 2


def separable_rastrigin(p: Instance) -> Formula:
    scales, slopes = p.Lambda(10), 0.2 * p.ramp
    return lambda x: _rastrigin(scales * t_asy(t_osz(x - p.x_opt), slopes))


def bueche_rastrigin(p: Instance) -> Formula:
    scales, x_opt = p.Lambda(10), p.x_opt.copy()
    x_opt[::2] = np.abs(x_opt[::2])

    def f(x: Array) -> Array:
        z = scales * t_osz(x - x_opt)
        z[::2] = np.maximum(z[::2], 10 * z[::2])  # tenfold where positive
        return _rastrigin(z) + 100 * f_pen(x)

    return f


def linear_slope(p: Instance) -> Formula:
    signs, slopes = np.sign(p.x_opt), 10 ** p.ramp.ravel()
    return lambda x: slopes @ np.maximum(5 - signs * x, 0)


def attractive_sector(p: Instance) -> Formula:
    # With these signs z_i is positive in the sector, where z_i·x_opt,i > 0.
    m = np.sign(p.x_opt) * (p.R @ (p.Lambda(10) * p.Q))

    def f(x: Array) -> Array:
        z = m @ (x - p.x_opt)
        return t_osz(norm2(np.maximum(z, 100 * z))) ** 0.9

    return f


def step_ellipsoid(p: Instance) -> Formula:
    m, weights = p.Lambda(10) * p.Q, 100 ** p.ramp.ravel()

    def f(x: Array) -> Array:
        z = m @ (x - p.x_opt)
        steps = 10 - 9.0 * (np.abs(z) > 0.5 - 1e-11)  # to a unit: tenths near 0, wholes beyond ½
        scaled = steps * z
        rounded = np.rint(scaled)
        ellipsoid = weights @ (p.R @ (rounded / steps)) ** 2
        values = 0.1 * np.maximum(np.abs(z[0]) / 1e4, ellipsoid) + f_pen(x)
        values[np.abs(scaled - rounded).max(axis=0) > 0.5 - 1e-9] = np.nan  # on a step's edge
        return values

    return f


def rosenbrock(p: Instance) -> Formula:
    x_opt = 0.75 * p.x_opt  # COCO has no D above 64, where z would be scaled
    return lambda x: total(_rosenbrock_terms(x - x_opt + 1))


def rotated_rosenbrock(p: Instance) -> Formula:
    return lambda x: total(_rosenbrock_terms(p.Q @ x + 0.5))


def ellipsoid(p: Instance) -> Formula:
    weights = 1e6 ** p.ramp.ravel()
    return lambda x: weights @ t_osz(p.R @ (x - p.x_opt)) ** 2


def discus(p: Instance) -> Formula:
    weights = np.array([1e6] + [1] * (p.D - 1))
    return lambda x: weights @ t_osz(p.R @ (x - p.x_opt)) ** 2


def bent_cigar(p: Instance) -> Formula:
    x_opt, slopes = optimum(p.D, p.seed + 1_000_000), 0.5 * p.ramp
    weights = np.array([1] + [1e6] * (p.D - 1))
    return lambda x: weights @ (p.R @ t_asy(p.R @ (x - x_opt), slopes)) ** 2


def sharp_ridge(p: Instance) -> Formula:
    m = p.R @ (p.Lambda(10) * p.Q)

    def f(x: Array) -> Array:
        z = m @ (x - p.x_opt)
        return z[0] ** 2 + 100 * np.sqrt(norm2(z[1:]))

    return f


def different_powers(p: Instance) -> Formula:
    powers = 2 + 4 * p.ramp

    def f(x: Array) -> Array:
        z = p.R @ (x - p.x_opt)
        return np.sqrt(total(np.exp(powers * np.log(np.abs(z) + TINY))))

    return f


def rastrigin(p: Instance) -> Formula:
    m, slopes = p.R @ (p.Lambda(10) * p.Q), 0.2 * p.ramp
    return lambda x: _rastrigin(m @ t_asy(t_osz(p.R @ (x - p.x_opt)), slopes))


def weierstrass(p: Instance) -> Formula:
    m = p.R @ (p.Lambda(1 / 100) * p.Q)
    f0 = -sum(0.5**k for k in range(12))

    def f(x: Array) -> Array:
        z = m @ t_osz(p.R @ (x - p.x_opt)) + 0.5
        waves = np.zeros(x.shape[1])
        for k in range(12):  # u = 2·cos(2π·3^k·z)
            if k % 6 == 0:  # afresh, as each tripling can multiply the error by 9
                u = 2 * cos_turns(3**k * z)
            else:
                u *= u * u - 3  # cos 3a = 4·cos³ a − 3·cos a
            waves += 0.5 ** (k + 1) * total(u)
        return 10 * (waves / p.D - f0) ** 3 + 10 / p.D * f_pen(x)

    return f


def schaffers(p: Instance, conditioning: float) -> Formula:
    m, slopes = p.Lambda(conditioning) * p.Q, 0.5 * p.ramp

    def f(x: Array) -> Array:
        squares = (m @ t_asy(p.R @ (x - p.x_opt), slopes)) ** 2
        log_s = 0.5 * np.log(squares[:-1] + squares[1:] + TINY)
        terms = np.exp(0.5 * log_s) * (2 - cos2(50 * np.exp(0.2 * log_s)))  # √s·(1 + sin²(50·s^⅕))
        return (total(terms) / (p.D - 1)) ** 2 + 10 * f_pen(x)

    return f


def griewank_rosenbrock(p: Instance) -> Formula:
    def f(x: Array) -> Array:
        s = _rosenbrock_terms(p.Q @ x + 0.5)
        return 10 / (p.D - 1) * (total(s) / 4000 - total(cos_turns(s / (2 * pi)))) + 10

    return f


def schwefel(p: Instance) -> Formula:
    signs, scales = np.sign(uniform(p.D, p.seed) - 0.5)[:, None], p.Lambda(10)
    centre = 4.2096874637  # 2·|x_opt|

    def f(x: Array) -> Array:
        z = 2 * signs * x - centre
        z[1:] += 0.25 * z[:-1]
        z = 100 * (scales * z + centre)
        waves = total(z * sin(np.sqrt(np.abs(z)))) / p.D
        return 0.01 * (418.9828872724339 - waves + f_pen(z, bound=500))

    return f


def gallagher(p: Instance, peaks: int, reach: float, first_conditioning: float) -> Formula:
    heights = np.array([10, *np.linspace(1.1, 9.1, peaks - 1)])
    order = np.argsort(uniform(peaks - 1, p.seed))
    alphas = np.array([first_conditioning, *1000 ** (order / (peaks - 2))])
    axes = np.array([np.argsort(uniform(p.D, p.seed + 1000 * i)) for i in range(peaks)])
    c = alphas[:, None] ** (axes / (p.D - 1) - 0.5) / (2 * p.D)
    y = (2 * reach * uniform(peaks * p.D, p.seed).reshape(peaks, p.D) - reach) @ p.Q.T
    y[0] *= 0.8
    # log(height) − Σ c·(z − y)², multiplied out: all peaks are one matrix product with (z², z, 1).
    m = np.column_stack([-c, 2 * c * y, np.log(heights) - (c * y * y).sum(axis=1)])

    def f(x: Array) -> Array:
        z = p.Q @ x
        highest = np.exp((m @ np.concatenate([z * z, z, np.ones_like(z[:1])])).max(axis=0))
        return t_osz(10 - highest) ** 2 + f_pen(x)

    return f


def katsuura(p: Instance) -> Formula:
    m, i = p.R @ (p.Lambda(100) * p.Q), np.arange(1.0, p.D + 1)[:, None]

    def f(x: Array) -> Array:
        z = m @ (x - p.x_opt)
        # Term j, |2^j·z − [2^j·z]|/2^j, is a zigzag of height 2^−(j+1). What it lacks of that
        # height follows from the last term's lack by one fold.
        lack = 0.5 - np.abs(z - np.rint(z))
        zigzags = np.full_like(z, 0.5 - 0.5**33)
        for j in range(1, 33):
            lack -= 0.5 ** (j + 1)
            zigzags -= np.abs(lack, out=lack)
        product = np.multiply.reduce(1 + i * zigzags) ** (10 / p.D**1.2)
        return 10 / p.D**2 * (product - 1) + f_pen(x)

    return f


def lunacek(p: Instance) -> Formula:
    signs, m = np.sign(normal(p.D, p.seed))[:, None], p.R @ (p.Lambda(100) * p.Q)
    s = 1 - 1 / (2 * sqrt(p.D + 20) - 8.2)
    mu0 = 2.5
    mu1 = -sqrt((mu0**2 - 1) / s)

    def f(x: Array) -> Array:
        x_hat = 2 * signs * x
        centred = x_hat - mu0
        funnels = np.minimum(norm2(centred), p.D + s * norm2(x_hat - mu1))
        return funnels + _ripples(m @ centred) + 1e4 * f_pen(x)

    return f


def _rastrigin(z: Array) -> Array:
    return _ripples(z) + norm2(z)


def _ripples(z: Array) -> Array:
    """10·(D − Σ cos 2πz)."""
    return 20 * (len(z) - total(cos2(pi * z)))


def _rosenbrock_terms(z: Array) -> Array:
    return 100 * (z[:-1] ** 2 - z[1:]) ** 2 + (z[:-1] - 1) ** 2


FUNCTIONS: dict[int, Callable[[Instance], Formula]] = {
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
    21: partial(gallagher, peaks=101, reach=5, first_conditioning=sqrt(1000)),
    22: partial(gallagher, peaks=21, reach=4.9, first_conditioning=1000),
    23: katsuura,
    24: lunacek,
}
