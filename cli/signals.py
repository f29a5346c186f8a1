"""Ctrl-C, and the SIGTERM with which batch systems end a job, as one `KeyboardInterrupt`."""

import _thread
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

RETRY = 0.01  # seconds


class Signals:
    """Within its block, a signal is neither lost nor turned into another error.

    Python drops an error that it meets in a finalizer, and compiled modules replace one that they
    meet while they are imported. If the process ends with the block, a later signal just kills it.
    """

    def __init__(self, last: bool) -> None:
        self._last = last
        self._received = self._deferring = False
        self._hook = sys.unraisablehook
        self._handlers = {signal.SIGTERM: signal.getsignal(signal.SIGTERM)}
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # else it is turned off
            self._handlers[signal.SIGINT] = signal.default_int_handler

    def __enter__(self) -> "Signals":
        sys.unraisablehook = self._retry
        for number in self._handlers:
            signal.signal(number, self._receive)
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, signal.SIG_DFL if self._last or handler is None else handler)
        sys.unraisablehook = self._hook
        if self._received and isinstance(error, Exception):
            raise KeyboardInterrupt

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """For imports, where a library may swallow any error. A second signal does not wait."""
        self._deferring = True
        try:
            yield
        finally:
            self._deferring = False
        if self._received:
            raise KeyboardInterrupt

    def _receive(self, *_: object) -> None:
        waits = self._deferring and not self._received
        self._received = True
        if not waits:
            raise KeyboardInterrupt

    def _retry(self, dropped: "sys.UnraisableHookArgs") -> None:
        if dropped.exc_type is KeyboardInterrupt:
            _thread.start_new_thread(_interrupt_soon, ())
        else:
            self._hook(dropped)


def _interrupt_soon() -> None:
    time.sleep(RETRY)  # until the finalizer is over
    if sys.platform == "win32":
        _thread.interrupt_main(signal.SIGTERM)
    else:  # which also ends a wait
        os.kill(os.getpid(), signal.SIGTERM)
