"""Calling a user's function and constraints: on which points, and what is made of the answers."""

import threading
from math import inf
from numbers import Real
from statistics import mean
from typing import Any

import numpy as np

from ..objective import Array, Incidents
from .constraints import Limits
from .function import Function

SAMPLED = 16  # points beside the centre
FUN, CONSTRAINTS = "the objective", "the constraints"
SINGLE = float(np.finfo(np.float32).eps)


class ObjectiveError(Exception):
    """The user's function raised an exception, or gave something other than a value."""


class _Raised(ObjectiveError):
    """The former, which `on_error` may forgive."""


def sample_points(lower: Array, upper: Array) -> Array:
    """The centre, and then a Latin hypercube that is always the same."""
    rng = np.random.RandomState(0)  # whose stream no version of NumPy changes
    strata = rng.random_sample((SAMPLED, len(lower))).argsort(axis=0)
    shares = (strata + rng.random_sample(strata.shape)) / SAMPLED
    return np.vstack([(lower + upper) / 2, lower + shares * (upper - lower)])


class Calls:
    """A `Function` in one dimension, as solvers minimise it. Any number of threads may call it.

    The worst value, +inf, stands for NaN, for an exception that is forgiven, and for a point
    outside the bounds, where the function is not called. `incidents` counts all three.
    """

    def __init__(self, own: Function, dimension: int) -> None:
        self.lower, self.upper = lower, upper = np.broadcast_to(own.bounds, (dimension, 2)).T
        self.integrality = np.broadcast_to(own.integrality, dimension).copy()
        self.incidents = Incidents()
        self.width = 0  # how many constraints there are, once they have been evaluated
        self._own, self._sign = own, -1.0 if own.maximize else 1.0
        self._rounds = bool(self.integrality.any())
        self._least = np.where(self.integrality, np.ceil(lower), lower)
        self._most = np.where(self.integrality, np.floor(upper), upper)
        # A solver that works in float32 misses a bound by its rounding, which is forgiven.
        slack = np.minimum(SINGLE * np.maximum(abs(lower), abs(upper)), 1e-4 * (upper - lower))
        with np.errstate(over="ignore"):
            low, high = (np.nan_to_num(bound.astype(np.float32)) for bound in (lower, upper))
        self._reach = np.minimum(lower - slack, low), np.maximum(upper + slack, high)
        self._tiled = self._least[None], self._most[None]
        self._answers: dict[str, bool] = {}  # of the parts that were called: ever with a number
        self._lock = threading.Lock()

    @property
    def initial(self) -> Array:
        """The function's `x0`, or else the centre."""
        x0 = self._own.x0
        return self.taken(np.array(x0) if x0 else (self.lower + self.upper) / 2)

    def retested(self, x: Array) -> float:
        """The mean of the function's retests that give a value. Without any, one value.

        Each is a call, since a vectorised function may draw its noise once a call.
        """
        values = [self.value(x) for _ in range(self._own.retests or 1)]
        return mean([value for value in values if value < inf] or [inf])

    def taken(self, points: Array) -> Array:
        """A copy, within the bounds and with whole numbers where they are due."""
        return self._rounded(np.minimum(np.maximum(points, self._least), self._most))

    def value(self, x: Array) -> float:
        if self._own.vectorized:
            return self.values(x[None]).item()
        if (taken := self.one_taken(x)) is None:
            self.count(outside=1)
            return inf
        x = taken
        try:
            given = self._call(x.copy())
        except _Raised as error:
            return self._forgiven(error)
        if isinstance(given, float) and (value := self._sign * given) > -inf:
            self._answers[FUN] = True
            return float(value)
        return self._checked(given, x[None]).item()

    def values(self, points: Array) -> Array:
        if not self._own.vectorized:
            return np.array([self.value(x) for x in points])
        taken, inside = self._batch_taken(points)
        if inside is None:
            return self._of_batch(taken)
        values = np.full(len(points), inf)
        self.count(outside=len(points) - len(taken))
        if len(taken):
            values[inside] = self._of_batch(taken)
        return values

    def constraints(self, points: Array) -> Array:
        """As (n, m). Until `width` is known, one column stands for a point that gives none."""
        if len(points) == 1:
            x = self.one_taken(points[0])
            return self._worst(1) if x is None else self._excesses(x[None])
        taken, inside = self._batch_taken(points)
        found = self._excesses(taken) if len(taken) else self._worst(1)
        if len(found) == len(points):
            return np.ascontiguousarray(found)
        rows = self._worst(len(points))
        rows[... if inside is None else inside] = found
        return rows

    def inside(self, points: Array) -> Any:
        return ((self._reach[0] <= points) & (points <= self._reach[1])).all(axis=1)

    def one_taken(self, x: Array) -> Array | None:
        """As `taken`, but quicker, and not always a copy. None for a point outside the bounds."""
        if 1 in (x < self.lower).tobytes() or 1 in (x > self.upper).tobytes():  # the quickest `any`
            return self.taken(x) if self.inside(x[None]).item() else None
        return self.taken(x) if self._rounds else x

    def outside(self, points: Array) -> int:
        """How many of the points lie outside the bounds."""
        if len(points) == 1:
            return int(self.one_taken(points[0]) is None)
        return len(points) - len(self._batch_taken(points)[0])

    def count(self, nan: int = 0, raised: int = 0, outside: int = 0, what: str = "") -> None:
        if nan or raised or outside:
            with self._lock:
                old = self.incidents
                counts = old.nan + nan, old.raised + raised, old.outside + outside
                self.incidents = Incidents(*counts, old.first or what)

    def require_numbers(self) -> None:
        """Refuse a function, or constraints, that gave nothing but NaN and exceptions."""
        for part, answered in self._answers.items():
            if not answered:
                raise ObjectiveError(f"{self.incidents.first}, and {part} gave a number nowhere")

    def _batch_taken(self, points: Array) -> tuple[Array, Any]:
        """`taken` of the points inside the bounds, and which those are: None for all."""
        least, most = self._tiled  # NumPy is several times as slow if it has to repeat one row
        if len(least) != (count := len(points)):
            if len(least) < count:
                least, most = np.tile(self._least, (count, 1)), np.tile(self._most, (count, 1))
                self._tiled = least, most
            least, most = least[:count], most[:count]
        taken = np.maximum(points, least)
        np.minimum(taken, most, out=taken)
        if 1 in (taken != points).tobytes() and 0 in (inside := self.inside(points)).tobytes():
            return self._rounded(taken[inside]), inside
        return self._rounded(taken), None

    def _rounded(self, points: Array) -> Array:
        """In place."""
        if self._rounds:
            np.rint(points, out=points, where=self.integrality)
            points += 0.0  # never −0
        return points

    def _answered(self, part: str, with_a_number: bool) -> None:
        self._answers[part] = self._answers.get(part, False) or with_a_number

    def _of_batch(self, points: Array) -> Array:
        try:
            return self._checked(self._call(points.copy()), points)
        except _Raised as error:
            if len(points) == 1 or self._own.on_error == "fail":
                return np.full(len(points), self._forgiven(error))
        return np.concatenate([self._of_batch(x[None]) for x in points])  # to find the culprits

    def _call(self, x: Array) -> Any:
        try:
            return self._own.fun(x)
        except (Exception, SystemExit) as error:
            where = f"at x = {_brief(x)}" if x.ndim == 1 else f"on points of shape {x.shape}"
            raise _Raised(self._about(f"raised {type(error).__name__} {where}: {error}")) from error

    def _forgiven(self, error: _Raised, part: str = FUN) -> float:
        if self._own.on_error == "fail":
            raise ObjectiveError(*error.args) from error.__cause__
        self.count(raised=1, what=str(error))
        self._answered(part, False)
        return inf

    def _checked(self, given: Any, points: Array) -> Array:
        """What the function gave, as a value for each of the points."""
        try:
            if not isinstance(values := given, np.ndarray):
                values = float(given) if isinstance(given, Real) else given
            values = np.asarray(values).astype(float, casting="same_kind")
        except (TypeError, ValueError, OverflowError):
            raise self._error(f"returned {given!r:.60}, where real numbers are due") from None
        if values.size != len(points) or values.squeeze().ndim > 1:
            due = f"({len(points)},) is due for points of shape {points.shape}"
            due = due if self._own.vectorized else "one number is due"
            raise self._error(f"returned shape {values.shape}, where {due}")
        values = -values.ravel() if self._own.maximize else values.ravel()
        if not values.item(values.argmin()) > -inf:  # quicker than `min`, and it finds NaN too
            if (boundless := values == -inf).any():
                where = _brief(points[boundless.argmax()])
                raise self._error(f"returned {-self._sign * inf} at x = {where}")
            void = np.isnan(values)
            what = self._about(f"returned NaN at x = {_brief(points[void.argmax()])}")
            self.count(nan=int(void.sum()), what=what)
            self._answered(FUN, not void.all())
            return np.fmin(values, inf)
        self._answers[FUN] = True
        return values

    def _worst(self, count: int) -> Array:
        return np.full((count, self.width or 1), inf)

    def _excesses(self, points: Array) -> Array:
        try:
            parts = [self._of(each, points) for each in self._own.constraints]
        except _Raised as error:
            if len(points) == 1 or self._own.on_error == "fail":
                self._forgiven(error, CONSTRAINTS)
                return self._worst(1)
            each = [self._excesses(x[None]) for x in points]
            return np.vstack([np.broadcast_to(row, (1, self.width or 1)) for row in each])
        rows = parts[0] if len(parts) == 1 else np.concatenate(parts, 1)
        if not (width := rows.shape[1]):
            raise self._error("has constraints that limit nothing")
        if 1 in (void := np.isnan(rows)).tobytes():
            spoilt = void.any(axis=1)
            where = f"at x = {_brief(points[spoilt.argmax()])}"
            self.count(nan=int(spoilt.sum()), what=self._about(f"has a constraint of NaN {where}"))
            self._answered(CONSTRAINTS, not spoilt.all())
            if void.all():  # one NaN may stand for all of them
                return self._worst(len(points))
            rows[void] = inf
        else:
            self._answers[CONSTRAINTS] = True
        if width != (self.width or width):
            raise self._error(f"has {self.width} constraints at one point, {width} at another")
        self.width = width
        return rows

    def _of(self, limits: Limits, points: Array) -> Array:
        if not limits.vectorized and len(points) > 1:
            rows = [self._of(limits, x[None]) for x in points]
            if len(widths := sorted({row.size for row in rows})) > 1:
                raise self._error("has {} constraints at one point, {} at another".format(*widths))
            return np.vstack(rows)
        try:
            given = limits.fun(
                points.copy() if limits.vectorized else points[0].copy(), *limits.args
            )
        except (Exception, SystemExit) as error:
            raised = f"raised {type(error).__name__} {_where(points)}: {error}"
            raise _Raised(self._about(f"has a constraint that {raised}")) from error
        try:
            values = np.asarray(given if limits.vectorized else [given])
            if values.dtype.kind == "b":
                raise self._error(
                    "has a constraint that returns True or False, which does not tell a solver how "
                    "far off it is. Return a number: for a <= b, a plain function returns a - b, "
                    "which is 0 or less where the constraint holds."
                )
            if values.dtype.kind in "fiu" and len(values) == len(points):
                return limits.excesses(values.reshape(len(points), -1).astype(float))
        except (TypeError, ValueError):
            pass
        raise self._error(
            f"has a constraint that returned {given!r:.60} {_where(points)}, where a real number "
            f"is due for each of its limits{', in a row for each point' * limits.vectorized}"
        )

    def _about(self, what: str) -> str:
        return f"function {self._own.name!r} {what}"

    def _error(self, what: str) -> ObjectiveError:
        return ObjectiveError(self._about(what))


def _where(points: Array) -> str:
    return f"at x = {_brief(points[0])}" if len(points) == 1 else f"on {len(points)} points"


def _brief(x: Array) -> str:
    return f"[{', '.join(map(repr, x[:10].tolist()))}{', ...' if len(x) > 10 else ''}]"
