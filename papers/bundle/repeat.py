"""What a reader does with an unpacked bundle: rebuild its tables, or run its trials again."""

import os
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from stat import S_IXUSR
from typing import Any

import msgspec

from ... import api
from ...driver.progress import say
from ...driver.store.experiment.entries import is_same_code
from ...driver.store.experiment.file import Report, read_experiment
from ...driver.store.experiment.paths import is_local, located
from ...driver.store.export import export
from ...driver.store.folder import claimed
from ...driver.store.results import Results, load
from ...postprocess.read.renaming import parse_request
from ...suites.errors import InputError
from ..file import Settings, move_paths, read_paper
from .differences import Outcome, compare_tables, compare_trials
from .manifest import AGAIN, PAPER, RESULTS, Manifest, Packed, read_manifest


@dataclass
class Repetition:
    """Of one experiment."""

    name: str
    stored_only: dict[str, str]
    outcomes: dict[str, Outcome] = field(default_factory=dict)  # by label
    tables: dict[str, bool] = field(default_factory=dict)  # empty if they cannot be compared
    causes: list[str] = field(default_factory=list)  # of a difference, should there be one

    @property
    def differs(self) -> bool:
        trials = any(outcome.differing for outcome in self.outcomes.values())
        return trials or not all(self.tables.values())


def rebuild_tables(top: Path, jobs: Any = None, download: bool = False) -> Iterator[Path]:
    """Each experiment's page, as it is built. No solver and no suite of the bundle is loaded."""
    manifest = read_manifest(top)
    _prepare(manifest, top, download)
    for packed in manifest.experiments:
        folder = top / RESULTS / packed.name
        page = api.report(folder, **_report_options(folder), jobs=jobs).report
        assert page
        yield page


def repeat_trials(top: Path, jobs: Any = None, download: bool = False) -> list[Repetition]:
    """This runs the bundle's code."""
    manifest, top = read_manifest(top), top.resolve()
    runs = read_paper(top / PAPER).runs
    _prepare(manifest, top, download)
    for program in (top / name for name in manifest.programs):
        with suppress(OSError):  # its run will say what is wrong with it
            program.chmod(program.stat().st_mode | S_IXUSR)
    return [_repeat(packed, top, runs, jobs) for packed in manifest.experiments]


def _prepare(manifest: Manifest, top: Path, download: bool) -> None:
    """Check what the reports compare with, which may be the logs of another experiment."""
    folders = [top / RESULTS / packed.name for packed in manifest.experiments]
    compared = [(f, text) for f in folders for text in _report_options(f)["compare"]]
    wanted = []
    for folder, text in compared:
        data = parse_request(text).data
        said = f"the report of {folder.name} compares with {data}"
        if is_local(data, Path.cwd()):
            wanted.append(path := Path(os.path.realpath(located(data, Path.cwd()))))
            if not path.is_relative_to(top.resolve()):
                raise InputError(f"{said}, which is outside the bundle.")
        elif not download:
            raise InputError(f"{said}, of COCO's online archive. Add --download to fetch it.")
    for folder in folders:
        if any(path.is_relative_to(folder.resolve()) for path in wanted):
            with claimed(folder) as store:
                export(store)


def _repeat(packed: Packed, top: Path, runs: list[Settings], jobs: Any) -> Repetition:
    folder, output = top / RESULTS / packed.name, top / AGAIN / packed.name
    stored = load(folder)
    names = [label.name for label in stored.solvers if label.name not in packed.stored_only]
    if not names:
        return Repetition(packed.name, packed.stored_only)
    say(f"Running {packed.name} again.")
    with _within(packed, top):
        for run in (run for run in runs if run.get("output") == f"{AGAIN}/{packed.name}"):
            own = {"output": output, "jobs": jobs, "no_report": True, "hints": False}
            api.run(**move_paths(run, top, Path.cwd()) | own)
    again = load(output)
    tables = {}
    if _ids(stored) == _ids(again):
        options = _report_options(folder)
        api.report(folder, **options, jobs=jobs, quiet=True)
        plain: Settings = {"summary_only": True, "figures": False, "pdf": False}
        api.report(output, **options | plain, jobs=jobs, quiet=True)
        tables = compare_tables(folder, output)
    outcomes = compare_trials(stored, again, names)
    causes = list(_causes(stored, again))
    return Repetition(packed.name, packed.stored_only, outcomes, tables, causes)


def _ids(results: Results) -> set[object]:
    return {(trial.solver, trial.id) for trial in results.trials}


def _report_options(folder: Path) -> dict[str, Any]:
    last = read_experiment(folder).report or Report(summary_only=True)
    return msgspec.structs.asdict(last.move(folder, Path.cwd()))


@contextmanager
def _within(packed: Packed, top: Path) -> Iterator[None]:
    """Where the authors' runs were started, with their modules at hand."""
    (top / packed.start).mkdir(parents=True, exist_ok=True)
    before = sys.path[:]
    sys.path[:0] = [str(top / folder) for folder in packed.modules]
    try:
        with chdir(top / packed.start):
            yield
    finally:
        sys.path[:] = before


def _causes(stored: Results, again: Results) -> Iterator[str]:
    """What is known to differ between the two sets of runs, and then what cannot be seen."""
    now = {label.name: label for label in again.solvers}
    for label in (label for label in stored.solvers if label.name in now):
        if not is_same_code(label.source, now[label.name].source):
            yield f"the code of {label.name} is not the one that made the stored trials."
    if not is_same_code(stored.digest, again.digest):
        yield "the code of the suite is not the one that made the stored trials."
    then, here = _circumstances(stored), _circumstances(again)
    for name in (name for name in then if name in here and then[name] != here[name]):
        was, is_now = (" and ".join(sorted(each[name])) for each in (then, here))
        yield f"{name} was {was}, and is {is_now} here."
    if any(trial.status == "timeout" for trial in [*stored.trials, *again.trials]):
        yield "some trials met a time limit, and that depends on the machine's speed."
    if len(again.failed) > len(stored.failed):
        yield "the code may open a data file that is not in the bundle."
    yield (
        "another processor or numerical library may round a last digit in another way, after "
        "which a search takes another path. So does a solver with chance that no seed fixes."
    )


def _circumstances(results: Results) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for run in results.runs:
        machine = {"the processor": run["cpu"], "the system": run["platform"]}
        for name, value in (machine | run["versions"]).items():
            found.setdefault(name, set()).add(value)
    for libraries in results.libraries.values():
        for name, versions in libraries.items():
            found.setdefault(name, set()).update(versions)
    return found
