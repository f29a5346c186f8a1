"""`Singles`: the estimates of a trial's single points, and the compiled way to call for them."""

import ctypes
import sysconfig
from collections.abc import Callable
from functools import cache
from math import inf
from typing import Any

import numpy as np

from ..logs.logger import Logger
from ..objective import Array
from . import state
from .program import PointProgram

SLOTS = 2048  # for each coordinate up to 32, in the set of estimates that `entry.is_owed` keeps


class _State(np.ndarray):
    """One record of `state.STATE`, with all the objects whose addresses it holds."""

    kept: list[object]


class Singles:
    """`error` is the formula's. An estimate that misses by over `tolerance` is never counted."""

    def __init__(
        self, program: PointProgram, logger: Logger, error: float, tolerance: float
    ) -> None:
        table = np.zeros(SLOTS << min(program.dimension - 1, 31).bit_length(), np.int64)
        self._state = np.zeros(1, state.STATE).view(_State)
        self._state.kept = [program, logger, table]
        self._kernel, self._logger = program.kernel, logger
        code, entries, cells = program.addresses
        self._set(code=code, entries=entries, cells=cells, **_python())
        self._set(table=table.ctypes.data, mask=len(table) - 1, room=len(table) * 3 // 4)
        self._set(optimum=logger.optimum, target=logger.target, overflow=-inf)
        self._set(error=error, tolerance=tolerance)
        self._judge = self._kernel.judge(self._state)
        self._owed = self._state["owed"].data

    def judge(self, x: Array, best: float) -> tuple[float, bool]:
        """The estimate for a point (D,), and whether the solver gets the reference's value."""
        return self._judge(np.ascontiguousarray(x, float), best), bool(self._owed[0])

    def keep_exact(self, points: Array) -> None:
        """These points have had the reference's values, and keep them."""
        for x in points:
            self._judge(x, inf)

    def shortcut(
        self, reference: Callable[[Array], float] | None, problem: object, gate: Callable[..., Any]
    ) -> Callable[..., Any] | None:
        """As `Objective.shortcut`. The code calls the `reference` itself, if it is given one."""
        if not _is_usual_python():
            return None
        for owner, names in (problem, state.OF_PROBLEM), (self._logger, state.OF_LOGGER):
            kind: Any = type(owner)
            self._set(**{field: id(owner) + _offset(kind, name) for field, name in names.items()})
        self._set(ndarray=id(np.ndarray), float64=id(np.float64), gate=id(gate))
        self._set(reference=0 if reference is None else id(reference))
        own = self._state.view(_State)  # the same memory, so that only the shortcut holds these
        own.kept = [self._state, problem, gate, reference]
        return self._kernel.call(own)

    def _set(self, **fields: float) -> None:
        record = self._state[0]
        for name, value in fields.items():
            record[name] = value


@cache
def _python() -> dict[str, int]:
    functions = {name: ctypes.pythonapi[name] for name in state.PYTHON}
    return {name: ctypes.cast(f, ctypes.c_void_p).value or 0 for name, f in functions.items()}


def _word(address: int, index: int = 0) -> int:
    return ctypes.c_int64.from_address(address + 8 * index).value


@cache
def _offset(kind: type, slot: str) -> int:
    """Where an object of this class holds one of its `__slots__`, in bytes."""
    blank: object = object.__new__(kind)
    setattr(blank, slot, mark := object())
    return 8 * [_word(id(blank), i) for i in range(kind.__basicsize__ // 8)].index(id(mark))


@cache
def _is_usual_python() -> bool:
    """Whether there is a GIL, and arrays are laid out as the compiled code expects."""
    if sysconfig.get_config_var("Py_GIL_DISABLED") or ctypes.sizeof(ctypes.c_void_p) != 8:
        return False
    x = np.zeros(21)[::3]
    words = [_word(id(x), i) for i in (state.TYPE, state.DATA, state.DTYPE)]
    if words != [id(np.ndarray), x.ctypes.data, id(x.dtype)]:
        return False
    order = ctypes.string_at(id(x.dtype) + state.ORDER, 1)
    if _word(id(x.dtype), state.SCALAR) != id(np.float64) or order != b"=":
        return False
    if ctypes.c_int.from_address(id(x) + 8 * state.RANK).value != 1:
        return False
    return [_word(_word(id(x), i)) for i in (state.SHAPE, state.STRIDES)] == [7, 24]
