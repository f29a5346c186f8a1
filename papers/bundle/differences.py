"""Holding trials that were run again, and their tables, against the stored ones."""

import csv
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...driver.label import Label
from ...driver.store.database import Store
from ...driver.store.folder import opened
from ...driver.store.results import Results, TrialResult
from ...driver.trial import TrialId

COMPARED = ("status", "evaluations", "constraint_evaluations", "best_f", "best_delta_f")


class Outcome(NamedTuple):
    """Of one label."""

    trials: int
    differing: dict[TrialId, str]  # the first thing that differs in each


def compare_trials(stored: Results, again: Results, names: list[str]) -> dict[str, Outcome]:
    """Exactly, and by the labels' names, since an earlier release had other keys."""
    repeated = {(trial.solver, trial.id): trial for trial in again.trials}
    labels = {label.name: label for label in again.solvers}
    outcomes = {}
    with opened(stored.output, check=False) as old, opened(again.output, check=False) as new:
        for label in (label for label in stored.solvers if label.name in names):
            trials = [trial for trial in stored.trials if trial.solver == label.name]
            first, second = _Course(old, label), _Course(new, labels.get(label.name, label))
            differing = {}
            for trial in trials:
                if not (other := repeated.get((label.name, trial.id))):
                    differing[trial.id] = "it did not run"
                elif what := _difference(trial, other) or first.difference(second, trial.id):
                    differing[trial.id] = what
            outcomes[label.name] = Outcome(len(trials), differing)
    return outcomes


def _difference(trial: TrialResult, later: TrialResult) -> str:
    if later.failed and not trial.failed:
        return f"it fails now: {''.join(later.error.strip().splitlines()[-1:])}"
    for column in COMPARED:
        was, now = getattr(trial, column), getattr(later, column)
        if was != now:
            return f"{column} was {was}, and is {now}"
    return ""


class _Course:
    """The logs and the best points of a label's trials."""

    def __init__(self, store: Store, label: Label) -> None:
        self.store, self.rows = store, store.columns(label, "id", "best_x")

    def difference(self, later: "_Course", id: TrialId) -> str:
        point = self.rows[id][1]  # None in the first formats
        if point is not None and point != later.rows[id][1]:
            return "its best point differs"
        return "its log differs" if self._log(id) != later._log(id) else ""

    def _log(self, id: TrialId) -> bytes | None:
        packed = self.store.log(self.rows[id][0])
        return packed and zlib.decompress(packed)


def compare_tables(stored: Path, again: Path) -> dict[str, bool]:
    """For each CSV table of the two folders' reports, whether it is the same in both."""
    first, second = (dict(_tables(folder)) for folder in (stored, again))
    return {name: first.get(name) == second.get(name) for name in sorted(first | second)}


def _tables(folder: Path) -> Iterator[tuple[str, list[list[str]]]]:
    for file in folder.glob("report/tables/*.csv"):
        with file.open(newline="", encoding="utf-8") as lines:
            yield file.name, list(csv.reader(lines))
