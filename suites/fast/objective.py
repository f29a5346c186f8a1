"""`FastObjective`: the kernel estimates, and the reference computes every value that matters."""

from collections.abc import Callable
from functools import partial
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from ..logs.logger import FEW, Logged
from ..objective import Array
from .compiler import Kernel, kernel
from .expression import Expression
from .program import PointProgram, Program
from .singles import Singles

TOLERANCE = 1e-9  # times max(1, |f|): a larger disagreement with cocoex fails the trial
WARM_UP = 200  # points in batches, before which a trial may not repay setting up its formula
WARM_UP_SINGLES = 1024  # the same for points that come one at a time
PROBE = 1e-4  # a shorter step along one axis is taken for a finite difference
SMALLEST = 16  # numbers in a batch, below which cocoex is the quicker


class Disagreement(ArithmeticError):
    """The estimate for a point is not cocoex's value."""


class Formula(NamedTuple):
    """How the kernel estimates one problem."""

    value: Callable[[Expression], Expression]  # NaN wherever it might miss the tolerance
    error: float  # the most that it differs from the reference, over max(1, f − f_opt)
    reference: str  # the name of the library that gives the exact values
    stepped: bool = False

    def program(self, compiled: Kernel, dimension: int) -> Program:
        return Program(compiled, x := Expression(dimension), self.value(x))

    def point_program(self, compiled: Kernel, dimension: int) -> PointProgram:
        return PointProgram(compiled, x := Expression(dimension), self.value(x))


class FastObjective(Logged):
    """`Logged`, whose other arguments it takes. Its functions are the reference.

    Without `singles`, only batches are estimated.
    """

    # Whether `single` runs no Python code, in which a signal or another thread could come between.
    compiled_reference = False

    def __init__(
        self,
        formula: Formula,
        *arguments: Any,
        optimum: float,
        singles: bool = True,
        **settings: Any,
    ) -> None:
        super().__init__(*arguments, optimum=optimum, **settings)
        self._formula, self._f_opt = formula, optimum
        self._program: Program | None = None
        self._batched = 0
        self._converged = False  # the last batch was nearly all ties, which only cocoex can order
        self._step_estimate = self._step_value = nan
        self._singles: Singles | None = None
        self._singles_left = WARM_UP_SINGLES if singles else 0  # in the warm-up
        self._first_points = bytearray()  # which got the reference's values in a warm-up

    def one(self, x: Array) -> float:
        logger = self._logger
        if self._singles:
            value, exact = self._singles.judge(x, logger.best)
            if not exact and logger.pass_over(1, value):
                return value
            logger.record(x, reference := self._checked(x, value))
            self.target_hit = logger.target_hit
            return reference if exact else value  # whether a point is due changes no value
        if left := self._singles_left:
            self._first_points += x.tobytes()
            self._singles_left = left - 1
            if left == 1:
                self._start_singles()
        value = float(self._single(x))
        logger.evaluations += 1  # as in `Logged.one`, whose call a short trial would feel
        if logger.evaluations >= logger.due or not logger.best <= value < inf:
            logger.write(x, value)
            self.target_hit = logger.target_hit
        return value

    def _start_singles(self) -> None:
        first = np.frombuffer(bytes(self._first_points)).reshape(-1, len(self.lower))
        self._first_points.clear()
        if not _has_finite_difference(first) and (compiled := kernel()):
            program = self._formula.point_program(compiled, len(self.lower))
            singles = Singles(program, self._logger, self._formula.error, TOLERANCE)
            singles.keep_exact(first)
            self._singles = singles
            if type(self).one is FastObjective.one:  # the shortcut would skip another
                reference = self._single if self.compiled_reference else None
                self.shortcut = partial(singles.shortcut, reference)

    def many(self, points: Array) -> Array:
        if points.size < SMALLEST or len(points) == 1:
            return super().many(points)
        program, logger = self._program or self._warm_up(points), self._logger
        if not program:
            return super().many(points)

        best = logger.best if logger.evaluations else self._single(points[0])
        # How far two estimates can be out of order. If it is NaN, cocoex takes the whole batch.
        margin = 2 * self._formula.error * max(best - self._f_opt, 1)
        if self._converged:
            values = self._evaluate(points)
            rows = logger.notable(values, margin)
        else:
            values, lowest = program(points)
            if logger.pass_over(len(values), lowest - margin):
                return values
            confirm = self._confirm_steps if self._formula.stepped else self._confirm
            rows = confirm(points, values, margin)
        self._converged = len(rows) > max(FEW, 0.8 * len(points)) and not self._formula.stepped
        # Where there are many, their exact values narrow them down.
        values = logger.record_many(points, values, rows if len(rows) <= FEW else None)
        self.target_hit = logger.target_hit
        return values

    def _warm_up(self, points: Array) -> Program | None:
        self._batched += len(points)
        if self._batched < WARM_UP:
            if self._singles_left:
                self._first_points += points.tobytes()
        elif compiled := kernel():
            self._program = self._formula.program(compiled, len(self.lower))
            # Once it has freed a block this large, glibc stops handing the memory of a solver's
            # arrays back to the system after each use, which would triple their cost.
            np.empty(2**21)
        return self._program

    def _confirm(self, points: Array, values: Array, margin: float) -> list[int]:
        """Give the rows that can reach the log, and put in cocoex's values for them."""
        rows = self._logger.notable(values, margin)
        self._recompute(points, values, rows)
        return rows

    def _confirm_steps(self, points: Array, values: Array, margin: float) -> list[int]:
        """As `_confirm`, but the points on the step of the best one need no second look.

        Within the domain and above the lowest step, f7 is constant on each step to the last bit,
        in cocoex as in the kernel. A solver can spend most of its budget on one.
        """
        estimates = values.copy()
        on_step = estimates == self._step_estimate
        values[on_step] = inf
        rows = self._logger.notable(values, margin)
        values[on_step] = self._step_value
        self._recompute(points, values, rows)
        if rows:
            row = values.argmin()
            if self._f_opt + 1e-3 < values[row] <= self._logger.best and abs(points[row]).max() < 5:
                self._step_estimate, self._step_value = estimates[row], values[row]
        return rows

    def _recompute(self, points: Array, values: Array, rows: list[int]) -> None:
        """Replace the estimates of these rows by cocoex's values, with which they must agree."""
        if len(rows) > FEW:
            index = np.array(rows)
            exact = self._evaluate(points[index])
            wrong = np.abs(values[index] - exact) > TOLERANCE * np.abs(exact).clip(1)
            values[index[~wrong]], rows = exact[~wrong], index[wrong].tolist()
        for row in rows:
            values[row] = self._checked(points[row], values.item(row))

    def _checked(self, x: Array, estimate: float) -> float:
        value = float(self._single(x))
        if abs(estimate - value) > TOLERANCE * max(1, abs(value)):  # NaN is no estimate
            raise Disagreement(
                f"the fast engine gives {estimate!r} and {self._formula.reference} {value!r} "
                f"on {self.id} at x = {x.tolist()}. Use --engine coco."
            )
        return value


def _has_finite_difference(points: Array) -> bool:
    """Such a quotient magnifies the last digits of its values, so they stay the reference's."""
    with np.errstate(over="ignore"):
        steps = np.diff(points, axis=0)
    along_an_axis = steps[np.count_nonzero(steps, axis=1) == 1]
    return bool((abs(along_an_axis).max(axis=1) < PROBE).any())
