"""What a program prints besides its requests: shown up to a limit, and its end kept for errors."""

import sys
import threading
from codecs import getincrementaldecoder
from contextlib import suppress

MOST_SHOWN = 100_000  # bytes in one launch
LAST_LINES, WIDTH = 12, 200
MOST_NOTES = 100  # that a process remembers

_notes: set[bytes] = set()


def is_repeated(note: bytes) -> bool:
    """Whether this process has had the note before, in any trial."""
    repeated = note in _notes
    if len(_notes) < MOST_NOTES:
        _notes.add(note)
    return repeated


class Output:
    def __init__(self) -> None:
        self._size, self._tail = 0, b""
        self._decode = getincrementaldecoder("utf-8")("replace").decode
        self._lock = threading.Lock()

    def add(self, data: bytes) -> None:
        with self._lock:
            room, self._size = MOST_SHOWN - self._size, self._size + len(data)
            if not (data.isspace() and self._tail.endswith(b"\n")):
                self._tail = (self._tail + data[-LAST_LINES * WIDTH :])[-LAST_LINES * WIDTH :]
            if room < 0:
                return
            text = self._decode(data[:room])
            if len(data) > room:
                text += "\nThe rest of the program's output in this trial is not shown.\n"
            with suppress(OSError, ValueError):
                print(text, end="", file=sys.stderr, flush=True)

    def last(self) -> str:
        lines = [line for line in self._tail.decode(errors="replace").splitlines() if line.strip()]
        if not lines:
            return "It printed nothing."
        cut = (line[:WIDTH].expandtabs() for line in lines[-LAST_LINES:])
        harmless = ("".join(c if c.isprintable() else "?" for c in line) for line in cut)
        return "\n  | ".join(["Its last output:", *harmless])
