"""What an output folder holds: each label's trials under its present settings."""

import json
from dataclasses import dataclass, field, replace
from math import inf, isfinite
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ...suites.logs.logger import NO_VALUE
from ...suites.objective import Kind, Trace
from ...suites.own.gauge import Cell, Gauge, Sample, gauge_of
from ...suites.suite import SuiteInfo
from ..files import path_of
from ..label import Label, Selection
from ..trial import FAULTS, TrialId, unpacked, unpacked_point
from .database import Store, outdated
from .folder import not_an_output, opened


class TrialResult(NamedTuple):
    """A row of trials.csv, with `cpu_seconds` and `error`, which only the store keeps."""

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
    constraint_evaluations: int = 0

    @property
    def id(self) -> TrialId:
        return TrialId(self.function, self.dimension, self.instance, self.repetition)

    @property
    def case(self) -> TrialId:
        return self.id  # under its released name

    @property
    def failed(self) -> bool:
        return self.status in FAULTS

    @property
    def empty(self) -> bool:
        """Whether the solver returned without one evaluation."""
        return not self.evaluations and not self.failed

    @property
    def usable(self) -> bool:
        """Whether it has an error value. On bbob-constrained, an infeasible point gives one."""
        return not self.failed and (isfinite(self.best_f) or self.best_delta_f < NO_VALUE)


class Solution(NamedTuple):
    """A row of solutions.csv: a trial's best feasible point, or with retests its final one.

    A trial that failed has the best until then, which counts in no measure.
    """

    solver: str
    function: int
    dimension: int
    instance: int
    repetition: int
    value: float  # with the user's sign; the worst, an infinity, if there is no such point
    feasible: int  # 1 if there is one
    x: tuple[float, ...] = ()  # empty also where the point was not kept
    constraints: tuple[float, ...] = ()  # their values at `x`, on a collection
    status: str = ""
    nan: int = 0  # with the next two, its `Incidents`
    raised: int = 0
    outside: int = 0


class Counts(NamedTuple):
    """What else the store knows of a trial on a collection."""

    nan: int
    raised: int
    outside: int
    constraint_calls: int
    outdated: bool  # see `database.outdated`


class Stage(NamedTuple):
    """How far an experiment had come when an interim report looked at it."""

    time: str
    finished: int  # trials
    planned: int


STORED = TrialResult._fields[TrialResult._fields.index("seed") :]  # the store's columns too


@dataclass(frozen=True, repr=False)
class Results:
    output: Path
    suite: SuiteInfo
    solvers: list[Label]
    trials: list[TrialResult]
    missing: list[tuple[str, TrialId]]  # planned and not run yet, with the label
    runs: list[dict[str, Any]]  # the provenance of each run that gave one of the trials
    report: Path | None = None
    ran: list[TrialResult] = field(default_factory=list)  # by the call that gave these results
    # By label: each library that its trials imported, with all the versions that they had.
    libraries: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    digest: str = ""  # of the suite's code
    # On a collection: by problem, with the best value of any label; and by label and trial.
    gauges: dict[Cell, Gauge] = field(default_factory=dict)
    counts: dict[tuple[str, TrialId], Counts] = field(default_factory=dict)
    runs_of: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # `runs`, by label
    stage: Stage | None = None  # within an interim report, whose `trials` are the comparable ones

    @property
    def failed(self) -> list[TrialResult]:
        return [trial for trial in self.trials if trial.failed]

    def solutions(self) -> list[Solution]:
        """The rows of solutions.csv: each trial's best point. Two objectives have none."""
        with opened(self.output, check=False) as store:
            return solutions(store, self)

    def __repr__(self) -> str:
        counts = (
            f"{len(self.trials)} trials, {len(self.failed)} failed, {len(self.missing)} missing"
        )
        return f"<Results in {self.output}: {counts}>"


def load(output: str | PathLike[str]) -> Results:
    """Read an output folder, also while a run writes to it."""
    with opened(path_of(output)) as store:
        return read(store)


def read(store: Store) -> Results:
    with store.transaction():
        if not (known := store.suite()):
            raise not_an_output(store.folder)
        digest, suite = known
        labels = [label for label in standing(store) if label.suite == digest]
        stored = [store.columns(label, "run", "libraries", *STORED) for label in labels]
        runs, samples = store.runs(), store.samples(digest)
        counts = _counts(store, suite, labels) if suite.collection else {}
    trials, missing, libraries = [], [], {}
    used: dict[str, set[int]] = {label.name: set() for label in labels}
    for label, rows in zip(labels, stored, strict=True):
        imported = set()
        for id in sorted(label.ids(suite)):
            if row := rows.get(id):
                trials.append(TrialResult._make((label.name, suite.name, *id, *row[2:])))
                used[label.name].add(row[0])
                imported.add(row[1])
            else:
                missing.append((label.name, id))
        libraries[label.name] = _versions(imported)
    gauges = _gauges(suite, samples, trials) if suite.collection else {}
    if gauges:
        trials = [_in_users_terms(trial, gauges[trial.id[:2]], counts) for trial in trials]
    origins = [runs[run] for run in sorted(set().union(*used.values()))]
    runs_of = {name: [runs[run] for run in sorted(own)] for name, own in used.items()}
    results = Results(store.folder, suite, labels, trials, missing, origins, runs_of=runs_of)
    return replace(results, libraries=libraries, digest=digest, gauges=gauges, counts=counts)


def standing(store: Store) -> list[Label]:
    """The labels of the experiment: as last entered, but with the baseline that fits them."""
    suite = store.suite()
    return _fitted(store.labels(), store.every_label(), suite[1]) if suite else []


def _fitted(shown: list[Label], held: list[Label], suite: SuiteInfo) -> list[Label]:
    """Every run brings a baseline with its own settings, and `held` has them all, oldest first.

    The one to show follows from the other labels, so that no run leaves a trace once removed.
    """
    latest = next((label for label in shown if label.baseline), None)
    if not latest:
        return shown
    held = [label for label in held if label.suite == latest.suite]
    rivals = [label for label in shown if label.suite == latest.suite and not label.baseline]
    if not rivals:
        return shown
    others = [label for label in held if not label.baseline and label.name != latest.name]
    removed = [label for label in others if all(label.name != rival.name for rival in rivals)]

    def trimmed(baseline: Label) -> Label:
        gone = _brought(baseline, removed) - _brought(baseline, rivals)
        return replace(baseline, selections=tuple(s for s in baseline.selections if s not in gone))

    def asked_for(baseline: Label) -> bool:
        """Whether it was last run by its name, and not beside another solver."""
        return baseline.selections[-1] not in _brought(baseline, others)

    def fit(baseline: Label) -> tuple[int, bool, int, bool]:
        ids = baseline.ids(suite)
        shared = [(rival, id) for rival in rivals for id in ids & rival.ids(suite)]
        return (
            len({(rival.name, id.function, id.dimension) for rival, id in shared}),
            asked_for(baseline) or bool(_brought(baseline, rivals) & {*baseline.selections}),
            sum(min(r.budgets[id.dimension], baseline.budgets[id.dimension]) for r, id in shared),
            baseline.engine == rivals[0].engine,
        )

    namesakes = [label for label in held if label.baseline and label.name == latest.name]
    choices = [trimmed(label) for label in ([latest] if asked_for(latest) else namesakes)]
    choices = [label for label in choices if label.selections]
    if len(choices) > 1:
        choices = [max(choices, key=fit)]
    place = shown.index(latest)
    return [*shown[:place], *choices, *shown[place + 1 :]]


def _brought(baseline: Label, labels: list[Label]) -> set[Selection]:
    """The selections of those labels whose runs come with a baseline of this seed and budget."""
    return {
        selection
        for label in labels
        if label.seed == baseline.seed
        and (label.budget == baseline.budget or label.budgets == baseline.budgets)
        for selection in label.selections
    }


def solutions(store: Store, results: Results) -> list[Solution]:
    if results.suite.log_format.kind is Kind.BIOBJECTIVE:
        return []
    names = "id", "best_x", "nan", "raised", "outside"
    stored = {label.name: store.columns(label, *names) for label in results.solvers}
    found = []
    for trial in results.trials:
        id = trial.id
        row, x, *incidents = stored[trial.solver][id]
        best: tuple[Any, ...] = results.suite.sign(id.function) * inf, 0, (), ()
        if isfinite(trial.best_f) and (x or not trial.failed):
            log = store.log(row) if id.function in results.suite.constrained else None
            trace = unpacked(log) if log else None
            limits = tuple(trace.constraints) if isinstance(trace, Trace) else ()
            best = trial.best_f, 1, unpacked_point(x), limits
        found.append(Solution._make((trial.solver, *id, *best, trial.status, *incidents)))
    return found


def _counts(
    store: Store, suite: SuiteInfo, labels: list[Label]
) -> dict[tuple[str, TrialId], Counts]:
    names = *Counts._fields[:-1], "status", "best_f", "best_x"
    return {
        (label.name, TrialId(*id)): Counts._make((*row[:-3], outdated(suite, id[0], *row[-3:])))
        for label in labels
        for id, row in store.columns(label, *names).items()
    }


def _gauges(
    suite: SuiteInfo, samples: dict[Cell, Sample], trials: list[TrialResult]
) -> dict[Cell, Gauge]:
    gauges = {cell: gauge_of(suite, cell, samples) for cell in sorted({t.id[:2] for t in trials})}
    for trial in trials:
        if not trial.failed:
            gauges[trial.id[:2]] = gauges[trial.id[:2]].knowing(trial.best_f)
    return gauges


def _in_users_terms(
    trial: TrialResult, gauge: Gauge, counts: dict[tuple[str, TrialId], Counts]
) -> TrialResult:
    """With the user's sign, and its error. Formats 1 and 2 stored one from a stated optimum."""
    logged = gauge.stated is not None and trial.best_delta_f < inf
    if not logged or gauge.refuted or counts[trial.solver, trial.id].outdated:
        trial = trial._replace(best_delta_f=inf if trial.failed else gauge.error(trial.best_f))
    return trial._replace(best_f=gauge.sign * trial.best_f)


def _versions(texts: set[str]) -> dict[str, list[str]]:
    versions: dict[str, list[str]] = {}
    for library, version in sorted({pair for t in texts if t for pair in json.loads(t).items()}):
        versions.setdefault(library, []).append(version)
    return versions
