"""How much of a stranger's data is read. Each limit lies well above a whole competition's files."""

import os
from collections.abc import Iterator
from pathlib import Path

from ...suites.errors import InputError

MIB = 1024**2
MOST_FILE_BYTES = 64 * MIB  # of a table, also once it is unpacked, or of an entrant's file
MOST_LOG_BYTES = 128 * MIB  # of a data file of COCO or IOHexperimenter
MOST_LOG_LINES = 2_000_000
MOST_INFO_BYTES = 2 * MIB  # of an .info file, which lists data files
MOST_JSON_BYTES = 16 * MIB  # of IOHexperimenter's index, which has points too
MOST_WORKBOOK_BYTES = 256 * MIB  # of a workbook's parts, once they are unpacked
MOST_ROWS = 160_000  # of all the tables in a file
MOST_COLUMNS = 16_384
MOST_CELLS = 2_000_000
MOST_RESULTS = 200_000  # cells that are taken for a result or a deviation
MOST_NAMES = 10_000  # different headings, titles and labels of rows
MOST_BLOCKS = 5_000  # of rows that follow one another, between titles or headers
MOST_RIVALS = 100
MOST_TABLES = 1_000
MOST_LINE = 1_000_000  # characters; a point in 1000-D has 25,000
MOST_MARKUP = 1_000_000  # commands, braces and other signs of LaTeX or Markdown
MOST_DEPTH = 50  # of folders within folders, and of braces within braces


def bytes_of(path: Path, most: int = MOST_FILE_BYTES, name: str = "") -> bytes:
    """A file's content, if that has at most so many bytes. Messages call the file `name`."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = file.read(size + 1) if size <= most else b""
            if len(data) > size:  # a device or a pipe states no size
                data += file.read(most + 1 - len(data))
    except (OSError, ValueError) as error:  # the latter for a name that no system allows
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot read {name or path}: {reason}.") from None
    if max(size, len(data)) > most:
        raise InputError(
            f"{name or path} is larger than {most / MIB:g} MiB, the limit for such a file."
        )
    return data


def has_long_line(text: str) -> bool:
    start = 0
    while len(text) - start > MOST_LINE:
        start = text.rfind("\n", start, start + MOST_LINE + 1) + 1
        if not start:
            return True
    return False


def files_below(folder: Path, name: str = "") -> list[Path]:
    """The files in a folder and below it, in order. Messages call the folder `name`.

    As with `Path.rglob`, links to folders are not followed, and a closed folder is passed over.
    """
    files, waiting = [], [(folder, 0)]
    while waiting:
        place, depth = waiting.pop()
        if depth > MOST_DEPTH:
            raise too_deep(name or str(folder))
        for entry in _entries(place):
            if entry.is_dir(follow_symlinks=False):
                waiting.append((place / entry.name, depth + 1))
            elif os.path.isfile(entry):  # noqa: PTH113, as it never raises
                files.append(place / entry.name)
    return sorted(files)


def too_deep(name: str) -> InputError:
    return InputError(f"{name} has folders more than {MOST_DEPTH} deep, which is the limit.")


def _entries(folder: Path) -> Iterator[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            yield from entries
    except OSError:
        return
