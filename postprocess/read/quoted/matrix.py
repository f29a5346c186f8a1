"""One result file of a competition: a row of errors for each checkpoint, a column for each run."""

import codecs
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....suites.errors import InputError
from ....suites.objective import Array
from ..limits import MIB, bytes_of

NUMBER = re.compile(r"[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|inf|nan)", re.IGNORECASE)
MOST_BYTES = MIB  # a competition's file has about 20 kB
MOST_IN_TITLE = 4  # numbers, such as a year, a function and a dimension


class Unfit(Exception):
    """Why a file is not of this kind. The text continues "it"."""


class Matrix(NamedTuple):
    errors: Array
    lengths: Array | None  # a further row, which should have the evaluations that each run used
    decimals: int | None  # if every error is written with the same number of them
    passed_over: tuple[str, ...]  # what else has numbers


def read(path: Path, checkpoints: Sequence[int], runs: int) -> Matrix:
    """`runs` is the competition's number, by which a file with a row for each run is known."""
    rows = [_cells(line) for line in _text(path).splitlines() if line.strip().strip(",;")]
    passed_over = []
    body = _without_titles(rows, len(checkpoints), runs)
    if _has_digits(cell for row in rows[: len(rows) - len(body)] for cell in row):
        passed_over.append("the titles and headings")
    rows = _without_names(body, checkpoints)
    if rows != body and _has_digits(row[0] for row in body):
        passed_over.append("the first column")
    if odd := next((cell for row in rows for cell in row if not NUMBER.fullmatch(cell)), None):
        raise Unfit(f"has {odd[:20]!r} in place of a number")
    if len({len(row) for row in rows}) > 1 or not all(cell for row in rows for cell in row):
        raise Unfit("has rows of different lengths")
    table, n = np.array(rows, float), len(checkpoints)
    last = "the last row"
    if len(table) == runs and table.shape[1] in (n, n + 1):
        table, last = table.T, "the last column"
    if len(table) not in (n, n + 1) or (table[n:] != table[n:].round()).any():
        raise Unfit(f"has {len(table)} rows of numbers, and there are {n} checkpoints")
    if np.isnan(table).any():
        raise Unfit("has NaN in place of a number")
    tails = {re.sub(r"\d", "0", cell.partition(".")[2]) for row in rows[:n] for cell in row}
    fixed = len(tails) == 1 and set(tail := tails.pop()) == {"0"}
    lengths = None
    if len(table) > n:
        lengths = table[n]
        passed_over.append(f"{last} (the runs' lengths)")
    return Matrix(table[:n], lengths, len(tail) if fixed else None, tuple(passed_over))


def _text(path: Path) -> str:
    try:
        raw = bytes_of(path, MOST_BYTES, "it")
    except InputError as error:
        raise Unfit(
            f"cannot be read ({str(error).removeprefix('cannot read it: ')[:-1]})"
        ) from None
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


def _has_digits(cells: Iterable[str]) -> bool:
    return any(re.search(r"\d", cell) for cell in cells)


def _without_titles(rows: list[list[str]], checkpoints: int, runs: int) -> list[list[str]]:
    """Without the rows at the top that are a title, or that name or count the columns."""
    start = next((i for i, row in enumerate(rows) if not _is_title(row, len(rows[-1]))), len(rows))
    if len(rows) - start - 1 in (checkpoints, checkpoints + 1, runs) and _counts(rows[start]):
        start += 1
    return rows[start:]


def _is_title(row: list[str], width: int) -> bool:
    numbers = sum(1 for cell in row if NUMBER.fullmatch(cell))
    return not numbers or (numbers < len(row) and numbers <= MOST_IN_TITLE and numbers < width / 2)


def _counts(row: list[str]) -> bool:
    """Whether it counts up from 0 or 1, perhaps after a name."""
    cells = row if NUMBER.fullmatch(row[0]) else row[1:]
    if len(cells) < 3 or not all(map(NUMBER.fullmatch, cells)):
        return False
    return list(map(float, cells)) in ([*range(len(cells))], [*range(1, len(cells) + 1)])


def _without_names(rows: list[list[str]], checkpoints: Sequence[int]) -> list[list[str]]:
    """Without a first column that names or counts the rows. Its evaluations must be checkpoints."""
    firsts = [row[0] for row in rows[: len(checkpoints)]]
    if all(map(NUMBER.fullmatch, firsts)):
        n = len(checkpoints)
        shares = [checkpoint / checkpoints[-1] for checkpoint in checkpoints]
        named = list(map(float, firsts)) in (
            [*checkpoints],
            shares,
            [*range(n)],
            [*range(1, n + 1)],
        )
    elif named := not any(map(NUMBER.fullmatch, firsts)) and all(row[1:] for row in rows):
        stated = [int(found[1]) for name in firsts if (found := re.search(r"= *(\d+)$", name))]
        if len(stated) == len(checkpoints) and stated != list(checkpoints):
            raise Unfit("names other checkpoints than the competition's")
    return [row[1:] for row in rows] if named else rows
