"""A hash of a live Python object: what it does, whichever process or notebook cell defined it.

A pickle would not serve, as it holds file names, line numbers and random class ids.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from importlib.util import resolve_name
from itertools import pairwise
from pathlib import Path, PurePosixPath
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ....suites.own.function import NAMING, Function
from ....suites.suite import DESCRIPTIVE, SuiteInfo
from . import sources
from .released import FIRST_NAMES, LATER_ATTRIBUTES, REPEATED_ATTRIBUTES
from .sources import Sources, is_installed, short_hash

# What Python adds to a class or a module by itself.
INCIDENTAL = {
    *("__builtins__", "__cached__", "__dict__", "__doc__", "__file__", "__firstlineno__"),
    *("__loader__", "__module__", "__path__", "__slotnames__", "__spec__", "__weakref__"),
    *("__warningregistry__", "_abc_impl", "__annotate__", "__annotate_func__"),
    *("__annotations_cache__", "__conditional_annotations__"),
}


class Fingerprint:
    """`digest` is the hash, and `modules` the user's own modules that the object draws on."""

    def __init__(self, thing: object) -> None:
        self.modules: set[ModuleType] = set()
        self.names: set[str] = set()  # of the variables and attributes in its code
        self.imported: set[str] = set()  # the modules that a worker imports for it, by name
        self._seen: dict[int, tuple[object, str]] = {}
        self._more: set[str] = set()
        self._tries: set[tuple[bytes, bytes]] = set()  # instructions, and which a `try` covers
        code_hash = short_hash(self._of(thing))
        packages = tuple(f"{name}." for name in self.imported)
        for name in [name for name in list(sys.modules) if name.startswith(packages)]:
            if name.rpartition(".")[2] in self.names:  # reached as `package.module`
                self._imports(name)
        head, dot, tail = sources.digest(code_hash, self.imported, self._more).partition(".")
        tries = f"+{short_hash(sorted(self._tries))}" if self._tries else ""
        self.digest = head + tries + dot + tail  # apart, so that `without_tries` can drop it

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
            self.names.update(thing.co_names)
            if thing.co_exceptiontable:
                self._tries.add((thing.co_code, thing.co_exceptiontable))
            arguments = thing.co_varnames, thing.co_argcount
            if "__firstlineno__" in thing.co_names:  # a class's body, from Python 3.13 on
                return self._of(_without_first_line(thing))
            return thing.co_code, thing.co_names, arguments, self._of(thing.co_consts)
        if isinstance(thing, ModuleType):
            return self._of(attributes(thing)) if self._is_users(thing) else self._library(thing)
        if isinstance(thing, staticmethod | classmethod):
            return self._of(thing.__func__)
        if isinstance(thing, property):
            return self._of((thing.fget, thing.fset))
        module = sys.modules.get(getattr(thing, "__module__", None) or "")
        name = getattr(thing, "__qualname__", None)
        if module and not self._is_users(module):
            library = self._library(module)
            if getattr(module, name or "", None) is thing:
                return library, name
        if isinstance(thing, FunctionType):
            return self._function(thing)
        if isinstance(thing, type):
            return self._of((thing.__name__, thing.__bases__, attributes(thing)))
        try:
            state = thing.__reduce_ex__(4)
        except Exception:  # it cannot be pickled either, and that will be the message
            state = type(thing).__name__
        if isinstance(state, str):
            return state, self._of(getattr(thing, "__wrapped__", None))
        if type(thing).__module__.startswith("bbob_arena.suites") and len(state) > 2:
            state = (*state[:2], _without_later_attributes(thing, state[2]), *state[3:])
        return [self._of(list(part) if isinstance(part, Iterator) else part) for part in state]

    def _function(self, function: FunctionType) -> object:
        used, imported = {}, []
        steps = [step for step in _instructions(function.__code__) if step.opname != "EXTENDED_ARG"]
        for place, step in enumerate(steps):
            name = step.argval
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__:
                used[name] = function.__globals__[name]
            elif step.opname == "IMPORT_NAME":
                imported.append(_top_level_hash(name))
                level, members = steps[place - 2].argval, steps[place - 1].argval or ()
                with suppress(ImportError):
                    name = resolve_name("." * level + name, function.__globals__.get("__package__"))
                    self._imports(name, *(f"{name}.{member}" for member in members))
        cells = [cell.cell_contents for cell in function.__closure__ or () if _filled(cell)]
        defaults = function.__defaults__, function.__kwdefaults__
        return self._of((function.__code__, defaults, cells, used, imported, vars(function)))

    def _library(self, module: ModuleType) -> str:
        """A module that is pickled by name counts by its name, or by its revision or its file."""
        self.imported.add(module.__name__)
        if (getattr(module, "__file__", None) or "").endswith(tuple(EXTENSION_SUFFIXES)):
            self._imports(module.__name__)
        built_in = sources.built_in_name(module.__name__)
        if built_in:
            return sources.built_in_digest(built_in, 1)
        return FIRST_NAMES.get(module.__name__, module.__name__)

    def _imports(self, *modules: str) -> None:
        """Take in the files of those modules that are the user's own."""
        self.imported.update(modules)
        for module in modules:
            if found := sources.of_module(module, own_only=True):
                self.imported |= found.imported
                if found.texts or found.others:
                    self._more.add(found.digest(module))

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


def attributes(thing: object) -> dict[str, object]:
    return {name: value for name, value in vars(thing).items() if name not in INCIDENTAL}


def _without_first_line(code: CodeType) -> list[tuple[str, object]]:
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    return [
        (step.opname, step.argval)
        for step, following in pairwise(steps)
        if following.argval != "__firstlineno__"
    ]


def _without_later_attributes(thing: object, state: Any) -> Any:
    if not isinstance(state, dict):
        return state
    if isinstance(thing, SuiteInfo):
        state = {k: v for k, v in state.items() if k not in (*REPEATED_ATTRIBUTES, *DESCRIPTIVE)}
    if isinstance(thing, Function):
        state = {k: v for k, v in state.items() if k not in NAMING}
    later = LATER_ATTRIBUTES
    return {k: v for k, v in state.items() if k not in later or later[k] != v}


def _top_level_hash(name: str) -> str:
    """The hash of a whole package that a function imports as it runs, if it is the user's own."""
    spec = PathFinder.find_spec(name.partition(".")[0]) if name else None
    if not spec or not spec.origin or spec.name == "bbob_arena" or is_installed(Path(spec.origin)):
        return name
    file = Path(spec.origin)
    if file.name != "__init__.py":
        return sources.closure([PurePosixPath(file.name)], [file.parent]).text_hash
    texts = {str(f.relative_to(file.parent)): f.read_bytes() for f in file.parent.rglob("*.py")}
    return Sources(file.parent, texts).text_hash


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
