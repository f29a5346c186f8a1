"""A number type for Numba that holds one value for each of several points, in vector registers.

Code on it reads as if for one point. LLVM turns it into the processor's vector instructions,
whereas its automatic vectoriser gives up on a loop for small reasons, and says nothing.
"""

# mypy: allow-untyped-decorators, allow-subclassing-any

import operator
from collections.abc import Callable
from math import sqrt
from struct import pack, unpack
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .processor import processor

Lanes = Any  # in annotations. Plain numbers mix with lanes, and count for every lane.

COUNT = processor().lanes
FLOATS = ir.VectorType(ir.DoubleType(), COUNT)
BITS = ir.VectorType(ir.IntType(64), COUNT)
FLAGS = ir.VectorType(ir.IntType(1), COUNT)
FUSED = ("contract",)  # a·b + c may round once; nothing may be reordered


class LanesType(types.Type):
    def __init__(self, vector: ir.VectorType) -> None:
        self.vector = vector
        super().__init__(f"Lanes({vector})")


@register_model(LanesType)
class LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, kind.vector)


lanes, flags = LanesType(FLOATS), LanesType(FLAGS)


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A plain number in every lane. Lanes stay as they are."""
    if isinstance(kind, LanesType):
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(FLOATS(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), COUNT)(None))


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """`emit(builder, *vectors)` in the form in which Numba asks for instructions."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_spread(context, builder, *pair) for pair in pairs))

    return lower


def _define(operation: Any, emit: Callable[..., Any], result: LanesType = lanes) -> None:
    """Give a binary operator its meaning on lanes."""
    type_callable(operation)(lambda _: lambda a, b: result if lanes in (a, b) else None)
    for kinds in (lanes, lanes), (lanes, types.Number), (types.Number, lanes):
        lower_builtin(operation, *kinds)(_lowering(emit))


_define(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=FUSED))
_define(operator.iadd, lambda builder, a, b: builder.fadd(a, b, flags=FUSED))
_define(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=FUSED))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=FUSED))
_define(operator.truediv, lambda builder, a, b: builder.fdiv(a, b))
_define(operator.gt, lambda builder, a, b: builder.fcmp_ordered(">", a, b), flags)


def _builtin(builder: Any, name: str, x: Any) -> Any:
    kind = ir.FunctionType(FLOATS, [FLOATS])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{COUNT}f64")
    return builder.call(function, [x])


def _bits(number: float) -> int:
    return unpack("q", pack("d", number))[0]


@intrinsic
def spread(_: Any, number: Any) -> Any:
    return lanes(number), _lowering(lambda builder, x: x)


@intrinsic
def where(_: Any, condition: Any, a: Any, b: Any) -> Any:
    return lanes(condition, a, b), _lowering(lambda builder, *choice: builder.select(*choice))


@intrinsic
def absolute(_: Any, x: Any) -> Any:
    return lanes(x), _lowering(lambda builder, x: _builtin(builder, "fabs", x))


@intrinsic
def root(_: Any, x: Any) -> Any:
    return lanes(x), _lowering(lambda builder, x: _builtin(builder, "sqrt", x))


@intrinsic
def fused(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c for plain numbers, rounded as it is on lanes."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        product = builder.fmul(values[0], values[1], flags=FUSED)
        return builder.fadd(product, values[2], flags=FUSED)

    return types.float64(types.float64, types.float64, types.float64), lower


@intrinsic
def power_of_two(_: Any, k: Any) -> Any:
    """2^k, for a whole k from −1022 to 1023."""

    def emit(builder: Any, k: Any) -> Any:
        biased = builder.fadd(k, FLOATS(2.0**52 + 1023))  # in the lowest bits
        return builder.bitcast(builder.shl(builder.bitcast(biased, BITS), BITS(52)), FLOATS)

    return lanes(k), _lowering(emit)


@intrinsic
def binary_order(_: Any, x: Any) -> Any:
    """The whole k for which x/2^k is between √½ and √2, for a positive x."""

    def emit(builder: Any, x: Any) -> Any:
        carried = builder.add(builder.bitcast(x, BITS), BITS(_bits(1.0) - _bits(sqrt(0.5))))
        biased = builder.or_(builder.lshr(carried, BITS(52)), BITS(_bits(2.0**52)))
        return builder.fsub(builder.bitcast(biased, FLOATS), FLOATS(2.0**52 + 1023))

    return lanes(x), _lowering(emit)


@intrinsic
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """c₀ + c₁·x + ..., by Horner's rule on the even and the odd terms, which can run at once."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def horner(x: Any, terms: list[Any]) -> Any:
            if len(terms) == 1:
                return terms[0]
            higher = builder.fmul(x, horner(x, terms[1:]), flags=FUSED)
            return builder.fadd(higher, terms[0], flags=FUSED)

        x, numbers = values[0], cgutils.unpack_tuple(builder, values[1])
        terms = [_spread(context, builder, number, types.float64) for number in numbers]
        square = builder.fmul(x, x)
        return horner(x, [horner(square, terms[::2]), horner(square, terms[1::2])])

    return lanes(x, coefficients), lower


@intrinsic
def as_numbers(_: Any, rows: Any) -> Any:
    """A pointer to lanes, as a pointer to their numbers."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.float64)(rows), lower


def _lanes_at(builder: Any, numbers: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(numbers, [index]), FLOATS.as_pointer())


@intrinsic
def load(_: Any, numbers: Any, index: Any) -> Any:
    """The numbers from this index on, one in each lane."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_lanes_at(builder, *values), align=8)

    return lanes(numbers, types.int64), lower


@intrinsic
def store(_: Any, numbers: Any, index: Any, x: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _lanes_at(builder, *values[:2]), align=8)
        return context.get_dummy_value()

    return types.none(numbers, types.int64, x), lower
