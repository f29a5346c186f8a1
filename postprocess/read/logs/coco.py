"""COCO's data files.

The .dat file has a line for each target reached, and the .tdat file beside it a line at fixed
numbers of evaluations. In both, a line that starts with % opens a trial, the first column counts
evaluations and the third is the best error (f - fopt) so far. In today's format the second counts
evaluations of the constraints, which cocopp adds to the first. With two objectives, the second
column is the error: how far the hypervolume falls short of the reference value.
"""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....suites.logs.formats import BIOBJECTIVE, CONSTRAINED, LogFormat
from ....suites.logs.logger import INF_LOGGED, NAN_LOGGED, PRECISION
from ....suites.objective import Array, Log
from ..curve import Curve, Front, loosened
from .files import DataFile, LoggedTrial, Notes, damaged, rows_of, text_of, too_few, whole_lines
from .index import UNFINISHED

_COMMENTS = re.compile(r"(%.*\s*(?:%.*\s*)*+)")  # a literal first character makes it quick
_OPTIMUM = re.compile(r"(?:Fopt \(|reference value = )([-+]?\d+\.?\d*(?:e[-+]?\d+)?)")
_STATUS = re.compile(r"% no result \((\w+)\)")
_NADIR = re.compile(r"nadir = (\S+) (\S+)")
_ROUNDING = 1.06  # the index states an error to two digits


class _Block(NamedTuple):
    """A trial's lines, and the comment above them."""

    comment: str
    lines: str


def trials(file: DataFile, notes: Notes) -> list[LoggedTrial]:
    """The trials that the index lists. A file that lacks some of their lines is damaged."""
    instances, stated, timed = file.instances, file.lengths, len(file.paths) > 1
    if 0 in stated:
        notes.warn("a trial that never closed counts as far as it got, as in cocopp", file.info)
    if not timed:
        notes.warn("without .tdat files, errors between two targets are coarse", file.path)
    # The trials from this place on may lack lines.
    closed = len(stated) - (not stated[-1] or _killed_while_closing(file, notes))
    logs = [_read(file, path.suffix, closed, notes) for path in file.paths]
    found = []
    pairs = zip(logs[0], logs[-1], strict=False)
    for place, ((comment, by_target), (_, by_time)) in enumerate(pairs):
        length = max(by_target[-1, 0], by_time[-1, 0])
        if not timed or place >= closed:  # else the logs decide, as in cocopp
            length = max(length, stated[place])
        counts_constraints = "new" in file.header.get("data_format", "")
        rows = by_target, by_time
        found.append(
            _trial(instances[place], length, comment, rows, file.log_format, counts_constraints)
        )
    if closed == len(stated):
        _check_endings(file, found)
    return found


def curve_of(log: Log, log_format: LogFormat, instance: int) -> Curve:
    """A trial as the store keeps it, which needs none of the checks of a file."""
    columns = _columns(log_format)
    by_target, by_time = (
        _without_stand_ins(np.loadtxt(text.splitlines(), comments="%", usecols=columns, ndmin=2))
        for text in (log.files[".dat"], log.files[".tdat"])
    )
    length = max(by_target[-1, 0], by_time[-1, 0])
    rows, counts_constraints = (by_target, by_time), log_format is CONSTRAINED
    curve = _trial(
        instance, length, log.files[".dat"], rows, log_format, counts_constraints
    ).curve()
    if front := log.files.get(".front"):
        return replace(curve, front=_front(front))
    return curve


def _trial(
    instance: int,
    length: float,
    comment: str,
    rows: tuple[Array, Array],
    log_format: LogFormat,
    counts_constraints: bool,
) -> LoggedTrial:
    """`rows` are those by target and by time, and `length` counts the objective's calls."""
    by_target, by_time = rows
    if counts_constraints:
        length += max(by_target[-1, 1], by_time[-1, 1])
        by_target, by_time = map(_with_constraints, rows)
    status = _STATUS.search(comment)
    return LoggedTrial(
        instance=instance,
        evaluations=int(length),
        optimum=optimum_in(comment),
        by_target=by_target[:, ::2],
        by_time=by_time[:, ::2],
        log_format=log_format,
        status=status[1] if status else "",
    )


def _front(text: str) -> Front | None:
    heading, _, lines = text.partition("\n")
    points = np.array(lines.split(), dtype=float).reshape(-1, 2)
    points = points[np.isfinite(points).all(axis=1)]
    nadir = _NADIR.search(heading)
    return Front(np.array(nadir.groups(), float), points) if nadir and len(points) else None


def _columns(log_format: LogFormat) -> tuple[int, int, int]:
    """A line's first two columns, and that of its error."""
    return 0, 1, 1 if log_format is BIOBJECTIVE else 2


def _without_stand_ins(rows: Array) -> Array:
    """COCO writes large numbers for NaN and for infinity."""
    rows[(rows[:, 2] == NAN_LOGGED) | (rows[:, 2] == INF_LOGGED), 2] = np.inf
    return rows


def _killed_while_closing(file: DataFile, notes: Notes) -> bool:
    """cocoex lists a trial, then writes its last lines, and then its heading in the .mdat file."""
    last = file.path.with_suffix(".mdat")  # the bi-objective observer gives it another name
    if "coco_version" not in file.header or file.earlier or not last.is_file():
        return False
    headings = sum(line.startswith("%") for line in text_of(last).split("\n"))
    if killed := headings == len(file.items) - 1:
        notes.warn(UNFINISHED, file.path)
    return killed


def _with_constraints(rows: Array) -> Array:
    return np.column_stack([rows[:, 0] + rows[:, 1], rows[:, 1:]])


def _read(file: DataFile, suffix: str, closed: int, notes: Notes) -> list[tuple[str, Array]]:
    """Each listed trial's comment, and the `_columns` of its lines."""
    columns = _columns(file.log_format)
    path, stated = file.path.with_suffix(suffix), file.lengths
    parts = [*(part.with_suffix(suffix) for part in file.earlier), path]
    blocks = [block for part in parts for block in _blocks(text_of(part))]
    if len(blocks) > len(stated):
        blocks = _rejoined(blocks)
    if unlisted := len(blocks) > len(stated):
        notes.warn(UNFINISHED, file.path)
    if len(blocks) < closed:
        raise too_few(path, len(blocks), file)
    found = []
    for place, (block, length) in enumerate(zip(blocks, stated, strict=False)):
        lines, cut = whole_lines(block.lines)
        if cut and length and place < closed:
            raise damaged(path, f"the last line of trial {place + 1} is cut short")
        if not lines.strip():
            break
        rows = rows_of(lines, columns, path, place + 1)
        if unlisted and 0 < length < rows[-1, 0]:  # so the trial that is not listed came earlier
            raise damaged(path, f"trial {place + 1} is not the one that {file.info.name} lists")
        found.append((block.comment, _without_stand_ins(rows)))
    if len(found) < closed:
        raise too_few(path, len(found), file)
    return found


def optimum_in(comment: str) -> float:
    """What the last heading says that the log subtracts from the function's values."""
    stated = _OPTIMUM.findall(comment)
    return float(stated[-1]) if stated else 0.0


def _blocks(text: str) -> list[_Block]:
    parts = ["", *_COMMENTS.split(text)]
    blocks = map(_Block, parts[::2], parts[1::2])
    return [block for block in blocks if block.lines and not block.lines.isspace()]


def _rejoined(blocks: list[_Block]) -> list[_Block]:
    """Join the pieces of trials that a remark interrupts. A heading has bars between its titles."""
    joined: list[list[_Block]] = []
    has_heading = False
    for block in blocks:
        if has_heading and "|" not in block.comment:
            joined[-1].append(block)
        else:
            joined.append([block])
            has_heading = "|" in block.comment
    return [_Block(own[0].comment, "\n".join(block.lines for block in own)) for own in joined]


def _check_endings(file: DataFile, trials: list[LoggedTrial]) -> None:
    """Catch a file cut between two lines of its last trial: that trial alone then falls short.

    If other trials fall short too, it is the habit of their logger and no damage.
    """
    logged = np.array([trial.by_target[-1] for trial in trials])
    final = np.array([trial.by_time[-1] for trial in trials])
    short = {}
    if len(file.paths) > 1:
        short[".tdat"] = final[:, 0] < file.lengths
    else:
        final[:, 1] = [_stated_error(item) for item in file.items]
    targets = file.log_format.targets
    unlogged = (loosened(final[:, 1:]) < targets) & (logged[:, 1:] > loosened(targets))
    short[".dat"] = np.asarray(unlogged.any(axis=1))
    for suffix, falls_short in short.items():
        if falls_short[-1] and not falls_short[:-1].any():
            raise damaged(file.path.with_suffix(suffix), "its last trial ends early")


def _stated_error(item: str) -> float:
    """The most that a trial's final error can be. In 2009 the index had it less the last target."""
    if found := re.search(r"\|([-+]?\d\.\de[-+]\d\d+)$", item):
        error = float(found[1])
        return error + abs(error) * (_ROUNDING - 1) + PRECISION
    return np.inf
