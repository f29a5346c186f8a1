"""A bundle's experiment files, written anew from its stores, with its own paths."""

import shutil
from pathlib import Path
from typing import Any

import msgspec
import tomli_w

from ...driver.store.experiment.file import Entry, Experiment, Report, write_experiment
from ...driver.store.experiment.paths import is_local, located, relative
from ...driver.store.experiment.runs import runs_of
from ...driver.store.format import FILE
from ...driver.store.results import load
from ...postprocess.read.renaming import parse_request
from ...suites.errors import InputError
from ..file import Settings, move_paths
from .experiments import Traced
from .manifest import AGAIN, RESULTS
from .privacy import last_part
from .stores import Names, copy_store, scrub

COMPARED = "compared"
HEADING = "# What `bbob-arena repeat trials` runs. Paths are relative to this file.\n"


class Rivals:
    """The data that the reports compare with. Those of the bundle's own experiments always stay."""

    def __init__(self, top: Path, experiments: list[Traced], wanted: bool) -> None:
        self._top, self._wanted = top, wanted
        self._places = {each.folder: top / RESULTS / each.name for each in experiments}
        self._own = dict(self._places)
        self.left_out: list[str] = []
        self.online: list[str] = []  # names in COCO's archive, which the reader downloads

    def report_of(self, experiment: Traced) -> Report:
        """The options of its last report, as they hold in the bundle."""
        last = experiment.file.report or Report(summary_only=True)
        kept = [new for data in last.compare if (new := self._moved(data, experiment))]
        report = msgspec.structs.replace(last, compare=kept)
        if len(kept) < len(last.compare):
            own = {label.name for label in experiment.results.solvers}
            report.only = [label for label in last.only or () if label in own] or None
            report.against = last.against if last.against in own else None
        return report

    def _moved(self, data: str, experiment: Traced) -> str | None:
        local = is_local(data, experiment.folder)
        request = parse_request(str(located(data, experiment.folder)) if local else data)
        source = Path(request.data).resolve()
        for folder, place in self._own.items() if local else ():
            if source == folder or source.is_relative_to(folder / "data"):  # `repeat` exports it
                self._places[source] = place / source.relative_to(folder)
        if not self._wanted and not (local and source in self._places):
            self.left_out.append(last_part(request.data))
            return None
        if not local:
            self.online.append(request.data)
            return data
        if source not in self._places:
            self._places[source] = self._top / COMPARED / str(len(self._places)) / source.name
            _copy(source, self._places[source])
        path = relative(self._places[source], self._top / RESULTS / experiment.name)
        return str(request._replace(data=path if path.startswith(".") else f"./{path}"))


def _copy(source: Path, to: Path) -> None:
    if (source / FILE).is_file():
        copy_store(source, to)
        scrub(to, Names(), {})
    elif source.is_dir():
        shutil.copytree(source, to, ignore=shutil.ignore_patterns(".*"))
    elif source.is_file():
        to.parent.mkdir(parents=True)
        shutil.copyfile(source, to)
    else:
        raise InputError(f"a report compares with {source}, which is gone. Put it back.")


def write_settings(experiment: Traced, top: Path, start: Path, report: Report) -> list[Settings]:
    """Write the experiment.toml of a scrubbed copy. Gives its runs as the paper's file has them."""
    folder = top / RESULTS / experiment.name
    results, entries = load(folder), {}
    for label in results.solvers:
        known = experiment.file.entries.get(label.name)
        last = (results.runs_of[label.name] or [{}])[-1]
        reason = experiment.stored_only.get(label.name)
        entries[label.name] = Entry(
            label.source,
            label.suite,
            relative(start, folder),
            timeout=known.timeout if known else last.get("timeout"),
            shards=known.shards if known else [],
            omitted=bool(reason),
            note=f"It is left out, since {reason}." if reason else "",
        )
    runs, entries = runs_of(results.solvers, entries, folder)
    write_experiment(folder, Experiment(runs, report, entries))
    for name, entry in entries.items():
        if entry.note and not entry.omitted:
            experiment.stored_only[name] = "its budget is that of a solver which cannot be run"
    shared: dict[str, Any] = {"output": f"{AGAIN}/{experiment.name}", "summary_only": True}
    return [shared | move_paths(run, folder, top) for run in runs]


def paper_text(runs: list[Settings]) -> bytes:
    return (HEADING + "\n" + tomli_w.dumps({"run": runs})).encode()
