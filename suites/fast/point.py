"""The kernel for one point, whose lanes run across its coordinates.

Memory is a list of cells, one number each, and the first D are the point. Every sum runs in the
order that `kernel` has, so that a point has the same estimate alone and in a batch.
"""

# mypy: allow-untyped-decorators

from typing import Any

from .elementary import apply, compiled, maximum
from .lanes import COUNT, Lanes, fused, load, spread, store
from .operations import Op

Pointer = Any


@compiled
def run(code: Pointer, entries: Pointer, cells: Pointer) -> float:
    at = 3
    while at < code[2]:
        at = step(code, at, entries, cells)
    return cells[code[1]]


@compiled
def step(code: Pointer, at: int, entries: Pointer, cells: Pointer) -> int:
    """Carry out the instruction at this place in the code, and give the place of the next."""
    op, out, size = code[at], code[at + 1], code[at + 2]
    a, da, b, db = code[at + 3], code[at + 4], code[at + 5], code[at + 6]
    at += 7
    if op == Op.ADD:
        for i in range(0, size, COUNT):
            store(cells, out + i, operand(cells, a, da, i) + operand(cells, b, db, i))
    elif op == Op.SUBTRACT:
        for i in range(0, size, COUNT):
            store(cells, out + i, operand(cells, a, da, i) - operand(cells, b, db, i))
    elif op == Op.MULTIPLY:
        for i in range(0, size, COUNT):
            store(cells, out + i, operand(cells, a, da, i) * operand(cells, b, db, i))
    elif op == Op.DOT:
        total = 0.0
        for i in range(size):
            total = fused(cells[a + i * da], cells[b + i * db], total)
        store(cells, out, spread(total))
    elif op == Op.PENALTY:
        total = 0.0
        for i in range(size):
            excess = abs(cells[a + i]) - cells[b]
            if not excess <= 0:
                total = fused(excess, excess, total)
        store(cells, out, spread(total))
    elif op == Op.PRODUCT:
        total = 1.0
        for i in range(size):
            total *= cells[a + i]
        store(cells, out, spread(total))
    elif op == Op.LARGEST:
        largest = spread(cells[a])
        for i in range(size):
            largest = maximum(spread(cells[a + i]), largest)
        store(cells, out, largest)
    elif op == Op.MATRIX:
        for tile in range(size):
            multiply(code, at, entries, b + tile * db * COUNT, db, cells, a, out)
            at += COUNT + db
    else:
        for i in range(0, size, COUNT):
            store(cells, out + i, apply(op, operand(cells, a, da, i), operand(cells, b, db, i)))
    return at


@compiled
def operand(cells: Pointer, first: int, stride: int, i: int) -> Lanes:
    return load(cells, first + i) if stride else spread(cells[first])


@compiled
def multiply(
    code: Pointer, at: int, m: Pointer, entry: int, width: int, cells: Pointer, x: int, out: int
) -> None:
    """One tile of a matrix times x. The code lists its rows, one for each lane, and its columns."""
    z = spread(0.0)
    for j in range(width):
        z += load(m, entry + j * COUNT) * cells[x + code[at + COUNT + j]]
    if code[at] < 0:  # the rows are in order, from the complement of this
        store(cells, out + ~code[at], z)
    else:
        store(cells, -COUNT, z)
        for lane in range(COUNT):
            cells[out + code[at + lane]] = cells[lane - COUNT]
