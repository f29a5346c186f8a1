"""What a suite provides for one trial: a function, its domain and its log."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Array = NDArray[np.float64]


class Kind(Enum):
    """What a problem asks of a solver. A value completes "It has ..."."""

    PLAIN = "one objective and no constraints"
    CONSTRAINED = "constraints"
    BIOBJECTIVE = "two objectives"


@dataclass(frozen=True)
class Log:
    """One trial in COCO's format.

    `header` is the first line of the .info file and `entry` the trial's item on its third line,
    such as "1:40000|3.2e-03". `files` maps a suffix (".dat", ".tdat", ...) to the trial's text.
    """

    header: str
    entry: str
    files: dict[str, str]


@dataclass(frozen=True)
class Trace:
    """One trial on a problem in its own unit: its improvements among feasible points, exactly.

    After `steps[i]` evaluations, of which `calls[i]` were of the objective, the least value had
    fallen to `values[i]`. `constraints` are those of the last of these points.
    With retests, it ends at their mean, and no value lies below that.
    """

    calls: list[int]
    steps: list[int]
    values: list[float]
    constraints: list[float]


class Incidents(NamedTuple):
    """How often a trial was given the worst value in place of its function's."""

    nan: int = 0
    raised: int = 0
    outside: int = 0  # the bounds
    first: str = ""  # what the function did, at the first NaN or exception


class Objective(ABC):
    """A function under `Problem`'s guard: it gets finite float64 points of the right shape only.

    The arrays remain the solver's, so an objective neither changes nor keeps them. `Problem` lets
    one thread in at a time.
    """

    id = "function"
    function = 0
    instance = 0
    bounded = True  # False: the bounds are a starting range, and the optimum may lie outside
    scale = 1.0  # the difference of two values that a solver's tolerances should take for 1
    own = False  # whether it is a `Function`
    incidents = Incidents()
    retests = 0  # evaluations of the final point, outside the budget, that are still due
    # A `Function` gives this each better point at once, as a `Best` in bytes.
    on_best: Callable[[bytes], None] | None = None
    # If it stands before another problem, that one's `record`, since the true count is there.
    on_record: Callable[[str, float], None] | None = None
    _outer: Any = None  # the `Problem` that it takes after

    constraints = 0  # how many values `constraint` gives
    joint = False  # whether the objective and the constraints at one point are one evaluation
    best_constraints: Sequence[float] = ()  # their values at the best point of a `Function`
    feasible = False  # set by `one` if its point is; it need not be for one that is no best

    objectives = 1
    nadir: Array | None = None  # the worst value of each objective on the Pareto front
    indicator = inf  # the quality of the front that was found, set by `close`

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        self.lower: Array = np.array(lower, dtype=float)
        self.upper: Array = np.array(upper, dtype=float)
        self.initial: Array = (self.lower + self.upper) / 2
        self.integrality = np.zeros(len(self.lower), dtype=bool)  # true for whole numbers
        self.target_hit = False
        # Set once there is a quicker way to call the `Problem`. Given the problem and its own way,
        # this makes a function that does the same, or gives None.
        self.shortcut: Callable[[Any, Callable[..., Any]], Callable[..., Any] | None] | None = None

    @property
    def kind(self) -> Kind:
        if self.objectives > 1:
            return Kind.BIOBJECTIVE
        return Kind.CONSTRAINED if self.constraints else Kind.PLAIN

    @abstractmethod
    def one(self, x: Array) -> float:
        """Evaluate a point, and set `target_hit` if it reaches the final target."""

    def many(self, points: Array) -> Array:
        """Evaluate rows in order, and none after the one that reaches the final target."""
        values = []
        for x in points:
            values.append(self.one(x))
            if self.target_hit:
                break
        return np.array(values)

    def constraint(self, x: Array) -> Array:
        """Evaluate the constraints at a point, if there are any."""
        raise NotImplementedError

    def both(self, x: Array) -> Array:
        """Evaluate a point, if there are two objectives."""
        raise NotImplementedError

    def take_after(self, problem: Any) -> None:
        """Declare what a `Problem` of ours does, whose evaluations this objective passes on."""
        self.integrality, self.joint, self.scale = problem.integrality, problem.joint, problem.scale
        self.own, self._outer, self.on_record = problem.own, problem, problem.record

    def taken(self, x: Array) -> Array:
        """The point that the function is given for the solver's."""
        return x

    def recommend(self, x: Array) -> None:
        """Note that the solver believes this point best. A `Function` behind this one is told."""
        if self.own and self._outer:
            self._outer.recommend(x)

    def retest(self, best: Array | None) -> tuple[float, Array] | None:
        """The mean of the `retests` and their point: the last one recommended, or else `best`."""
        raise NotImplementedError

    def signal_restart(self) -> None:  # noqa: B027 (only logged objectives care)
        """Note in the log that the solver starts afresh."""

    def close(self) -> Log | Trace | None:
        """End the trial and give its log: None if nothing was logged."""
        return None


class Slow(Objective):
    """An objective whose function may take long, so that calls from several threads should overlap.

    `Problem` has any number of threads compute values, and then lets one at a time record them.
    """

    vectorized = False  # whether a batch is computed at once, and not point by point

    @abstractmethod
    def compute_one(self, x: Array) -> float:
        """The value of a point. This changes nothing."""

    @abstractmethod
    def compute_many(self, points: Array) -> Array:
        """The values of the rows. This changes nothing."""

    @abstractmethod
    def record_one(self, x: Array, value: float) -> None:
        """Log an evaluation, and set `target_hit` if it reaches the final target."""

    @abstractmethod
    def record_many(self, points: Array, values: Array) -> Array:
        """Log rows up to the one that reaches the final target, and give their values."""


class SlowConstrained(Objective):
    """As `Slow`, with constraints: any number of threads compute, and one at a time records."""

    vectorized = False

    @abstractmethod
    def compute(self, points: Array) -> tuple[Array, Array]:
        """The rows' values, and their constraints as (n, m)."""

    @abstractmethod
    def compute_constraints(self, points: Array) -> Array:
        """The constraints' values, as (n, m)."""

    @abstractmethod
    def record(
        self, points: Array, values: Array, constraints: Array, constraint_calls: int
    ) -> tuple[int, int | None]:
        """Log rows up to the final target. Gives how many, and which is a new best, if one is."""


class Borrowed(Objective):
    """Someone else's problem, such as a plain `cocoex.Problem`, called one point at a time."""

    def __init__(self, problem: Any) -> None:
        super().__init__(problem.lower_bounds, problem.upper_bounds)
        self.id = getattr(problem, "id", self.id)
        self.integrality[: getattr(problem, "number_of_integer_variables", 0)] = True
        self.bounded = getattr(problem, "bounded", True)
        self.target_hit = bool(getattr(problem, "final_target_hit", False))
        self.constraints = getattr(problem, "number_of_constraints", 0)
        self.objectives = getattr(problem, "number_of_objectives", 1)
        if self.objectives > (1 if self.constraints else 2):
            raise InputError(
                f"{self.id} has {self.objectives} objectives and {self.constraints} constraints. "
                "The built-in solvers take constraints on one objective, or two objectives alone."
            )
        if self.objectives > 1:
            nadir = getattr(problem, "largest_fvalues_of_interest", None)
            self.nadir = None if nadir is None else np.array(nadir, dtype=float)
        if callable(record := getattr(problem, "record", None)):
            self.on_record = record
        self._problem = problem

    def one(self, x: Array) -> float:
        value = float(self._problem(x))
        self.target_hit = getattr(self._problem, "final_target_hit", False)
        if self.constraints:
            self.feasible = self.target_hit  # else the gate learns it from the constraints' values
        return value

    def constraint(self, x: Array) -> Array:
        return np.array(self._problem.constraint(x), dtype=float, ndmin=1)

    def both(self, x: Array) -> Array:
        return np.array(self._problem(x), dtype=float)
