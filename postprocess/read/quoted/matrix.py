"""One result file of a competition: a row of errors for each checkpoint, a column for each run."""

import codecs
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....suites.objective import Array

NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|nan)", re.IGNORECASE)


class Unfit(Exception):
    """Why a file is not of this kind. The text continues "it"."""


class Matrix(NamedTuple):
    errors: Array
    lengths: Array | None  # a further row, which should have the evaluations that each run used
    decimals: int | None  # if every error is written with the same number of them


def read(path: Path, checkpoints: Sequence[int], runs: int) -> Matrix:
    """`runs` is the competition's number, by which a file with a row for each run is known."""
    rows = [_cells(line) for line in _text(path).splitlines() if line.strip().strip(",;")]
    while rows and not any(map(NUMBER.fullmatch, rows[0])):  # a title, or the columns' names
        del rows[0]
    rows = _without_names(rows, checkpoints)
    if odd := next((cell for row in rows for cell in row if not NUMBER.fullmatch(cell)), None):
        raise Unfit(f"has {odd[:20]!r} in place of a number")
    if len({len(row) for row in rows}) > 1 or not all(cell for row in rows for cell in row):
        raise Unfit("has rows of different lengths")
    table, n = np.array(rows, float), len(checkpoints)
    if len(table) == runs and table.shape[1] in (n, n + 1):
        table = table.T
    if len(table) not in (n, n + 1) or (table[n:] != table[n:].round()).any():
        raise Unfit(f"has {len(table)} rows of numbers, and there are {n} checkpoints")
    if np.isnan(table).any():
        raise Unfit("has NaN in place of a number")
    tails = {re.sub(r"\d", "0", cell.partition(".")[2]) for row in rows[:n] for cell in row}
    fixed = len(tails) == 1 and set(tail := tails.pop()) == {"0"}
    return Matrix(table[:n], table[n] if len(table) > n else None, len(tail) if fixed else None)


def _text(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise Unfit(f"cannot be read ({error.strerror})") from None
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return raw.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def _cells(line: str) -> list[str]:
    """A comma separates cells, unless something else does and it stands between digits."""
    line = line.replace('"', "").strip().rstrip(",;")
    words = line.split()
    if ";" in line or (words[1:] and all(NUMBER.fullmatch(w.replace(",", ".")) for w in words)):
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    separator = next((sign for sign in ";,\t" if sign in line), None)
    return [cell.strip() for cell in line.split(separator)] or [""]


def _without_names(rows: list[list[str]], checkpoints: Sequence[int]) -> list[list[str]]:
    """Without a first column that names or counts the rows. Its evaluations must be checkpoints."""
    firsts = [row[0] for row in rows[: len(checkpoints)]]
    if all(map(NUMBER.fullmatch, firsts)):
        n = len(checkpoints)
        named = list(map(float, firsts)) in ([*checkpoints], [*range(n)], [*range(1, n + 1)])
    elif named := not any(map(NUMBER.fullmatch, firsts)) and all(row[1:] for row in rows):
        stated = [int(found[1]) for name in firsts if (found := re.search(r"= *(\d+)$", name))]
        if len(stated) == len(checkpoints) and stated != list(checkpoints):
            raise Unfit("names other checkpoints than the competition's")
    return [row[1:] for row in rows] if named else rows
