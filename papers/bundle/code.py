"""Finding the code that made a label's trials, and giving its files their places in a bundle."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import chdir, suppress
from pathlib import Path
from typing import NamedTuple

from ...driver.label import Label
from ...driver.loading import naming, solvers, suites
from ...driver.loading.code import Code, Shipped
from ...driver.loading.identity.sources import is_spelt_so
from ...driver.loading.plugins import Plugin, plugin_named
from ...driver.loading.programs.code import Program
from ...driver.store.experiment.entries import is_same_code
from ...driver.store.format import FILE
from ...solvers.common.spec import parse
from ...suites.errors import InputError
from .privacy import Search

FOLDER = "code"


class Found(NamedTuple):
    """Code that has the digest of a label."""

    code: Code
    start: Path  # the working directory from which its name leads to it
    root: Path | None = None  # the folder of its files; None for an installed package
    files: dict[Path, bytes] = {}  # noqa: RUF012
    named: Path | None = None  # the file that its name is the path of; None for a module


def target_of(spec: str) -> str:
    return parse(spec)[0].target if spec else ""


def file_of(target: str) -> str:
    """Without the name of a function after it."""
    head, _, tail = target.rpartition(":")
    return head if head.endswith(".py") and "/" not in tail else target


def find_solver(label: Label, starts: Iterable[Path]) -> Found:
    return _matching(target_of(label.spec), solvers.locate, label.source, starts)


def find_suite(label: Label, starts: Iterable[Path]) -> Found:
    found = _matching(label.suite_spec.strip(), suites.locate, label.suite, starts)
    if (
        found.root
        and not found.named
        and (plugin := plugin_named("suite", label.suite_spec.strip()))
    ):
        return found._replace(files=found.files | _entry_point(plugin, found.root))
    return found


def _entry_point(plugin: Plugin, root: Path) -> dict[Path, bytes]:
    """The files that give a suite its name and its version where its package is not installed."""
    folder = root / f"{naming.derived(plugin.name)}-suite.dist-info"
    texts = {
        "METADATA": f"Name: {plugin.package}\nVersion: {plugin.version}\n",
        "entry_points.txt": f"[bbob_arena.suites]\n{plugin.name} = {plugin.target}\n",
    }
    return {folder / name: text.encode() for name, text in texts.items()}


def _matching(
    target: str,
    locate: Callable[[str], tuple[str, Code]],
    digest: str,
    starts: Iterable[Path],
) -> Found:
    """A store does not know where its run was started, but only the right code has the digest."""
    changed = False
    for start in starts:
        with suppress(InputError, OSError), chdir(start):
            code = locate(target)[1]
            if is_same_code(digest, code.digest):
                return _with_files(code, start, target)
            changed = True
    if changed:
        raise InputError(f"{target}, or a file that it rests on, has changed since the trials ran")
    raise InputError(f"{target} cannot be found or read from here")


def _with_files(code: Code, start: Path, target: str) -> Found:
    if isinstance(code, Program):
        root, own, others = code.folder, code.files, []
    elif isinstance(code, Shipped):
        root, own, others = code.sources.root, code.sources.texts, list(code.sources.others)
    else:
        return Found(code, start)
    # Of the spellings of one file on a disk that ignores case, the true one comes first.
    spelt = {name: data for name, data in own.items() if is_spelt_so(root, name)}
    files = {root.resolve() / name: data for name, data in spelt.items()}
    for other in others:
        if not other.is_relative_to(root):
            raise InputError(f"{target} is of a namespace package that lies in several folders")
        files[root.resolve() / other.relative_to(root)] = other.read_bytes()
    named = Path(file_of(target)).expanduser()
    return Found(code, start, root.resolve(), files, named.resolve() if named.is_file() else None)


def included(name: Path) -> Iterator[Path]:
    """The file, or those in the folder but for hidden ones, caches and output folders."""
    if name.is_file() and name.name != FILE:
        yield name.parent.resolve() / name.name
        return
    if name.name == FILE or (name / FILE).is_file():
        raise InputError(f"{str(name)!r} holds trials. Give its folder as a DIR, not to --include.")
    if not name.is_dir():
        raise InputError(f"there is no file or folder {str(name)!r} to include.")
    for folder, inner, files in os.walk(name.parent.resolve() / name.name):
        inner[:] = [n for n in sorted(inner) if _is_wanted(Path(folder, n))]
        listed = (Path(os.path.normpath(Path(folder, n))) for n in sorted(files))
        yield from (file for file in listed if _is_wanted(file) and file.is_file())


def _is_wanted(path: Path) -> bool:
    generated = any((path / name).is_file() for name in (FILE, "pyvenv.cfg"))
    return not (path.name.startswith(".") or path.name == "__pycache__" or generated)


class Places:
    """Files keep their places relative to each other, within a few folders.

    `code` stands for the working directory, and `code-2` and so on for folders outside it.
    """

    def __init__(self, start: Path, roots: Iterable[Path], search: Search) -> None:
        def is_inside(root: Path, base: Path) -> bool:
            """Not if the way there is telling, as that from / to a home folder is."""
            if not root.is_relative_to(base) or base in Path.home().parents:
                return root == base
            return not search.finding(root.relative_to(base).as_posix().encode())

        self._bases = {start: FOLDER}
        for root in sorted(dict.fromkeys(roots), key=lambda root: len(root.parts)):
            if not any(is_inside(root, base) for base in self._bases):
                self._bases[root] = f"{FOLDER}-{len(self._bases) + 1}"

    def of(self, path: Path) -> str:
        """From the top of the bundle."""
        base = max(filter(path.is_relative_to, self._bases), key=lambda base: len(base.parts))
        return (self._bases[base] / path.relative_to(base)).as_posix()
