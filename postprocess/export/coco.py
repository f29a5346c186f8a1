"""One solver's data, packed as COCO's archive takes them."""

import gzip
import io
import re
import tarfile
from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...driver.account.caveats import of_run, on_solvers
from ...driver.account.solvers import only
from ...driver.files import path_of, write_atomically
from ...driver.notices import shortfalls
from ...driver.store.export import export_data
from ...driver.store.folder import opened
from ...driver.store.results import Results, read
from ...suites.errors import InputError, unknown
from ...suites.suite import ARCHIVING
from ..render.names import for_cocopp
from ..views.methods import methods, sentences
from ..views.methods.prose import joined, plain
from ..words import ranges, series

SUFFIXES = ".tgz", ".tar.gz"
OPTIONAL_DIMENSION = 40  # where it is a suite's largest: much of COCO's archive lacks it


class Exported(NamedTuple):
    file: Path
    name: str  # as the .info files spell it
    trials: int
    timing: str
    warnings: list[str]


def export(
    output: str | PathLike[str],
    label: str,
    to: str | PathLike[str],
    *,
    name: str | None = None,
    comment: str = "",
    force: bool = False,
) -> Exported:
    """Write a label's COCO folder, its methods and their references to the archive `to`."""
    file = _free(to, force)
    if name is not None and not name.strip():
        raise InputError("--name is empty.")
    with opened(path_of(output)) as store, TemporaryDirectory(prefix="bbob-arena-") as scratch:
        results = of_label(read(store), label)
        export_data(store, results, Path(scratch))
        folder = Path(scratch, "data", label)
        logs = {
            path.relative_to(folder).as_posix(): path.read_bytes()
            for path in sorted(folder.rglob("*"))
            if path.is_file()
        }
    named = _renamed(results, name or label)
    # cocopp takes an index for a bi-objective one if this word is anywhere in its header.
    spelt = for_cocopp([name or label])[0].replace("indicator", "Indicator")
    timing, warnings = sentences.timing(named), list(_warnings(results))
    remarks = (plain(caveat.sentence) for caveat in on_solvers(named))
    about = [plain(comment.strip()), sentences.solvers(named), *remarks]
    about += [sentences.software(named), timing]
    for path, content in logs.items():
        if path.endswith(".info"):
            logs[path] = _index(content.decode(), spelt, joined(about).text).encode()
    written = methods(named, of_run(named))
    readme = "\n\n".join(filter(None, [plain(comment).text.strip(), *warnings, written.text]))
    logs |= {"README.txt": readme.encode(), "references.bib": written.bibtex.encode()}
    packed = _packed({f"{spelt}/{path}": content for path, content in logs.items()})
    try:
        write_atomically(_free(to, force), packed)
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror}.") from None
    return Exported(file, spelt, len(results.trials), timing.text, warnings)


def _free(to: str | PathLike[str], force: bool) -> Path:
    if not str(to).endswith(SUFFIXES):
        raise InputError(
            f"--to needs a name that ends in {' or '.join(SUFFIXES)}, not {str(to)!r}. "
            "A folder is for --format cec."
        )
    file = path_of(to)
    try:
        if file.is_dir():
            raise InputError(f"{file} is a folder.")
        if not force and (file.exists() or file.is_symlink()):
            raise InputError(f"{file} exists. Choose another name, or replace it with --force.")
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror}.") from None
    return file


def of_label(results: Results, name: str) -> Results:
    """The results of one label, which must have trials."""
    labels = {label.name: label for label in results.solvers}
    if name not in labels:
        raise unknown("label", name, labels)
    if not (own := only(results, [name])).trials:
        raise InputError(f"{name} has no trials yet.")
    return own


def _renamed(results: Results, name: str) -> Results:
    return replace(
        results,
        solvers=[replace(label, name=name) for label in results.solvers],
        trials=[trial._replace(solver=name) for trial in results.trials],
        missing=[(name, id) for _, id in results.missing],
        counts={
            (name, id): n for (s, id), n in results.counts.items() if s == results.solvers[0].name
        },
        libraries={name: results.libraries.get(results.solvers[0].name, {})},
    )


def _warnings(results: Results) -> Iterator[str]:
    """How the data fall short of a whole experiment in COCO's standard set-up."""
    yield from (f"{line}." for line in shortfalls(results))
    suite, ids = results.suite, results.solvers[0].ids(results.suite)
    if not suite.cocopp:
        yield f"{suite.name} is not COCO's: neither its archive nor cocopp takes these data."
        return
    if ARCHIVING in suite.engines and results.solvers[0].engine != ARCHIVING:
        yield (
            "These data lack the archives of non-dominated points, from which COCO recomputes "
            "hypervolumes. cocopp does not need them. To have them, run with --keep-archives."
        )
    functions, dimensions, instances, repetitions = ({id[i] for id in ids} for i in range(4))
    if absent := set(suite.functions) - functions:
        yield f"COCO's standard set-up has all functions, and these lack {ranges(absent, 'f')}."
    optional = {max(suite.dimensions)} & {OPTIONAL_DIMENSION}
    if absent := set(suite.dimensions) - dimensions - optional:
        which = series(f"{d}-D" for d in sorted(absent))
        yield f"COCO's standard set-up has more dimensions: these data lack {which}."
    if instances != set(suite.instances):
        yield (
            f"COCO's standard set-up has the instances {ranges(suite.instances)}, and these data "
            f"have {ranges(instances)}."
        )
    if len(ids) < len(functions) * len(dimensions) * len(instances) * len(repetitions):
        yield "The functions, dimensions and instances do not all have the same number of trials."


def _index(text: str, name: str, comment: str) -> str:
    """An .info file with this name and comment. Neither is read as a pattern."""
    text = re.sub(r"\b(algId|algorithm) = '[^']*'", lambda found: f"{found[1]} = '{name}'", text)
    return re.sub(r"(?m)^%.*", lambda _: f"% {comment}", text) + "\n"


def _packed(files: dict[str, bytes]) -> bytes:
    """A .tgz without dates or a user's name, so that equal data give equal files."""
    buffer = io.BytesIO()
    with (
        gzip.GzipFile(fileobj=buffer, mode="wb", compresslevel=6, mtime=0) as zipped,
        tarfile.open(fileobj=zipped, mode="w") as tar,
    ):
        for path, content in files.items():
            member = tarfile.TarInfo(path)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return buffer.getvalue()
