"""From a paper's file and the command line's flags to checked runs, each with its output folder."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from .. import api
from ..driver.files import path_of
from ..driver.store.experiment.file import Report
from ..driver.store.experiment.paths import is_local, located, relative
from ..driver.store.experiment.runs import label_of
from ..postprocess.read.renaming import parse_request
from ..solvers.common.registry import names
from ..suites.errors import InputError
from .file import Paper, Settings, listed, move_paths

REPORT = Report.__struct_fields__


@dataclass(frozen=True)
class Run:
    number: int  # of its table in the file, from 0
    home: Path  # the working folder of its solvers
    prepared: api.Prepared


@dataclass(frozen=True)
class Output:
    """A folder, with the runs that fill it and the one report on them."""

    folder: Path  # absolute
    home: Path
    runs: list[Run]
    report: Settings | None  # the keywords of `api.report`


def plan_outputs(paper: Paper, flags: Settings) -> list[Output]:
    """Load every solver and suite, and give each run its folder. Nothing is written."""
    flags = dict(flags)
    target = _absolute(path_of(flags.pop("output"))) if "output" in flags else None
    if "compare" in flags:
        flags["compare"] = [_anchored(data, Path.cwd(), []) for data in listed(flags["compare"])]
    if flags.keys() & REPORT:
        flags.setdefault("no_report", False)
    if not paper.tables:
        return [_without_runs(paper, flags, target)]
    runs = [_prepare(paper, number, flags) for number in range(len(paper.tables))]
    own = _folders(paper, runs)
    root = common_folder(own)
    moved = {folder: target / folder.relative_to(root) if target else folder for folder in own}
    outputs = []
    for written, folder in moved.items():
        members = [
            replace(run, prepared=replace(run.prepared, folder=named_in(run.home, folder)))
            for run, place in zip(runs, own, strict=True)
            if place == written
        ]
        settings = {
            key: value for run in members for key, value in paper.tables[run.number].items()
        }
        home = members[-1].home
        report = _report(paper, paper.shared | settings | flags, moved, home)
        wanted = any(run.prepared.reports for run in members)
        outputs.append(Output(folder, home, members, report if wanted else None))
    return outputs


def named_in(home: Path, folder: Path) -> Path:
    """A path that holds in `home`, and also for the user who reads it in a message."""
    near = home.samefile(Path.cwd()) and folder.is_relative_to(home)
    return folder.relative_to(home) if near else folder


def common_folder(folders: list[Path]) -> Path:
    try:
        return Path(os.path.commonpath(folders))
    except ValueError:
        raise InputError("the output folders of one file must be on one drive.") from None


@contextmanager
def within(paper: Paper, number: int | None, home: Path) -> Iterator[None]:
    """Work in `home`, and let an error name the line of this run."""
    try:
        with chdir(home):
            yield
    except InputError as error:
        if not paper.text:  # it stands for a command line
            raise
        raise paper.fault(() if number is None else ("run", number), error) from None


def _prepare(paper: Paper, number: int, flags: Settings) -> Run:
    settings = {key: value for key, value in paper.runs[number].items() if key not in flags}
    with within(paper, number, Path.cwd()):
        if not (settings | flags).get("solvers"):
            raise InputError(
                f'no solver was given. Write, say, solvers = ["{names()[0]}", "mine.py"].'
            )
        home = Path.cwd() if "solvers" in flags else _home(paper, settings)
        given = _seen_from(home, settings, paper.folder) | _seen_from(home, flags, Path.cwd())
    with within(paper, number, home):
        return Run(number, home, api.prepare(given))


def _seen_from(home: Path, settings: Settings, folder: Path) -> Settings:
    return settings if home.samefile(folder) else move_paths(settings, folder, home)


def _home(paper: Paper, settings: Settings) -> Path:
    """The file's folder. A stored label runs where it first did, with its modules and its data."""
    solvers = settings["solvers"]
    first = next(iter(solvers)) if isinstance(solvers, dict) else label_of(listed(solvers)[0])
    entry = paper.stored.get(first or "")
    folder = paper.folder / entry.folder if entry else paper.folder
    return _absolute(folder if os.path.isdir(folder) else paper.folder)  # noqa: PTH112


def _folders(paper: Paper, runs: list[Run]) -> list[Path]:
    """As the file has them. A shared output holds a folder for each run if their suites differ."""
    sharing = [run for run in runs if "output" not in paper.tables[run.number]]
    one_suite = len({run.prepared.plan.suite.name for run in sharing}) == 1
    parent = _absolute(located(paper.shared.get("output", "results"), paper.folder))
    folders = {
        number: _absolute(located(table["output"], paper.folder))
        for number, table in enumerate(paper.tables)
        if "output" in table
    }
    tried: Counter[str] = Counter()
    for run in sharing:
        name, folder = api.default_folder(run.prepared.plan, run.prepared.shard).name, parent
        if not (one_suite and "output" in paper.shared):
            while folder == parent or folder in folders.values():
                tried[name] += 1
                folder = parent / (f"{name}-{tried[name]}" if tried[name] > 1 else name)
        folders[run.number] = folder
    for number, folder in folders.items():
        if outer := next((other for other in folders.values() if other in folder.parents), None):
            inside = f"the output {relative(folder, paper.folder)!r} lies within another run's"
            raise paper.fault(("run", number), f"{inside}, {relative(outer, paper.folder)!r}.")
    return [folders[run.number] for run in runs]


def _report(paper: Paper, settings: Settings, moved: dict[Path, Path], home: Path) -> Settings:
    """Data to compare with follow an output folder that --output moves."""
    report = {key: settings[key] for key in (*REPORT, "jobs", "quiet") if key in settings}
    report["compare"] = []
    for text in listed(settings.get("compare", ())):
        request = parse_request(_anchored(text, paper.folder, list(moved)))
        if (path := Path(request.data)).is_absolute():
            old = next((folder for folder in moved if path.is_relative_to(folder)), None)
            path = moved[old] / path.relative_to(old) if old else path
            name = relative(path, home)
            is_plain = old or os.path.exists(path) or name.startswith(".")  # noqa: PTH110
            request = request._replace(data=name if is_plain else f"./{name}")
        report["compare"].append(str(request))
    return report


def _anchored(text: str, folder: Path, outputs: list[Path]) -> str:
    """With an absolute path, unless it is a name in COCO's archive."""
    request = parse_request(str(located(text, folder)))
    path = _absolute(Path(request.data))
    if is_local(text, folder) or any(path.is_relative_to(output) for output in outputs):
        return str(request._replace(data=str(path)))
    return text


def _without_runs(paper: Paper, flags: Settings, target: Path | None) -> Output:
    """An experiment.toml of which no label could be written down still rebuilds its report."""
    folder, settings = _absolute(paper.folder), paper.shared | flags
    if target not in (None, folder) or "solvers" in flags or settings.get("no_report"):
        notes = " ".join(f"{name}: {entry.note}" for name, entry in paper.stored.items())
        raise paper.fault((), f"it has no label that can run again. {notes}")
    return Output(folder, Path.cwd(), [], _report(paper, settings, {}, Path.cwd()))


def _absolute(path: Path) -> Path:
    return Path(os.path.realpath(path))
