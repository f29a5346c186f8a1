"""Quicker ways to the very same figures, for the process in which cocopp runs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from copy import copy
from functools import cache
from io import BytesIO
from typing import Any
from unittest.mock import patch

import numpy as np


def simulated_runtimes(
    successes: Sequence[float], failures: Sequence[float], size: int
) -> list[float]:
    """Those of cocopp's `drawSP`, sorted: from the same random numbers, but drawn in blocks.

    Each trial in turn is the first. After a failure, trials are drawn until one is a success.
    """
    times, failed = np.concatenate([failures, successes]).tolist(), len(failures)
    runtimes: list[float] = []
    while len(runtimes) < size:
        drawn = firsts = np.random.permutation(len(times)).tolist()[: size - len(runtimes)]
        later: list[int] = []
        while unfinished := len([trial for trial in drawn if trial < failed]):
            if unfinished > 2:
                drawn = np.random.randint(len(times), size=unfinished).tolist()
            else:  # an array costs three single numbers
                drawn = [np.random.randint(len(times)) for _ in range(unfinished)]
            later += drawn
        restarts = iter(later)
        for trial in firsts:
            spent = 0.0
            while trial < failed:
                spent, trial = spent + times[trial], next(restarts)
            runtimes.append(spent + times[trial])
    return sorted(runtimes)


def suit_matplotlib() -> bool:
    """Whether `cloned_ticks` and `measured_once` leave a sample figure as it is.

    They replace private methods, which any release of Matplotlib may drop or change.
    """
    try:
        with cloned_ticks():
            quick = as_svg(_sample(), measured_once)
        return quick == as_svg(_sample(), nullcontext)
    except Exception:
        return False


def _sample() -> Any:
    from matplotlib.figure import Figure

    figure = Figure()
    ax = figure.add_subplot(xlabel="x", ylabel="y", title="ticks", xticks=[0, 1, 2], yticks=[0, 1])
    ax.plot([0, 2], [0, 1], label="line")
    ax.set_yticks([0.2, 0.4, 0.6], minor=True)
    ax.grid(which="both")
    ax.legend(loc="upper left")
    ax.get_xticklabels()[1].set_fontsize(20)
    return figure


def as_svg(figure: Any, shortcut: Callable[[], AbstractContextManager[None]]) -> bytes:
    """Laid out and saved as cocopp does it."""
    from matplotlib import rc_context

    content = BytesIO()
    with shortcut():
        figure.tight_layout()
    figure.set_layout_engine(None)
    with shortcut(), rc_context({"svg.hashsalt": "equal"}):
        figure.savefig(content, format="svg", metadata={"Date": None})
    return content.getvalue()


@contextmanager
def cloned_ticks() -> Iterator[None]:
    """A runtime profile has a hundred ticks, and a copy of the first is quicker than a new one."""
    from matplotlib.axis import Axis

    stock = getattr(Axis, "_get_tick", None)

    def get_tick(axis: Axis, major: bool) -> Any:
        if not (ticks := vars(axis).get("majorTicks" if major else "minorTicks")):
            return stock and stock(axis, major=major)
        tick = copy(ticks[0])
        for part in "tick1line", "tick2line", "gridline", "label1", "label2":
            setattr(tick, part, copy(getattr(tick, part)))
        return tick

    with patch.object(Axis, "_get_tick", get_tick, create=True):
        yield


@contextmanager
def measured_once() -> Iterator[None]:
    """For one layout or one drawing of a finished figure.

    Matplotlib places an axis's ticks and lays out each text anew, whenever it needs their size.
    """
    from matplotlib.axis import Axis
    from matplotlib.text import Text

    with ExitStack() as stack:
        for kind, name, state in (
            (Axis, "_update_ticks", lambda axis: axis.axes.bbox.bounds),
            (Text, "_get_layout", lambda text: text.get_text()),
        ):
            if stock := getattr(kind, name, None):
                stack.enter_context(patch.object(kind, name, _remembering(stock, state)))
        yield


def _remembering(method: Callable[..., Any], state: Callable[[Any], object]) -> Callable[..., Any]:
    known = cache(lambda owner, _, *arguments: method(owner, *arguments))
    return lambda owner, *arguments: known(owner, state(owner), *arguments)
