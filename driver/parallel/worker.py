"""Worker processes, as the parent sees them. `service` is the other end.

Each runs one call at a time, so that a crash or a hang costs that call alone.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from ...suites.coco.single import SCRATCH
from ..errors import how_it_ended
from ..files import remove_folder
from .note import read_note

T = TypeVar("T")
OnPart = Callable[[Any], None] | None

THREADED = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "NUMBA")
ENVIRONMENT = {
    **{f"{library}_NUM_THREADS": "1" for library in THREADED},
    "VECLIB_MAXIMUM_THREADS": "1",
    "PYTHONHASHSEED": "0",  # it decides the order of a set of strings
}
START = (
    "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; "
    "from bbob_arena.driver.parallel.service import serve; serve()"
)
# Options of `Popen` that leave Ctrl-C to the parent, and let `kill` reach the process's children.
OWN_GROUP: dict[str, Any] = {
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
}
DEAF_READS = sys.platform == "win32"  # Ctrl-C does not end the wait for a pipe


class Died(Exception):
    """The worker's process ended during a call."""

    seconds = 0.0  # into the call
    note = b""  # what the call had last written in its `Note`


class TimedOut(Died):
    """It was killed for outlasting the call's `time_limit`."""


class CalledOff(Died):
    """Its pool was halted, so the call has no outcome."""


class Worker:
    """A process that is started when needed, and again after it has ended."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = ""
        self.closed = False
        self._lock = threading.Lock()

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def call(
        self, function: Callable[..., T], *arguments: Any, within: float = 0, on_part: OnPart = None
    ) -> T:
        """`function(*arguments)` in the worker. The function must be importable, and not raise.

        `within` is a limit in seconds, for a call that may never get to set its own. `on_part`
        is given the results that `in_series` sends ahead of its last.
        """
        if DEAF_READS and threading.current_thread() is threading.main_thread():
            return _interruptibly(
                lambda: self.call(function, *arguments, within=within, on_part=on_part)
            )
        process, late = self._started(), threading.Event()
        assert process.stdin and process.stdout

        def expire() -> None:
            late.set()
            kill(process)

        timer = threading.Timer(within, expire)
        if within:
            timer.start()
        try:
            process.stdin.write(pickle.dumps((function, arguments)))
            process.stdin.flush()
            kind, value = pickle.load(process.stdout)
            while kind in ("kill me after", "part"):
                timer.cancel()
                if kind == "kill me after":
                    timer = threading.Timer(value, expire)
                    timer.start()
                elif on_part:
                    on_part(value)
                kind, value = pickle.load(process.stdout)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            raise self._post_mortem(process, TimedOut if late.is_set() else Died) from None
        finally:
            timer.cancel()
        if kind == "last reply" or late.is_set():
            self.stop()
        return value

    def _post_mortem(self, process: subprocess.Popen[bytes], kind: type[Died]) -> Died:
        """Stop a dying process. The error has its last stack, from faulthandler, and the cause."""
        with suppress(subprocess.TimeoutExpired):
            process.wait(2)  # for its own exit status, rather than our signal
        lines = []
        with suppress(OSError):
            lines = Path(self._scratch, "crash").read_text(errors="replace").splitlines(True)
        note = read_note(Path(self._scratch))
        self.stop()
        noise = (
            str(Path(__file__).parents[1]),
            '"<string>", line 1 in <module>',
            "Extension modules",
        )
        stack = "".join(s for s in lines if s.strip() and not any(word in s for word in noise))
        death = kind(f"{stack}the process {how_it_ended(process.returncode)}")
        death.note = note
        return death

    def _started(self) -> subprocess.Popen[bytes]:
        if not self.running:
            self.stop()
        with self._lock:
            if self.closed:
                raise Died("the run was stopped")
            if not self._process:
                self._scratch = tempfile.mkdtemp(prefix="bbob-arena-")
                self._process = subprocess.Popen(
                    [sys.executable, "-c", START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={**os.environ, **ENVIRONMENT, SCRATCH: self._scratch},
                    **OWN_GROUP,
                )
            return self._process

    def stop(self) -> None:
        """End the process and all that it started. The next call starts a new one."""
        with self._lock:
            process, self._process = self._process, None
            if process:
                with suppress(OSError), process:  # on leaving, it closes the pipes and waits
                    kill(process)
                process.wait()
                with suppress(OSError):
                    remove_folder(Path(self._scratch))

    def close(self) -> None:
        self.closed = True
        self.stop()

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Pool:
    """Workers for threads to call: as many as there are threads at once."""

    def __init__(self) -> None:
        self.closed = self.halted = False
        self._busy: dict[Worker, tuple[Any, float]] = {}
        self._idle: list[tuple[str, Worker]] = []
        self._lock = threading.Condition()

    def call(
        self, purpose: str, function: Callable[..., T], *arguments: Any, on_part: OnPart = None
    ) -> T | Died:
        """Call a worker, if possible one that last served this purpose."""
        with self._lock:
            if self.closed:
                return Died("the run was stopped")
            if self.halted:
                return CalledOff()
            if not self._idle:
                self._idle.append((purpose, Worker()))
            self._idle.sort(key=lambda idle: idle[0] == purpose)
            previous, worker = self._idle.pop()
            self._busy[worker] = arguments[-1], (started := time.monotonic())

        def pass_on(part: Any) -> None:
            nonlocal started
            started = time.monotonic()
            if on_part:
                on_part(part)

        try:
            self.prepare(worker, previous, purpose)
            return worker.call(function, *arguments, on_part=pass_on)
        except Died as death:
            death.seconds = time.monotonic() - started
            return CalledOff() if self.halted and worker.closed else death
        finally:
            with self._lock:
                del self._busy[worker]
                if not worker.closed:
                    self._idle.append((purpose, worker))
                self._lock.notify_all()

    def prepare(self, worker: Worker, previous: str, purpose: str) -> None:
        """A process serves one purpose: two users' `utils.py` must not meet."""
        if previous != purpose:
            worker.stop()

    def halt(self, grace: float) -> None:
        """Call off new calls until `halted` is reset, and those that outlast `grace` seconds."""
        with self._lock:
            self.halted = True
            self._lock.wait_for(lambda: not self._busy, grace)
            late = list(self._busy)
            for worker in late:
                worker.closed = True
        for worker in late:
            worker.stop()

    def running(self) -> list[tuple[Any, float]]:
        """The last argument of each call under way, and the seconds since it began."""
        with self._lock:
            return [(item, time.monotonic() - started) for item, started in self._busy.values()]

    def close(self) -> None:
        with self._lock:
            self.closed = True
            workers = [*self._busy, *(worker for _, worker in self._idle)]
        for worker in workers:
            worker.close()


def _interruptibly(call: Callable[[], T]) -> T:
    """In another thread, which Ctrl-C leaves behind until its worker is closed."""
    threads = ThreadPoolExecutor(1)
    future = threads.submit(call)
    threads.shutdown(wait=False)
    while not wait([future], 0.1).done:
        pass
    return future.result()


def kill(process: subprocess.Popen[Any]) -> None:
    """End a process that was started with `OWN_GROUP`, and all that it started.

    Windows cannot kill a group. There a worker's `Job` ends with it, and takes its children along.
    """
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    with suppress(OSError):
        process.kill()
