"""What a suite provides for one trial: a function, its domain and its log."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Log:
    """One trial in COCO's format.

    `header` is the first line of the .info file and `entry` the trial's item on its third line,
    such as "1:40000|3.2e-03". `files` maps a suffix (".dat", ".tdat", ...) to the trial's text.
    """

    header: str
    entry: str
    files: dict[str, str]


class Objective(ABC):
    """A function under `Problem`'s guard: it gets finite float64 points of the right shape only.

    The arrays remain the solver's, so an objective neither changes nor keeps them.
    """

    id = "function"
    function = 0
    instance = 0
    integer_variables = 0
    bounded = True  # False: the bounds are a starting range, and the optimum may lie outside

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        self.lower: Array = np.array(lower, dtype=float)
        self.upper: Array = np.array(upper, dtype=float)
        self.initial: Array = (self.lower + self.upper) / 2
        self.target_hit = False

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

    def signal_restart(self) -> None:  # noqa: B027 (only logged objectives care)
        """Note in the log that the solver starts afresh."""

    def close(self) -> Log | None:
        """End the trial and give its log: None if nothing was logged."""
        return None


class Borrowed(Objective):
    """Someone else's problem, such as a plain `cocoex.Problem`, called one point at a time."""

    def __init__(self, problem: Any) -> None:
        super().__init__(problem.lower_bounds, problem.upper_bounds)
        self.id = getattr(problem, "id", self.id)
        self.integer_variables = getattr(problem, "number_of_integer_variables", 0)
        self.bounded = getattr(problem, "bounded", True)
        self.target_hit = bool(getattr(problem, "final_target_hit", False))
        self._problem = problem

    def one(self, x: Array) -> float:
        value = float(self._problem(x))
        self.target_hit = getattr(self._problem, "final_target_hit", False)
        return value
