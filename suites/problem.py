"""`Problem`, the one gate through which every evaluation passes."""

import os
import sys
import threading
from collections.abc import Callable
from math import inf, isfinite
from operator import attrgetter
from typing import Any, NoReturn, cast
from weakref import WeakSet

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike, NDArray

from ._origin import Forked, Origin
from .objective import Array, Incidents, Kind, Log, Objective, Slow, Trace
from .recording import Recorder, Recording

PATIENCE = 1000  # refused calls, after which a solver is taken to swallow every exception
GRACE = 2.0  # seconds to return, for a solver whose threads were stopped or whose child was refused
FLOAT = np.dtype(float)
SHORT = 40  # coordinates, which Python sums more quickly than NumPy does


class Stop(BaseException):
    """The trial is over. Not an `Exception`, so that `except Exception` lets it through."""


class ThreadStop(Stop, Exception):
    """`Stop` in a solver's other threads. A pool passes an `Exception` on, and hangs on others."""


class BadPoint(ValueError):
    """The solver asked for something that is not a finite point of the problem's dimension."""


class Problem:
    """A function to minimise, with the attributes of a `cocoex.Problem`.

    `problem(x)` gives a float for shape (D,) and an array for shape (n, D); a NaN value comes back
    as +inf. A call that goes past the budget or the final target evaluates the points before that
    limit and raises `Stop`. A call that raises anything else ends the trial too: the exception is
    kept as `fault`, and later calls raise `Stop`.

    Any thread may call it, and no other process. `on_runaway` is called, in any thread, if the
    solver does not return although its trial is over.
    """

    # A shortcut reads and sets the first five in place.
    __slots__ = (
        *("_inside", "_limit", "_evaluations", "_best_f", "_best_x"),
        *("_shortcut", "__dict__", "__weakref__"),
    )

    kind = Kind.PLAIN  # `gates` has the subclasses for the other kinds
    number_of_objectives = 1
    number_of_constraints = 0
    evaluations_constraints = 0
    constraint_calls = 0  # points given to `constraint`, also where that cost nothing
    largest_fvalues_of_interest: Array | None = None  # as in cocoex, where it takes two objectives

    # Defaults for what a trial seldom sets. With 30 attributes of its own, an object is slower.
    _fault: Exception | None = None
    _log: Log | Trace | None = None
    _proposals = 0
    _recorder: Recorder | None = None
    _watched = False

    def __init__(
        self, objective: Objective, budget: int, on_runaway: Callable[[], object] | None = None
    ) -> None:
        if objective.kind is not self.kind:
            raise TypeError(f"{objective.id} has {objective.kind.value}: use `gates.problem_for`")
        self.id = self.name = objective.id
        self.id_function = objective.function
        self.id_instance = objective.instance
        self.dimension = len(objective.lower)
        self.number_of_variables = self.dimension
        self.id_triple = (self.id_function, self.dimension, self.id_instance)
        self.number_of_integer_variables = [*objective.integrality.tolist(), False].index(False)
        self.lower_bounds = objective.lower.copy()
        self.upper_bounds = objective.upper.copy()
        self.bounded = objective.bounded
        self._objective = objective
        self._slow = objective if isinstance(objective, Slow) else None
        self._shape = (self.dimension,)
        self._budget = budget
        self._limit = budget  # 0 once the trial has ended for another reason
        self._evaluations = 0
        self._inside = False  # whether a thread is in `__call__`, which a shortcut must wait for
        self._shortcut: Callable[..., Any] | None = None
        self._pending = 0  # evaluations of a slow function that are under way
        self._best_f = inf
        self._best_x = np.full(self.dimension, np.nan)
        self._refusals = 0
        self._on_runaway = on_runaway
        self._lock = threading.RLock()
        self._settled = threading.Condition(self._lock)  # nothing is pending
        self._closed = threading.Event()
        self._origin = Origin()
        _open_problems.add(self)

    @property
    def evaluations(self) -> int:
        """The points at which the objective was evaluated so far."""
        return self._evaluations

    @property
    def remaining(self) -> int:
        """The evaluations left in the budget."""
        return self._budget - self._evaluations

    @property
    def integrality(self) -> NDArray[np.bool]:
        """As in SciPy, true for each variable that is rounded to a whole number."""
        return self._objective.integrality.copy()

    @property
    def joint(self) -> bool:
        """Whether the objective and the constraints at one point cost one evaluation together."""
        return self._objective.joint

    @property
    def scale(self) -> float:
        """The difference of two values that a tolerance should take for 1."""
        return self._objective.scale

    @property
    def own(self) -> bool:
        """Whether it is a `Function`. On other problems, released solvers keep their points."""
        return self._objective.own

    @property
    def incidents(self) -> Incidents:
        return self._objective.incidents

    @property
    def fault(self) -> Exception | None:
        """The error that ended the trial, even if the solver caught it."""
        return Forked() if self._origin.child_has_called else self._fault

    @property
    def refused(self) -> bool:
        """Whether a call has raised `Stop`."""
        return self._refusals > 0

    @property
    def final_target_hit(self) -> bool:
        """Whether the last target is reached, which ends the trial."""
        return bool(self._objective.target_hit)

    @property
    def best_observed_fvalue1(self) -> float:
        """The least value so far, and `inf` before the first."""
        return self._best_f

    @property
    def best_value(self) -> float:
        """The trial's result, as trials.csv states it."""
        return self._best_f

    @property
    def best_observed_solution(self) -> Array:
        """The point that has the least value so far."""
        return self._objective.taken(self._best_x).copy()

    @property
    def initial_solution(self) -> Array:
        """The starting point that the suite proposes."""
        return self._objective.initial.copy()

    def initial_solution_proposal(self, restart_number: int | None = None) -> Array:
        """As in COCO: `initial_solution` first, then triangular draws from `numpy.random`."""
        if restart_number is None:
            restart_number = self._proposals
            self._proposals += 1
        centre, lower, upper = self.initial_solution, self._objective.lower, self._objective.upper
        if restart_number <= 0:
            return centre
        x, free = centre, lower < upper
        x[free] = np.random.triangular(lower[free], centre[free], upper[free])
        whole = self._objective.integrality
        least, most = np.ceil(lower[whole]).astype(int), np.floor(upper[whole]).astype(int)
        x[whole] = np.random.randint(least, most + 1)
        return x

    def __call__(self, x: ArrayLike) -> Any:
        """Evaluate a point of shape (D,), or a batch of shape (n, D)."""
        self._lock.acquire()  # `with` would take twice as long
        try:
            self._inside = True
            if self._evaluations + self._pending >= self._limit or self._objective.target_hit:
                self._refuse()
            points = x if type(x) is ndarray and x.dtype is FLOAT else _as_floats(x)
            if points.shape == self._shape:
                return self._one(points)
            if points.shape[1:] == self._shape:
                return self._many(points)
            d = self.dimension
            raise BadPoint(f"x has shape {points.shape}; the problem takes ({d},) or (n, {d})")
        except Exception as error:
            self._fail(error)
            raise
        finally:
            self._inside = False
            self._lock.release()

    def constraint(self, x: ArrayLike) -> Any:
        """As in cocoex, a problem without constraints gives None and counts nothing."""

    def recommend(self, x: ArrayLike) -> None:
        """Name the point that the solver believes best. It is free, also after the budget is spent.

        It goes into the .mdat log, as in cocoex. It changes no measure, except on a `Function` with
        `retests`, where the last such point is the trial's result.
        """
        with self._lock:
            self._origin.require_process()
            if self._closed.is_set() or self._fault:
                return
            try:
                point = _as_floats(x)
                if point.shape != self._shape:
                    raise BadPoint(f"x has shape {point.shape}; recommend takes {self._shape}")
                _require_finite(point)
                self._objective.recommend(point)
            except Exception as error:
                self._fail(error)
                raise

    def record(self, name: str, value: float) -> None:
        """Note a number of the solver's, such as its step size, at the present evaluation count.

        It is free, and changes no measure. The report plots it. A trial may have 16 names, of up to
        60 characters each. NaN says that there is no value just now.
        """
        if self._objective.on_record:
            return self._objective.on_record(name, value)
        with self._lock:
            self._origin.require_process()
            if not self._closed.is_set():
                self._recorder = self._recorder or Recorder()
                self._recorder.add(name, self._evaluations + self.evaluations_constraints, value)

    @property
    def recordings(self) -> dict[str, Recording]:
        """What is kept of the calls of `record`, by name."""
        return self._recorder.recordings if self._recorder else {}

    def signal_restart(self) -> None:
        """Note in the log that the solver starts afresh."""
        with self._lock:
            self._origin.require_process()
            if not self._closed.is_set():
                self._objective.signal_restart()

    def close(self) -> Log | Trace | None:
        """End the trial, once the evaluations under way are counted, and give its log."""
        with self._lock:
            self._origin.require_process()
            self._settle()
            if not self._closed.is_set():
                self._closed.set()
                _open_problems.discard(self)
                if self._shortcut:
                    self._leave_shortcut()
                self._log = self._objective.close()
            return self._log

    def _one(self, x: Array) -> float:
        # The quickest screen for each length. A sum can also overflow.
        if not isfinite(sum(x.tolist(), 0.0) if self.dimension <= SHORT else np.vdot(x, x)):
            _require_finite(x)
        if self._slow is None:
            value = self._objective.one(x)
            if self._objective.shortcut:
                self._take_shortcut()
        else:
            value = self._unlocked(self._slow.compute_one, x, 1)
            self._slow.record_one(x, value)
        if value != value:
            value = inf
        if value < self._best_f or not self._evaluations:
            self._best_f, self._best_x = value, x.copy()
        self._evaluations += 1
        return value

    def _take_shortcut(self) -> None:
        """Not where a subclass or a patch has a say in a call, which the shortcut would skip."""
        make, self._objective.shortcut = self._objective.shortcut, None
        countable = isinstance(self._budget, int | np.integer) and self._budget < 2**63
        if make and countable and type(self) is Problem and Problem.__call__ is _CALL:
            self._shortcut = make(self, self.__call__)
            if self._shortcut:
                self.__class__ = _Direct

    def _leave_shortcut(self) -> None:
        """It holds this problem, and would keep it in memory."""
        if type(self) is _Direct:  # unless someone has given it yet another class
            self.__class__ = cast(Any, Problem)
            self._shortcut = None

    def _many(self, points: Array) -> Array:
        if not len(points):
            return np.empty(0)
        room = self._limit - self._evaluations - self._pending
        allowed = points if len(points) <= room else points[:room]
        if not isfinite(np.vdot(allowed, allowed)):  # a screen, as in `_one`
            _require_finite(allowed)
        if self._slow is None:
            values = self._objective.many(allowed)
        elif self._slow.vectorized:
            values = self._unlocked(self._slow.compute_many, allowed, len(allowed))
            values = self._slow.record_many(allowed, values)
        else:
            return self._one_by_one(points)
        values = np.fmin(values, inf)  # this turns NaN into +inf
        best = values.argmin()
        if values.item(best) < self._best_f or not self._evaluations:
            self._best_f, self._best_x = values.item(best), points[best].copy()
        self._evaluations += len(values)
        if len(values) < len(points):
            self._refuse()
        return values

    def _one_by_one(self, points: Array) -> Array:
        values = []
        for x in points:
            if self._evaluations + self._pending >= self._limit or self._objective.target_hit:
                self._refuse()
            values.append(self._one(x))
        return np.array(values)

    def _unlocked(self, compute: Callable[[Array], Any], x: Array, count: int) -> Any:
        """`compute(x)`, with `count` evaluations set aside for it, while other threads go on."""
        self._pending += count
        try:
            self._lock.release()
            values = compute(x)
        finally:
            self._lock.acquire()
            self._pending -= count
            if not self._limit:
                self._settled.notify_all()
        if self._objective.target_hit:  # by another thread, and the trial ends at that evaluation
            self._refuse()
        return values

    def _settle(self) -> None:
        """Refuse further evaluations, and wait for those under way."""
        self._limit = 0
        self._settled.wait_for(lambda: not self._pending)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, Stop | Forked):
            self._fault, self._limit = self._fault or error, 0
        if not self._origin.is_this_thread:
            self._watch()

    def _refuse(self) -> NoReturn:
        self._origin.require_process()
        self._refusals += 1
        if self._refusals == PATIENCE:
            self._run_away()
        message = f"the trial on {self.id} ended after {self._evaluations} evaluations"
        if self._origin.is_this_thread:
            raise Stop(message)
        self._watch()
        raise ThreadStop(message)

    def _watch(self) -> None:
        """Look out for a solver that waits for ever on a thread or a child that we have stopped."""
        if self._on_runaway and not self._watched:
            self._watched = True
            threading.Thread(target=self._await_return, daemon=True).start()

    def _await_return(self) -> None:
        over = False
        while not over:
            over = bool(self.refused or self.fault)
            if self._closed.wait(GRACE):
                return
        self._run_away()

    def _run_away(self) -> None:
        with self._lock:  # held throughout, so that the solver cannot return and report as well
            self._settle()
            if self._on_runaway and not self._closed.is_set():
                self._on_runaway()

    def __deepcopy__(self, memo: object = None) -> "Problem":
        return self  # libraries copy their objective, and a copy would count and log apart

    __copy__ = __deepcopy__

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Problem counts and logs in one process, so it cannot be pickled")

    def __repr__(self) -> str:
        return f"<Problem {self.id}: {self._evaluations} of {self._budget} evaluations>"


_CALL = Problem.__call__


class Forwarded(property):
    """A `__call__` that leads to an object's own function, through no frame of Python's."""

    def __call__(self, owner: object, x: ArrayLike) -> Any:
        """As a method can, it can be called through its class."""
        return self.__get__(owner)(x)


class _Direct(Problem):
    """What a `Problem` becomes with a shortcut, which a call then reaches through no Python."""

    __slots__ = ()
    __call__ = Forwarded(attrgetter("_shortcut"))


def retest(problem: Problem, prepare: Callable[[], object]) -> None:
    """End the search, `prepare`, and make the mean of the objective's retests the result.

    That happens once, whichever thread asks. An error is kept as the problem's `fault`.
    """
    with problem._lock:
        problem._settle()
        if problem.fault or not problem.evaluations or not problem._objective.retests:
            return
        prepare()
        try:
            best = problem._best_x if problem._best_f < inf else None
            if result := problem._objective.retest(best):
                problem._best_f, problem._best_x = result
        except Exception as error:
            problem._fault = error
        problem._objective.retests = 0


_open_problems: WeakSet[Problem] = WeakSet()


def _after_fork_in_parent() -> None:
    for problem in list(_open_problems):
        problem._watch()


def _after_fork_in_child() -> None:
    """Send every call to `_refuse`, so that the usual call need not ask which process it is in."""
    for problem in _open_problems:
        problem._limit = 0
        problem._lock = threading.RLock()  # its holder may be a thread that the child lacks


if sys.platform != "win32":
    os.register_at_fork(after_in_parent=_after_fork_in_parent, after_in_child=_after_fork_in_child)


def _as_floats(x: ArrayLike) -> Array:
    try:
        points = np.asarray(x)
        return points if points.dtype == np.float64 else points.astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise BadPoint(f"x must be an array of real numbers, not {x!r:.80}") from None


def _require_finite(points: Array) -> None:
    if not np.isfinite(points).all():
        raise BadPoint(f"x holds {'NaN' if np.isnan(points).any() else 'an infinite value'}")
