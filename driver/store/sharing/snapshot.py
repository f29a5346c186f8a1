"""Copying a store while another process writes to it, unnoticed by that process.

A reader's lock would hold up the writer's commits, so none is taken. The file is read in short
steps instead, and a step that a commit may have overlapped is repeated.
"""

import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from ....suites.errors import InputError
from ...files import address_of
from ..format import FILE, FORMAT, JOURNAL, PACKED, SCHEMA

STEP = 200  # trials
PATIENCE = 60  # seconds, for one step
HEADER = 100  # bytes of an SQLite file, among them the count of its commits


class Step(NamedTuple):
    """Rows of one moment, by table."""

    plan: dict[str, list[sqlite3.Row]]
    data: dict[str, list[sqlite3.Row]]
    last: bool


def copy_committed(folder: Path, to: Path) -> None:
    """Make a store in the new folder `to`, with what was committed when the copying ended."""
    to.mkdir()
    with closing(sqlite3.connect(to / FILE)) as copy:
        copy.executescript(f"PRAGMA synchronous = OFF; {SCHEMA}")
        step = None
        while not (step and step.last):
            (after,) = copy.execute("SELECT coalesce(max(id), 0) FROM trials").fetchone()
            before, step = step, _undisturbed(folder / FILE, after)
            if before and before.plan != step.plan:  # only then can earlier trials have changed
                copy.executescript("".join(f"DELETE FROM {t};" for t in ("trials", *PACKED)))
                step = None
                continue
            for table, rows in (step.data | (step.plan if step.last else {})).items():
                if rows:  # by name, since a migration may have left the columns in another order
                    columns, marks = ", ".join(rows[0].keys()), ", ".join("?" * len(rows[0]))
                    copy.executemany(f"REPLACE INTO {table} ({columns}) VALUES ({marks})", rows)
        copy.commit()


def _undisturbed(file: Path, after: int) -> Step:
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        if before := _at_rest(file):
            step = None
            with suppress(sqlite3.DatabaseError, UnicodeError):  # from half a commit
                step = _step(file, after)
            if step and _at_rest(file) == before:
                if step.plan["suite"]:
                    return step
                break
        time.sleep(0.02)
    raise InputError(
        f"{str(file.parent)!r} is busy, and its store cannot be read just now. Try again shortly."
    )


def _at_rest(file: Path) -> tuple[bytes, int] | None:
    """What every commit changes; or None during one, when there is a journal."""
    with file.open("rb") as stream:
        state = stream.read(HEADER), file.stat().st_mtime_ns
    # On Windows, `exists` opens a file, and the writer could then neither delete it nor renew it.
    return None if JOURNAL in (entry.name for entry in file.parent.iterdir()) else state


def _step(file: Path, after: int) -> Step:
    """The trials that follow the id `after`. A store of another format seems to have no suite."""
    # `immutable` takes no lock, and leaves the writer's journal alone.
    address = f"{address_of(file.absolute())}?mode=ro&immutable=1"
    with closing(sqlite3.connect(address, uri=True)) as source:
        source.row_factory = sqlite3.Row

        def rows(query: str, *values: int) -> list[sqlite3.Row]:
            return source.execute(f"SELECT * FROM {query}", values).fetchall()

        if rows("pragma_user_version")[0][0] != FORMAT:
            return Step({"suite": []}, {}, last=True)
        trials = rows("trials WHERE id > ? ORDER BY id LIMIT ?", after, STEP)
        end, last = trials[-1]["id"] if trials else after, len(trials) < STEP
        data = {"trials": trials}
        data |= {t: rows(f"{t} WHERE trial > ? AND trial <= ?", after, end) for t in PACKED}
        data |= {table: rows(table) for table in ("runs", "samples") if last}
        return Step({table: rows(table) for table in ("suite", "labels")}, data, last)
