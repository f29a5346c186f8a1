"""A suite's archive in the user's cache folder: one file, which is either whole or absent."""

import json
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock, Timeout

from ...driver.files import write_atomically
from ...suites.cache_folder import FOLDER, cache_folder
from ...suites.coco.published import YEARS
from ...suites.errors import InputError
from ...suites.suite import SuiteInfo
from ..words import counted, series
from .archive import Archive, Archived
from .sources import copied, downloaded

_ARRAYS = "erts", "spent", "reference"


def cache_file(suite: str) -> Path:
    return cache_folder() / "tables-2" / f"{suite}.npz"  # the number rises with the format


def cached(suite: str) -> Archive | None:
    """The archive, unless it is absent or damaged. The file's checksums show any damage."""
    try:
        with cache_file(suite).open("rb") as file, np.load(file) as stored:
            values = json.loads(stored["facts"].item()) | {name: stored[name] for name in _ARRAYS}
        return Archive(**values | {"data_sets": [Archived(*row) for row in values["data_sets"]]})
    except (OSError, ValueError, LookupError, TypeError, EOFError, BadZipFile, zlib.error):
        return None


def obtain(
    suite: SuiteInfo,
    tables: str | os.PathLike[str] | None = None,
    *,
    refresh: bool = False,
    say: Callable[[str], None],
) -> None:
    """See to it that the cache has the suite's archive: from the copy `tables`, or downloaded."""
    if not suite.tables:
        raise InputError(
            f"there is no leaderboard for this experiment's suite, {suite.name}. "
            f"COCO publishes tables only for its own {series(YEARS)}."
        )
    if tables is not None and not os.fspath(tables).strip():
        raise InputError("--tables needs a folder or a packed copy of the published tables.")
    if tables is None and not refresh and cached(suite.tables):
        return
    file = cache_file(suite.tables)
    with _writing(file, say):
        if tables is not None:
            _keep(copied(suite.tables, Path(os.path.expanduser(tables))), file, say)  # noqa: PTH111
        elif refresh or not cached(suite.tables):  # another process may just have filled it
            damaged = f"{file} is damaged. " if file.exists() and not refresh else ""
            say(f"{damaged}Downloading COCO's published tables of {suite.name}.")
            _keep(downloaded(suite.tables), file, say)


@contextmanager
def _writing(file: Path, say: Callable[[str], None]) -> Iterator[None]:
    """One process at a time fills the cache. Readers need no lock: the file is replaced whole."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(file.with_suffix(".lock"))
        try:
            held = lock.acquire(blocking=False)
        except Timeout:
            say("Another process is fetching the same tables. Waiting for it.")
            held = lock.acquire()
        with held:
            yield
    except OSError as error:
        raise InputError(
            f"cannot write to the cache in {file.parent}: {error.strerror}. "
            f"Set {FOLDER} to a folder that you can write to."
        ) from None


def _keep(archive: Archive, file: Path, say: Callable[[str], None]) -> None:
    facts = {field.name: getattr(archive, field.name) for field in fields(archive)}
    arrays = {name: facts.pop(name) for name in _ARRAYS}
    packed = BytesIO()
    np.savez_compressed(packed, facts=json.dumps(facts), **arrays)
    write_atomically(file, packed.getvalue())
    say(f"The ERTs of {counted(len(archive.data_sets), 'data set')} are kept in {file}.")
