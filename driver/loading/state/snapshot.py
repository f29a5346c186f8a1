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

from ..fingerprint import attributes

OWN_PICKLING = {"__getstate__", "__reduce__", "__reduce_ex__"}
# The global generators, which every trial seeds. `from random import seed` refers to one.
SEEDED = {id(method.__self__) for method in (random.seed, np.random.rand)}  # type: ignore[union-attr]


class Snapshot(NamedTuple):
    digest: bytes
    size: int  # bytes


def snapshot(modules: Sequence[tuple[str, ModuleType]]) -> Snapshot | None:
    """None if they hold what cannot be looked into, such as an open file or a running generator."""
    sink = _Sink()
    try:
        inspector = _Inspector(sink, {name for name, _ in modules})
        inspector.dump([(name, attributes(module)) for name, module in modules])
    except Exception:
        return None
    return Snapshot(sink.hash.digest(), sink.size)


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
