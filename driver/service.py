"""The inside of a worker process: answer the parent's calls, and never outlive it."""

import faulthandler
import os
import pickle
import queue
import shutil
import signal
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NoReturn

from ..suites.coco import SCRATCH

_replies: IO[bytes]


def serve() -> NoReturn:
    global _replies
    # The pipes move out of the solver's way: it reads no input, and prints to standard error.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if sys.platform != "win32":  # a solver's forked child must not hide this process's death
        os.register_at_fork(after_in_child=_replies.close)
    sys.dont_write_bytecode = True  # nothing is written beside the user's files
    with Path(os.environ[SCRATCH], "crash").open("w") as crash:
        faulthandler.enable(crash, all_threads=False)
        calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
        while True:
            function, arguments = calls.get()
            _reply(function(*arguments), last=False)


def leave(reply: object) -> NoReturn:
    """Answer the current call from wherever it has got stuck, and end this process."""
    _reply(reply, last=True)
    os._exit(0)


def _reply(reply: object, last: bool) -> None:
    with suppress(OSError, ValueError, RuntimeError):
        sys.stdout.flush()
    try:
        _replies.write(pickle.dumps((reply, last)))
        _replies.flush()
    except BrokenPipeError:
        _vanish()


def _listen(requests: IO[bytes], calls: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    except EOFError:
        pass  # the pipe closes when the parent ends, even by SIGKILL
    except BaseException:
        traceback.print_exc()
    finally:
        _vanish()


def _vanish() -> NoReturn:
    shutil.rmtree(os.environ[SCRATCH], ignore_errors=True)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
