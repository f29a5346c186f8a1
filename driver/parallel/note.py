"""A few bytes that a worker leaves for its parent, in case it dies before it can reply.

They lie in a file that is mapped into memory, so writing them takes no system call. The file has
two slots, and its first byte names the one that is whole.
"""

from contextlib import suppress
from mmap import mmap
from pathlib import Path

FILE = "note"


class Note:
    """In a worker's scratch folder. Without one, or without room on the disk, it keeps nothing."""

    def __init__(self, folder: Path | None) -> None:
        self._file = folder / FILE if folder else None
        self._memory: mmap | None = None

    def write(self, data: bytes) -> None:
        """In place of the last, which must have been as long."""
        if self._memory is None and self._file:
            with suppress(OSError), self._file.open("w+b") as file:
                file.write(bytes(1 + 2 * len(data)))  # a full disk would make a hole fatal
                file.flush()
                self._memory = mmap(file.fileno(), 0)
        if (memory := self._memory) is not None:
            slot = 2 if memory[0] == 1 else 1
            memory[1 + (slot - 1) * len(data) : 1 + slot * len(data)] = data
            memory[0] = slot

    def close(self) -> None:
        """Withdraw it, so that it is not taken for the next call's."""
        memory, file, self._memory, self._file = self._memory, self._file, None, None
        if memory is not None and file:
            memory[0] = 0
            memory.close()
            with suppress(OSError):
                file.unlink()


def read_note(folder: Path) -> bytes:
    with suppress(OSError):
        content = (folder / FILE).read_bytes()
        if content and (slot := content[0]):
            size = len(content) // 2
            return content[1 + (slot - 1) * size : 1 + slot * size]
    return b""
