"""The kernel's functions of one coordinate, written on lanes.

The C library's exp, log and cos take one number at a time, so these have their own. Each reduces
its argument to a short interval, where a Taylor series is exact to the last digit or two.
"""

# mypy: allow-untyped-decorators

from math import factorial, nan, pi
from math import log as ln

from numba.extending import register_jitable

from .lanes import Lanes, absolute, binary_order, polynomial, power_of_two, root, spread, where
from .operations import Op

compiled = register_jitable(forceinline=True, error_model="numpy")

LN2 = ln(2)
LN2_HEAD, LN2_TAIL = 0.693145751953125, 1.4286068203094173e-06  # k times the head is exact
ROUNDER = 1.5 * 2**52  # a sum of this size has no bits for a fraction

EXP = tuple(1 / factorial(n) for n in range(13))  # e^r for |r| ≤ ½·ln 2
EXP_SMALL = EXP[:10]  # for |r| ≤ 0.1
ATANH = tuple(2 / (2 * n + 1) for n in range(10))  # 2·atanh(s)/s, in s², for |s| ≤ 0.172
SINE = tuple(  # sin(2πr)/r, in r², for |r| ≤ ¼
    (-1) ** n * (2 * pi) ** (2 * n + 1) / factorial(2 * n + 1) for n in range(11)
)


@compiled
def maximum(a: Lanes, b: Lanes) -> Lanes:
    """A NaN in b comes through."""
    return where(a > b, a, b)


@compiled
def nearest(x: Lanes) -> Lanes:
    """The nearest whole number, for |x| below 2^51."""
    return (x + ROUNDER) - ROUNDER


@compiled
def exp(x: Lanes) -> Lanes:
    """e^x = 2^k·e^r, for x up to 709. It stays at 10^−130 below −300, clear of slow subnormals."""
    x = maximum(spread(-300.0), x)
    k = nearest(x * (1 / LN2))
    return power_of_two(k) * polynomial(x - k * LN2_HEAD - k * LN2_TAIL, EXP)


@compiled
def log(x: Lanes) -> Lanes:
    """ln x = k·ln 2 + 2·atanh((m − 1)/(m + 1)), with x = 2^k·m. It is finite at 0."""
    x = maximum(spread(1e-300), x)
    k = binary_order(x)
    m = x * power_of_two(0.0 - k)
    s = (m - 1.0) / (m + 1.0)
    return k * LN2 + s * polynomial(s * s, ATANH)


@compiled
def cos_turns(t: Lanes) -> Lanes:
    """cos 2πt = sin 2πr, where r is ¼ less the distance from t to a whole number."""
    r = 0.25 - absolute(t - nearest(t))
    return r * polynomial(r * r, SINE)


@compiled
def t_osz(x: Lanes) -> Lanes:
    turns = log(absolute(x)) * (1 / (2 * pi))
    c1, c2 = where(x > 0.0, 10.0, 5.5), where(x > 0.0, 7.9, 3.1)
    sines = cos_turns(c1 * turns - 0.25) + cos_turns(c2 * turns - 0.25)
    return x * polynomial(0.049 * sines, EXP_SMALL)


@compiled
def t_asy(x: Lanes, slope: Lanes) -> Lanes:
    base = where(x > 0.0, x, 1.0)
    return x * exp(slope * root(base) * log(base))


@compiled
def steps(z: Lanes) -> Lanes:
    whole = absolute(z) > 0.5 - 1e-11
    scaled = where(whole, z, 10.0 * z)
    rounded = nearest(scaled)
    on_edge = absolute(scaled - rounded) > 0.5 - 1e-9
    return where(on_edge, nan, where(whole, rounded, 0.1 * rounded))


@compiled
def folded(z: Lanes, bound: Lanes) -> Lanes:
    widths = absolute(z) * (1.0 / bound)
    rest = absolute(z) - bound * nearest(widths - 0.5)
    back = where(z > 0.0, bound - rest, rest - bound)
    clear = absolute(widths - nearest(widths)) > 1e-11
    return where(widths > 1.0, where(clear, back, nan), z)


@compiled
def waves(z: Lanes) -> Lanes:
    # u = 2·cos(2π·3^k·z) gives the next one, as cos 3a = 4·cos³ a − 3·cos a. Each such step can
    # multiply the error by 9, so the terms from k = 6 have a fresh start, as v.
    u, v = 2.0 * cos_turns(z), 2.0 * cos_turns(3.0**6 * z)
    total, weight = spread(0.0), 0.5
    for _ in range(6):
        total += weight * (u + 0.5**6 * v)
        u, v, weight = u * (u * u - 3.0), v * (v * v - 3.0), weight / 2
    return total


@compiled
def zigzags(z: Lanes) -> Lanes:
    # Term j is a zigzag of height 2^−(j+1). What it lacks of that height follows from the last
    # term's lack by one fold. The terms from j = 17 start afresh, so that both halves run at once.
    early = 0.5 - absolute(z - nearest(z))
    late = 0.5 - absolute(2.0**16 * z - nearest(2.0**16 * z))
    lacks, height = spread(0.0), 0.25
    for _ in range(16):
        early, late = absolute(early - height), absolute(late - height)
        lacks += early + 0.5**16 * late
        height /= 2
    return (0.5 - 0.5**33) - lacks


@compiled
def apply(op: int, a: Lanes, b: Lanes) -> Lanes:
    """An operation that works coordinate by coordinate."""
    if op == Op.DIVIDE:
        return a / b
    if op == Op.MAXIMUM:
        return maximum(a, b)
    if op == Op.MINIMUM:
        return where(b > a, a, b)
    if op == Op.ABS:
        return absolute(a)
    if op == Op.SQRT:
        return root(a)
    if op == Op.EXP:
        return exp(a)
    if op == Op.LOG:
        return log(a)
    if op == Op.COS_TURNS:
        return cos_turns(a)
    if op == Op.UNLESS:
        return where(b > 0.0, nan, a)
    if op == Op.T_OSZ:
        return t_osz(a)
    if op == Op.T_ASY:
        return t_asy(a, b)
    if op == Op.STEPS:
        return steps(a)
    if op == Op.FOLDED:
        return folded(a, b)
    if op == Op.WAVES:
        return waves(a)
    return zigzags(a)
