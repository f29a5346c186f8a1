"""An `Expression`, laid out as instructions and memory for the kernel."""

from collections import Counter, defaultdict
from ctypes import c_void_p
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..objective import Array
from .compiler import Kernel
from .expression import Expression, Operand, size_of
from .operations import TILE, Op


class Program:
    """Computes `value`, an expression in x, for batches of points."""

    def __init__(self, kernel: Kernel, x: Expression, value: Expression) -> None:
        layout = _Layout(x, value)
        rows = _aligned(layout.rows, kernel.lanes)
        for row, constant in layout.constants.items():
            rows[row : row + len(constant)] = constant[:, None]
        self._memory = layout.instructions(), np.concatenate([np.empty(0), *layout.entries]), rows
        self._evaluate = partial(kernel.evaluate, *(c_void_p(a.ctypes.data) for a in self._memory))
        self._kernel = kernel  # its code, like that memory, must outlive us
        self._shape = (x.size,)

    def __call__(self, points: Array) -> tuple[Array, float]:
        """The values of points (n, D), and the lowest of them, which is NaN if any is."""
        points = np.ascontiguousarray(points, float)
        if points.shape[1:] != self._shape:  # the kernel would read past their end
            raise ValueError(f"points of shape {points.shape} are not in {self._shape[0]}-D")
        values = np.empty(len(points))
        return values, self._evaluate(points, values, len(points))


class PointProgram:
    """The same for one point at a time. `point.run` takes its three `addresses`."""

    def __init__(self, kernel: Kernel, x: Expression, value: Expression) -> None:
        lanes, layout = kernel.lanes, _PointLayout(x, value, kernel.lanes)
        # Lanes to spare before the cells, for `point.multiply`, and after, for a slice's overhang.
        cells = _aligned(layout.rows // lanes + 2, lanes).ravel()[lanes:]
        for cell, constant in layout.constants.items():
            cells[cell : cell + len(constant)] = constant
        entries = _aligned(sum(map(len, layout.entries)) // lanes, lanes).ravel()
        np.concatenate([np.empty(0), *layout.entries], out=entries)
        self._memory = layout.instructions(), entries, cells
        self.addresses = [array.ctypes.data for array in self._memory]
        self.kernel, self.dimension = kernel, x.size


class _Layout:
    """Instructions in the order of their needs. `kernel.step` reads them.

    The rows of a result are used again after its last reader, so that they stay in the cache.
    """

    def __init__(self, x: Expression, value: Expression) -> None:
        self.code: list[int] = []
        self.entries: list[Array] = []  # of the matrices
        self.constants: dict[int, Array] = {}  # by first row
        self.rows, self._dimension = 0, x.size
        self._first_rows = {x: self._new_rows(x.size)}
        self._free: defaultdict[int, list[int]] = defaultdict(list)  # first rows, by size
        self._readers: Counter[Expression] = Counter()
        self._count_readers(value)
        self.result = self._place(value)

    def instructions(self) -> NDArray[np.int64]:
        header = [self._dimension, self.result, 3 + len(self.code)]
        return np.array(header + self.code, dtype=np.int64)

    def _count_readers(self, operand: Operand | None) -> None:
        if isinstance(operand, Expression):
            self._readers[operand] += 1
            if self._readers[operand] == 1:
                self._count_readers(operand.a)
                self._count_readers(operand.b)

    def _place(self, operand: Operand | None) -> int:
        """The first row of an operand, after the instructions that compute it."""
        if operand is None:
            return 0
        if not isinstance(operand, Expression):
            row = self._new_rows(size_of(operand))
            self.constants[row] = np.atleast_1d(operand)
            return row
        if operand not in self._first_rows:
            row = self._compute(operand) if operand.op else self._place(operand.a) + operand.start
            self._first_rows[operand] = row
        return self._first_rows[operand]

    def _compute(self, z: Expression) -> int:
        a, size = self._place(z.a), max(size_of(z.a), size_of(z.b))
        if z.op is Op.MATRIX:
            indices, entries = self._tiled(np.asarray(z.b))
            tiles, width, _ = entries.shape
            first_entry = sum(map(len, self.entries))
            operands = [tiles, a, 1, first_entry, width, *indices.ravel().tolist()]
            self.entries.append(entries.ravel())
        else:
            operands = [size, a, size_of(z.a) > 1, self._place(z.b), size_of(z.b) > 1]
        out = self._free[z.size].pop() if self._free[z.size] else self._new_rows(z.size)
        self.code += [z.op or 0, out, *operands]
        self._release(z.a)
        self._release(z.b)
        return out

    def _release(self, operand: Operand | None) -> None:
        if isinstance(operand, Expression):
            self._readers[operand] -= 1
            if not self._readers[operand]:
                if operand.op:
                    self._free[operand.size].append(self._first_rows[operand])
                else:
                    self._release(operand.a)

    def _new_rows(self, count: int) -> int:
        self.rows += count
        return self.rows - count

    def _tiled(self, m: Array) -> tuple[NDArray[np.intp], Array]:
        return _tiles(m, TILE)


class _PointLayout(_Layout):
    """A row is one number, and each operand has room to be written in whole lanes."""

    def __init__(self, x: Expression, value: Expression, lanes: int) -> None:
        self._lanes = lanes
        super().__init__(x, value)

    def _new_rows(self, count: int) -> int:
        return super()._new_rows(count + -count % self._lanes)

    def _tiled(self, m: Array) -> tuple[NDArray[np.intp], Array]:
        indices, entries = _tiles(m, self._lanes)
        if np.array_equal(indices[:, : self._lanes].ravel()[: len(m)], np.arange(len(m))):
            indices[:, 0] = ~indices[:, 0]  # the sign tells the kernel that the rows are in order
        return indices, entries


def _tiles(m: Array, height: int) -> tuple[NDArray[np.intp], Array]:
    """A matrix as tiles of so many rows, without the columns in which a tile is zero.

    Gives each tile's rows and columns, and its entries by column. Rows that start alike go
    together, so that a permuted block-diagonal matrix costs no more than its blocks.
    """
    used = m != 0
    order = used.argmax(axis=1).argsort(kind="stable")
    rows = np.append(order, order[-1:].repeat(-len(m) % height)).reshape(-1, height)
    unused = ~used[rows].any(axis=1)
    width = m.shape[1] - unused.sum(axis=1).min()
    columns = unused.argsort(axis=1, kind="stable")[:, :width]
    return np.hstack([rows, columns]), m[rows[:, None, :], columns[:, :, None]]


def _aligned(rows: int, lanes: int) -> Array:
    """Zeros whose rows start at multiples of their own length, as vector instructions need."""
    memory = np.zeros((rows + 1) * lanes)
    skipped = -(memory.ctypes.data // memory.itemsize) % lanes
    return memory[skipped : skipped + rows * lanes].reshape(rows, lanes)
