"""Code as plain data: a solver or a suite in a form that a worker on any machine can load."""

import importlib
import os
import pickle
import re
import sys
import tempfile
from dataclasses import dataclass, field
from functools import cache, lru_cache, reduce
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path, PurePosixPath
from types import CodeType, ModuleType
from typing import Any

from ...solvers.common import registry
from ...solvers.common.ioh_class import IohSolver, as_fmin
from ...suites.coco.single import SCRATCH
from ...suites.errors import InputError
from ...suites.own.pieces import in_pieces
from ...suites.own.suite import OwnSuite
from ...suites.registry import suite_named
from .identity import sources
from .identity.fingerprint import Fingerprint
from .identity.libraries import may_ignore_seeds, packages_of
from .identity.sources import Sources
from .pickling import by_value
from .state import neighbours
from .state.seeding import fixed_chance
from .state.surroundings import from_the_start

# Ends the attribute of a class for ioh, whose objects are called. It keeps the trials apart from
# those of earlier releases, which only constructed it.
CALLED = "()"


@dataclass(frozen=True)
class Code:
    """A solver or a suite. Two with the same digest and attribute give the same trials."""

    digest: str
    module: str = ""  # a built-in's name, a dotted name, or a file's name with its .py
    attribute: str = ""  # empty for the module itself
    may_ignore_seeds: bool = field(default=False, compare=False)
    libraries: frozenset[str] = field(default=frozenset(), compare=False, kw_only=True)
    name: str = field(default="", compare=False, kw_only=True)  # of a suite, if not its file's
    probes: int = field(default=0, compare=False, kw_only=True)  # calls made of a suite's functions

    def load(self) -> Any:
        raise NotImplementedError

    @property
    def imports(self) -> str:
        """A name for the user's modules that it leaves in a worker, where no others may come."""
        return ""

    def _require(self, unchanged: bool) -> None:
        if not unchanged:
            raise InputError(f"a worker's {self.module} is not the one that the run started with.")


class BuiltInSolver(Code):
    def load(self) -> Any:
        self._require(built_in_solver(self.module) == self)
        return registry.built_in(self.module)


class BuiltInSuite(Code):
    def load(self) -> Any:
        self._require(built_in_suite(self.module) == self)
        return suite_named(self.module)


class Installed(Code):
    """An attribute of a module that workers have too."""

    @property
    def imports(self) -> str:
        return self.digest

    def load(self) -> Any:
        self._require(self.digest.endswith(from_module(self.module, self.attribute).digest))
        with fixed_chance(self.module):
            return _attribute(importlib.import_module(self.module), self.attribute)


@dataclass(frozen=True)
class Shipped(Code):
    """An attribute of the user's own module, with its source and that of its neighbours.

    A worker imports the files where they lie if they are unchanged, and else from this copy.
    """

    sources: Sources = field(kw_only=True, repr=False, compare=False)

    @property
    def imports(self) -> str:
        return self.digest

    def load(self) -> Any:
        root, texts = _placed(self, self.sources.root), self.sources.texts
        with (
            from_the_start(),
            neighbours.importing_from(root, self.sources.root),  # compiled files do not travel
            fixed_chance(self.module, str(root)),
        ):
            if self.module in texts:
                module = _import_file(root / self.module, texts[self.module])
            else:
                module = importlib.import_module(self.module)
        return _attribute(module, self.attribute)


@lru_cache(maxsize=16)
def _placed(code: Shipped, root: Path) -> Path:
    """The folder that holds the code's files as they were when the run started."""
    texts, others = code.sources.texts, code.sources.others
    code._require(all(sources.file_hash(f) == others[f] for f in others if f.is_file()))
    if not all(_holds(root / name, text) for name, text in texts.items()):
        root = Path(tempfile.mkdtemp(prefix="code-", dir=os.environ.get(SCRATCH)))
        for name, text in texts.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(text)
    return root


@dataclass(frozen=True)
class Pickled(Code):
    """A live object."""

    data: bytes = field(kw_only=True, repr=False, compare=False)

    @property
    def imports(self) -> str:
        return self.digest.partition(".")[2]  # the tail covers what does not travel by value

    def load(self) -> Any:
        return pickle.loads(self.data)


def loaded(code: Code) -> Any:
    """A live object is copied each time. A module stays imported, until `afresh` forgets it."""
    thing = code.load() if isinstance(code, Pickled) else imported(code)
    if not code.attribute.endswith(CALLED):
        return thing
    return IohSolver(thing) if isinstance(thing, type) else as_fmin(thing)


@cache
def imported(code: Code) -> Any:
    return code.load()


def built_in_solver(name: str) -> Code:
    return BuiltInSolver(sources.built_in_digest(name), name, "fmin")


def built_in_suite(name: str) -> Code:
    info = suite_named(name).info
    return BuiltInSuite(revised(info.name, info.revision), info.name)


def revised(digest: str, revision: int) -> str:
    return digest if revision == 1 else f"revision {revision} of {digest}"


def from_file(path: str, attribute: str = "") -> Code:
    file = Path(path).expanduser().absolute()
    try:
        source = file.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path!r}: {getattr(error, 'strerror', error)}.") from None
    if b"\0" in source:
        raise InputError(f"{path!r} is not text that Python reads. Save it as UTF-8.")
    file = file.resolve()
    root, module = file.parent, file.name
    if any(level for level, _ in sources.imports(source)):  # they need the package around it
        root = next((f for f in file.parents[1:] if not (f / "__init__.py").exists()), root)
        module = ".".join(file.relative_to(root).with_suffix("").parts)
    found = sources.closure([PurePosixPath(*file.relative_to(root).parts)], [root])
    return _shipped(module, attribute, found)


def from_module(module: str, attribute: str) -> Code:
    if (name := sources.built_in_name(module)) and attribute == "fmin":
        return built_in_solver(name)
    if not (found := sources.of_module(module)):
        top = module.partition(".")[0]
        raise InputError(f"there is no module {top!r}, installed or in the current folder.")
    if sources.is_installed(found.root) or not (found.texts or found.others):
        libraries = packages_of([module, *found.imported])
        return Installed(found.digest(module), module, attribute, True, libraries=libraries)
    return _shipped(module, attribute, found)


def _shipped(module: str, attribute: str, found: Sources) -> Code:
    own = {re.split("[./]", name)[0] for name in found.texts}
    libraries = packages_of(found.imported) - own
    words = re.findall(r"\w+", b" ".join(found.texts.values()).decode("latin-1"))
    doubt = bool(found.others) or may_ignore_seeds(libraries, words)
    digest = found.digest(module.removesuffix(".py"))
    return Shipped(digest, module, attribute, doubt, libraries=libraries, sources=found)


def from_object(thing: object) -> Code:
    fingerprint = Fingerprint(thing)
    libraries = packages_of(fingerprint.imported)
    doubt = may_ignore_seeds(libraries, fingerprint.names)
    try:
        data = by_value(thing, fingerprint.modules)
        if type(thing) is OwnSuite:
            data = in_pieces(thing, data, lambda part: by_value(part, fingerprint.modules))
    except Exception as error:
        raise InputError(
            f"{thing!r} cannot be sent to a worker: {error}. Create that object inside the "
            "function, or put the function in a file and pass the file's path."
        ) from None
    return Pickled(fingerprint.digest, may_ignore_seeds=doubt, libraries=libraries, data=data)


def _holds(file: Path, text: bytes) -> bool:
    try:
        return file.read_bytes() == text
    except OSError:
        return False


@cache
def compiled(source: bytes, file: str) -> CodeType:
    """Python's cached bytecode can miss an edit made within the same second."""
    return compile(source, file, "exec", dont_inherit=True)


def _import_file(file: Path, source: bytes) -> ModuleType:
    name = file.stem
    while loaded := sys.modules.get(name):
        if getattr(loaded, "__file__", None) == str(file):
            return loaded
        name = f"user_{name}"  # the user's random.py is not Python's
    spec = spec_from_file_location(name, file)
    if not spec or not spec.loader:
        raise InputError(f"{file} is not a Python file.")
    module = sys.modules[name] = module_from_spec(spec)
    if name != file.stem:
        neighbours.shelve(file.stem, module)
    try:
        exec(compiled(source, str(file)), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _attribute(module: ModuleType, attribute: str) -> Any:
    try:
        return reduce(getattr, filter(None, attribute.removesuffix(CALLED).split(".")), module)
    except AttributeError:
        own = [
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        hint = (
            f" Name one of its functions or classes after a colon: {', '.join(own)}." if own else ""
        )
        raise InputError(f"it defines no {attribute!r}.{hint}") from None
