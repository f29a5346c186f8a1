"""For Numba: memory and C functions at addresses, which are plain integers."""

# mypy: allow-untyped-decorators

from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.extending import intrinsic

from .state import STATE


def _view(kind: Any) -> Any:
    @intrinsic
    def view(_: Any, address: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.inttoptr(values[0], context.get_value_type(kind))

        return kind(types.int64), lower

    return view


def _caller(result: Any) -> Any:
    @intrinsic
    def call(_: Any, address: Any, arguments: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            given = [builder.extract_value(values[1], i) for i in range(len(arguments))]
            returned = ir.VoidType() if result is types.none else context.get_value_type(result)
            kind = ir.FunctionType(returned, [each.type for each in given])
            value = builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)
            return context.get_dummy_value() if result is types.none else value

        return result(types.int64, arguments), lower

    return call


words_at = _view(types.CPointer(types.int64))
bytes_at = _view(types.CPointer(types.uint8))
ints_at = _view(types.CPointer(types.intc))
numbers_at = _view(types.CPointer(types.float64))
state_at = _view(from_dtype(STATE))

# Each takes a function's address and a tuple of its arguments.
word_from, number_from, perform = map(_caller, (types.int64, types.float64, types.none))


@intrinsic
def bits_of(_: Any, number: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], ir.IntType(64))

    return types.int64(types.float64), lower
