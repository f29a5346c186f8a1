"""`Problem` with constraints and with two objectives. A plain problem pays nothing for either."""

from collections.abc import Callable
from math import inf, isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .objective import Array, Kind, Objective, SlowConstrained
from .problem import BadPoint, Problem, _as_floats, _require_finite
from .rows import keys_of

REMEMBERED = 100_000  # points at which only the objective, or only the constraints, was asked
Rows = Array | list[Any]  # a value, or the values of the constraints, for each point


def problem_for(
    objective: Objective, budget: int, on_runaway: Callable[[], object] | None = None
) -> Problem:
    """The gate that suits the objective's kind."""
    gate = SlowConstrainedProblem if isinstance(objective, SlowConstrained) else None
    return (gate or BY_KIND[objective.kind])(objective, budget, on_runaway)


class _Halves:
    """Points of a joint problem at which only the objective, or only the constraints, was asked."""

    def __init__(self) -> None:
        self._open: dict[int, int] = {}  # above 0 for the objective, and below for the constraints

    def admit(self, points: Array, side: int, room: int) -> tuple[int, int]:
        """How many of the first rows `room` evaluations buy, and how many of those are paid."""
        paid, balances = 0, self._open
        for row, key in enumerate(keys_of(points)):
            if row - paid >= room and balances.get(key, 0) * side >= 0:
                return row, paid
            balance = balances.pop(key, 0)
            if balance * side < 0:
                paid += 1
            if balance != -side:
                balances[key] = balance + side
        if len(self._open) > 2 * max(REMEMBERED, len(points)):
            self._open = dict([*self._open.items()][len(self._open) // 2 :])
        return len(points), paid


class ConstrainedProblem(Problem):
    """A point is feasible if no value of `constraint(x)` is above 0.

    A call of the objective and a call of the constraints each take one evaluation of the budget.
    If the problem is `joint`, the later of the two at one point is free, and
    `evaluations_constraints` counts only the points whose objective has not been asked for.
    The best value and solution are those of the feasible points: inf and NaN while there is none.
    """

    kind = Kind.CONSTRAINED
    _at_once = False  # whether a batch is evaluated whole, and not row by row

    def __init__(
        self, objective: Objective, budget: int, on_runaway: Callable[[], object] | None = None
    ) -> None:
        super().__init__(objective, budget, on_runaway)
        self.number_of_constraints = objective.constraints
        self._halves = _Halves() if objective.joint else None
        self._known: dict[int, tuple[float, bool]] = {}  # a point's value, and if it is feasible

    @property
    def remaining(self) -> int:
        return self._budget - self._evaluations - self.evaluations_constraints

    def initial_solution_proposal(self, restart_number: int | None = None) -> Array:
        """As in COCO, later proposals lie within 1 of the initial solution, which is feasible."""
        if restart_number is None:
            restart_number = self._proposals
            self._proposals += 1
        if restart_number <= 0:
            return self.initial_solution
        return self.initial_solution + np.random.triangular(-1, 0, 1, self.dimension)

    def constraint(self, x: ArrayLike) -> Any:
        """The m values, as shape (m,) for a point and (n, m) for n. NaN comes back as +inf."""
        with self._lock:
            try:
                if not (self._room() or self._halves):
                    self._refuse()
                points, d = _as_floats(x), self.dimension
                if points.shape == self._shape:
                    return self._constraints(self._admitted(points, -1))[0]
                if points.shape[1:] == self._shape:
                    rows = self._rows(points, -1, self._constraints)
                    return rows.reshape((len(points), self.number_of_constraints))
                raise BadPoint(f"x has shape {points.shape}; constraint takes ({d},) or (n, {d})")
            except Exception as error:
                self._fail(error)
                raise

    def _one(self, x: Array) -> float:
        return float(self._values(self._admitted(x, 1))[0])

    def _many(self, points: Array) -> Array:
        return self._rows(points, 1, self._values)

    def _admitted(self, x: Array, side: int) -> Array:
        """One point as a batch, if the budget has room for it."""
        if self._halves or not self._room():
            self._admit(x[None], side)
        if not isfinite(sum(x.tolist())):
            _require_finite(x)
        return x[None]

    def _rows(self, points: Array, side: int, evaluate: Callable[[Array], Rows]) -> Array:
        """What `evaluate` gives for each row. `side` is 1 for the objective, and else −1."""
        if not isfinite(np.vdot(points, points)):  # a screen: the sum can also overflow
            _require_finite(points if self._halves else points[: self._room()])
        rows: list[Any] = []
        while (done := len(rows)) < len(points):
            wanted = points[done:] if self._at_once else points[done : done + 1]
            found = evaluate(wanted[: self._admit(wanted, side)])
            if len(found) == len(points):
                return np.asarray(found)
            rows.extend(found)
        return np.array(rows)

    def _admit(self, points: Array, side: int) -> int:
        """How many of the first rows may be evaluated now. If none, the trial is over."""
        count = min(len(points), self._room())
        if self._halves and self._limit and not self._objective.target_hit:
            count, paid = self._halves.admit(points, side, self._room())
            self.evaluations_constraints -= paid  # in return for the charge that follows
        if not count:
            self._refuse()
        return count

    def _room(self) -> int:
        if self._objective.target_hit:
            return 0
        spent = self._evaluations + self.evaluations_constraints
        return max(0, self._limit - spent - self._pending)

    def _values(self, points: Array) -> Rows:
        value = self._objective.one(x := points[0])
        self._evaluations += 1
        if value < self._best_f:
            self._learn(x, value, self._objective.feasible)
        return [value if value == value else inf]

    def _constraints(self, points: Array) -> Rows:
        self.evaluations_constraints += 1
        self.constraint_calls += 1
        row = np.fmin(self._objective.constraint(points[0]), inf)
        if max(row.tolist()) <= 0:
            self._learn(points[0], inf, True)
        return [row]

    def _learn(self, x: Array, value: float, feasible: bool) -> None:
        """Someone else's problem tells a point's value and its feasibility apart, in any order."""
        earlier, proven = self._known.pop(key := hash(x.tobytes()), (inf, False))
        value, feasible = self._known[key] = min(value, earlier), feasible or proven
        if feasible and value < self._best_f:
            self._best_f, self._best_x = value, x.copy()
        if len(self._known) > 2 * REMEMBERED:
            self._known = dict([*self._known.items()][REMEMBERED:])


class SlowConstrainedProblem(ConstrainedProblem):
    """For a user's function, whose calls from several threads overlap."""

    _objective: SlowConstrained
    # Its initial solution is only the centre, and its variables have units of their own.
    initial_solution_proposal = Problem.initial_solution_proposal

    @property
    def _at_once(self) -> bool:  # type: ignore[override]
        return self._objective.vectorized

    def _values(self, points: Array) -> Array:
        own = self._objective
        values: Array
        values, constraints = self._unlocked(own.compute, points, len(points))
        count, best = own.record(points, values, constraints, max(0, self.evaluations_constraints))
        self._evaluations += count
        if best is not None:
            self._best_f, self._best_x = values.item(best), points[best].copy()
        return values[:count]

    def _constraints(self, points: Array) -> Array:
        try:
            rows: Array = self._unlocked(self._objective.compute_constraints, points, len(points))
            return rows
        finally:
            self.evaluations_constraints += len(points)
            self.constraint_calls += len(points)


class BiObjectiveProblem(Problem):
    """`problem(x)` gives shape (2,) for a point and (n, 2) for n points. There is no final target.

    As in cocoex, the best observed value and solution are those of the first objective.
    `inner_bounds` is the part of the bounds in which to look for the front.
    """

    kind = Kind.BIOBJECTIVE
    number_of_objectives = 2

    def __init__(
        self, objective: Objective, budget: int, on_runaway: Callable[[], object] | None = None
    ) -> None:
        super().__init__(objective, budget, on_runaway)
        nadir = objective.nadir
        self.largest_fvalues_of_interest = None if nadir is None else nadir.copy()

    @property
    def inner_bounds(self) -> tuple[Array, Array]:
        lower, upper = self.lower_bounds.copy(), self.upper_bounds.copy()
        if self.id.startswith("bbob-biobj"):  # whose bounds are ±100; COCO's examples search ±5
            real = slice(self.number_of_integer_variables, None)
            lower[real], upper[real] = -5, 5
        return lower, upper

    @property
    def best_value(self) -> float:
        """COCO's indicator of all the points together, which is known once the trial is closed."""
        return self._objective.indicator

    def _one(self, x: Array) -> Any:
        if not isfinite(sum(x.tolist())):
            _require_finite(x)
        return self._both(x)

    def _many(self, points: Array) -> Array:
        allowed = points[: self._limit - self._evaluations]
        _require_finite(allowed)
        values = [self._both(x) for x in allowed]
        if len(values) < len(points):
            self._refuse()
        return np.reshape(values, (-1, 2))

    def _both(self, x: Array) -> Array:
        values = self._objective.both(x)
        first, second = values.tolist()
        if first != first or second != second:
            values = np.fmin(values, inf)
        if first < self._best_f:
            self._best_f, self._best_x = first, x.copy()
        self._evaluations += 1
        return values


BY_KIND = {gate.kind: gate for gate in (Problem, ConstrainedProblem, BiObjectiveProblem)}
GATES = (*BY_KIND.values(), SlowConstrainedProblem)
