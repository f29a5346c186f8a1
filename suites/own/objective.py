"""A `Function` in one trial."""

import struct
from array import array
from itertools import repeat
from math import inf
from typing import NamedTuple

import numpy as np

from ..objective import Array, Incidents, Objective, Slow, SlowConstrained, Trace
from ..rows import keys_of, packed, unpacked
from .calls import Calls, sample_points
from .function import Function
from .tracer import Tracer

KEPT = 10_000  # points of a joint problem, whose constraints need not be computed again
HEAD = struct.Struct("qqd")  # the first three fields of a `Best`


class Best(NamedTuple):
    """A trial's best point, with the evaluations that it had taken to find it."""

    evaluations: int
    constraint_evaluations: int
    value: float
    x: Array
    constraints: list[float]


def unpack_best(data: bytes, dimension: int) -> Best:
    """What `on_best` was given."""
    numbers = np.frombuffer(data[HEAD.size :])
    return Best._make((*HEAD.unpack_from(data), numbers[:dimension], numbers[dimension:].tolist()))


class _Own(Objective):
    """It logs no recommendation, since that would take a call of the function beyond the budget."""

    own = True

    def __init__(self, own: Function, dimension: int) -> None:
        self._calls = Calls(own, dimension)
        super().__init__(self._calls.lower, self._calls.upper)
        self.integrality, self.vectorized = self._calls.integrality, own.vectorized
        self.initial = self._calls.initial
        self.scale = own.scale or 1.0
        least = None if own.optimum is None else -own.optimum if own.maximize else own.optimum
        self.retests = own.retests
        self._tracer = Tracer(None if own.retests else least, self.scale)  # luck ends no trial
        self.best_constraints = self._tracer.trace.constraints
        self._evaluations = self._constraint_evaluations = 0
        self._recommended: Array | None = None

    @property
    def incidents(self) -> Incidents:  # type: ignore[override]
        return self._calls.incidents

    def taken(self, x: Array) -> Array:
        return self._calls.taken(x)

    def recommend(self, x: Array) -> None:
        self._recommended = x.copy()

    def retest(self, best: Array | None) -> tuple[float, Array] | None:
        x, constraints = best, list(self.best_constraints)
        if (named := self._recommended) is not None and self._calls.inside(named[None]).item():
            own = self._calls.constraints(named[None])[0].tolist() if self.constraints else []
            if max(own, default=0) <= 0:
                x, constraints = named, own
        if x is None:
            return None
        result = self._calls.retested(x)
        spent = self._evaluations + self._constraint_evaluations
        self._tracer.end_at(self._evaluations, spent, result)
        self._tracer.trace.constraints[:] = constraints
        return result, x

    def close(self) -> Trace | None:
        self._calls.require_numbers()
        return self._tracer.trace if self._evaluations else None

    def _record(
        self, points: Array, values: Array, constraints: Array | None = None
    ) -> tuple[int, int | None]:
        """How many rows count, up to the final target, and which is a new best, if one is."""
        tracer, start, best = self._tracer, self._evaluations, None
        self._evaluations += len(values)
        if values.item(values.argmin()) < tracer.best:
            better = values < tracer.best
            if constraints is not None:
                better[(constraints > 0).ravel().nonzero()[0] // self.constraints] = False
            for row in better.nonzero()[0].tolist():
                if (value := values.item(row)) < tracer.best:
                    best, calls = row, start + row + 1
                    if tracer.improve(calls, calls + self._constraint_evaluations, value):
                        self._evaluations, self.target_hit = calls, True
                        break
        if best is not None:
            if constraints is not None:
                tracer.trace.constraints[:] = constraints[best].tolist()
            self._announce(points[best], start + best + 1)
        return self._evaluations - start, best

    def _announce(self, x: Array, calls: int) -> None:
        """Tell `on_best` of the best point, which took so many calls of the objective."""
        if self.on_best and (taken := self._calls.one_taken(x)) is not None:
            head = HEAD.pack(calls, self._constraint_evaluations, self._tracer.best)
            self.on_best(head + taken.tobytes() + array("d", self.best_constraints).tobytes())


class OwnObjective(_Own, Slow):
    def one(self, x: Array) -> float:
        value = self.compute_one(x)
        self.record_one(x, value)
        return value

    def compute_one(self, x: Array) -> float:
        return self._calls.value(x)

    def compute_many(self, points: Array) -> Array:
        return self._calls.values(points)

    def record_one(self, x: Array, value: float) -> None:
        self._evaluations += 1
        if value < self._tracer.best:
            self.target_hit = self._tracer.improve(self._evaluations, self._evaluations, value)
            self._announce(x, self._evaluations)

    def record_many(self, points: Array, values: Array) -> Array:
        return values[: self._record(points, values)[0]]


class OwnConstrained(_Own, SlowConstrained):
    """To know whether a point counts, the constraints are evaluated wherever the objective is.

    As in COCO, the solver does not pay for that.
    """

    def __init__(self, own: Function, dimension: int) -> None:
        super().__init__(own, dimension)
        self.joint = own.joint
        self._kept: dict[int, bytes] = {}
        probe = Calls(own, dimension)  # of its own, since these calls are no part of the trial
        for x in sample_points(self.lower, self.upper):
            probe.constraints(x[None])
            if probe.width:
                break
        else:
            probe.require_numbers()
        self.constraints = self._calls.width = probe.width

    def one(self, x: Array) -> float:
        values, constraints = self.compute(x[None])
        self.record(x[None], values, constraints, 0)
        self.feasible = values.item() < inf and max(constraints[0].tolist()) <= 0
        return values.item()

    def compute(self, points: Array) -> tuple[Array, Array]:
        if self.vectorized:  # the order decides which draws of a seeded noise each one gets
            return self._calls.values(points), self._constraints(points)
        constraints = self._constraints(points)
        return self._calls.values(points), constraints

    def compute_constraints(self, points: Array) -> Array:
        if not self.joint:
            self._calls.count(outside=self._calls.outside(points))
        return self._constraints(points)

    def record(
        self, points: Array, values: Array, constraints: Array, constraint_calls: int
    ) -> tuple[int, int | None]:
        self._constraint_evaluations = constraint_calls
        return self._record(points, values, constraints)

    def _constraints(self, points: Array) -> Array:
        """If `joint`, the two halves of an evaluation share one call of the constraints."""
        if not self.joint:
            return self._calls.constraints(points)
        keys = keys_of(points)
        rows = list(map(self._kept.pop, keys, repeat(b"")))
        if all(rows):
            return unpacked(rows)
        if any(rows):
            new = [place for place, row in enumerate(rows) if not row]
            for place, row in zip(new, packed(self._calls.constraints(points[new])), strict=True):
                rows[place] = self._kept[keys[place]] = row
            found = unpacked(rows)
        else:
            found = self._calls.constraints(points)
            self._kept.update(zip(keys, packed(found), strict=True))
        if len(self._kept) > 2 * max(KEPT, len(points)):
            self._kept = dict([*self._kept.items()][len(self._kept) // 2 :])
        return found
