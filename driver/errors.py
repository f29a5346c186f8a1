"""The error that stops a run, and tracebacks and crashes as a user wants to see them."""

import errno
import signal
from pathlib import Path
from traceback import StackSummary, TracebackException

DRIVER = Path(__file__).resolve().parent
# Where other systems send a signal, Windows ends a process with a status from 0xC0000000 on.
CRASHES = {
    0xC0000005: "access violation",
    0xC0000094: "division by zero",
    0xC00000FD: "stack overflow",
    0xC0000135: "a DLL was not found",
}
FULL = "SQLITE_FULL", "SQLITE_IOERR_WRITE", errno.ENOSPC, errno.EDQUOT, errno.EFBIG


class Halted(OSError):
    """The run cannot go on, through no fault of its input. What it has committed is safe."""

    remedy = "Nothing committed is lost, and the same command resumes."

    def __str__(self) -> str:
        return f"{super().__str__()} {self.remedy}"


def is_full(error: Exception) -> bool:
    """Whether a write failed as it does on a full disk."""
    return (getattr(error, "sqlite_errorname", None) or getattr(error, "errno", None)) in FULL


def lack_of_space(error: Exception) -> Halted | None:
    """The error in a user's words, if a full disk explains it."""
    if isinstance(error, FileNotFoundError) and "No usable temporary directory" in str(error):
        return Halted(
            "no temporary folder can be written to. Is the disk full? Free some space, or name "
            "another folder in TMPDIR."
        )
    if not is_full(error):
        return None
    place = f" to {str(file)!r}" if (file := getattr(error, "filename", None)) else ""
    return Halted(f"cannot write{place}: {getattr(error, 'strerror', error)}. Is the disk full?")


def how_it_ended(status: int) -> str:
    """Of a process, from its exit status."""
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    if status >> 24 == 0xC0:
        cause = f" ({CRASHES[status]})" if status in CRASHES else ""
        return f"crashed with status 0x{status:X}{cause}"
    return f"exited with status {status}"


def described(error: BaseException) -> str:
    """The traceback, without the driver's own frames."""
    report = TracebackException.from_exception(error)
    report.stack = without_driver(report.stack)
    return "".join(report.format()).rstrip()[-20_000:]


def without_driver(stack: StackSummary) -> StackSummary:
    return StackSummary.from_list(
        frame
        for frame in stack
        if not frame.filename.startswith("<frozen")
        and (frame.filename, frame.name) != ("<string>", "<module>")  # a worker's first line
        and not Path(frame.filename).resolve().is_relative_to(DRIVER)
    )
