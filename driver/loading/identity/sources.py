"""The files that a piece of code rests on, found by reading its imports, and their digest."""

import ast
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

from ....solvers.common import registry
from .released import FIRST_DIGESTS

SUFFIXES = (".py", *EXTENSION_SUFFIXES)

adopted: set[Path] = set()  # in a worker, the installed files and folders that count as the user's


@dataclass
class Sources:
    """A file, and all that it imports from its own folders, directly or not."""

    root: Path
    texts: dict[str, bytes] = field(default_factory=dict)  # Python files, by path from the root
    others: dict[Path, str] = field(default_factory=dict)  # compiled, or elsewhere; with a hash
    imported: set[str] = field(default_factory=set)  # the dotted names of all absolute imports

    @property
    def text_hash(self) -> str:
        """The same wherever the files lie, and whatever their line ends."""
        texts = ((name, text.replace(b"\r\n", b"\n")) for name, text in self.texts.items())
        return short_hash(sorted(texts))

    def digest(self, module: str) -> str:
        return digest(self.text_hash, self.imported, [module, *self.others.values()])


def digest(code_hash: str, imported: Iterable[str], more: Iterable[str]) -> str:
    """The identity of a user's code, as `HEAD` or `HEAD.TAIL`.

    The head covers its Python code, and the revisions of the built-in solvers that it imports. The
    tail covers `more`: what a store of format 1 does not know, such as its name and compiled files.
    """
    names = sorted(filter(None, set(map(built_in_name, imported))))
    revised = [built_in_digest(name) for name in names if registry.built_in(name).revision > 1]
    head = short_hash((code_hash, revised)) if revised else code_hash
    return f"{head}.{short_hash(tail)}" if (tail := sorted(more)) else head


def built_in_name(dotted: str) -> str:
    """The built-in solver in whose module a dotted name lies, if any."""
    name = dotted.removeprefix("bbob_arena.solvers.").partition(".")[0].replace("_", "-")
    return name if dotted.startswith("bbob_arena.solvers.") and name in registry.names() else ""


def built_in_digest(name: str, revision: int | None = None) -> str:
    """A built-in solver is known by its declared revision, and not by its source."""
    revision = revision or registry.built_in(name).revision
    return (revision == 1 and FIRST_DIGESTS.get(name)) or short_hash((name, revision))


def spec_of(top: str) -> ModuleSpec | None:
    """Where a top-level module is: on the path, or else in the current folder."""
    with suppress(ValueError):  # raised for `__main__`
        return find_spec(top) or PathFinder.find_spec(top, [str(Path.cwd())])
    return None


def of_module(module: str, own_only: bool = False) -> Sources | None:
    """A module's sources, without importing it. Of a library, only those in its own package."""
    top = module.partition(".")[0]
    if not (spec := spec_of(top)):
        return None
    # A namespace package lies in several folders. The one that holds the module comes first.
    roots = [Path(place).parent for place in spec.submodule_search_locations or [spec.origin or ""]]
    names = list(_files_of(PurePosixPath(*module.split("."))))
    roots.sort(key=lambda root: not any((root / name).is_file() for name in names))
    library = top == "bbob_arena" or spec.origin in ("built-in", "frozen") or is_installed(roots[0])
    return None if library and own_only else closure(names, roots, top if library else "")


def closure(names: list[PurePosixPath], roots: list[Path], package: str = "") -> Sources:
    """These files and all that they import from `roots`, or from one `package` in them."""
    sources, waiting, seen = Sources(roots[0]), list(names), set()
    while waiting:
        name = waiting.pop()
        if name in seen or (package and name.parts[0].partition(".")[0] != package):
            continue
        seen.add(name)
        for root in [root for root in roots if (root / name).is_file()][:1]:
            content = (root / name).read_bytes()
            if root == sources.root and name.suffix not in EXTENSION_SUFFIXES:
                sources.texts[str(name)] = content
            else:
                sources.others[root / name] = file_hash(root / name)
            found = imports(content) if name.suffix == ".py" else []
            sources.imported.update(".".join(parts) for level, parts in found if not level)
            waiting += _candidates(name, found)
    # Where a disk ignores case, Solver.py finds solver.py too. A copy keeps the first of the names.
    # Both stay in the hash, as they are in the keys that stores from such disks hold.
    for other in [other for other in sources.texts if not is_spelt_so(sources.root, other)]:
        sources.texts[other] = sources.texts.pop(other)
    return sources


def is_spelt_so(root: Path, name: str) -> bool:
    folder, _, rest = name.partition("/")
    with suppress(OSError):
        if not any(entry.name == folder for entry in root.iterdir()):
            return False
    return not rest or is_spelt_so(root / folder, rest)


def imports(source: bytes) -> list[tuple[int, list[str]]]:
    """Each import's level (0 if absolute) and dotted name, also those inside functions."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return []  # importing it will tell the user more
    found = []
    for node in nodes:
        if isinstance(node, ast.Import):
            found += [(0, alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = node.module.split(".") if node.module else []
            found += [(node.level, [*module, alias.name]) for alias in node.names]
    return found


def _candidates(file: PurePosixPath, found: list[tuple[int, list[str]]]) -> Iterator[PurePosixPath]:
    if len(file.parts) > 1:
        yield file.parent / "__init__.py"
    for level, parts in found:
        if level <= len(file.parents) and (level or parts[0] != "bbob_arena"):
            stem = file.parents[level - 1]  # the root, for level 0
            for part in parts:
                stem /= part
                yield from _files_of(stem)


def _files_of(stem: PurePosixPath) -> Iterator[PurePosixPath]:
    for suffix in SUFFIXES:
        yield from (stem.with_name(stem.name + suffix), stem / f"__init__{suffix}")


def short_hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="backslashreplace")).hexdigest()[:16]


def file_hash(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def is_installed(file: Path) -> bool:
    """Whether every worker can be expected to have this file: it is a library's."""
    lies_in = file.resolve().is_relative_to
    return any(map(lies_in, _library_folders())) and not any(map(lies_in, adopted))


@cache
def _library_folders() -> list[Path]:
    libraries = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    libraries += [p for p in sys.path if p.endswith(("site-packages", "dist-packages"))]
    return [Path(folder).resolve() for folder in libraries]
