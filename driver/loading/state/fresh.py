"""In a worker: the user's modules as their import left them, whichever trials came before.

Libraries stay imported. The user's own modules are run again if a trial may have changed what they
hold, so that one that only loads data, or compiles, does so once.
"""

import gc
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

import cloudpickle

from ..code import BuiltInSolver, BuiltInSuite, Code, compiled, imported
from ..sources import is_installed
from .snapshot import Snapshot, snapshot

LARGE = 10**7  # bytes, which should not wait for Python's next collection of garbage
SLOW = 1.0  # seconds of CPU time for importing again, from which the user is told

_libraries: set[str] = set()  # the names of the modules that stay
_last: tuple[list[str], Snapshot | None] = [], None  # what was loaded, and how that left it


@contextmanager
def afresh(*codes: Code) -> Iterator[None]:
    """Load these within the block, and they bear no trace of an earlier call."""
    global _last
    if all(isinstance(code, BuiltInSolver | BuiltInSuite) for code in codes):
        yield
        return
    if not _libraries:
        _own(__file__)  # its first call imports modules, which within the finder would be a circle
        _libraries.update(sys.modules)
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder)
    # cloudpickle would reuse a live object's classes, with the attributes that they have gained.
    cloudpickle.cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID.clear()
    wanted = [code.imports for code in codes if code.imports]
    (had, before), _last = _last, ([], None)
    kept = had == wanted and before is not None and before == snapshot(_own_modules())
    forgot = not kept and _forget()
    if forgot and (before is None or before.size > LARGE):
        gc.collect()
    present, started = set(_own_modules()), time.process_time()
    yield
    if forgot and had == wanted and time.process_time() - started > SLOW:
        _say_once()
    modules = _own_modules()
    _last = wanted, before if kept and present == set(modules) else snapshot(modules)


@cache
def _say_once() -> None:
    print(
        "Your modules may keep state, so each trial imports them again, which takes over a "
        "second. To avoid that, let no trial change a global, a class attribute or a cache.",
        file=sys.stderr,
    )


def _forget() -> bool:
    """Whether there was a module to forget."""
    forgotten = [sys.modules.pop(name) for name in _own_modules()]
    imported.cache_clear()
    sys.path[:] = dict.fromkeys(sys.path)  # each import may add its folder again
    return bool(forgotten)


def _own_modules() -> dict[str, ModuleType]:
    """A package with a compiled part counts as a library, since that cannot be loaded twice."""
    new = {name: sys.modules[name] for name in sys.modules.keys() - _libraries}
    places = {name: _places(module) for name, module in new.items()}
    whole = {"bbob_arena"} | {
        name.partition(".")[0]
        for name in new
        if any(place.endswith(tuple(EXTENSION_SUFFIXES)) for place in places[name])
    }
    for name in new:
        if name.partition(".")[0] in whole or not places[name] or not all(map(_own, places[name])):
            _libraries.add(name)
    return {name: module for name, module in new.items() if name not in _libraries}


def _places(module: object) -> list[str]:
    """Its file, or the folders of a namespace package."""
    try:
        held = object.__getattribute__(module, "__dict__")  # which does not wake a lazy module
        places = [held["__file__"]] if held.get("__file__") else list(held.get("__path__", ()))
    except Exception:  # `sys.modules` may hold anything
        return []
    return [place for place in places if isinstance(place, str)]


@cache
def _own(place: str) -> bool:
    return Path(place).exists() and not is_installed(Path(place))


class _Loader(SourceFileLoader):
    """It reads a file once, so that an edit during a run does not reach the later trials."""

    def get_code(self, fullname: str) -> CodeType:
        return compiled(_first_read(self.path), self.path)


@cache
def _first_read(file: str) -> bytes:
    return Path(file).read_bytes()


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        ours = name.partition(".")[0] == "bbob_arena"
        if spec and type(spec.loader) is SourceFileLoader and not ours and _own(spec.loader.path):
            spec.loader = _Loader(name, spec.loader.path)
        return spec
