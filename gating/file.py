"""A gate's file: its settings and each trial's score, as TOML. docs/gate.md describes it."""

import json
import zlib
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import msgspec
import tomli_w
from msgspec import Meta, Struct

from ..driver.errors import is_full
from ..driver.files import parse_toml, write_atomically
from ..driver.selection import MOST_IDS, ids
from ..driver.trial import TrialId
from ..suites.errors import InputError
from ..suites.own.gauge import Cell

FORMAT = 1  # goes up when a key or the meaning of a score changes. Earlier ones must stay readable.
HEADING = "# The scores of a solver, for `bbob-arena gate --against`. Do not edit: save it again."
DIGITS = 4
IN_A_LINE = 10  # scores


class SavedProblem(Struct, omit_defaults=True, forbid_unknown_fields=True, kw_only=True):
    function: int
    dimension: int
    title: str
    evaluations: int
    # On a collection, what its errors are measured by. Values have the sign that solvers see.
    optimum: float | None = None  # as stated, with the user's sign
    least: float | None = None
    scale: float | None = None
    centre: float | None = None  # the value there, whose targets do not count
    probe: float | None = None  # the median of the sample, by which a changed function is known
    scores: list[Annotated[float, Meta(ge=0, le=1)]]  # by instance, and within it by repetition

    @property
    def cell(self) -> Cell:
        return self.function, self.dimension


class Saved(Struct, forbid_unknown_fields=True, kw_only=True):
    suite: str  # a name, a path from the file's folder, or empty if the user must give it
    name: str  # the suite's own
    revision: int  # the suite's
    instances: str
    repetitions: int
    budget: str
    seed: str  # TOML's integers end before our seeds do
    restarts: bool
    problems: Annotated[list[SavedProblem], Meta(min_length=1)]

    def scores(self) -> dict[TrialId, float]:
        instances = ids("instance", self.instances, range(1, MOST_IDS + 1))
        runs = list(product(instances, range(1, self.repetitions + 1)))
        return {
            TrialId(*problem.cell, *run): score
            for problem in self.problems
            for run, score in zip(runs, problem.scores, strict=True)
        }


def read_saved(file: Path) -> Saved:
    try:
        data = file.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot read {str(file)!r}: {reason}. --save makes it.") from None
    try:
        content = parse_toml(data)
        number, checksum = content.pop("format", None), content.pop("checksum", None)
        if not isinstance(number, int):
            raise ValueError("it has no format number")
        if number <= FORMAT:
            saved = msgspec.convert(content, Saved)
            if checksum != _checksum(content):
                raise ValueError("its content does not match its checksum")
            saved.scores()
            return saved
    except ValueError as error:  # those of the decoders too
        raise InputError(
            f"{str(file)!r} is damaged, or is no gate's file: {str(error).rstrip('.')}. "
            "Restore it, or make a new one with --save."
        ) from None
    raise InputError(
        f"{str(file)!r} has format {number}, and this release reads up to {FORMAT}. "
        "Upgrade bbob-arena."
    )


def require_replaceable(file: Path) -> None:
    """Saving takes the place of a gate's file only."""
    try:
        old = file.read_bytes()
    except FileNotFoundError:
        return
    except (OSError, ValueError) as error:
        raise cannot_write(file, error) from None
    if old.strip() and HEADING.encode() not in old:
        raise InputError(
            f"{str(file)!r} exists, and is no gate's file. Delete it, or choose another name."
        )


def write_saved(file: Path, saved: Saved) -> None:
    content = msgspec.to_builtins(saved)
    settings = {"format": FORMAT, **content, "checksum": _checksum(content)}
    problems = settings.pop("problems")
    lines = [HEADING, *_assignments(settings)]
    for problem in problems:
        lines += ["", "[[problems]]", *_assignments(problem)]
    try:
        write_atomically(file, "\n".join(lines) + "\n")
    except OSError as error:
        if is_full(error):
            raise
        raise cannot_write(file, error) from None


def cannot_write(file: Path, error: Exception) -> InputError:
    return InputError(f"cannot write {str(file)!r}: {getattr(error, 'strerror', error)}.")


def _checksum(content: dict[str, Any]) -> str:
    """Of the values, so that line ends, comments and a formatter's layout have no say."""
    return f"{zlib.crc32(json.dumps(content, sort_keys=True).encode()):08x}"


def _assignments(table: dict[str, Any]) -> list[str]:
    return [_assignment(key, value) for key, value in table.items()]


def _assignment(key: str, value: object) -> str:
    """Scores stand several in a line, where the library would give each its own."""
    if not isinstance(value, list):
        return tomli_w.dumps({key: value}).removesuffix("\n")
    words = [f"{score:.{DIGITS}f}," for score in value]
    rows = (words[start : start + IN_A_LINE] for start in range(0, len(words), IN_A_LINE))
    return f"{key} = [\n" + "".join(f"  {' '.join(row)}\n" for row in rows) + "]"
