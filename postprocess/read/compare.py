"""The data to compare with: found, unpacked and checked before anything is run or written."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...driver.store.format import FILE
from ...suites.errors import InputError
from ...suites.suite import SuiteInfo
from . import logs
from .archives import is_archive, unpack
from .contents import line_on, name_files, name_problems
from .curve import Cell
from .limits import files_below
from .logs.folders import Collection, Source, read_folder
from .quoted import entrants, table
from .renaming import merge_requests, parse_request, rename_rivals
from .solver import SolverData


class Scope(NamedTuple):
    """What the experiment is about. Tables and a competition's files do not say it themselves."""

    suite: SuiteInfo
    dimensions: Sequence[int]
    functions: Sequence[int]

    @property
    def cells(self) -> set[Cell]:
        return set(product(self.functions, self.dimensions))


@contextmanager
def open_rivals(
    names: Iterable[str | os.PathLike[str]],
    suite: str | None = None,
    collection: Collection = None,
    scope: Scope | None = None,
    say: Callable[[str], None] = lambda _: None,
) -> Iterator[list[SolverData]]:
    """The solvers in these folders, archives, tables or data sets of COCO's online archive.

    Anything unusable, such as data of another suite than `suite`, raises `InputError` at once.
    The data sets' files are plain copies, in a temporary folder that lasts until the block ends.
    `say` gets a line on each source.
    """
    with TemporaryDirectory(prefix="bbob-arena-") as scratch:
        rivals = []
        for i, request in enumerate(merge_requests(parse_request(os.fspath(n)) for n in names)):
            found = _opened(request.data, suite, collection, scope, Path(scratch, str(i)))
            found = rename_rivals(_with_other_problems(found, scope), request)
            shown = [rival.select_problems(scope.cells) for rival in found] if scope else found
            say(line_on(shown, scope.suite if scope else None))
            rivals += found
        yield rivals


def _with_other_problems(rivals: Sequence[SolverData], scope: Scope | None) -> Sequence[SolverData]:
    """Trials on problems that the experiment lacks are among what is passed over."""
    logged = {cell for rival in rivals for cell in rival.curves}
    if not scope or not (others := logged - scope.cells):
        return rivals
    return _passing_over(rivals, [f"the trials on {name_problems(others, scope.suite)}"])


def _passing_over(rivals: Sequence[SolverData], nouns: list[str]) -> list[SolverData]:
    return [replace(rival, passed_over=(*rival.passed_over, *nouns)) for rival in rivals]


def _opened(
    name: str, suite: str | None, collection: Collection, scope: Scope | None, scratch: Path
) -> Sequence[SolverData]:
    if not name.strip():
        raise InputError("--compare needs a folder, an archive or a name in COCO's archive.")
    path = Path(name)
    with suppress(RuntimeError):  # a tilde that stands for no user
        path = path.expanduser()
    try:
        is_folder, is_file = path.is_dir(), path.is_file()
        local = name[0] in "./~" or "\\" in name or ":" in name or Path(path.parts[0]).is_dir()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot compare with {name}: {error}.") from None
    scratch.mkdir()
    files = files_below(path, name) if is_folder else []
    if scope and (is_folder or is_file) and _of_competition(path, files, scope.suite):
        return entrants.read(path, files or [path], scope.suite, scope.cells, name)
    if is_folder or (is_file and logs.is_index(path.name)):
        label = path.resolve().name if is_folder else path.stem
        files = [file.absolute() for file in files]
        source = Source(path.absolute(), label, name, packed=False, files=files)
        return read_folder(source, suite, collection, scratch)
    if is_file and scope and not is_archive(path):
        return table.read(path, *scope, name)
    if not is_file:
        if local:
            raise InputError(f"cannot compare with {name}: there is no such file or folder.")
        from .online import download  # the HTTP client is slow to import

        path = scratch / "download"
        name = download(name, suite, path)
    folder = scratch / "unpacked"
    folder.mkdir()
    dropped = unpack(path, folder, name)
    # The logs' .rdat files count as one with their .dat, as they do in a folder.
    dropped = [file for file in dropped if file.suffix != ".rdat"]
    rivals = _unpacked(folder, name, suite, collection, scope, scratch)
    return _passing_over(rivals, name_files(dropped, folder))


def _unpacked(
    folder: Path,
    name: str,
    suite: str | None,
    collection: Collection,
    scope: Scope | None,
    scratch: Path,
) -> Sequence[SolverData]:
    files = files_below(folder, name)
    if scope and _of_competition(folder, files, scope.suite):
        return entrants.read(folder, files, scope.suite, scope.cells, name)
    label = re.sub(r"(_noiseless)?\.(tgz|zip|tar(\.\w+)?)$", "", Path(name).name, flags=re.I)
    try:
        source = Source(folder, label, name, packed=True, files=files)
        return read_folder(source, suite, collection, scratch)
    except InputError as error:
        raise InputError(str(error).replace(str(folder), name)) from None


def _of_competition(place: Path, files: list[Path], suite: SuiteInfo) -> bool:
    """Whether it has result files and no logs. A lone .csv is a table, whatever its name."""
    if place.is_file():
        return bool(suite.checkpoints and place.suffix != ".csv" and entrants.result_files([place]))
    logged = any(logs.is_index(path.name) or path.name == FILE for path in files)
    return not logged and bool(entrants.result_files(files))
