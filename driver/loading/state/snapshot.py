"""What the user's modules hold at one moment, to tell whether a trial has changed it."""

import functools
import hashlib
import pickle
import random
import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ....suites.own.function import Function
from ..identity.fingerprint import attributes

OWN_PICKLING = {"__getstate__", "__reduce__", "__reduce_ex__"}
# The global generators, which every trial seeds. `from random import seed` refers to one.
SEEDED = {id(method.__self__) for method in (random.seed, np.random.rand)}  # type: ignore[union-attr]
# With one of these, code can reach a variable that it does not name.
BY_ANY_NAME = {"globals", "vars", "getattr", "eval", "exec", "__dict__", "__globals__"}


class Snapshot(NamedTuple):
    digest: bytes
    size: int  # bytes


def snapshot(
    modules: Sequence[tuple[str, ModuleType]], running: Function | None = None
) -> Snapshot | None:
    """None if they hold what cannot be looked into, such as an open file or a running generator.

    A trial that is `running` one `Function` cannot change the others, unless some code names a
    variable that holds them. Else they are left out, so that their number costs a trial nothing.
    """
    sink = _Sink()
    try:
        inspector = _Inspector(sink, {name for name, _ in modules})
        variables = [
            (name, *pair) for name, module in modules for pair in attributes(module).items()
        ]
        others = [one for one in variables if running and _holds_functions(one[2])]
        aside = {one[:2] for one in others}
        inspector.dump((running, [one for one in variables if one[:2] not in aside]))
        while reached := [one for one in others if inspector.may_reach(one[1])]:
            others = [one for one in others if not inspector.may_reach(one[1])]
            inspector.dump(reached)
    except Exception:
        return None
    return Snapshot(sink.hash.digest(), sink.size)


def _holds_functions(value: object) -> bool:
    if type(value) is dict:
        value = value.values()
    elif type(value) not in (list, tuple):
        value = [value]
    return type(next(iter(value), None)) is Function  # type: ignore[call-overload]


@functools.lru_cache(maxsize=1024)
def _names_in(code: CodeType) -> frozenset[str]:
    inner = (_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return frozenset(code.co_names).union(*inner)


class _Sink:
    def __init__(self) -> None:
        self.hash, self.size = hashlib.sha256(), 0

    def write(self, data: Any) -> None:
        view = pickle.PickleBuffer(data).raw()
        self.hash.update(view)
        self.size += len(view)


class _Inspector(pickle.Pickler):
    """Its pickle is never read. It looks inside the functions and classes that `pickle` names."""

    def __init__(self, sink: _Sink, modules: Collection[str]) -> None:
        super().__init__(sink, protocol=5)
        self._own = modules
        self._names: set[str] = set()  # in the code that it has met

    def may_reach(self, variable: str) -> bool:
        return variable in self._names or not BY_ANY_NAME.isdisjoint(self._names)

    def reducer_override(self, thing: Any) -> Any:
        parts = None if self._is_librarys(thing) else self._parts(thing)
        return NotImplemented if parts is None else (tuple, (), parts)

    def _is_librarys(self, thing: Any) -> bool:
        if not isinstance(name := getattr(thing, "__qualname__", None), str):
            return False
        module = getattr(thing, "__module__", None) or ""
        return module not in self._own and getattr(sys.modules.get(module), name, None) is thing

    def _parts(self, thing: Any) -> object:
        """None for what `pickle` shows in full."""
        if isinstance(thing, ModuleType | CodeType) or id(thing) in SEEDED:
            return id(thing)
        if isinstance(thing, type):
            if thing.__module__ not in self._own:
                return id(thing)
            return type(thing), thing.__bases__, attributes(thing)
        if isinstance(thing, FunctionType):
            self._names |= _names_in(thing.__code__)
            defaults = thing.__defaults__, thing.__kwdefaults__
            return thing.__code__, defaults, thing.__closure__, vars(thing)
        if isinstance(thing, CellType):
            with suppress(ValueError):  # it is empty
                return [thing.cell_contents]
            return []
        if isinstance(thing, staticmethod | classmethod):
            return thing.__func__
        if isinstance(thing, property):
            return thing.fget, thing.fset
        if isinstance(thing, MappingProxyType):
            return dict(thing)
        if isinstance(thing, functools._lru_cache_wrapper):
            return tuple(thing.cache_info()), vars(thing)
        if isinstance(thing, np.memmap) and thing.mode == "r":  # it may not fit into memory
            return id(thing)
        if type(thing).__module__ == "numba.core.registry":  # compiling changes no result
            return thing.py_func
        return self._instance(thing)

    def _instance(self, thing: Any) -> object:
        """An object of the user's class has attributes that a library's base may not pickle."""
        own = [kind for kind in type(thing).__mro__ if kind.__module__ in self._own]
        if any(not OWN_PICKLING.isdisjoint(vars(kind)) for kind in own):
            raise pickle.PicklingError("its pickle may leave something out")
        if not own or all(kind in own for kind in type(thing).__mro__[:-1]):
            return None
        pickled = [list(p) if isinstance(p, Iterator) else p for p in thing.__reduce_ex__(4)]
        return pickled, object.__getstate__(thing)
