"""The output folder: whose it is, and who may write to it."""

import errno
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from ..suites.errors import InputError
from . import store
from .store import Store

LOCK = ".lock"
HARMLESS = (LOCK, f"{store.FILE}.new", ".DS_Store", ".gitkeep", "Thumbs.db", "desktop.ini")


class Halted(OSError):
    """The run cannot go on, through no fault of its input. What it has committed is safe."""


def path_of(folder: str | PathLike[str]) -> Path:
    if not os.fspath(folder).strip():
        raise InputError("the folder's name is empty.")
    return Path(folder).expanduser()


@contextmanager
def claimed(folder: Path, create: bool = False) -> Iterator[Store]:
    """The folder's store, for this process alone. The lock ends with the process, come what may."""
    from filelock import FileLock, Timeout

    try:
        if not (folder / store.FILE).is_file():
            _prepare(folder, create)
        lock = FileLock(folder / LOCK)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"{str(folder)!r} is busy: another run is using it. Wait for that one, or choose "
            "another output folder."
        ) from None
    except OSError as error:
        raise InputError(f"cannot write to {str(folder)!r}: {error.strerror}.") from None
    try:
        if not (folder / store.FILE).exists():
            store.create(folder)
        with store.opened(folder, thorough=True) as opened:
            yield opened
    except (sqlite3.OperationalError, OSError) as error:
        if isinstance(error, Halted):
            raise
        full = getattr(error, "errno", errno.ENOSPC) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        raise Halted(
            f"cannot write the results to {str(folder)!r}: {error}. "
            f"{'Is the disk full? ' if full else ''}Nothing committed is lost, and the same "
            "command resumes."
        ) from error
    finally:
        lock.release()


def _prepare(folder: Path, create: bool) -> None:
    if not create:
        raise store.not_an_output(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"the output {str(folder)!r} is a file. Name a new or an empty folder.")
    for other in sorted(folder.iterdir()) if folder.exists() else ():
        # A run that started at the same moment may have made its store by now.
        if not other.name.startswith(HARMLESS) and not (folder / store.FILE).is_file():
            raise InputError(
                f"the output folder {str(folder)!r} holds something else ({other.name}). Name a "
                "new or an empty folder, or the output of an earlier run."
            )
    folder.mkdir(parents=True, exist_ok=True)
