"""Each piece of the user's code imports as if it were alone in its process.

Python has one `sys.path` and one `sys.modules`. Here each folder of code, a *root*, has a path of
its own. Where the paths lead one name to different files, an import first puts the modules of its
caller into `sys.modules`, and the others on a shelf. So modules keep their names, which pickles
need, and a file that two pieces reach is one module. Between imports `sys.path` joins all paths.
"""

import builtins
import importlib
import os
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache
from importlib.machinery import PathFinder
from itertools import chain
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

from .places import is_own, own_among, places_of
from .surroundings import lasting

Place = tuple[str, ...]  # a module's file, or the folders of a namespace package; empty for none
Paths = dict[str, list[str]]

ROOTLESS = ""  # stands for the root of our code, of installed solvers and of live objects
SPAWNING = "multiprocessing"  # it imports as it starts a process, and hands `sys.path` on to that

_paths: Paths = {}  # by root
_joined: list[str] = []  # `sys.path` as we last saw it
_fixed: set[str] = set()  # libraries that came before any code of the user's, and are not shadowed
_agreed: set[str] = set()  # the names that every path leads to the same place
_found: dict[tuple[str, str], Place] = {}  # by root and name
_held: dict[str, Place] = {}  # of the names whose modules have been put into `sys.modules`
_shelves: dict[tuple[str, Place], dict[str, ModuleType]] = {}
_importing: dict[int, str] = {}  # the root that each thread imports for; it is the same for all
_turns = threading.Condition()
_starters: WeakKeyDictionary[threading.Thread, str] = WeakKeyDictionary()  # the root of each


def separate(own: Mapping[str, ModuleType] = {}) -> Callable[[], None]:
    """Watch over imports, until the function that this gives is called.

    `own` are the user's modules that are there already. A root may have others of their names.
    """
    statement, function = builtins.__import__, importlib.import_module
    start_thread = threading.Thread.start
    _held.update({name: _real(places_of(module)) for name, module in own.items()})
    _fixed.update(sys.modules.keys() - own.keys())
    _fixed.update(sys.builtin_module_names, ["__main__"])
    _fixed.discard(SPAWNING)

    def __import__(
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        whole = (globals or {}).get("__package__") or "" if level else name
        if _is_plain(top := whole.partition(".")[0]):
            return statement(name, globals, locals, fromlist or (), level)
        with _arranged(top):
            return statement(name, globals, locals, fromlist or (), level)

    def import_module(name: str, package: str | None = None) -> ModuleType:
        top = (name.partition(".")[0] or package or "").partition(".")[0]
        with nullcontext() if _is_plain(top) else _arranged(top):
            return function(name, package)

    def start(self: threading.Thread) -> None:
        _starters[self] = _caller() or _starter()
        start_thread(self)

    def end() -> None:
        builtins.__import__, importlib.import_module = statement, function
        threading.Thread.start = start_thread  # type: ignore[method-assign]
        _fixed.clear()
        _paths.clear()

    builtins.__import__, importlib.import_module = __import__, import_module
    threading.Thread.start = start  # type: ignore[method-assign]
    return end


@contextmanager
def importing_from(root: Path, *more: Path) -> Iterator[None]:
    """Within the block, imports are those of the code in `root`, which also looks in `more`."""
    _notice_path(ROOTLESS)
    if str(root) not in _paths:
        _paths[str(root)] = [*dict.fromkeys(map(str, [root, *more])), *_paths[ROOTLESS]]
        _paths_changed()
    with _turn(str(root)):
        yield


def shelve(name: str, module: ModuleType) -> None:
    """Let its neighbours import a module by a name that another one has."""
    _shelves[name, _real(places_of(module))] = {name: module}


def shelved() -> list[tuple[str, ModuleType]]:
    """The user's modules that are not in `sys.modules`. Libraries are first put back there."""
    for top, place in list(_shelves):
        if not own_among(_shelves.get((top, place), {})):
            _bring(top, place)
    return [pair for shelf in _shelves.values() for pair in own_among(shelf).items()]


def paths() -> Paths:
    _notice_path(ROOTLESS)
    return {root: list(path) for root, path in _paths.items()}


def restore(wanted: Paths) -> None:
    """Return to these `paths`. Entries that lead to libraries stay, as the libraries do."""
    if _paths != wanted or sys.path != _joined:
        known = set(chain(*wanted.values()))
        later = [e for e in sys.path if e not in known and os.path.exists(e) and not is_own(e)]  # noqa: PTH110
        _paths.clear()
        _paths.update({root: [*path, *later] for root, path in wanted.items()})
        _paths_changed()
        _join(ROOTLESS)


def forget() -> None:
    """Drop the user's modules from the shelves, and the paths of their roots."""
    for key in [key for key, shelf in _shelves.items() if own_among(shelf)]:
        del _shelves[key]
    _held.clear()
    restore({ROOTLESS: paths()[ROOTLESS]})


def _is_plain(top: str) -> bool:
    """Whether it is the same module for everyone, and there already."""
    return top in _fixed or (top in _agreed and sys.path == _joined)


@contextmanager
def _arranged(top: str) -> Iterator[None]:
    """Within the block, the name means what it does for the code that is importing it."""
    root = _caller()
    _notice_path(root or ROOTLESS)
    places = {each: _place(each, top) for each in list(_paths)}
    alike = len(set(places.values())) == 1
    if root is None and not alike and _starter() and places.get(_starter()):
        root = _starter()  # as for the thread in which a pool of processes pickles its tasks
    # Code without a root may be a library that works for a piece, so it finds every module.
    mine = () if root is None else places.get(root, ())
    someones = any(map(is_own, chain(*places.values())))
    disputed = not alike and bool(mine or (root and someones))
    first = top not in sys.modules
    if alike and not first and top != SPAWNING:
        _agreed.add(top)
    with (
        lasting(lambda: top in sys.modules and not own_among(_family(top)))
        if first
        else nullcontext()
    ):
        if root is not None and (disputed or top == SPAWNING):
            with _turn(root):
                if disputed and _must_bring(top, mine, set(places.values())):
                    _bring(top, mine)
                yield
        else:
            yield


def _must_bring(top: str, mine: Place, places: set[Place]) -> bool:
    """Whether `sys.modules` lacks what a path leads to. What code has put there by hand stays."""
    if top not in sys.modules:
        return True
    held = _place_held(top)
    return bool(held) and held != mine and (held in places or (top in _held and bool(mine)))


def _caller() -> str | None:
    """The root of the code that is importing. None in a thread that runs only libraries."""
    if (root := _importing.get(threading.get_ident())) is not None:
        return root
    frame: FrameType | None = sys._getframe()
    while frame:
        name = str(frame.f_globals.get("__name__"))
        if name.startswith("bbob_arena.") and name != __name__:
            return ROOTLESS  # a problem's code is not that of the solver that called it
        if name != __name__ and (root := _root_of(frame.f_code.co_filename)):
            return root
        frame = frame.f_back
    return None


def _starter() -> str:
    """The root of the code that started this thread."""
    return _starters.get(threading.current_thread(), ROOTLESS)


@cache
def _root_of(file: str) -> str:
    """The root whose path has the nearest folder around this file, of those that it added."""
    if is_own(file):
        for folder in Path(os.path.realpath(file)).parents:
            if str(folder) in _paths:
                return str(folder)
            for root, path in list(_paths.items()):  # `ROOTLESS` is the first
                if str(folder) in _real(path):
                    return root
    return ROOTLESS


@contextmanager
def _turn(root: str) -> Iterator[None]:
    """`sys.path` is the root's. Threads that import for another root wait."""
    thread = threading.get_ident()
    if thread in _importing:
        yield
        return
    with _turns:
        _turns.wait_for(lambda: set(_importing.values()) <= {root})
        if not _importing:
            sys.path[:] = _joined[:] = _paths[root]
        _importing[thread] = root
    try:
        yield
    finally:
        with _turns:
            _notice_path(root)
            del _importing[thread]
            if not _importing:
                _join(root)
            _turns.notify_all()


def _join(first: str) -> None:
    sys.path[:] = _joined[:] = dict.fromkeys(chain(_paths[first], *_paths.values()))


def _notice_path(root: str) -> None:
    """Take a change of `sys.path` to be the work of this root, which is about to import."""
    with _turns:
        if not _paths:
            _paths[ROOTLESS] = list(sys.path)
        elif sys.path == _joined:
            return
        elif _importing:
            _paths[next(iter(_importing.values()))] = list(sys.path)
        else:
            # An entry that was there already, for another root, is new if it is there once more.
            new = [e for e in sys.path if sys.path.count(e) > _joined.count(e)]
            front = [] if sys.path[:1] == _joined[:1] and sys.path[0] not in new else new
            kept = [entry for entry in _paths[root] if entry in sys.path]
            _paths[root] = list(dict.fromkeys([*front, *kept, *new]))
        _joined[:] = sys.path
        _paths_changed()


def _paths_changed() -> None:
    _agreed.clear()
    _found.clear()
    _root_of.cache_clear()


def _place(root: str, top: str) -> Place:
    """Where a root's path leads a name. It keeps to that, unless it found nothing."""
    if not (place := _found.get((root, top))) and (place is None or top not in sys.modules):
        spec = PathFinder.find_spec(top, _paths[root]) if top else None
        if spec and not spec.origin:  # its list of folders would follow `sys.path`
            folders = (os.path.join(entry, top) for entry in _paths[root])  # noqa: PTH118
            place = _real([folder for folder in folders if os.path.isdir(folder)])  # noqa: PTH112
        else:
            place = _real([spec.origin] if spec and spec.origin else [])
        _found[root, top] = place
    return place or ()


def _place_held(top: str) -> Place:
    if top not in sys.modules:
        return ()
    return _held.get(top) or _real(places_of(sys.modules[top]))


def _real(places: list[str]) -> Place:
    return tuple(dict.fromkeys(map(os.path.realpath, places)))


def _family(top: str) -> dict[str, ModuleType]:
    """The module of this name and its submodules, of those in `sys.modules`."""
    names = [top]
    if hasattr(sys.modules.get(top), "__path__"):
        names += [name for name in list(sys.modules) if name.startswith(f"{top}.")]
    return {name: sys.modules[name] for name in names if name in sys.modules}


def _bring(top: str, place: Place) -> None:
    """Shelve the module of this name with its submodules, and take down those from `place`."""
    if top in sys.modules:
        held = _place_held(top)
        _shelves[top, held] = {name: sys.modules.pop(name) for name in _family(top)}
    sys.modules.update(_shelves.pop((top, place), {}))
    _held[top] = place
