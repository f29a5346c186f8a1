"""What the readers share: a data file as its index lists it, a trial's rows, and a file's text."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....driver.account.caveats import Audience, Caveat
from ....suites.coco.foreign import format_of, suite_of
from ....suites.errors import InputError
from ....suites.logs.formats import BBOB, LogFormat
from ....suites.objective import Array
from ..curve import Cell, Curve, loosened
from ..limits import (
    MOST_JSON_BYTES,
    MOST_LINE,
    MOST_LOG_BYTES,
    MOST_LOG_LINES,
    bytes_of,
    has_long_line,
)

_ONLY_ASCII = bytes(range(128)) + b"?" * 128
# How C's libraries, on Windows too, and IOHexperimenter spell a value that is no number.
_NO_NUMBER = re.compile(r"[-+]?(?:1\.#[A-Z]+\S*|nan\(\w*\)|None)")


@dataclass(frozen=True)
class DataFile:
    """A .dat file, as an index file lists it."""

    info: Path
    header: dict[str, str]
    function: int
    dimension: int
    path: Path
    items: list[str]  # a trial each: "instance:evaluations|error", or "instance" if it never closed
    earlier: tuple[Path, ...] = ()  # files that hold the first of these trials

    @property
    def cell(self) -> Cell:
        return self.function, self.dimension

    @property
    def instances(self) -> list[int]:
        return [int(item.partition(":")[0]) for item in self.items]

    @property
    def lengths(self) -> list[int]:
        """The evaluations of each trial, and 0 where the index does not state them."""
        stated = (item.partition(":")[2].partition("|")[0] for item in self.items)
        return [int(float(length or 0)) for length in stated]

    @property
    def paths(self) -> list[Path]:
        """The .dat file, and the .tdat file unless the logger wrote none."""
        timed = self.path.with_suffix(".tdat")
        return [self.path, timed] if timed.exists() else [self.path]

    @property
    def suite(self) -> str:
        return suite_of(self.header, self.function)

    @property
    def log_format(self) -> LogFormat:
        return format_of(self.header)


@dataclass(frozen=True, eq=False)
class LoggedTrial:
    """A trial's rows of (evaluations, best error), as COCO's two kinds of data file hold them."""

    instance: int
    evaluations: int
    optimum: float
    by_target: Array  # a row for each target reached
    by_time: Array  # rows at fixed numbers of evaluations
    log_format: LogFormat = BBOB
    status: str = ""  # our own logs state that of a trial without a result

    def curve(self) -> Curve:
        rows = np.concatenate([self.by_target, self._short_of_new_targets()])
        steps, errors = rows[np.lexsort((rows[:, 1], rows[:, 0]))].T
        best = np.fmin.accumulate(np.append(np.inf, errors))
        better = best[1:] < best[:-1]
        falls = steps[better], errors[better]
        return Curve(self.instance, self.evaluations, *falls, self.optimum, self.status)

    def _short_of_new_targets(self) -> Array:
        """The rows by time, kept just above any target that the others had not yet reached.

        As in cocopp, the .dat file decides runtimes. In 2009 it skipped an error equal to a target.
        """
        steps, errors = self.by_time.T
        best = np.fmin.accumulate(np.append(np.inf, self.by_target[:, 1]))
        known = best[np.searchsorted(self.by_target[:, 0], steps, "right")]
        targets = loosened(self.log_format.targets)
        reached = np.searchsorted(-targets, -known, "right")
        floor = np.append(np.nextafter(loosened(targets), np.inf), -np.inf)[reached]
        return np.stack([steps, np.maximum(errors, floor)], axis=1)


class Notes:
    """What the user should know of a solver's data: each thing once, with the files concerned."""

    def __init__(self) -> None:
        self._files: dict[tuple[str, Audience], dict[Path, None]] = {}

    def add(self, clause: str, file: Path, audience: Audience = Audience.AUTHOR) -> None:
        self._files.setdefault((clause, audience), {})[file] = None

    def warn(self, clause: str, file: Path) -> None:
        """Add one that changes what the numbers mean. A paper gets it, without the files."""
        self.add(clause, file, Audience.READER)

    def caveats(self, label: str, folder: Path) -> Iterator[Caveat]:
        for (clause, audience), (first, *others) in self._files.items():
            more = f" and {len(others)} more" if others else ""
            where = f"See {first.relative_to(folder).as_posix()}{more}."
            yield Caveat(f"{clause}.", where, subject=label, audience=audience)


def text_of(path: Path, most: int = MOST_LOG_BYTES) -> str:
    """The text of a file of at most so many bytes, with plain line ends, whatever saved it."""
    data = bytes_of(path, most)
    if (encoding := _encoding(data)) == "utf-8" and len(data) > MOST_JSON_BYTES:
        # A data file's numbers are ASCII, and one wide letter would make all its text wide.
        data = data.replace(codecs.BOM_UTF8, b"").translate(_ONLY_ASCII)
    text = data.decode(encoding, errors="replace")
    del data
    # Joined files have byte-order marks inside. A crash can leave zeros at the end, and DOS a ^Z.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_LOG_LINES:
        raise InputError(f"{path} has more than {MOST_LOG_LINES:,} lines, which is the limit.")
    if path.suffix != ".json" and has_long_line(text):
        raise InputError(f"{path} has a line of more than {MOST_LINE:,} characters, the limit.")
    return text


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Logs open with ASCII, in which every other byte of UTF-16 is zero.
    zeros = [byte == 0 for byte in data[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else "utf-8"


def rows_of(text: str, columns: tuple[int, ...], path: Path, trial: int) -> Array:
    """These columns of a trial's lines. The first counts evaluations."""
    try:
        rows = _numbers(text, columns)
    except ValueError:
        try:  # Java's logger writes a decimal comma where the system's language has one
            plain = re.sub(r"(?<![\w.,])([-+]?\d),(?=\d+[eE])", r"\1.", text)
            rows = _numbers(_NO_NUMBER.sub("nan", plain), columns)
        except ValueError:
            raise damaged(path, f"trial {trial} has an unreadable line") from None
    if not ((rows[:, 0] >= 0) & (rows[:, 0] < 2**53)).all():
        raise damaged(path, f"trial {trial} miscounts its evaluations")
    rows[:, 0] = np.maximum(rows[:, 0], 1)
    return rows


def _numbers(text: str, columns: tuple[int, ...]) -> Array:
    return np.loadtxt(text.split("\n"), usecols=columns, ndmin=2, comments=None)


def whole_lines(text: str) -> tuple[str, bool]:
    """A trial's lines, without the last if that is cut short, and whether it is.

    A line that lacks only its line end has all the columns of the line before it. If its last
    column is one of the first three, which are read, it also has the decimals of the one above.
    """
    head, _, last = text.rpartition("\n")
    if not (fields := last.split()):
        return text, False
    above = head.rstrip().rpartition("\n")[2].split()
    if above:
        as_long = len(fields[-1].partition(".")[2]) >= len(above[-1].partition(".")[2])
        whole = len(fields) >= len(above) and (len(fields) > 3 or as_long)
    else:
        whole = len(fields) > 3
    return (text, False) if whole else (head, True)


def too_few(path: Path, found: int, file: DataFile) -> InputError:
    listed = f"{len(file.items)} trials that {file.info.name} lists"
    return damaged(path, f"it holds {found} of the {listed}")


def damaged(path: Path, reason: str) -> InputError:
    return InputError(f"{path} is truncated or damaged: {reason}.")
