"""What an output folder holds: each label's trials under its present settings."""

from dataclasses import dataclass, field
from math import inf
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..suites.suite import SuiteInfo
from .entry import Entry
from .folder import path_of
from .store import Store, not_an_output, opened
from .trial import FAULTS, Case


class TrialResult(NamedTuple):
    """A row of trials.csv, and after `seconds` what only the store keeps."""

    solver: str
    suite: str
    function: int
    dimension: int
    instance: int
    repetition: int
    seed: int
    budget: int
    evaluations: int
    best_f: float
    best_delta_f: float  # inf for a trial that failed or evaluated nothing
    status: str
    seconds: float
    cpu_seconds: float
    error: str

    @property
    def case(self) -> Case:
        return Case(self.function, self.dimension, self.instance, self.repetition)

    @property
    def failed(self) -> bool:
        return self.status in FAULTS

    @property
    def empty(self) -> bool:
        """Whether the solver returned without one evaluation."""
        return not self.evaluations and not self.failed


OUTCOME = TrialResult._fields[TrialResult._fields.index("seed") :]  # the store's columns too


@dataclass(frozen=True, repr=False)
class Results:
    output: Path
    suite: SuiteInfo
    solvers: list[Entry]
    trials: list[TrialResult]
    missing: list[tuple[str, Case]]  # planned and not run yet, with the label
    runs: list[dict[str, Any]]  # the provenance of each run that gave one of the trials
    report: Path | None = None
    ran: list[TrialResult] = field(default_factory=list)  # by the call that gave these results

    @property
    def failed(self) -> list[TrialResult]:
        return [trial for trial in self.trials if trial.failed]

    def __repr__(self) -> str:
        counts = (
            f"{len(self.trials)} trials, {len(self.failed)} failed, {len(self.missing)} missing"
        )
        return f"<Results in {self.output}: {counts}>"


def load(output: str | PathLike[str]) -> Results:
    """Read an output folder, also while a run writes to it."""
    folder = path_of(output)
    with opened(folder) as store:
        return read(store, folder)


def read(store: Store, folder: Path) -> Results:
    with store.transaction():
        if not (known := store.suite()):
            raise not_an_output(folder)
        key, suite = known
        entries = [entry for entry in store.entries() if entry.setup.suite == key]
        stored = [store.columns(entry, "run", *OUTCOME) for entry in entries]
        runs = store.runs()
    trials, missing, used = [], [], set()
    for entry, rows in zip(entries, stored, strict=True):
        for case in sorted(entry.cases(suite)):
            if row := rows.get(case):
                trials.append(TrialResult._make((entry.label, suite.name, *case, *row[1:])))
                used.add(row[0])
            else:
                missing.append((entry.label, case))
    if best := best_found(trials, suite):
        for place, trial in enumerate(trials):
            if usable(trial) and (optimum := best.get(trial.case[:2])) is not None:
                trials[place] = trial._replace(best_delta_f=trial.best_f - optimum)
    return Results(folder, suite, entries, trials, missing, [runs[run] for run in sorted(used)])


def usable(trial: TrialResult) -> bool:
    return not trial.failed and trial.best_f < inf


def best_found(trials: list[TrialResult], suite: SuiteInfo) -> dict[tuple[int, ...], float]:
    """What stands in for an unknown optimum, by function and dimension.

    Only the user's functions lack one, and their instances are all the same function.
    """
    best: dict[tuple[int, ...], float] = {}
    for trial in trials:
        if trial.function in suite.unknown_optimum and usable(trial):
            best[trial.case[:2]] = min(trial.best_f, best.get(trial.case[:2], inf))
    return best
