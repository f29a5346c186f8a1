"""The ranking's area, straight from the trials' records, without the files of a report."""

from collections import defaultdict
from math import inf
from statistics import fmean

from ..driver.trial import FAULTS, Record, Trial, TrialId, unpacked
from ..postprocess.read.curve import Cell, Curve
from ..postprocess.read.initial import ProblemId, initial_errors
from ..postprocess.read.store import curve_of
from ..postprocess.stats import measures
from ..suites.logs.traces import as_trace
from ..suites.objective import Log
from ..suites.own.gauge import Gauge
from ..suites.suite import SuiteInfo


class Areas:
    """The areas of settings, each known by the key of its trials.

    On a collection, a better value can move a gauge, and with it the areas of all earlier trials.
    So their curves are kept. `initial` is filled with the errors of other suites' initial
    solutions, and may come from an earlier use of that suite.
    """

    def __init__(
        self, suite: SuiteInfo, gauges: dict[Cell, Gauge], initial: dict[ProblemId, float]
    ) -> None:
        self.gauges = dict(gauges)
        self._suite, self._initial = suite, initial
        self._of_trials: dict[str, dict[TrialId, float | None]] = defaultdict(dict)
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
            self._means[key, instances] = self._mean(key, set(instances))
        return self._means[key, instances]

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
        scores = measures.scores(measures.runtimes([curve], targets), counted, [trial.budget])
        self._of_trials[trial.key][trial.id] = scores.item(0) if counted.any() else None

    def _mean(self, key: str, instances: set[int]) -> float:
        rankings: dict[int, dict[Cell, list[float | None]]] = defaultdict(lambda: defaultdict(list))
        for id, area in self._of_trials[key].items():
            if id.instance in instances:
                rankings[0 if self._suite.collection else id.dimension][id[:2]].append(area)
        # `fmean` sums exactly, so the order in which the records came has no say.
        return round(fmean(_over_problems(list(cells.values())) for cells in rankings.values()), 9)


def _over_problems(problems: list[list[float | None]]) -> float:
    counted = [areas for areas in problems if any(area is not None for area in areas)]
    return fmean([fmean(area or 0.0 for area in areas) for areas in counted] or [0.0])


def _curve(trial: Trial, record: Record, suite: SuiteInfo) -> Curve:
    """A failed trial reached nothing. On a collection, the curve is one of values."""
    log = unpacked(record.log) if record.log and record.status not in FAULTS else None
    spent = record.evaluations + record.constraint_evaluations
    if isinstance(log, Log) and suite.collection:
        log = as_trace(log, suite.optima.get(trial.id.function))
    return curve_of(log, suite.log_format, trial.id.instance, spent)
