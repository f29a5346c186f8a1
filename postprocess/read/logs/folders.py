"""The solvers in a folder of logs, or in an output folder."""

import csv
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from itertools import combinations
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from ....driver.account.caveats import Caveat
from ....driver.account.solvers import call_of, provenance
from ....driver.errors import Halted
from ....driver.plan import BASELINE
from ....driver.store.folder import opened
from ....driver.store.format import FILE
from ....driver.store.results import Results, read
from ....suites.errors import InputError
from ....suites.suite import SuiteInfo
from ...words import series
from .. import logs
from ..contents import name_files, printable
from ..curve import Cell, Curve, loosened
from ..limits import MIB
from ..solver import SolverData, Stored
from ..store import from_store
from . import ioh, values
from .copies import copied
from .files import DataFile, LoggedTrial, Notes

FiledTrials = list[tuple[DataFile, list[LoggedTrial]]]
Collection = tuple[str, SuiteInfo] | None  # the experiment's suite with its digest, if it is one

UNNAMED = "", "ALG", "algorithm_name"  # what the loggers call a solver unless they are told


class Source(NamedTuple):
    """Where a solver's data are."""

    place: Path  # a folder, or an index file
    label: str
    origin: str  # as the user named it
    packed: bool
    files: list[Path]  # all that are in it

    @property
    def folder(self) -> Path:
        return self.place if self.place.is_dir() else self.place.parent

    def part(self, folder: Path) -> "Source":
        files = [path for path in self.files if path.parts[: len(folder.parts)] == folder.parts]
        return self._replace(place=folder, label=folder.name, files=files)


def read_folder(
    source: Source, suite: str | None, collection: Collection, scratch: Path
) -> list[SolverData]:
    """The one solver of a COCO folder, or all those of an output folder."""
    sources, outputs = [source], [source.place, *(source.place.iterdir() if source.packed else ())]
    if collection and (stored := _stored(source, outputs, *collection)):
        return _as_named(stored)
    whole = source
    for output in outputs:
        if (output / "trials.csv").is_file() and (output / "data").is_dir():
            solvers = sorted(p for p in (output / "data").iterdir() if any(p.glob("*.info")))
            if solvers:
                sources, whole = (
                    [source.part(path) for path in solvers],
                    source.part(output / "data"),
                )
    labels = _stored_labels(sources[0].folder)
    found = []
    used: set[Path] = set()
    for one in sources:
        copies, known = Path(mkdtemp(dir=scratch)), labels.get(one.folder.resolve().name)
        solver, files = _data_set(one, suite, collection, copies, known)
        found.append(solver)
        used.update(_paths_of(files))
    unused = [path for path in whole.files if _stem(path) not in used]
    passed_over = tuple(name_files(unused, source.folder))
    return _as_named([replace(solver, passed_over=passed_over) for solver in found])


def _paths_of(files: list[DataFile]) -> Iterator[Path]:
    for file in files:
        yield from map(_stem, (file.info, file.path, *file.earlier))


def _stem(path: Path) -> Path:
    """COCO's files of one problem differ only in their endings, and count as one."""
    path = Path(os.path.normpath(path))
    return path.with_suffix(".dat") if path.suffix in (".tdat", ".rdat", ".mdat") else path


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
        stored = _by_label(results)
        found = [
            replace(data, statistic="stored runs", stored=stored[data.label]) for data in found
        ]
        note = "some runs of an earlier release count only at their last evaluation."
        return [
            replace(data, notes=(Caveat(note, subject=data.label),)) if data.outdated else data
            for data in found
            if output in outputs or data.label == place.name
        ]
    return []


def _data_set(
    source: Source, suite: str | None, collection: Collection, copies: Path, stored: Stored | None
) -> tuple[SolverData, list[DataFile]]:
    """The solver, and the files that hold its trials."""
    notes = Notes()
    files = _of_suite(_files(source, notes), suite, source, notes)
    _check_one_solver(files, source, notes)
    trials = _distinct([(file, logs.trials(file, notes)) for file in files], notes)
    if not trials:
        raise InputError(f"{source.origin} holds no finished trial.")
    label = printable(source.label).strip() or "unnamed"
    doubts = values.check_fit(files, *collection, source.origin) if collection else []
    curves: dict[Cell, list[Curve]] = {}
    for file, logged in trials:
        curves.setdefault(file.cell, []).extend(trial.curve() for trial in logged)
    plain = []
    if collection:
        curves = {c: values.as_values(label, c, own, collection[1]) for c, own in curves.items()}
    else:
        plain = [copied(*pair, copies / f"{number}.dat") for number, pair in enumerate(trials)]
    by_ioh = {file.header.get("logger") == ioh.LOGGER for file, _ in trials}
    loggers = series("IOHexperimenter's" if own else "COCO's" for own in sorted(by_ioh))
    solver = SolverData(
        label,
        source.origin,
        notes=(*notes.caveats(label, source.folder), *doubts),
        curves=curves,
        budgets=_observed(trials) | _planned(source.folder),
        logs=plain.copy,
        baseline=stored.label.baseline if stored else label == BASELINE,  # an archive has no store
        provenance=provenance(stored.label) if stored else "",
        method=call_of(stored.label).method if stored else "",
        stored=stored,
        statistic=f"{loggers} logs",
    )
    return solver, [file for file, _ in trials]


def _files(source: Source, notes: Notes) -> list[DataFile]:
    files = logs.data_files(source.place, notes)
    if not files:
        pickled = any(".pickle" in path.name for path in source.files)
        pickles = " Pickles are never loaded." if pickled else ""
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
    for data in (path for path in source.files if path.match("[!.]*.dat")):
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


def _stored_labels(folder: Path) -> dict[str, Stored]:
    """Those of the output folder that a solver's folder is in. Logs do without a sound store."""
    folder = folder.resolve()
    if folder.parent.name == "data":
        with suppress(InputError, Halted, OSError), opened(folder.parent.parent) as store:
            return _by_label(read(store))
    return {}


def _by_label(results: Results) -> dict[str, Stored]:
    return {label.name: Stored(label, results.libraries[label.name]) for label in results.solvers}


def _planned(folder: Path) -> dict[int, int]:
    """The budgets of a solver of ours, which its logs do not show if it stopped early."""
    try:
        with (folder.parent.parent / "trials.csv").open(newline="", encoding="utf-8-sig") as file:
            lines = iter(lambda: file.readline(MIB), "")  # so that no line fills the memory
            rows = (row for row in csv.DictReader(lines) if row["solver"] == folder.name)
            return {int(row["dimension"]): max(1, int(row["budget"])) for row in rows}
    except (OSError, KeyError, ValueError, TypeError, csv.Error):
        return {}
