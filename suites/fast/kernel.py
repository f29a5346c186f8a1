"""The compiled part of the engine: it runs a `Program` on a batch, a few points at a time.

Memory is a list of rows, and a row is lanes: one number for each of those points. The first D
rows are their coordinates. Only the process that compiles imports this module, and Numba.
"""

# mypy: allow-untyped-decorators

from math import inf
from typing import Any

import llvmlite.binding as llvm
from numba import cfunc, types

from . import entry
from .elementary import apply, compiled, maximum
from .lanes import COUNT, absolute, as_numbers, lanes, spread
from .operations import TILE, Op
from .processor import PREFIX, processor
from .state import DATA

Pointer = Any


def evaluate(
    code: Pointer, numbers: Pointer, rows: Pointer, points: Pointer, values: Pointer, n: int
) -> float:
    """Fill in the values of n points, and give the lowest, or NaN if there is one."""
    dimension, result, end = code[0], code[1], code[2]
    x, f, cells = points[DATA], values[DATA], as_numbers(rows)
    lowest = inf
    for first in range(0, n, COUNT):
        count = min(COUNT, n - first)
        for lane in range(count):
            for i in range(dimension):
                cells[i * COUNT + lane] = x[(first + lane) * dimension + i]
        at = 3
        while at < end:
            at = step(code, at, numbers, rows)
        for lane in range(count):
            value = f[first + lane] = cells[result * COUNT + lane]
            if value < lowest or value != value:
                lowest = value
    return lowest


@compiled
def step(code: Pointer, at: int, numbers: Pointer, rows: Pointer) -> int:
    """Carry out the instruction at this place in the code, and give the place of the next."""
    op, out, size = code[at], code[at + 1], code[at + 2]
    a, da, b, db = code[at + 3], code[at + 4], code[at + 5], code[at + 6]  # first rows and strides
    at += 7
    # The cheapest operations have loops of their own, since a choice in each row would show.
    if op == Op.ADD:
        for i in range(size):
            rows[out + i] = rows[a + i * da] + rows[b + i * db]
    elif op == Op.SUBTRACT:
        for i in range(size):
            rows[out + i] = rows[a + i * da] - rows[b + i * db]
    elif op == Op.MULTIPLY:
        for i in range(size):
            rows[out + i] = rows[a + i * da] * rows[b + i * db]
    elif op == Op.DOT:
        total = spread(0.0)
        for i in range(size):
            total += rows[a + i * da] * rows[b + i * db]
        rows[out] = total
    elif op == Op.PENALTY:
        total = spread(0.0)
        for i in range(size):
            excess = maximum(absolute(rows[a + i]) - rows[b], spread(0.0))
            total += excess * excess
        rows[out] = total
    elif op == Op.PRODUCT:
        total = spread(1.0)
        for i in range(size):
            total = total * rows[a + i]
        rows[out] = total
    elif op == Op.LARGEST:
        largest = rows[a]
        for i in range(size):
            largest = maximum(rows[a + i], largest)
        rows[out] = largest
    elif op == Op.MATRIX:
        entries, width = b, db
        for tile in range(size):
            multiply(code, at, numbers, entries + tile * width * TILE, width, rows, a, out)
            at += TILE + width
    else:
        for i in range(size):
            rows[out + i] = apply(op, rows[a + i * da], rows[b + i * db])
    return at


@compiled
def multiply(
    code: Pointer, at: int, m: Pointer, first: int, width: int, rows: Pointer, x: int, out: int
) -> None:
    """One tile of a matrix times x. The code lists its five rows, and then its columns."""
    z0 = z1 = z2 = z3 = z4 = spread(0.0)  # they stay in registers
    for j in range(width):
        xj, k = rows[x + code[at + TILE + j]], first + j * TILE
        z0 += m[k] * xj
        z1 += m[k + 1] * xj
        z2 += m[k + 2] * xj
        z3 += m[k + 3] * xj
        z4 += m[k + 4] * xj
    rows[out + code[at]] = z0
    rows[out + code[at + 1]] = z1
    rows[out + code[at + 2]] = z2
    rows[out + code[at + 3]] = z3
    rows[out + code[at + 4]] = z4


def machine_code() -> bytes:
    """`evaluate` and `entry`'s functions as an object file, which needs nothing of Numba's."""
    numbers = types.CPointer(types.float64)
    array = types.CPointer(numbers)
    arguments = types.CPointer(types.int64), numbers, types.CPointer(lanes), array, array
    builtin = types.int64(types.int64, types.int64, types.int64)
    signatures: dict[Any, Any] = {
        evaluate: types.float64(*arguments, types.int64),
        entry.call: builtin,
        entry.judge: builtin,
    }
    module, names = llvm.parse_assembly(""), {}
    for function, signature in signatures.items():
        native = cfunc(signature, error_model="numpy")(function)
        module.link_in(llvm.parse_assembly(native.inspect_llvm()))
        names[native.native_name] = PREFIX + function.__name__
    for part in (*module.functions, *module.global_variables):
        if part.name in names:
            part.name = names[part.name]
        elif not part.is_declaration:
            part.linkage = "internal"  # so that what is not used is dropped
    machine = processor().machine()
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = False
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)

    # LLVM ends a process that loads code with a name that it cannot find.
    for part in (*module.functions, *module.global_variables):
        if part.is_declaration and not part.name.startswith("llvm."):
            raise RuntimeError(f"the compiled code depends on {part.name}")
    return machine.emit_object(module)
