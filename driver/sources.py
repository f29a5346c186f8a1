"""The source files that a piece of code rests on, found by reading its imports."""

import ast
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
Sources = dict[str, bytes]  # by path from a root folder


def closure(file: Path, root: Path, within: Path | None = None) -> Sources:
    """`file` and all that it imports, directly or not, from `root` (or from `within` it alone)."""
    found: Sources = {}
    waiting = [file]
    while waiting:
        path = waiting.pop()
        if path.is_relative_to(within or root) and path.is_file():
            name = path.relative_to(root).as_posix()
            if name not in found:
                found[name] = path.read_bytes()
                waiting += _candidates(found[name], path, root)
    return found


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


def _candidates(source: bytes, file: Path, root: Path) -> Iterator[Path]:
    if file.parent != root:
        yield file.parent / "__init__.py"
    for level, parts in imports(source):
        if level > len(file.parents) or (not level and parts[0] == "bbob_arena"):
            continue
        folder = file.parents[level - 1] if level else root
        for part in parts:
            yield folder / f"{part}.py"
            folder /= part
            yield folder / "__init__.py"


def digest(sources: Sources) -> str:
    """A hash that is the same wherever the files lie, and whatever their line ends."""
    texts = sorted((name, text.replace(b"\r\n", b"\n")) for name, text in sources.items())
    return short_hash(texts)


def short_hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="backslashreplace")).hexdigest()[:16]


def is_installed(file: Path) -> bool:
    """Whether every worker can be expected to have this file: it is a library's."""
    return any(file.resolve().is_relative_to(folder) for folder in _library_folders())


@cache
def _library_folders() -> list[Path]:
    libraries = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    libraries += [p for p in sys.path if p.endswith(("site-packages", "dist-packages"))]
    return [Path(folder).resolve() for folder in libraries]
