"""One trial: plain data in, a record out."""

import inspect
import json
import random
import time
import traceback
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..suites import Problem, Stop
from ..suites.objective import Log
from ..suites.suite import Suite
from .sources import PACKAGE, short_hash

FAULTS = ("failed", "timeout")


class Case(NamedTuple):
    """Which problem a trial is on, and which repetition it is."""

    function: int
    dimension: int
    instance: int
    repetition: int

    def __str__(self) -> str:
        again = f", repetition {self.repetition}" if self.repetition > 1 else ""
        return f"f{self.function} in {self.dimension}-D, instance {self.instance}{again}"


def trial_seed(run_seed: int, case: Case) -> int:
    """32 bits that depend on the run's seed and the case, and on nothing else."""
    return int(short_hash((run_seed, *case))[:8], 16)


@dataclass(frozen=True)
class Trial:
    case: Case
    budget: int
    seed: int
    options: dict[str, Any]
    engine: str = "coco"
    restarts: bool = False


class Record(NamedTuple):
    """How a trial went. One that failed has no log and no error value: it reached no target."""

    status: str
    evaluations: int = 0
    best_f: float = inf
    best_delta_f: float = inf
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    error: str = ""
    log: bytes | None = None


def packed(log: Log) -> bytes:
    return zlib.compress(json.dumps(asdict(log)).encode(), 3)


def unpacked(data: bytes) -> Log:
    return Log(**json.loads(zlib.decompress(data)))


class Attempt:
    """A trial under way. `record` sums it up at any moment, also from within the solver's call."""

    def __init__(
        self, trial: Trial, suite: Suite, on_runaway: Callable[[], object] | None = None
    ) -> None:
        self._trial = trial
        self._started = time.perf_counter(), time.process_time()
        function, dimension, instance, _ = trial.case
        noise_seed = int(short_hash(("noise", trial.seed))[:8], 16)  # not the solver's stream
        self._objective = suite.open(
            function, dimension, instance, seed=noise_seed, engine=trial.engine
        )
        self.problem = Problem(self._objective, trial.budget, on_runaway)

    def solve(self, fmin: Callable[..., object]) -> None:
        """Run the solver, and let its errors through."""
        trial, problem = self._trial, self.problem
        random.seed(trial.seed)
        np.random.seed(trial.seed)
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
                    return
                self._objective.signal_restart()
        except Stop:
            pass

    def record(self, error: BaseException | None = None, timed_out: str = "") -> Record:
        problem = self.problem
        seconds = time.perf_counter() - self._started[0], time.process_time() - self._started[1]
        counts = problem.evaluations, problem.best_observed_fvalue1
        if timed_out:
            return Record("timeout", *counts, inf, *seconds, timed_out)
        # What a solver makes of `Stop`, once the trial is over, is no fault.
        error = problem.fault or (None if problem.refused else error)
        try:
            log = self._objective.close()
        except Exception as closing:
            error, log = error or closing, None
        if error:
            return Record("failed", *counts, inf, *seconds, described(error))
        status = (
            "target" if problem.final_target_hit else "stopped" if problem.remaining else "budget"
        )
        if not log:
            return Record(status, *counts, inf, *seconds)
        best_delta_f = float(log.files[".dat"].rstrip().rpartition("\n")[2].split()[2])
        return Record(status, *counts, best_delta_f, *seconds, log=packed(log))


def takes_rng(fmin: Callable[..., object]) -> bool:
    try:
        return "rng" in inspect.signature(fmin).parameters
    except (TypeError, ValueError):
        return False


def described(error: BaseException) -> str:
    """The traceback, without the driver's own frames."""
    report = traceback.TracebackException.from_exception(error)
    report.stack = without_driver(report.stack)
    return "".join(report.format()).rstrip()[-20_000:]


def without_driver(stack: traceback.StackSummary) -> traceback.StackSummary:
    return traceback.StackSummary.from_list(
        [
            frame
            for frame in stack
            if not frame.filename.startswith("<frozen")
            and (frame.filename, frame.name) != ("<string>", "<module>")  # a worker's first line
            and Path(frame.filename).resolve().parent != PACKAGE / "driver"
        ]
    )
