"""The ranking's area or AOCC, straight from the trials' records, without a report's files."""

from collections import defaultdict
from math import inf
from statistics import fmean

from ..driver.trial import FAULTS, Record, Trial, TrialId, unpacked
from ..postprocess.read.curve import Cell, Curve
from ..postprocess.read.initial import ProblemId, initial_errors
from ..postprocess.read.store import curve_of
from ..postprocess.stats import measures
from ..suites.errors import unknown
from ..suites.logs.traces import as_trace
from ..suites.objective import Log
from ..suites.own.gauge import Gauge
from ..suites.suite import SuiteInfo

MEASURES = ("area", "aocc")


def measure_named(name: object) -> str:
    if (measure := str(name).strip().lower()) not in MEASURES:
        raise unknown("measure", str(name), MEASURES)
    return measure


class Areas:
    """The areas of settings, each known by the key of its trials.

    On a collection, a better value can move a gauge, and with it the areas of all earlier trials.
    So their curves are kept. `initial` is filled with the errors of other suites' initial
    solutions, and may come from an earlier use of that suite.
    """

    def __init__(
        self,
        suite: SuiteInfo,
        gauges: dict[Cell, Gauge],
        initial: dict[ProblemId, float],
        measure: str = "area",
    ) -> None:
        self.gauges = dict(gauges)
        self._suite, self._initial = suite, initial
        self.measure = measure
        self._of_trials: dict[str, dict[TrialId, float | None]] = defaultdict(dict)
        self._has_targets: dict[TrialId, bool] = {}
        self._means: dict[tuple[str, tuple[int, ...]], float] = {}
        self._kept: dict[Cell, list[tuple[Trial, Curve]]] = defaultdict(list)
        self._outdated: set[Cell] = set()

    def add(self, trial: Trial, record: Record) -> None:
        cell, curve = trial.id[:2], _curve(trial, record, self._suite)
        if before := self.gauges.get(cell):
            self._kept[cell].append((trial, curve))
            self.gauges[cell] = before.knowing(curve.final_error)
            if self.gauges[cell].least != before.least:
                self._outdated.add(cell)
        elif trial.id[:3] not in self._initial:
            self._initial |= initial_errors(self._suite, [trial.id[:3]])
        self._measure(trial, curve)

    def of(self, key: str, instances: tuple[int, ...]) -> float:
        """The ranking's area on these instances, whose trials are in.

        It is the mean over the dimensions, and on a collection the overall one.
        """
        self._catch_up()
        if (key, instances) not in self._means:
            self._means[key, instances] = self._mean(self._on(key, instances))
        return self._means[key, instances]

    def of_functions(self, key: str, instances: tuple[int, ...]) -> dict[int, float]:
        """What `of` would be for each function alone."""
        self._catch_up()
        functions: dict[int, dict[TrialId, float | None]] = defaultdict(dict)
        for id, area in self._on(key, instances).items():
            functions[id.function][id] = area
        return {function: self._mean(functions[function]) for function in sorted(functions)}

    def of_trials(self, key: str) -> dict[TrialId, float | None]:
        """The score of each of a setting's trials, in order. None if it has no target to count."""
        self._catch_up()
        return dict(sorted(self._of_trials[key].items()))

    def _catch_up(self) -> None:
        """Measure again the trials whose gauge has moved."""
        while self._outdated:
            self._means.clear()
            for trial, curve in self._kept[self._outdated.pop()]:
                self._measure(trial, curve)

    def _measure(self, trial: Trial, curve: Curve) -> None:
        """A trial's area is None if the initial solution leaves it no target to count."""
        targets, initial = self._suite.log_format.targets, self._initial.get(trial.id[:3])
        if gauge := self.gauges.get(trial.id[:2]):
            curve, initial = curve.gauged(gauge), gauge.initial
        counted = measures.counted_targets([inf if initial is None else initial], targets)
        self._has_targets[trial.id] = bool(counted.any())
        area: float | None = None
        if self.measure == "aocc":
            area = measures.aocc([curve], [trial.budget]).item()
        elif self._has_targets[trial.id]:
            times = measures.runtimes([curve], targets)
            area = measures.scores(times, counted, [trial.budget]).item(0)
        self._of_trials[trial.key][trial.id] = area

    def _on(self, key: str, instances: tuple[int, ...]) -> dict[TrialId, float | None]:
        chosen = set(instances)
        return {id: area for id, area in self._of_trials[key].items() if id.instance in chosen}

    def _mean(self, trials: dict[TrialId, float | None]) -> float:
        """A problem without any target to count is left out, unless all are such."""
        rankings: dict[int, dict[Cell, list[float]]] = defaultdict(lambda: defaultdict(list))
        for id, area in trials.items():
            rankings[0 if self._suite.collection else id.dimension][id[:2]].append(area or 0.0)
        counted, means = {id[:2] for id in trials if self._has_targets[id]}, []
        # `fmean` sums exactly, so the order in which the records came has no say.
        for cells in rankings.values():
            means.append(fmean([fmean(cells[cell]) for cell in cells.keys() & counted or cells]))
        return round(fmean(means), 9)


def _curve(trial: Trial, record: Record, suite: SuiteInfo) -> Curve:
    """A failed trial reached nothing. On a collection, the curve is one of values."""
    log = unpacked(record.log) if record.log and record.status not in FAULTS else None
    spent = record.evaluations + record.constraint_evaluations
    if isinstance(log, Log) and suite.collection:
        log = as_trace(log, suite.optima.get(trial.id.function))
    return curve_of(log, suite.log_format, trial.id.instance, spent)
