"""The store: one SQLite file, from which all else in an output folder is derived.

docs/store.md describes the format. It keeps SQLite's rollback journal, since a write-ahead log is
unsafe on the network file systems of clusters.
"""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from ..suites.errors import InputError
from ..suites.suite import SuiteInfo
from .entry import Block, Entry, Setup
from .trial import FAULTS, Case, Record

FILE = "store.sqlite"
APPLICATION = 0x42424F42  # "BBOB"
FORMAT = 1
SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = {FORMAT};
CREATE TABLE suite (key TEXT NOT NULL, info TEXT NOT NULL);
CREATE TABLE runs (id INTEGER PRIMARY KEY, provenance TEXT NOT NULL UNIQUE);
CREATE TABLE entries (
    id INTEGER PRIMARY KEY, label TEXT NOT NULL, shown INTEGER NOT NULL, settings TEXT NOT NULL);
CREATE TABLE trials (
    id INTEGER PRIMARY KEY, setup TEXT NOT NULL, budget INTEGER NOT NULL,
    function INTEGER NOT NULL, dimension INTEGER NOT NULL, instance INTEGER NOT NULL,
    repetition INTEGER NOT NULL, seed INTEGER NOT NULL, run INTEGER NOT NULL REFERENCES runs,
    status TEXT NOT NULL, evaluations INTEGER NOT NULL, best_f REAL, best_delta_f REAL,
    seconds REAL NOT NULL, cpu_seconds REAL NOT NULL, error TEXT NOT NULL,
    UNIQUE (setup, budget, function, dimension, instance, repetition));
CREATE TABLE logs (
    trial INTEGER PRIMARY KEY REFERENCES trials, crc INTEGER NOT NULL, log BLOB NOT NULL);
COMMIT;
"""
COLUMNS = (
    "setup, budget, function, dimension, instance, repetition, seed, run, "
    "status, evaluations, best_f, best_delta_f, seconds, cpu_seconds, error"
)

Row = tuple[Any, ...]


class Stored(NamedTuple):
    """A trial in the store."""

    setup: str
    budget: int
    case: Case
    seed: int
    run: int
    record: Record
    id: int = 0


class Store:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._db = database

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Writes within it are committed whole or not at all, and reads are of one moment."""
        self._db.execute("BEGIN")
        with self._db:
            yield

    def suite(self) -> tuple[str, SuiteInfo] | None:
        """The suite's key and description; None in a new store."""
        row = self._db.execute("SELECT key, info FROM suite").fetchone()
        return (row[0], _suite(json.loads(row[1]))) if row else None

    def set_suite(self, key: str, info: SuiteInfo) -> None:
        if self.suite() != (key, info):
            self._db.execute("DELETE FROM suite")
            self._db.execute("INSERT INTO suite VALUES (?, ?)", (key, json.dumps(asdict(info))))

    def entries(self, shown: bool = True) -> list[Entry]:
        """The entries that the labels show, or those that they have stood for before."""
        first = "(SELECT min(id) FROM entries WHERE label = e.label)"
        query = f"SELECT settings FROM entries e WHERE shown = ? ORDER BY {first}"
        return [_entry(json.loads(text)) for (text,) in self._db.execute(query, (shown,))]

    def enter(self, entry: Entry, shown: bool = True) -> None:
        """Let the label show this entry. One with the same settings is extended by its cases."""
        query = "SELECT id, shown, settings FROM entries WHERE label = ?"
        place = None
        for row, was_shown, text in self._db.execute(query, (entry.label,)).fetchall():
            known = _entry(json.loads(text))
            if not known.differences(entry):
                entry = replace(entry, blocks=tuple(dict.fromkeys(known.blocks + entry.blocks)))
                place, shown = row, shown or bool(was_shown)
                if was_shown and known == entry:
                    return
        if shown:
            self._db.execute("UPDATE entries SET shown = 0 WHERE label = ?", (entry.label,))
        values = place, entry.label, shown, json.dumps(asdict(entry))
        self._db.execute("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)", values)

    def runs(self) -> dict[int, dict[str, Any]]:
        rows = self._db.execute("SELECT id, provenance FROM runs ORDER BY id")
        return {run: json.loads(text) for run, text in rows}

    def add_run(self, provenance: dict[str, Any]) -> int:
        text = json.dumps(provenance)
        self._db.execute("INSERT OR IGNORE INTO runs (provenance) VALUES (?)", (text,))
        return self._db.execute("SELECT id FROM runs WHERE provenance = ?", (text,)).fetchone()[0]

    def finished(self) -> set[Row]:
        """(setup, budget, *case) of the trials that need not run again."""
        columns = "setup, budget, function, dimension, instance, repetition"
        return set(
            self._db.execute(f"SELECT {columns} FROM trials WHERE status NOT IN (?, ?)", FAULTS)
        )

    def trials(self) -> Iterator[Stored]:
        """All trials, without their logs."""
        for r in self._db.execute(f"SELECT {COLUMNS}, id FROM trials"):
            yield Stored(r[0], r[1], Case(*r[2:6]), r[6], r[7], Record(*r[8:15]), r[15])

    def columns(self, entry: Entry, *names: str) -> dict[Row, Row]:
        """These columns of the trials that have the entry's setup and budgets, by case.

        Plain tuples, because objects for 100,000 trials would double the time of `status`.
        """
        case = "function, dimension, instance, repetition"
        query = f"SELECT {case}, budget, {', '.join(names)} FROM trials WHERE setup = ?"
        rows = self._db.execute(query, (entry.setup.key,))
        return {row[:4]: row[5:] for row in rows if row[4] == entry.budgets.get(row[1])}

    def log(self, trial: int) -> bytes | None:
        row = self._db.execute("SELECT log FROM logs WHERE trial = ?", (trial,)).fetchone()
        return row[0] if row else None

    def add(self, trials: Iterable[Stored]) -> None:
        """Add trials, each in place of its failed attempt if there is one."""
        insert = f"INSERT OR REPLACE INTO trials ({COLUMNS}) VALUES ({', '.join('?' * 15)})"
        for setup, budget, case, seed, run, record, _ in trials:
            error = record.error.encode(errors="backslashreplace").decode()
            values = setup, budget, *case, seed, run, *record[:6], error
            row = self._db.execute(insert, values).lastrowid
            if log := record.log:
                self._db.execute("INSERT INTO logs VALUES (?, ?, ?)", (row, zlib.crc32(log), log))

    def verify(self, thorough: bool) -> None:
        """Raise `sqlite3.DatabaseError` if the file is damaged; `thorough` reads every log too."""
        check = "integrity_check" if thorough else "quick_check"
        (verdict,) = self._db.execute(f"PRAGMA {check}(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict.splitlines()[-1])
        try:
            self.suite(), self.entries(), self.runs()
        except (ValueError, TypeError, KeyError) as error:
            raise sqlite3.DatabaseError("its settings cannot be read") from error
        for crc, log in self._db.execute("SELECT crc, log FROM logs") if thorough else ():
            if not isinstance(log, bytes) or zlib.crc32(log) != crc:
                raise sqlite3.DatabaseError("a trial's log fails its checksum")


def create(folder: Path) -> None:
    """Make an empty store, under another name first, so that a store is never seen half made."""
    draft = folder / f"{FILE}.new"
    for leftover in folder.glob(f"{draft.name}*"):
        leftover.unlink()
    with closing(sqlite3.connect(draft, isolation_level=None)) as database:
        database.executescript(SCHEMA)
    draft.replace(folder / FILE)


@contextmanager
def opened(folder: Path, thorough: bool = False) -> Iterator[Store]:
    """The folder's store, once it is known to be sound and of a format that we read."""
    file = folder / FILE
    if not file.is_file():
        raise not_an_output(folder)
    try:
        database = sqlite3.connect(file, timeout=120, isolation_level=None)
    except sqlite3.Error as error:
        raise InputError(f"cannot open {file}: {error}.") from None
    with closing(database):
        store = Store(database)
        try:
            if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION:
                raise sqlite3.DatabaseError("it is empty, or not a store of bbob-arena")
            if (version := database.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
                raise InputError(
                    f"{file} has the newer format {version}, and this bbob-arena reads up to "
                    f"{FORMAT}. Upgrade bbob-arena; the store is untouched."
                )
            store.verify(thorough)
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise InputError(f"{file} is locked by another program.") from None
            raise InputError(
                f"{file} is damaged ({error}), and is left untouched. Restore a copy of it, or "
                "choose another output folder."
            ) from None
        yield store


def not_an_output(folder: Path) -> InputError:
    return InputError(f"{str(folder)!r} is not the output folder of a run: it holds no results.")


def _suite(data: dict[str, Any]) -> SuiteInfo:
    fields: dict[str, Any] = {
        name: tuple(v) if isinstance(v, list) else v for name, v in data.items()
    }
    fields["functions"] = {int(f): title for f, title in data["functions"].items()}
    fields["only_in"] = {int(f): tuple(dimensions) for f, dimensions in data["only_in"].items()}
    fields["groups"] = {title: tuple(functions) for title, functions in data["groups"].items()}
    return SuiteInfo(**fields)


def _entry(data: dict[str, Any]) -> Entry:
    data["setup"] = Setup(**data["setup"])
    data["budgets"] = {int(dimension): budget for dimension, budget in data["budgets"].items()}
    data["blocks"] = tuple(Block(tuple(f), tuple(d), tuple(i), r) for f, d, i, r in data["blocks"])
    return Entry(**data)
