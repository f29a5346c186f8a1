"""The data to compare with: found, unpacked and checked before anything is run or written."""

import csv
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from hashlib import sha256
from itertools import combinations, product
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import NamedTuple

from ...driver.account.caveats import Caveat
from ...driver.account.solvers import call_of, provenance
from ...driver.errors import Halted
from ...driver.label import Label
from ...driver.plan import BASELINE
from ...driver.store.folder import opened
from ...driver.store.format import FILE
from ...driver.store.results import read
from ...suites.errors import InputError
from ...suites.suite import SuiteInfo
from ..words import series
from . import logs
from .archives import is_archive, unpack
from .curve import Cell, Curve, loosened
from .logs import DataFile, Notes, ioh, values
from .logs.copies import copied
from .logs.files import LoggedTrial
from .quoted import entrants, table
from .solver import SolverData
from .store import from_store

FiledTrials = list[tuple[DataFile, list[LoggedTrial]]]
Collection = tuple[str, SuiteInfo] | None  # the experiment's suite with its digest, if it is one

UNNAMED = "", "ALG", "algorithm_name"  # what the loggers call a solver unless they are told


class Scope(NamedTuple):
    """What the experiment is about. Tables and a competition's files do not say it themselves."""

    suite: SuiteInfo
    dimensions: Sequence[int]
    functions: Sequence[int]

    @property
    def cells(self) -> set[Cell]:
        return set(product(self.functions, self.dimensions))


class Source(NamedTuple):
    """Where a solver's data are."""

    place: Path  # a folder, or an index file
    label: str
    origin: str  # as the user named it
    packed: bool

    @property
    def folder(self) -> Path:
        return self.place if self.place.is_dir() else self.place.parent


@contextmanager
def open_rivals(
    names: Iterable[str | os.PathLike[str]],
    suite: str | None = None,
    collection: Collection = None,
    scope: Scope | None = None,
) -> Iterator[list[SolverData]]:
    """The solvers in these folders, archives, tables or data sets of COCO's online archive.

    Anything unusable, such as data of another suite than `suite`, raises `InputError` at once.
    The data sets' files are plain copies, in a temporary folder that lasts until the block ends.
    """
    with TemporaryDirectory(prefix="bbob-arena-") as scratch:
        yield [
            data_set
            for i, name in enumerate(dict.fromkeys(os.fspath(name) for name in names))
            for data_set in _opened(name, suite, collection, scope, Path(scratch, str(i)))
        ]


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
    if scope and (is_folder or is_file) and _of_competition(path, scope.suite):
        return entrants.read(path, scope.suite, scope.cells, name)
    if is_folder or (is_file and logs.is_index(path.name)):
        label = path.resolve().name if is_folder else path.stem
        return _data_sets(
            Source(path.absolute(), label, name, packed=False), suite, collection, scratch
        )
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
    unpack(path, folder, name)
    if scope and _of_competition(folder, scope.suite):
        return entrants.read(folder, scope.suite, scope.cells, name)
    label = re.sub(r"(_noiseless)?\.(tgz|zip|tar(\.\w+)?)$", "", Path(name).name, flags=re.I)
    try:
        return _data_sets(Source(folder, label, name, packed=True), suite, collection, scratch)
    except InputError as error:
        raise InputError(str(error).replace(str(folder), name)) from None


def _of_competition(place: Path, suite: SuiteInfo) -> bool:
    """Whether it has result files and no logs. A lone .csv is a table, whatever its name."""
    if place.is_file():
        return bool(suite.checkpoints and place.suffix != ".csv" and entrants.files_in(place))
    logged = any(logs.is_index(path.name) or path.name == FILE for path in place.rglob("*"))
    return not logged and bool(entrants.files_in(place))


def _data_sets(
    source: Source, suite: str | None, collection: Collection, scratch: Path
) -> list[SolverData]:
    """The one solver of a COCO folder, or all those of an output folder."""
    sources, outputs = [source], [source.place, *(source.place.iterdir() if source.packed else ())]
    if collection and (stored := _stored(source, outputs, *collection)):
        return _as_named(stored)
    for output in outputs:
        if (output / "trials.csv").is_file() and (output / "data").is_dir():
            solvers = sorted(p for p in (output / "data").iterdir() if any(p.glob("*.info")))
            sources = [source._replace(place=path, label=path.name) for path in solvers] or sources
    found = [_data_set(one, suite, collection, Path(mkdtemp(dir=scratch))) for one in sources]
    return _as_named(found)


def _as_named(found: list[SolverData]) -> list[SolverData]:
    """A folder's baseline is a rival like any other if it is all that the user named."""
    return found if found[1:] else [replace(solver, baseline=False) for solver in found]


def _stored(source: Source, outputs: list[Path], digest: str, suite: SuiteInfo) -> list[SolverData]:
    """The solvers of an output folder, or the one of a folder in its data/, from its store."""
    place = source.place.resolve()
    above = [place.parent.parent] if place.parent.name == "data" else []
    for output in (folder for folder in outputs + above if (folder / FILE).is_file()):
        with opened(output, thorough=True) as store:
            results = read(store)
            if (name := results.suite.name) != suite.name:
                raise InputError(
                    f"{source.origin} holds data of the suite {name}; this is {suite.name}."
                )
            values.require_same_suite(digest, results.digest, source.origin)
            found = from_store(store, results, source.origin)
        note = "some runs of an earlier release count only at their last evaluation."
        return [
            replace(data, notes=(Caveat(note, subject=data.label),)) if data.outdated else data
            for data in found
            if output in outputs or data.label == place.name
        ]
    return []


def _data_set(
    source: Source, suite: str | None, collection: Collection, copies: Path
) -> SolverData:
    notes = Notes()
    files = _of_suite(_files(source, notes), suite, source, notes)
    _check_one_solver(files, source, notes)
    trials = _distinct([(file, logs.trials(file, notes)) for file in files], notes)
    if not trials:
        raise InputError(f"{source.origin} holds no finished trial.")
    label = "".join(c if c.isprintable() else "?" for c in source.label).strip() or "unnamed"
    doubts = values.check_fit(files, *collection, source.origin) if collection else []
    curves: dict[Cell, list[Curve]] = {}
    for file, logged in trials:
        curves.setdefault(file.cell, []).extend(trial.curve() for trial in logged)
    plain, stored = [], _stored_label(source.folder)
    if collection:
        curves = {c: values.as_values(label, c, own, collection[1]) for c, own in curves.items()}
    else:
        plain = [copied(*pair, copies / f"{number}.dat") for number, pair in enumerate(trials)]
    return SolverData(
        label,
        source.origin,
        notes=(*notes.caveats(label, source.folder), *doubts),
        curves=curves,
        budgets=_observed(trials) | _planned(source.folder),
        logs=plain.copy,
        baseline=stored.baseline if stored else label == BASELINE,  # an archive has no store
        provenance=provenance(stored) if stored else "",
        method=call_of(stored).method if stored else "",
    )


def _files(source: Source, notes: Notes) -> list[DataFile]:
    files = logs.data_files(source.place, notes)
    if not files:
        pickles = " Pickles are never loaded." if any(source.folder.rglob("*.pickle*")) else ""
        raise InputError(
            f"{source.origin} holds no COCO data: no .info file, nor a .json file of "
            f"IOHexperimenter, lists a finished trial.{pickles}"
        )
    listed = set()
    for file in files:
        for path in map(os.path.normpath, (file.path, *file.earlier)):
            if not Path(path).is_relative_to(os.path.normpath(source.folder)):
                raise InputError(f"{file.info} names a data file outside its folder.")
            listed.add(path)
    for data in sorted(source.place.rglob("[!.]*.dat")):
        if os.path.normpath(data) not in listed:
            notes.add("data files with no finished trial in an index are left out", data)
    return files


def _of_suite(
    files: list[DataFile], suite: str | None, source: Source, notes: Notes
) -> list[DataFile]:
    """The files of this suite, or of the first file's. Logs spell a suite's name in plain ASCII."""
    placed = []
    reasons: dict[str, None] = {}
    for file in files:
        try:
            placed.append(
                ioh.placed(file, suite) if file.header.get("logger") == ioh.LOGGER else file
            )
        except ioh.NoSuite as reason:
            reasons[str(reason)] = None
            notes.add(f"data are left out where {reason}", file.info)
    if not (files := placed):
        raise InputError(f"cannot compare with {source.origin}: {'; '.join(list(reasons)[:3])}.")
    suite = suite or files[0].suite
    kept = []
    for file in files:
        if len({re.sub(r"[^A-Za-z0-9]", "_", spelt) for spelt in (file.suite, suite)}) == 1:
            kept.append(file)
        else:
            notes.add(f"data of the suite {file.suite} are left out", file.info)
    if not kept:
        found = series(sorted({file.suite for file in files}))
        raise InputError(f"{source.origin} holds data of the suite {found}; this is {suite}.")
    return kept


def _check_one_solver(files: list[DataFile], source: Source, notes: Notes) -> None:
    """Refuse to pool solvers. Parts with no problem in common are batches of one solver.

    So are parts of one name that repeat instances. A logger's default name says nothing: then they
    must be in one archive, or in folders whose names differ only by a number.
    """
    parts: dict[tuple[str, Path], set[tuple[int, ...]]] = {}
    indexes = {}
    for file in files:
        name = re.sub(r"[\W_]*batch[\W_]*\d+(of\d+)?", "", file.header.get("algId", ""))
        problems = parts.setdefault((name, file.info.parent), set())
        problems.update((*file.cell, instance) for instance in file.instances)
        indexes[name, file.info.parent] = file.info
    for (one, here), (other, there) in combinations(parts, 2):
        ours, theirs = parts[one, here], parts[other, there]
        if one != other and here != there:
            ours, theirs = {problem[:2] for problem in ours}, {problem[:2] for problem in theirs}
        if not ours & theirs:
            continue
        numbered = len({re.sub(r"[-_ ]*\d+", "", str(path)) for path in (here, there)}) == 1
        if one != other or (one in UNNAMED and not source.packed and not numbered):
            hint = (
                " If they are batches of one, pack them into one archive." if one == other else ""
            )
            raise InputError(
                f"{source.folder} holds more than one solver: {one!r} in {here} and {other!r} in "
                f"{there}. Pass the folder of each with a --compare of its own.{hint}"
            )
        for folder in here, there:
            notes.add("batches that repeat instances are pooled", indexes[one, folder])


def _distinct(trials: FiledTrials, notes: Notes) -> FiledTrials:
    """Without files that hold no trial, or just those of an earlier file. cocopp skips them too."""
    kept: dict[bytes, tuple[DataFile, list[LoggedTrial]]] = {}
    for file, logged in trials:
        digest = sha256(repr((file.cell, [(t.instance, t.evaluations) for t in logged])).encode())
        for trial in logged:
            digest.update(trial.by_target.tobytes())
        if digest.digest() in kept:
            notes.add("a second copy of the same trials is left out", file.path)
        elif logged:
            kept[digest.digest()] = file, logged
    return list(kept.values())


def _observed(trials: FiledTrials) -> dict[int, int]:
    """The longest trial of each dimension in which some trial missed the final target."""
    longest: dict[int, int] = {}
    limited = set()
    for file, logged in trials:
        for trial in logged:
            longest[file.dimension] = max(trial.evaluations, longest.get(file.dimension, 0))
            if not (trial.by_target[:, 1] <= loosened(file.log_format.targets[-1])).any():
                limited.add(file.dimension)
    return {dimension: longest[dimension] for dimension in sorted(limited)}


def _stored_label(folder: Path) -> Label | None:
    """That of a solver of ours, which only its store tells. Logs do without a sound store."""
    folder = folder.resolve()
    if folder.parent.name == "data":
        with suppress(InputError, Halted, OSError), opened(folder.parent.parent) as store:
            return next((label for label in store.labels() if label.name == folder.name), None)
    return None


def _planned(folder: Path) -> dict[int, int]:
    """The budgets of a solver of ours, which its logs do not show if it stopped early."""
    try:
        with (folder.parent.parent / "trials.csv").open(newline="", encoding="utf-8-sig") as file:
            rows = [row for row in csv.DictReader(file) if row["solver"] == folder.name]
        return {int(row["dimension"]): max(1, int(row["budget"])) for row in rows}
    except (OSError, KeyError, ValueError, TypeError, csv.Error):
        return {}
