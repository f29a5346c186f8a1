"""Machine code on disk, made by one process for all.

Numba's own cache would not do. It goes by the date of one source file, and so misses the edit of
a helper; it trusts a damaged file; and processes that start together each compile.
"""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from hashlib import sha256
from pathlib import Path

from ..cache_folder import cache_folder

PATIENCE = 120  # seconds to wait for another process, before doing the work too


def cached(key: str, make: Callable[[], bytes]) -> bytes:
    """What `make` gives, from the first folder that has it whole, or that can keep it."""
    for folder in folders():
        file = folder / key
        if content := _read(file):
            return content
        if _writable(folder):
            return _made_once(file, make)
    return make()


def candidates() -> Iterator[Path]:
    """The user's cache, and then a temporary folder, for a home that is read-only."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "bbob-arena")
    else:
        with suppress(RuntimeError):  # there is no home
            yield cache_folder()
    if hasattr(os, "getuid"):
        with suppress(OSError):
            yield Path(tempfile.gettempdir(), f"bbob-arena-cache-{os.getuid()}")


def folders() -> Iterator[Path]:
    """Those candidates in which nobody else can have put code, nor a link to it."""
    for folder in candidates():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _is_mine(folder.lstat()) and _is_private(folder.stat()):
                yield folder


def _is_mine(status: os.stat_result) -> bool:
    return not hasattr(os, "getuid") or status.st_uid == os.getuid()


def _is_private(status: os.stat_result) -> bool:
    """On Windows, where owner and mode say nothing, it is taken to be."""
    return not hasattr(os, "getuid") or (_is_mine(status) and not status.st_mode & 0o022)


def _made_once(file: Path, make: Callable[[], bytes]) -> bytes:
    from filelock import FileLock  # slow to import, and seldom needed

    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):  # too long a wait, or a disk without locks
            held.enter_context(FileLock(file.with_suffix(".lock"), timeout=PATIENCE))
        if content := _read(file):
            return content
        content = make()
        with suppress(OSError):  # a reader knows an unfinished file by its seal
            file.unlink(missing_ok=True)  # which may be another's, or a link
            with open(file, "xb", opener=partial(os.open, mode=0o600)) as stream:
                stream.write(_seal(file, content) + content)
        return content


def _read(file: Path) -> bytes | None:
    try:
        with file.open("rb") as stream:  # the file that is tested is the one that is read
            sealed = stream.read() if _is_private(os.fstat(stream.fileno())) else b""
    except OSError:
        return None
    seal, content = sealed[:32], sealed[32:]
    return content if seal == _seal(file, content) else None


def _seal(file: Path, content: bytes) -> bytes:
    """It covers the name too, so that another processor's code cannot pass for this one's."""
    return sha256(file.name.encode() + content).digest()


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
