"""A trial with its code, and how a worker process runs it."""

import signal
import sys
import time
import traceback
from dataclasses import dataclass
from types import FrameType, ModuleType
from typing import Any

from ..suites.registry import suite_named
from ..suites.suite import Suite
from . import labels, service
from .code import Code, Installed, Pickled
from .trial import Attempt, Record, Trial, described, without_driver
from .worker import Died, Pool, TimedOut

GRACE = 1.0  # seconds in which a worker may report its own timeout, before it is killed
LOADING = 60.0  # seconds that importing the code may take, when there is a timeout

_loaded: dict[tuple[str, str, str], Any] = {}


@dataclass(frozen=True)
class Task:
    solver: Code
    suite: Code | str
    trial: Trial
    timeout: float | None = None

    @property
    def purpose(self) -> str:
        """Tasks with the same purpose may share a process. All built-in solvers do."""
        ours = isinstance(self.solver, Installed) and self.solver.module.startswith("bbob_arena.")
        return "" if ours else self.solver.digest


def run_task(task: Task, pool: Pool) -> Record:
    """The task's record, whatever the solver does to its process."""
    started = time.perf_counter()
    try:
        with pool.borrow(task.purpose) as worker:
            if task.timeout is None:
                return worker.call(_execute, task)
            failure = worker.call(_warm_up, task, timeout=task.timeout + LOADING)
            return failure or worker.call(_execute, task, timeout=task.timeout + GRACE)
    except TimedOut:
        status, error = "timeout", f"killed after the timeout of {task.timeout:g} s"
    except Died as death:
        status, error = "failed", str(death)
    return Record(status, seconds=time.perf_counter() - started, error=error)


def loaded(code: Code) -> Any:
    """What the code stands for. A process imports a module once."""
    if isinstance(code, Pickled):
        return code.load()
    key = code.digest, code.module, code.attribute
    if key not in _loaded:
        _loaded[key] = code.load()
    return _loaded[key]


def loaded_suite(code: Code | str) -> Suite:
    if isinstance(code, str):
        return suite_named(code)
    suite = loaded(code)
    if isinstance(suite, ModuleType) and not isinstance(code, Pickled):
        from ..suites.custom import from_module

        name = code.module.removesuffix(".py").rpartition(".")[2]
        return from_module(suite, labels.derived(name))
    return suite


def _warm_up(task: Task) -> Record | None:
    """Import what the task needs, so that this does not count towards its timeout."""
    try:
        loaded(task.solver), loaded_suite(task.suite)
    except BaseException as error:
        return Record("failed", error=described(error))
    return None


def _execute(task: Task) -> Record:
    try:
        fmin = loaded(task.solver)
        # A solver that swallows every `Stop` never returns, though its trial is complete.
        attempt: Attempt = Attempt(
            task.trial, loaded_suite(task.suite), lambda: service.leave(attempt.record())
        )
    except BaseException as error:
        return Record("failed", error=described(error))

    def time_out(_: int, frame: FrameType | None) -> None:
        stack = "".join(without_driver(traceback.extract_stack(frame)).format())
        where = f"Stack (most recent call last):\n{stack}"
        service.leave(attempt.record(timed_out=f"{where}the timeout of {task.timeout:g} s passed"))

    fault = None
    try:
        _alarm(task.timeout, time_out)
        attempt.solve(fmin)
    except BaseException as error:  # SystemExit too
        fault = error
    _alarm(task.timeout and 0, time_out)
    return attempt.record(fault)


def _alarm(seconds: float | None, handler: Any) -> None:
    """Call `handler` in `seconds`; 0 cancels that. On Windows the parent's kill has to do."""
    if seconds is not None and sys.platform != "win32":
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, seconds)
