"""What keeps nevergrad 1.0.12 from running, or from repeating."""

from collections.abc import Iterator
from contextlib import contextmanager
from queue import Queue
from typing import Any
from unittest.mock import patch

import cma
import numpy as np
from nevergrad.optimization import metamodel, recaster


@contextmanager
def mended() -> Iterator[None]:
    """Within the block only."""
    fmin, start, threads = cma.fmin, recaster._MessagingThread.start, []

    def on_our_seed(*arguments: Any, **named: Any) -> Any:
        """pycma would seed `numpy.random` from the clock."""
        if "options" in named:
            named["options"] = {"seed": np.nan, **named["options"]}
        return fmin(*arguments, **named)

    def in_turns(thread: Any) -> None:
        """An optimiser in a thread would race the main one for the numbers of `numpy.random`."""
        thread.messages_ask, thread.messages_tell = _Points(), _Values(thread)
        threads.append(thread)
        start(thread)

    def number(x: Any) -> float:
        """The meta-model takes `float` of an array with one number, which NumPy 2.4 refuses."""
        return np.asarray(x, float).item()

    with (
        patch.object(cma, "fmin", on_our_seed),
        patch.object(recaster._MessagingThread, "start", in_turns),
        patch.object(metamodel, "float", number, create=True),
    ):
        try:
            yield
        finally:
            for thread in threads:  # each would wait for its next value for ever
                thread.stop()
                thread.join(1)


class _Values(Queue[Any]):
    """The values for a thread. Who gives one waits until the thread has its next point."""

    def __init__(self, thread: Any) -> None:
        super().__init__()
        self._thread = thread

    def put(self, item: Any, block: bool = True, timeout: float | None = None) -> None:
        super().put(item, block, timeout)
        if item is None:  # the order to stop
            return
        points = self._thread.messages_ask
        with points.not_empty:
            while not points.queue and self._thread.is_alive():
                points.not_empty.wait(0.1)


class _Points(Queue[Any]):
    """A thread's points. Some portfolios ask for one that never comes, and would hang."""

    _started = False

    def get(self, block: bool = True, timeout: float | None = None) -> Any:
        if self._started and self.empty():
            raise RuntimeError("nevergrad asked an optimiser that still waits for its last value")
        self._started = True
        return super().get(block, timeout)
