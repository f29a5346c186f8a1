"""Our own trials, from the store."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from ...driver.account.solvers import call_of, provenance
from ...driver.store.database import Store
from ...driver.store.results import Results, Solution, TrialResult, solutions
from ...driver.store.traces import trace_of
from ...driver.trial import FAULTS, unpacked, unpacked_recordings
from ...suites.logs.formats import LogFormat
from ...suites.objective import Log, Trace
from .curve import Cell, Curve
from .logs import coco, data_files
from .solver import SolverData


def from_store(store: Store, results: Results, origin: str = "") -> list[SolverData]:
    """One for each label. Its trials stand as in its logs: by repetition, and then by instance."""
    read = read_curves(store, results)
    curves: dict[str, dict[Cell, list[Curve]]] = {
        s.name: defaultdict(list) for s in results.solvers
    }
    for trial, curve in sorted(zip(results.trials, read, strict=True), key=_repetition):
        curves[trial.solver][trial.function, trial.dimension].append(curve)
    outdated = {label for (label, _), counts in results.counts.items() if counts.outdated}
    return [
        SolverData(
            label.name,
            origin,
            curves=dict(curves[label.name]),
            budgets=label.budgets,
            logs=partial(data_files, results.output / "data" / label.name),
            baseline=label.baseline,
            outdated=label.name in outdated,
            provenance=provenance(label) if origin else "",
            method=call_of(label).method,
        )
        for label in results.solvers
    ]


def read_curves(store: Store, results: Results) -> list[Curve]:
    """One for each of the results' trials, with its status, and on a collection its solution."""
    rows = {label.name: store.columns(label, "id") for label in results.solvers}
    curves = [_curve(t, store.log(*rows[t.solver][t.id]), results) for t in results.trials]
    recorded = store.recorded()
    for place, trial in enumerate(results.trials if recorded else ()):
        (row,) = rows[trial.solver][trial.id]
        if row in recorded and not trial.empty and (packed := store.log(row, "recordings")):
            curves[place] = replace(curves[place], recordings=unpacked_recordings(packed))
    if not results.suite.collection:
        return curves
    points = [_counted(point, results) for point in solutions(store, results)]
    return [replace(curve, solution=point) for curve, point in zip(curves, points, strict=True)]


def curve_of(log: Log | Trace | None, log_format: LogFormat, instance: int, spent: int) -> Curve:
    """A trial that spent so many evaluations. Without a log, it reached nothing."""
    if isinstance(log, Log):
        return coco.curve_of(log, log_format, instance)
    trace = log or Trace([], [], [], [])
    return Curve(instance, spent, np.array(trace.steps, float), np.array(trace.values, float))


def _curve(trial: TrialResult, packed: bytes | None, results: Results) -> Curve:
    """A trial that failed, or evaluated nothing, is charged its budget."""
    log: Log | Trace | None = None
    if results.suite.collection:
        log = trace_of(trial, packed, results)
    elif trial.usable and packed:
        log = unpacked(packed)
    spent = trial.evaluations + trial.constraint_evaluations
    if log is None or trial.failed or trial.empty:
        spent = trial.budget
    curve = curve_of(log, results.suite.log_format, trial.instance, spent)
    return replace(curve, status=trial.status)


def _counted(point: Solution, results: Results) -> Solution:
    """What a failed trial had found is kept for its user, and is no result."""
    if point.status not in FAULTS:
        return point
    worst = results.suite.sign(point.function) * inf
    return point._replace(value=worst, feasible=0, x=(), constraints=())


def _repetition(pair: tuple[TrialResult, Curve]) -> int:
    return pair[0].repetition
