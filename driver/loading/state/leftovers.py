"""In a worker that serves one solver after another: what a solver has left that cannot be undone.

That is a thread which still runs, or a patch to a library. `fresh` undoes the rest.
"""

import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from .fresh import forget_all, libraries
from .places import is_own, places_of

OURS = "bbob_arena"
ABSENT = object()


class Watched(NamedTuple):
    """The variables of a library's module, or of a class of ours."""

    package: str
    now: Mapping[str, Any]
    before: dict[str, Any]


_modules: dict[str, object] = {}
_watched: list[Watched] = []
_threads = 0
_compiled = False  # whether a compiled module of the user's is loaded, which can never be dropped


def vacate() -> bool:
    """Make way for other code, if that can be done. A new worker starts to watch with this."""
    global _threads
    if _compiled:
        return False
    forget_all()
    if not _modules:
        _threads = threading.active_count()
        _watch(libraries())
    return True


def is_sound() -> bool:
    """Whether the code that has run since the last look left the process fit for any other."""
    if threading.active_count() > _threads or not _modules.items() <= sys.modules.items():
        return False
    new = libraries() - _modules.keys()
    newcomers = {_package(name) for name in new if places_of(sys.modules.get(name))}
    if new and not newcomers and not new <= sys.stdlib_module_names:
        return False  # they were put there by hand
    if any(_is_patched(each, newcomers) for each in _watched if not _is_unchanged(each)):
        return False
    return not any(_is_users(value) for each in _watch(new) for value in each.before.values())


def _watch(names: set[str]) -> list[Watched]:
    global _compiled
    added = []
    for name in names & sys.modules.keys():
        module, package = _modules.setdefault(name, sys.modules[name]), _package(name)
        if type(module) is not ModuleType:  # a lazy one would wake
            continue
        is_private = name.startswith("_") or "._" in name  # these hold half of all variables
        holders: list[object] = [] if is_private else [module]
        if package == OURS:
            classes = (each for each in vars(module).values() if isinstance(each, type))
            holders += [each for each in classes if each.__module__ == name]
        elif _watched and any(map(is_own, places_of(module))):
            _compiled = True
        added += [Watched(package, vars(each), dict(vars(each))) for each in holders]
    _watched.extend(added)
    return added


def _is_unchanged(watched: Watched) -> bool:
    with suppress(Exception):  # a new value may be an array, or anything else
        return watched.now == watched.before
    return False


def _is_patched(watched: Watched, newcomers: set[str]) -> bool:
    """Libraries change their private data, and may patch others as they are imported."""
    package, now, before = watched.package, dict(watched.now), watched.before
    for name in now.keys() | before.keys():
        old, new = before.get(name, ABSENT), now.get(name, ABSENT)
        maker = _package(getattr(new, "__module__", None)) if callable(new) else ""
        if old is new or maker in newcomers:
            continue
        if old is ABSENT and (isinstance(new, ModuleType) or maker == package):
            continue  # it was loaded on demand
        public = not name.startswith("_")
        is_constant = public and old is not None and package != OURS
        if callable(old) or (public and callable(new)) or is_constant:
            return True
    before.clear()
    before.update(now)
    return False


def _is_users(value: object) -> bool:
    """Whether it is a function that no library has defined."""
    if type(value) is not FunctionType:
        return False
    file = value.__code__.co_filename
    if file.startswith("<"):  # made by `exec`, as some libraries' are, which then name their module
        return value.__module__ in (None, "__main__") or value.__module__ not in sys.modules
    return is_own(file) and value.__globals__.get("__name__") not in _modules.keys() - {"__main__"}


def _package(module: object) -> str:
    return str(module).partition(".")[0]
