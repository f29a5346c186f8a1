"""Code as plain data: a solver or a suite in a form that a worker on any machine can load."""

import os
import pickle
import sys
import tempfile
from dataclasses import dataclass, field
from functools import reduce
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from ..suites.coco import SCRATCH
from ..suites.errors import InputError
from .fingerprint import Fingerprint
from .pickling import by_value
from .sources import PACKAGE, Sources, closure, digest, imports, is_installed


@dataclass(frozen=True)
class Installed:
    """An attribute of a module that workers have too. They check that theirs is the same."""

    digest: str
    module: str
    attribute: str

    def load(self) -> Any:
        if digest(_module_sources(self.module)[1]) != self.digest:
            raise InputError(f"a worker's {self.module} is not the one that the run started with.")
        return _attribute(import_module(self.module), self.attribute)


@dataclass(frozen=True)
class Shipped:
    """An attribute of the user's own module, with its source and that of its neighbours.

    A worker imports the files where they lie if they are unchanged, and else from this copy.
    """

    digest: str
    module: str  # dotted from the root, or a file's name with its .py
    attribute: str  # empty for the module itself
    root: str
    sources: Sources = field(repr=False)

    def load(self) -> Any:
        root = Path(self.root)
        if not all(_holds(root / name, text) for name, text in self.sources.items()):
            root = Path(tempfile.mkdtemp(prefix="code-", dir=os.environ.get(SCRATCH)))
            for name, text in self.sources.items():
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                (root / name).write_bytes(text)
        sys.path.insert(0, str(root))
        is_file = self.module in self.sources
        module = _import_file(root / self.module) if is_file else import_module(self.module)
        return _attribute(module, self.attribute)


@dataclass(frozen=True)
class Pickled:
    """A live object. Each `load` gives a new copy, so that no trial sees another's state."""

    digest: str
    data: bytes = field(repr=False)

    def load(self) -> Any:
        return pickle.loads(self.data)


Code = Installed | Shipped | Pickled


def from_file(path: str, attribute: str = "") -> Shipped:
    file = Path(path).expanduser().absolute()
    try:
        source = file.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path!r}: {getattr(error, 'strerror', error)}.") from None
    if b"\0" in source:
        raise InputError(f"{path!r} is not text that Python reads. Save it as UTF-8.")
    file = file.resolve()
    root, module = file.parent, file.name
    if any(level for level, _ in imports(source)):  # relative imports need the package around it
        root = next((f for f in file.parents[1:] if not (f / "__init__.py").exists()), root)
        module = ".".join(file.relative_to(root).with_suffix("").parts)
    sources = closure(file, root)
    return Shipped(digest(sources), module, attribute, str(root), sources)


def from_module(module: str, attribute: str) -> Installed | Shipped:
    root, sources = _module_sources(module)
    if module.startswith("bbob_arena.") or is_installed(root) or not sources:
        return Installed(digest(sources), module, attribute)
    return Shipped(digest(sources), module, attribute, str(root), sources)


def from_object(thing: object) -> Pickled:
    fingerprint = Fingerprint(thing)
    try:
        return Pickled(fingerprint.digest, by_value(thing, fingerprint.modules))
    except Exception as error:
        raise InputError(
            f"{thing!r} cannot be sent to a worker: {error}. Create that object inside the "
            "function, or put the function in a file and pass the file's path."
        ) from None


def _module_sources(module: str) -> tuple[Path, Sources]:
    """The folder that a module is imported from, and its sources, without importing it."""
    top, *rest = module.split(".")
    if top == "bbob_arena" and rest:
        root, parts = PACKAGE / rest[0], rest[1:]
    else:
        spec = find_spec(top) or PathFinder.find_spec(top, [str(Path.cwd())])
        if not spec:
            raise InputError(f"there is no module {top!r}, installed or in the current folder.")
        places = spec.submodule_search_locations or [spec.origin or top]
        root, parts = Path(next(iter(places))).parent, [top, *rest]
    stem = root.joinpath(*parts)
    file = stem / "__init__.py" if (stem / "__init__.py").is_file() else stem.with_suffix(".py")
    library = top != "bbob_arena" and is_installed(root)
    return root, closure(
        file, root, (root / top if rest or stem.is_dir() else file) if library else None
    )


def _holds(file: Path, text: bytes) -> bool:
    try:
        return file.read_bytes() == text
    except OSError:
        return False


def _import_file(file: Path) -> ModuleType:
    loaded = sys.modules.get(file.stem)
    if loaded and getattr(loaded, "__file__", None) == str(file):
        return loaded
    name = f"user_{file.stem}" if loaded else file.stem  # the user's random.py is not Python's
    spec = spec_from_file_location(name, file)
    if not spec or not spec.loader:
        raise InputError(f"{file} is not a Python file.")
    module = sys.modules[name] = module_from_spec(spec)
    try:
        # Compiled anew, since cached bytecode can miss an edit made within the same second.
        exec(compile(file.read_bytes(), str(file), "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _attribute(module: ModuleType, attribute: str) -> Any:
    try:
        return reduce(getattr, filter(None, attribute.split(".")), module)
    except AttributeError:
        own = [
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        hint = f" Name one of its functions after a colon: {', '.join(own)}." if own else ""
        raise InputError(f"it defines no {attribute!r}.{hint}") from None
