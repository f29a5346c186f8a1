"""A program's process, with all that it starts. They end together, and with this process."""

import ctypes
import os
import select
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from . import keeper
from .languages import BATCH

PIPES: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
POLLS = 300  # in one look, which then lasts about 0.1 ms
LONGEST_REST = 255  # looks
FUTEX_PRIVATE = 128  # marks a lock that no other process can release


class Ending(NamedTuple):
    status: int  # below 0 for a signal
    cpu_seconds: float


if sys.platform == "win32":
    from ...parallel.job import Job

    SUSPENDED = 4  # until it is in its job, so that no child of its escapes

    class Process:
        def __init__(self, command: list[str], environment: dict[str, str]) -> None:
            launch: dict[str, Any] = {"args": command, "env": environment}
            if Path(command[0]).suffix.lower() in BATCH:
                # The shell would act on a % or a & in its own line, but not in a quoted variable.
                words = {f"BBOB_ARENA_WORD_{i}": word for i, word in enumerate(command)}
                line = " ".join(f'"%{name}%"' for name in words)
                launch = {"args": line, "env": environment | words, "shell": True}
            self.popen = subprocess.Popen(**launch, creationflags=SUSPENDED, **PIPES)
            handle = int(self.popen._handle)  # type: ignore[attr-defined]
            self._job = Job(handle)
            ctypes.WinDLL("ntdll").NtResumeProcess(ctypes.c_void_p(handle))
            self._sweeper = threading.Thread(target=self._sweep, daemon=True)
            self._sweeper.start()

        def _sweep(self) -> None:
            self.popen.wait()
            self._job.kill()  # its children would hold the pipes open

        def kill(self) -> None:
            self.popen.kill()

        def wait(self) -> Ending:
            self._sweeper.join()
            with closing(self._job):
                return Ending(self.popen.returncode, self._job.cpu_seconds())

else:

    class Process:
        """Below a keeper, in a session that no signal to a worker's group or a terminal reaches."""

        def __init__(self, command: list[str], environment: dict[str, str]) -> None:
            self._socket, theirs = socket.socketpair()
            with theirs:
                self.popen = subprocess.Popen(
                    [sys.executable, "-I", "-S", keeper.__file__, str(theirs.fileno()), *command],
                    env=environment,
                    pass_fds=[theirs.fileno()],
                    start_new_session=True,
                    **PIPES,
                )

        def kill(self) -> None:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_WR)

        def wait(self) -> Ending:
            """Raises `OSError` if the program could not start."""
            with self._socket:
                report = self._socket.recv(100).split()
            self.popen.wait()
            if len(report) == 1:
                raise OSError(int(report[0]), os.strerror(int(report[0])))
            status, seconds = report or (self.popen.returncode, 0)
            return Ending(int(status), float(seconds))


def lookout(pipe: int) -> Callable[[], None]:
    """A function that stays awake for a moment, or until the pipe holds data.

    A quick program asks again sooner than a core that has gone to sleep can be woken. One that is
    slow, or shares our core, does not: so after each look in vain, more of them are skipped.
    """
    if sys.platform != "linux":
        return lambda: None
    poller = select.poll()
    poller.register(pipe, select.POLLIN)
    rest = skips = 0

    def look() -> None:
        nonlocal rest, skips
        if skips:
            skips -= 1
            return
        for _ in range(POLLS):
            if poller.poll(0):
                rest = max(rest - 1, 0)
                return
        skips = rest = min(2 * rest + 1, LONGEST_REST)

    return look


def waiting_for_input(process: Process) -> int | None:
    """The clock ticks that it has used, if only our pipe could wake it. Only Linux tells."""
    if sys.platform != "linux" or not process.popen.stdin:
        return None
    family, reads = keeper.children(process.popen.pid), False
    try:
        pipe = os.fstat(process.popen.stdin.fileno())
        for member in family:
            family += keeper.children(member)
            for thread in Path(f"/proc/{member}/task").iterdir():
                place = (thread / "wchan").read_text()
                if "pipe_read" in place or "pipe_wait" in place:
                    if not os.path.samestat(pipe, (thread / f"fd/{_arguments(thread)[0]}").stat()):
                        return None
                    reads = True
                elif not _waits_for_kin(thread, place):
                    return None
    except (OSError, ValueError, IndexError):
        return None
    ticks = (int(field) for member in family for field in keeper.status_of(member)[11:13])
    return sum(ticks) if reads else None


def _waits_for_kin(thread: Path, place: str) -> bool:
    """For a child or a thread of its own, with no time limit. Any other wait may end by itself."""
    if "futex" not in place:
        return place == "do_wait"
    _, operation, _, timeout, *_ = _arguments(thread)
    return bool(operation & FUTEX_PRIVATE) and not timeout


def _arguments(thread: Path) -> list[int]:
    """Of the system call in which it is blocked."""
    return [int(word, 16) for word in (thread / "syscall").read_text().split()[1:]]
