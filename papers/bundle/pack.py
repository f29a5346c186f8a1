"""Making a bundle: it is laid out in a temporary folder, looked through, and zipped."""

import os
import platform
import posixpath
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from ...driver.errors import is_full
from ...driver.files import write_atomically
from ...driver.loading.programs.code import Program
from ...driver.store import format as store_format
from ...driver.store.experiment.paths import as_target
from ...driver.store.results import load
from ...suites.errors import InputError, unknown
from . import manifest
from .archive import zipped
from .code import FOLDER, Found, Places, file_of, included, target_of
from .experiments import Traced, output_folders, trace
from .manifest import RESULTS, Manifest, Packed
from .privacy import Search
from .readme import readme
from .requirements import pins
from .settings import Rivals, paper_text, write_settings
from .stores import Names, copy_store, scrub, texts_of
from .wheel import own_wheel


class Bundle(NamedTuple):
    sizes: dict[str, int]  # of each file, in bytes
    notes: list[str]
    warnings: list[str]


def pack(
    folders: list[Path],
    to: Path,
    include: list[Path],
    with_compared: bool = False,
    stored_only: Collection[str] = (),
) -> Bundle:
    """Write the zip file whole or not at all. No code of a solver or of a suite runs."""
    if to.suffix.lower() != ".zip" or to.is_dir():
        raise InputError(f"--to takes the name of a file that ends in .zip, not {str(to)!r}.")
    added = [file for name in include for file in included(name) if file != to.resolve()]
    search = Search(folders)
    with tempfile.TemporaryDirectory(prefix="bundle-") as scratch:
        top = Path(scratch).resolve()
        experiments = _copied(output_folders(folders, search), top, stored_only)
        written, warnings = _paper_files(folders, experiments, search)
        added += written
        places = _places(experiments, added, search)
        programs = _write_code(experiments, added, places, top)
        rivals = Rivals(top, experiments, with_compared)
        packed, runs = [], []
        for experiment in experiments:
            packed.append(one := _scrubbed(experiment, places, top))
            runs += write_settings(experiment, top, top / one.start, rivals.report_of(experiment))
        absent = list(_absent(experiments, rivals))
        wheel_name, wheel = own_wheel()
        requirements, on_versions = _requirements(experiments, wheel_name)
        described = [(one, each.results) for one, each in zip(packed, experiments, strict=True)]
        python = ".".join(platform.python_version_tuple()[:2])
        files = {
            "README.md": readme(described, wheel_name, python, absent, rivals.online).encode(),
            "requirements.txt": requirements.encode(),
            manifest.PAPER: paper_text(runs),
            manifest.FILE: manifest.encoded(Manifest(manifest.FORMAT, packed, programs)),
        }
        laid_out = (file for file in top.rglob("*") if file.is_file())
        files |= {file.relative_to(top).as_posix(): file.read_bytes() for file in laid_out}
        warnings += [*on_versions, *_findings(files, top, search)]
    files[wheel_name] = wheel
    try:
        write_atomically(to, zipped(files, programs, top=f"{to.stem}/"))
    except OSError as error:
        if is_full(error):
            raise
        raise InputError(f"cannot write {str(to)!r}: {error.strerror}.") from None
    notes = absent
    if any(found.files for experiment in experiments for found in experiment.code):
        notes = [
            "The code has the hashes that its trials were stored under. Data files that it opens "
            "are not found by its imports: add any with --include PATH.",
            *absent,
        ]
    return Bundle({name: len(files[name]) for name in sorted(files)}, notes, warnings)


def _copied(folders: dict[str, Path], top: Path, stored_only: Collection[str]) -> list[Traced]:
    """All else is read from the copies, since a run may be writing to the originals."""
    copies = {}
    for name, folder in folders.items():
        copy_store(folder, top / RESULTS / name)
        copies[name] = load(top / RESULTS / name)
        if not copies[name].trials:
            raise InputError(f"{folder} holds no trial yet.")
    labels = [label.name for results in copies.values() for label in results.solvers]
    for label in stored_only:
        if label not in labels:
            raise unknown("label", label, dict.fromkeys(labels))
    return [trace(name, folders[name], results, stored_only) for name, results in copies.items()]


def _paper_files(
    given: list[Path], experiments: list[Traced], search: Search
) -> tuple[list[Path], list[str]]:
    """The authors' own paper.toml, for a folder of several experiments, and warnings of it."""
    folders: set[Path] = set()
    for folder in map(Path.resolve, given):
        for each in (each for each in experiments if folder in each.folder.parents):
            folders |= {folder, *(each.folder / one.folder for one in each.file.entries.values())}
    files = sorted({folder.resolve() / manifest.PAPER for folder in folders})
    findings = {file: search.finding(file.read_bytes()) for file in files if file.is_file()}
    warnings = [
        f"{file} is left out, since it holds {found[0]} on line {found[1]}. The bundle's own "
        f"{manifest.PAPER} has the same runs."
        for file, found in findings.items()
        if found
    ]
    return [file for file, found in findings.items() if not found], warnings


def _places(experiments: list[Traced], added: list[Path], search: Search) -> Places:
    starts = [experiment.start for experiment in experiments if experiment.start]
    roots = [found.root for experiment in experiments for found in experiment.code if found.root]
    folders = [*starts, *roots, *(file.parent for file in added)]
    return Places(starts[0] if starts else Path.cwd(), folders, search)


def _write_code(
    experiments: list[Traced], added: list[Path], places: Places, top: Path
) -> list[str]:
    """Gives the names of the files that are to be executable."""
    try:
        files = {file: file.read_bytes() for file in added}
    except OSError as error:
        raise InputError(f"cannot read {error.filename!r}: {error.strerror}.") from None
    may_run = set(added)
    for found in (found for experiment in experiments for found in experiment.code):
        files |= found.files  # the very bytes that had the hash
        if isinstance(found.code, Program):
            may_run.update(found.files)
    for file, content in files.items():
        write_atomically(top / places.of(file), content)
    return sorted(places.of(file) for file in may_run if os.access(file, os.X_OK))


def _scrubbed(experiment: Traced, places: Places, top: Path) -> Packed:
    start = places.of(experiment.start) if experiment.start else FOLDER

    def renamed(target: str, found: Found) -> str:
        if found.named:
            path = posixpath.relpath(f"/{places.of(found.named)}", f"/{start}")
            return as_target(path) + target.removeprefix(file_of(target))
        if found.files and not target.startswith(found.code.module):  # an entry point's name
            return f"{found.code.module}:{found.code.attribute}"
        return target

    names, targets = Names(), {}
    for label in experiment.results.solvers:
        if found := experiment.solvers.get(label.name):
            old = target_of(label.spec)
            names[old] = targets[label.name] = renamed(old, found)
            if found.named:
                names.setdefault(label.origin.name or old, file_of(targets[label.name]))
        if experiment.suite and experiment.suite.named and label.suite_spec:
            names[label.suite_spec] = renamed(label.suite_spec.strip(), experiment.suite)
    scrub(top / RESULTS / experiment.name, names, targets)
    modules = {places.of(one.root) for one in experiment.code if one.root and not one.named}
    return Packed(experiment.name, start, sorted(modules), experiment.stored_only)


def _requirements(experiments: list[Traced], wheel: str) -> tuple[str, list[str]]:
    imported: set[str] = set()
    own: set[str] = set()
    for found in (found for experiment in experiments for found in experiment.code):
        imported |= found.code.libraries
        if found.root:
            own |= {file.relative_to(found.root).parts[0].partition(".")[0] for file in found.files}
        else:
            imported.add(found.code.module.partition(".")[0])
    versions, warnings = pins([experiment.results for experiment in experiments], imported, own)
    lines = [f"./{wheel}", *(f"{package}=={version}" for package, version in versions.items())]
    return "\n".join([*lines, ""]), warnings


def _absent(experiments: list[Traced], rivals: Rivals) -> Iterator[str]:
    for experiment in experiments:
        for label, reason in experiment.stored_only.items():
            yield f"In {experiment.name}, {label} cannot be run again, since {reason}."
        if missing := len(experiment.results.missing):
            yield f"{experiment.name} is unfinished: its store lacks {missing:,} of its trials."
    if names := ", ".join(dict.fromkeys(rivals.left_out)):
        yield (
            f"The reports compared with other people's data, which are left out: {names}. The "
            "tables are rebuilt without those rivals, so ranks and tests may differ from the "
            "paper's. `bundle --with-compared` packs them."
        )


def _findings(files: dict[str, bytes], top: Path, search: Search) -> Iterator[str]:
    for name, content in files.items():
        if found := search.finding(os.fsencode(name)):
            yield f"the name of {name} holds {found[0]}."
        if name.endswith(f"/{store_format.FILE}"):
            if found := next(filter(None, map(search.finding, texts_of(top / name))), None):
                yield f"{name} holds {found[0]}, in a label, an option or a problem's name."
        elif found := search.finding(content):
            where = "" if b"\0" in content else f", on line {found[1]}"
            yield f"{name} holds {found[0]}{where}. It is packed as it is."
