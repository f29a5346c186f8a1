"""In a worker: the process as the import of the user's modules left it, whatever came before.

Libraries stay imported. The user's own modules are run again if a trial may have changed what they
hold, so that one that only loads data, or compiles, does so once.
"""

import gc
import linecache
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from traceback import walk_stack
from types import CodeType, ModuleType
from typing import NamedTuple

import cloudpickle

from ....suites.coco.single import SCRATCH
from ....suites.own import calls
from ....suites.own.function import Function
from ..code import BuiltInSolver, BuiltInSuite, Code, Shipped, compiled, imported
from . import neighbours, surroundings
from .places import is_own, own_among
from .seeding import forget_generators, late_import
from .snapshot import Snapshot, snapshot

LARGE = 10**7  # bytes, which should not wait for Python's next collection of garbage
SLOW = 1.0  # seconds of CPU time for importing again, from which the user is told


class Loaded(NamedTuple):
    """What was loaded, and how that left the user's modules and their paths."""

    imports: list[str]
    modules: Snapshot | None
    paths: neighbours.Paths
    running: Function | None = None


_libraries: set[str] = set()  # the names of the modules that stay
_start: neighbours.Paths = {}
_last: Loaded | None = None
_running: Function | None = None


@contextmanager
def afresh(*codes: Code) -> Iterator[None]:
    """Load these within the block, and they bear no trace of an earlier call. A suite goes last."""
    global _last, _running
    if all(isinstance(code, BuiltInSolver | BuiltInSuite) for code in codes):
        _return_to("start", _start)
        yield
        return
    if not _libraries:
        _begin()
    # cloudpickle would reuse a live object's classes, with the attributes that they have gained.
    cloudpickle.cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID.clear()
    wanted = [code.imports for code in codes if code.imports]
    last, _last = _last or Loaded([], None, {}), None
    present, before, _running = _own_modules(), last.modules, None
    again = last.imports == wanted and surroundings.is_reachable("loaded")
    kept = again and before is not None and before == snapshot(present, last.running)
    if kept:
        _return_to("loaded", last.paths)
    else:
        _return_to("start", _start)
        _forget([name for name, _ in present])
    forgot = bool(present) and not kept
    del present  # or its modules could not be collected
    if forgot and (before is None or before.size > LARGE):
        gc.collect()
    known, started = len(sys.modules), time.process_time()
    _import_suite_first(codes)
    yield
    if kept and len(sys.modules) == known and _running is last.running:
        _last = last
        return
    if again and forgot and time.process_time() - started > SLOW:
        _say_once()
    if surroundings.marks:
        surroundings.marks["loaded"] = surroundings.current()
    _last = Loaded(wanted, snapshot(_own_modules(), _running), neighbours.paths(), _running)


def confine_to(function: Function) -> None:
    """Within `afresh`: of the `Function`s in the user's modules, only this one will be called."""
    global _running
    _running = function


@contextmanager
def as_guests(*codes: Code) -> Iterator[None]:
    """In the user's own process: files that are loaded and run in the block leave it as it was."""
    if not any(isinstance(getattr(code, "inner", code), Shipped) for code in codes):
        yield
        return
    modules, paths = dict(sys.modules), list(sys.path)
    start = neighbours.paths()
    surroundings.marks["start"] = surroundings.current()
    imported.cache_clear()
    end = neighbours.separate(own := own_among(modules))
    try:
        _import_suite_first(codes)
        yield
    finally:
        _return_to("start", start)
        surroundings.marks.clear()
        neighbours.shelved()
        _forget([name for name in own_among(dict(sys.modules)) if name not in modules])
        sys.modules.update(own)
        end()
        sys.path[:] = paths


def forget_all() -> None:
    """In a worker: drop the user's modules and what is known of their files, which may change."""
    global _last
    if not _libraries:
        _begin()
    before, _last = _last, None
    _return_to("start", _start)
    _forget([name for name, _ in _own_modules()])
    forget_generators()
    compiled.cache_clear()
    _first_read.cache_clear()
    linecache.clearcache()
    for folder, finder in list(sys.path_importer_cache.items()):
        if finder is None or is_own(folder):
            del sys.path_importer_cache[folder]
    if before and (before.modules is None or before.modules.size > LARGE):
        gc.collect()


def libraries() -> set[str]:
    """The names of the modules that are not the user's own."""
    _own_modules()
    return _libraries & sys.modules.keys()


def _begin() -> None:
    is_own(__file__)  # its first call imports modules, which within the finder would be a circle
    _libraries.update(sys.modules)
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder)
    if SCRATCH in os.environ:  # the process is a worker, and so is ours to arrange
        surroundings.marks["start"] = surroundings.current()
        _start.update(neighbours.paths())
        neighbours.separate()


def _return_to(mark: str, paths: neighbours.Paths) -> None:
    if surroundings.marks:
        surroundings.restore(surroundings.marks[mark])
        neighbours.restore(paths)


def _import_suite_first(codes: Sequence[Code]) -> None:
    """A module that it shares with a solver then draws the same numbers, whatever the solver."""
    if isinstance(codes[-1], Shipped) or codes[-1].name:
        imported(codes[-1])


@cache
def _say_once() -> None:
    print(
        "Your modules may keep state, so each trial imports them again, which takes over a "
        "second. To avoid that, let no trial change a global, a class attribute or a cache.",
        file=sys.stderr,
    )


def _forget(names: list[str]) -> None:
    for name in set(names) - _libraries:
        sys.modules.pop(name, None)
    neighbours.forget()
    imported.cache_clear()


def _own_modules() -> list[tuple[str, ModuleType]]:
    """Each with its name, which two may have, in an order that no import changes."""
    shelved = neighbours.shelved()
    new = {name: sys.modules[name] for name in sys.modules.keys() - _libraries}
    own = own_among(new)
    _libraries.update(new.keys() - own.keys())
    return sorted([*own.items(), *shelved], key=lambda pair: (pair[0], id(pair[1])))


class _Loader(SourceFileLoader):
    """It reads a file once, so that an edit during a run does not reach the later trials."""

    def get_code(self, fullname: str) -> CodeType:
        return compiled(_first_read(self.path), self.path)

    def exec_module(self, module: ModuleType) -> None:
        with late_import(self.name, self.path) if _is_problems_import() else nullcontext():
            super().exec_module(module)


def _is_problems_import() -> bool:
    """Whether a `Function` is being called, and imports this module itself."""
    for frame, _ in walk_stack(sys._getframe(2)):
        if frame.f_code is _Loader.exec_module.__code__:
            return False
        if frame.f_globals is vars(calls):
            return True
    return False


@cache
def _first_read(file: str) -> bytes:
    return Path(file).read_bytes()


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if name.partition(".")[0] == "bbob_arena":
            return spec
        if spec and type(spec.loader) is SourceFileLoader and is_own(spec.loader.path):
            spec.loader = _Loader(name, spec.loader.path)
        return spec
