"""A hash of a live Python object: what it does, whichever process or notebook cell defined it.

A pickle would not serve, as it holds file names, line numbers and random class ids.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from importlib.machinery import PathFinder
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .sources import PACKAGE, closure, digest, is_installed, short_hash

# What Python adds to a class or a module by itself.
INCIDENTAL = frozenset(
    [
        "__builtins__",
        "__cached__",
        "__dict__",
        "__doc__",
        "__file__",
        "__firstlineno__",
        "__loader__",
        "__module__",
        "__path__",
        "__slotnames__",
        "__spec__",
        "__warningregistry__",
        "__weakref__",
        "_abc_impl",
    ]
)


class Fingerprint:
    """`digest` is the hash, and `modules` the user's own modules that the object draws on."""

    def __init__(self, thing: object) -> None:
        self.modules: set[ModuleType] = set()
        self._seen: dict[int, tuple[object, str]] = {}
        self.digest = short_hash(self._of(thing))

    def _of(self, thing: Any) -> str:
        if thing is None or type(thing) in (bool, int, float, complex, str, bytes):
            return repr(thing)
        if id(thing) not in self._seen:
            self._seen[id(thing)] = (thing, "cycle")  # kept alive, so that its id stays its own
            self._seen[id(thing)] = (thing, short_hash(self._parts(thing)))
        return self._seen[id(thing)][1]

    def _parts(self, thing: Any) -> object:
        if type(thing) in (list, tuple):
            return type(thing).__name__, [self._of(item) for item in thing]
        if type(thing) in (set, frozenset):
            return sorted(self._of(item) for item in thing)
        if type(thing) is dict:
            return [(self._of(key), self._of(value)) for key, value in thing.items()]
        if type(thing) is np.ndarray and not thing.dtype.hasobject:
            return str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).hexdigest()
        if isinstance(thing, CodeType):
            arguments = thing.co_varnames, thing.co_argcount
            return thing.co_code, thing.co_names, arguments, self._of(thing.co_consts)
        if isinstance(thing, ModuleType):
            return self._of(_attributes(thing)) if self._is_users(thing) else _library(thing)
        if isinstance(thing, staticmethod | classmethod):
            return self._of(thing.__func__)
        if isinstance(thing, property):
            return self._of((thing.fget, thing.fset))
        module = sys.modules.get(getattr(thing, "__module__", None) or "")
        name = getattr(thing, "__qualname__", None)
        if module and not self._is_users(module) and getattr(module, name or "", None) is thing:
            return _library(module), name
        if isinstance(thing, FunctionType):
            return self._function(thing)
        if isinstance(thing, type):
            return self._of((thing.__name__, thing.__bases__, _attributes(thing)))
        try:
            state = thing.__reduce_ex__(4)
        except Exception:  # it cannot be pickled either, and that will be the message
            state = type(thing).__name__
        if isinstance(state, str):
            return state, self._of(getattr(thing, "__wrapped__", None))
        return [self._of(list(part) if isinstance(part, Iterator) else part) for part in state]

    def _function(self, function: FunctionType) -> object:
        used, imported = {}, []
        for instruction in _instructions(function.__code__):
            name = instruction.argval
            if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__:
                used[name] = function.__globals__[name]
            elif instruction.opname == "IMPORT_NAME":
                imported.append(_users_source(name))
        cells = [cell.cell_contents for cell in function.__closure__ or () if _filled(cell)]
        defaults = function.__defaults__, function.__kwdefaults__
        return self._of((function.__code__, defaults, cells, used, imported, vars(function)))

    def _is_users(self, module: ModuleType) -> bool:
        file = getattr(module, "__file__", None)
        if module.__name__ in ("__main__", "__mp_main__"):
            return True
        if not file or not file.endswith(".py") or is_installed(Path(file)):
            return False
        if module.__name__.partition(".")[0] == "bbob_arena":
            return False
        self.modules.add(module)
        return True


def _attributes(thing: object) -> dict[str, object]:
    return {name: value for name, value in vars(thing).items() if name not in INCIDENTAL}


def _library(module: ModuleType) -> str:
    """A library counts by its name, and a built-in solver by its source too."""
    if module.__name__.startswith("bbob_arena.solvers.") and module.__file__:
        return digest(closure(Path(module.__file__).resolve(), PACKAGE / "solvers"))
    return module.__name__


def _users_source(name: str) -> str:
    """The hash of a module that a function imports as it runs, if that is the user's own."""
    spec = PathFinder.find_spec(name.partition(".")[0]) if name else None
    if not spec or not spec.origin or spec.name == "bbob_arena" or is_installed(Path(spec.origin)):
        return name
    file = Path(spec.origin)
    if file.name != "__init__.py":
        return digest(closure(file, file.parent))
    return digest(
        {str(f.relative_to(file.parent)): f.read_bytes() for f in file.parent.rglob("*.py")}
    )


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _filled(cell: Any) -> bool:
    try:
        cell.cell_contents  # noqa: B018 (an empty cell raises)
    except ValueError:
        return False
    return True
