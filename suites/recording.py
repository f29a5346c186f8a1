"""A solver's own quantities, such as its step size, thinned as they arrive.

The evaluation counts are cut into spans, 32 in each doubling. Of a name, the first value is kept,
and the last one in each span. So the value that held at the end of any span is known exactly, and
no span is wider than 1/32 of a linear axis or 0.014 of a power of ten.
"""

from numbers import Real
from typing import NamedTuple

import numpy as np

MOST_NAMES = 16  # in one trial
LONGEST_NAME = 60  # characters
DIGITS = 6  # the binary digits that the end of a span has before its zeros


class BadRecord(ValueError):
    """The solver asked to record something that is not a number under a fit name."""


class Recording(NamedTuple):
    """One quantity in one trial: from `steps[i]` evaluations on, it was `values[i]`."""

    steps: list[int]
    values: list[float]


def span_end(evaluations: int, digits: int = DIGITS) -> int:
    """The count, rounded up to so many binary digits. With fewer, spans are joined."""
    width = 1 << max(0, evaluations.bit_length() - digits)
    return -(-evaluations // width) * width


class Recorder:
    """The recordings of one trial, by name."""

    def __init__(self) -> None:
        self.recordings: dict[str, Recording] = {}
        self._ends: dict[str, int] = {}  # up to which count a new value replaces a name's last

    def add(self, name: str, evaluations: int, value: object) -> None:
        if not (isinstance(name, str) and name in self._ends):
            self._require_new_name(name)
            self.recordings[name] = Recording([evaluations], [_number(name, value)])
            self._ends[name] = evaluations
            return
        number = float(value) if isinstance(value, float) else _number(name, value)
        steps, values = self.recordings[name]
        if evaluations > self._ends[name]:
            steps.append(evaluations)
            values.append(number)
            self._ends[name] = span_end(evaluations)
        else:
            values[-1] = number
            # With joint constraints, the count dips while another thread evaluates.
            if evaluations > steps[-1]:
                steps[-1] = evaluations

    def _require_new_name(self, name: object) -> None:
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise BadRecord(f"record takes a name in printable text first, not {name!r:.80}")
        if len(name) > LONGEST_NAME:
            raise BadRecord(
                f"record takes a name of up to {LONGEST_NAME} characters, and "
                f"{name[:20]!r}... has {len(name):,}"
            )
        if len(self.recordings) == MOST_NAMES:
            raise BadRecord(
                f"a trial may record {MOST_NAMES} names, and {name!r} is one more. Keep to the "
                "same few names throughout"
            )


def _number(name: str, value: object) -> float:
    if isinstance(value, np.ndarray | np.bool) and value.size == 1:
        value = value.item()
    if isinstance(value, Real):
        try:
            return float(value)
        except OverflowError:
            return -np.inf if value < 0 else np.inf
    given = f"an array of shape {value.shape}" if isinstance(value, np.ndarray) else repr(value)
    raise BadRecord(f"record takes one real number for {name!r}, not {given:.80}")
