"""Keeping a trial's improvements, within a bounded size."""

from math import ceil, inf, log10

from ..logs.logger import PRECISION
from ..objective import Trace
from .gauge import contradicts

WHOLE = 2000  # improvements, all of which are kept
PER_DECADE = 5  # targets


class Tracer:
    """After the first `WHOLE`, an improvement gives way to the next if little is lost by that.

    Kept are the last within each number of evaluations that has three significant digits, and the
    first past each target. So the best value at such a number is exact, and a runtime is exact if
    the optimum was stated, and else at most 1% late.
    """

    def __init__(self, least: float | None, scale: float) -> None:
        self.trace = Trace([], [], [], [])
        self.best = inf
        self._least, self._scale = least, scale
        self._open_until = 0  # evaluations, within which the last improvement may give way
        self._rung = inf

    def improve(self, calls: int, step: int, value: float) -> bool:
        """Take in a better value. Gives whether it ends the trial, by lying at the optimum."""
        trace, least, self.best = self.trace, self._least, value
        step = max(step, trace.steps[-1]) if trace.steps else step
        if step <= self._open_until:
            del trace.calls[-1], trace.steps[-1], trace.values[-1]
        trace.calls.append(calls)
        trace.steps.append(step)
        trace.values.append(value)
        if len(trace.steps) > WHOLE:
            unit = 10 ** max(0, len(str(step)) - 3)
            self._open_until = 0 if self._passes_a_target() else -(-step // unit) * unit
        if least is None or value > least + PRECISION * self._scale:
            return False
        return not contradicts(value, least, self._scale)

    def end_at(self, calls: int, step: int, value: float) -> None:
        """Let the trace end at a retested value. Whatever lay below that was luck."""
        trace, self.best = self.trace, value
        above = sum(seen > value for seen in trace.values) if value < inf else 0
        if above < len(trace.values):
            calls, step = trace.calls[above], trace.steps[above]
        elif trace.steps and trace.steps[-1] >= step:
            above, step = above - 1, trace.steps[-1]
        del trace.calls[above:], trace.steps[above:], trace.values[above:]
        if value < inf:
            trace.calls.append(calls)
            trace.steps.append(step)
            trace.values.append(value)

    def _passes_a_target(self) -> bool:
        if self._least is None or not self._least < self.best:
            return False
        error = log10(min(self.best - self._least, 1e308)) - log10(self._scale)
        before, self._rung = self._rung, ceil(PER_DECADE * error)
        return self._rung < before
