"""One trial: plain data in, a record out."""

import json
import os
import time
import zlib
from collections.abc import Callable, Sequence
from contextlib import closing
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ..solvers.common import registry
from ..solvers.common.adapters import takes_rng
from ..solvers.common.ioh_class import as_fmin
from ..suites import Stop, fast
from ..suites.gates import problem_for
from ..suites.objective import Array, Kind, Log, Trace
from ..suites.own.calls import ObjectiveError
from ..suites.own.gauge import Cell, Sample
from ..suites.own.objective import unpack_best
from ..suites.own.suite import OwnSuite
from ..suites.problem import retest
from ..suites.recording import Recording
from ..suites.suite import ESTIMATING, Suite
from .errors import described
from .loading.adapting import unwrapped
from .loading.code import Code, loaded
from .loading.identity import libraries
from .loading.identity.sources import short_hash
from .loading.programs.launch import Launch
from .loading.state.fresh import afresh
from .loading.state.seeding import seed_all
from .loading.suites import loaded_suite
from .loading.trying import LOADING
from .parallel.service import new_note, time_limit, way_out
from .parallel.worker import Died, TimedOut

FAULTS = ("failed", "timeout")


class TrialId(NamedTuple):
    """Which problem a trial is on, and which repetition it is."""

    function: int
    dimension: int
    instance: int
    repetition: int

    def __str__(self) -> str:
        again = f", repetition {self.repetition}" if self.repetition > 1 else ""
        return f"f{self.function} in {self.dimension}-D, instance {self.instance}{again}"

    def seed(self, run_seed: int) -> int:
        """32 bits that depend on the run's seed and on these four numbers, and on nothing else."""
        return int(short_hash((run_seed, *self))[:8], 16)


class Trial(NamedTuple):
    """What to run, apart from the code of the solver and of the suite."""

    id: TrialId
    budget: int
    seed: int
    options: dict[str, Any]
    engine: str = "coco"
    restarts: bool = False
    timeout: float | None = None
    label: str = ""
    key: str = ""  # its label's
    scale: float = 1.0  # that the solver is told

    @property
    def cost(self) -> int:
        """Roughly in proportion to the time that cocoex takes for the whole budget."""
        return self.budget * (self.id.dimension + 12)


class Record(NamedTuple):
    """How a trial went. One that failed reached no target, and keeps only its best point."""

    status: str
    evaluations: int = 0
    constraint_evaluations: int = 0
    best_f: float = inf
    best_delta_f: float = inf
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    error: str = ""
    libraries: str = ""  # the versions of those that its process had imported, as JSON
    best_x: bytes | None = b""  # as `packed_point` gives it; None in a record of format 1 or 2
    nan: int = 0  # with the next two, its `Incidents`; the first of them is its `error`
    raised: int = 0
    outside: int = 0
    constraint_calls: int = 0
    log: bytes | None = None  # a `Log`, or on a collection a `Trace`
    recordings: bytes | None = None  # as `packed_recordings` gives them, if the solver made any


def run_trial(solver: Code, suite: Code, trial: Trial, stand_in: bool = False) -> Record:
    """In a worker: the trial's record, sent from wherever the solver has got stuck if need be.

    With `stand_in`, a cheap function takes the place of a `Function`.
    """

    def finished() -> Record:
        running.retest()
        return running.record()

    def timed_out(stack: str) -> Record:
        cause = f"the timeout of {trial.timeout:g} s passed"
        if launch := Launch.running:
            problem = running.problem
            if launch.over and (problem.final_target_hit or not problem.remaining):
                return finished()  # the program is only slow to end
            return running.record(timed_out=f"{cause}. {launch.whereabouts()}")
        return running.record(timed_out=f"Stack (most recent call last):\n{stack}{cause}")

    try:
        with time_limit(trial.timeout and LOADING):
            with afresh(solver, suite):
                fmin, problems = loaded(solver), loaded_suite(suite, trial.id.function)
            if stand_in and isinstance(problems, OwnSuite):
                problems = problems.with_stand_in(*trial.id[:2])
            if (name := unwrapped(fmin).method) and (library := registry.built_in(name).library):
                library()
            if trial.timeout and trial.engine in ESTIMATING:
                fast.prepare()
            # A solver that swallows every `Stop` never returns, though its trial is complete.
            on_runaway, note = way_out(finished), new_note()
            running: RunningTrial = RunningTrial(trial, problems, on_runaway, note.write)
    except BaseException as error:
        return Record("failed", error=_cause(error))
    with closing(note):
        with time_limit(trial.timeout, timed_out):
            fault = running.complete(fmin)
        return running.record(fault)


def rerun_trial(solver: Code, suite: Code, trial: Trial) -> list[Record]:
    """In a worker: two runs, which show any state that outlives the first. No `Function` pays."""
    return [run_trial(solver, suite, trial, stand_in=True) for _ in range(2)]


def count_retests(suite: Code, timeout: float | None, functions: Sequence[int]) -> dict[int, int]:
    """In a worker: the retests of each of these functions. It calls none of them."""
    try:
        with time_limit(timeout and LOADING), afresh(suite):
            problems = loaded_suite(suite)
    except BaseException:
        return {}
    if not isinstance(problems, OwnSuite):
        return {}
    return {f: problems.functions[f - 1].retests for f in functions}


def take_sample(suite: Code, timeout: float | None, problem: Cell) -> Sample | None:
    """In a worker: the sample of one of a collection's problems, unless it holds no value."""
    try:
        with time_limit(timeout and timeout + LOADING):
            with afresh(suite):
                problems = loaded_suite(suite, problem[0])
            seed_all(0)  # for the generators of its module
            sample = problems.sample(*problem) if isinstance(problems, OwnSuite) else None
    except BaseException:
        return None
    return sample if sample and min(sample.values) < inf else None


def lost(trial: Trial, death: Died) -> Record:
    """The record of a trial whose process could not send one."""
    record = Record("failed", seconds=death.seconds, error=str(death))
    if isinstance(death, TimedOut):
        cause = f"killed after the timeout of {trial.timeout:g} s"
        record = record._replace(status="timeout", error=cause)
    if not death.note:
        return record
    best = unpack_best(death.note, trial.id.dimension)
    return record._replace(
        evaluations=best.evaluations,
        constraint_evaluations=best.constraint_evaluations,
        best_f=best.value,
        best_x=packed_point(best.x),
        log=_log_of_failure(best.constraints),
    )


def _log_of_failure(constraints: Sequence[float]) -> bytes | None:
    """It has no improvement, and keeps the constraints' values at the best point."""
    return packed(Trace([], [], [], list(constraints))) if constraints else None


def _cause(error: BaseException) -> str:
    """What a `Function` returned is told without a traceback, which would not show its code."""
    if isinstance(error, ObjectiveError) and not error.__cause__:
        return str(error)
    return described(error)


class RunningTrial:
    """A trial under way. `record` sums it up at any moment, also from within the solver's call."""

    def __init__(
        self,
        trial: Trial,
        suite: Suite,
        on_runaway: Callable[[], object] | None = None,
        on_best: Callable[[bytes], None] | None = None,
    ) -> None:
        self._trial, self._suite, self._process = trial, suite, os.getpid()
        noise_seed = int(short_hash(("noise", trial.seed))[:8], 16)  # not the solver's stream
        objective = suite.open(*trial.id[:3], seed=noise_seed, engine=trial.engine)
        objective.scale, objective.on_best = trial.scale, on_best
        self._objective = objective
        self.problem = problem_for(objective, trial.budget, on_runaway)
        self._started = _clocks()  # only now, as a worker's first trial may load the suite's data

    def solve(self, fmin: Callable[..., object]) -> None:
        """Run the solver, and let its errors through. Then make the retests."""
        trial, problem, fmin = self._trial, self.problem, as_fmin(fmin)
        seed_all(trial.seed)
        options = dict(trial.options)
        if takes_rng(fmin):
            options["rng"] = np.random.default_rng(trial.seed)
        try:
            while True:
                before = problem.remaining
                fmin(problem, before, **options)
                # A launch that evaluates nothing would be relaunched for ever.
                unfinished = 0 < problem.remaining < before and not problem.final_target_hit
                if not (trial.restarts and unfinished) or problem.fault:
                    break
                problem.signal_restart()
        except Stop:
            pass
        self.retest()

    def retest(self) -> None:
        """Once, if the function has retests. Their noise depends on the trial's seed alone."""
        if self._objective.retests and os.getpid() == self._process:
            seed = int(short_hash(("retests", self._trial.seed))[:8], 16)
            retest(self.problem, prepare=lambda: seed_all(seed))

    def complete(self, fmin: Callable[..., object]) -> BaseException | None:
        """Run the solver, and give what it raised."""
        try:
            self.solve(fmin)
        except BaseException as error:  # SystemExit too
            if self.problem.refused:
                self.retest()
            return error
        finally:
            if os.getpid() != self._process:  # a forked child, which must not report as well
                os._exit(0)
        return None

    def record(self, error: BaseException | None = None, timed_out: str = "") -> Record:
        problem, log = self.problem, None
        wall, cpu = (now - then for now, then in zip(_clocks(), self._started, strict=True))
        if problem.refused:
            error = None  # what a solver makes of `Stop`, once the trial is over, is no fault
        try:
            log = None if timed_out else problem.close()
        except Exception as closing:
            error = error or closing
        counts = problem.evaluations, max(0, problem.evaluations_constraints)
        best_f, versions = problem.best_value, libraries.versions()
        record = Record("stopped", *counts, best_f, inf, wall, cpu, libraries=versions)
        nan, raised, outside, first = problem.incidents
        record = record._replace(nan=nan, raised=raised, outside=outside, error=first)
        record = record._replace(constraint_calls=problem.constraint_calls)
        if best_f < inf and problem.kind is not Kind.BIOBJECTIVE:
            record = record._replace(best_x=packed_point(problem.best_observed_solution))
        if timed_out:
            return self._failed(record, "timeout", timed_out)
        if error := problem.fault or error:
            return self._failed(record, "failed", _cause(error))
        if problem.final_target_hit or not problem.remaining:
            record = record._replace(status="target" if problem.final_target_hit else "budget")
        if problem.recordings:
            record = record._replace(recordings=packed_recordings(problem.recordings))
        if isinstance(log, Log):  # a trace has values, whose errors depend on other trials
            record = record._replace(best_delta_f=self._suite.info.log_format.final_error(log))
        return record._replace(log=packed(log)) if log else record

    def _failed(self, record: Record, status: str, cause: str) -> Record:
        log = _log_of_failure(self._objective.best_constraints)
        return record._replace(status=status, error=cause, log=log)


def _clocks() -> tuple[float, float]:
    """Wall and CPU time, with that of programs, and without compiling the fast engine."""
    wall, cpu = fast.waited()
    return time.perf_counter() - wall, time.process_time() + Launch.cpu_seconds - cpu


def packed(log: Log | Trace) -> bytes:
    return zlib.compress(json.dumps(vars(log)).encode(), 3)


def unpacked(data: bytes) -> Log | Trace:
    parts = json.loads(zlib.decompress(data))
    return Log(**parts) if "files" in parts else Trace(**parts)


def packed_recordings(recordings: dict[str, Recording]) -> bytes:
    return zlib.compress(json.dumps(recordings, separators=(",", ":")).encode(), 3)


def unpacked_recordings(data: bytes) -> dict[str, Recording]:
    return {name: Recording(*parts) for name, parts in json.loads(zlib.decompress(data)).items()}


def packed_point(x: Array) -> bytes:
    return x.astype("<f8").tobytes()


def unpacked_point(data: bytes | None) -> tuple[float, ...]:
    return tuple(np.frombuffer(data or b"", "<f8").tolist())
