"""Worker processes, as the parent sees them.

Each runs one call at a time, so that a crash or a hang costs that call alone. `service` is the
other end.
"""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeVar, cast

from ..suites.coco import SCRATCH

T = TypeVar("T")

THREAD_LIMITS = [
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
]
START = (
    "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; "
    "from bbob_arena.driver.service import serve; serve()"
)


class Died(Exception):
    """The worker's process ended during a call."""


class TimedOut(Died):
    """It was killed for taking too long."""


class Worker:
    """A process that is started when needed, and again after it has ended."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = ""
        self._closed = False
        self._lock = threading.Lock()

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def call(self, function: Callable[..., T], *arguments: Any, timeout: float | None = None) -> T:
        """`function(*arguments)` in the worker. The function must be importable, and not raise."""
        request = pickle.dumps((function, arguments))
        process = self._started()
        late = threading.Event()

        def expire() -> None:
            late.set()
            _kill(process)

        timer = threading.Timer(timeout or 0, expire)
        timer.daemon = True
        if timeout:
            timer.start()
        try:
            requests, replies = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
            requests.write(request)
            requests.flush()
            reply, last = pickle.load(replies)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(2)  # for its own exit status, rather than our signal
            last_words = self._last_words()
            self.stop()
            kind = TimedOut if late.is_set() else Died
            raise kind(last_words + _cause(process.returncode)) from None
        finally:
            timer.cancel()
        if last or late.is_set():
            self.stop()
        return reply

    def _last_words(self) -> str:
        """The Python stack at a crash, as faulthandler left it, without the driver's frames."""
        try:
            lines = Path(self._scratch, "crash").read_text(errors="replace").splitlines(True)
        except OSError:
            return ""
        noise = (str(Path(__file__).parent), "<string>", "Extension modules")
        return "".join(s for s in lines if s.strip() and not any(word in s for word in noise))

    def _started(self) -> "subprocess.Popen[bytes]":
        if not self.running:
            self.stop()
        with self._lock:
            if self._closed:
                raise Died("the run was stopped")
            if not self._process:
                self._scratch = tempfile.mkdtemp(prefix="bbob-arena-")
                self._process = subprocess.Popen(
                    [sys.executable, "-c", START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={**os.environ, **dict.fromkeys(THREAD_LIMITS, "1"), SCRATCH: self._scratch},
                    start_new_session=True,  # Ctrl-C is the parent's to handle
                )
            return self._process

    def stop(self) -> None:
        """End the process and all that it started. The next call starts a new one."""
        with self._lock:
            process, self._process = self._process, None
            if process:
                _kill(process)
                process.wait()
                for pipe in filter(None, (process.stdin, process.stdout)):
                    with suppress(OSError):
                        pipe.close()
                shutil.rmtree(self._scratch, ignore_errors=True)

    def close(self) -> None:
        self._closed = True
        self.stop()

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Pool:
    """Workers for threads to borrow: as many as there are threads at once."""

    def __init__(self) -> None:
        self.closed = False
        self._workers: list[Worker] = []
        self._idle: list[tuple[str, Worker]] = []
        self._lock = threading.Lock()

    @contextmanager
    def borrow(self, purpose: str) -> Iterator[Worker]:
        """A worker that has served no other purpose: two users' `utils.py` must not meet."""
        with self._lock:
            if self.closed:
                raise Died("the run was stopped")
            if not self._idle:
                self._workers.append(Worker())
                self._idle.append((purpose, self._workers[-1]))
            self._idle.sort(key=lambda idle: idle[0] == purpose)
            previous, worker = self._idle.pop()
        if previous != purpose:
            worker.stop()
        try:
            yield worker
        finally:
            with self._lock:
                self._idle.append((purpose, worker))

    def close(self) -> None:
        with self._lock:
            self.closed = True
        for worker in self._workers:
            worker.close()


def _kill(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _cause(status: int | None) -> str:
    if status is None or status >= 0:
        return f"the process exited with status {status}"
    return f"the process was ended by signal {-status} ({signal.strsignal(-status)})"
