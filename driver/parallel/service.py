"""The inside of a worker process: answer the parent's calls, and never outlive it."""

import faulthandler
import os
import pickle
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from io import TextIOWrapper
from pathlib import Path
from queue import SimpleQueue
from traceback import extract_stack, print_exc
from types import FrameType
from typing import IO, Any, Literal, NoReturn

from ...suites import Stop
from ...suites.coco.single import SCRATCH
from ..errors import without_driver
from .note import Note

GRACE = 1.0  # seconds in which a worker may report its own timeout, before it is killed

_replies: IO[bytes]
_crash: IO[bytes]
_scratch: Path | None = None
_answered = 0  # calls
_sending = threading.RLock()


def serve() -> NoReturn:
    global _replies, _crash, _scratch
    # The pipes move out of the solver's way: it reads no input, and prints to standard error.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = _reopened_output()
    if sys.platform == "win32":
        from .job import Job

        Job()
    else:  # a solver's forked child must not hide this process's death
        os.register_at_fork(after_in_child=_replies.close)
    sys.dont_write_bytecode = True  # nothing is written beside the user's files
    threading.excepthook = _unless_stopped
    _scratch = Path(os.environ[SCRATCH])
    try:
        _crash = (_scratch / "crash").open("wb")
    except OSError:  # the disk is full, so a crash will be told without its stack
        _crash = Path(os.devnull).open("wb")  # noqa: SIM115
    faulthandler.enable(_crash, all_threads=False)
    calls: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    while True:
        function, arguments = calls.get()
        _answer("reply", function(*arguments))


def in_series(
    function: Callable[..., object],
    shared: Sequence[object],
    fatal: Callable[[Any], bool] | None,
    items: Sequence[object],
) -> object:
    """Call it for each item, up to a fatal result. All results but the last are sent as parts."""
    for item in items[:-1]:
        result = function(*shared, item)
        if fatal and fatal(result):
            return result
        _answer("part", result)
    return function(*shared, items[-1])


def _answer(kind: Literal["reply", "part"], value: object) -> None:
    global _answered
    with _sending:
        _answered += 1
        _send(kind, value)


def _reopened_output() -> TextIOWrapper:
    """It is no longer a pipe, and what a solver prints need not fit its encoding."""
    unbuffered = getattr(sys.stdout, "write_through", False)  # by PYTHONUNBUFFERED
    stream = open(1, "wb", 0 if unbuffered else -1, closefd=False)  # noqa: SIM115
    encoding = sys.stderr.encoding, "backslashreplace"
    return TextIOWrapper(stream, *encoding, line_buffering=True, write_through=unbuffered)


def new_note() -> Note:
    """If this process dies before it has closed the note, the parent gets it with `Died`."""
    return Note(_scratch)


def way_out(reply: Callable[[], object]) -> Callable[[], None]:
    """A function that answers the current call, from any thread, and ends this process."""
    call = _answered

    def leave() -> None:
        with _sending:
            if call == _answered:  # a thread that outlived its call must not answer the next
                _send("last reply", reply())
                os._exit(0)

    return leave


def kill_after(seconds: float) -> None:
    """Have the parent kill this process if the call lasts so much longer. The last limit holds."""
    with _sending:
        _send("kill me after", seconds + GRACE)


@contextmanager
def time_limit(
    seconds: float | None, reply: Callable[[str], object] | None = None
) -> Iterator[None]:
    """End the current call after `seconds`, with the `reply` to the stack at that moment.

    Where compiled code lets no Python run, the parent kills the process.
    """
    if seconds is not None:
        seconds = min(seconds, threading.TIMEOUT_MAX - GRACE)  # 49 days on Windows
        kill_after(seconds)
    if seconds is None or reply is None:
        yield
        return
    stuck: list[FrameType | None] = []
    leave = way_out(lambda: reply("".join(without_driver(extract_stack(stuck[0])).format())))

    def expire(frame: FrameType | None) -> None:
        stuck.append(frame)
        leave()

    with (_alarm if hasattr(signal, "setitimer") else _timer)(seconds, expire):
        yield


@contextmanager
def _alarm(seconds: float, expire: Callable[[FrameType | None], None]) -> Iterator[None]:
    signal.signal(signal.SIGALRM, lambda _, frame: expire(frame))
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


@contextmanager
def _timer(seconds: float, expire: Callable[[FrameType | None], None]) -> Iterator[None]:
    """Windows has no alarm, so another thread looks at this one."""
    watched = threading.get_ident()

    def look() -> None:
        sys.setswitchinterval(1e-5)  # or a busy solver would leave this thread little time
        expire(sys._current_frames()[watched])

    (timer := threading.Timer(seconds, look)).start()
    try:
        yield
    finally:
        timer.cancel()


def _unless_stopped(uncaught: threading.ExceptHookArgs) -> None:
    if not issubclass(uncaught.exc_type, Stop):
        threading.__excepthook__(uncaught)


def _send(kind: Literal["reply", "part", "last reply", "kill me after"], value: object) -> None:
    with suppress(OSError, ValueError, RuntimeError):
        sys.stdout.flush()
    try:
        _replies.write(pickle.dumps((kind, value)))
        _replies.flush()
    except OSError:
        _vanish()


def _listen(requests: IO[bytes], calls: SimpleQueue[Any]) -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    except EOFError:
        pass  # the pipe closes when the parent ends, even by SIGKILL
    except BaseException:
        print_exc()
    finally:
        _vanish()


def _vanish() -> NoReturn:
    _crash.close()  # Windows deletes no open file
    shutil.rmtree(os.environ[SCRATCH], ignore_errors=True)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
