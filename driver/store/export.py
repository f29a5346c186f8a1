"""Deriving trials.csv, solutions.csv, experiment.toml and the COCO folders from the store."""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path

from ...suites.objective import Kind, Log
from ..files import write_atomically, write_table
from ..label import Label
from ..trial import unpacked
from . import traces
from .database import Store
from .experiment import entries
from .experiment.file import Experiment
from .results import Results, Solution, TrialResult, read, solutions

CSV_COLUMNS = tuple(name for name in TrialResult._fields if name not in ("cpu_seconds", "error"))


def export(store: Store, experiment: Experiment | None = None) -> Results:
    """Bring the exports into line with the store. `experiment` stands in for the folder's own."""
    results = read(store)
    entries.update(store, experiment)
    rows = map(attrgetter(*CSV_COLUMNS), results.trials)
    write_table(store.folder / "trials.csv", CSV_COLUMNS, rows)
    if results.suite.log_format.kind is not Kind.BIOBJECTIVE:
        points = (map(_spaced, row) for row in solutions(store, results))
        write_table(store.folder / "solutions.csv", Solution._fields, points)
    former = {label.name for label in [*store.labels(), *store.labels(shown=False)]}
    for name in former - {label.name for label in results.solvers}:
        _prune(store.folder / "data" / name, results, keep=set())
    export_data(store, results, store.folder)
    return results


def _spaced(cell: object) -> object:
    return " ".join(map(repr, cell)) if isinstance(cell, tuple) else cell


def export_data(store: Store, results: Results, folder: Path) -> None:
    """Write the COCO folder of each label of these results, as `folder/data/<label>`."""
    log_format = results.suite.log_format
    by_function: dict[str, dict[int, list[TrialResult]]] = defaultdict(lambda: defaultdict(list))
    for trial in results.trials:
        by_function[trial.solver][trial.function].append(trial)

    def log_of(trial: TrialResult, row: int) -> Log:
        if not trial.usable or not (packed := store.log(row)):
            log = log_format.unsuccessful(trial.suite, *trial.id[:3], trial.budget, trial.status)
            return traces.keyed(log, results) if results.suite.collection else log
        if results.suite.collection:
            return traces.log_of(trial, packed, results)
        stored = unpacked(packed)
        assert isinstance(stored, Log)
        return stored

    def logs_of(label: Label) -> Iterator[tuple[int, dict[int, list[Log]]]]:
        """One function's at a time, so that the memory need not hold them all."""
        rows = store.columns(label, "id")
        for function, trials in by_function[label.name].items():
            logs = defaultdict(list)
            for trial in sorted(trials, key=lambda trial: (trial.dimension, trial.repetition)):
                logs[trial.dimension].append(log_of(trial, *rows[trial.id]))
            yield function, logs

    for label in results.solvers:
        data, written = folder / "data" / label.name, set()
        for name, text in log_format.files(label.name, logs_of(label)):
            write_atomically(data / name, text)
            written.add(data / name)
        _prune(data, results, keep=written)


def _prune(folder: Path, results: Results, keep: set[Path]) -> None:
    """Remove the COCO files of trials that the label does not stand for, and no other file."""
    for pattern in results.suite.log_format.patterns:
        for file in set(folder.glob(pattern)) - keep:
            file.unlink()
    for place in [*folder.glob("*"), folder]:
        if place.is_dir() and not any(place.iterdir()):
            place.rmdir()
