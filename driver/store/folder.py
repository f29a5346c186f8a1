"""The output folder: opening its store, and who may write to it."""

import errno
import os
import sqlite3
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from ...suites.errors import InputError
from ..errors import Halted, is_full
from ..files import address_of, write_atomically
from .database import Store
from .format import APPLICATION, FILE, FORMAT, JOURNAL, PACKED, SCHEMA
from .migrations import migrate
from .sharing.locks import LOCK, has_locks, locked, marked

LONGEST_PATH = 512  # bytes: SQLite's limit, for the store's journal too
TUNING = "tuning"  # the folder, within an output folder, of a store whose trials no report ranks
HARMLESS = (
    LOCK,
    f".{FILE}.new",
    f"{FILE}.new",
    ".DS_Store",
    ".gitkeep",
    "Thumbs.db",
    "desktop.ini",
)


@contextmanager
def opened(
    folder: Path, thorough: bool = False, writing: bool = False, check: bool = True
) -> Iterator[Store]:
    """The folder's store, once it is known to be sound. `thorough` reads every log too.

    A store of an earlier format is migrated for `writing`, and else a temporary copy of it is.
    Without `check` the store is taken to be sound, and opening it costs the same at any size.
    """
    file = _file_of(folder)
    if not os.path.isfile(file):  # noqa: PTH113 (never raises)
        raise not_an_output(folder)
    with ExitStack() as stack:

        def connect(address: str) -> sqlite3.Connection:
            database = sqlite3.connect(address, uri=True, timeout=120, isolation_level=None)
            return stack.enter_context(closing(database))

        if lockless := not has_locks(folder):
            stack.enter_context(marked(folder))
        with _damage_named(file):
            database = connect(f"{address_of(file.absolute())}?nolock={lockless:d}")
            version = _format(database, file)
            if check:
                _require_sound(database, version, thorough)
            if version < FORMAT:
                if not writing:
                    database.backup(database := connect(""))
                migrate(database)
            store = Store(database, folder)
            if check:
                store.suite(), store.labels(), store.runs()
        yield store


@contextmanager
def copied(folder: Path) -> Iterator[Store]:
    """A temporary copy of the folder's store, or of the new one that a run would make there."""
    with closing(sqlite3.connect("", isolation_level=None)) as copy:
        if os.path.isfile(_file_of(folder)):  # noqa: PTH113 (never raises)
            with opened(folder) as store:
                store.execute("SELECT 1").connection.backup(copy)
        else:
            _require_vacant(folder)
            copy.executescript(SCHEMA)
        yield Store(copy, folder)


def _file_of(folder: Path) -> Path:
    journal = Path(os.path.realpath(folder), JOURNAL)  # untouched: it may be a writer's
    excess = len(os.fsencode(journal)) - LONGEST_PATH
    if excess > 0 and sys.platform != "win32":
        raise InputError(
            f"the full path of {str(folder)!r} is too long for SQLite, by {excess} bytes. Choose a "
            "folder nearer to the root, or shorter names."
        )
    return folder / FILE


def _format(database: sqlite3.Connection, file: Path) -> int:
    def pragma(name: str) -> int | str:
        return database.execute(f"PRAGMA {name}").fetchone()[0]

    if pragma("application_id") != APPLICATION:
        raise sqlite3.DatabaseError("it is empty, or not a store of bbob-arena")
    if (version := int(pragma("user_version"))) > FORMAT:
        raise InputError(
            f"{file} has the newer format {version}, and this bbob-arena reads up to "
            f"{FORMAT}. Upgrade bbob-arena; the store is untouched."
        )
    return version


def _require_sound(database: sqlite3.Connection, version: int, thorough: bool) -> None:
    check = "integrity_check" if thorough else "quick_check"
    if (verdict := database.execute(f"PRAGMA {check}(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(verdict.splitlines()[-1])
    for table in PACKED if thorough else ():
        if table == "recordings" and version < 6:
            continue
        for crc, log in database.execute(f"SELECT crc, log FROM {table}"):
            if not isinstance(log, bytes) or zlib.crc32(log) != crc:
                raise sqlite3.DatabaseError("a trial's log fails its checksum")


@contextmanager
def _damage_named(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (sqlite3.DatabaseError, ValueError, TypeError, LookupError, zlib.error) as error:
        code = getattr(error, "sqlite_errorname", "")
        if code == "SQLITE_BUSY":
            raise InputError(f"{file} is locked by another program.") from None
        if code.startswith(("SQLITE_CANTOPEN", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY")):
            raise Halted(f"cannot open {file}: {_cause(error)}") from None
        cause = error if isinstance(error, sqlite3.Error) else "its settings cannot be read"
        raise InputError(
            f"{file} is damaged ({cause}), and is left untouched. Restore a copy of it, or "
            "choose another output folder."
        ) from None


@contextmanager
def claimed(
    folder: Path, create: bool = False, writing: bool = False, check: bool = True
) -> Iterator[Store]:
    """The folder's store, for this process alone."""
    file = _file_of(folder)
    with ExitStack() as stack:
        try:
            if not file.is_file():
                _prepare(folder, create)
            stack.enter_context(locked(folder))
        except OSError as error:
            if is_full(error):
                raise cannot_write(folder, error) from error
            raise InputError(f"cannot write to {str(folder)!r}: {error.strerror}.") from None
        try:
            if not file.exists():
                with closing(sqlite3.connect(":memory:")) as empty:
                    empty.executescript(SCHEMA)
                    write_atomically(file, empty.serialize())
            yield stack.enter_context(
                opened(folder, thorough=True, writing=create or writing, check=check)
            )
        except Halted:
            raise
        except (sqlite3.OperationalError, OSError) as error:
            raise cannot_write(folder, error) from error


def cannot_write(folder: Path, error: Exception) -> Halted:
    return Halted(f"cannot write the results to {str(folder)!r}: {_cause(error)}")


def _cause(error: Exception) -> str:
    if getattr(error, "errno", None) == errno.EACCES and sys.platform == "win32":
        return f"{error}. Is the file open in another program, such as Excel?"
    return f"{error}. Is the disk full?" if is_full(error) else f"{error}."


def _prepare(folder: Path, create: bool) -> None:
    if not create:
        raise not_an_output(folder)
    _require_vacant(folder)
    folder.mkdir(parents=True, exist_ok=True)


def _require_vacant(folder: Path) -> None:
    """Refuse a place where no new store should be made."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"the output {str(folder)!r} is a file. Name a new or an empty folder.")
    for other in sorted(folder.iterdir()) if folder.exists() else ():
        # A run that started at the same moment may have made its store by now.
        harmless = other.name.startswith(HARMLESS) or (other.name == TUNING and other.is_dir())
        if not harmless and not (folder / FILE).is_file():
            raise InputError(
                f"the output folder {str(folder)!r} holds something else ({other.name}). Name a "
                "new or an empty folder, or the output of an earlier run."
            )


def not_an_output(folder: Path) -> InputError:
    return InputError(f"{str(folder)!r} is not the output folder of a run: it holds no results.")
