"""Reading and writing an open store.

It keeps SQLite's rollback journal, since a write-ahead log is unsafe on network file systems.
"""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...suites.own.gauge import Cell, Sample, contradicts
from ...suites.suite import SuiteInfo
from ..label import Label
from ..trial import FAULTS, Record, Trial
from .format import IDENTITY, OUTCOME, PACKED, read_label, read_suite, write_label, write_suite

Row = tuple[Any, ...]

COLUMNS = (*IDENTITY, "seed", *OUTCOME, "run")
SAME = " AND ".join(f"{column} = ?" for column in IDENTITY)
INSERT = f"REPLACE INTO trials ({', '.join(COLUMNS)}) VALUES ({', '.join('?' * len(COLUMNS))})"


def outdated(suite: SuiteInfo, function: int, status: str, best_f: float, best_x: object) -> bool:
    """Whether a trial of format 1 or 2 was wrong, so that it must run again.

    Under a stated optimum, infeasible points counted, and a value below it ended the trial.
    """
    if best_x is not None or function not in suite.optima or status in FAULTS:
        return False
    below = status == "target" and contradicts(best_f, suite.optima[function], 1)
    return below or function in suite.constrained


class Store:
    def __init__(self, database: sqlite3.Connection, folder: Path) -> None:
        self.folder = folder
        self.execute = database.execute
        self._database = database

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Writes within it are committed whole or not at all, and reads are of one moment."""
        self.execute("BEGIN")
        with self._database:
            yield

    def suite(self) -> tuple[str, SuiteInfo] | None:
        """The suite's digest and description; None in a new store."""
        row = self.execute("SELECT key, info FROM suite").fetchone()
        return (row[0], read_suite(*row)) if row else None

    def set_suite(self, digest: str, info: SuiteInfo) -> None:
        if self.suite() != (digest, info):
            self.execute("DELETE FROM suite")
            self.execute("INSERT INTO suite VALUES (?, ?)", (digest, write_suite(info)))

    def labels(self, shown: bool = True) -> list[Label]:
        """The labels as last entered, or else those that were removed or had other settings."""
        first = "(SELECT min(id) FROM labels WHERE name = l.name)"
        query = f"SELECT name, settings FROM labels l WHERE shown = ? ORDER BY {first}"
        return [read_label(*row) for row in self.execute(query, (shown,))]

    def every_label(self) -> list[Label]:
        """Shown or not, the oldest first."""
        rows = self.execute("SELECT name, settings FROM labels ORDER BY id")
        return [read_label(*row) for row in rows]

    def enter(self, label: Label, shown: bool = True) -> None:
        """Let the name stand for this label. One with the same settings is extended by it."""
        query = "SELECT id, shown, settings FROM labels WHERE name = ? ORDER BY shown"
        place = None
        for row, was_shown, text in self.execute(query, (label.name,)).fetchall():
            known = read_label(label.name, text)
            if not known.differences(label):
                selections = tuple(dict.fromkeys(known.selections + label.selections))
                label = replace(label if shown else known, selections=selections)
                place, shown = row, shown or bool(was_shown)
                if was_shown and known == label:
                    return
        if shown:
            self.hide(label.name)
        values = place, label.name, shown, write_label(label)
        self.execute("REPLACE INTO labels VALUES (?, ?, ?, ?)", values)

    def hide(self, name: str) -> None:
        self.execute("UPDATE labels SET shown = 0 WHERE name = ?", (name,))

    def amend(self, label: Label) -> None:
        """Put it in the place of the label with its name and settings, without extending it."""
        query = "SELECT id, settings FROM labels WHERE name = ?"
        for row, text in self.execute(query, (label.name,)).fetchall():
            if not read_label(label.name, text).differences(label):
                values = write_label(label), row
                self.execute("UPDATE labels SET settings = ? WHERE id = ?", values)

    def rename(self, old: str, new: str) -> None:
        self.execute("UPDATE labels SET name = ? WHERE name = ?", (new, old))

    def runs(self) -> dict[int, dict[str, Any]]:
        rows = self.execute("SELECT id, provenance FROM runs ORDER BY id")
        return {run: json.loads(text) for run, text in rows}

    def add_run(self, provenance: dict[str, Any]) -> int:
        text = json.dumps(provenance)
        self.execute("INSERT OR IGNORE INTO runs (provenance) VALUES (?)", (text,))
        return self.execute("SELECT id FROM runs WHERE provenance = ?", (text,)).fetchone()[0]

    def samples(self, suite: str) -> dict[Cell, Sample]:
        query = "SELECT function, dimension, sample FROM samples WHERE suite = ?"
        return {(f, d): Sample(*json.loads(text)) for f, d, text in self.execute(query, (suite,))}

    def add_sample(self, suite: str, problem: Cell, sample: Sample) -> None:
        """The first one stays, unless it has the centre alone, as in format 2."""
        query = "SELECT sample FROM samples WHERE suite = ? AND function = ? AND dimension = ?"
        held = self.execute(query, (suite, *problem)).fetchone()
        if not held or len(sample.values) > len(Sample(*json.loads(held[0])).values):
            row = suite, *problem, json.dumps(sample)
            self.execute("REPLACE INTO samples VALUES (?, ?, ?, ?)", row)

    def finished(self, suite: SuiteInfo) -> set[Row]:
        """The `IDENTITY` of each trial that need not run again."""
        query = f"SELECT {', '.join(IDENTITY)} FROM trials WHERE status NOT IN (?, ?)"
        return set(self.execute(query, FAULTS)) - self.outdated(suite)

    def outdated(self, suite: SuiteInfo) -> set[Row]:
        query = f"SELECT {', '.join(IDENTITY)}, status, best_f, best_x FROM trials"
        rows = self.execute(query) if suite.optima else ()
        return {row[:-3] for row in rows if outdated(suite, row[2], *row[-3:])}

    def record(self, trial: Trial, suite: SuiteInfo) -> Record | None:
        """The record of a trial that need not run again, found through the index."""
        query = f"SELECT id, {', '.join(OUTCOME)} FROM trials WHERE {SAME} AND status NOT IN (?, ?)"
        row = self.execute(query, (trial.key, trial.budget, *trial.id, *FAULTS)).fetchone()
        if not row:
            return None
        log, recordings = self._packed(row[0])
        found = Record(**dict(zip(OUTCOME, row[1:], strict=True)), log=log, recordings=recordings)
        wrong = outdated(suite, trial.id.function, found.status, found.best_f, found.best_x)
        return None if wrong else found

    def columns(self, label: Label, *names: str) -> dict[Row, Row]:
        """These columns of the trials that have the label's key and budgets, by their ids.

        Plain tuples, because objects for 100,000 trials would double the time of `status`.
        """
        query = f"SELECT {', '.join(IDENTITY[1:] + names)} FROM trials WHERE key = ?"
        rows = self.execute(query, (label.key,))
        return {row[1:5]: row[5:] for row in rows if row[0] == label.budgets.get(row[2])}

    def log(self, row: int, table: str = "logs") -> bytes | None:
        """A trial's part in one of the tables `PACKED`."""
        found = self.execute(f"SELECT log FROM {table} WHERE trial = ?", (row,)).fetchone()
        return found[0] if found else None

    def recorded(self) -> set[int]:
        """The rows of the trials that have recordings."""
        return {row for (row,) in self.execute("SELECT trial FROM recordings")}

    def add(self, trial: Trial, record: Record, run: int) -> None:
        """Add a trial, in place of its failed record if there is one."""
        record = record._replace(error=record.error.encode(errors="backslashreplace").decode())
        outcome = (getattr(record, column) for column in OUTCOME)
        values = trial.key, trial.budget, *trial.id, trial.seed, *outcome, run
        self._insert(values, [record.log, record.recordings])

    def add_trials_of(self, other: "Store", suite: SuiteInfo) -> None:
        runs = {run: self.add_run(provenance) for run, provenance in other.runs().items()}
        finished = self.finished(suite)
        for row, *values, run in other.execute(f"SELECT id, {', '.join(COLUMNS)} FROM trials"):
            if tuple(values[: len(IDENTITY)]) not in finished:
                self._insert((*values, runs[run]), other._packed(row))
        for digest, function, dimension, text in other.execute("SELECT * FROM samples"):
            self.add_sample(digest, (function, dimension), Sample(*json.loads(text)))

    def _packed(self, row: int) -> list[bytes | None]:
        return [self.log(row, table) for table in PACKED]

    def _insert(self, values: Row, packed: list[bytes | None]) -> None:
        query = f"SELECT id FROM trials WHERE {SAME}"
        if replaced := self.execute(query, values[: len(IDENTITY)]).fetchone():
            for table in PACKED:
                self.execute(f"DELETE FROM {table} WHERE trial = ?", replaced)
        row = self.execute(INSERT, values).lastrowid
        for table, log in zip(PACKED, packed, strict=True):
            if log:
                self.execute(f"INSERT INTO {table} VALUES (?, ?, ?)", (row, zlib.crc32(log), log))
