"""The language of the formulas: arithmetic on a point that is not yet known.

Applied to the unknown x, a formula computes nothing. It gives an `Expression`, the tree of its
operations, which `Program` then lays out for the kernel.
"""

from dataclasses import dataclass

import numpy as np

from ..objective import Array
from .operations import Op


@dataclass(frozen=True, eq=False)
class Expression:
    """A vector of `size` numbers that depend on x. Beside a longer one, one number is repeated.

    Without an `op` it is x itself, or else the part of `a` from `start`.
    """

    size: int
    op: Op | None = None
    a: "Operand | None" = None
    b: "Operand | None" = None
    start: int = 0

    __array_ufunc__ = None  # so that an array on the left leaves the operator to us

    def __add__(self, other: "Operand") -> "Expression":
        return _each(Op.ADD, self, other)

    def __sub__(self, other: "Operand") -> "Expression":
        return _each(Op.SUBTRACT, self, other)

    def __rsub__(self, other: "Operand") -> "Expression":
        return _each(Op.SUBTRACT, other, self)

    def __mul__(self, other: "Operand") -> "Expression":
        return _each(Op.MULTIPLY, self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, divisor: float) -> "Expression":
        return self * (1 / divisor)

    def __rtruediv__(self, other: "Operand") -> "Expression":
        return _each(Op.DIVIDE, other, self)

    def __abs__(self) -> "Expression":
        return _each(Op.ABS, self)

    def __pow__(self, power: Array | float) -> "Expression":
        """The base must not be negative, unless the power is an `int`."""
        if isinstance(power, int):
            return self if power == 1 else self * self ** (power - 1)
        return exp(power * log(self))

    def __rmatmul__(self, m: Array) -> "Expression":
        if m.ndim == 1:
            return Expression(1, Op.DOT, self, m)
        return Expression(len(m), Op.MATRIX, self, m)

    def __getitem__(self, part: slice) -> "Expression":
        start, stop, _ = part.indices(self.size)
        return Expression(stop - start, a=self, start=start)


Operand = Expression | Array | float


def size_of(operand: Operand | None) -> int:
    return operand.size if isinstance(operand, Expression | np.ndarray) else 1


def _each(op: Op, a: Operand, b: Operand | None = None) -> Expression:
    return Expression(max(size_of(a), size_of(b)), op, a, b)


def maximum(a: Operand, b: Operand) -> Expression:
    """A NaN in b comes through."""
    return _each(Op.MAXIMUM, a, b)


def minimum(a: Operand, b: Operand) -> Expression:
    return _each(Op.MINIMUM, a, b)


def sqrt(z: Expression) -> Expression:
    return _each(Op.SQRT, z)


def exp(z: Expression) -> Expression:
    return _each(Op.EXP, z)


def log(z: Expression) -> Expression:
    return _each(Op.LOG, z)


def cos_turns(z: Expression) -> Expression:
    """cos 2πz."""
    return _each(Op.COS_TURNS, z)


def unless(z: Expression, excess: Expression) -> Expression:
    """z, but NaN where `excess` is positive."""
    return _each(Op.UNLESS, z, excess)


def t_osz(z: Expression) -> Expression:
    """T_osz(z) = z·exp(0.049·(sin(c₁·ln|z|) + sin(c₂·ln|z|))).

    (c₁, c₂) is (10, 7.9) where z > 0, and (5.5, 3.1) elsewhere.
    """
    return _each(Op.T_OSZ, z)


def t_asy(z: Expression, beta: float) -> Expression:
    """T_asy(z) = z^(1 + β·√z·(i − 1)/(D − 1)) where z > 0, and z elsewhere."""
    return _each(Op.T_ASY, z, beta * np.arange(z.size) / (z.size - 1))


def steps(z: Expression) -> Expression:
    """z rounded to tenths up to ±½, and to whole numbers beyond. NaN on the edge of a step."""
    return _each(Op.STEPS, z)


def folded(z: Expression, bound: float) -> Expression:
    """z within ±bound, and ±(bound − |z| mod bound) beyond. NaN where that jumps."""
    return _each(Op.FOLDED, z, bound)


def waves(z: Expression) -> Expression:
    """Weierstrass's Σ cos(2π·3^k·z)/2^k, over k = 0, ..., 11."""
    return _each(Op.WAVES, z)


def zigzags(z: Expression) -> Expression:
    """Katsuura's Σ |2^j·z − [2^j·z]|/2^j, over j = 1, ..., 32, where [·] rounds."""
    return _each(Op.ZIGZAGS, z)


def total(z: Expression) -> Expression:
    return Expression(1, Op.DOT, z, 1.0)


def norm2(z: Expression) -> Expression:
    return Expression(1, Op.DOT, z, z)


def product(z: Expression) -> Expression:
    return Expression(1, Op.PRODUCT, z)


def largest(z: Expression) -> Expression:
    return Expression(1, Op.LARGEST, z)


def f_pen(z: Expression, bound: float = 5.0) -> Expression:
    """The squared distance from the box of ±bound."""
    return Expression(1, Op.PENALTY, z, bound)
