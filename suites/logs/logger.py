"""COCO's log format, written from batches, and `Logged`, the objective that writes it.

The text is that of COCO's own `bbob` observer with its default options:

- .dat: a line whenever the best value passes one of 20 targets a decade;
- .tdat: a line at 20 evaluation counts a decade, and at 1, 2 and 5 times D·10^k;
- .rdat: a line at the first evaluation after each restart;
- .mdat: as .dat, for the points that the solver recommends.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from math import ceil, floor, inf, log10, nan, nextafter

import cocoex
import numpy as np
from numpy.typing import ArrayLike

from ..objective import Array, Log, Objective

PRECISION = 1e-8  # COCO's final target, above the optimum
PER_DECADE = 20
NAN_LOGGED, INF_LOGGED = 2e21, 3e21  # what COCO writes in their place
NO_VALUE = 1e21  # so an error from here on stands for no value
MOST_COORDINATES = 6  # the points of larger problems are not written
FEW = 12  # rows, which Python handles more quickly one by one than NumPy does at once


@lru_cache(1024)
def header(suite: str, function: int, dimension: int, observed: bool = True) -> str:
    """The line that opens an entry of an .info file. Only an observed trial has COCO's version."""
    fields = [
        f"suite = '{re.sub(r'[^A-Za-z0-9_.-]', '_', suite)}'",
        f"funcId = {function}",
        f"DIM = {dimension}",
        f"Precision = {PRECISION:.3e}",
        "algId = 'ALG'",
        observed and f"coco_version = '{cocoex.__version__}'",
        "logger = 'bbob'",
        "data_format = 'bbob-new2'",
        observed and "settings = ''",
    ]
    return ", ".join(field for field in fields if field)


def heading(optimum: str) -> str:
    """The line that opens a trial in a data file."""
    return (
        f"% f evaluations | g evaluations | best noise-free fitness - Fopt ({optimum}) + "
        "sum g_i+ | measured fitness | best measured fitness or single-digit g-values | "
        "x1 | x2...\n"
    )


class Logger:
    """The log of one trial, which also knows when the final target is hit.

    Without a `precision` the final target is never hit. COCO also has a target at every multiple
    of 1e5; without those `linear` ones, the log stays small where errors are huge.

    A competition's `checkpoints` are further evaluations at which .tdat takes a line. With them,
    errors and values are written in full, where COCO has ten digits.
    """

    # The fast engine's compiled code reads and sets these in place.
    __slots__ = (
        *("evaluations", "due", "best", "_best_x", "_above_targets", "target_hit"),
        "__dict__",
    )

    def __init__(
        self,
        suite: str,
        function: int,
        dimension: int,
        instance: int,
        optimum: float,
        precision: float | None = PRECISION,
        linear: bool = True,
        checkpoints: tuple[int, ...] = (),
    ) -> None:
        self.evaluations = 0
        self.best = inf
        self.target_hit = False
        self._header = header(suite, function, dimension)
        self._instance = instance
        self.optimum, self._linear = optimum, linear
        self.target = -inf if precision is None else optimum + precision
        if checkpoints and precision and optimum + precision - optimum > precision:
            self.target = nextafter(optimum + precision, -inf)  # the sum was rounded up
        self._shown = dimension if dimension <= MOST_COORDINATES else 0
        number = " %+.16e" if checkpoints else " %+.9e"
        self._number, self._format = (
            number,
            "%d 0%s" + number + "%s" + " %+.4e" * self._shown + "\n",
        )
        self._worded = (
            nan,
            "",
            "",
        )  # the last line's best value, with its error and itself as text
        self._lines: dict[str, list[str]] = {".dat": [], ".tdat": [], ".rdat": [], ".mdat": []}
        self._best_x: list[float] | Array = []
        self._rungs = (inf, inf)
        self._above_targets = inf  # a best that is further from the optimum passes no new target
        self._schedule = _schedule(dimension, checkpoints)
        self._scheduled = 1  # the next evaluation that .tdat takes
        self._restarted = False
        self._recommended: tuple[float, list[float]] = (INF_LOGGED, [])  # the best value, its point
        self._recommended_rungs = (inf, inf)
        self.due = 1  # the next evaluation that is written whatever its value

    def record(self, x: Array, value: float) -> None:
        """Count one evaluation, and write it where it belongs."""
        self.evaluations += 1
        if self.evaluations >= self.due or not self.best <= value < inf:
            self.write(x, value)

    def pass_over(self, count: int, lowest: float) -> bool:
        """Count a batch whose values are `lowest` or more, if none of it can reach the log."""
        if self.best <= lowest < inf and self.evaluations + count < self.due:
            self.evaluations += count
            return True
        return False

    def notable(self, values: Array, margin: float = 0.0) -> list[int]:
        """The rows of the next batch that can reach the log, and those that are NaN.

        `margin` allows for errors in the values: it is how far two of them can be out of order.
        """
        if self.best > INF_LOGGED:  # then even inf counts as an improvement
            values = np.where(values == inf, INF_LOGGED, values)
        rows = _lows(values, self.best + margin, margin)
        start, end = self.evaluations, self.evaluations + len(values)
        if self.due > end:
            return rows
        first, last = bisect_right(self._schedule, start), bisect_right(self._schedule, end)
        due = [count - start - 1 for count in (self.due, *self._schedule[first:last])]
        return sorted({*rows, *due})

    def record_many(self, points: Array, values: Array, rows: Iterable[int] | None = None) -> Array:
        """Record a batch by its `notable` rows. Gives its values, cut at the final target."""
        if rows is None:
            rows = self.notable(values) if len(values) > 4 else range(len(values))  # if quicker
        start = self.evaluations
        for row in rows:
            self.evaluations = start + row
            self.record(points[row], values.item(row))
            if self.target_hit:
                return values[: row + 1]
        self.evaluations = start + len(values)
        return values

    def recommend(self, point: Array, value: float) -> None:
        """Write a recommended point, which counts as no evaluation, if it passes a target."""
        best = max(value, self.optimum)
        if best < self._recommended[0]:
            x = point.tolist() if self._shown else []
            self._recommended = best, x
            before, self._recommended_rungs = self._recommended_rungs, self._rungs_of(best)
            if self._recommended_rungs != before:
                self._lines[".mdat"].append(self._line(x, value, best))

    def signal_restart(self) -> None:
        if self.evaluations:
            self._restarted, self.due = True, self.evaluations + 1

    def close(self) -> Log | None:
        """The finished log: .dat and .tdat end with the best point, at the last evaluation."""
        if not self.evaluations:
            return None
        top = heading(f"{self.optimum:.12e}")
        files = {suffix: top + "".join(lines) for suffix, lines in self._lines.items()}
        for suffix in (".dat", ".tdat"):
            if not self._lines[suffix][-1].startswith(f"{self.evaluations} "):
                files[suffix] += self._line([*self._best_x[: self._shown]], self.best, self.best)
        recommended = self._lines[".mdat"]
        if recommended and not recommended[-1].startswith(("0 ", f"{self.evaluations} ")):
            best, x = self._recommended
            files[".mdat"] += self._line(x, best, best)
        entry = f"{self._instance}:{self.evaluations}|{self.best - self.optimum:.1e}"
        return Log(self._header, entry, files)

    def write(self, point: Array, value: float) -> None:
        """Take in the evaluation just counted, which is due, or may be an improvement."""
        x = point.tolist() if self._shown else []
        if not value < inf:
            value = INF_LOGGED if value == inf else NAN_LOGGED
        elif value <= self.target and self.target > -inf:
            self.target_hit = True
        floored, line = self.optimum if value < self.optimum else value, ""
        if floored < self.best:
            self.best, self._best_x = floored, x
            if self.evaluations == 1 or self._passes_a_target():
                self._lines[".dat"].append(line := self._line(x, value, self.best))
        if self.evaluations >= self.due:
            line = line or self._line(x, value, self.best)
            if self.evaluations >= self._scheduled:
                self._lines[".tdat"].append(line)
                self._scheduled = self._schedule[bisect_right(self._schedule, self.evaluations)]
            if self._restarted:
                self._lines[".rdat"].append(line)
            self._restarted, self.due = False, self._scheduled

    def _passes_a_target(self) -> bool:
        if self.best - self.optimum > self._above_targets:
            return False
        before, self._rungs = self._rungs, self._rungs_of(self.best)
        logarithmic, linear = self._rungs
        self._above_targets = 1.001 * max(10 ** ((logarithmic - 1) / PER_DECADE), linear - 1e5)
        return self._rungs != before

    def _rungs_of(self, best: float) -> tuple[float, float]:
        """Where a value stands on COCO's logarithmic and its linear ladder of targets."""
        delta = best - self.optimum
        logarithmic = ceil(log10(max(delta, PRECISION) if delta else PRECISION / 10) * PER_DECADE)
        linear = ceil(delta / 1e5) * 1e5 if self._linear and delta >= 1e-12 else 0.0
        return logarithmic, linear

    def _line(self, x: list[float], value: float, best: float) -> str:
        if best is not self._worded[0]:  # most lines repeat it, and digits are slow to find
            self._worded = best, self._number % (best - self.optimum), self._number % best
        _, error, least = self._worded
        return self._format % (self.evaluations, error, value, least, *x)


def _lows(values: Array, bar: float, margin: float) -> list[int]:
    """The rows that are NaN, or below the bar and below each earlier value plus the margin."""
    rows: Iterable[int] = range(len(values))
    if len(values) > FEW:
        low = (~(values >= bar)).nonzero()[0]
        if len(low) > FEW:
            bars = np.fmin.accumulate(values[low]) + margin
            return low[~(values[low] >= np.append(bar, bars[:-1]))].tolist()
        rows = low.tolist()
    lows = []
    for row in rows:
        value = values.item(row)
        if not value >= bar:
            lows.append(row)
            bar = min(bar, value + margin)  # which NaN leaves as it is
    return lows


@cache
def _schedule(dimension: int, checkpoints: tuple[int, ...]) -> list[int]:
    """The evaluation counts at which .tdat takes a line."""
    decades = 18
    even = {floor(10 ** (k / PER_DECADE)) for k in range(decades * PER_DECADE)}
    multiples = {m * dimension * 10**k for m in (1, 2, 5) for k in range(decades)}
    return sorted({*even, *multiples, *checkpoints})


class Logged(Objective):
    """A function of a suite other than COCO's, logged as COCO would log it.

    `evaluate` maps points (n, D) to values (n,). `single`, if given, does the same for one point
    (D,), where that is quicker. `Logger` describes the arguments that it shares.
    """

    def __init__(
        self,
        evaluate: Callable[[Array], Array],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        suite: str,
        function: int,
        instance: int,
        optimum: float,
        precision: float | None = PRECISION,
        linear: bool = True,
        checkpoints: tuple[int, ...] = (),
        bounded: bool = True,
        single: Callable[[Array], float] | None = None,
    ) -> None:
        super().__init__(lower, upper)
        dimension = len(self.lower)
        self.id = f"{suite}_f{function:03d}_i{instance:02d}_d{dimension:02d}"
        self.function, self.instance, self.bounded = function, instance, bounded
        self._evaluate = evaluate
        self._single = single or (lambda x: evaluate(x[None])[0])
        self._logger = Logger(
            suite, function, dimension, instance, optimum, precision, linear, checkpoints
        )

    def one(self, x: Array) -> float:
        value, logger = float(self._single(x)), self._logger
        logger.evaluations += 1  # as in `record`, whose call would make us slower than COCO
        if logger.evaluations >= logger.due or not logger.best <= value < inf:
            logger.write(x, value)
            self.target_hit = logger.target_hit
        return value

    def many(self, points: Array) -> Array:
        values = self._logger.record_many(points, self._evaluate(points))
        self.target_hit = self._logger.target_hit
        return values

    def recommend(self, x: Array) -> None:
        self._logger.recommend(x, float(self._single(x)))

    def signal_restart(self) -> None:
        self._logger.signal_restart()

    def close(self) -> Log | None:
        return self._logger.close()
